"""Writing a table or a distance matrix in the form that a file's extension names, to open the same again."""

from collections.abc import Iterator
from pathlib import Path

from compahtui.core.data.direction import KIND_MARKS, VECTOR_NAMES
from compahtui.core.data.matrix import Data, Matrix
from compahtui.core.data.table import Factors, Labels, Table
from compahtui.core.errors import DataError, OutputError
from compahtui.core.notice import Notice
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.words import listed
from compahtui.files.opening import open_source
from compahtui.files.source import Source
from compahtui.files.tally import Tally
from compahtui.formats.compah import writer as compah_out
from compahtui.formats.compah.header import HIGHEST_COUNT
from compahtui.formats.matlab import writer as matlab_out
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.formats.writing.atomic import is_stream
from compahtui.formats.writing.csv_out import Row, write_rows
from compahtui.formats.writing.xlsx_out import write_sheets

WARNINGS = {
    "layout-needed": "A converted sheet needs input flags to open as it was written.",
    "factors-not-saved": "The form that data were written in cannot hold their factors.",
    "beyond-compah96": "COMPAH96 could not read a file that was written for it.",
}
EXTENSIONS = (".csv", ".tsv", ".xlsx", ".dat", ".mat")


def write_data(
    data: Data, path: Path, order: str = "standard", runtime: Runtime = QUIET
) -> tuple[Notice, ...]:
    """`order` is that of a COMPAH table. The notices say what the form could not hold."""
    cells = data.values.size if isinstance(data, Table) else len(data.labels) ** 2
    rows = Tally(runtime, f"Writing {path.name}", cells).of(_rows(data))
    match path.suffix.lower():
        case ".csv" | ".tsv":
            write_rows(path, rows)
            return _misleading_names(data, path)
        case ".xlsx":
            write_sheets(path, [("Data" if isinstance(data, Table) else "Matrix", rows)])
            return _misleading_names(data, path)
        case ".dat":
            mark, title = _kind_mark(data), data.title or path.stem
            title = f"{mark} {title.removeprefix(mark).strip()}" if mark else title
            compah_out.write(path, data, title, order == "transposed")
            return (*_factors_lost(data, path, "COMPAH"), *_beyond_compah96(data, path))
        case ".mat":
            kind = isinstance(data, Matrix) and (data.kind or data.likely_kind or "distance")
            matlab_out.write(path, [(VECTOR_NAMES[kind] if kind else "DATA", data)])
            return tuple(_factors_lost(data, path, "MATLAB"))
        case _:
            raise OutputError(
                f"Cannot write {path}: its extension names no form of data. End it in one of "
                f"{', '.join(EXTENSIONS)}."
            )


def _kind_mark(data: Data) -> str:
    return KIND_MARKS[data.kind] if isinstance(data, Matrix) and data.kind else ""


def _rows(data: Data) -> Iterator[Row]:
    """Factors follow a blank column and taxonomy a blank row, as in PRIMER, so none is taken for a count."""
    if isinstance(data, Matrix):
        yield [_kind_mark(data), *data.labels, *_beyond_a_blank(tuple(data.factors))]
        # The largest possible similarity depends on the index, which a matrix from a file does not know.
        diagonal = 0.0 if "distance" in (data.kind, data.likely_kind) else float("nan")
        for item, label in enumerate(data.labels):
            yield [label, *data.row(item, diagonal).tolist(), *_factor_cells(data.factors, item)]
        return
    yield ["Sample", *data.species, *_beyond_a_blank(tuple(data.factors))]
    for sample, (label, values) in enumerate(zip(data.samples, data.values, strict=True)):
        yield [label, *values.tolist(), *_factor_cells(data.factors, sample)]
    if data.taxonomy:
        yield [None] * (1 + len(data.species))
        yield from ([name, *values] for name, values in data.taxonomy.items())


def _beyond_a_blank(cells: Labels) -> Row:
    return [None, *cells] if cells else []


def _factor_cells(factors: Factors, item: int) -> Row:
    return _beyond_a_blank(tuple(values[item] for values in factors.values()))


def _misleading_names(data: Data, path: Path) -> tuple[Notice, ...]:
    """A sheet's layout is guessed when it is opened, and a species called Total would mislead the guess."""
    if is_stream(path) or _opens_as(data, Source(path)):
        return ()
    layout = Layout(shape="matrix")
    if isinstance(data, Table):
        columns, rows = (f"2-{1 + len(labels)}" for labels in (data.species, data.samples))
        layout = Layout(
            shape="table",
            samples_in="rows",
            header_row=1,
            label=("1",),
            counts=(columns,),
            counts_row=(rows,),
        )
    message = (
        f"{path.name} holds everything, but its labels would mislead the guess at its layout. "
        f"Open it with {' '.join(layout.flags())}, or convert to .dat, which needs no guess."
    )
    return (Notice("layout-needed", message),)


def _opens_as(data: Data, source: Source) -> bool:
    try:
        again = open_source(source).data
    except DataError:
        return False
    if isinstance(data, Table) and isinstance(again, Table):
        return (again.samples, again.species) == (data.samples, data.species)
    return isinstance(data, Matrix) and isinstance(again, Matrix) and again.labels == data.labels


def _factors_lost(data: Data, path: Path, form: str) -> Iterator[Notice]:
    if lost := [*data.factors, *(data.taxonomy if isinstance(data, Table) else ())]:
        yield Notice(
            "factors-not-saved",
            f"A {form} file holds only numbers and labels, so {path.name} is without {listed(lost, 12)}. "
            "A .csv or .xlsx file keeps them.",
        )


def _beyond_compah96(data: Data, path: Path) -> Iterator[Notice]:
    if compah_out.encoding_for(data) != "cp437":
        yield Notice(
            "beyond-compah96",
            f"Some labels do not suit DOS's code page 437, so {path.name} is in UTF-8. It opens here as it "
            "is; for COMPAH96, which would garble those labels, respell them.",
        )
    if isinstance(data, Table) and max(data.values.shape) > HIGHEST_COUNT:
        yield Notice(
            "beyond-compah96",
            f"COMPAH96 counts to {HIGHEST_COUNT:,}, so only compahtui can open {path.name}. Pool or select "
            "for less.",
        )
