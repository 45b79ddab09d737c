"""Placing the names of points so that they cover neither each other nor the points."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from compahtui.core.numerics.arrays import Floats
from compahtui.render.figures.lettering import SMALLEST_TYPE, plain, runs_width, shortened_apart, text_width
from compahtui.render.figures.page import Page
from compahtui.render.figures.style import FAINT
from compahtui.render.taxon_names import Runs

_DISTANCES = np.array([1.0, 8.0, 16.0, 25.0, 37.0])
_ANGLES = np.linspace(0, 2 * np.pi, 16, endpoint=False)
_WAYS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])


@dataclass(frozen=True)
class Name:
    text: Runs
    at: Floats
    """The place on the page of what it names."""
    colour: str
    reach: float = 3.0
    """The radius of what it names."""
    away_from: Floats | None = None
    """The start of its arrow, or the middle of its outline: it goes on the far side if it can."""
    bold: bool = False


class Labeller:
    """`points` are rows of x, y and radius, and are never covered. `lines` are places that seldom are."""

    def __init__(self, page: Page, points: Floats, lines: Floats) -> None:
        self._page = page
        self._markers = np.column_stack([points[:, :2] - points[:, 2:], points[:, :2] + points[:, 2:]])
        self._taken, self._crossed = self._markers, np.column_stack([lines, lines])

    def corner(self, text: str) -> None:
        """Write a few words in the first free corner of the frame, or else over it."""
        page, inset = self._page, 0.6 * self._page.size
        half = np.array([text_width(text, page.size) / 2, page.size / 2]) + inset
        near, far = half, np.array([page.width, page.height]) - half
        centres = np.array([(far[0], near[1]), near, far, (near[0], far[1])])
        boxes = np.column_stack([centres - half, centres + half])
        free = np.flatnonzero(_overlaps(boxes, self._taken) + _overlaps(boxes, self._crossed) == 0)
        if not len(free):
            page.write(page.width, -0.9 * page.size, text, "right")
            return
        self._taken = np.vstack([self._taken, boxes[free[0]]])
        page.write(float(centres[free[0], 0]), float(centres[free[0], 1]), text, "center")

    def place(self, names: Sequence[Name]) -> list[str]:
        """Give each name in turn the nearest free place, with a leader if it is far. Gives the unplaced."""
        size = max(0.8125 * self._page.size, SMALLEST_TYPE)
        texts = shortened_apart([name.text for name in names], size, min(0.45 * self._page.width, 20 * size))
        return [
            plain(name.text)
            for name, text in zip(names, texts, strict=True)
            if not self._place(name, text, size)
        ]

    def _place(self, name: Name, text: Runs, size: float) -> bool:
        page = self._page
        size = page.size if name.bold else size
        half = np.array([runs_width(text, size) * (0.55 if name.bold else 0.5) + 1, size / 2 + 0.3])
        distances = np.repeat(_DISTANCES * page.layout.scale, len(_WAYS))
        ways = np.tile(_WAYS, (len(_DISTANCES), 1))
        touches = name.at + ways * (name.reach + distances[:, None])
        centres = touches + np.clip(ways * 1.5, -1, 1) * half
        boxes = np.column_stack([centres - half, centres + half])
        inside = (boxes[:, :2] >= 1.5).all(axis=1) & (
            boxes[:, 2:] <= (page.width - 1.5, page.height - 1.5)
        ).all(axis=1)
        free = inside & (_overlaps(boxes, self._taken) == 0)
        if not free.any():
            return False
        heading = np.array([1.0, 0.0]) if name.away_from is None else name.at - name.away_from
        turn = 1 - ways @ heading / (np.hypot(*heading) or 1)
        # A name that lies next to another point would be read as that point's.
        rivals = _overlaps(boxes + np.array([-2, -2, 2, 2]), self._markers)
        cost = distances + turn * (1 if name.away_from is None else 6) + 2 * rivals
        cost += np.minimum(_overlaps(boxes, self._crossed), 5) * 4
        best = int(np.argmin(np.where(free, cost, np.inf)))
        self._taken = np.vstack([self._taken, boxes[best]])
        x, y = centres[best].tolist()
        page.write(x, y, text, "center", size=size, colour=name.colour, bold=name.bold)
        if best >= len(_WAYS):
            leader = np.linspace(name.at + ways[best] * name.reach, touches[best], 8)
            self._crossed = np.vstack([self._crossed, np.column_stack([leader, leader])])
            page.line(leader[[0, -1], 0], leader[[0, -1], 1], {"color": FAINT, "linewidth": 0.4})
        return True


def _overlaps(boxes: Floats, others: Floats) -> Floats:
    """For each box (its least x and y, then its greatest), how many of the others it meets."""
    near = (others[:, :2] < boxes[:, 2:].max(axis=0)) & (others[:, 2:] > boxes[:, :2].min(axis=0))
    others = others[near.all(axis=1)]
    meets = (boxes[:, None, :2] < others[:, 2:]) & (boxes[:, None, 2:] > others[:, :2])
    return np.asarray(meets.all(axis=2).sum(axis=1), dtype=np.float64)
