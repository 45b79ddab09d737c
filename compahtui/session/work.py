"""Getting work done: from the cache, on the spot if it is very small, and otherwise in a worker."""

from compahtui.analyses.execute import Store, execute
from compahtui.analyses.request import Request
from compahtui.analyses.result import AnalysisResult
from compahtui.analyses.run.grouping import Grouping
from compahtui.analyses.run.run import run_of
from compahtui.core.data.matrix import Data, Matrix
from compahtui.core.errors import DataError
from compahtui.core.options import Options
from compahtui.core.pipeline import Pipeline, Stage, Stages, analyse, last_stage, planned_keys
from compahtui.core.runtime import Runtime
from compahtui.core.stats.simprof import Simprof
from compahtui.files.opening import Opened, open_source
from compahtui.files.source import Source
from compahtui.session.cache import StageCache
from compahtui.session.jobs import worker_jobs
from compahtui.session.jobs.runner import JobRunner, Progress, ShowPartial
from compahtui.session.jobs.worker import faults_as_errors
from compahtui.session.storage.saved_run import SavedRun

INSTANT, QUICK = 5e6, 6e8
"""Efforts of about a hundredth of a second, and of about a second."""
_LINKAGE, _CELL, _CONSENSUS_TRIALS = 100, 100, 30


def effort(data: Data, options: Options) -> float:
    """Roughly how many steps a run takes. It goes by size, so that the app acts alike on any machine."""
    if isinstance(data, Matrix):
        return len(data.lower) * _LINKAGE
    items, columns = data.values.shape[:: -1 if options.r_mode else 1]
    once = items * items / 2 * (columns + _LINKAGE) + items * columns * _CELL
    return float(once * (_CONSENSUS_TRIALS if options.uses_m and options.nessm == "auto" else 1))


class Work:
    def __init__(self, jobs: JobRunner) -> None:
        self.jobs, self.cache = jobs, StageCache()

    async def open(self, source: Source, at_hand: Opened | None, progress: Progress) -> Opened:
        """Read a source, unless it is the one at hand."""
        if at_hand and at_hand.source.to_json() == source.to_json():
            return at_hand
        return await self.jobs.run(progress, open_source, source)

    async def data_of(self, saved: SavedRun, at_hand: Opened | None, progress: Progress) -> Opened:
        """Return the data that a run was made from, if they are still the same."""
        same = at_hand if at_hand and at_hand.checksum == saved.checksum else None
        if (opened := await self.open(saved.source, same, progress)).checksum != saved.checksum:
            raise DataError(f"{saved.source.path} has changed since {saved.title.lower()} was made.")
        return opened

    def at_hand(self, opened: Opened, options: Options, upto: Stage | None = None) -> bool:
        """Whether the stages can be had with no wait."""
        if effort(opened.data, options) <= INSTANT:
            return True
        known = self.cache.known(opened, options)
        return all(key in known for key in planned_keys(opened.data, options, known, upto))

    async def pipeline(
        self, opened: Opened, options: Options, progress: Progress, upto: Stage | None = None
    ) -> Pipeline:
        """Only the stages that the cache lacks are worked out."""
        known, upto = self.cache.known(opened, options), upto or last_stage(options)
        if not self.at_hand(opened, options, upto):
            known |= await self.jobs.run(
                progress, worker_jobs.missing_stages, opened.data, options, known, upto
            )
        with faults_as_errors():
            pipeline = analyse(opened.data, options, Runtime(threads=1), known, upto)
        self.cache.keep(opened, known | pipeline.stages)
        return pipeline

    def store(self, *sides: tuple[Opened, Options]) -> Store:
        store = Store()
        for opened, options in sides:
            store.add(opened, self.cache.known(opened, options))
        return store

    def _keep(self, store: Store, new_work: list[Stages]) -> None:
        for (opened, stages), new in reversed(list(zip(store.held(), new_work, strict=True))):
            stages.update(new)
            self.cache.keep(opened, stages)

    async def result(
        self, request: Request, store: Store, progress: Progress, so_far: ShowPartial | None = None
    ) -> AnalysisResult:
        result, new_work = await self.jobs.run(progress, worker_jobs.carry_out, request, store, so_far=so_far)
        self._keep(store, new_work)
        return result

    async def simprof(
        self, opened: Opened, options: Options, grouping: Grouping, progress: Progress, so_far: ShowPartial
    ) -> Simprof:
        test = Grouping(simprof=True, permutations=grouping.permutations, alpha=grouping.alpha)
        request, store = Request("run", opened.source, options, test), self.store((opened, options))
        progress("SIMPROF", 0.0)
        self._keep(store, await self.jobs.run(progress, worker_jobs.work_only, request, store, so_far=so_far))
        tested = run_of(execute(request, store=store)).simprof
        assert tested
        return tested
