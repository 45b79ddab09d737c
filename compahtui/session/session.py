"""What the app has open: the data, the form's options, and the run on show."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from compahtui.analyses.run.grouping import Grouping, on_scale
from compahtui.analyses.run.outputs import Destinations, planned_files
from compahtui.analyses.run.run import Run, simprof_of
from compahtui.core.data.matrix import Data, samples_of
from compahtui.core.data.table import Factors
from compahtui.core.errors import DataError, OptionError
from compahtui.core.options import Options
from compahtui.core.output_choices import ANOTHER_RUN
from compahtui.core.pipeline import Pipeline, analyse, item_factors, planned_keys
from compahtui.core.words import group_letter
from compahtui.files.opening import Opened, open_source
from compahtui.render.views import Scale, TreeView
from compahtui.session.cache import StageCache, identity
from compahtui.session.jobs import worker_jobs
from compahtui.session.jobs.runner import JobRunner, Progress
from compahtui.session.storage.history import History
from compahtui.session.storage.saved_run import SavedRun


class Session:
    """`shown` is the run on show. `run` is the same with its data and matrix, where those can be had."""

    def __init__(self, jobs: JobRunner, options: Options) -> None:
        self.jobs, self.options = jobs, options
        self.destinations = Destinations()
        self.cache, self.history = StageCache(), History()
        self.opened: Opened | None = None
        self.shown: SavedRun | None = None
        self.run: Run | None = None
        self.why_no_data = ""
        """Why a reopened run has nothing but its tree."""
        self.kept: Factors = {}
        """Cuts kept as factors of the open samples."""
        self.typed_counts = ""
        """One sample, which diversity and the neutral models then take instead of the file."""
        self._series: list[Path] = []
        self._saved: SavedRun | None = None
        self._view: tuple[object, TreeView | None] = (None, None)

    def use(self, opened: Opened) -> None:
        """Turn to other data. The run on show stays in the history, or on show if the data are the same."""
        same_file = self.opened if self.opened and self.opened.source.path == opened.source.path else None
        self.opened = opened
        if same_file and identity(same_file) == identity(opened):
            return
        if not same_file or samples_of(same_file.data) != samples_of(opened.data):
            self.kept = {}
        self.typed_counts, self._series = "", []
        self.shown, self.run = None, None

    def need_opened(self) -> Opened:
        if self.opened is None:
            raise DataError("No file is open. Press ctrl+o to choose one.")
        return self.opened

    def need_run(self) -> Run:
        if self.run is None:
            self.need_data()
            raise DataError("There is no run yet. Press ctrl+r to make one, or F4 for earlier runs.")
        return self.run

    def need_data(self) -> Data:
        """The data that the results are about, with any cuts that were kept."""
        if self.shown and not self.run:
            raise DataError(self.why_no_data)
        data = self.need_opened().data
        return replace(data, factors={**data.factors, **self.kept}) if self.kept else data

    def factors(self) -> Factors:
        """Those of the items of the run on show."""
        return item_factors(self.need_data(), self.run.options, self.run.pipeline.labels) if self.run else {}

    def tree_view(self) -> TreeView | None:
        key = (self.shown, self.run)
        if self._view[0] != key:
            wants_factors = self.shown and (self.shown.grouping.label_by or self.shown.grouping.mark_by)
            factors = self.factors() if wants_factors else {}
            self._view = key, self.shown.tree_view(factors) if self.shown else None
        return self._view[1]

    async def pipeline(self, opened: Opened, options: Options, progress: Progress) -> Pipeline:
        """Only the stages that the cache lacks go to a worker."""
        known = self.cache.known(opened, options)
        if any(key not in known for key in planned_keys(opened.data, options, known)):
            known |= await self.jobs.run(progress, worker_jobs.missing_stages, opened.data, options, known)
        self.cache.keep(opened, known)
        return analyse(opened.data, options, known=known)

    def files_to_write(self) -> list[Path]:
        """The files that a run would create or replace."""
        return planned_files(self.need_opened().source.path, self.options, self.destinations, self._series)

    async def make_run(self, progress: Progress, before: Grouping | None = None) -> None:
        """Run the form's options, keeping the number of groups and the labelling that are on show."""
        opened, options = self.need_opened(), self.options
        pipeline = await self.pipeline(opened, options, progress)
        before = before or (self.shown.grouping if self.shown else Grouping())
        cut = before.cut if pipeline.tree and (before.cut or 0) <= len(pipeline.labels) else None
        grouping = before.changed({"cut": cut, "cut_level": None, "simprof": False})
        run = Run(opened, options, pipeline, grouping.within(pipeline.factors))
        self.save()
        self.shown, self.run = replace(self.history.record(run), grouping=grouping), run

    async def write_files(self, progress: Progress) -> list[Path]:
        """The report and COMPAH's other outputs; under #Runs 2 the next run adds to them."""
        run, files = self.need_run(), []
        if self._series or self.files_to_write():
            files = await self.jobs.run(
                progress, worker_jobs.save_outputs, run, self.destinations, self._series
            )
        self._series = [*self._series, *files] if run.options.runs == ANOTHER_RUN else []
        return files

    def save(self) -> None:
        """Bring the history up to date with the run on show."""
        if self.shown and self.shown is not self._saved:
            self._saved = self.shown
            self.history.save(self.shown)

    def forget(self, saved: SavedRun) -> None:
        self.history.delete(saved)
        if self.shown and self.shown.name == saved.name:
            self.shown, self.run = None, None

    async def data_of(self, saved: SavedRun, progress: Progress) -> Opened:
        """The data that a run was made from, if they are still the same."""
        opened = self.opened
        if not (
            opened and opened.checksum == saved.checksum and opened.source.to_json() == saved.source.to_json()
        ):
            opened = await self.jobs.run(progress, open_source, saved.source)
        if opened.checksum != saved.checksum:
            raise DataError(f"{saved.source.path} has changed since run {saved.number} was made.")
        return opened

    def show_saved(self, saved: SavedRun) -> None:
        """Show a run's tree at once. `revive` then fetches the rest."""
        self.save()
        self.shown, self.run = saved, None
        self._saved, self.why_no_data = (
            saved,
            "This run's data were not loaded. Open it again from Runs (F4).",
        )

    async def revive(self, progress: Progress) -> None:
        assert self.shown
        saved = self.shown
        try:
            opened = await self.data_of(saved, progress)
        except DataError as error:
            self.why_no_data = f"{error.template} Only the tree and its fusions were kept with the run."
            return
        pipeline = await self.pipeline(opened, saved.options, progress)
        if pipeline.labels != saved.labels:
            self.why_no_data = (
                f"{saved.source.name} is now read differently. Run it again for more than the tree."
            )
            return
        if opened is not self.opened:
            self.use(opened)
            self.options = saved.options
        self.shown, self.run = (
            saved,
            Run(opened, saved.options, pipeline, saved.grouping.within(pipeline.factors)),
        )

    async def whole_run(self, progress: Progress) -> Run:
        """The run on show with SIMPROF's table, which a saved run does not hold."""
        run = self.need_run()
        if run.grouping.simprof and run.simprof is None:
            progress("SIMPROF", 0.0)
            tested = await self.jobs.run(progress, simprof_of, run.pipeline, run.grouping)
            if self.run is run:
                self.run = replace(run, simprof=tested)
            return replace(run, simprof=tested)
        return run

    async def group(self, grouping: Grouping, progress: Progress) -> None:
        """Regroup, running SIMPROF first if it is asked for anew."""
        assert self.shown
        same_test = not grouping.differences(self.shown.grouping).keys() & {
            "simprof",
            "permutations",
            "alpha",
        }
        if grouping.simprof and not same_test:
            run = self.need_run()
            progress("SIMPROF", 0.0)
            tested = await self.jobs.run(progress, simprof_of, run.pipeline, grouping)
            self.regroup(grouping)
            run = replace(self.need_run(), simprof=tested)
            self.shown, self.run = replace(self.shown, supported=tested.supported, notices=run.notices), run
        else:
            self.regroup(grouping)

    def regroup(self, grouping: Grouping) -> None:
        assert self.shown and self.shown.tree
        if grouping.cut:
            self.shown.tree.cut(grouping.cut)
        shown, run = replace(self.shown, grouping=grouping), self.run
        if run:
            # A kept cut is in no file, so the run's command line cannot name it.
            named = grouping.label_by or grouping.mark_by
            own = grouping.within(run.pipeline.factors) if named else grouping
            run = replace(run, grouping=own, simprof=run.simprof if grouping.simprof else None)
        self.shown, self.run = shown if grouping.simprof else replace(shown, supported=None), run

    def rescale(self, scale: Scale) -> None:
        """Redraw the run on show, and let later runs start on the same scale."""
        assert self.shown
        options, self.options = on_scale(self.shown.options, scale), on_scale(self.options, scale)
        run = self.run
        if run:
            run = replace(
                run,
                options=options,
                pipeline=replace(run.pipeline, options=on_scale(run.pipeline.options, scale)),
            )
        self.shown, self.run = replace(self.shown, options=options), run

    def keep_cut(self, name: str) -> None:
        """Make the groups on show a factor. Samples that the run dropped get a blank."""
        view, data = self.tree_view(), self.need_data()
        if view is None or view.groups is None or view.species:
            raise OptionError(
                "Only groups of samples can be kept as a factor. Cut a Q-mode tree first, with [."
            )
        if name.casefold() in (known.casefold() for known in self.need_opened().data.factors):
            raise OptionError(f'The file already has a factor "{name}". Choose another name.')
        letters: Mapping[str, str] = dict(
            zip(view.tree.labels, map(group_letter, view.groups.tolist()), strict=True)
        )
        self.kept = {**self.kept, name: tuple(letters.get(label, "") for label in samples_of(data))}
        self._view = (None, None)
