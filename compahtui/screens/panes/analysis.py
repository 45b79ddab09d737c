"""A pane of studies. Its settings form, its fixes and its exports all come from their declarations."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

from textual.binding import Binding, BindingType
from textual.content import Content

from compahtui.analyses import load_spec
from compahtui.analyses.references import with_references
from compahtui.analyses.run.run import Run
from compahtui.analyses.spec import AnalysisResult, AnalysisSpec, Inputs
from compahtui.core.data.matrix import Data
from compahtui.core.data.table import Factors, Table
from compahtui.core.errors import CompahError
from compahtui.core.notice import Fix, Notice
from compahtui.core.numerics.arrays import Ints
from compahtui.core.options import Options
from compahtui.core.pipeline import stage_key
from compahtui.core.settings import Settings
from compahtui.render.summaries import method_text
from compahtui.screens.panes.background import BackgroundPane, Task
from compahtui.screens.workbench import Workbench
from compahtui.session.export_choices import ExportChoice, result_choices, view_choices
from compahtui.session.jobs.runner import Progress
from compahtui.session.jobs.worker_jobs import carry_out
from compahtui.session.storage.saved_run import SavedRun
from compahtui.widgets.bars import tabs
from compahtui.widgets.chooser import Chooser, Entry
from compahtui.widgets.settings_dialog import SettingsDialog


@dataclass(frozen=True)
class Method:
    """One of a pane's methods: a study with some settings given. Without a study, the pane's own views."""

    title: str
    study: str = ""
    given: Mapping[str, object] = field(default_factory=dict)


class AnalysisPane(BackgroundPane):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("m", "method(1)", "Method", tooltip="Go to this pane's next method"),
        Binding("M", "method(-1)", "Previous method", show=False, tooltip="Go to the method before"),
        Binding("o", "settings", "Settings", tooltip="Change this method's settings"),
        Binding("a", "against", "Against", tooltip="Choose the run to set this one against"),
        Binding(
            "y", "copy", "Copy methods", show=False, tooltip="Copy a methods sentence and its references"
        ),
    ]
    METHODS: ClassVar[tuple[Method, ...]]

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self.place = 0
        self.other: SavedRun | None = None
        self._tasks: dict[int, Task] = {}
        self._settings: dict[int, Settings] = {}
        self._settings_for: Path | None = None

    @property
    def study(self) -> AnalysisSpec[Any] | None:
        name = self.METHODS[self.place].study
        return load_spec(name) if name else None

    @property
    def settings(self) -> Settings:
        """They name factors and samples, so they start afresh with each file."""
        assert self.study
        path = self.session.opened.source.path.absolute() if self.session.opened else None
        if self._settings_for != path:
            self._settings_for, self._settings, self.other = path, {}, None
        settings: Settings = self._settings.get(self.place) or self.study.settings().changed(
            self.METHODS[self.place].given
        )
        return settings

    def _marked_as_the_tree(self, settings: Settings) -> Settings:
        """Points take the factor that marks the tree's leaves, unless they have marks of their own."""
        shown = self.session.shown
        if (
            "mark_by" not in settings.declared()
            or settings.differences().keys() & {"mark_by", "cut"}
            or not shown
        ):
            return settings
        return settings.changed({"mark_by": shown.grouping.within(self.data().factors).mark_by})

    def options(self) -> Options:
        """Those of the run on show, or the form's before there is one."""
        return self.session.run.options if self.session.run else self.session.options

    def data(self) -> Data:
        return self.session.need_data()

    def factors(self) -> Factors:
        data = self.data()
        by_species = self.study and self.study.takes_options and self.options().r_mode
        return data.taxonomy if isinstance(data, Table) and by_species else data.factors

    def groups(self) -> Ints | None:
        view = self.session.tree_view()
        return view.groups if view else None

    def extra(self) -> object:
        """Whatever else a subclass's findings depend on."""
        return None

    def current_task(self) -> Task | None:
        if (study := self.study) is None:
            return None
        session, settings, options = self.session, self._marked_as_the_tree(self.settings), self.options()
        subject = Inputs(None if study.needs == "nothing" else self.data(), options)
        made_from: tuple[object, ...] = (settings, options.seed, self.extra())
        if study.needs != "nothing":
            made_from += (session.opened, session.kept)
        if study.takes_options:
            groups = self.groups()
            subject = replace(
                subject, groups=groups, known=session.cache.known(session.need_opened(), options)
            )
            made_from += (stage_key("clustering", options), None if groups is None else groups.tobytes())
        other = self.other if study.needs == "other run" else None
        work = partial(self._carry_out, study, subject, settings, other)
        self._tasks[self.place] = self.renewed(self._tasks.get(self.place), (*made_from, other), work)
        return self._tasks[self.place]

    async def _carry_out(
        self,
        study: AnalysisSpec[Any],
        subject: Inputs,
        settings: Settings,
        other: SavedRun | None,
        progress: Progress,
    ) -> AnalysisResult:
        session = self.session
        if other:
            options = other.options.changed({"prsmm": 2, "prncl": 1})
            subject = replace(
                subject,
                other=await session.pipeline(await session.data_of(other, progress), options, progress),
            )
        return await session.jobs.run(progress, carry_out, study, subject, settings)

    def notices(self) -> Sequence[Notice]:
        if self.study is None:
            return super().notices()
        return self.result.notices if self.result else ()

    def has_tabs(self) -> bool:
        return len(self.METHODS) > 1 or super().has_tabs()

    def tab_line(self, width: int) -> Content:
        if len(self.METHODS) == 1:
            return super().tab_line(width)
        views = super().tab_line(1000).cell_length
        methods = tabs(
            [each.title for each in self.METHODS], self.place, max(width - views - 2, width * 2 // 5), gap=0
        )
        return (
            methods
            + Content.styled(" │", "$foreground-muted")
            + super().tab_line(width - methods.cell_length - 2)
        )

    def export_choices(self, run: Run | None) -> list[ExportChoice]:
        if not (self.study and self.result and self.widget):
            return super().export_choices(run)
        return view_choices(self.widget.showing()) + result_choices(
            self.study.name, self.result, self.study.product
        )

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "copy":
            return bool(self.study and self.result and self.result.methods)
        if action == "method":
            return len(self.METHODS) > 1
        if action == "settings":
            return self.study is not None and bool(self.study.settings.declared())
        if action == "against":
            return self.study is not None and self.study.needs == "other run"
        return super().check_action(action, parameters)

    async def apply(self, fix: Fix) -> None:
        own = self.study.settings.own(fix.changes) if self.study else {}
        if own:
            self._settings[self.place] = self.settings.changed(own)
        if rest := {name: value for name, value in fix.changes.items() if name not in own}:
            await (super().apply if self.session.run else self.bench.fix)(Fix(fix.label, rest))
            await self.bench.go("results")

    def action_copy(self) -> None:
        assert self.result
        self.bench.copy(with_references(self.result.methods), "The methods sentence")

    def own_settings(self) -> type[Settings] | None:
        return self.study.settings if self.study else None

    def further_notes(self) -> Sequence[str]:
        methods = self.result.methods if self.study and self.result else ""
        return [f"For a paper (y copies it): {methods}"] if methods else []

    def action_method(self, step: int) -> None:
        async def turn() -> None:
            self.place, self.chosen = (self.place + step) % len(self.METHODS), 0

        self.flows.start(turn)

    def action_settings(self) -> None:
        async def ask() -> None:
            assert self.study
            data = None if self.study.needs == "nothing" else self.data()
            samples = {"sample": data.samples} if isinstance(data, Table) else {}
            rivals = ("cut", "by", "mark_by")
            dialog = SettingsDialog(
                self.study.title, self.settings, self.factors() if data else (), samples, rivals
            )
            self._settings[self.place] = await self.flows.ask(dialog) or self.settings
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
                self.other = chosen[0]

        self.flows.start(choose)
