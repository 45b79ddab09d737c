"""Everything that a run can show or export."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from compahtui.analyses.run.group_tables import group_listings, with_column
from compahtui.analyses.run.simprof_table import simprof_listing
from compahtui.analyses.run.two_way import two_way
from compahtui.core.data.table import Table
from compahtui.core.errors import OptionError
from compahtui.core.setting_refs import ref
from compahtui.render.tables import (
    dropped_listing,
    fusions_listing,
    matrix_grid,
    membership_listing,
    table_grid,
)
from compahtui.render.views import Listing, TreeView, View

if TYPE_CHECKING:
    from compahtui.analyses.run.run import Run


def data_stages(run: "Run") -> dict[str, Table]:
    """The table as it was read, and after each step that changed it."""
    data, prepared, options = run.pipeline.data, run.pipeline.prepared, run.options
    if prepared is None or not isinstance(data, Table):
        return {}
    changed = {"transformed": options.trans, "standardized": options.stand}
    return {"Raw": data} | {
        name.title(): table for name, table in prepared.stages.items() if changed.get(name)
    }


def group_views(run: "Run", view: TreeView | None) -> list[Listing]:
    """The tables that follow the tree in the report."""
    tested = [simprof_listing(run.simprof, view.tree)] if view and run.simprof else []
    return tested + (group_listings(view, run.pipeline, run.grouping.cross_by, run.widths) if view else [])


def shade_plot(run: "Run") -> View:
    if (view := run.tree_view()) is None:
        raise OptionError(f"The two-way table needs a tree. Use {ref('prsmm', 2)} and {ref('prncl', 1)}.")
    return two_way(run.pipeline, view, run.grouping.top)


def needs_groups() -> View:
    raise OptionError(
        f"That table needs groups. Add {ref('cut')}, {ref('cut_level')} or {ref('simprof', True)}."
    )


class RunViews(Sequence[View]):
    """A run's views, in the order of a workbook's sheets. They are made when they are first wanted."""

    def __init__(self, run: "Run", tree: TreeView | None) -> None:
        self.run, self._tree = run, tree

    def __len__(self) -> int:
        return len(self._made)

    def __getitem__(self, place: Any) -> Any:
        return self._made[place]

    @cached_property
    def _made(self) -> list[View]:
        return list(self._make())

    def _make(self) -> Iterator[View]:
        run, view = self.run, self._tree
        if view:
            yield view
            yield fusions_listing(view.tree, view.index)
            if view.groups is not None:
                members = membership_listing(view)
                yield (
                    members if run.widths is None else with_column(members, "Silhouette", run.widths.tolist())
                )
            yield from group_views(run, view)
        if run.pipeline.matrix:
            yield matrix_grid(run.pipeline.matrix, run.options.index, "Matrix")
        yield from (table_grid(table, title) for title, table in data_stages(run).items())
        yield dropped_listing(run.pipeline.dropped)
