"""The results: a line on the run, and one pane at a time."""

from dataclasses import replace
from functools import partial
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Container, Vertical
from textual.timer import Timer

from compahtui.analyses.request import Request
from compahtui.analyses.run.grouping import Grouping
from compahtui.core.data.table import find_factor
from compahtui.core.output_choices import ANOTHER_RUN
from compahtui.files.source import IN_MEMORY
from compahtui.screens.base import CUT_BINDINGS
from compahtui.screens.panes.analysis import AnalysisPane
from compahtui.screens.panes.groups import GroupsPane
from compahtui.screens.panes.models import DiversityPane, NeutralPane
from compahtui.screens.panes.numbers import DataPane, MatrixPane
from compahtui.screens.panes.ordination import OrdinationPane
from compahtui.screens.panes.pane import Pane
from compahtui.screens.panes.report import ReportPane
from compahtui.screens.panes.run_line import run_line
from compahtui.screens.panes.tree import FusionsPane, TreePane, need_tree
from compahtui.screens.workbench import Workbench
from compahtui.session.analysis_state import Method, all_methods
from compahtui.widgets.bars import Line
from compahtui.widgets.dialog import Prompt
from compahtui.widgets.settings_dialog import SettingsDialog

PANES = (
    TreePane,
    FusionsPane,
    MatrixPane,
    DataPane,
    GroupsPane,
    OrdinationPane,
    DiversityPane,
    NeutralPane,
    ReportPane,
)
"""In the order of their digits."""
_SAVE_AFTER = 1.0
"""Seconds of quiet before a moved cut is saved with its run."""


def _key(
    key: str, action: str, title: str, meaning: str, *, show: bool = False, shown_as: str = ""
) -> Binding:
    return Binding(key, action, title, show=show, tooltip=meaning, key_display=shown_as or None)


class Results(Vertical):
    HELP = """\
**0** lists the analyses. **ctrl+p** finds one by name, or changes an option: try `nmds`, `permanova zone` or
`jaccard`. **<** and **>** then step that option through its values. Each such result is a preview, until
**ctrl+r** keeps it as a run. **Esc** goes back to the form."""
    DEFAULT_CSS = """
    Results { width: 1fr; }
    Results > #panes { height: 1fr; }
    Results > #panes.-stale { opacity: 55%; }
    """
    # fmt: off
    BINDINGS: ClassVar[list[BindingType]] = [
        _key("0", "app.analyses", "Analyses", "List the analyses by the question they answer", show=True),
        Binding("P", "app.do('Add to project')", "To report"),
        *CUT_BINDINGS,
        _key("greater_than_sign", "step(1)", "Next value", "Step the option last changed to its next value"),
        _key("less_than_sign", "step(-1)", "Previous value", "Step the option last changed back"),
        _key("c", "grouping", "Cut and labels", "Type a number of groups or a level; label by a factor"),
        _key("p", "simprof", "SIMPROF", "Mark the splits that are real, and take their groups"),
        _key("K", "keep_cut", "Keep the cut", "Keep the groups as a factor"),
        _key("B", "baseline", "Baseline", "Pin this run, so that later ones are set against it"),
        _key("Y", "copy_command", "Copy the command", "Copy the command line that repeats what is showing"),
        Binding("tab", "turn(1)", "Pane", tooltip="Go to the next pane"),
        Binding("shift+tab", "turn(-1)", show=False),
        *(
            _key(str(place + 1), f"show_pane({place})", f"{pane.NAME} pane", f"Go to {pane.NAME}")
            for place, pane in enumerate(PANES)
        ),
        _key("enter", "next_run", "Next run", "Back to the form, for the next run of the series", show=True),
        Binding("escape", "back", show=False),
    ]
    # fmt: on

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self.bench, self.session, self.flows = bench, bench.session, bench.flows
        self._names = [pane.NAME for pane in PANES]
        self._panes: dict[int, Pane] = {}
        self._place = 0
        self._saving: Timer | None = None
        self._holder = Container(id="panes")

    @property
    def pane(self) -> Pane:
        return self._panes[self._place]

    def compose(self) -> ComposeResult:
        yield Line(lambda width: run_line(self.bench, self._panes.get(self._place), width), id="run")
        yield self._holder

    async def sync(self) -> None:
        session = self.session
        await self._mounted()
        for place, pane in self._panes.items():
            pane.display = place == self._place
        self._holder.set_class(
            bool(session.run) and session.stale and not self.bench.live.previewing, "-stale"
        )
        await self.pane.sync()
        if self._saving:
            self._saving.stop()
        self._saving = self.set_timer(_SAVE_AFTER, self.bench.save_run) if session.unsaved else None

    async def open(self, method: Method) -> Pane:
        """Turn to an entry. One that names no pane of ours gets a pane of its own, with no digit."""
        if method.entry.pane not in self._names:
            self._names.append(method.entry.pane)
        self._place = self._names.index(method.entry.pane)
        (await self._mounted()).open(method)
        return self.pane

    async def _mounted(self) -> Pane:
        if (place := self._place) not in self._panes:
            if place < len(PANES):
                self._panes[place] = PANES[place](self.bench)
            else:
                methods = [each for each in all_methods() if each.entry.pane == self._names[place]]
                self._panes[place] = AnalysisPane(self.bench, methods)
            await self._holder.mount(self._panes[place])
        return self.pane

    def showing(self) -> tuple[Request, str] | None:
        return self.pane.showing() if self._place in self._panes else None

    def current(self) -> Method | None:
        return self.pane.entry() if self._place in self._panes else None

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        shown = self.session.shown
        if action in ("move_cut", "grouping", "simprof", "keep_cut", "baseline"):
            return shown is not None and shown.tree is not None
        if action == "step":
            return self.session.opened is not None
        if action == "next_run":
            return shown is not None and shown.options.runs == ANOTHER_RUN
        return action != "copy_command" or (self._place in self._panes and self.pane.request() is not None)

    async def action_show_pane(self, place: int) -> None:
        self._place = place
        await self.bench.redraw()

    async def action_turn(self, step: int) -> None:
        await self.action_show_pane((min(self._place, len(PANES) - 1) + step) % len(PANES))

    def action_back(self) -> None:
        live = self.bench.live
        self.flows.start(live.cancel if live.testing else partial(self.bench.go, "options"))

    def action_next_run(self) -> None:
        self.flows.start(partial(self.bench.go, "options"))

    def action_step(self, step: int) -> None:
        self.session.step_option(step)
        self.flows.start(self.bench.live.follow)

    async def action_move_cut(self, step: int) -> None:
        view, shown = need_tree(self.session), self.session.shown
        assert shown
        groups = 2 if view.groups is None else min(int(view.groups.max()) + step, len(view.labels))
        self.session.regroup(shown.grouping.changed(cut=groups if groups > 1 else None, cut_level=None))
        await self.bench.redraw()

    def action_grouping(self) -> None:
        async def ask() -> None:
            assert self.session.shown
            factors = self.session.factors()
            dialog = SettingsDialog(
                "Cut and labels",
                self.session.shown.grouping.within(factors),
                factors,
                only=Grouping.declared().keys() - {"cross_by", "top"},
            )
            if grouping := await self.flows.ask(dialog):
                for name in filter(None, (grouping.label_by, grouping.mark_by, grouping.cross_by)):
                    find_factor(factors, name)
                await self.bench.live.group(grouping)

        self.flows.start(ask)

    def action_simprof(self) -> None:
        assert self.session.shown
        grouping = self.session.shown.grouping
        changes = (
            {"simprof": False} if grouping.simprof else {"simprof": True, "cut": None, "cut_level": None}
        )
        self.flows.start(partial(self.bench.live.group, grouping.changed(changes)))

    def action_keep_cut(self) -> None:
        async def keep() -> None:
            await self.bench.live.settled()
            shown = self.session.shown
            assert shown
            why = "Later runs can be labelled, marked, crossed, selected and pooled by it."
            usual = shown.title if shown.kept else "Groups"
            if name := await self.flows.ask(Prompt("Keep the cut as a factor", why, usual)):
                self.session.keep_cut(name)
                self.flows.say(f'"{name}" is now a factor.')

        self.flows.start(keep)

    def action_baseline(self) -> None:
        async def pin() -> None:
            assert self.session.shown
            if not self.session.shown.kept:
                await self.session.make_run(self.flows.progress, options=self.session.shown.options)
            self.bench.pin(self.session.shown)

        self.flows.start(pin)

    def action_copy_command(self) -> None:
        request = self.pane.request()
        assert request
        if request.source and request.source.path in IN_MEMORY:
            self.flows.say("Typed counts are in no file, so no command can repeat this.")
        else:
            self.bench.copy(replace(request, look=self.session.look).command_line(), "The command line")
