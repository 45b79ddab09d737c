"""The jobs that the app gives its workers. Each takes a `Runtime` last, and returns only what is new."""

from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from typing import Any

from compahtui.analyses.run.outputs import Destinations, write_outputs
from compahtui.analyses.run.report import report_lines
from compahtui.analyses.run.run import Run
from compahtui.analyses.spec import AnalysisResult, AnalysisSpec, Inputs
from compahtui.core.cluster.compare import matrix_correlation
from compahtui.core.data.matrix import Data
from compahtui.core.options import Options
from compahtui.core.pipeline import Pipeline, Stages, analyse
from compahtui.core.runtime import Runtime
from compahtui.core.settings import Settings
from compahtui.files.opening import Opened, select
from compahtui.files.source import Selection
from compahtui.render.views import Document

_MOST_REPORT_LINES = 50_000


def reselect(opened: Opened, selection: Selection, runtime: Runtime) -> Opened:
    return select(opened, selection)


def missing_stages(data: Data, options: Options, known: Stages, runtime: Runtime) -> Stages:
    stages = analyse(data, options, runtime, known).stages
    return {key: stage for key, stage in stages.items() if key not in known}


def save_outputs(
    run: Run, destinations: Destinations, written: Sequence[Path], runtime: Runtime
) -> list[Path]:
    runtime.progress("Writing files", 0.0)
    return write_outputs(run, destinations, written)


def report_document(run: Run, runtime: Runtime) -> Document:
    runtime.progress("Laying out the report", 0.0)
    lines = list(islice(report_lines(run), _MOST_REPORT_LINES + 1))
    if len(lines) > _MOST_REPORT_LINES:
        lines[-1] = "… The report goes on. Export it (e) to have the whole."
    return Document("Report", lines)


def correlate(first: Pipeline, second: Pipeline, runtime: Runtime) -> float:
    runtime.progress("Ranking the matrices", 0.0)
    return matrix_correlation(first, second)


def carry_out(
    study: AnalysisSpec[Any], subject: Inputs, settings: Settings, runtime: Runtime
) -> AnalysisResult:
    return study.run(subject, settings, runtime)
