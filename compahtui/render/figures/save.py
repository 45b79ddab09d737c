"""A view as an SVG, PDF or PNG file."""

import io
import logging
import math
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import BinaryIO

import matplotlib.style
import numpy as np
from matplotlib.transforms import Bbox

from compahtui.core.notice import Notice
from compahtui.core.setting_refs import ref
from compahtui.core.words import listed
from compahtui.render.figures.chart import draw_chart
from compahtui.render.figures.dendrogram import draw_tree
from compahtui.render.figures.fitting import fitted
from compahtui.render.figures.fonts import choose_fonts, pdf_font_type
from compahtui.render.figures.lettering import with_italics
from compahtui.render.figures.page import POINTS_PER_INCH, Layout, Page
from compahtui.render.figures.shade_plot import draw_heat_map, draw_two_way
from compahtui.render.figures.style import settings
from compahtui.render.look import USUAL_LOOK, Look
from compahtui.render.views import Chart, Drawable, NumberGrid, TreeView, TwoWay

WARNINGS = {
    "missing-glyphs": "No installed font has some character, so a PDF or PNG shows a box in its place.",
    "resolution-lowered": "A PNG has fewer dots per inch than were asked for, to keep it a size that opens.",
}

_MOST_PIXELS = 36_000_000
_MOST_PIXELS_ASKED_FOR = 100_000_000
"""A page at 1,200 dots per inch."""
_LONGEST_SIDE = 30_000
_UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}
_ONE_AT_A_TIME = threading.Lock()
"""matplotlib's settings belong to the whole process."""


def figure_bytes(view: Drawable, kind: str, look: Look = USUAL_LOOK) -> tuple[bytes, tuple[Notice, ...]]:
    """A view as "svg", "pdf" or "png", and any warnings. The same view and look give the same bytes."""
    drawn = io.BytesIO()
    with _ONE_AT_A_TIME, _quietly():
        families, missing = choose_fonts("".join([look.figure_title or "", *_texts(view)]))
        fonts = {"font.family": families, "pdf.fonttype": pdf_font_type(families)}
        with matplotlib.style.context(["default", {**settings(look.type_size), **fonts}]):
            page = fitted(partial(_draw, view), Layout(look, kind))
            box = page.reach
            corner = np.array([box.left, page.height - box.bottom, box.width, box.height])
            bounds = Bbox.from_bounds(*corner / POINTS_PER_INCH)
            metadata = {"Title": look.figure_title or view.title, **_UNDATED[kind]}
            dpi = _resolution(page, bounds)
            page.figure.savefig(drawn, format=kind, dpi=dpi, bbox_inches=bounds, metadata=metadata)
    # An SVG holds the characters themselves, and whatever shows it finds a font for them.
    if missing and kind != "svg":
        message = (
            f"No installed font has {listed(missing)}, so the figure shows boxes instead. "
            "Install a font for that script (such as Noto Sans CJK), or export as SVG."
        )
        page.warn(Notice("missing-glyphs", message))
    return with_italics(drawn.getvalue(), page.mixed), tuple(page.notices)


def save_figure(view: Drawable, stream: BinaryIO, kind: str, look: Look = USUAL_LOOK) -> tuple[Notice, ...]:
    # Drawn in memory first: on a full disk, matplotlib's PDF writer hides the cause behind a zlib error.
    content, notices = figure_bytes(view, kind, look)
    stream.write(content)
    return notices


def _resolution(page: Page, inches: Bbox) -> int:
    look = page.layout.look
    asked = look.dpi != USUAL_LOOK.dpi
    most = _MOST_PIXELS_ASKED_FOR if asked else _MOST_PIXELS
    dpi = int(
        min(look.dpi, math.sqrt(most / (inches.width * inches.height)), _LONGEST_SIDE / max(inches.size))
    )
    if dpi < look.dpi and page.layout.kind == "png" and (asked or look.width):
        message = (
            f"A PNG of this size can have {dpi:,} dots per inch, not {look.dpi:,}. Make it smaller "
            f"({ref('width')}), or export as PDF or SVG."
        )
        page.warn(Notice("resolution-lowered", message))
    return dpi


def _draw(view: Drawable, layout: Layout) -> Page:
    if isinstance(view, Chart):
        return draw_chart(view, layout)
    if isinstance(view, TreeView):
        return draw_tree(view, layout)
    return draw_two_way(view, layout) if isinstance(view, TwoWay) else draw_heat_map(view, layout)


def _texts(view: Drawable) -> list[str]:
    """Whatever in a view could come from a user's file."""
    if isinstance(view, Chart):
        texts = [
            view.title,
            view.x_label,
            view.y_label,
            view.corner,
            view.legend_title,
            view.size_title,
            *view.categories,
            *view.classes,
            *(threshold.name for threshold in view.thresholds),
        ]
        for series in view.series:
            marks = (mark.factor + mark.level for mark in (series.colour, series.symbol) if mark)
            texts += [series.name, *series.labels, *series.texts, *marks]
        texts += [text for panel in view.panels for text in _texts(panel)]
        return [*texts, view.surface.name if view.surface else ""]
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
