"""Measuring text, and fitting it to a width."""

import re
from collections.abc import Mapping
from functools import lru_cache
from html import escape
from itertools import takewhile

from matplotlib import rcParams
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from compahtui.render.taxon_names import Runs, with_initial, without_authority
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


def runs_width(runs: Runs, size: float, bold: bool = False) -> float:
    return sum(text_width(text, size, italic, bold) for text, italic in runs)


def shortened(runs: Runs, size: float, room: float) -> Runs:
    """The text without its middle, if it is wider than `room`. A species is first abbreviated."""
    for shorter in (without_authority, with_initial):
        if runs_width(runs, size) > room:
            runs = shorter(runs)
    whole = plain(runs)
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


def shortened_apart(names: list[Runs], size: float, room: float) -> list[Runs]:
    """Each name within `room`. If that makes some alike, what goes is the words that they share."""
    short = [shortened(name, size, room) for name in names]
    alike: dict[str, list[int]] = {}
    for place, name in enumerate(short):
        alike.setdefault(plain(name), []).append(place)
    if len(alike) == len(set(map(plain, names))):
        return short
    cut = [place for place, name in enumerate(names) if short[place] != name]
    for places in (cut, *alike.values()):
        wholes = [plain(names[place]) for place in places]
        if len({plain(short[place]) for place in places}) == len(set(wholes)):
            continue
        start, end = (len(_shared_words(texts)) for texts in (wholes, [whole[::-1] for whole in wholes]))
        for place, whole in zip(places, wholes, strict=True):
            short[place] = _around(names[place], start, max(len(whole) - end, start), size, room)
    return short


def _shared_words(texts: list[str]) -> str:
    shared = takewhile(lambda letters: len(set(letters)) == 1, zip(*texts, strict=False))
    return re.sub(r"[^\W_]*$", "", "".join(letters[0] for letters in shared))


def _around(name: Runs, start: int, end: int, size: float, room: float) -> Runs:
    """The characters from `start` to `end`, with the word before them if there is room."""
    whole = plain(name)
    before = len(re.sub(r"[^\W_]*[\W_]*$", "", whole[:start]))
    for first, last in ((before, len(whole)), (before, end), (start, end)):
        runs = (
            [("…", False)] * (first > 0) + _between(name, first, last) + [("…", False)] * (last < len(whole))
        )
        if runs_width(runs, size) <= room:
            break
    return shortened(runs, size, room)


def plain(runs: Runs) -> str:
    return "".join(text for text, _ in runs)


def _between(runs: Runs, start: int, end: int) -> Runs:
    found, passed = [], 0
    for text, italic in runs:
        if piece := text[max(start - passed, 0) : max(end - passed, 0)]:
            found.append((piece, italic))
        passed += len(text)
    return found


def wrapped(runs: Runs, size: float, room: float) -> list[Runs]:
    """Lines no wider than `room`, broken at blanks. A word that is wider loses its middle."""
    whole, lines, start, end = plain(runs), [], 0, 0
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
