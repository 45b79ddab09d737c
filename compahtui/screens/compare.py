"""Two runs side by side."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.content import Content
from textual.widget import Widget
from textual.widgets import Static

from compahtui.analyses.compare import USUAL_CUT, CompareSettings
from compahtui.analyses.compare.views import agreement_listings
from compahtui.analyses.request import Request, SecondRun
from compahtui.analyses.run.grouping import Grouping
from compahtui.core.cluster.compare import Agreement, groups_agreement, require_same_mode
from compahtui.core.data.table import pick
from compahtui.core.errors import CompahError, NotReadyError
from compahtui.core.runtime import QUIET
from compahtui.core.words import counted, group_letter, listed
from compahtui.render.marks import group_colours
from compahtui.render.summaries import changes_text, method_text, node_text
from compahtui.render.views import TreeView
from compahtui.screens.base import CUT_BINDINGS, MainScreen
from compahtui.screens.flows import as_flow
from compahtui.screens.workbench import Workbench
from compahtui.screens.writing import export
from compahtui.session.changes import carried_colours
from compahtui.session.export_choices import result_choices, view_choices
from compahtui.session.jobs.worker_jobs import correlate
from compahtui.session.storage.saved_run import SavedRun
from compahtui.widgets.bars import Line
from compahtui.widgets.dialog import Page
from compahtui.widgets.views.dendrogram import Dendrogram
from compahtui.widgets.views.lines import LineView
from compahtui.widgets.wording import in_app_words


def _count(run: SavedRun) -> int:
    """The groups that it shows, by a cut or by SIMPROF; 0 if the tree is whole."""
    return 0 if run.groups is None or run.groups.max() == 1 else int(run.groups.max())


def _moves(agreed: Agreement, before: str, after: str) -> Iterator[str]:
    """Say whom the samples that moved were with, and are with. Each run letters its own groups."""
    moved = agreed.moved
    for first, second in sorted({(agreed.first[item], agreed.second[item]) for item in moved}):
        was, now = agreed.first == first, agreed.second == second
        places = [
            f"In {run}: group {group_letter(group)}, "
            + (f"with {listed(pick(agreed.labels, others.nonzero()[0]), 3)}." if others.any() else "alone.")
            for run, group, others in ((before, first, was & ~now), (after, second, now & ~was))
        ]
        yield "\n  ".join([", ".join(pick(agreed.labels, (was & now).nonzero()[0])), *places])


class CompareScreen(MainScreen):
    HELP = """\
Where a run has SIMPROF's groups, each tree shows its own groups. Otherwise, and after **[** or **]**, both
are cut into the same number. `•` marks a sample that left its companions. The cursor
follows a sample in the other tree. The **rank correlation** is Spearman's, between the two matrices. The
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
        Binding("enter", "moved", "Moved", tooltip="List the samples that changed group"),
        Binding("e", "export", "Export", tooltip="Write the comparison as a table"),
        Binding("escape", "dismiss", "Back", tooltip="Go back"),
    ]

    def __init__(self, bench: Workbench, first: SavedRun, second: SavedRun) -> None:
        require_same_mode(first.options, second.options)
        super().__init__(bench)
        self._runs = first, second
        self._most = min(len(first.labels), len(second.labels))
        self._cut = min(_count(second) or _count(first) or USUAL_CUT, self._most)
        self._own_groups = first.by_simprof or second.by_simprof
        self._correlation: float | str = "…"
        """The value, or why there is none."""
        self._agreed: Agreement | None = None
        self._problem = ""
        self._trees = [
            Dendrogram(self._view(run), run.options.tree_style, partial(node_text, items=None))
            for run in self._runs
        ]

    def subject(self) -> tuple[str, str]:
        names = dict.fromkeys(run.source.title for run in self._runs)
        return " and ".join(names), " and ".join(run.title.lower() for run in self._runs)

    def _view(self, run: SavedRun) -> TreeView:
        own = self._own_groups and (run.by_simprof or _count(run))
        view = (run if own else replace(run, grouping=Grouping(cut=self._cut), supported=None)).tree_view({})
        assert view
        return view

    def _heading(self, run: SavedRun, width: int) -> Content:
        other = self._runs[run is self._runs[0]]
        parts = [
            *changes_text(run.source.selection, other.source.selection),
            method_text(run.options, run.nessm),
        ]
        return Content.assemble((f" {run.title} ", "bold"), " · ".join(parts))

    def _grouping(self, run: SavedRun, width: int) -> Content:
        groups = self._view(run).groups
        assert groups is not None
        how = "SIMPROF finds" if self._own_groups and run.by_simprof else "Cut into"
        return Content.styled(f" {how} {counted(int(groups.max()), 'group')}", "$foreground-muted")

    def body(self) -> Iterable[Widget]:
        sides = [
            Vertical(Line(partial(self._heading, run)), Line(partial(self._grouping, run)), tree)
            for run, tree in zip(self._runs, self._trees, strict=True)
        ]
        yield from (Horizontal(*sides), Static(id="verdict"))

    def on_mount(self) -> None:
        self.run_worker(self._correlate())

    async def _correlate(self) -> None:
        session, progress, sides = self.session, QUIET.progress, []
        try:
            for run in self._runs:
                opened = await session.work.data_of(run, session.opened, progress)
                sides.append(await session.work.pipeline(opened, run.options, progress, "resemblance"))
            value = await session.jobs.run(progress, correlate, sides[0], sides[1])
            self._correlation = "undefined" if math.isnan(value) else value
        except CompahError as error:
            self._correlation = "unknown"
            self.flows.say(f"No rank correlation: {in_app_words(error.template)}", warning=True)
        self._tell()

    async def update(self) -> None:
        first, second = views = [self._view(run) for run in self._runs]
        assert first.groups is not None and second.groups is not None
        try:
            agreed = groups_agreement(first.tree.labels, first.groups, second.tree.labels, second.groups)
            self._agreed, moved = agreed, {agreed.labels[item] for item in agreed.moved}
        except CompahError as error:
            self._problem, moved = in_app_words(error.template), set()
        views[1] = replace(second, colours=carried_colours(first, group_colours(first), second))
        for run, tree, view in zip(self._runs, self._trees, views, strict=True):
            tree.show(view, run.options.tree_style, moved)
        self._tell()

    def _tell(self) -> None:
        lines = [Content(self._problem), Content()]
        if agreed := self._agreed:
            rho = self._correlation if isinstance(self._correlation, str) else f"{self._correlation:.3f}"
            rand, shared = f"{agreed.adjusted_rand:.3f}", f" · {len(agreed.labels):,} shared"
            moved, item = pick(agreed.labels, agreed.moved), self._runs[0].options.item
            told = (
                f"• {len(moved):,} changed group: {listed(moved, 12)}"
                if moved
                else f"No {item} changed group."
            )
            lines = [
                Content.assemble(
                    "Rank correlation ", (rho, "bold"), " · adjusted Rand ", (rand, "bold"), shared
                ),
                Content(told),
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

    def _request(self) -> Request:
        first, second = self._runs
        versus = SecondRun(second.source, second.options)
        return Request("compare", first.source, first.options, CompareSettings(cut=self._cut), versus)

    def showing(self) -> tuple[Request, str] | None:
        """The command compares cuts, so SIMPROF's groups have no request."""
        return None if self._own_groups else (self._request(), "Agreement")

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "moved":
            return bool(self._agreed and len(self._agreed.moved))
        return action != "export" or self._agreed is not None

    async def action_move_cut(self, step: int) -> None:
        self._cut, self._own_groups = min(max(self._cut + step, 2), self._most), False
        await self.sync()

    def action_moved(self) -> None:
        assert self._agreed
        moves = _moves(self._agreed, *(run.title.lower() for run in self._runs))
        self.app.push_screen(Page("Changed group", "\n\n".join(moves)))

    @as_flow
    async def action_export(self) -> None:
        first, second = self._runs
        if self._agreed and self._own_groups:
            correlation = None if isinstance(self._correlation, str) else self._correlation
            listings = agreement_listings(self._agreed, correlation, first.options.item)
            await export(self.bench, [choice for view in listings for choice in view_choices(view)])
            return
        result = await self.session.result(self._request(), self.flows.progress, second, first)
        await export(self.bench, result_choices(result) + view_choices(result.views[1]))


async def compare(bench: Workbench) -> None:
    """Set the run on show against the baseline, or else the run before it."""
    session = bench.session
    await bench.live.follow()
    await bench.live.settled(bench.flows.progress)
    shown, change = session.shown, session.on_show.change()
    bench.save_run()
    kept = reversed(session.saved_runs.history.runs()[0])
    others = (
        run for run in kept if shown and run.tree and run.is_of(shown.source.path) and run.name != shown.name
    )
    earlier = change.since if change else next(others, None)
    if not (shown and shown.tree and earlier):
        raise NotReadyError("This needs two trees of these data. Run (ctrl+r), and change an option.")
    await bench.push(CompareScreen(bench, earlier, shown))
