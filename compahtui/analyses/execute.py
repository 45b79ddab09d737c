"""Carrying out a request. The app, the commands, the API and projects all come through here."""

from dataclasses import replace

from compahtui.analyses.inputs import Inputs
from compahtui.analyses.request import Request
from compahtui.analyses.result import AnalysisResult
from compahtui.core.data.table import NoSuchFactor
from compahtui.core.options import Options
from compahtui.core.pipeline import Stages
from compahtui.core.runtime import QUIET, Runtime
from compahtui.files.carrying import carried_selection
from compahtui.files.opening import Opened, open_source, select
from compahtui.files.source import Source


class Store:
    """The files that were read and the work that was done on them, for several requests to share."""

    def __init__(self) -> None:
        self._held: dict[Source, tuple[Opened, Stages]] = {}

    def add(self, opened: Opened, stages: Stages | None = None) -> None:
        """Offer data that are at hand, so that their file is not read."""
        self._held.setdefault(opened.source, (opened, {}))[1].update(stages or {})

    def open(self, source: Source, runtime: Runtime = QUIET) -> tuple[Opened, Stages]:
        if source not in self._held:
            same_file = (
                each for each, _ in self.held() if replace(each.source, selection=source.selection) == source
            )
            read = next(same_file, None)
            self._held[source] = select(read, source.selection) if read else open_source(source, runtime), {}
        return self._held[source]

    def held(self) -> list[tuple[Opened, Stages]]:
        return list(self._held.values())


def inputs_of(request: Request, runtime: Runtime = QUIET, store: Store | None = None) -> Inputs:
    """Open a request's data, or find them in the store."""
    shared = store or Store()

    def side(source: Source, options: Options) -> Inputs:
        opened, stages = shared.open(source, runtime)
        return Inputs(request, opened, options, stages)

    if request.source is None:
        return Inputs(request, None, request.options)
    first, versus = side(request.source, request.options), request.versus
    if versus is None:
        return first
    second = versus.source
    # A second run of the same table has its own selection because the user wants to see its effect.
    if replace(second, selection=request.source.selection) != request.source:
        selection = carried_selection(shared.open(request.source)[0], shared.open(second, runtime)[0])
        second = replace(second, selection=selection)
    return replace(first, other=side(second, versus.options))


def execute(request: Request, runtime: Runtime = QUIET, store: Store | None = None) -> AnalysisResult:
    """Run the analysis that a request names, and return its result."""
    inputs = inputs_of(request, runtime, store)
    try:
        result: AnalysisResult = request.spec.compute(inputs, request.settings, runtime)
    except NoSuchFactor as error:
        raise (inputs.opened.explained(error) if inputs.opened else error) from None
    # An equal request may differ in its look and in the files that its options came from.
    return replace(result, request=request)
