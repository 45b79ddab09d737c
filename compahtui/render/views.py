"""Views: results laid out for a person. Each can be printed, shown in the app and exported."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal

from compahtui.core.cluster.tree import Tree
from compahtui.core.data.table import Labels
from compahtui.core.numerics.arrays import Bools, Floats, Ints
from compahtui.core.resemblance import Index

Cell = str | int | float | None
"""None is an empty cell. Numbers keep every digit; whoever prints them rounds."""

Scale = Literal["linear", "log10", "sqrt"]


class Heading(str):
    """A heading that reads better than the one a release exported: `Heading("p (Holm)", exported="Holm")`.

    CSV files, workbooks and the API's tables keep `exported`, since scripts find their columns by it.
    """

    exported: str

    def __new__(cls, shown: str, exported: str = "") -> "Heading":
        heading = super().__new__(cls, shown)
        heading.exported = exported or shown
        return heading


Role = Literal["summary", "detail", "per-sample"]
"""A summary answers the question. A detail backs it up. A per-sample view has a row for every sample."""


@dataclass(frozen=True, eq=False, kw_only=True)
class _BaseView:
    role: Role = "summary"
    """What a report or a page goes by when it chooses among a result's views."""


@dataclass(frozen=True, eq=False)
class Listing(_BaseView):
    """A table of text and numbers whose first column names the rows."""

    title: str
    """A few words: the app uses it as the name of a tab."""
    headings: Labels
    """Exported columns are a promise: add one only at the end, and reword one only as a `Heading`."""
    rows: Sequence[Sequence[Cell]]
    notes: tuple[str, ...] = ()
    """Sentences that say how to read it."""
    sections: tuple[str, ...] = ()
    """If the first column divides the rows into sections, shown one at a time, a caption for each."""
    caption: str = ""
    """What it shows, as a report says it above the table. Without one, the title serves."""
    section_headings: tuple[Labels, ...] = ()
    """For each section, the headings of all but the first column, where they differ among sections."""
    lead: str = ""
    """What it comes to, in a sentence or two, where no finding says so. The app sets it over the table."""

    def columns(self) -> list[list[Cell]]:
        """Return the cells under each heading. A row that ends early is filled with empty ones."""
        return [[row[k] if k < len(row) else None for row in self.rows] for k in range(len(self.headings))]

    def headings_of(self, section: int) -> Labels:
        return self.section_headings[section] if self.section_headings else self.headings[1:]


@dataclass(frozen=True, eq=False)
class NumberGrid(_BaseView):
    """A block of numbers of any size, fetched a row at a time. NaN is an empty cell."""

    title: str
    corner: str
    row_labels: Labels
    column_labels: Labels
    row: Callable[[int], Floats]
    shade_range: tuple[float, float]
    """The values that get the lightest and the darkest shade."""
    notes: tuple[str, ...] = ()
    percent: bool = False
    """Whether the numbers are fractions that a figure's scale should show from 0 to 100."""


@dataclass(frozen=True)
class Mark:
    """How one level of a factor is drawn, in every figure of a study. `marks.level_marks` makes them."""

    factor: str
    """The title of its part of the legend."""
    level: str
    number: int | None
    """Its place among the colours and the symbols, from 0. None is grey, as for "Others"."""
    shade: float | None = None
    """For a level of a number, its place from 0 to 1 on a scale of shades, which stands in for a colour."""


SeriesKind = Literal[
    "points", "line", "band", "guide", "bars", "stack", "means", "boxes",
    "arrows", "path", "outline", "centroids", "landmarks",
]  # fmt: skip


@dataclass(frozen=True, eq=False)
class Series:
    """One set of marks on a chart, of one of these kinds:

    points, line
    band       The area between `y` and `upper`
    guide      A quiet dashed line, for reference
    bars       From 0 to `y`. Those of several series stand side by side.
    stack      Bars that stand on those of the stacks before them. `y` is a bar's own height.
    means      Points with intervals from `lower` to `upper`. Those of several series stand side by side.
    boxes      Every value, with a box plot of those at each `x`. They too stand side by side.
    arrows     From the origin
    path       A line with an arrowhead on each step
    outline    A closed polygon, such as a hull or an ellipse. Its first label names it.
    centroids  Large points
    landmarks  Small crosses, such as the species of a correspondence analysis
    """

    name: str
    """For the legend; a series without a name or a mark is left out of it."""
    kind: SeriesKind
    x: Floats
    y: Floats
    upper: Floats | None = None
    labels: Labels = ()
    """The name of each point, arrow or bar."""
    shades: Floats | None = None
    """A numeric factor for each point, shown by shade; NaN where it is unknown. `name` is the factor's."""
    _: KW_ONLY
    lower: Floats | None = None
    joined: bool = False
    """Whether a line joins the means."""
    letters: Labels = ()
    """What stands over the means or the boxes, such as Tukey's letters: one for each `x`, from the left."""
    colour: Mark | None = None
    """Gives the colour, and the symbol too unless there is a `symbol`. Else they go by the series' order."""
    symbol: Mark | None = None
    sizes: Floats | None = None
    """Makes bubbles of points, with areas in proportion. `Chart.size_title` says what they show."""
    texts: Labels = ()
    """What is written beside each point, where that is not its label."""
    species: bool = False
    """Whether the labels are the names of species; of a stack, whether its own name is."""


@dataclass(frozen=True, eq=False)
class Surface:
    """Heights `z[row, column]` over `y[row]` and `x[column]`, drawn as shades under a chart's series."""

    name: str
    x: Floats
    y: Floats
    z: Floats


@dataclass(frozen=True)
class Threshold:
    """A level line across a chart, such as a limit or the boundary between two classes."""

    value: float
    name: str = ""


@dataclass(frozen=True, eq=False)
class Chart(_BaseView):
    title: str
    x_label: str
    y_label: str
    series: tuple[Series, ...]
    log_x: bool = False
    log_y: bool = False
    equal_aspect: bool = False
    surface: Surface | None = None
    notes: tuple[str, ...] = ()
    """Sentences that say how to read it. They are never part of a figure."""
    _: KW_ONLY
    caption: str = ""
    """What it shows, as a paper would say it under the figure. Without one, the notes serve."""
    corner: str = ""
    """A few words inside the frame, such as "2D stress: 0.12". A fact, never an opinion."""
    legend_title: str = ""
    """Stands over the series that have names but no marks."""
    size_title: str = ""
    species_named: Labels = ()
    """The species that the titles of its axes or legends name, which a figure sets in italics."""
    categories: Labels = ()
    """Makes x an axis of categories, which stand at 0, 1, 2…"""
    point_labels: Literal["auto", "on", "off"] = "auto"
    """Whether points are labelled; "auto" labels them if they are few."""
    details: Mapping[str, tuple[tuple[str, str], ...]] = field(default_factory=dict)
    """By a point's label, what the app says of it under the cursor, as names and values."""
    thresholds: tuple[Threshold, ...] = ()
    """The upright axis reaches them all, unless they divide `classes`."""
    classes: Labels = ()
    """The names of the bands that the thresholds divide, from the lowest up."""
    panels: tuple["Chart", ...] = ()
    """Charts that share its x axis and its legend.

    Without series of its own it is a grid of them, each headed by its title if they share its `y_label`.
    With series it stands over them in a figure, and alone elsewhere.
    """


@dataclass(frozen=True, eq=False)
class TreeView(_BaseView):
    """A tree with all that is drawn on it. Per-object values are in the order of `tree.labels`."""

    title: str
    tree: Tree
    index: Index
    labels: Labels
    """What the leaves are called: their labels, or a factor's values."""
    scale: Scale = "linear"
    roots: bool = False
    """Whether a log10 axis, too, is numbered in square roots."""
    species: bool = False
    """Whether the leaves are species, whose names are set in italics."""
    groups: Ints | None = None
    """Each object's group, from 1."""
    cut_level: float | None = None
    supported: Bools | None = None
    """For each fusion, whether SIMPROF found the split real."""
    mark_name: str = ""
    marks: Labels = ()
    """The values of the factor that marks the leaves."""
    method: str = ""
    """The index and the linkage, for a caption."""
    study_marks: Labels = ()
    """That factor's values in the whole file, by which each level keeps its colour under any selection."""
    colours: tuple[int, ...] = ()
    """Each group's place in the terminal's palette, if not its own number. Ask `marks.group_colours`."""


@dataclass(frozen=True, eq=False)
class TwoWay(_BaseView):
    """A shade plot: `values` is samples × species, in the order of each tree's labels."""

    title: str
    values: Floats
    value_name: str
    samples: TreeView
    species: TreeView
    note: str = ""
    """Says which species are shown, if not all are."""


@dataclass(frozen=True, eq=False)
class Document(_BaseView):
    """Lines of text, such as the report."""

    title: str
    lines: Sequence[str]


Drawable = Chart | TreeView | TwoWay | NumberGrid
View = Listing | NumberGrid | Chart | TreeView | TwoWay | Document
