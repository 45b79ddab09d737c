"""What the app has open: the data, the form's options, and the run on show."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from compahtui.analyses.execute import Store, execute
from compahtui.analyses.request import Request, SecondRun
from compahtui.analyses.result import AnalysisResult
from compahtui.analyses.run.grouping import Grouping, on_scale
from compahtui.analyses.run.outputs import Destinations, planned_files
from compahtui.analyses.run.run import Run, run_of
from compahtui.core.data.assignments import assignments, split_assignment
from compahtui.core.data.matrix import Data
from compahtui.core.data.table import Factors, Table
from compahtui.core.errors import DataError, OptionError
from compahtui.core.options import Options
from compahtui.core.output_choices import ANOTHER_RUN
from compahtui.core.pipeline import Pipeline, Stage, Stages, analyse, item_factors, last_stage, planned_keys
from compahtui.core.settings import Settings
from compahtui.core.stats.design import group_letters
from compahtui.files.opening import Opened, open_source, opened_in_memory, select
from compahtui.files.source import IN_MEMORY, Source
from compahtui.formats.typed_counts import parse_counts
from compahtui.render.views import Scale, TreeView
from compahtui.session.analysis_state import Method, MethodState
from compahtui.session.cache import StageCache, identity
from compahtui.session.jobs import worker_jobs
from compahtui.session.jobs.runner import JobRunner, Progress
from compahtui.session.storage.history import History
from compahtui.session.storage.saved_run import SavedRun


class FileChange(NamedTuple):
    message: str
    needs_preview: bool = False
    """Whether the headings changed so that the user must check their roles; nothing was taken up then."""


class Session:
    """The app's state, which changes only through these methods.

    `shown` is the run on show. `run` is the same with its data and matrix, where those can be had.
    """

    def __init__(self, jobs: JobRunner, options: Options, option_files: tuple[Path, ...] = ()) -> None:
        self.jobs, self.cache, self.history = jobs, StageCache(), History()
        self._options, self._option_files, self._destinations = options, option_files, Destinations()
        self._opened: Opened | None = None
        self._shown: SavedRun | None = None
        self._run: Run | None = None
        self._why_no_data = ""
        self._typed_counts = self._last_factor = ""
        self._methods: dict[tuple[str, str], MethodState] = {}
        self._series: list[Path] = []
        self._saved: SavedRun | None = None
        self._view: tuple[object, TreeView | None] = (None, None)
        self._stamp_seen: object = None

    @property
    def options(self) -> Options:
        """Those of the form."""
        return self._options

    @property
    def destinations(self) -> Destinations:
        return self._destinations

    @property
    def opened(self) -> Opened | None:
        return self._opened

    @property
    def shown(self) -> SavedRun | None:
        return self._shown

    @property
    def run(self) -> Run | None:
        return self._run

    @property
    def typed_counts(self) -> str:
        """One sample, which the analyses of counts then take instead of the file."""
        return self._typed_counts

    @property
    def last_factor(self) -> str:
        """The one that an analysis was last given, which the next will most likely want."""
        return self._last_factor

    def set_options(self, options: Options) -> None:
        self._options = options

    def change_options(self, changes: Mapping[str, object]) -> None:
        self._options = self._options.changed(changes)

    def set_destinations(self, destinations: Destinations) -> None:
        self._destinations = destinations

    def type_counts(self, text: str) -> None:
        self._typed_counts = text

    def state_of(self, method: Method) -> MethodState:
        return self._methods.get(method.key) or MethodState(
            method.spec.settings().changed(method.entry.preset)
        )

    def set_settings(self, method: Method, settings: Settings) -> None:
        self._methods[method.key] = replace(self.state_of(method), settings=settings)

    def set_factor(self, method: Method, factor: str | None) -> None:
        """Give an analysis the factor that its entry names; with None, the tree's groups instead."""
        state, name = self.state_of(method), method.entry.factor
        settings, declared = state.settings, state.settings.declared()
        rivals = settings.ALTERNATIVES if name in settings.ALTERNATIVES else (name,)
        changes = {each: declared[each].default for each in rivals} | ({name: factor} if factor else {})
        self._methods[method.key] = replace(state, settings=settings.changed(changes), of_tree=not factor)
        self._last_factor = factor or self._last_factor

    def lacks_factor(self, method: Method) -> bool:
        state, name = self.state_of(method), method.entry.factor
        rivals = state.settings.ALTERNATIVES if name in state.settings.ALTERNATIVES else (name,)
        return bool(method.entry.asks) and not (state.of_tree or state.settings.differences().keys() & rivals)

    def factors_for(self, method: Method) -> Factors:
        data, options = self.need_data(), self.run.options if self.run else self.options
        by_species = isinstance(data, Table) and method.spec.takes_options and options.r_mode
        return data.taxonomy if isinstance(data, Table) and by_species else data.factors

    def compare_with(self, method: Method, other: SavedRun | None) -> None:
        self._methods[method.key] = replace(self.state_of(method), other=other)

    def inputs(self, *, options_too: bool = True) -> list[Path]:
        """Every file that what is on show came from, which no output may replace."""
        others = [state.other for state in self._methods.values()]
        sources = [each.source for each in (self.opened, self.shown, *others) if each]
        return [
            *(path for source in sources for path in source.inputs()),
            *(self._option_files if options_too else ()),
        ]

    def use(self, opened: Opened) -> None:
        """Turn to other data. The run on show stays in the history, or on show if the data are the same."""
        before, self._opened = self.opened, opened
        if before is None or before.source.path.absolute() != opened.source.path.absolute():
            # Settings name factors and samples.
            self._methods = {}
        elif identity(before) == identity(opened):
            return
        self._typed_counts, self._series = "", []
        self._shown, self._run = None, None

    @property
    def file_changed(self) -> bool:
        """Whether the open file has changed, in a way that `follow_file` has not yet met."""
        opened = self.opened
        if opened is None or (self.shown and not self.run):
            return False
        return opened.source.stamp() not in (opened.stamp, self._stamp_seen)

    async def follow_file(self, progress: Progress, *, rerun: bool) -> FileChange | None:
        """Whoever has corrected a count expects to see it. With `rerun`, the run on show is made again."""
        opened, run = self.need_opened(), self.run
        source = opened.source
        self._stamp_seen = stamp = source.stamp()
        if stamp == opened.stamp:
            return None
        if stamp[0] is None:
            return FileChange(f"{source.name} is gone. The data are used as they were read.")
        progress(f"Reading {source.name}", 0.0)
        again = await self.jobs.run(progress, open_source, source)
        if again.headings != opened.headings and (again.in_doubt or source.layout.differences()):
            # Roles were chosen by position, and other columns may stand there now.
            return FileChange(f"The headings of {source.name} have changed. Check their roles.", True)
        self.use(again)
        if again.checksum == opened.checksum:
            return None
        if rerun and run:
            await self.make_run(progress, run.grouping, run.options)
        return FileChange(f"{source.name} has changed, and was read again.")

    def request(self, method: Method, options: Options | None = None) -> Request:
        """What a method would now compute. With `options`, it is of those and not of the run on show."""
        spec, state, source = method.spec, self.state_of(method), None
        if spec.needs == "table" and self.typed_counts:
            source = Source(IN_MEMORY[0])
        elif spec.needs != "nothing":
            source = (self.need_opened() if options else self._need_current()).source
        settings = state.settings
        if spec.follow_tree and self.run:
            settings = spec.follow_tree(settings, self._grouping_by_number())
        versus = SecondRun(state.other.source, state.other.options) if state.other else None
        if versus and source and versus.source.to_json() == source.to_json():
            versus = replace(versus, source=source)
        options = options or (self.run.options if self.run else self.options)
        return Request(spec.name, source, options, settings, versus, self._option_files)

    def _grouping_by_number(self) -> Grouping:
        """The run's grouping, with a cut at a level given as the number of groups that it makes."""
        grouping, view = self.need_run().grouping, self.tree_view()
        if grouping.cut_level is None or view is None or view.groups is None:
            return grouping
        return grouping.changed(cut=int(view.groups.max()), cut_level=None)

    def result_key(self, request: Request) -> Hashable:
        """A result holds for as long as this stays the same."""
        if request.source is None:
            return request
        return request, self.typed_counts if request.source.path in IN_MEMORY else self.need_opened().checksum

    async def result(
        self, request: Request, progress: Progress, other: SavedRun | None = None, own: SavedRun | None = None
    ) -> AnalysisResult:
        """Carry a request out in a worker, on the open data or on those of the saved run `own`.

        `other` is the saved run that the request's second run stands for.
        """
        store = Store()
        if request.source and request.source.path in IN_MEMORY:
            store.add(opened_in_memory(parse_counts(self.typed_counts)))
        elif request.source:
            opened = await self.data_of(own, progress) if own else self.need_opened()
            store.add(replace(opened, source=request.source), self.cache.known(opened, request.options))
        if request.versus and other:
            theirs = await self.data_of(other, progress)
            store.add(replace(theirs, source=request.versus.source), self.cache.known(theirs, other.options))
        result, new_work = await self.jobs.run(progress, worker_jobs.carry_out, request, store)
        self._keep(store, new_work)
        return result

    def _store(self, opened: Opened, options: Options) -> Store:
        store = Store()
        store.add(opened, self.cache.known(opened, options))
        return store

    def _keep(self, store: Store, new_work: list[Stages]) -> None:
        for (opened, stages), new in reversed(list(zip(store.held(), new_work, strict=True))):
            stages.update(new)
            self.cache.keep(opened, stages)

    def need_opened(self) -> Opened:
        if self.opened is None:
            raise DataError("No file is open. Press ctrl+o to choose one.")
        return self.opened

    def need_run(self) -> Run:
        if self.run is None:
            self.need_data()
            raise DataError("There is no run yet. Press ctrl+r to make one, or F4 for earlier runs.")
        return self.run

    def _need_current(self) -> Opened:
        if self.shown and not self.run:
            raise DataError(self._why_no_data)
        return self.need_opened()

    def need_data(self) -> Data:
        """The data that the results are about."""
        return self._need_current().data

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

    async def pipeline(self, opened: Opened, options: Options, upto: Stage, progress: Progress) -> Pipeline:
        """Only the stages that the cache lacks go to a worker."""
        known = self.cache.known(opened, options)
        if any(key not in known for key in planned_keys(opened.data, options, known, upto)):
            known |= await self.jobs.run(
                progress, worker_jobs.missing_stages, opened.data, options, known, upto
            )
        self.cache.keep(opened, known)
        return analyse(opened.data, options, known=known, upto=upto)

    async def _executed(
        self, opened: Opened, options: Options, grouping: Grouping, progress: Progress
    ) -> Run:
        """A run's result is put together here, from work that a worker did."""
        await self.pipeline(opened, options, last_stage(options), progress)
        request, store = Request("run", opened.source, options, grouping), self._store(opened, options)
        if grouping.simprof:
            progress("SIMPROF", 0.0)
            self._keep(store, await self.jobs.run(progress, worker_jobs.work_only, request, store))
        return run_of(execute(request, store=store))

    def files_to_write(self) -> list[Path]:
        """The files that a run would create or replace."""
        return planned_files(self.need_opened().source.path, self.options, self.destinations, self._series)

    async def make_run(
        self, progress: Progress, before: Grouping | None = None, options: Options | None = None
    ) -> None:
        """Run the form's options or these, keeping the number of groups and the labelling on show."""
        opened, options = self.need_opened(), options or self.options
        pipeline = await self.pipeline(opened, options, last_stage(options), progress)
        before = before or (self.shown.grouping if self.shown else Grouping())
        cut = before.cut if pipeline.tree and (before.cut or 0) <= len(pipeline.labels) else None
        grouping = before.changed({"cut": cut, "cut_level": None, "simprof": False})
        run = await self._executed(opened, options, grouping.within(pipeline.factors), progress)
        self.save()
        self._shown, self._run = replace(self.history.record(run), grouping=grouping), run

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
            self._shown, self._run = None, None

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
        self._shown, self._run = saved, None
        self._saved, self._why_no_data = (
            saved,
            "This run's data were not loaded. Open it again from Runs (F4).",
        )

    async def revive(self, progress: Progress) -> None:
        assert self.shown
        saved = self.shown
        try:
            opened = await self.data_of(saved, progress)
        except DataError as error:
            self._why_no_data = f"{error.template} Only the tree and its fusions were kept with the run."
            return
        pipeline = await self.pipeline(opened, saved.options, last_stage(saved.options), progress)
        if pipeline.labels != saved.labels:
            self._why_no_data = (
                f"{saved.source.name} is now read differently. Run it again for more than the tree."
            )
            return
        if opened is not self.opened:
            self.use(opened)
            self._options = saved.options
        self._shown, self._run = (
            saved,
            Run(opened, saved.options, pipeline, saved.grouping.within(pipeline.factors)),
        )

    async def whole_run(self, progress: Progress) -> Run:
        """The run on show with SIMPROF's table, which a saved run does not hold."""
        run = self.need_run()
        if run.grouping.simprof and run.simprof is None:
            tested = (await self._executed(run.opened, run.options, run.grouping, progress)).simprof
            if self.run is run:
                self._run = replace(run, simprof=tested)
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
            tested = (await self._executed(run.opened, run.options, grouping, progress)).simprof
            assert tested
            self.regroup(grouping)
            run = replace(self.need_run(), simprof=tested)
            self._shown, self._run = replace(self.shown, supported=tested.supported, notices=run.notices), run
        else:
            self.regroup(grouping)

    def regroup(self, grouping: Grouping) -> None:
        assert self.shown and self.shown.tree
        if grouping.cut:
            self.shown.tree.cut(grouping.cut)
        shown, run = replace(self.shown, grouping=grouping), self.run
        if run:
            named = grouping.label_by or grouping.mark_by or grouping.cross_by
            own = grouping.within(run.pipeline.factors) if named else grouping
            run = replace(run, grouping=own, simprof=run.simprof if grouping.simprof else None)
        self._shown, self._run = shown if grouping.simprof else replace(shown, supported=None), run

    def rescale(self, scale: Scale) -> None:
        """Redraw the run on show, and let later runs start on the same scale."""
        assert self.shown
        options, self._options = on_scale(self.shown.options, scale), on_scale(self.options, scale)
        run = self.run
        if run:
            run = replace(
                run,
                options=options,
                pipeline=replace(run.pipeline, options=on_scale(run.pipeline.options, scale)),
            )
        self._shown, self._run = replace(self.shown, options=options), run

    def keep_cut(self, name: str) -> None:
        """Make the groups on show a factor, as part of the selection, so that commands can repeat it."""
        view, opened, run = self.tree_view(), self._need_current(), self.need_run()
        if view is None or view.groups is None or view.species:
            raise OptionError(
                "Only groups of samples can be kept as a factor. Cut a Q-mode tree first, with [."
            )
        selection = opened.source.selection
        others = [
            each for each in selection.assign if split_assignment(each)[0].casefold() != name.casefold()
        ]
        if len(others) == len(selection.assign) and name.casefold() in map(str.casefold, opened.data.factors):
            raise OptionError(f'The file already has a factor "{name}". Choose another name.')
        if "=" in name or (len(others) < len(selection.assign) and (selection.where or selection.pool_by)):
            raise OptionError(f'"{name}" holds = or may be in use by the selection. Choose another name.')
        kept = assignments(name, view.tree.labels, group_letters(view.groups))
        self._opened = again = select(opened, selection.changed(assign=[*others, *kept]))
        self.cache.keep(again, self.cache.known(opened, run.options))
        assert self.shown
        self._shown = replace(self.shown, source=Source.from_json(again.source.to_json()))
        self._run = replace(run, opened=again, pipeline=replace(run.pipeline, data=again.data))
