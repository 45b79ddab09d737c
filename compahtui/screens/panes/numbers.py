"""The matrix, and the data at each stage."""

from collections.abc import Sequence
from contextlib import suppress
from typing import ClassVar

from textual.binding import Binding, BindingType

from compahtui.analyses.run.run import Run
from compahtui.analyses.run.two_way import two_way
from compahtui.analyses.run.views import data_stages
from compahtui.core.data.table import Table, pick, positions_of
from compahtui.core.errors import CompahError, DataError, OptionError
from compahtui.core.notice import Fix
from compahtui.render.marks import group_colours
from compahtui.render.tables import matrix_grid, table_grid, two_way_grid
from compahtui.render.views import NumberGrid, TreeView, TwoWay, View
from compahtui.screens.panes.pane import Pane
from compahtui.session.export_choices import ExportChoice, data_choices, view_choices
from compahtui.widgets.settings_dialog import SettingsDialog
from compahtui.widgets.views.grid_sheet import GridSheet
from compahtui.widgets.views.lines import LineView


class _GridPane(Pane):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("t", "order", "Tree order", tooltip="Order the items as the tree does, or as the file does"),
    ]
    in_tree_order = False
    _shaded = False

    def depends_on(self) -> object:
        run = self.session.run
        return (
            self.session.shown and self.session.shown.name,
            bool(run),
            self.session.opened,
            self.in_tree_order,
        )

    def notes(self) -> Sequence[str]:
        order = "tree" if self.in_tree_order and self.session.tree_view() else "file"
        return [*super().notes(), f"In {order} order."] if self.widget else []

    def widget_for(self, view: View) -> LineView:
        assert isinstance(view, NumberGrid)
        return GridSheet(view, shaded=self._shaded)

    def action_order(self) -> None:
        async def reorder() -> None:
            self._shaded = isinstance(self.widget, GridSheet) and self.widget.shaded
            self.in_tree_order = not self.in_tree_order

        self.flows.start(reorder)


class MatrixPane(_GridPane):
    NAME = "Matrix"
    HELP = (
        "The index between every two items. As shades in tree order, groups show as blocks on the diagonal."
    )

    def views(self) -> Sequence[View]:
        pipeline = self.session.need_run().pipeline
        if pipeline.matrix is None:
            raise OptionError("PrSmM 3 computes no matrix.", Fix("Run with PrSmM 2", {"prsmm": 2}))
        order = pipeline.tree.order if pipeline.tree and self.in_tree_order else None
        return [matrix_grid(pipeline.matrix, pipeline.options.index, "Matrix", order)]


class DataPane(_GridPane):
    NAME = "Data"
    HELP = """\
The table as it was read, and after each step that changed it. The two-way table sets the most abundant
species, in the order of their own tree, against the samples in the order of theirs."""
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("o", "settings", "Top species", tooltip="Set how many species the two-way table shows"),
    ]
    _two_way: TwoWay | None = None

    def depends_on(self) -> object:
        return (
            super().depends_on(),
            self.session.tree_view(),
            self.session.shown and self.session.shown.grouping.top,
        )

    def views(self) -> Sequence[View]:
        data, run, tree = self.session.need_data(), self.session.run, self.session.tree_view()
        if not isinstance(data, Table):
            raise DataError("A distance matrix has no table of abundances. The Matrix pane shows it.")
        tables = data_stages(run) if run else {"Raw": data}
        views: list[View] = [table_grid(self._ordered(table, tree), title) for title, table in tables.items()]
        self._two_way = None
        if run and tree:
            with suppress(CompahError):  # Too few species for a tree of their own.
                self._two_way = two_way(run.pipeline, tree, run.grouping.top)
                views.append(two_way_grid(self._two_way))
        return views

    def _ordered(self, table: Table, view: TreeView | None) -> Table:
        """What the run dropped comes last."""
        if view is None or not self.in_tree_order:
            return table
        labels = table.species if view.species else table.samples
        ranks = {label: rank for rank, label in enumerate(pick(view.tree.labels, view.tree.order))}
        order = positions_of(sorted(labels, key=lambda label: ranks.get(label, len(ranks))), labels)
        return table.keep_species(order) if view.species else table.keep_samples(order)

    def _on_two_way(self) -> TwoWay | None:
        return self._two_way if self.chosen == len(self._views) - 1 else None

    def widget_for(self, view: View) -> LineView:
        if (shaded := self._on_two_way()) and isinstance(view, NumberGrid):
            samples = shaded.samples
            return GridSheet(
                view,
                shaded=True,
                strip=() if samples.groups is None else samples.groups[samples.tree.order].tolist(),
                colours=group_colours(samples),
            )
        return super().widget_for(view)

    def notes(self) -> Sequence[str]:
        return Pane.notes(self) if self._on_two_way() else super().notes()

    def export_choices(self, run: Run | None) -> list[ExportChoice]:
        if shaded := self._on_two_way():
            return view_choices(shaded)
        data = self.session.need_data()
        return super().export_choices(run) + (
            data_choices(data) if isinstance(data, Table) and self.chosen == 0 else []
        )

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return bool(self._on_two_way()) if action == "settings" else super().check_action(action, parameters)

    def action_settings(self) -> None:
        async def ask() -> None:
            dialog = SettingsDialog("Two-way table", self.session.need_run().grouping, only=("top",))
            if grouping := await self.flows.ask(dialog):
                self.session.regroup(grouping)

        self.flows.start(ask)
