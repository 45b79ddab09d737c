"""Two runs side by side."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.content import Content
from textual.widget import Widget
from textual.widgets import Static

from compahtui.analyses.compare import USUAL_CUT, CompareSettings
from compahtui.analyses.compare.views import moved_listing
from compahtui.analyses.request import Request, SecondRun
from compahtui.analyses.run.grouping import Grouping
from compahtui.core.cluster.compare import Agreement, agreement
from compahtui.core.errors import CompahError, DataError
from compahtui.core.runtime import QUIET
from compahtui.core.settings import Settings
from compahtui.core.words import counted, listed
from compahtui.render.summaries import changes_text, method_text, node_text
from compahtui.render.text.lines import view_lines
from compahtui.render.views import TreeView
from compahtui.screens.base import CUT_BINDINGS, MainScreen
from compahtui.screens.workbench import Workbench
from compahtui.session.export_choices import result_choices, view_choices
from compahtui.session.jobs.worker_jobs import correlate
from compahtui.session.storage.saved_run import SavedRun
from compahtui.widgets.bars import Line
from compahtui.widgets.dialog import Page
from compahtui.widgets.views.dendrogram import Dendrogram
from compahtui.widgets.views.lines import LineView
from compahtui.widgets.wording import in_app_words


def _groups_shown(run: SavedRun) -> int:
    """By a cut or by SIMPROF; 0 if the tree is whole."""
    view = run.tree_view({})
    count = 0 if view is None or view.groups is None else int(view.groups.max())
    return count if count > 1 else 0


class CompareScreen(MainScreen):
    MODE = "runs"
    HELP = """\
Both trees are cut into the same number of groups, and `*` marks an item that left its companions. The cursor
follows an item in the other tree. The **rank correlation** is Spearman's, between the two matrices. The
**adjusted Rand index** is 1 for the same groups, and 0 for agreement by chance."""
    DEFAULT_CSS = """
    CompareScreen > Horizontal { height: 1fr; }
    CompareScreen > #verdict {
        height: 3; padding: 0 1; background: $surface; text-wrap: nowrap; text-overflow: ellipsis;
    }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        *CUT_BINDINGS,
        Binding("tab", "app.focus_next", "Other tree", tooltip="Move to the other tree"),
        Binding("v", "moved", "Moved", tooltip="List the items that changed group"),
        Binding("e", "export", "Export", tooltip="Write the comparison as a table"),
        Binding("escape", "dismiss", "Back", tooltip="Go back to the runs"),
    ]

    def __init__(self, bench: Workbench, first: SavedRun, second: SavedRun) -> None:
        super().__init__(bench)
        self._runs = first, second
        self._most = min(len(first.labels), len(second.labels))
        self._cut = min(_groups_shown(second) or _groups_shown(first) or USUAL_CUT, self._most)
        self._correlation: float | str = "…"
        """The value, or why there is none."""
        self._agreed: Agreement | None = None
        self._problem = ""
        self._trees = [
            Dendrogram(self._view(run), run.options.tree_style, partial(node_text, items=None))
            for run in self._runs
        ]

    def subject(self) -> tuple[str, str]:
        names = dict.fromkeys(run.source.name for run in self._runs)
        return " and ".join(names), f"runs {self._runs[0].number} and {self._runs[1].number}"

    def _view(self, run: SavedRun) -> TreeView:
        view = replace(run, grouping=Grouping(cut=self._cut), supported=None).tree_view({})
        assert view
        moved = {self._agreed.labels[item] for item in self._agreed.moved} if self._agreed else set()
        return replace(view, marks=tuple("*" if label in moved else " " for label in run.labels))

    def body(self) -> Iterable[Widget]:
        def heading(run: SavedRun, width: int) -> Content:
            other = self._runs[run is self._runs[0]]
            parts = [
                *changes_text(run.source.selection, other.source.selection),
                method_text(run.options, run.nessm),
            ]
            return Content.assemble((f" Run {run.number} ", "bold"), " · ".join(parts))

        sides = zip(self._runs, self._trees, strict=True)
        yield Horizontal(*(Vertical(Line(partial(heading, run)), tree) for run, tree in sides))
        yield Static(id="verdict")

    def on_mount(self) -> None:
        self.run_worker(self._correlate())

    async def _correlate(self) -> None:
        session, progress = self.session, QUIET.progress
        try:
            first, second = [
                await session.pipeline(
                    await session.data_of(run, progress), run.options, "resemblance", progress
                )
                for run in self._runs
            ]
            value = await session.jobs.run(progress, correlate, first, second)
            self._correlation = "undefined" if math.isnan(value) else value
        except CompahError as error:
            self._correlation = "unknown"
            self.flows.say(f"No rank correlation: {in_app_words(error.template)}", warning=True)
        self._tell()

    async def update(self) -> None:
        first, second = (run.tree for run in self._runs)
        assert first and second
        try:
            self._agreed = agreement(first, second, self._cut)
        except CompahError as error:
            self._problem = in_app_words(error.template)
        for run, tree in zip(self._runs, self._trees, strict=True):
            tree.show(self._view(run), run.options.tree_style)
        self._tell()

    def _tell(self) -> None:
        lines = [Content(self._problem), Content()]
        if agreed := self._agreed:
            correlation = (
                self._correlation if isinstance(self._correlation, str) else f"{self._correlation:.3f}"
            )
            moved = [agreed.labels[item] for item in agreed.moved]
            lines = [
                Content.assemble(
                    "Rank correlation ",
                    (correlation, "bold"),
                    f" · adjusted Rand at {counted(self._cut, 'group')} ",
                    (f"{agreed.adjusted_rand:.3f}", "bold"),
                    f" · {len(agreed.labels):,} shared",
                ),
                Content(
                    f"* {len(moved):,} changed group: {listed(moved, 12)}"
                    if moved
                    else "No item changed group."
                ),
            ]
        here = self.focused.status()[0] if isinstance(self.focused, Dendrogram) else ""
        self.query_one("#verdict", Static).update(
            Content("\n").join([*lines, Content.styled(here, "$foreground-muted")]), layout=False
        )

    def on_line_view_moved(self, event: LineView.Moved) -> None:
        if event.sender is self.focused:
            side = [tree is event.sender for tree in self._trees].index(True)
            here, there = self._runs[side].labels, self._runs[1 - side].labels
            if (leaf := self._trees[side].cursor) < len(here) and here[leaf] in there:
                self._trees[1 - side].put_cursor(there.index(here[leaf]))
            self._tell()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action not in ("moved", "export") or self._agreed is not None

    async def action_move_cut(self, step: int) -> None:
        self._cut = min(max(self._cut + step, 2), self._most)
        await self.sync()

    def action_moved(self) -> None:
        assert self._agreed
        self.app.push_screen(Page("Changed group", "\n".join(view_lines(moved_listing(self._agreed), 70))))

    def action_export(self) -> None:
        assert self._agreed

        async def export() -> None:
            (first, second), progress = self._runs, self.flows.progress
            request = Request(
                "compare",
                first.source,
                first.options,
                CompareSettings(cut=self._cut),
                SecondRun(second.source, second.options),
            )
            result = await self.session.result(request, progress, second, first)
            await self.bench.export(result_choices(result) + view_choices(result.views[1]))

        self.flows.start(export)


async def compare(bench: Workbench, settings: Settings | None = None) -> None:
    """Set the run on show against the one before it."""
    session = bench.session
    shown = session.shown
    earlier = [
        run
        for run in session.history.runs()[0]
        if shown and run.tree and run.name != shown.name and run.source.path == shown.source.path
    ]
    if not (shown and shown.tree and earlier):
        raise DataError("This needs two trees of these data. Run (ctrl+r), change an option, and run again.")
    await bench.push(CompareScreen(bench, earlier[-1], shown))
