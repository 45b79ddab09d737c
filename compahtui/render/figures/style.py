"""The colours, symbols and lines that all figures share. Lengths and type sizes are in points."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import Colormap, ListedColormap, to_hex, to_rgb
from matplotlib.markers import MarkerStyle

from compahtui.render.marks import Pen

Properties = Mapping[str, Any]
"""Those of one of matplotlib's lines or patches."""

INK = "#1A1A1A"
GREY = "#666666"
FAINT = "#A0A0A0"
PALE = "#CCCCCC"

_PALETTE = (
    # Okabe and Ito's colours for colour-blind readers, without the yellow, which is lost on white.
    *("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"),
    # From Paul Tol's "muted" scheme.
    *("#332288", "#882255", "#999933", "#555555"),
)
_GREY_FILLS = (INK, "#FFFFFF", "#808080", "#C8C8C8", "#4A4A4A")
_GREY_BARS = ("#404040", "#D4D4D4", "#8F8F8F")
_HATCHES = ("", "/////", ".....", "xxxxx", "\\\\\\\\\\", "-----")
_OVERLAYS = ("#4D4D4D", "#882255", "#332288")
# Each is scaled to look as large as the circle.
_SHAPES = tuple(zip("o^sDvPX<>*d", (1, 1.15, 0.92, 0.85, 1.15, 1.2, 1.2, 1.15, 1.15, 1.5, 1), strict=True))
DASHES = ("-", (0, (5, 1.5)), (0, (1.2, 1.2)), (0, (5, 1.2, 1.2, 1.2)), (0, (2.5, 1.5)))


def _part(name: str, low: float, high: float) -> Colormap:
    return ListedColormap(colormaps[name](np.linspace(low, high, 256)))


HEIGHT_SHADES = _part("Greys", 0, 0.7)


def settings(type_size: float) -> dict[str, Any]:
    """matplotlib's settings for a figure."""
    return {
        "font.size": type_size,
        "text.parse_math": False,
        "text.color": INK,
        "text.hinting": "none",
        # Both keep text as text, which a drawing program can edit.
        "svg.fonttype": "none",
        "svg.hashsalt": "compahtui",
        "axes.linewidth": 0.6,
        "axes.edgecolor": INK,
        "axes.formatter.useoffset": False,
        **{f"{axis}tick.{kind}.width": 0.6 for axis in "xy" for kind in ("major", "minor")},
        **{f"{axis}tick.major.size": 3 for axis in "xy"},
        "hatch.linewidth": 0.4,
        "agg.path.chunksize": 10_000,
    }


def shape(number: int) -> MarkerStyle:
    """There is one shape more than there are colours, so a pair of them recurs only after 110."""
    marker, size = _SHAPES[number % len(_SHAPES)]
    return MarkerStyle(marker).scaled(size)


@dataclass(frozen=True)
class Palette:
    """Turns pens into inks. In greyscale, fills, dashes and hatching do the work of colours."""

    grey: bool

    @property
    def factor_shades(self) -> Colormap:
        return _part("Greys", 0, 0.95) if self.grey else _part("viridis_r", 0.03, 1)

    @property
    def amount_shades(self) -> Colormap:
        return _part("Greys", 0.15, 1) if self.grey else _part("Blues", 0.12, 1)

    @property
    def signed_shades(self) -> Colormap:
        return _part("Greys", 0.1, 1) if self.grey else colormaps["RdBu"]

    def ink(self, pen: Pen) -> str:
        """For lines, which must show on white."""
        if pen.colour is None:
            return GREY
        if self.grey:
            return (INK, "#808080")[pen.colour // len(DASHES) % 2]
        if pen.shade is not None:
            return _mixed(self.fill(pen), INK, 0.2 * (1 - pen.shade))
        return _PALETTE[pen.colour % len(_PALETTE)]

    def fill(self, pen: Pen) -> str:
        """Once the colours run out they come again, paler."""
        if pen.colour is None:
            return PALE
        if pen.shade is not None:
            return to_hex(self.factor_shades(pen.shade))
        if self.grey:
            return _GREY_FILLS[pen.colour % len(_GREY_FILLS)]
        return _mixed(self.ink(pen), "white", (0, 0.6, 0.3)[pen.colour // len(_PALETTE) % 3])

    def marker(self, pen: Pen, size: float) -> dict[str, Any]:
        """A pale symbol gets a dark edge; a full-coloured one a white edge, to stand clear of the next."""
        plain = not self.grey and self.fill(pen).upper() == self.ink(pen).upper()
        edge = "white" if plain else INK if self.grey else self.ink(pen)
        return {
            "linestyle": "none",
            "marker": shape(pen.symbol),
            "markersize": size if plain else 0.88 * size,
            "markerfacecolor": self.fill(pen),
            "markeredgecolor": edge,
            "markeredgewidth": 0.0 if plain and size < 4 else min(0.5, size / 10),
        }

    def line(self, pen: Pen, width: float) -> dict[str, Any]:
        dashes = DASHES[(pen.colour or 0) % len(DASHES)] if self.grey else "-"
        return {"color": self.ink(pen), "linewidth": width, "linestyle": dashes}

    def patch(self, pen: Pen) -> dict[str, Any]:
        if not self.grey:
            return {"facecolor": self.fill(pen), "edgecolor": "white", "linewidth": 0.3}
        if pen.colour is None or pen.shade is not None:
            return {
                "facecolor": "white" if pen.colour is None else self.fill(pen),
                "edgecolor": INK,
                "linewidth": 0.3,
            }
        turn, place = divmod(pen.colour, len(_GREY_BARS))
        # Hatching would not show on the darkest grey.
        fill = "white" if turn and not place else _GREY_BARS[place]
        return {
            "facecolor": fill,
            "edgecolor": INK,
            "linewidth": 0.3,
            "hatch": _HATCHES[turn % len(_HATCHES)],
        }

    def overlay(self, number: int) -> str:
        """For a set of arrows or landmarks, and its names."""
        return (_OVERLAYS[0], INK)[number % 2] if self.grey else _OVERLAYS[number % len(_OVERLAYS)]


def _mixed(colour: str, other: str, share: float) -> str:
    red, green, blue = (1 - share) * np.array(to_rgb(colour)) + share * np.array(to_rgb(other))
    return to_hex((red, green, blue))
