"""The characters that a plot in the terminal is drawn with, and the legend that explains them."""

import string
from dataclasses import dataclass
from typing import NamedTuple

from compahtui.render.legend import Entry, legend_sections
from compahtui.render.marks import Pen, has_bars, largest_size, marks_lines, shade_range, surface_range
from compahtui.render.terminal_plots.canvas import SHADES, Role
from compahtui.render.text.numbers import cell_text
from compahtui.render.views import Chart, Series, SeriesKind

_LETTERS = string.ascii_lowercase + string.ascii_uppercase + string.digits
_MARKED = ("points", "means", "boxes", "centroids", "landmarks")
_GREY_ROLES: dict[str, Role] = {"band": "shade", "arrows": "label", "landmarks": "label"}


@dataclass(frozen=True)
class Glyphs:
    markers: str
    small: str
    sizes: str
    """For a numeric factor, from low to high."""
    shades: str
    fills: str
    """For bars, so that neighbours differ without colour too."""

    def marker(self, kind: SeriesKind, pen: Pen) -> str:
        if kind == "landmarks":
            return "+x*"[pen.symbol % 3]
        return "?" if pen.symbol < 0 else self.markers[pen.symbol % len(self.markers)]

    def fill(self, pen: Pen) -> str:
        return self.shades[0] if pen.colour is None else self.fills[pen.colour % len(self.fills)]


UNICODE = Glyphs("●▲■◆▼○△□◇▽+×" + _LETTERS, "•", "·∘○◉●", SHADES, "█▒▓")
PLAIN = Glyphs("o^#x*v+@%&$=" + _LETTERS, "o", ".:oO@", "~=%", "#=%+@")


class LegendLine(NamedTuple):
    """A line of the legend. A title has no sample."""

    sample: str
    role: Role
    text: str


def role_of(series: Series, pen: Pen) -> Role:
    """Where a point's character shows its shade or size, its colour stands in for its symbol."""
    if series.symbol and not series.colour:
        return "guide" if pen.symbol < 0 else pen.symbol
    return _role(series.kind, pen)


def _role(kind: SeriesKind, pen: Pen) -> Role:
    return _GREY_ROLES.get(kind, "guide") if pen.colour is None else pen.colour


def legend_keys(chart: Chart, glyphs: Glyphs) -> list[LegendLine]:
    keys, largest = [], largest_size(chart)
    span = shade_range(chart) if largest is None else None
    graded = span is not None or largest is not None
    coloured = any(series.colour and series.kind in ("points", "centroids") for series in chart.series)
    if span:
        factor = next(series.name for series in chart.series if series.shades is not None)
        keys.append(LegendLine(glyphs.sizes, 0, _ranged(factor, span)))
    if largest is not None:
        keys.append(LegendLine(glyphs.sizes, "label", _ranged(chart.size_title, (0, largest))))
    untitled = len(keys)
    for title, entries in legend_sections(chart).items():
        if graded and coloured and entries[0].by_symbol:
            continue
        found = [_key(chart, entry, glyphs, graded, coloured) for entry in entries]
        if title:
            keys += [LegendLine("", "label", title), *found]
        else:
            keys[untitled:untitled] = found
            untitled += len(found)
    if chart.surface and (span := surface_range(chart.surface)):
        keys.insert(untitled, LegendLine(glyphs.shades, "shade", _ranged(chart.surface.name, span)))
    return keys


def _key(chart: Chart, entry: Entry, glyphs: Glyphs, graded: bool, coloured: bool) -> LegendLine:
    kind, pen, role = entry.kind, entry.pen, _role(entry.kind, entry.pen)
    if entry.by_symbol:
        role = "label" if coloured or pen.symbol < 0 else pen.symbol
    if kind in ("bars", "stack") or (graded and kind in ("points", "centroids")):
        sample = 2 * glyphs.fill(pen if has_bars(chart) else Pen(0))
    elif kind in _MARKED or (kind == "line" and marks_lines(chart)):
        sample = glyphs.marker(kind, pen)
    else:
        sample = {"guide": "╌╌", "arrows": "→", "band": glyphs.shades[0] * 2}.get(kind, "⠒⠒")
    return LegendLine(sample, role, entry.text)


def _ranged(name: str, span: tuple[float, float]) -> str:
    low, high = map(cell_text, span)
    return f"{name} {low} to {high}".strip()
