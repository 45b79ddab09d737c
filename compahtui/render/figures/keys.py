"""Setting out a figure's legends and scales, beside the drawing or under it, and its title."""

import math
from dataclasses import dataclass

import numpy as np
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from compahtui.core.notice import Notice
from compahtui.render.figures.lettering import runs_width, text_width, wrapped
from compahtui.render.figures.page import Legend, LegendEntry, Page, Scale
from compahtui.render.figures.style import INK
from compahtui.render.taxon_names import Runs

_MOST_KEYS = 75
_SCALE_STEPS = 48
# Lengths in units of the type's size.
_GAP, _LEADING, _WIDEST_TEXT, _SCALE_LENGTH = 1.3, 1.3, 17.0, 10.0


@dataclass
class _Block:
    """A legend or a scale, measured."""

    source: Legend | Scale
    title: list[Runs]
    width: float
    height: float
    cells: list[tuple[float, float, LegendEntry, list[Runs]]]
    """For each key, where it starts from the block's corner, and its lines of text."""


def side_width(page: Page) -> float:
    """The room that the keys would take beside the drawing."""
    return max((x + block.width + _GAP * page.size for x, _, block in _beside(page)), default=0.0)


def place_keys(page: Page, under: float | None) -> None:
    """Draw the keys beside the drawing, or else under it within the width `under`."""
    gap, reach = _GAP * page.size, page.reach
    if under is None:
        for x, y, block in _beside(page):
            _draw(page, block, reach.right + gap + x, y, lying=False)
        return
    x, y, tallest = 0.0, reach.bottom + gap / 2, 0.0
    blocks = [_measure(page, source, under, math.inf) for source in page.keys]
    whole = sum(block.width + gap for block in blocks) - gap
    # In line with the drawing if they fit there, and else with its labels.
    left = max(min(0.0, reach.left + under - whole), reach.left)
    titled = False
    for widest in blocks:
        narrower = (
            _measure(page, widest.source, under - x, math.inf) if under - x > 14 * page.size else widest
        )
        block = narrower if narrower.height <= tallest + page.size else widest
        if x and x + block.width > under:
            x, y, tallest = 0.0, y + tallest + gap / 2, 0.0
        # Keys without a title line up with those beside them.
        drop = _LEADING * page.size if x and titled and not block.title else 0
        _draw(page, block, left + x, y + drop, lying=True)
        x, tallest, titled = x + block.width + gap, max(tallest, block.height + drop), bool(block.title)


def place_title(page: Page, title: str, room: float) -> None:
    size, left, top = page.size + 1, page.reach.left, page.reach.top
    # Bold type is up to a tenth wider.
    for number, line in enumerate(reversed(wrapped([(title, False)], size, room / 1.1))):
        page.write(left, top - size * (1 + _LEADING * number), line, "left", size=size, bold=True)


def _beside(page: Page) -> list[tuple[float, float, _Block]]:
    gap = _GAP * page.size
    most = max(page.reach.bottom, 26 * page.size) if page.layout.height is None else page.reach.bottom
    placed, x, y, widest = [], 0.0, 0.0, 0.0
    for source in page.keys:
        block = _measure(page, source, None, most)
        if y and y + block.height > most:
            x, y, widest = x + widest + gap, 0.0, 0.0
        placed.append((x, y, block))
        y, widest = y + block.height + gap, max(widest, block.width)
    return placed


def _measure(page: Page, source: Legend | Scale, width: float | None, height: float) -> _Block:
    """As many columns as fit in `width`; or with None, as few as fit in `height`."""
    size = page.size
    room = _WIDEST_TEXT * size if width is None else width - 3 * size
    title = wrapped(page.title(source.title), 1.1 * size, room if isinstance(source, Legend) else 17 * size)
    top = len(title) * _LEADING * size
    least = max((runs_width(line, size, bold=True) for line in title), default=0)
    if isinstance(source, Scale):
        numbers = max(text_width(text, size) for _, text in _ticks(source, 5))
        across, down = (
            ((_SCALE_LENGTH + 1) * size + numbers, 2.9 * size)
            if width
            else (1.7 * size + numbers, (_SCALE_LENGTH + 1) * size)
        )
        return _Block(source, title, max(across, least), top + down, [])
    keys = source.keys[:_MOST_KEYS]
    if len(keys) < len(source.keys):
        message = f"The legend shows {_MOST_KEYS} of its {len(source.keys):,} entries. Export as CSV for all."
        page.warn(Notice("labels-left-out", message))
    texts = [wrapped(key.text, size, room) for key in keys]
    heights = [
        max(len(lines) * _LEADING * size, _symbol_size(key) + 2)
        for key, lines in zip(keys, texts, strict=True)
    ]
    indent = _sample_width(source, size) + 0.5 * size
    widths = [indent + max((runs_width(line, size) for line in lines), default=0) for lines in texts]

    def in_columns(count: int) -> _Block:
        rows, x, cells, bottom = math.ceil(len(keys) / count), 0.0, [], top
        for first in range(0, len(keys), rows):
            y = top
            for place in range(first, min(first + rows, len(keys))):
                cells.append(
                    (
                        x,
                        y + (heights[place] - len(texts[place]) * _LEADING * size) / 2,
                        keys[place],
                        texts[place],
                    )
                )
                y += heights[place]
            x, bottom = x + max(widths[first : first + rows]) + size, max(bottom, y)
        return _Block(source, title, max(x - size, least), bottom, cells)

    blocks = [in_columns(count) for count in range(1, min(len(keys), 12) + 1)]
    if width is None:
        return next((block for block in blocks if block.height <= height), blocks[-1])
    return next((block for block in reversed(blocks) if block.width <= width), blocks[0])


def _symbol_size(key: LegendEntry) -> float:
    return float(max((line.get("markersize", 0) for line in key.lines), default=0))


def _sample_width(legend: Legend, size: float) -> float:
    strokes = any(line.get("linestyle") != "none" for key in legend.keys for line in key.lines)
    return max(2.2 * size if strokes else size, *map(_symbol_size, legend.keys))


def _draw(page: Page, block: _Block, left: float, top: float, lying: bool) -> None:
    size = page.size
    step = _LEADING * size
    page.cover(left, top, left + block.width, top + block.height)
    for number, line in enumerate(block.title):
        page.write(left, top + (number + 0.5) * step, line, "left", bold=True)
    if isinstance(block.source, Scale):
        _draw_scale(page, block.source, left, top + len(block.title) * step + size / 2, lying)
        return
    sample = _sample_width(block.source, size)
    for x, y, key, lines in block.cells:
        start, middle = left + x, top + y + step / 2
        if key.patch:
            patch = Rectangle((start, middle - size / 2), sample, size, clip_on=False)
            patch.update(dict(key.patch))
            page.axes.add_artist(patch)
        for style in key.lines:
            along = [start + sample / 2] if style.get("linestyle") == "none" else [start, start + sample]
            page.line(along, [middle] * len(along), style)
        for number, line in enumerate(lines):
            page.write(start + sample + size / 2, middle + number * step, line, "left")


def _ticks(scale: Scale, most: int) -> list[tuple[float, str]]:
    """Round numbers, each with its place from 0 to 1."""
    low, high = scale.span
    values = MaxNLocator(most, steps=[1, 2, 5, 10]).tick_values(low, high) if high > low else [low]
    places = [((value - low) / (high - low or 1), value) for value in np.asarray(values).tolist()]
    inside = [(place, value) for place, value in places if -1e-9 <= place <= 1 + 1e-9] or [
        (0, low),
        (1, high),
    ]
    return [(place, f"{round(value, 12) + 0:,.10g}".replace("-", "−")) for place, value in inside]


def _draw_scale(page: Page, scale: Scale, left: float, top: float, lying: bool) -> None:
    size, steps = page.size, min(scale.shades.N, _SCALE_STEPS)
    length, stroke = _SCALE_LENGTH * size, {"color": INK, "linewidth": 0.6}
    ticks = _ticks(scale, 5)
    if lying and (max(text_width(text, size) for _, text in ticks) + size / 2) * (len(ticks) - 1) > length:
        ticks = ticks[::2]
    left += text_width(ticks[0][1], size) / 2 if lying else 0

    def bar(start: float, **style: object) -> None:
        """From a place on the scale to its high end, so that no seams show between the shades."""
        rest = (1 - start) * length
        box = ((left + start * length, top), rest, size) if lying else ((left, top), size, rest)
        patch = Rectangle(*box, clip_on=False)
        patch.update(style)
        page.axes.add_artist(patch)

    for step in range(steps):
        bar(step / steps, facecolor=scale.shades((step + 0.5) / steps), linewidth=0)
    bar(0, fill=False, edgecolor=INK, linewidth=0.6)
    for place, text in ticks:
        if lying:
            page.line([left + place * length] * 2, [top + size, top + size + 2], stroke)
            page.write(left + place * length, top + 1.7 * size + 2, text, "center")
        else:
            page.line([left + size, left + size + 2], [top + (1 - place) * length] * 2, stroke)
            page.write(left + 1.35 * size + 2, top + (1 - place) * length, text, "left")
