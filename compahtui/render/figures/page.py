"""A sheet to draw on, measured in points, which keeps track of how far the drawing reaches."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import Colormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text
from numpy.typing import ArrayLike

from compahtui.core.notice import Notice
from compahtui.render.figures.lettering import plain, runs_width, text_width
from compahtui.render.figures.style import INK, Palette, Properties
from compahtui.render.look import USUAL_LOOK, Look
from compahtui.render.taxon_names import Runs, genera_among, name_runs, spaced

POINTS_PER_INCH = 72
POINTS_PER_MM = POINTS_PER_INCH / 25.4


@dataclass(frozen=True)
class Layout:
    """What a figure is drawn for. `fitting` finds the room that makes the whole as large as was asked."""

    look: Look = USUAL_LOOK
    kind: str = "svg"
    width: float | None = None
    """The room for the main drawing, without its labels and keys; None leaves it at its own size."""
    height: float | None = None

    @property
    def scale(self) -> float:
        """The type's size against the usual. A drawing that is left to its own size grows with it."""
        return self.look.type_size / USUAL_LOOK.type_size

    def label_room(self, across: bool, share: float = 0.4) -> float:
        """The length past which a label loses its middle. `across` is whether it lies across the page."""
        whole = self.look.millimetres[0 if across else 1]
        return min(300 * self.scale, share * whole * POINTS_PER_MM if whole else 1e9)


@dataclass(frozen=True)
class LegendEntry:
    """One entry of a legend: its words, and the lines, symbols and patch that make its sample."""

    text: Runs
    lines: Sequence[Properties] = ()
    patch: Properties | None = None


@dataclass(frozen=True)
class Legend:
    title: str
    keys: Sequence[LegendEntry]


@dataclass(frozen=True)
class Scale:
    """A bar of shades, from the lowest value to the highest."""

    title: str
    shades: Colormap
    span: tuple[float, float]


@dataclass
class Box:
    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top


@dataclass
class Page:
    """The main drawing spans `width` × `height` from its top left corner, with y downward.

    Labels and keys lie outside that. `reach` holds them all, and the file is cropped to it.
    """

    layout: Layout
    width: float
    height: float
    keys: list[Legend | Scale] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    needs_width: bool = False
    """Whether objects stand in a row across it, so that keys at its side would crowd their labels."""
    species_named: Sequence[str] = ()
    mixed: dict[str, Runs] = field(default_factory=dict)
    """The texts of an SVG that are partly in italics, by their ids."""

    def __post_init__(self) -> None:
        self.size, self.palette = self.layout.look.type_size, Palette(self.layout.look.greyscale)
        self.figure = Figure(
            (self.width / POINTS_PER_INCH, self.height / POINTS_PER_INCH), dpi=POINTS_PER_INCH
        )
        FigureCanvasAgg(self.figure)
        self.axes = self.figure.add_axes((0, 0, 1, 1), xlim=(0, self.width), ylim=(self.height, 0), zorder=1)
        self.axes.set_axis_off()
        self.reach = Box(0, 0, self.width, self.height)

    def cover(self, left: float, top: float, right: float, bottom: float) -> None:
        box = self.reach
        self.reach = Box(
            min(box.left, left), min(box.top, top), max(box.right, right), max(box.bottom, bottom)
        )

    def warn(self, notice: Notice) -> None:
        if notice not in self.notices:
            self.notices.append(notice)

    def names(self, labels: Sequence[str], species: bool) -> list[Runs]:
        """The labels, with the italics that they get if they are the names of species."""
        italics = self.layout.look.italics
        if not species or italics == "none":
            return [[(label, False)] for label in labels]
        labels = [spaced(label) for label in labels]
        genera = None if italics == "genera" else genera_among(labels)
        return [name_runs(label, genera) for label in labels]

    def title(self, text: str) -> Runs:
        """The title of an axis or a key, with the italics of any species that it names."""
        for name in sorted(self.species_named, key=len, reverse=True):
            if name and name in text:
                before, _, after = text.partition(name)
                return [
                    run for run in ((before, False), *self.names([name], True)[0], (after, False)) if run[0]
                ]
        return [(text, False)]

    def line(self, x: ArrayLike, y: ArrayLike, style: Properties) -> None:
        """A line or symbols, broken at each NaN."""
        line = Line2D(x, y, clip_on=False)
        line.update(dict(style))
        self.axes.add_line(line)

    def write(
        self,
        x: float,
        y: float,
        text: str | Runs,
        align: Literal["left", "center", "right"],
        *,
        size: float = 0.0,
        upright: bool = False,
        colour: str = INK,
        bold: bool = False,
    ) -> None:
        """One line of text, centred on its height. Upright text reads from the bottom up."""
        runs, size = [(text, False)] if isinstance(text, str) else text, size or self.size
        whole = plain(runs)
        width = runs_width(runs, size, bold)
        start, half = -width * {"left": 0, "center": 0.5, "right": 1}[align], 0.6 * size
        if upright:
            self.cover(x - half, y - start - width, x + half, y - start)
        else:
            self.cover(x + start, y - half, x + start + width, y + half)

        def put(piece: str, italic: bool, along: float, align: str) -> Text:
            # On the baseline, so that the pieces of a name line up whatever their letters.
            at = (x + 0.35 * size, y - along) if upright else (x + along, y + 0.35 * size)
            style = {"style": "italic" if italic else "normal", "weight": "bold" if bold else "normal"}
            return self.axes.text(
                *at,
                piece,
                style,
                ha=align,
                rotation=90 * upright,
                rotation_mode="anchor",
                size=size,
                color=colour,
            )

        if len({italic for _, italic in runs}) < 2:
            put(whole, any(italic for _, italic in runs), 0, align)
        elif self.layout.kind == "svg":
            self.mixed[name := f"name-{len(self.mixed)}"] = runs
            put(whole, False, 0, align).set_gid(name)
        else:
            for piece, italic in runs:
                put(piece, italic, start, "left")
                start += text_width(piece, size, italic, bold)
