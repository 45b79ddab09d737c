"""One run: a file, options, all that came of them, and the views of that."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

from compahtui.analyses.inputs import Inputs
from compahtui.analyses.request import Request
from compahtui.analyses.result import AnalysisResult
from compahtui.analyses.run.group_tables import group_listings, widths_of, with_column
from compahtui.analyses.run.grouping import Grouping, renumbered, tree_view
from compahtui.analyses.run.json_output import run_json
from compahtui.analyses.run.methods import clustering_sentences, grouping_sentences
from compahtui.analyses.run.simprof_table import simprof_listing
from compahtui.analyses.run.tree_groups import simprof_of
from compahtui.analyses.run.two_way import two_way
from compahtui.core.cluster.silhouette import MOST_GROUPS, WEAK_WIDTH
from compahtui.core.data.direction import options_for
from compahtui.core.data.table import Table
from compahtui.core.errors import OptionError
from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Floats
from compahtui.core.options import Options
from compahtui.core.pipeline import Pipeline, last_stage
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.setting_refs import ref
from compahtui.core.stats.simprof import Simprof
from compahtui.files.opening import Opened
from compahtui.render.tables import (
    dropped_listing,
    fusions_listing,
    matrix_grid,
    membership_listing,
    table_grid,
)
from compahtui.render.views import Listing, TreeView, View

WARNINGS = {
    "cut-outside-tree": "The level of a cut lies beyond the tree's fusions.",
    "weak-groups": f"Even the best cut of the tree has a mean silhouette width below {WEAK_WIDTH}.",
}


@dataclass(frozen=True, eq=False)
class Run:
    opened: Opened
    options: Options
    """As asked for, but with an index of a matrix's kind. `pipeline.options` has the m of "auto"."""
    pipeline: Pipeline
    grouping: Grouping
    simprof: Simprof | None = None

    @property
    def request(self) -> Request:
        return Request("run", self.opened.source, self.options, self.grouping)

    @property
    def notices(self) -> tuple[Notice, ...]:
        tested = self.simprof.notices if self.simprof else ()
        return (*self.pipeline.notices, *tested, *self._cut_notices(), *self.opened.notices)

    def _cut_notices(self) -> tuple[Notice, ...]:
        if self.grouping.cut == "auto" and self.widths is not None and self.widths.mean() < WEAK_WIDTH:
            message = (
                f"No cut into 2 to {MOST_GROUPS} groups gives distinct ones: the best has a mean silhouette "
                f"width of {self.widths.mean():.3f}, below {WEAK_WIDTH}. The differences may follow a "
                "gradient, which an ordination shows better."
            )
            return (Notice("weak-groups", message),)
        level, tree = self.grouping.cut_level, self.pipeline.tree
        if level is None or tree is None or tree.levels.min() <= level <= tree.levels.max():
            return ()
        message = (
            f"The cut at {level:g} misses the tree, whose levels run from {tree.levels.min():.4g} to "
            f"{tree.levels.max():.4g}. Give a level in the index's own units: a similarity of 60% is 0.6."
        )
        return (Notice("cut-outside-tree", message),)

    @cached_property
    def _resolved_grouping(self) -> Grouping:
        return self.grouping.resolved(self.pipeline)

    @cached_property
    def widths(self) -> Floats | None:
        """Each sample's silhouette width, where the tree is cut into two groups or more."""
        view = self.tree_view()
        return widths_of(self.pipeline, view.groups if view else None)

    def tree_view(self) -> TreeView | None:
        if self.pipeline.tree is None:
            return None
        supported = self.simprof.supported if self.simprof else None
        return tree_view(
            self.pipeline.tree,
            self.options,
            self._resolved_grouping,
            self.pipeline.factors,
            supported,
            self.opened.unselected,
        )

    def result(self) -> AnalysisResult:
        pipeline, view = self.pipeline, self.tree_view()
        result = Inputs(self.request, self.opened, self.options).result(
            RunViews(self, view),
            run_json(
                pipeline,
                renumbered(view.groups) if view and view.groups is not None else None,
                self.simprof,
                self.grouping.cross_by,
                self.widths,
            ),
            self.notices,
            [
                *clustering_sentences(pipeline),
                *grouping_sentences(self.grouping, view, self.simprof, self.options),
            ],
            pipeline,
            by_index=pipeline.matrix is not None,
        )
        lacking = ("membership", "groups") if view is None or view.groups is None else ()
        on_request: dict[str, Callable[[], View]] = {
            "two-way": partial(_shade_plot, self),
            **dict.fromkeys(lacking, partial(_refuse_without_groups)),
        }
        if view:
            on_request["every-member"] = partial(fusions_listing, view.tree, view.index, every_member=True)
        return replace(result, on_request=on_request)


def run_of(result: AnalysisResult) -> Run:
    """The stages behind the result of a cluster analysis."""
    assert isinstance(result.views, RunViews)
    return result.views.run


def make_run(inputs: Inputs, runtime: Runtime = QUIET) -> Run:
    """Compute the stages that the options ask for, and SIMPROF if it is wanted."""
    grouping = inputs.request.settings
    assert inputs.opened and isinstance(grouping, Grouping)
    pipeline = inputs.pipeline(runtime, last_stage(inputs.options))
    if pipeline.tree is None and (grouping.simprof or grouping.cut or grouping.cut_level is not None):
        raise OptionError(
            f"Groups need a tree, and PrSmM 3 or PrnCl 0 makes none. Use {ref('prsmm', 2)} and "
            f"{ref('prncl', 1)}."
        )
    tested = None
    if grouping.simprof:
        tested = simprof_of(inputs, pipeline, grouping.permutations, grouping.alpha, runtime)
    return Run(inputs.opened, options_for(inputs.data, inputs.options), pipeline, grouping, tested)


def data_stages(run: Run) -> dict[str, Table]:
    """The table as it was read, and after each step that changed it."""
    data, prepared, options = run.pipeline.data, run.pipeline.prepared, run.options
    if prepared is None or not isinstance(data, Table):
        return {}
    changed = {"transformed": options.trans, "standardized": options.stand}
    return {"Raw": data} | {
        name.title(): table for name, table in prepared.stages.items() if changed.get(name)
    }


def group_views(run: Run, view: TreeView | None) -> list[Listing]:
    """The tables that follow the tree in the report."""
    tested = [simprof_listing(run.simprof, view.tree)] if view and run.simprof else []
    return tested + (group_listings(view, run.pipeline, run.grouping.cross_by, run.widths) if view else [])


def _shade_plot(run: Run) -> View:
    if (view := run.tree_view()) is None:
        raise OptionError(f"The two-way table needs a tree. Use {ref('prsmm', 2)} and {ref('prncl', 1)}.")
    return two_way(run.pipeline, view, run.grouping.top)


def _refuse_without_groups() -> View:
    raise OptionError(
        f"That table needs groups. Add {ref('cut')}, {ref('cut_level')} or {ref('simprof', True)}."
    )


class RunViews(Sequence[View]):
    """A run's views, in the order of a workbook's sheets. They are made when they are first wanted."""

    def __init__(self, run: Run, tree: TreeView | None) -> None:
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
