"""The app's state as a whole, and the analyses that are asked of it."""

from collections.abc import Hashable
from dataclasses import replace

from compahtui.analyses.request import Request, SecondRun
from compahtui.analyses.result import AnalysisResult
from compahtui.analyses.run.grouping import Grouping
from compahtui.analyses.run.run import Run
from compahtui.core.data.table import Factors, Table
from compahtui.core.options import Options
from compahtui.files.opening import open_source, opened_in_memory
from compahtui.files.source import IN_MEMORY, Source
from compahtui.formats.typed_counts import parse_counts
from compahtui.session.analysis_state import Method, method_of
from compahtui.session.jobs.runner import Progress, ShowPartial
from compahtui.session.kept_runs import KeptRuns
from compahtui.session.storage.saved_run import SavedRun


class Session(KeptRuns):
    """The app's state, which changes only through its methods and those of `analyses`."""

    def factors_for(self, method: Method) -> Factors:
        data, options = self.need_data(), self.run.options if self.run else self.options
        by_species = method.spec.takes_options and options.r_mode
        return data.taxonomy if isinstance(data, Table) and by_species else data.factors

    def request(self, method: Method, options: Options | None = None) -> Request:
        """What a method would now compute. With `options`, it is of those and not of the run on show."""
        spec, state, source = method.spec, self.analyses.of(method), None
        if spec.needs == "table" and self.typed_counts:
            source = Source(IN_MEMORY[0])
        elif spec.needs != "nothing":
            source = (self.need_opened() if options else self._need_current()).source
        settings = state.settings
        if spec.follow_tree and self.run:
            settings = spec.follow_tree(settings, self._on_show.grouping().within(self.factors()))
        # Points that nothing else tells apart are marked by the factor last used, unless none was chosen.
        unmarked = not (state.of_tree or settings.differences().keys() & {"mark_by", "cut", "simprof"})
        if method.entry.factor == "mark_by" and unmarked and self.analyses.last_factor in self.factors():
            settings = settings.changed(mark_by=self.analyses.last_factor)
        versus = SecondRun(state.other.source, state.other.options) if state.other else None
        if versus and source and versus.source.to_json() == source.to_json():
            versus = replace(versus, source=source)
        options = options or (self.run.options if self.run else self.options)
        return Request(spec.name, source, options, settings, versus, self._option_files)

    def result_key(self, request: Request) -> Hashable:
        """A result holds for as long as this stays the same."""
        if request.source is None:
            return request
        return request, self.typed_counts if request.source.path in IN_MEMORY else self.need_opened().checksum

    async def result(
        self,
        request: Request,
        progress: Progress,
        other: SavedRun | None = None,
        own: SavedRun | None = None,
        so_far: ShowPartial | None = None,
    ) -> AnalysisResult:
        """Carry a request out in a worker, on the open data or on those of the saved run `own`.

        `other` is the saved run that the request's second run stands for.
        """
        sides = []
        if request.source and request.source.path in IN_MEMORY:
            sides.append((opened_in_memory(parse_counts(self.typed_counts)), request.options))
        elif request.source:
            opened = await self.data_of(own, progress) if own else self.need_opened()
            sides.append((replace(opened, source=request.source), request.options))
        if request.versus and other:
            theirs = await self.data_of(other, progress)
            sides.append((replace(theirs, source=request.versus.source), other.options))
        return await self.work.result(request, self.work.store(*sides), progress, so_far)

    def note_analysis(self, method: Method) -> None:
        """Let the run on show remember that this was made on it, and with which settings."""
        shown, made = self.shown, self.analyses.saved(method)
        if shown and self.run and made not in shown.analyses:
            others = (each for each in shown.analyses if (was := method_of(each)) and was.key != method.key)
            self._on_show.saved = replace(shown, analyses=(*others, made))

    def analyses_made(self) -> list[Method]:
        """On the run on show."""
        return [method for each in (self.shown.analyses if self.shown else ()) if (method := method_of(each))]

    async def stand_in(self, versus: SecondRun, progress: Progress) -> SavedRun:
        """A preview of a request's second run, for an analysis to be set against."""
        opened = self.opened
        if not (opened and opened.source.to_json() == versus.source.to_json()):
            opened = await self.jobs.run(progress, open_source, versus.source)
        pipeline = await self.work.pipeline(opened, versus.options, progress)
        return self._unkept(Run(opened, versus.options, pipeline, Grouping()))
