"""The tables of a cluster analysis, as views."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from compahtui.core.arrays import Floats, Ints
from compahtui.core.indices import Index
from compahtui.core.matrix import Matrix
from compahtui.core.prepare import Dropped
from compahtui.core.table import Table, pick
from compahtui.core.tree import Tree
from compahtui.core.words import group_letter
from compahtui.render.views import Cell, Listing, NumberGrid, TreeView


def members_text(labels: Sequence[str], members: Ints, most: int = 4) -> str:
    """The first few members, and a count of the rest."""
    shown = ", ".join(labels[member] for member in members[:most].tolist())
    return shown + (f" and {len(members) - most:,} more" if len(members) > most else "")


def fusions_listing(tree: Tree, index: Index) -> Listing:
    count = len(tree.labels)
    headings: tuple[str, ...] = ("Fusion", "Level", "Group", "Joins", "Size", "Members")
    rows: list[tuple[Cell, ...]] = []
    for step, ((first, second), level) in enumerate(zip(tree.pairs.tolist(), tree.levels.tolist(), strict=True)):
        members = tree.members(count + step)
        names = tree.labels[first], tree.labels[second]
        rows.append((step + 1, level, *names, len(members), members_text(tree.labels, members)))
    if tree.reversals.any():
        headings = (*headings[:2], "Note", *headings[2:])
        notes = ["reversal" if each else None for each in tree.reversals]
        rows = [(*row[:2], note, *row[2:]) for row, note in zip(rows, notes, strict=True)]
    note = f"Levels are values of {index.title}. A group is named after its first member."
    return Listing("Fusions", headings, rows, (note,))


def dropped_listing(dropped: Sequence[Dropped]) -> Listing:
    rows = [(each.label, each.kind, each.reason) for each in dropped]
    return Listing("Dropped", ("Name", "Kind", "Why"), rows, () if rows else ("Nothing was dropped.",))


def membership_listing(view: TreeView) -> Listing:
    """Each item's group, by letter and by number, in the file's order."""
    assert view.groups is not None
    groups = view.groups.tolist()
    rows = [(label, group_letter(group), group) for label, group in zip(view.tree.labels, groups, strict=True)]
    return Listing("Membership", ("Species" if view.species else "Sample", "Group", "Number"), rows)


def _table_row(values: Floats, rows: Ints, row: int) -> Floats:
    return np.asarray(values[rows[row]])


def table_grid(table: Table, title: str, order: Ints | None = None) -> NumberGrid:
    """Samples × species; `order` picks and orders the samples."""
    rows = np.arange(len(table.samples)) if order is None else order
    shades = (min(float(table.values.min()), 0.0), float(table.values.max()))
    fetch = partial(_table_row, table.values, rows)
    return NumberGrid(title, "Sample", pick(table.samples, rows), table.species, fetch, shades)


def _matrix_row(matrix: Matrix, diagonal: float, items: Ints, row: int) -> Floats:
    return matrix.row(int(items[row]), diagonal)[items]


def matrix_grid(matrix: Matrix, index: Index, title: str, order: Ints | None = None) -> NumberGrid:
    """The whole square, in which the most alike pairs get the darkest shade."""
    items = np.arange(len(matrix.labels)) if order is None else order
    # An even sample of a large matrix sets the shades as well as the whole would.
    some = matrix.lower[:: len(matrix.lower) // 500_000 + 1]
    low, high = float(some.min()), float(some.max())
    labels, fetch = pick(matrix.labels, items), partial(_matrix_row, matrix, index.identical, items)
    shades = (low, high) if index.similarity else (high, low)
    return NumberGrid(title, "", labels, labels, fetch, shades, (f"Values of {index.title}.",))
