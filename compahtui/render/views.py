"""Views: results laid out for a person. Each can be printed, shown in the app and exported."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from compahtui.core.cluster.tree import Tree
from compahtui.core.data.table import Labels
from compahtui.core.numerics.arrays import Bools, Floats, Ints
from compahtui.core.resemblance import Index

Cell = str | int | float | None
"""None is an empty cell. Numbers keep every digit; whoever prints them rounds."""

Scale = Literal["linear", "log10", "sqrt"]


@dataclass(frozen=True, eq=False)
class Listing:
    """A table of text and numbers whose first column names the rows."""

    title: str
    """A few words: the app uses it as the name of a tab."""
    headings: Labels
    rows: Sequence[Sequence[Cell]]
    notes: tuple[str, ...] = ()
    """Sentences that say how to read it."""


@dataclass(frozen=True, eq=False)
class NumberGrid:
    """A block of numbers of any size, fetched a row at a time. NaN is an empty cell."""

    title: str
    corner: str
    row_labels: Labels
    column_labels: Labels
    row: Callable[[int], Floats]
    shade_range: tuple[float, float]
    """The values that get the lightest and the darkest shade."""
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Series:
    """One set of marks on a chart. A band lies between `y` and `upper`; arrows start at the origin."""

    name: str
    """For the legend; a series without a name is left out of it."""
    kind: Literal["line", "points", "band", "arrows", "guide"]
    """A guide is a quiet dashed line, for reference."""
    x: Floats
    y: Floats
    upper: Floats | None = None
    labels: Labels = ()
    """The name of each point or arrow."""
    shades: Floats | None = None
    """A numeric factor for each point, shown by size and shade; NaN where it is unknown."""


@dataclass(frozen=True, eq=False)
class Surface:
    """Heights `z[row, column]` over `y[row]` and `x[column]`, drawn as shades under a chart's series."""

    name: str
    x: Floats
    y: Floats
    z: Floats


@dataclass(frozen=True, eq=False)
class Chart:
    title: str
    x_label: str
    y_label: str
    series: tuple[Series, ...]
    log_x: bool = False
    log_y: bool = False
    equal_aspect: bool = False
    surface: Surface | None = None
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class TreeView:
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


@dataclass(frozen=True, eq=False)
class TwoWay:
    """A shade plot: `values` is samples × species, in the order of each tree's labels."""

    title: str
    values: Floats
    value_name: str
    samples: TreeView
    species: TreeView
    note: str = ""
    """Says which species are shown, if not all are."""


@dataclass(frozen=True, eq=False)
class Document:
    """Lines of text, such as the report."""

    title: str
    lines: Sequence[str]


View = Listing | NumberGrid | Chart | TreeView | TwoWay | Document
