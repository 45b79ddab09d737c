"""What a chart's legend says, for the terminal and for figures."""

from typing import NamedTuple

from compahtui.render.marks import Pen, pens, symbol_of
from compahtui.render.views import Chart, SeriesKind

_SECONDARY = ("band", "outline", "path")
"""Kinds that give way in the legend to another series of their name."""
_OVERLAID = ("arrows", "landmarks", "outline", "guide")
"""Kinds that the legend's title does not speak for."""


class Entry(NamedTuple):
    text: str
    kind: SeriesKind
    """What its sample is drawn as."""
    pen: Pen
    species: bool = False
    by_symbol: bool = False
    """Whether it explains a symbol alone, in whatever colour."""


def legend_sections(chart: Chart) -> dict[str, list[Entry]]:
    """The entries under each title. Shades and bubbles have scales of their own."""
    sections: dict[str, dict[str, Entry]] = {}
    symbols: dict[str, dict[str, Entry]] = {}
    drawn = list(zip(chart.series, pens(chart), strict=True))
    for series, pen in sorted(drawn, key=lambda each: each[0].kind in _SECONDARY and bool(each[0].colour)):
        if mark := series.symbol:
            entry = Entry(mark.level, "points", Pen(None, symbol_of(mark)), by_symbol=True)
            symbols.setdefault(mark.factor, {})[mark.level] = entry
        if series.colour:
            title, text = series.colour.factor, series.colour.level
        elif series.name and series.shades is None:
            title, text = "" if series.kind in _OVERLAID else chart.legend_title, series.name
        else:
            continue
        entries = sections.setdefault(title, {})
        if text not in entries or (entries[text].kind in _SECONDARY and series.kind not in _SECONDARY):
            # Where another factor has the symbols, a patch shows the colour alone.
            kind = "bars" if series.symbol else series.kind
            entries[text] = Entry(text, kind, pen, series.species and series.kind == "stack")
    untitled = sections.pop("", {})
    found = {title: list(entries.values()) for title, entries in sections.items()}
    for title, entries in symbols.items():
        found[title] = sorted(entries.values(), key=lambda entry: (entry.pen.symbol < 0, entry.pen.symbol))
    return found | ({"": list(untitled.values())} if untitled else {})
