"""A row of objects along one side of a drawing: their labels, their groups and their factor."""

from dataclasses import dataclass, replace
from itertools import groupby
from typing import Literal, Self

import numpy as np
from matplotlib.lines import Line2D

from compahtui.core.data.table import Labels, factor_levels, pick
from compahtui.core.data.variables import Variable, level_key
from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.words import group_letter
from compahtui.render.figures.page import LONGEST_LABEL, Page, text_width
from compahtui.render.figures.style import FACTOR_SHADES, INK, TYPE_SIZE, colour, shape
from compahtui.render.marks import fractions
from compahtui.render.text.widths import shorten_middle
from compahtui.render.views import TreeView

MOST_LABELS = 1_500
"""More would make a page longer than the 200 inches that PDF readers show."""
_UNLABELLED_LENGTH = 800.0
_MOST_CATEGORIES_OF_NUMBERS = 6
_GREYS = (INK, "white", "#A0A0A0", "white", INK, "white")
STRIP = 10.0
"""The room that a row of marks takes."""


def pitch_for(count: int, widest: float) -> float:
    """The distance between neighbours: `widest` for a few, and closer for many, while labels stay legible."""
    if count > MOST_LABELS:
        return _UNLABELLED_LENGTH / count
    return min(widest, max(6.5, 680 / count))


@dataclass(frozen=True)
class Edge:
    """Objects stand `pitch` apart along a line at `offset`, and "outward" is `direction` times x or y."""

    page: Page
    across: bool
    """Whether the objects run from left to right, rather than from the top down."""
    offset: float
    direction: Literal[1, -1]
    pitch: float

    def moved(self, outward: float) -> Self:
        return replace(self, offset=self.offset + self.direction * outward)

    def points(self, items: Floats | float, outward: Floats | float) -> tuple[Floats, Floats]:
        """The x and y of places given in objects from the first, and in points from the line."""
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
    """Label each object, in drawn order. Gives the room taken."""
    if len(labels) > MOST_LABELS:
        message = (
            f"The figure has no labels for its {len(labels):,} leaves: it has room for {MOST_LABELS:,}. "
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
    """Each run of one group in drawn order: the group, its first object and its last."""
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


def draw_marks(edge: Edge, view: TreeView) -> None:
    """Mark each leaf by its value of the view's factor, with a key."""
    levels, codes = factor_levels(map(level_key, view.marks))
    codes = codes[view.tree.order]
    if Variable(view.mark_name, levels).kind != "number":
        _draw_shapes(edge, view, levels, codes)
        return
    numbers = Variable(view.mark_name, levels).numbers(levels)
    if np.isfinite(numbers).sum() > _MOST_CATEGORIES_OF_NUMBERS:
        _draw_shades(edge, view.mark_name, numbers[codes])
    else:
        rising = np.argsort(numbers)
        _draw_shapes(edge, view, pick(levels, rising), np.argsort(rising)[codes])


def _mark_size(edge: Edge) -> float:
    return max(min(4.8, edge.pitch * 0.6), 2.0)


def _draw_shades(edge: Edge, name: str, numbers: Floats) -> None:
    known = np.flatnonzero(np.isfinite(numbers))
    span = float(numbers[known].min()), float(numbers[known].max())
    x, y = edge.points(known.astype(float), STRIP / 2)
    shades, area = FACTOR_SHADES(fractions(numbers[known], span)), (1.3 * _mark_size(edge)) ** 2
    edge.page.axes.scatter(x, y, area, shades, marker="s", linewidths=0, clip_on=False)
    edge.page.add_scale(name, FACTOR_SHADES, span)


def _draw_shapes(edge: Edge, view: TreeView, levels: Labels, codes: Ints) -> None:
    """Where the groups have the colours, shapes are grey, unless they are too many or too small for that."""
    grey = view.groups is not None and len(levels) <= len(_GREYS) and len(codes) <= MOST_LABELS
    entries = []
    for number, level in enumerate(levels):
        fill = _GREYS[number] if grey else colour(number)
        style = {"linestyle": "none", "marker": shape(number), "mfc": fill, "mec": INK, "mew": 0.5 * grey}
        if level:
            leaves = np.flatnonzero(codes == number).astype(float)
            edge.line(leaves, STRIP / 2, markersize=_mark_size(edge), **style)
            sample = Line2D([], [], markersize=5)
            sample.update(style)
            entries.append((sample, level))
    edge.page.add_legend(entries, view.mark_name)
