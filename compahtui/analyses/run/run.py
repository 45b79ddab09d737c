"""One run: a file, options, and all that came of them."""

import shlex
from dataclasses import dataclass

from compahtui.analyses.run.group_tables import groups_listing
from compahtui.analyses.run.grouping import Grouping, tree_view
from compahtui.analyses.run.simprof_table import simprof_listing
from compahtui.core.errors import DataError, OptionError
from compahtui.core.notice import Notice
from compahtui.core.options import Options
from compahtui.core.pipeline import Pipeline, Stages, analyse
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.setting_refs import ref
from compahtui.core.stats.simprof import Simprof, simprof
from compahtui.files.opening import Opened
from compahtui.files.source import Source
from compahtui.render.views import Listing, TreeView


@dataclass(frozen=True, eq=False)
class Run:
    opened: Opened
    options: Options
    """As they were asked for; `analysis.options` has the m that "auto" came to."""
    pipeline: Pipeline
    grouping: Grouping
    simprof: Simprof | None = None

    @property
    def notices(self) -> tuple[Notice, ...]:
        tested = self.simprof.notices if self.simprof else ()
        return (*self.pipeline.notices, *tested, *self._cut_notices(), *self.opened.notices)

    def _cut_notices(self) -> tuple[Notice, ...]:
        level, tree = self.grouping.cut_level, self.pipeline.tree
        if level is None or tree is None or tree.levels.min() <= level <= tree.levels.max():
            return ()
        message = (
            f"The cut at {level:g} misses the tree, whose levels run from {tree.levels.min():.4g} to "
            f"{tree.levels.max():.4g}. Give a level in the index's own units: a similarity of 60% is 0.6."
        )
        return (Notice("cut-outside-tree", message),)

    def command_line(self) -> str:
        return command_line(self.opened.source, self.options, self.grouping)

    def tree_view(self) -> TreeView | None:
        if self.pipeline.tree is None:
            return None
        supported = self.simprof.supported if self.simprof else None
        return tree_view(self.pipeline.tree, self.options, self.grouping, self.pipeline.factors, supported)

    def extra_listings(self) -> list[Listing]:
        """The tables that follow the tree in the report."""
        view, listings = self.tree_view(), []
        if view and self.simprof:
            listings.append(simprof_listing(self.simprof, view.tree))
        if view and view.groups is not None:
            listings.append(groups_listing(view))
        return listings


def command_line(source: Source, options: Options, grouping: Grouping) -> str:
    """The command that repeats a run, whatever COMM.DAT the folder holds."""
    path = str(source.path)
    path = "./" + path if path.startswith("-") and path != "-" else path
    return shlex.join(
        ["compahtui", "run", path, "--no-comm", *source.flags(), *options.flags(), *grouping.flags()]
    )


def simprof_of(pipeline: Pipeline, grouping: Grouping, runtime: Runtime) -> Simprof:
    """SIMPROF on a run's tree."""
    if pipeline.prepared is None:
        raise DataError(
            "SIMPROF shuffles the species' abundances, and a ready matrix has none. Open the table."
        )
    assert pipeline.tree
    return simprof(
        pipeline.prepared, pipeline.options, pipeline.tree, runtime, grouping.permutations, grouping.alpha
    )


def make_run(
    opened: Opened,
    options: Options,
    grouping: Grouping,
    runtime: Runtime = QUIET,
    known: Stages | None = None,
) -> Run:
    pipeline = analyse(opened.data, options, runtime, known)
    if pipeline.tree is None and (grouping.simprof or grouping.cut or grouping.cut_level is not None):
        raise OptionError(
            f"Groups need a tree, and PrSmM 3 or PrnCl 0 makes none. Use {ref('prsmm', 2)} and "
            f"{ref('prncl', 1)}."
        )
    tested = simprof_of(pipeline, grouping, runtime) if grouping.simprof else None
    return Run(opened, options, pipeline, grouping, tested)
