"""The run's own page: the tree, its groups, the matrix, the data at each stage, and COMPAH's printout."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.content import Content

from compahtui.analyses.request import Request
from compahtui.analyses.run.group_tables import crossed_groups, groups_listing, species_of_groups, widths_of
from compahtui.analyses.run.grouping import Grouping
from compahtui.analyses.run.run import Run, data_stages
from compahtui.analyses.run.simprof_table import simprof_listing
from compahtui.analyses.run.two_way import two_way
from compahtui.core.data.matrix import Data
from compahtui.core.data.table import Table, pick, positions_of
from compahtui.core.errors import CompahError, OptionError
from compahtui.core.notice import Fix, Notice
from compahtui.core.words import counted
from compahtui.render import tables
from compahtui.render.marks import group_colours
from compahtui.render.summaries import node_text
from compahtui.render.text.branches import reversal_key
from compahtui.render.text.dendrogram import SIMPROF_KEY, tree_lines
from compahtui.render.views import Document, Scale, TreeView, View
from compahtui.screens.flows import as_flow
from compahtui.screens.panes.pane import Pane, Tab
from compahtui.session.export_choices import ExportChoice, data_choices, run_choices, view_choices
from compahtui.session.form.stepping import ranks_alike
from compahtui.session.jobs.runner import Progress, ShowPartial
from compahtui.session.jobs.worker_jobs import report_document
from compahtui.widgets.bars import KEY, QUIET, spread
from compahtui.widgets.dialog import Question
from compahtui.widgets.keys import Command
from compahtui.widgets.views.dendrogram import Dendrogram
from compahtui.widgets.views.grid_sheet import GridSheet
from compahtui.widgets.views.lines import LineView

_NEXT_SCALE: dict[Scale, Scale] = {"linear": "log10", "log10": "sqrt", "sqrt": "linear"}


class RunPane(Pane):
    DEFAULT_CSS = "RunPane.-tree #status { height: 2; }"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("s", "restyle", "Scale", tooltip="Next scale: linear, log10, sqrt"),
        Binding("delete", "leave_out", "Leave out", tooltip="Leave out the cursor's sample or species"),
    ]
    ACTIONS = (
        Command("Tree order", "reorder", "Order the rows as the tree does, or as the file does"),
        Command("Copy the tree", "copy_tree", "Copy the tree as text, over SSH too"),
    )
    own_settings = Grouping
    _in_tree_order = False
    _drawn: object = None

    def heading(self, width: int) -> Content:
        session, live, on_show = self.session, self.bench.live, self.session.on_show
        shown, view, change = session.shown, on_show.tree_view(), on_show.change()
        parts = [f"cophenetic r {shown.cophenetic_r:.3f}"] if shown and shown.cophenetic_r is not None else []
        parts += [counted(int(view.groups.max()), "group")] if view and view.groups is not None else []
        left = Content.assemble(
            (f" {shown.title if shown else 'Tree'}  ", "bold"), (" · ".join(parts), QUIET)
        )
        if change and shown:
            told = change.text(shown.options.item)
            left += (
                Content.styled(f"  • {told}", KEY) if change.moved else Content.styled(f" · {told}", QUIET)
            )
        state = Content()
        if live.testing:
            stage, comma, time_left = live.stage[0].partition(", ")
            state = Content.assemble(
                f"{stage} {live.stage[1]:.1%}{comma}{time_left}  ", ("esc", KEY), " Cancel"
            )
        elif live.previewing:
            state = Content.styled("Working…", QUIET)
        elif session.stale and shown and not session.refusal:
            state = Content.assemble(("Out of date: ", "bold $text-warning"), ("^r", KEY), " Run")
        if left.cell_length > width and (start := left.plain.find("cophenetic ")) >= 0:
            left = left[:start] + left[start + len("cophenetic ") :]
        return spread(left, [state], width)

    def tabs(self) -> Sequence[Tab]:
        session, shown = self.session, self.session.shown
        # One widget draws each tree in turn, so that the cursor and the zoom stay.
        drawn = shown and shown.tree and shown.options.ptree and shown.source.path
        tabs = [Tab("Tree", self._dendrogram, drawn)]
        made_from = session.opened, session.on_show.tree_view(), session.run, self._in_tree_order
        tabs += [Tab(title, partial(self._widget, make), made_from) for title, make in self._views()]
        if self.view_title == "Printout":
            self.job = self.bench.background.job(("printout", session.need_run()), self._print)
        outcome = self.job and self.job.outcome
        return [*tabs, *([Tab("Printout", self._printout, outcome)] if session.run else [])]

    def _views(self) -> Iterator[tuple[str, Callable[[], View | LineView | None]]]:
        shown, run, tree = self.session.shown, self.session.run, self.session.on_show.tree_view()
        data = self._data()
        yield from self._group_views(run, tree) if tree else ()
        if isinstance(data, Table):
            for title, table in (data_stages(run) if run else {"Raw": data}).items():
                yield "Data" if title == "Raw" else title, partial(self._table, table, title)
        if run:
            yield "Matrix", partial(self._matrix, run)
        if run and tree and isinstance(data, Table):
            yield "Shade plot", partial(self._shade_plot, run, tree)
        if shown and tree:
            yield "Fusions", lambda: tables.fusions_listing(tree.tree, tree.index)
        if shown and shown.dropped:
            yield "Dropped", lambda: tables.dropped_listing(shown.dropped)
        if run and tree and (tested := run.simprof):
            yield "Splits", lambda: simprof_listing(tested, tree.tree)
        if run and (consensus := run.pipeline.consensus):
            from compahtui.analyses.consensus.views import consensus_chart

            yield "Consensus", lambda: consensus_chart(consensus)

    def _data(self) -> Data | None:
        opened = self.session.opened
        return opened.data if opened and not self.session.on_show.why_no_data else None

    def _group_views(
        self, run: Run | None, tree: TreeView
    ) -> Iterator[tuple[str, Callable[[], View | None]]]:
        groups, pipeline = tree.groups, run.pipeline if run else None
        yield "Groups", lambda: groups_listing(self._cut_tree(), widths_of(pipeline, groups))
        if run and groups is not None:
            if run.pipeline.prepared:
                yield "Species", lambda: species_of_groups(run.pipeline, groups)
            if run.pipeline.factors:
                yield "By factor", lambda: crossed_groups(run.pipeline, groups, run.grouping.cross_by)

    def _widget(self, make: Callable[[], View | LineView | None]) -> LineView | None:
        view = make()
        return view if view is None or isinstance(view, LineView) else self.widget_for(view)

    def _dendrogram(self) -> LineView:
        view, shown = self.session.need_tree(), self.session.shown
        assert shown
        if shown.options.ptree == 0:
            raise OptionError("PTREE is 0, so no tree is drawn.", Fix("Draw it", {"ptree": 2}))
        return Dendrogram(view, shown.options.tree_style, self._describe)

    def _describe(self, view: TreeView, node: int) -> Sequence[str]:
        prepared = self.session.run.pipeline.prepared if self.session.run else None
        current = prepared is not None and len(prepared.items.samples) == len(view.labels)
        return node_text(view, node, prepared.items if prepared and current else None)

    def _cut_tree(self) -> TreeView:
        if (view := self.session.need_tree()).groups is None:
            raise OptionError("The tree is not cut. Press [ for two groups, and again for more.")
        return view

    def _table(self, table: Table, title: str) -> View:
        if self._in_tree_order and (view := self.session.on_show.tree_view()):
            labels = table.species if view.species else table.samples
            ranks = {label: rank for rank, label in enumerate(pick(view.tree.labels, view.tree.order))}
            order = positions_of(sorted(labels, key=lambda label: ranks.get(label, len(ranks))), labels)
            table = table.keep_species(order) if view.species else table.keep_samples(order)
        return tables.table_grid(table, title)

    def _matrix(self, run: Run) -> View:
        pipeline = run.pipeline
        if pipeline.matrix is None:
            raise OptionError("PrSmM 3 computes no matrix.", Fix("Use PrSmM 2", {"prsmm": 2}))
        order = pipeline.tree.order if pipeline.tree and self._in_tree_order else None
        return tables.matrix_grid(pipeline.matrix, pipeline.options.index, "Matrix", order)

    def _shade_plot(self, run: Run, tree: TreeView) -> LineView:
        grid = tables.two_way_grid(two_way(run.pipeline, tree, run.grouping.top))
        strip = () if tree.groups is None else tree.groups[tree.tree.order].tolist()
        return GridSheet(grid, shaded=True, strip=strip, colours=group_colours(tree))

    async def _print(self, progress: Progress, so_far: ShowPartial) -> Document:
        await self.bench.live.settled(progress)
        return await self.session.jobs.run(progress, report_document, await self.session.whole_run(progress))

    def _printout(self) -> LineView | None:
        if isinstance(outcome := self.job and self.job.outcome, CompahError):
            raise outcome
        return self.widget_for(outcome) if isinstance(outcome, Document) else None

    async def sync(self, *, focus: bool = True) -> None:
        await super().sync(focus=focus)
        on_show = self.session.on_show
        shown, view, change = on_show.saved, on_show.tree_view(), on_show.change()
        self.set_class(isinstance(self.widget, Dendrogram), "-tree")
        tree = self._picture or self.widget
        if isinstance(tree, Dendrogram) and shown and view and self._drawn != (tree, view, change):
            self._drawn = tree, view, change
            tree.show(view, shown.options.tree_style, change.moved if change else ())

    def picture_title(self) -> str:
        return "Tree"

    def lead(self) -> str:
        shown = self.session.shown
        if not (shown and shown.supported is not None and isinstance(self.widget, Dendrogram)):
            return ""
        if not (splits := int(shown.supported.sum())):
            return "SIMPROF finds no distinct groups: every split could be chance."
        return f"SIMPROF finds {splits + 1:,} distinct groups. Broken lines are splits that could be chance."

    def request(self) -> Request | None:
        run, shown = self.session.run, self.session.shown
        if run or not shown:
            return run.request if run else None
        return Request("run", shown.source, shown.options, shown.grouping)

    def notices(self) -> Sequence[Notice]:
        current = None if self.session.stale else self.session.run or self.session.shown
        return current.notices if current else ()

    def notes(self) -> Sequence[str]:
        shown = self.session.shown
        if not (shown and shown.tree and isinstance(self.widget, Dendrogram)):
            return super().notes()
        notes = [reversal_key(shown.options.tree_style)] if shown.tree.reversals.any() else []
        if (change := self.session.on_show.change()) and ranks_alike(shown.options, change.since.options):
            ours, theirs = shown.options.index.short_title, change.since.options.index.short_title
            notes.append(f"{ours} is only {theirs} on another scale.")
        return notes + ([SIMPROF_KEY] if shown.awaits_simprof else [])

    async def export_choices(self) -> list[ExportChoice]:
        session, title = self.session, self.view_title
        await self.bench.live.settled(self.flows.progress)
        await self.sync()
        run = await session.whole_run(self.flows.progress) if session.run else None
        tree, own = session.on_show.tree_view(), await super().export_choices()
        if title == "Shade plot" and run and tree:
            own = view_choices(two_way(run.pipeline, tree, run.grouping.top))
        elif title == "Data" and isinstance(data := session.need_data(), Table):
            own += data_choices(data)
        elif title == "Groups" and tree:
            own += view_choices(tables.membership_listing(tree))
        elif title == "Fusions" and tree:
            whole = tables.fusions_listing(tree.tree, tree.index, every_member=True)
            own += view_choices(whole, "every-member")
        return ([] if title == "Printout" else own) + (run_choices(run) if run else [])

    def _under_cursor(self) -> dict[str, str]:
        """Return the sample and the species that the cursor is on, by the setting that leaves each out."""
        widget = self.widget
        if isinstance(widget, Dendrogram) and widget.cursor < len((view := widget.showing()).labels):
            return {"leave_out" if view.species else "leave_out_sample": view.tree.labels[widget.cursor]}
        if isinstance(widget, GridSheet) and self.view_title in ("Data", "Transformed", "Standardized"):
            grid = widget.showing()
            row, column = grid.row_labels[widget.row], grid.column_labels[widget.column - 1]
            return {"leave_out_sample": row, "leave_out": column}
        return {}

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action in ("restyle", "copy_tree"):
            return isinstance(self.widget, Dendrogram)
        if action == "leave_out":
            return bool(self._under_cursor()) and not self.session.on_show.why_no_data
        if action == "reorder":
            return isinstance(self.widget, GridSheet)
        return super().check_action(action, parameters)

    def action_restyle(self) -> None:
        self.session.choose(scale=_NEXT_SCALE[self.session.need_tree().scale])

    async def action_reorder(self) -> None:
        self._in_tree_order = not self._in_tree_order
        await self.bench.redraw()

    def action_copy_tree(self) -> None:
        self.bench.copy("\n".join(tree_lines(self.session.need_tree())) + "\n", "The tree")

    @as_flow
    async def action_leave_out(self) -> None:
        named = list(self._under_cursor().items())
        place: int | None = 0
        if named[1:]:
            answers = [(f"The sample {named[0][1]}", ""), (f"The species {named[1][1]}", "")]
            why = "It is left out of every analysis, and the methods say so. The file stays as it is."
            place = await self.flows.ask(Question("Leave out", why, answers))
        if place is not None:
            setting, name = named[place]
            await self.bench.select(self.session.need_opened().source.selection.extended({setting: [name]}))
            self.flows.say(f"{name} is left out. ctrl+z brings it back.")
