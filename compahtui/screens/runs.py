"""The Runs screen: every run, kept from one day to the next."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.content import Content
from textual.widget import Widget

from compahtui.analyses.run.run import Run
from compahtui.core.errors import NotReadyError
from compahtui.core.notice import Notice, is_note
from compahtui.core.words import counted
from compahtui.render.summaries import changes_text, method_text
from compahtui.render.views import Cell, Listing, View
from compahtui.screens.base import MainScreen
from compahtui.screens.compare import CompareScreen
from compahtui.screens.panes.pane import Pane
from compahtui.screens.workbench import Workbench
from compahtui.session.changes import change_between
from compahtui.session.export_choices import ExportChoice
from compahtui.session.storage.saved_run import SavedRun
from compahtui.widgets.bars import CHOSEN
from compahtui.widgets.dialog import Page
from compahtui.widgets.views.listing_sheet import ListingSheet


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


class RunsPane(Pane):
    HELP = """\
Every run is kept, the newest on top. To compare two, mark one with **space**, move to the other and press
**c**; with none marked, **c** compares a run with the one before it. **B** pins a run as the
baseline: **Agreement** is then each run's adjusted Rand index with it, and the samples that moved."""
    DEFAULT_CSS = "RunsPane > #status { height: 2; }"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "reopen", "Open", tooltip="Show this run's results"),
        Binding("o", "restore", "Options", tooltip="Put this run's options in the form"),
        Binding("space", "mark", "Mark", tooltip="Mark this run, to compare another with it"),
        Binding("c", "compare", "Compare", tooltip="Compare with the marked run, or with the one before"),
        Binding("B", "baseline", "Baseline", tooltip="Pin this run, so that the others are set against it"),
        Binding("d,delete", "forget", "Delete", show=False, tooltip="Delete this run"),
        Binding("slash", "find", "Find", show=False, tooltip="Find a word"),
        Binding("e", "export", "Export", show=False, tooltip="Write this list as a table"),
    ]

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self._runs: list[SavedRun] = []
        self._marked = ""
        self._baselines: dict[Path, SavedRun | None] = {}
        self._told: set[str] = set()

    @property
    def current(self) -> SavedRun | None:
        row = self.widget.source_row if isinstance(self.widget, ListingSheet) else None
        return None if row is None else self._runs[row]

    def prepare(self) -> None:
        self.bench.save_run()
        runs, problems = self.session.history.runs()
        if new := sorted(set(problems) - self._told):
            more = [f"Likewise {counted(len(new) - 2, 'more file')}."] if len(new) > 2 else []
            self.flows.say("\n".join([*new[:2], *more]), warning=True)
        self._runs, self._told = runs[::-1], self._told | set(problems)
        self._baselines = {
            path: self.session.history.baseline(path) for path in {run.source.path for run in runs}
        }

    def depends_on(self) -> object:
        return [*self._runs], [*self._baselines.values()]

    def views(self) -> Sequence[View]:
        if not self._runs:
            raise NotReadyError("There are no runs yet. Each one that you make with ctrl+r is kept here.")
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
        return [Listing("Runs", headings, rows)]

    def _agreement(self, run: SavedRun) -> str | None:
        """At the baseline's own groups, so that the rows can be set against each other."""
        baseline = self._baselines[run.source.path]
        if baseline is None or baseline.name == run.name:
            return "baseline" if baseline else None
        change = change_between(run, baseline)
        return f"{change.agreed.adjusted_rand:.2f}, {change.text('', short=True)}" if change else None

    def heading_line(self, width: int) -> Content:
        kept = counted(len(self._runs), "run") + " kept"
        return Content.assemble(" ", (" Runs ", CHOSEN), (f" {kept}, the newest on top", "$foreground-muted"))

    def action_baseline(self) -> None:
        async def pin(run: SavedRun) -> None:
            self.bench.pin(run)

        assert self.current
        self.flows.start(partial(pin, self.current))

    def status(self) -> Sequence[str]:
        if (run := self.current) is None:
            return ()
        warnings = ", ".join(dict.fromkeys(notice.code for notice in run.notices if not is_note(notice)))
        made = "Analyses: " + ", ".join(each.entry for each in run.analyses) if run.analyses else ""
        return (
            f"{run.source.title} · {method_text(run.options, run.nessm)}",
            "  ".join(filter(None, [made, f"! {warnings} (w)" if warnings else ""])),
        )

    def notices(self) -> Sequence[Notice]:
        return [Notice(each.code, each.template) for each in self.current.notices] if self.current else ()

    def export_choices(self, run: Run | None) -> list[ExportChoice]:
        return super().export_choices(None)

    def request(self) -> None:
        return None

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action in ("reopen", "restore", "mark", "compare", "forget", "baseline"):
            return self.current is not None
        return super().check_action(action, parameters)

    def action_reopen(self) -> None:
        assert self.current
        self.flows.start(partial(self.bench.reopen, self.current))

    def action_restore(self) -> None:
        assert self.current
        self.flows.start(partial(self.bench.restore, self.current))

    def action_mark(self) -> None:
        assert self.current and isinstance(self.widget, ListingSheet)
        self._marked = "" if self._marked == self.current.name else self.current.name
        (listing,) = self.views()
        assert isinstance(listing, Listing)
        self.widget.revise(listing)

    def action_compare(self) -> None:
        assert self.current
        marked = [run for run in self._runs if run.name == self._marked and run is not self.current]
        others = marked or self._runs[self._runs.index(self.current) + 1 :]
        if not others:
            self.flows.say("Mark another run with space first.")
            return
        first, second = sorted([self.current, others[0]], key=lambda run: run.number)
        if first.tree and second.tree:
            self.flows.start(lambda: self.bench.push(CompareScreen(self.bench, first, second)))
        else:
            self.flows.say("One of these runs made no tree, so they cannot be compared.")

    def action_forget(self) -> None:
        async def forget(run: SavedRun) -> None:
            if await self.flows.ask(
                Page(f"Delete run {run.number}?", "Its data file and exports stay.", "Delete")
            ):
                self.session.forget(run)

        assert self.current
        self.flows.start(partial(forget, self.current))


class RunsScreen(MainScreen):
    MODE = "runs"
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "app.go_to(0)", show=False)]

    def body(self) -> Iterable[Widget]:
        yield RunsPane(self.bench)

    async def update(self) -> None:
        await self.query_one(RunsPane).sync()
