"""Making a figure as wide as was asked, labels and keys included, with its type at the size asked for.

The room that labels take is known only once they are drawn, so the figure is drawn until it fits.
"""

import math
from collections.abc import Callable
from dataclasses import replace

from compahtui.core.notice import Notice
from compahtui.core.setting_refs import ref
from compahtui.render.figures.keys import place_keys, place_title, side_width
from compahtui.render.figures.page import POINTS_PER_MM, Box, Layout, Page

WARNINGS = {"figure-too-large": "A figure's labels and keys do not fit in the size that was asked for."}

_MARGIN = 3.0
_LEAST_ROOM = 24.0
_PASSES = 6
_MOST_FOR_KEYS = 0.3
"""Keys that would take more of the width go under the drawing."""


def fitted(draw: Callable[[Layout], Page], layout: Layout) -> Page:
    """The finished page, whose `reach` is the size of the file."""
    width, height = (each and each * POINTS_PER_MM - 2 * _MARGIN for each in layout.look.millimetres)
    layout, under = replace(layout, width=width and 0.75 * width, height=height and 0.9 * height), None
    for done in range(1, _PASSES + 1):
        page = draw(layout)
        if width and (
            page.needs_width or width < 40 * page.size or side_width(page) > _MOST_FOR_KEYS * width
        ):
            under = width
        drawing = page.reach.width
        place_keys(page, under)
        # Keys under the drawing keep within the width by themselves.
        taken = drawing if under else page.reach.width
        if title := layout.look.figure_title:
            place_title(page, title, width or max(page.reach.width, 30 * page.size))
        across = _room(layout.width, page.width, taken, width, grow=done < 3)
        down = _room(layout.height, page.height, page.reach.height, height, grow=done < 2)
        if (across, down) == (layout.width, layout.height):
            break
        layout = replace(layout, width=across, height=down)
    _crop(page, width, height)
    return page


def _room(given: float | None, used: float, taken: float, wanted: float | None, grow: bool) -> float | None:
    """The room for the drawing in the next pass. It soon may only shrink, so that the passes end."""
    if given is None or wanted is None:
        return None
    spare = wanted - taken
    if spare < 0 or (grow and spare > 1 and used > given - 0.5):
        return max(used + spare - 0.2, _LEAST_ROOM)
    return given


def _crop(page: Page, width: float | None, height: float | None) -> None:
    box = page.reach
    over = [
        name
        for name, most, size in (("width", width, box.width), ("height", height, box.height))
        if most and size > most + _MARGIN
    ]
    # A little too much goes into the margin, so that the width is exact.
    spare = (width - box.width) / 2 if width and "width" not in over else 0.0
    side = _MARGIN + spare
    page.reach = box = Box(box.left - side, box.top - _MARGIN, box.right + side, box.bottom + _MARGIN)
    if over:
        sizes = {
            "width": math.ceil(box.width / POINTS_PER_MM),
            "height": math.ceil(box.height / POINTS_PER_MM),
        }
        message = (
            f"The labels and keys need more room, so the figure is {sizes['width']} × {sizes['height']} mm. "
            f"Allow more ({ref(over[0])}), or set smaller type ({ref('type_size')})."
        )
        page.warn(Notice("figure-too-large", message))
