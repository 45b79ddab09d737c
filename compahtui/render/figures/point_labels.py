"""Placing the names of points so that they cover neither each other nor the points."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes

from compahtui.core.numerics.arrays import Floats
from compahtui.render.figures.page import text_width
from compahtui.render.figures.style import FAINT, GREY, INK
from compahtui.render.text.widths import shorten_middle

_SIZE = 6.5
_LONGEST = 40
_MARKER_REACH = 3.0
_DISTANCES = (4.0, 11.0, 19.0, 28.0, 40.0)
_ANGLES = np.linspace(0, 2 * np.pi, 16, endpoint=False)
_WAYS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])


@dataclass(frozen=True)
class Name:
    text: str
    x: float
    y: float
    of_arrow: bool
    """An arrow is a species: its name is in italics, and goes beyond its tip if it can."""


def place_names(axes: Axes, names: Sequence[Name], points: Floats, lines: Floats) -> list[str]:
    """Give each name in turn the nearest free place, with a leader if it is far. Gives those that found none.

    `points` and `lines` are x and y in the data's units: the first are never covered, the second seldom.
    """
    to_page, frame = axes.transData.transform, axes.get_window_extent().padded(-1.5)
    markers, strokes = to_page(points), to_page(lines)
    taken = np.column_stack([markers - _MARKER_REACH, markers + _MARKER_REACH])
    crossed = np.column_stack([strokes, strokes])
    distances = np.repeat(_DISTANCES, len(_WAYS))
    ways = np.tile(_WAYS, (len(_DISTANCES), 1))
    left_out = []
    for name in names:
        text, anchor = shorten_middle(name.text, _LONGEST), to_page((name.x, name.y))
        half = np.array([text_width(text, _SIZE, name.of_arrow) / 2 + 1, _SIZE / 2 + 0.3])
        touches = anchor + ways * distances[:, None]
        centres = touches + np.clip(ways * 1.5, -1, 1) * half
        boxes = np.column_stack([centres - half, centres + half])
        inside = (boxes[:, :2] >= frame.min).all(axis=1) & (boxes[:, 2:] <= frame.max).all(axis=1)
        free = inside & (_overlaps(boxes, taken) == 0)
        if not free.any():
            left_out.append(name.text)
            continue
        heading = anchor - to_page((0, 0)) if name.of_arrow else np.array([1.0, 0.0])
        turn = 1 - ways @ heading / (np.hypot(*heading) or 1)
        # A name that lies next to another point would be read as that point's.
        rivals = _overlaps(boxes + np.array([-2, -2, 2, 2]), taken[: len(markers)])
        cost = distances + turn * (6 if name.of_arrow else 1) + 2 * rivals
        cost += np.minimum(_overlaps(boxes, crossed), 5) * 4
        best = int(np.argmin(np.where(free, cost, np.inf)))
        taken = np.vstack([taken, boxes[best]])
        _write(axes, name, text, centres[best] - anchor)
        if distances[best] > _DISTANCES[0]:
            leader = np.linspace(anchor + ways[best] * _MARKER_REACH, touches[best], 8)
            crossed = np.vstack([crossed, np.column_stack([leader, leader])])
            ends = axes.transData.inverted().transform(leader[[0, -1]])
            axes.plot(*ends.T, color=FAINT, lw=0.5, zorder=1.5, scalex=False, scaley=False)
    return left_out


def _overlaps(boxes: Floats, others: Floats) -> Floats:
    """For each box (left, bottom, right, top), how many of the others it meets."""
    meets = (boxes[:, None, :2] < others[:, 2:]) & (boxes[:, None, 2:] > others[:, :2])
    return np.asarray(meets.all(axis=2).sum(axis=1), dtype=np.float64)


def _write(axes: Axes, name: Name, text: str, offset: Floats) -> None:
    axes.annotate(
        text,
        (name.x, name.y),
        (float(offset[0]), float(offset[1])),
        textcoords="offset points",
        ha="center",
        va="center_baseline",
        size=_SIZE,
        style="italic" if name.of_arrow else "normal",
        color=INK if name.of_arrow else GREY,
        zorder=5,
    )
