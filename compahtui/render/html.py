"""Views as HTML, for notebooks and reports. Users' text is escaped, and figures are inert images."""

import base64
from collections.abc import Sequence
from html import escape
from itertools import islice

from compahtui.render.captions import figure_caption
from compahtui.render.look import USUAL_LOOK, Look
from compahtui.render.rows import view_rows
from compahtui.render.text.numbers import column_texts
from compahtui.render.views import Chart, Listing, NumberGrid, TreeView, TwoWay


def table_html(view: Listing | NumberGrid, most_rows: int = 30, most_columns: int = 16) -> str:
    """Return the first rows and columns, rounded for reading, with a note of any that are left out."""
    first, *rows = (row[:most_columns] for row in islice(view_rows(view), most_rows + 1))
    headings = view.headings if isinstance(view, Listing) else (view.corner, *view.column_labels)
    columns = Listing("", headings[: len(first)], rows).columns()
    numeric = [any(isinstance(cell, int | float) for cell in column) for column in columns]
    height = len(view.rows if isinstance(view, Listing) else view.row_labels)
    cuts = [
        f"{most:,} of {whole:,} {what}"
        for most, whole, what in ((most_rows, height, "rows"), (most_columns, len(headings), "columns"))
        if whole > most
    ]
    cut = f"The first {' and '.join(cuts)} are shown." if cuts else ""

    def line(tag: str, cells: Sequence[str]) -> str:
        sides = ("right" if number else "left" for number in numeric)
        inside = (
            f'<{tag} style="text-align:{side}">{escape(cell)}</{tag}>'
            for cell, side in zip(cells, sides, strict=True)
        )
        return f"<tr>{''.join(inside)}</tr>"

    body = "".join(line("td", row) for row in zip(*map(column_texts, columns), strict=True))
    notes = escape(" ".join(filter(None, (*view.notes, cut))))
    return (
        f"<h4>{escape(view.title)}</h4>"
        f"<table><thead>{line('th', headings[: len(first)])}</thead><tbody>{body}</tbody></table>"
        f"<p><small>{notes}</small></p>"
    )


def svg_address(svg: bytes) -> str:
    """A `src` for an image that is held in the page itself."""
    return f"data:image/svg+xml;base64,{base64.b64encode(svg).decode('ascii')}"


def figure_html(view: Chart | TreeView | TwoWay, look: Look = USUAL_LOOK) -> str:
    from compahtui.render.figures.save import figure_bytes

    image = f'<img alt="{escape(view.title)}" src="{svg_address(figure_bytes(view, "svg", look)[0])}">'
    return f"{image}<p><small>{escape(figure_caption(view))}</small></p>"
