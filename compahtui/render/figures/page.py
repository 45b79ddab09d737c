"""A sheet to draw on, measured in points, and the keys that stand beside the drawing."""

import math
from collections.abc import Sequence
from typing import Literal

from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Colormap, Normalize
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.legend import Legend
from matplotlib.textpath import text_to_path
from matplotlib.ticker import MaxNLocator

from compahtui.core.notice import Notice
from compahtui.render.figures.style import GREY, INK, TYPE_SIZE
from compahtui.render.text.widths import shorten_middle, wrap

_POINTS_PER_INCH = 72
_KEY_GAP = 12.0
_SCALE_LENGTH, _SCALE_WIDTH = 80.0, 8.0
_ENTRIES_PER_COLUMN = 25
LONGEST_LABEL = 80


class Page:
    """The main drawing spans `width` × `height` from its top left corner, with y downward.

    Labels and keys lie outside that, and the file is cropped to hold them all.
    """

    def __init__(self, width: float, height: float) -> None:
        self.figure = Figure((width / _POINTS_PER_INCH, height / _POINTS_PER_INCH), dpi=_POINTS_PER_INCH)
        FigureCanvasAgg(self.figure)
        self.axes = self.figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0))
        self.axes.set_axis_off()
        self.notices: list[Notice] = []
        self.key_left, self.key_top = width + _KEY_GAP, 0.0

    def write(
        self,
        x: float,
        y: float,
        text: str,
        align: Literal["left", "center", "right"],
        *,
        size: float = TYPE_SIZE,
        upright: bool = False,
        italic: bool = False,
        colour: str = INK,
    ) -> None:
        """One line of text, centred on its height. Upright text reads from the bottom up."""
        self.axes.text(
            x,
            y,
            text,
            ha=align,
            va="center_baseline",
            rotation=90 * upright,
            rotation_mode="anchor",
            size=size,
            style="italic" if italic else "normal",
            color=colour,
        )

    def add_caption(self, text: str, top: float, width: float) -> None:
        """Small print under the drawing, clear of it so that it can be cropped away."""
        size = TYPE_SIZE - 1
        for number, line in enumerate(wrap(text, int(2.1 * width / size)) if text else ()):
            self.write(0, top + 1.3 * size * number, line, "left", size=size, colour=GREY)

    def add_legend(self, entries: Sequence[tuple[Artist, str]], title: str = "") -> None:
        if not entries:
            return
        legend = Legend(
            self.axes,
            [sample for sample, _ in entries],
            [""] * len(entries),
            title=title or None,
            loc="upper left",
            alignment="left",
            ncols=math.ceil(len(entries) / _ENTRIES_PER_COLUMN),
            bbox_to_anchor=(self.key_left, self.key_top),
            bbox_transform=self.axes.transData,
        )
        # Set afterwards, since some versions of matplotlib leave out a name that starts with "_".
        for text, (_, name) in zip(legend.get_texts(), entries, strict=True):
            text.set_text("\n".join(wrap(shorten_middle(name, 2 * LONGEST_LABEL), 32)))
        self.figure.add_artist(legend)
        self.key_top += legend.get_window_extent().height + _KEY_GAP

    def add_scale(self, title: str, shades: Colormap, span: tuple[float, float]) -> None:
        """A bar of shades, from the lowest value to the highest."""
        for line in wrap(title, 24) if title else ():
            self.write(self.key_left, self.key_top + TYPE_SIZE / 2, line, "left")
            self.key_top += 1.25 * TYPE_SIZE
        self.key_top += 6
        place = (self.key_left, self.key_top, _SCALE_WIDTH, _SCALE_LENGTH)
        bar = self.figure.colorbar(
            ScalarMappable(Normalize(*span), shades),
            cax=self.axes.inset_axes(place, transform=self.axes.transData),
            ticks=MaxNLocator(5, steps=[1, 2, 5, 10]),
        )
        bar.ax.tick_params(length=2)
        self.key_top += _SCALE_LENGTH + _KEY_GAP


def text_width(text: str, size: float, italic: bool = False) -> float:
    font = FontProperties(size=size, style="italic" if italic else "normal")
    return float(text_to_path.get_text_width_height_descent(text, font, ismath=False)[0])
