"""The run on show, and those before it that it is set against."""

import os
from dataclasses import replace
from datetime import datetime

from compahtui.analyses.run.grouping import Grouping, on_scale, scale_of
from compahtui.analyses.run.run import Run
from compahtui.core.cluster.silhouette import WEAK_WIDTH, best_cut
from compahtui.core.cluster.tree import Tree
from compahtui.core.numerics.arrays import Bools
from compahtui.core.pipeline import Pipeline
from compahtui.core.stats.simprof import Simprof
from compahtui.render.marks import group_colours
from compahtui.render.views import Scale, TreeView
from compahtui.session.analysis_state import Method, method_of
from compahtui.session.changes import Change, carried_colours, change_between
from compahtui.session.storage.saved_run import PREVIEW, SavedAnalysis, SavedRun


class OnShow:
    """`saved` is the run on show. `run` is the same with its data and matrix, where those can be had."""

    def __init__(self) -> None:
        self.saved: SavedRun | None = None
        self.run: Run | None = None
        self.baseline: SavedRun | None = None
        self.splits_so_far: Bools | None = None
        """What a SIMPROF that is still running has found."""
        self.earlier: list[SavedRun] = []
        """The last two kept runs that were on show, or until there is one the first preview."""
        self.why_no_data = ""
        """Set while a saved run is on show without its data."""
        self._view: tuple[object, TreeView | None] = (None, None)
        self._best_cut: tuple[Tree | None, int | None] = (None, None)
        self._coloured: TreeView | None = None
        self._change: tuple[object, Change | None] = (None, None)

    def turn_to(self, saved: SavedRun | None, run: Run | None) -> None:
        """Show another run, or none."""
        if (left := self.saved) and (left.kept or not self.earlier):
            self.earlier = [*(each for each in self.earlier[-2:] if each.name != left.name), left][-2:]
        self.saved, self.run, self.splits_so_far, self.why_no_data = saved, run, None, ""

    def preview_of(self, run: Run) -> SavedRun:
        """Return a run that is not kept; but stepping back to the last kept run's options gives that run."""
        made = SavedRun.of(run, PREVIEW + os.urandom(4).hex(), datetime.now().astimezone())
        for last in (*self.earlier[-1:], self.saved):
            same = ("options", "checksum", "source")
            if last and last.kept and all(getattr(last, name) == getattr(made, name) for name in same):
                return replace(made, name=last.name, made=last.made, analyses=last.analyses)
        return made

    def note(self, method: Method, made: SavedAnalysis) -> None:
        """Let the run remember that this analysis was made on it."""
        if self.saved and self.run and made not in (known := self.saved.analyses):
            others = (each for each in known if (was := method_of(each)) and was.key != method.key)
            self.saved = replace(self.saved, analyses=(*others, made))

    def tree_view(self) -> TreeView | None:
        saved, run = self.saved, self.run
        if self._view[0] != (key := (saved, run, id(self.splits_so_far))):
            if saved and saved.awaits_simprof and self.splits_so_far is not None:
                saved = replace(saved, supported=self.splits_so_far)
            named = saved and (saved.grouping.label_by or saved.grouping.mark_by)
            factors, study = (run.pipeline.factors, run.opened.unselected) if run and named else ({}, None)
            view = saved.tree_view(factors, study) if saved else None
            if view and view.groups is not None:
                if before := self._coloured:
                    view = replace(view, colours=carried_colours(before, group_colours(before), view))
                self._coloured = view if saved is self.saved else before
            self._view = key, view
        return self._view[1]

    def change(self) -> Change | None:
        """Against the baseline, or else against the last run that was kept."""
        if (saved := self.saved) is None:
            return None
        others = (each for each in (self.baseline, *self.earlier[::-1]) if each and each.name != saved.name)
        since = next((each for each in others if each.source.path == saved.source.path), None)
        if since is None or (not since.kept and (saved.kept or since.tree is saved.tree)):
            return None
        if self._change[0] != (since, saved):
            self._change = (since, saved), change_between(since, saved)
        return self._change[1]

    def fitted(self, grouping: Grouping, tree: Tree | None, pipeline: Pipeline | None) -> Grouping:
        """Return the grouping as this tree can take it. "auto" cuts only where groups are distinct."""
        if tree is None:
            return grouping.changed(cut=None, cut_level=None, simprof=False)
        if grouping.cut != "auto":
            return grouping.changed(cut=None) if (grouping.count or 0) > len(tree.labels) else grouping
        if self._best_cut[0] is not tree:
            count, width = None, 0.0
            if pipeline and pipeline.matrix and len(tree.labels) > 2:
                count, width = best_cut(pipeline.matrix, pipeline.options.index, tree)
            self._best_cut = tree, count if width >= WEAK_WIDTH else None
        return grouping.changed(cut=self._best_cut[1])

    def regroup(self, grouping: Grouping) -> None:
        """Cut and mark the tree. SIMPROF's result stays if it is still the one that is asked for."""
        if self.saved is None:
            return
        grouping = self.fitted(grouping, self.saved.tree, self.run.pipeline if self.run else None)
        if grouping == self.saved.grouping:
            return
        same_test = grouping.simprof and not (
            grouping.differences(self.saved.grouping).keys() & {"simprof", "permutations", "alpha"}
        )
        self.saved = replace(
            self.saved, grouping=grouping, supported=self.saved.supported if same_test else None
        )
        self.splits_so_far = self.splits_so_far if same_test else None
        if run := self.run:
            named = grouping.label_by or grouping.mark_by or grouping.cross_by
            own = grouping.within(run.pipeline.factors) if named else grouping
            self.run = replace(run, grouping=own, simprof=run.simprof if same_test else None)

    def take_simprof(self, tested: Simprof) -> None:
        assert self.saved and self.run
        self.run = replace(self.run, simprof=tested)
        self.saved = replace(self.saved, supported=tested.supported, notices=self.run.notices)
        self.splits_so_far = None

    def rescale(self, scale: Scale) -> None:
        if self.saved is None or scale == scale_of(self.saved.options):
            return
        options = on_scale(self.saved.options, scale)
        self.saved = replace(self.saved, options=options)
        if run := self.run:
            pipeline = replace(run.pipeline, options=on_scale(run.pipeline.options, scale))
            self.run = replace(run, options=options, pipeline=pipeline)
