"""The open data, and the run on show."""

import os
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from compahtui.analyses.run.grouping import Grouping, on_scale
from compahtui.analyses.run.outputs import planned_files
from compahtui.analyses.run.run import Run
from compahtui.core.data.matrix import Data, samples_of
from compahtui.core.data.table import Factors
from compahtui.core.errors import CompahError, DataError, NotReadyError, OptionError
from compahtui.core.notice import Fix
from compahtui.core.options import Options
from compahtui.core.output_choices import ANOTHER_RUN, STOP
from compahtui.core.stats.simprof import Simprof
from compahtui.core.words import listed
from compahtui.files.opening import Opened, open_source
from compahtui.files.source import Source
from compahtui.render.views import Scale, TreeView
from compahtui.session.analysis_state import AnalysisStates
from compahtui.session.cache import identity
from compahtui.session.changes import Change
from compahtui.session.form.state import Form
from compahtui.session.jobs import worker_jobs
from compahtui.session.jobs.runner import JobRunner, Progress
from compahtui.session.kept_cut import with_cut_as_factor
from compahtui.session.project import OpenProject
from compahtui.session.shown import OnShow
from compahtui.session.storage.history import History
from compahtui.session.storage.saved_run import PREVIEW, SavedRun
from compahtui.session.work import Work


class FileChange(NamedTuple):
    message: str
    needs_preview: bool = False
    """Whether the headings changed so that the user must check their roles; nothing was taken up then."""


class CurrentRun(Form):
    """A base of `Session`."""

    def __init__(self, jobs: JobRunner, options: Options, option_files: tuple[Path, ...] = ()) -> None:
        super().__init__(options)
        self.jobs, self.work, self.history, self.analyses = jobs, Work(jobs), History(), AnalysisStates()
        self._option_files = option_files
        self._opened: Opened | None = None
        self._on_show = OnShow()
        self.project = OpenProject()
        self._refusal: tuple[object, CompahError] | None = None
        self._why_no_data = self._typed_counts = ""
        self._series: list[Path] = []
        self._saved: SavedRun | None = None
        self._stamp_seen: object = None

    # The data

    @property
    def opened(self) -> Opened | None:
        return self._opened

    @property
    def typed_counts(self) -> str:
        """One sample, which the analyses of counts then take instead of the file."""
        return self._typed_counts

    def type_counts(self, text: str) -> None:
        self._typed_counts = text

    def use(self, opened: Opened) -> None:
        """Turn to other data. The run on show stays in the history, or on show if the data are the same."""
        before, self._opened, self._follows_form = self.opened, opened, True
        if before is None or before.source.path.absolute() != opened.source.path.absolute():
            # Settings name factors and samples.
            self.analyses, self._on_show = AnalysisStates(), OnShow()
            self._kept_a_run, self._dismissed = False, set()
            self._carried = self._options if before else None
            self._on_show.baseline = self.history.baseline(opened.source.path)
        elif identity(before) == identity(opened):
            return
        self._typed_counts, self._series = "", []
        self._on_show.turn_to(None, None)

    def inputs(self, *, options_too: bool = True) -> list[Path]:
        """Every file that what is on show came from, and the project, which no output may replace."""
        sources = [each.source for each in (self.opened, self.shown, *self.analyses.others()) if each]
        return [
            *(path for source in sources for path in source.inputs()),
            *(self._option_files if options_too else ()),
            *filter(None, [self.project.path]),
        ]

    @property
    def file_changed(self) -> bool:
        """Whether the open file has changed, in a way that `follow_file` has not yet met."""
        opened = self.opened
        if opened is None or (self.shown and not self.run):
            return False
        return opened.source.stamp() not in (opened.stamp, self._stamp_seen)

    async def follow_file(self, progress: Progress, *, rerun: bool) -> FileChange | None:
        """Whoever has corrected a count expects to see it. With `rerun`, the run on show is made again."""
        opened, shown = self.need_opened(), self.run and self.shown
        source = opened.source
        self._stamp_seen = stamp = source.stamp()
        if stamp == opened.stamp:
            return None
        if gone := [path.name for path, each in zip(source.inputs(), stamp, strict=True) if each is None]:
            return FileChange(
                f"{listed(gone)} {'are' if gone[1:] else 'is'} gone. The data are used as they were read."
            )
        progress(f"Reading {source.name}", 0.0)
        again = await self.jobs.run(progress, open_source, source)
        if again.headings != opened.headings and (again.in_doubt or source.layout.differences()):
            # Roles were chosen by position, and other columns may stand there now.
            return FileChange(f"The headings of {source.name} have changed. Check their roles.", True)
        self.use(again)
        if again.checksum == opened.checksum:
            return None
        if rerun and shown:
            await self.make_run(progress, options=shown.options, keep=shown.kept)
        names = [
            path.name for path, digest in again.checksums.items() if opened.checksums.get(path) != digest
        ]
        what = "have changed, and were" if names[1:] else "has changed, and was"
        return FileChange(f"{listed(names or [source.name])} {what} read again.")

    def need_opened(self) -> Opened:
        if self.opened is None:
            raise NotReadyError("No file is open. Press ctrl+o to choose one.")
        return self.opened

    def _need_current(self) -> Opened:
        if self.shown and not self.run:
            raise DataError(self._why_no_data)
        return self.need_opened()

    def need_data(self) -> Data:
        """The data that the results are about."""
        return self._need_current().data

    # The run on show

    @property
    def shown(self) -> SavedRun | None:
        return self._on_show.saved

    @property
    def run(self) -> Run | None:
        """The run on show with its data and matrix, where those can be had."""
        return self._on_show.run

    def need_run(self) -> Run:
        if self.run is None:
            self.need_data()
            raise self.refusal or NotReadyError(
                "There is no run yet. Press ctrl+r to make one, or F4 to see others."
            )
        return self.run

    def factors(self) -> Factors:
        """Those of the samples, or species, of the run on show."""
        return self.run.pipeline.factors if self.run else {}

    def tree_view(self) -> TreeView | None:
        return self._on_show.tree_view()

    def change(self) -> Change | None:
        return self._on_show.change()

    @property
    def stale(self) -> bool:
        """Whether the form has options that the result on show was not made with."""
        follows = self.opened is not None and self._follows_form and not self.one_sample
        return follows and (not self.run or self.run.options != self._options)

    @property
    def one_sample(self) -> bool:
        """Whether the open file has no more, and so no tree to preview."""
        return self.opened is not None and len(samples_of(self.opened.data)) == 1

    @property
    def refusal(self) -> CompahError | None:
        """Why the form's options give no preview."""
        refused = self._refusal and self._refusal[0] == (self.opened, self._options)
        return self._refusal[1] if self._refusal and refused else None

    async def preview(self, progress: Progress) -> None:
        """Show the result of the form's options without keeping it, unless they change meanwhile."""
        opened, options = self.need_opened(), self._options
        try:
            self.refuse_stop()
            if self.work.at_hand(opened, options):
                await self.make_run(progress, keep=False)
            else:
                await self.work.pipeline(opened, options, progress)
        except CompahError as error:
            self._refusal = (opened, options), error
            return
        if self.stale and (opened, options) == (self.opened, self._options):
            await self.make_run(progress, keep=False)

    def refuse_stop(self) -> None:
        if self._options.runs == STOP:
            raise OptionError(
                "#Runs is 0, which means stop: nothing is run.", Fix("Use #Runs 1", {"runs": 1})
            )

    async def make_run(
        self,
        progress: Progress,
        grouping: Grouping | None = None,
        options: Options | None = None,
        *,
        keep: bool = True,
    ) -> None:
        """Run the form's options or these. The cut, SIMPROF and marks stay, unless a grouping is given."""
        opened, options = self.need_opened(), options or self.options
        pipeline, before, left = await self.work.pipeline(opened, options, progress), self.run, self.shown
        same_tree = before is not None and pipeline.tree is not None and before.pipeline.tree is pipeline.tree
        grouping = grouping or (left.grouping if left and same_tree else self._on_show.grouping())
        if pipeline.tree is None or (grouping.cut or 0) > len(pipeline.labels):
            grouping = grouping.changed(cut=None, cut_level=None)
        if pipeline.tree is None or pipeline.prepared is None:
            grouping = grouping.changed(simprof=False)
        own = grouping.within(pipeline.factors) if grouping.differences() else grouping
        same_test = before and same_tree and (before.options.seed, before.grouping) == (options.seed, own)
        run = Run(opened, options, pipeline, own, before.simprof if before and same_test else None)
        self.save()
        if keep:
            made, self._kept_a_run = self.history.record(run), True
            made = replace(made, analyses=left.analyses) if left and left.options == options else made
        else:
            made = self._unkept(run)
        self._on_show.turn_to(replace(made, grouping=grouping), run)
        self._refusal = None

    def _unkept(self, run: Run) -> SavedRun:
        """A preview; but whoever steps back to the options of the last kept run has that run again."""
        made = SavedRun.of(run, PREVIEW + os.urandom(4).hex(), datetime.now().astimezone())
        for last in self._on_show.earlier[-1:]:
            if last.kept and all(
                getattr(last, name) == getattr(made, name) for name in ("options", "checksum", "source")
            ):
                return replace(made, name=last.name, made=last.made, analyses=last.analyses)
        return made

    def regroup(self, grouping: Grouping) -> None:
        """If SIMPROF is asked for anew, `test_splits` has yet to run."""
        self._on_show.regroup(grouping)

    async def test_splits(self, progress: Progress, redraw: Callable[[], object] | None = None) -> None:
        """Run SIMPROF on the tree on show. `redraw` is called whenever it has found another split."""
        run, on_show = self.need_run(), self._on_show

        def test_of(run: Run | None) -> object:
            return (
                run
                and run.grouping.simprof
                and (run.pipeline.tree, run.options.seed, run.grouping.permutations, run.grouping.alpha)
            )

        def so_far(result: object) -> None:
            if redraw and isinstance(result, Simprof) and test_of(on_show.run) == test_of(run):
                on_show.splits_so_far = result.supported
                redraw()

        tested = await self.work.simprof(run.opened, run.options, run.grouping, progress, so_far)
        if test_of(on_show.run) == test_of(run):
            on_show.take_simprof(tested)

    async def whole_run(self, progress: Progress) -> Run:
        """The run on show with SIMPROF's table, which a saved run does not hold."""
        while (run := self.need_run()).grouping.simprof and run.simprof is None:
            await self.test_splits(progress)
        return run

    def rescale(self, scale: Scale) -> None:
        """Redraw the run on show, and let later runs start on the same scale."""
        self._on_show.rescale(scale)
        self._options = on_scale(self.options, scale)

    def keep_cut(self, name: str) -> None:
        opened, run, shown = self._need_current(), self.need_run(), self.shown
        assert shown
        self._opened = again = with_cut_as_factor(opened, self.tree_view(), name)
        self.work.cache.keep(again, self.work.cache.known(opened, run.options))
        self._on_show.saved = replace(shown, source=Source.from_json(again.source.to_json()))
        self._on_show.run = replace(run, opened=again, pipeline=replace(run.pipeline, data=again.data))

    def files_to_write(self) -> list[Path]:
        """The files that a run would create or replace."""
        return planned_files(self.need_opened().source.path, self.options, self.destinations, self._series)

    async def write_files(self, progress: Progress) -> list[Path]:
        """The report and COMPAH's other outputs; under #Runs 2 the next run adds to them."""
        run, files = self.need_run(), []
        if self._series or self.files_to_write():
            files = await self.jobs.run(
                progress,
                worker_jobs.save_outputs,
                await self.whole_run(progress),
                self.destinations,
                self._series,
            )
        self._series = [*self._series, *files] if run.options.runs == ANOTHER_RUN else []
        return files

    @property
    def unsaved(self) -> bool:
        return self.shown is not None and self.shown.kept and self.shown is not self._saved

    def save(self) -> None:
        """Bring the history up to date with the run on show."""
        if self.shown and self.unsaved:
            self._saved = self.shown
            self.history.save(self.shown)
