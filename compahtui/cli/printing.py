"""Views for a person: Rich tables on a terminal, plain text in a pipe."""

import sys
from collections.abc import Iterable, Iterator

from compahtui.analyses.findings import answer_flags
from compahtui.cli import console
from compahtui.core.finding import Finding
from compahtui.render.text.lines import view_lines
from compahtui.render.text.numbers import column_texts
from compahtui.render.text.widths import cell_width, wrap
from compahtui.render.views import Document, Listing, TreeView, TwoWay, View

_MOST_RICH_ROWS = 500
"""Rich takes seconds over longer tables."""


def findings_document(findings: Iterable[Finding]) -> list[Document]:
    """Return the main findings as paragraphs, with the flags for each answer to a question."""
    lines: list[str] = []
    for finding in (each for each in findings if not each.minor):
        lines += ["", *wrap(finding.text, min(console.width(), 100))]
        for answer, flags in answer_flags(finding):
            lines += [f"  {answer}:", f"    {flags}"]
    return [Document("Findings", lines[1:])] if lines else []


def print_views(views: Iterable[View]) -> None:
    """Trees and shade plots are left to exports and to the app."""
    width = console.width()
    for position, view in enumerate(each for each in views if not isinstance(each, TreeView | TwoWay)):
        lines = _rich_lines(view, width) if isinstance(view, Listing) and sys.stdout.isatty() else []
        console.print_lines([""] if position else [])
        console.print_lines(list(lines) or view_lines(view, width))


def _rich_lines(listing: Listing, width: int) -> Iterator[str]:
    """Nothing, if the table would have to be cut to fit."""
    if not 0 < len(listing.rows) <= _MOST_RICH_ROWS:
        return
    cells = [[row[column] for row in listing.rows] for column in range(len(listing.headings))]
    texts = [column_texts(column) for column in cells]
    needs = [
        max(map(cell_width, [heading, *column]))
        for heading, column in zip(listing.headings, texts, strict=True)
    ]
    if sum(needs) + 3 * len(needs) > width:
        return
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for heading, column in zip(listing.headings, cells, strict=True):
        numeric = any(isinstance(cell, int | float) for cell in column)
        table.add_column(Text(heading), justify="right" if numeric else "left")
    for row in zip(*texts, strict=True):
        table.add_row(*map(Text, row))
    printer = Console(width=width, highlight=False)
    if printer.legacy_windows:
        # Captured styles are escape codes, which the classic console would print.
        printer = Console(width=width, highlight=False, color_system=None)
    with printer.capture() as captured:
        printer.print(
            Text(listing.title, style="bold"),
            table,
            *(Text(note, style="dim") for note in listing.notes),
            sep="\n",
        )
    yield from captured.get().splitlines()
