"""What the app can export, and the jobs that write each."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from compahtui.analyses.result import AnalysisResult
from compahtui.analyses.run.report import report_lines
from compahtui.analyses.run.run import Run
from compahtui.core.data.table import Table
from compahtui.core.notice import Notice
from compahtui.core.runtime import Runtime
from compahtui.files import convert
from compahtui.files.exports import FIGURES, export_view, extensions, view_names
from compahtui.formats.writing.atomic import write_lines
from compahtui.render.look import USUAL_LOOK, Look
from compahtui.render.views import View


@dataclass(frozen=True)
class ExportChoice:
    what: str
    """The subject, for the file's name. Choices of one subject differ in their extension."""
    extension: str
    words: str
    write: Callable[..., tuple[Notice, ...]]
    """Takes the path, for a figure the look as well, and the keyword `runtime`."""
    is_data: bool = False
    """Whether the file can then be opened as data."""
    look: Look | None = None
    """That of a figure; None for any other kind of file."""


def view_choices(view: View, name: str = "") -> list[ExportChoice]:
    name = name or view_names([view])[0]
    write = partial(export_view, view)
    return [
        ExportChoice(name, extension, words, write, look=USUAL_LOOK if extension in FIGURES else None)
        for extension, words in extensions(view).items()
    ]


def _write_report(run: Run, path: Path, runtime: Runtime) -> tuple[Notice, ...]:
    write_lines(path, report_lines(run))
    return ()


def _write_workbook(run: Run, path: Path, runtime: Runtime) -> tuple[Notice, ...]:
    return run.result().export(path, runtime=runtime)


def run_choices(run: Run) -> list[ExportChoice]:
    return [
        ExportChoice("printout", ".txt", "COMPAH's printout of this run", partial(_write_report, run)),
        ExportChoice("run", ".xlsx", "the whole run as a workbook", partial(_write_workbook, run)),
    ]


def data_choices(table: Table) -> list[ExportChoice]:
    words, write = "the data with their factors, to open again", partial(convert.write_data, table)
    return [ExportChoice("data", extension, words, write) for extension in convert.EXTENSIONS]


def result_choices(result: AnalysisResult) -> list[ExportChoice]:
    name, product = result.request.analysis, result.request.spec.product
    workbook = ExportChoice(name, ".xlsx", "all these views as a workbook", result.export)
    if isinstance(result.product, Table):
        return [ExportChoice("simulated", ".csv", product, result.write_product, is_data=True), workbook]
    return (
        [workbook, ExportChoice(name, ".txt", product, result.write_product)]
        if result.product
        else [workbook]
    )


def write_choice(choice: ExportChoice, path: Path, runtime: Runtime) -> tuple[Notice, ...]:
    runtime.progress(f"Writing {path.name}", 0.0)
    return choice.write(path, *([choice.look] if choice.look else []), runtime=runtime)
