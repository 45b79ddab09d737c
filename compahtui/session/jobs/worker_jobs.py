"""The jobs that the app gives its workers. Each takes a `Runtime` last, and returns only what is new."""

from collections.abc import Sequence
from itertools import islice
from pathlib import Path

from compahtui.analyses.execute import Store, execute
from compahtui.analyses.request import Request
from compahtui.analyses.result import AnalysisResult
from compahtui.analyses.run.outputs import Destinations, write_outputs
from compahtui.analyses.run.report import report_lines
from compahtui.analyses.run.run import Run
from compahtui.core.cluster.compare import matrix_correlation
from compahtui.core.data.matrix import Data
from compahtui.core.options import Options
from compahtui.core.pipeline import Pipeline, Stage, Stages, analyse
from compahtui.core.runtime import Runtime
from compahtui.files.opening import Opened, select
from compahtui.files.source import Selection
from compahtui.render.views import Document

_MOST_REPORT_LINES = 50_000


def reselect(opened: Opened, selection: Selection, runtime: Runtime) -> Opened:
    return select(opened, selection)


def missing_stages(data: Data, options: Options, known: Stages, upto: Stage, runtime: Runtime) -> Stages:
    stages = analyse(data, options, runtime, known, upto).stages
    return {key: stage for key, stage in stages.items() if key not in known}


def carry_out(request: Request, store: Store, runtime: Runtime) -> tuple[AnalysisResult, list[Stages]]:
    """The result, and the work that is new for each file of the store."""
    before = [set(stages) for _, stages in store.held()]
    result = execute(request, runtime, store)
    held = zip(store.held(), before, strict=False)
    return result, [{key: stages[key] for key in stages if key not in old} for (_, stages), old in held]


def work_only(request: Request, store: Store, runtime: Runtime) -> list[Stages]:
    """For a run, whose result would carry the whole table back."""
    return carry_out(request, store, runtime)[1]


def save_outputs(
    run: Run, destinations: Destinations, written: Sequence[Path], runtime: Runtime
) -> list[Path]:
    runtime.progress("Writing files", 0.0)
    return write_outputs(run, destinations, written)


def report_document(run: Run, runtime: Runtime) -> Document:
    runtime.progress("Laying out the printout", 0.0)
    lines = list(islice(report_lines(run), _MOST_REPORT_LINES + 1))
    if len(lines) > _MOST_REPORT_LINES:
        lines[-1] = "… The printout goes on. Export it (e) to have the whole."
    return Document("Printout", lines)


def correlate(first: Pipeline, second: Pipeline, runtime: Runtime) -> float:
    runtime.progress("Ranking the matrices", 0.0)
    return matrix_correlation(first, second)
