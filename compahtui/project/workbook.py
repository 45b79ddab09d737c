"""tables.xlsx: every table of every entry, with every digit."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from compahtui.core.words import counted
from compahtui.files.exports import excel_limit, sheet_rows
from compahtui.formats.writing.csv_out import Row
from compahtui.project.outcome import Outcome
from compahtui.project.record import Record
from compahtui.render.views import Listing, NumberGrid, View

_LARGEST_GRID = 250_000
"""A matrix or a table of data with more cells than this is left out of the workbook, which it would slow."""


def _why_left_out(view: View) -> str:
    cells = len(view.row_labels) * len(view.column_labels) if isinstance(view, NumberGrid) else 0
    if cells > _LARGEST_GRID:
        return f"left out, as it has {counted(cells, 'cell')}"
    return f"beyond Excel's limit of {limit}" if (limit := excel_limit(view)) else ""


def sheets(
    record: Record, outcomes: Sequence[Outcome], warnings: Sequence[Mapping[str, str]]
) -> Iterator[tuple[str, Iterable[Row]]]:
    """Yield each sheet's name and rows. The names start with a number for each entry, from 2."""
    contents: list[Row] = [("Sheet", "Analysis", "Table")]
    tables: list[tuple[str, Iterable[Row]]] = []
    grids: set[object] = set()
    for number, outcome in enumerate(outcomes, 2):
        request = outcome.entry.request
        for view in outcome.printed.views if outcome.printed else ():
            if isinstance(view, NumberGrid):
                if (same := (view.title, request.source, request.options)) in grids:
                    continue
                grids.add(same)
            if why := _why_left_out(view):
                contents.append((None, outcome.entry.heading, f"{view.title}: {why}"))
            elif isinstance(view, NumberGrid) or (isinstance(view, Listing) and view.rows):
                tables.append((f"{number} {view.title}", sheet_rows(view)))
                contents.append((tables[-1][0], outcome.entry.heading, view.title))
    yield "Contents", contents
    yield from tables
    yield "Warnings", [("Code", "Message"), *((each["code"], each["message"]) for each in warnings)]
    about = [("Title", record.title), ("compahtui", record.version), *record.checksums, *record.commands]
    yield "About", [("What", "Value, checksum or command"), *about]
