"""Measuring text, and fitting it to a width."""

import re
from collections.abc import Mapping
from functools import lru_cache
from html import escape

from matplotlib import rcParams
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from compahtui.render.taxon_names import Runs
from compahtui.render.text.widths import cell_width, shorten_middle

SMALLEST_TYPE = 5.0
"""Journals take nothing smaller."""


def text_width(text: str, size: float, italic: bool = False, bold: bool = False) -> float:
    return size * _width(text, italic, bold, tuple(rcParams["font.family"]))


@lru_cache(maxsize=8192)
def _width(text: str, italic: bool, bold: bool, families: tuple[str, ...]) -> float:
    font = FontProperties(
        family=list(families), style="italic" if italic else "normal", weight=700 if bold else 400, size=10
    )
    # Between two bars, so that blanks at the ends count.
    widths = [
        text_to_path.get_text_width_height_descent(each, font, False)[0] for each in (f"|{text}|", "||")
    ]
    return float(widths[0] - widths[1]) / 10


def runs_width(runs: Runs, size: float) -> float:
    return sum(text_width(text, size, italic) for text, italic in runs)


def shortened(runs: Runs, size: float, room: float) -> Runs:
    """The text without its middle, if it is wider than `room`."""
    whole = "".join(text for text, _ in runs)
    cells, width, short = cell_width(whole), runs_width(runs, size), runs
    while width > room and cells > 4:
        cells = max(min(cells - 1, int(cells * room / width)), 4)
        start, _, end = shorten_middle(whole, cells, "¦").rpartition("¦")
        short = [
            *_between(runs, 0, len(start)),
            ("…", False),
            *_between(runs, len(whole) - len(end), len(whole)),
        ]
        width = runs_width(short, size)
    return short


def _between(runs: Runs, start: int, end: int) -> Runs:
    found, passed = [], 0
    for text, italic in runs:
        if piece := text[max(start - passed, 0) : max(end - passed, 0)]:
            found.append((piece, italic))
        passed += len(text)
    return found


def wrapped(runs: Runs, size: float, room: float) -> list[Runs]:
    """Lines no wider than `room`, broken at blanks. A word that is wider loses its middle."""
    whole, lines, start, end = "".join(text for text, _ in runs), [], 0, 0
    for word in re.finditer(r"\S+", whole):
        if end > start and runs_width(_between(runs, start, word.end()), size) > room:
            lines.append(_between(runs, start, end))
            start = word.start()
        end = word.end()
    return [shortened(line, size, room) for line in (*lines, _between(runs, start, end)) if line]


def with_italics(svg: bytes, mixed: Mapping[str, Runs]) -> bytes:
    """Put italics into the texts of these ids, which matplotlib can write in one style only.

    A name thus stays one text, which can be searched for and edited.
    """

    def restyled(found: re.Match[bytes]) -> bytes:
        pieces = (
            f'<tspan font-style="italic">{escape(text)}</tspan>' if italic else escape(text)
            for text, italic in mixed[found[2].decode()]
        )
        return found[1] + "".join(pieces).encode()

    return re.sub(rb'(<g id="(name-\d+)">\s*<text[^>]*>)[^<]*', restyled, svg) if mixed else svg
