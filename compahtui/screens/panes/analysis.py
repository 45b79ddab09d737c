"""A pane of analyses. Its settings form, its fixes and its exports all come from their declarations."""

from collections.abc import Sequence
from functools import partial
from typing import Any, ClassVar

from textual.binding import Binding, BindingType
from textual.content import Content

from compahtui.analyses.request import Request
from compahtui.analyses.run.run import Run
from compahtui.analyses.spec import AnalysisSpec
from compahtui.core.data.matrix import Data, samples_of
from compahtui.core.data.table import Factors, Table
from compahtui.core.errors import CompahError
from compahtui.core.notice import Fix, Notice
from compahtui.core.options import Options
from compahtui.core.settings import SampleName, Settings
from compahtui.render.summaries import method_text
from compahtui.screens.panes.background import BackgroundPane, Task
from compahtui.screens.workbench import Workbench
from compahtui.session.analysis_state import Method, all_methods
from compahtui.session.export_choices import ExportChoice, result_choices, view_choices
from compahtui.widgets.bars import tabs
from compahtui.widgets.chooser import Chooser, Entry
from compahtui.widgets.settings_dialog import SettingsDialog


class AnalysisPane(BackgroundPane):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("m", "method(1)", "Method", tooltip="Go to this pane's next method"),
        Binding("M", "method(-1)", "Previous method", show=False, tooltip="Go to the method before"),
        Binding("o", "settings", "Settings", tooltip="Change this method's settings"),
        Binding("a", "against", "Against", tooltip="Choose the run to set this one against"),
        Binding(
            "y", "copy", "Copy methods", show=False, tooltip="Copy the methods paragraph and its references"
        ),
    ]
    OWN_VIEWS: ClassVar[str] = ""
    """The title of the pane's own views, if it has any. They come before its analyses."""

    def __init__(self, bench: Workbench, methods: Sequence[Method] | None = None) -> None:
        super().__init__(bench)
        declared = methods or [each for each in all_methods() if each.entry.pane == self.NAME]
        self.methods: list[Method | None] = [*([None] if self.OWN_VIEWS else []), *declared]
        self.place = 0
        self._suited: int | None = None
        self._tasks: dict[int, Task] = {}
        self._request: Request | None = None

    @property
    def method(self) -> Method | None:
        return self.methods[self.place]

    @property
    def spec(self) -> AnalysisSpec[Any] | None:
        return self.method.spec if self.method else None

    @property
    def settings(self) -> Settings:
        assert self.method
        return self.session.state_of(self.method).settings

    def choose_method(self, method: Method) -> None:
        self.place, self.chosen = self.methods.index(method), 0

    def options(self) -> Options:
        """Those of the run on show, or the form's before there is one."""
        return self.session.run.options if self.session.run else self.session.options

    def data(self) -> Data:
        return self.session.need_data()

    def factors(self) -> Factors:
        data = self.data()
        by_species = self.spec and self.spec.takes_options and self.options().r_mode
        return data.taxonomy if isinstance(data, Table) and by_species else data.factors

    def make_request(self, method: Method) -> Request:
        return self.session.request(method)

    def request(self) -> Request | None:
        return self._request if self.method else super().request()

    def prepare(self) -> None:
        """Move to the method that suits the run, whenever that becomes another."""
        if opened := self.session.opened:
            run, options = self.session.run, self.options()
            samples = len(run.pipeline.labels if run else samples_of(opened.data))
            suited = [
                bool(each and each.entry.suits and each.entry.suits(opened.data, options, samples))
                for each in self.methods
            ]
            if any(suited) and self._suited != suited.index(True):
                self._suited = self.place = suited.index(True)
                self.chosen = 0
        super().prepare()

    def current_task(self) -> Task | None:
        self._request = None
        if (method := self.method) is None:
            return None
        self._request = request = self.make_request(method)
        work = partial(self.session.result, request, other=self.session.state_of(method).other)
        self._tasks[self.place] = self.renewed(
            self._tasks.get(self.place), self.session.result_key(request), work
        )
        return self._tasks[self.place]

    def notices(self) -> Sequence[Notice]:
        if self.spec is None:
            return super().notices()
        return self.result.notices if self.result else ()

    def has_tabs(self) -> bool:
        return len(self.methods) > 1 or super().has_tabs()

    def tab_line(self, width: int) -> Content:
        if len(self.methods) == 1:
            return super().tab_line(width)
        views = super().tab_line(1000).cell_length
        methods = tabs(
            [each.entry.title if each else self.OWN_VIEWS for each in self.methods],
            self.place,
            max(width - views - 2, width * 2 // 5),
            gap=0,
        )
        return (
            methods
            + Content.styled(" │", "$foreground-muted")
            + super().tab_line(width - methods.cell_length - 2)
        )

    def export_choices(self, run: Run | None) -> list[ExportChoice]:
        if not (self.spec and self.result and self.widget):
            return super().export_choices(run)
        return view_choices(self.widget.showing()) + result_choices(self.result)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "copy":
            return bool(self.spec and self.result)
        if action == "method":
            return len(self.methods) > 1
        if action == "settings":
            return self.spec is not None and bool(self.spec.settings.declared())
        if action == "against":
            return self.spec is not None and self.spec.needs == "other run"
        return super().check_action(action, parameters)

    async def apply(self, fix: Fix) -> None:
        own = self.spec.settings.own(fix.changes) if self.spec else {}
        if self.method and own:
            self.session.set_settings(self.method, self.settings.changed(own))
        if rest := {name: value for name, value in fix.changes.items() if name not in own}:
            await (super().apply if self.session.run else self.bench.fix)(Fix(fix.label, rest))
            await self.bench.go("results")

    def action_copy(self) -> None:
        assert self.result
        self.bench.copy(self.result.methods.with_references(), "The methods paragraph")

    def own_settings(self) -> type[Settings] | None:
        return self.spec.settings if self.spec else None

    def further_notes(self) -> Sequence[str]:
        methods = self.result.methods.text if self.spec and self.result else ""
        return [f"For a paper (y copies it): {methods}"] if methods else []

    def action_method(self, step: int) -> None:
        async def turn() -> None:
            self.place, self.chosen = (self.place + step) % len(self.methods), 0

        self.flows.start(turn)

    def action_settings(self) -> None:
        async def ask() -> None:
            assert self.spec and self.method
            data = None if self.spec.needs == "nothing" else self.data()
            declared = self.settings.declared().values()
            samples = {
                each.name: samples_of(data)
                for each in declared
                if data and isinstance(each.single, SampleName)
            }
            dialog = SettingsDialog(self.spec.title, self.settings, self.factors() if data else (), samples)
            self.session.set_settings(self.method, await self.flows.ask(dialog) or self.settings)
            if self.job and isinstance(self.job.outcome, CompahError):
                del self._tasks[self.place]

        self.flows.start(ask)

    def action_against(self) -> None:
        async def choose() -> None:
            shown = self.session.shown
            runs = [
                run for run in reversed(self.session.history.runs()[0]) if not shown or run.name != shown.name
            ]
            entries = [
                Entry(run, f"Run {run.number}: {method_text(run.options, run.nessm)}", aside=run.source.name)
                for run in runs
            ]
            if chosen := await self.flows.ask(Chooser("Against which run?", [*entries, Entry(None, "none")])):
                assert self.method
                self.session.compare_with(self.method, chosen[0])

        self.flows.start(choose)
