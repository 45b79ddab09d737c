"""Views as HTML, for notebooks and reports. Users' text is escaped, and figures are inert images."""

import base64
from html import escape
from itertools import islice

from compahtui.render.captions import figure_caption
from compahtui.render.look import USUAL_LOOK, Look
from compahtui.render.rows import view_rows
from compahtui.render.text.numbers import column_texts
from compahtui.render.views import Chart, Listing, NumberGrid, TreeView, TwoWay


def table_cells(
    view: Listing | NumberGrid, most_rows: int, most_columns: int
) -> tuple[list[list[str]], list[bool], str]:
    """The headings and rows rounded for reading, whether each column holds numbers, and a note of any cut."""
    headings, *rows = (row[:most_columns] for row in islice(view_rows(view), most_rows + 1))
    if isinstance(view, Listing):
        headings = view.headings[:most_columns]
    columns = [[row[place] if place < len(row) else None for row in rows] for place in range(len(headings))]
    texts = [
        [str(heading or ""), *(text.strip() for text in column_texts(column))]
        for heading, column in zip(headings, columns, strict=True)
    ]
    numeric = [any(isinstance(cell, int | float) for cell in column) for column in columns]
    height, width = (
        (len(view.rows), len(view.headings))
        if isinstance(view, Listing)
        else (len(view.row_labels), len(view.column_labels) + 1)
    )
    cuts = [
        f"{most:,} of {whole:,} {what}"
        for most, whole, what in ((most_rows, height, "rows"), (most_columns, width, "columns"))
        if whole > most
    ]
    return (
        [list(row) for row in zip(*texts, strict=True)],
        numeric,
        f"The first {' and '.join(cuts)} are shown." if cuts else "",
    )


def table_html(view: Listing | NumberGrid, most_rows: int = 30, most_columns: int = 16) -> str:
    (headings, *rows), numeric, cut = table_cells(view, most_rows, most_columns)

    def line(tag: str, cells: list[str]) -> str:
        sides = ("right" if number else "left" for number in numeric)
        inside = (
            f'<{tag} style="text-align:{side}">{escape(cell)}</{tag}>'
            for cell, side in zip(cells, sides, strict=True)
        )
        return f"<tr>{''.join(inside)}</tr>"

    body = "".join(line("td", row) for row in rows)
    notes = escape(" ".join(filter(None, (*view.notes, cut))))
    return (
        f"<h4>{escape(view.title)}</h4>"
        f"<table><thead>{line('th', headings)}</thead><tbody>{body}</tbody></table>"
        f"<p><small>{notes}</small></p>"
    )


def svg_address(svg: bytes) -> str:
    """A `src` for an image that is held in the page itself."""
    return f"data:image/svg+xml;base64,{base64.b64encode(svg).decode('ascii')}"


def figure_html(view: Chart | TreeView | TwoWay, look: Look = USUAL_LOOK) -> str:
    from compahtui.render.figures.save import figure_bytes

    image = f'<img alt="{escape(view.title)}" src="{svg_address(figure_bytes(view, "svg", look)[0])}">'
    return f"{image}<p><small>{escape(figure_caption(view))}</small></p>"
