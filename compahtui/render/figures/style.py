"""The look that all figures share. Lengths and type sizes are in points."""

from matplotlib import colormaps
from matplotlib.colors import Colormap, ListedColormap
from matplotlib.markers import MarkerStyle

INK = "#1A1A1A"
GREY = "#707070"
FAINT = "#A0A0A0"
TYPE_SIZE = 8.0

_PALETTE = (
    # Okabe and Ito's colours for colour-blind readers, without the yellow, which is lost on white.
    *("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"),
    # From Paul Tol's "muted" scheme.
    *("#332288", "#882255", "#999933", "#555555"),
)
# Each is scaled to look as large as the circle.
_SHAPES = tuple(zip("o^sDvPX<>*d", (1, 1.15, 0.92, 0.85, 1.15, 1.2, 1.2, 1.15, 1.15, 1.5, 1), strict=True))

HEIGHT_SHADES = ListedColormap(colormaps["Greys"]([0.7 * step / 255 for step in range(256)]))
FACTOR_SHADES = colormaps["viridis_r"]
AMOUNT_SHADES: Colormap = ListedColormap(
    colormaps["Blues"]([0.12 + 0.88 * step / 255 for step in range(256)])
)

SETTINGS = {
    "font.size": TYPE_SIZE,
    "text.parse_math": False,
    "text.color": INK,
    "text.hinting": "none",
    # Both keep text as text, which a drawing program can edit.
    "svg.fonttype": "none",
    "pdf.fonttype": 42,
    "svg.hashsalt": "compahtui",
    "axes.labelsize": 9,
    "axes.linewidth": 0.6,
    "axes.edgecolor": INK,
    "axes.formatter.useoffset": False,
    **{f"{axis}tick.{kind}.width": 0.6 for axis in "xy" for kind in ("major", "minor")},
    **{f"{axis}tick.major.size": 3 for axis in "xy"},
    "legend.frameon": False,
    "legend.borderpad": 0,
    "legend.borderaxespad": 0,
    "agg.path.chunksize": 10_000,
}


def colour(number: int) -> str:
    return _PALETTE[number % len(_PALETTE)]


def shape(number: int) -> MarkerStyle:
    """There is one shape more than there are colours, so a pair of them recurs only after 110."""
    marker, size = _SHAPES[number % len(_SHAPES)]
    return MarkerStyle(marker).scaled(size)
