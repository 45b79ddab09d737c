"""The Runs screen: every run, kept from one day to the next."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from pathlib import Path
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.content import Content
from textual.widget import Widget

from compahtui.core.errors import NotReadyError
from compahtui.core.notice import Notice, is_note
from compahtui.core.words import counted, listed
from compahtui.render.summaries import changes_text, method_text
from compahtui.render.views import Cell, Listing
from compahtui.screens.base import MainScreen
from compahtui.screens.compare import CompareScreen
from compahtui.screens.flows import as_flow
from compahtui.screens.panes.pane import Pane, Tab
from compahtui.screens.workbench import Workbench
from compahtui.session.analysis_state import tree_method
from compahtui.session.changes import change_between
from compahtui.session.storage.saved_run import SavedRun
from compahtui.widgets.bars import QUIET
from compahtui.widgets.keys import Command
from compahtui.widgets.views.listing_sheet import ListingSheet
from compahtui.widgets.wording import in_app_words


def what_changed(run: SavedRun, before: SavedRun | None) -> str:
    if before is None or before.source.path != run.source.path:
        return f"{run.source.title}: {method_text(run.options, run.nessm)}"
    changes = ["the data"] if before.checksum != run.checksum else []
    for now, then in (
        (run.source.layout, before.source.layout),
        (run.source.selection, before.source.selection),
        (run.options, before.options),
    ):
        changes += changes_text(now, then)
    return ", ".join(changes) or "nothing"


def _when(run: SavedRun) -> str:
    return f"{run.made:%H:%M}" if run.made.date() == datetime.now().date() else f"{run.made:%Y-%m-%d}"


async def pin(bench: Workbench, run: SavedRun) -> None:
    if bench.session.saved_runs.pin(run, bench.session.on_show):
        bench.flows.say(f"{run.title} is the baseline: other results are set against it.")
    else:
        bench.flows.say(f"{run.title} is no longer the baseline.")


class RunsPane(Pane):
    HELP = """\
Every run is kept, the newest on top. To compare two, press **space** on one and then on the other. With a
**baseline** pinned (ctrl+p), **Agreement** is each run's adjusted Rand index with it, and what moved."""
    DEFAULT_CSS = "RunsPane #status { height: 2; }"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "reopen", "Reopen", tooltip="Show this run's results", priority=True),
        Binding("space", "compare", "Compare", tooltip="Mark two runs, to compare them"),
        Binding("delete", "forget", "Delete", tooltip="Delete this run"),
    ]
    ACTIONS = (
        Command("Baseline", "pin", "Pin this run, so that the others are set against it", ("pin",)),
        Command("Take its options", "restore", "Put this run's options in the form"),
    )

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self._runs: list[SavedRun] = []
        self._marked = ""
        self._baselines: dict[Path, SavedRun | None] = {}
        self._told: set[str] = set()

    @property
    def current(self) -> SavedRun:
        """The run under the cursor, where there are any."""
        return self._runs[self.row or 0]

    def tabs(self) -> Sequence[Tab]:
        self.bench.save_run()
        history = self.session.saved_runs.history
        runs, problems = history.runs()
        if new := sorted(set(problems) - self._told):
            more = [f"Likewise {counted(len(new) - 2, 'more file')}."] if len(new) > 2 else []
            self.flows.say("\n".join([*new[:2], *more]), warning=True)
        self._runs, self._told = runs[::-1], self._told | set(problems)
        self._baselines = {path: history.baseline(path) for path in {run.source.path for run in runs}}
        if not runs:
            raise NotReadyError("There are no runs yet. Each one that you make with ctrl+r is kept here.")
        return [Tab("Runs", lambda: ListingSheet(self._listing()), (runs, self._baselines))]

    def _listing(self) -> Listing:
        pinned = any(self._baselines.values())
        rows: list[tuple[Cell, ...]] = [
            (
                f"{'*' if run.name == self._marked else ' '}{run.number}",
                _when(run),
                what_changed(run, before),
                run.cophenetic_r,
                *([self._agreement(run)] if pinned else []),
                sum(not is_note(notice) for notice in run.notices) or None,
            )
            for run, before in zip(self._runs, [*self._runs[1:], None], strict=True)
        ]
        headings = (" Run", "When", "What changed", "Coph. r", *["Agreement"] * pinned, "Warnings")
        return Listing("Runs", headings, rows)

    def _agreement(self, run: SavedRun) -> str | None:
        """At the baseline's own groups, so that the rows can be set against each other."""
        baseline = self._baselines[run.source.path]
        if baseline is None or baseline.name == run.name:
            return "baseline" if baseline else None
        change = change_between(run, baseline)
        return f"{change.agreed.adjusted_rand:.2f}, {change.text('', short=True)}" if change else None

    def heading(self, width: int) -> Content:
        return Content.assemble(
            (f" {counted(len(self._runs), 'run')} kept", "bold"), (", the newest on top", QUIET)
        )

    def status(self) -> Sequence[str]:
        if self.row is None:
            return ()
        run = self.current
        made = ["with " + listed([each.entry for each in run.analyses])] if run.analyses else []
        warnings = [in_app_words(notice.template) for notice in run.notices if not is_note(notice)]
        return (
            " · ".join([run.source.title, method_text(run.options, run.nessm), *made]),
            f"{counted(len(warnings), 'warning')} (w): {warnings[0]}" if warnings else "",
        )

    def notices(self) -> Sequence[Notice]:
        return [] if self.row is None else [Notice(each.code, each.template) for each in self.current.notices]

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        on_run = action in ("reopen", "compare", "forget", "pin", "restore")
        return self.row is not None if on_run else super().check_action(action, parameters)

    def action_pin(self) -> None:
        self.flows.start(pin, self.bench, self.current)

    @as_flow
    async def action_reopen(self) -> None:
        run = self.current
        self.flows.progress(f"Reading {run.source.name}")
        await self.session.reopen(run, self.flows.progress)
        await self.bench.show(tree_method())
        if self.session.run and run.analyses:
            self.flows.say(
                f"Made on this run: {listed([each.entry for each in run.analyses])}. 0 lists them."
            )

    @as_flow
    async def action_restore(self) -> None:
        run = self.current
        if self.session.opened is None:
            await self.bench.open(run.source)
        self.session.set_options(run.options)
        await self.bench.go("options")
        self.flows.say(f"The form has the options of run {run.number}.")

    @as_flow
    async def action_compare(self) -> None:
        run, marked = self.current, next((each for each in self._runs if each.name == self._marked), None)
        self._marked = "" if marked else run.name
        assert isinstance(self.widget, ListingSheet)
        self.widget.revise(self._listing())
        if marked is None:
            self.flows.say("Now press space on the run to compare it with.")
        elif marked is not run and not (marked.tree and run.tree):
            self.flows.say("One of these runs made no tree, so they cannot be compared.")
        elif marked is not run:
            first, second = sorted([marked, run], key=lambda each: each.number)
            await self.bench.push(CompareScreen(self.bench, first, second))

    @as_flow
    async def action_forget(self) -> None:
        run = self.current
        if await self.flows.confirm(
            f"Delete run {run.number}?", "Its data file and exports stay.", "delete it"
        ):
            self.session.saved_runs.forget(run, self.session.on_show)


class RunsScreen(MainScreen):
    def body(self) -> Iterable[Widget]:
        self.pane = RunsPane(self.bench)
        yield self.pane
