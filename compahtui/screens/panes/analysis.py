"""A pane of analyses. Its settings form, its fixes and its exports all come from their declarations."""

from collections.abc import Collection, Sequence
from typing import Any, ClassVar

from textual.binding import Binding, BindingType
from textual.content import Content

from compahtui.analyses import load_spec
from compahtui.analyses.request import Request
from compahtui.analyses.result import AnalysisResult
from compahtui.analyses.run.run import Run
from compahtui.analyses.spec import AnalysisSpec
from compahtui.core.data.matrix import samples_of
from compahtui.core.data.table import Factors, Table, factor_levels
from compahtui.core.errors import CompahError, OptionError
from compahtui.core.notice import Fix, Notice, is_note
from compahtui.core.settings import FactorName, SampleName, Settings
from compahtui.core.words import listed
from compahtui.files.source import IN_MEMORY
from compahtui.render.summaries import method_text, settings_text
from compahtui.screens.controls import PaneFlow, all_controls
from compahtui.screens.panes.background import BackgroundPane, Task
from compahtui.screens.workbench import Workbench
from compahtui.session.analysis_state import Method, all_methods, method_for
from compahtui.session.export_choices import ExportChoice, result_choices, view_choices
from compahtui.session.form.notices import VOIDING
from compahtui.session.jobs.runner import Progress, ShowPartial
from compahtui.widgets.chooser import Chooser, Entry
from compahtui.widgets.settings_dialog import SettingsDialog


class AnalysisPane(BackgroundPane):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("m", "method(1)", "Method", tooltip="Go to this pane's next method"),
        Binding("M", "method(-1)", "Previous method", show=False, tooltip="Go to the method before"),
        Binding("o", "settings", "Settings", tooltip="Change this method's settings"),
        Binding("f", "factor", "Factor", tooltip="Choose the factor"),
        Binding("enter", "factor('lacking')", show=False),
        # A subclass's binding of a key replaces those of its base.
        Binding("enter", "start", "Calculate", tooltip="Start this calculation"),
        Binding("a", "against", "Against", tooltip="Choose the run to set this one against"),
        Binding(
            "y", "copy", "Copy methods", show=False, tooltip="Copy the methods paragraph and its references"
        ),
    ]
    OWN_VIEWS: ClassVar[str] = ""
    """The title of the pane's own views, if it has any. They come before its analyses."""
    REMEMBERED: ClassVar[bool] = True
    """Whether its analyses are of the run on show, which then remembers them."""

    def __init__(self, bench: Workbench, methods: Sequence[Method] | None = None) -> None:
        super().__init__(bench)
        declared: dict[object, Method] = {}
        for each in methods or [each for each in all_methods() if each.entry.pane == self.NAME]:
            if not each.is_run:
                declared.setdefault(each.key, each)
        self.methods: list[Method | None] = [*([None] if self.OWN_VIEWS else []), *declared.values()]
        self.place = 0
        self._suited: int | None = None
        self._picked = False
        self._tasks: dict[int, Task] = {}
        self._request: Request | None = None

    @property
    def method(self) -> Method | None:
        return self.methods[self.place]

    @property
    def spec(self) -> AnalysisSpec[Any] | None:
        return self.method.spec if self.method else None

    @property
    def analysis(self) -> str:
        return self.method.name if self.method else super().analysis

    @property
    def settings(self) -> Settings:
        return self.session.analyses.of(self.method).settings if self.method else super().settings

    def set_settings(self, settings: Settings) -> None:
        if self.method:
            self.session.analyses.set_settings(self.method, settings)
        else:
            super().set_settings(settings)

    def open(self, method: Method) -> None:
        self._picked = True
        self.place = [each and each.key for each in self.methods].index(None if method.is_run else method.key)
        self.methods[self.place] = None if method.is_run else method
        super().open(method)

    def factors(self) -> Factors:
        data = self.data()
        by_species = self.spec and self.spec.takes_options and self.options().r_mode
        return data.taxonomy if isinstance(data, Table) and by_species else data.factors

    def make_request(self, method: Method) -> Request:
        return self.session.request(method)

    def request(self) -> Request | None:
        return self._request if self.method else super().request()

    def prepare(self) -> None:
        self._suit()
        super().prepare()

    def _suit(self) -> None:
        """Move to the method that suits the run, until the user has picked one."""
        if opened := self.session.opened:
            run, options = self.session.run, self.options()
            samples = len(run.pipeline.labels if run else samples_of(opened.data))
            suited = [
                bool(each and each.entry.suits and each.entry.suits(opened.data, options, samples))
                for each in self.methods
            ]
            if any(suited) and self._suited != suited.index(True) and not self._picked:
                self._suited = self.place = suited.index(True)
                self.chosen = 0

    def current_task(self) -> Task | None:
        self._request = None
        if (method := self.method) is None:
            return None
        request = self.make_request(method)
        if self.session.analyses.lacks_factor(method):
            raise OptionError(f"{method.meaning}\n\n{method.entry.asks} Press enter to choose.")
        self._request = request
        other = self.session.analyses.of(method).other

        async def work(progress: Progress, so_far: ShowPartial) -> AnalysisResult:
            if getattr(request.settings, "simprof", False):
                await self.after_simprof(progress)
            return await self.session.result(request, progress, other, so_far=so_far)

        self._tasks[self.place] = self.renewed(
            self._tasks.get(self.place), self.session.result_key(request), work
        )
        return self._tasks[self.place]

    def notices(self) -> Sequence[Notice]:
        if self.spec is None:
            return super().notices()
        return self.result.notices if self.result else ()

    def own_warnings(self) -> Sequence[Notice]:
        """Not those of the run or of reading its file, which the form has."""
        session = self.session
        known = {*(each.template for each in session.run.notices)} if session.run else set()
        known |= {each.template for each in session.opened.notices} if session.opened else set()
        own = [each for each in self.result.notices if each.template not in known] if self.result else []
        return sorted((each for each in own if not is_note(each)), key=lambda each: each.code not in VOIDING)

    def entry(self) -> Method | None:
        """Of the entries that share this result, the one whose view is showing."""
        if (method := self.method) is None:
            return super().entry()
        view = self.view_title if self.widget and not self.is_provisional() else method.entry.view
        sharing = (each for each in (method, *all_methods()) if each.key == method.key)
        return min(sharing, key=lambda each: (each.entry.view != view, bool(each.entry.view)))

    def heading_hints(self) -> list[Content]:
        if len(self.methods) == 1:
            return []
        following = self.methods[(self.place + 1) % len(self.methods)]
        name = following.entry.title if following else self.OWN_VIEWS
        return [Content.assemble(("m", "bold $text-accent"), (f" {name}", "$foreground-muted"))]

    def settings_line(self, width: int) -> Content:
        if (method := self.method) is None:
            return Content()
        settings = self._request.settings if self._request else self.settings
        parts = settings_text(settings, method.entry.factor, method.entry.preset)
        if other := self.session.analyses.of(method).other:
            parts.insert(0, f"Against {other.title.lower() if other.kept else method_text(other.options)}")
        text = " · ".join(parts) or "The usual settings"
        return Content.assemble(("  o ", "bold $text-accent"), (text, "$foreground-muted"))

    async def sync(self) -> None:
        await super().sync()
        source = self._request and self._request.source
        if self.REMEMBERED and self.method and self.result and source and source.path not in IN_MEMORY:
            self.session.note_analysis(self.method)

    def export_choices(self, run: Run | None) -> list[ExportChoice]:
        if not (self.spec and self.result and self.widget):
            return super().export_choices(run)
        return view_choices(self.widget.showing()) + result_choices(self.result)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "factor":
            method = self.method
            return bool(
                method and (self.session.analyses.lacks_factor(method) if parameters else method.entry.factor)
            )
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
        """A fix may change this analysis's settings, or with the key "analysis" lead to another."""
        analyses = self.session.analyses
        if name := fix.changes.get("analysis"):
            kind = load_spec(str(name)).settings
            method = method_for(str(name), kind().changed(kind.own(fix.changes)))
            analyses.set_settings(method, analyses.of(method).settings.changed(kind.own(fix.changes)))
            await self.bench.show(method)
            return
        own = self.spec.settings.own(fix.changes) if self.spec else {}
        if own:
            self.set_settings(self.settings.changed(own))
        if rest := {name: value for name, value in fix.changes.items() if name not in own}:
            await super().apply(Fix(fix.label, rest))

    def action_copy(self) -> None:
        assert self.result
        self.bench.copy(self.result.methods.with_references(), "The methods paragraph")

    def own_settings(self) -> type[Settings] | None:
        return self.spec.settings if self.spec else None

    def further_notes(self) -> Sequence[str]:
        methods = self.result.methods.text if self.spec and self.result else ""
        return [f"For a paper (close this, and y copies it): {methods}"] if methods else []

    def action_method(self, step: int) -> None:
        async def turn() -> None:
            self._picked, self.place = True, (self.place + step) % len(self.methods)
            self.chosen, self.wanted_view, self.widget = (
                0,
                self.method.entry.view if self.method else "",
                None,
            )

        self.flows.start(turn)

    def _own_dialog(self) -> PaneFlow | None:
        dialogs = (each.settings for each in all_controls() if self.analysis in each.analyses)
        return next(filter(None, dialogs), None)

    async def ask_settings(self, heading: str, only: Collection[str] = ()) -> None:
        data = None if self.spec and self.spec.needs == "nothing" else self.data()
        declared = self.settings.declared().values()
        samples = {
            each.name: samples_of(data) for each in declared if data and isinstance(each.single, SampleName)
        }
        dialog = SettingsDialog(heading, self.settings, self.factors() if data else (), samples, only)
        if settings := await self.flows.ask(dialog):
            self.set_settings(settings)

    def action_settings(self) -> None:
        async def ask() -> None:
            assert self.spec
            own = self._own_dialog()
            await (own(self) if own else self.ask_settings(self.spec.title))
            if self.job and isinstance(self.job.outcome, CompahError):
                del self._tasks[self.place]

        self.flows.start(ask)

    async def ask_factor(self) -> None:
        assert self.method
        method, name = self.method, self.method.entry.factor
        setting = self.settings.declared()[name]
        if not isinstance(setting.single, FactorName) and (own := self._own_dialog()):
            await own(self)
            return
        entries = []
        for factor, values in self.factors().items():
            levels = factor_levels(values)[0]
            entries.append(
                Entry(
                    factor,
                    f"{factor:<16}",
                    f"{len(levels):,} levels: {listed(levels, 20)}",
                    f"{len(levels):>3,}: {listed(levels, 8)}",
                )
            )
        tree = self.session.tree_view()
        if not method.entry.asks:
            entries.append(Entry(None, "none"))
        elif method.spec.follow_tree and tree and tree.groups is not None:
            caution = "They were made to differ, so they can be described, but a test of them is circular."
            entries.append(Entry(None, "The tree's groups", caution))
        if not entries:
            raise OptionError(
                "These data have no factor, such as a zone or a year. Add a file of factors with ctrl+t, or "
                "mark a column as a factor with ctrl+u."
            )
        now = [getattr(self.settings, name) or self.session.analyses.last_factor]
        if chosen := await self.flows.ask(Chooser(method.entry.asks or setting.label, entries, now)):
            self.session.analyses.set_factor(method, chosen[0])

    def action_factor(self, only_if: str = "") -> None:
        self.flows.start(self.ask_factor)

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
                self.session.analyses.compare_with(self.method, chosen[0])

        self.flows.start(choose)
