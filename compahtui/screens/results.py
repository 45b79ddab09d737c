"""The Results screen: nine panes, and the cut that they share."""

from collections.abc import Iterable
from functools import partial
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.containers import Container
from textual.content import Content
from textual.timer import Timer
from textual.widget import Widget

from compahtui.analyses.request import Request
from compahtui.analyses.run.grouping import Grouping
from compahtui.core.data.table import find_factor
from compahtui.core.output_choices import ANOTHER_RUN
from compahtui.core.words import counted
from compahtui.files.source import IN_MEMORY
from compahtui.render.summaries import method_text
from compahtui.screens.base import CUT_BINDINGS, MainScreen
from compahtui.screens.panes.analysis import AnalysisPane
from compahtui.screens.panes.groups import GroupsPane
from compahtui.screens.panes.models import DiversityPane, NeutralPane
from compahtui.screens.panes.numbers import DataPane, MatrixPane
from compahtui.screens.panes.ordination import OrdinationPane
from compahtui.screens.panes.pane import Pane
from compahtui.screens.panes.report import ReportPane
from compahtui.screens.panes.tree import FusionsPane, TreePane, need_tree
from compahtui.screens.workbench import Workbench
from compahtui.session.analysis_state import Method, all_methods
from compahtui.widgets.bars import Line, tabs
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
_SAVE_AFTER = 1.0
"""Seconds of quiet before a moved cut is saved with its run."""


class ResultsScreen(MainScreen):
    MODE = "results"
    HELP = "**Tab** goes to the next pane, and **1** to **9** straight to one. **Esc** goes back to the form."
    DEFAULT_CSS = "ResultsScreen > #panes { height: 1fr; }"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding(
            "0", "app.analyses", "Analyses", tooltip="List the analyses by the question that they answer"
        ),
        *CUT_BINDINGS,
        Binding(
            "c",
            "grouping",
            "Cut and labels",
            show=False,
            tooltip="Type a number of groups or a level; label by a factor",
        ),
        Binding(
            "p",
            "simprof",
            "SIMPROF",
            show=False,
            tooltip="Mark the splits that are real, and take their groups",
        ),
        Binding("K", "keep_cut", "Keep the cut", show=False, tooltip="Keep the groups as a factor"),
        Binding(
            "Y",
            "copy_command",
            "Copy the command",
            show=False,
            tooltip="Copy the command line that repeats what is showing",
        ),
        Binding("tab", "turn(1)", "Pane", tooltip="Go to the next pane", priority=True),
        Binding("shift+tab", "turn(-1)", show=False, priority=True),
        *(
            Binding(
                str(place + 1),
                f"show_pane({place})",
                f"{pane.NAME} pane",
                show=False,
                tooltip=f"Go to {pane.NAME}",
            )
            for place, pane in enumerate(PANES)
        ),
        Binding("enter", "next_run", "Next run", tooltip="Back to the form, for the next run of the series"),
        Binding("escape", "app.go_to(0)", show=False),
    ]

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self._panes: dict[int, Pane] = {}
        self._place = 0 if self.session.shown else PANES.index(DataPane)
        self._had_run = self.session.shown is not None
        self._names = [pane.NAME for pane in PANES]
        self._saving: Timer | None = None

    @property
    def pane(self) -> Pane:
        return self._panes[self._place]

    def body(self) -> Iterable[Widget]:
        yield Line(self._summary)
        yield Line(lambda width: tabs(self._names, self._place, width, action="screen.show_pane"))
        yield Container(id="panes")

    def subject(self) -> tuple[str, str]:
        shown = self.session.shown
        return (
            (shown.source.name, "the saved tree only")
            if shown and not self.session.run
            else super().subject()
        )

    def _summary(self, width: int) -> Content:
        shown, view = self.session.shown, self.session.tree_view()
        notices = len(self.pane.notices()) if self._place in self._panes else 0
        warned = Content.styled(
            f" ! {counted(notices, 'warning')} (w) " if notices else "", "bold $text-warning"
        )
        if shown is None:
            text = Content.styled(" No run yet: ctrl+r makes one.", "$foreground-muted")
        else:
            parts = [] if shown.cophenetic_r is None else [f"cophenetic r {shown.cophenetic_r:.3f}"]
            parts += [counted(int(view.groups.max()), "group")] if view and view.groups is not None else []
            line = " · ".join(["", method_text(shown.options, shown.nessm), *parts])
            if len(line) + warned.cell_length + 8 > width:
                line = line.replace("cophenetic r", "r")
            text = Content.assemble((f" Run {shown.number}", "bold"), line)
        return text.truncate(max(width - warned.cell_length, 1), ellipsis=True, pad=True) + warned

    async def update(self) -> None:
        if self.session.shown and not self._had_run:
            self._place = 0
        self._had_run = self.session.shown is not None
        with self.app.batch_update():
            await self._mounted()
            for place, pane in self._panes.items():
                pane.display = place == self._place
            await self.pane.sync()
        if self._saving:
            self._saving.stop()
        self._saving = self.set_timer(_SAVE_AFTER, self.bench.save_run)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        shown = self.session.shown
        if action in ("move_cut", "grouping", "simprof", "keep_cut"):
            return shown is not None and shown.tree is not None
        if action == "next_run":
            return shown is not None and shown.options.runs == ANOTHER_RUN
        return action != "copy_command" or (self._place in self._panes and self.pane.request() is not None)

    async def action_show_pane(self, place: int) -> None:
        self._place = place
        await self.sync()

    async def open(self, method: Method) -> Pane:
        """Turn to an entry. One that names no pane of ours gets a pane of its own, with no digit."""
        name = method.entry.pane
        if name not in self._names:
            self._names.append(name)
        self._place, self._had_run = self._names.index(name), self.session.shown is not None
        (await self._mounted()).open(method)
        return self.pane

    async def _mounted(self) -> Pane:
        if self._place not in self._panes:
            if self._place < len(PANES):
                pane: Pane = PANES[self._place](self.bench)
            else:
                name = self._names[self._place]
                pane = AnalysisPane(self.bench, [each for each in all_methods() if each.entry.pane == name])
            await self.query_one("#panes").mount(pane)
            self._panes[self._place] = pane
        return self.pane

    def showing(self) -> tuple[Request, str] | None:
        return self.pane.showing()

    async def action_turn(self, step: int) -> None:
        await self.action_show_pane((self._place + step) % len(PANES))

    def action_pane_view(self, place: int) -> None:
        self.flows.start(partial(self.pane.choose_view, place))

    def action_next_run(self) -> None:
        self.flows.start(partial(self.bench.go, "options"))

    async def action_move_cut(self, step: int) -> None:
        view, shown = need_tree(self.session), self.session.shown
        assert shown
        groups = 2 if view.groups is None else min(int(view.groups.max()) + step, len(view.labels))
        self.session.regroup(
            shown.grouping.changed({"cut": groups if groups > 1 else None, "cut_level": None})
        )
        await self.sync()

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
                await self.session.group(grouping, self.flows.progress)

        self.flows.start(ask)

    def action_simprof(self) -> None:
        assert self.session.shown
        grouping = self.session.shown.grouping
        changes = (
            {"simprof": False} if grouping.simprof else {"simprof": True, "cut": None, "cut_level": None}
        )
        self.flows.start(partial(self.session.group, grouping.changed(changes), self.flows.progress))

    def action_keep_cut(self) -> None:
        async def keep() -> None:
            assert self.session.shown
            why = "Later runs can be labelled, marked, crossed, selected and pooled by it."
            if name := await self.flows.ask(
                Prompt("Keep the cut as a factor", why, f"Run {self.session.shown.number}")
            ):
                self.session.keep_cut(name)
                self.flows.say(f'"{name}" is now a factor.')

        self.flows.start(keep)

    def action_copy_command(self) -> None:
        request = self.pane.request()
        assert request
        if request.source and request.source.path in IN_MEMORY:
            self.flows.say("Typed counts are in no file, so no command can repeat this.")
        else:
            self.bench.copy(request.command_line(), "The command line")
