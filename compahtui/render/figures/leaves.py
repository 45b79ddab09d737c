"""A row of items along one side of a drawing: their labels, their groups and their factor."""

import math
from dataclasses import dataclass
from itertools import groupby
from typing import Literal, Self

import numpy as np
from matplotlib.lines import Line2D

from compahtui.core.arrays import Floats, Ints
from compahtui.core.notice import Notice
from compahtui.core.table import Labels, factor_levels
from compahtui.core.words import group_letter
from compahtui.render.figures.page import LONGEST_LABEL, Page, text_width
from compahtui.render.figures.style import FACTOR_SHADES, INK, TYPE_SIZE, colour, shape
from compahtui.render.marks import fractions
from compahtui.render.widths import shorten_middle

MOST_LABELS = 1_500
"""More would make a page longer than the 200 inches that PDF readers show."""
_UNLABELLED_LENGTH = 800.0
_MOST_CATEGORIES_OF_NUMBERS = 6
_GREYS = (INK, "white", "#A0A0A0")
STRIP = 10.0
"""The room that a row of marks takes."""


def pitch_for(count: int, widest: float) -> float:
    """The distance between neighbours: `widest` for a few, and closer for many, while labels stay legible."""
    if count > MOST_LABELS:
        return _UNLABELLED_LENGTH / count
    return min(widest, max(6.5, 680 / count))


@dataclass(frozen=True)
class Edge:
    """Items stand `pitch` apart along a line at `offset`, and "outward" is `direction` times x or y."""

    page: Page
    across: bool
    """Whether the items run from left to right, rather than from the top down."""
    offset: float
    direction: Literal[1, -1]
    pitch: float

    def moved(self, outward: float) -> Self:
        return type(self)(
            self.page, self.across, self.offset + self.direction * outward, self.direction, self.pitch
        )

    def points(self, items: Floats | float, outward: Floats | float) -> tuple[Floats, Floats]:
        """The x and y of places given in items from the first, and in points from the line."""
        along, out = np.broadcast_arrays(
            (np.asarray(items) + 0.5) * self.pitch, self.offset + self.direction * np.asarray(outward)
        )
        return (along, out) if self.across else (out, along)

    def line(self, items: Floats, outward: Floats | float, **style: object) -> None:
        """A line that is broken at each NaN. `style` takes the properties of matplotlib's `Line2D`."""
        line = Line2D(*self.points(items, outward), clip_on=False, solid_capstyle="projecting")
        line.update(style)
        self.page.axes.add_line(line)

    def write_outward(self, item: float, text: str, size: float, italic: bool = False) -> None:
        """Text that starts at the line and runs away from it."""
        x, y = self.points(item, 0)
        starts = (self.direction == 1) != self.across
        self.page.write(
            float(x),
            float(y),
            text,
            "left" if starts else "right",
            size=size,
            upright=self.across,
            italic=italic,
        )


def draw_labels(edge: Edge, labels: Labels, italic: bool = False) -> float:
    """Label each item, in drawn order. Gives the room taken."""
    if len(labels) > MOST_LABELS:
        message = (
            f"The figure has no labels for its {len(labels):,} items, since it has room for {MOST_LABELS:,}. "
            "Export as text or CSV to see them."
        )
        if (notice := Notice("labels-left-out", message)) not in edge.page.notices:
            edge.page.notices.append(notice)
        return 0.0
    size = min(TYPE_SIZE, round(edge.pitch * 0.82, 1))
    texts = [shorten_middle(label, LONGEST_LABEL) for label in labels]
    for item, text in enumerate(texts):
        edge.write_outward(item, text, size, italic)
    return max(text_width(text, size, italic) for text in set(texts))


def group_spans(groups: Ints) -> list[tuple[int, int, int]]:
    """Each run of one group in drawn order: the group, its first item and its last."""
    spans, first = [], 0
    for group, members in groupby(groups.tolist()):
        size = len(list(members))
        spans.append((group, first, first + size - 1))
        first += size
    return spans


def draw_groups(edge: Edge, groups: Ints) -> float:
    """A bar in each group's colour, with its letter beyond it. Gives the room taken."""
    reach = 0.5 - min(0.2, 1.5 / edge.pitch)
    longest = 0.0
    for group, first, last in group_spans(groups):
        ends = np.array([first - reach, last + reach])
        edge.line(ends, 1.5, color=colour(group - 1), linewidth=3, solid_capstyle="butt")
        letter, room = group_letter(group), (last - first + 1) * edge.pitch
        size = min(9.0, room * 0.9)
        if size < 4:
            continue
        width = text_width(letter, size)
        if edge.across and width < room:
            x, y = edge.points((first + last) / 2, 6 + size / 2)
            edge.page.write(float(x), float(y), letter, "center", size=size)
        else:
            edge.moved(6).write_outward((first + last) / 2, letter, size)
        longest = max(longest, width, size)
    return 6 + longest


def draw_marks(edge: Edge, name: str, values: Labels, coloured: bool) -> None:
    """Mark each item by its value of a factor, with a key. Where groups have the colours, shapes are grey."""
    size = max(min(5.5, edge.pitch * 0.68), 1.5)
    levels, codes = factor_levels(values)
    numbers = _as_numbers(levels)
    if numbers is not None and np.isfinite(numbers).sum() > _MOST_CATEGORIES_OF_NUMBERS:
        span = float(np.nanmin(numbers)), float(np.nanmax(numbers))
        known = np.flatnonzero(np.isfinite(numbers[codes]))
        x, y = edge.points(known.astype(float), STRIP / 2)
        shades = FACTOR_SHADES(fractions(numbers[codes][known], span))
        edge.page.axes.scatter(x, y, (size * 1.15) ** 2, shades, marker="s", linewidths=0, clip_on=False)
        edge.page.add_scale(name, FACTOR_SHADES, span)
        return
    order = np.argsort(numbers) if numbers is not None else np.argsort(np.array(levels))
    entries = []
    for number, code in enumerate(code for code in order.tolist() if levels[code]):
        fill = colour(number) if coloured else _GREYS[number % len(_GREYS)]
        outline = fill if coloured else INK
        marks = Line2D(*edge.points(np.flatnonzero(codes == code).astype(float), STRIP / 2), clip_on=False)
        marks.set(ls="none", marker=shape(number), ms=size * 0.85, mfc=fill, mec=outline, mew=0.5)
        edge.page.axes.add_line(marks)
        sample = Line2D([], [], ls="none", marker=shape(number), ms=5, mfc=fill, mec=outline, mew=0.5)
        entries.append((sample, levels[code]))
    edge.page.add_legend(entries, name)


def _as_numbers(levels: Labels) -> Floats | None:
    """A factor's values if they are numbers, with NaN for those that are unknown."""
    try:
        numbers = [math.nan if level in ("", "NA") else float(level) for level in levels]
    except ValueError:
        return None
    return None if any(map(math.isinf, numbers)) else np.array(numbers)
