"""A row of objects along one side of a drawing: their labels, their groups and their factor."""

import math
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Literal, Self

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_hex

from compahtui.core.data.table import Labels, pick
from compahtui.core.data.variables import Variable
from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.setting_refs import ref
from compahtui.core.words import group_letter
from compahtui.render.figures.lettering import SMALLEST_TYPE, plain, runs_width, shortened_apart, text_width
from compahtui.render.figures.page import POINTS_PER_MM, Layout, Legend, LegendEntry, Page, Scale
from compahtui.render.figures.style import FAINT, INK
from compahtui.render.marks import Pen, fractions, group_colours, is_continuous, level_marks
from compahtui.render.taxon_names import Runs
from compahtui.render.views import TreeView

MOST_LABELS = 1_500
"""More would make a page longer than the 200 inches that PDF readers show."""
_UNLABELLED_LENGTH = 800.0
_TYPE_PER_PITCH = 0.92
_LEAST_SYMBOL_PITCH = 3.5
STRIP = 10.0
"""The room that a row of marks takes."""


def pitch_for(count: int, widest: float, layout: Layout, across: bool) -> float:
    """The distance between neighbours: `widest` for a few, and closer for many, while labels stay legible.

    A row across the page fills the width that it is given, and a row down it keeps within the height.
    """
    usual = _UNLABELLED_LENGTH / count if count > MOST_LABELS else min(widest, max(6.5, 680 / count))
    usual *= layout.scale
    if across:
        return layout.width / count if layout.width else usual
    if layout.height is None or usual * count <= layout.height:
        return usual
    pitch = layout.height / count
    # Without labels there is no call to fill the page.
    return pitch if pitch * _TYPE_PER_PITCH >= SMALLEST_TYPE else min(pitch, 420 / count)


@dataclass(frozen=True)
class Edge:
    """Objects stand `pitch` apart along a line at `offset`, and "outward" is `direction` times x or y."""

    page: Page
    across: bool
    """Whether the objects run from left to right, rather than from the top down."""
    offset: float
    direction: Literal[1, -1]
    pitch: float
    start: float = 0.0

    def moved(self, outward: float) -> Self:
        return replace(self, offset=self.offset + self.direction * outward)

    def points(self, items: Floats | float, outward: Floats | float) -> tuple[Floats, Floats]:
        """The x and y of places given in objects from the first, and in points from the line."""
        along, out = np.broadcast_arrays(
            self.start + (np.asarray(items) + 0.5) * self.pitch,
            self.offset + self.direction * np.asarray(outward),
        )
        return (along, out) if self.across else (out, along)

    def line(self, items: Floats, outward: Floats | float, **style: object) -> None:
        """A line that is broken at each NaN. `style` takes the properties of matplotlib's `Line2D`."""
        self.page.line(*self.points(items, outward), {"solid_capstyle": "projecting", **style})

    def write_outward(self, item: float, text: str | Runs, size: float) -> None:
        """Text that starts at the line and runs away from it."""
        x, y = self.points(item, 0)
        starts = (self.direction == 1) != self.across
        self.page.write(
            float(x), float(y), text, "left" if starts else "right", size=size, upright=self.across
        )

    def cover(self, outward: float) -> None:
        """Count the room from the line outward as part of the figure."""
        x, y = map(float, self.points(0.0, outward))
        self.page.cover(x, y, x, y)


def draw_labels(edge: Edge, labels: Labels, species: bool = False, share: float = 0.4) -> float:
    """Label each object, in drawn order, within a `share` of the figure. Gives the room taken."""
    page = edge.page
    size = min(page.size, math.floor(10 * edge.pitch * _TYPE_PER_PITCH) / 10)
    if len(labels) > MOST_LABELS or size < min(SMALLEST_TYPE, 0.7 * page.size):
        page.warn(_no_labels(edge, len(labels)))
        return 0.0
    room = page.layout.label_room(not edge.across, share)
    texts = shortened_apart(page.names(labels, species), size, room)
    if len(set(map(plain, texts))) < len(set(labels)):
        more = ref("height" if edge.across else "width")
        message = (
            f"Some labels are cut so short that they read alike. Allow more room ({more}), or shorten them."
        )
        page.warn(Notice("labels-left-out", message))
    for item, text in enumerate(texts):
        edge.write_outward(item, text, size)
    return max(runs_width(text, size) for text in texts)


def _no_labels(edge: Edge, count: int) -> Notice:
    advice = f"It has room for {MOST_LABELS:,}. Export as text or CSV to see them."
    if count <= MOST_LABELS:
        side = "width" if edge.across else "height"
        asked = edge.page.layout.look.millimetres[0 if edge.across else 1] or 0
        need = count * SMALLEST_TYPE / _TYPE_PER_PITCH / POINTS_PER_MM + max(
            asked - count * edge.pitch / POINTS_PER_MM, 0
        )
        more = ref(side, min(10 * math.ceil(need / 10 + 3), 2000))
        advice = f"They would be smaller than {SMALLEST_TYPE:g} points. Allow more room with {more}."
    return Notice("labels-left-out", f"The figure leaves out the labels of a row of {count:,}. {advice}")


def group_spans(groups: Ints) -> list[tuple[int, int, int]]:
    """Each run of one group in drawn order: the group, its first object and its last."""
    spans, first = [], 0
    for group, members in groupby(groups.tolist()):
        size = len(list(members))
        spans.append((group, first, first + size - 1))
        first += size
    return spans


def group_inks(page: Page, view: TreeView) -> list[str] | None:
    """Each group's colour. Where a factor marks the leaves, the colours are its alone."""
    if view.marks or page.palette.grey:
        return None
    return [page.palette.ink(Pen(number)) for number in group_colours(replace(view, colours=()))]


def draw_groups(edge: Edge, view: TreeView) -> float:
    """A bar for each group, with its letter beyond it. Gives the room taken."""
    assert view.groups is not None
    reach, inks = 0.5 - min(0.2, 1.5 / edge.pitch), group_inks(edge.page, view)
    longest, unlettered = 0.0, 0
    for place, (group, first, last) in enumerate(group_spans(view.groups[view.tree.order])):
        ends, ink = (
            np.array([first - reach, last + reach]),
            inks[group - 1] if inks else (INK, FAINT)[place % 2],
        )
        edge.line(ends, 1.5, color=ink, linewidth=3, solid_capstyle="butt")
        letter, room = group_letter(group), (last - first + 1) * edge.pitch
        size = min(edge.page.size + 1, room * _TYPE_PER_PITCH)
        if size < SMALLEST_TYPE - 1:
            unlettered += 1
            continue
        width = text_width(letter, size)
        if edge.across and width < room:
            x, y = edge.points((first + last) / 2, 6 + size / 2)
            edge.page.write(float(x), float(y), letter, "center", size=size)
        else:
            edge.moved(6).write_outward((first + last) / 2, letter, size)
        longest = max(longest, width, size)
    if unlettered:
        message = (
            f"The figure has no room for the letters of {unlettered:,} of its groups. Their table has them."
        )
        edge.page.warn(Notice("labels-left-out", message))
    edge.cover(4)
    return 6 + longest


def draw_marks(edge: Edge, view: TreeView) -> float:
    """Mark each leaf by its value of the view's factor, with a key. Gives the room taken."""
    page, factor = edge.page, Variable(view.mark_name, pick(view.marks, view.tree.order))
    strip, size = STRIP * page.layout.scale, min(4.8 * page.layout.scale, edge.pitch * 0.85)
    edge.cover(strip)
    if is_continuous(factor, view.study_marks):
        numbers = factor.numbers(factor.texts)
        known = np.flatnonzero(np.isfinite(numbers))
        span = float(numbers[known].min()), float(numbers[known].max())
        shades = page.palette.factor_shades
        _draw_strip(edge, known, list(map(to_hex, shades(fractions(numbers[known], span)))), strip)
        page.keys.append(Scale(factor.name, shades, span))
        return strip
    keys, codes = [], {level: code for code, level in enumerate(factor.levels)}
    for level, mark in level_marks(factor, view.study_marks).items():
        leaves, pen = np.flatnonzero(factor.codes == codes[level]), Pen.of(mark)
        # Symbols too small to tell apart become a strip of colours.
        if edge.pitch < _LEAST_SYMBOL_PITCH:
            _draw_strip(edge, leaves, [page.palette.fill(pen)] * len(leaves), strip)
            patch = {"facecolor": page.palette.fill(pen), "edgecolor": INK, "linewidth": 0.3}
            keys.append(LegendEntry([(level, False)], patch=patch))
        else:
            edge.line(leaves.astype(float), strip / 2, **page.palette.marker(pen, 1.15 * size))
            keys.append(LegendEntry([(level, False)], [page.palette.marker(pen, 6 * page.layout.scale)]))
    if keys:
        page.keys.append(Legend(factor.name, keys))
    return strip


def _draw_strip(edge: Edge, leaves: Ints, fills: list[str], strip: float) -> None:
    corners = edge.points(
        leaves[:, None] + np.array([-0.5, 0.5, 0.5, -0.5]), strip * np.array([0.2, 0.2, 0.8, 0.8])
    )
    cells = PolyCollection(list(np.stack(corners, axis=-1)), facecolors=fills, linewidths=0, clip_on=False)
    edge.page.axes.add_collection(cells, autolim=False)
