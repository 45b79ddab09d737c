"""A view as an SVG, PDF or PNG file."""

import io
import logging
import math
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO

import matplotlib.style

from compahtui.core.notice import Notice
from compahtui.core.words import listed
from compahtui.render.figures.chart import draw_chart
from compahtui.render.figures.dendrogram import draw_tree
from compahtui.render.figures.fonts import choose_fonts
from compahtui.render.figures.page import Page
from compahtui.render.figures.shade_plot import draw_heat_map, draw_two_way
from compahtui.render.figures.style import SETTINGS
from compahtui.render.views import Chart, NumberGrid, TreeView, TwoWay

WARNINGS = {
    "missing-glyphs": "No installed font has some character, so a PDF or PNG shows a box in its place.",
}

Drawable = Chart | TreeView | TwoWay | NumberGrid

_DPI = 300
_MOST_PIXELS = 36_000_000
_LONGEST_SIDE = 30_000
_UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}
_ONE_AT_A_TIME = threading.Lock()
"""matplotlib's settings belong to the whole process."""


def save_figure(view: Drawable, stream: BinaryIO, kind: str) -> tuple[Notice, ...]:
    """Write a view as "svg", "pdf" or "png". The same view always gives the same bytes."""
    # Drawn in memory first: on a full disk, matplotlib's PDF writer hides the cause behind a zlib error.
    drawn = io.BytesIO()
    with _ONE_AT_A_TIME, _quietly():
        families, missing = choose_fonts("".join(_texts(view)))
        with matplotlib.style.context(["default", {**SETTINGS, "font.family": families}]):
            page = _draw(view)
            bounds = page.figure.get_tightbbox().padded(0.08)
            area, side = bounds.width * bounds.height, max(bounds.width, bounds.height)
            dpi = int(min(_DPI, math.sqrt(_MOST_PIXELS / area), _LONGEST_SIDE / side))
            metadata = {"Title": view.title, **_UNDATED[kind]}
            page.figure.savefig(drawn, format=kind, dpi=dpi, bbox_inches=bounds, metadata=metadata)
    stream.write(drawn.getbuffer())
    # An SVG holds the characters themselves, and whatever shows it finds a font for them.
    if missing and kind != "svg":
        message = (
            f"No installed font has {listed(missing)}, so the figure shows boxes instead. "
            "Install a font for that script (such as Noto Sans CJK), or export as SVG."
        )
        page.notices.append(Notice("missing-glyphs", message))
    return tuple(page.notices)


def _draw(view: Drawable) -> Page:
    if isinstance(view, Chart):
        return draw_chart(view)
    if isinstance(view, TreeView):
        return draw_tree(view)
    return draw_two_way(view) if isinstance(view, TwoWay) else draw_heat_map(view)


def _texts(view: Drawable) -> list[str]:
    """Whatever in a view could come from a user's file."""
    if isinstance(view, Chart):
        names = [*view.notes, *(text for series in view.series for text in (series.name, *series.labels))]
        return [view.title, view.x_label, view.y_label, view.surface.name if view.surface else "", *names]
    if isinstance(view, NumberGrid):
        return [view.title, *view.notes, *view.row_labels, *view.column_labels]
    trees = (view.samples, view.species) if isinstance(view, TwoWay) else (view,)
    return [text for tree in trees for text in (tree.mark_name, *tree.labels, *tree.marks)]


@contextmanager
def _quietly() -> Iterator[None]:
    """Hold back what the libraries say of every missing glyph and font weight; one notice says it better."""
    loggers = [logging.getLogger(name) for name in ("matplotlib", "fontTools")]
    levels = [logger.level for logger in loggers]
    try:
        for logger in loggers:
            logger.setLevel(logging.ERROR)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", r"Glyph \d+ .*missing|Matplotlib currently does not support")
            yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)
