"""The tables of a cluster analysis, as views."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from compahtui.core.cluster.tree import Tree
from compahtui.core.data.matrix import Matrix
from compahtui.core.data.table import Labels, Table, pick
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.prepare.dropping import Dropped
from compahtui.core.resemblance import Index
from compahtui.core.words import group_letter
from compahtui.render.axis import in_percent
from compahtui.render.members import LONGEST_CELL, Members, fusion_members, members_cell
from compahtui.render.views import Cell, Listing, NumberGrid, TreeView, TwoWay


def members_text(labels: Sequence[str], members: Ints, most: int = 4) -> Members:
    """The first few members, and a count of the rest."""
    text = members_cell(labels, members, slice(None), most)
    if sum(len(labels[member]) + 2 for member in members.tolist()) > LONGEST_CELL:
        text.parts = str(text)
    return text


def fusions_listing(tree: Tree, index: Index, every_member: bool = False) -> Listing:
    count, members = len(tree.labels), fusion_members(tree, every_member)
    headings: tuple[str, ...] = ("Fusion", "Level", "Group", "Joins", "Size", "Left", "Members")
    rows: list[tuple[Cell, ...]] = []
    for step, ((first, second), level) in enumerate(
        zip(tree.pairs.tolist(), tree.levels.tolist(), strict=True)
    ):
        names = tree.labels[first], tree.labels[second]
        rows.append((step + 1, level, *names, int(tree.sizes[count + step]), count - step - 1, members[step]))
    if tree.reversals.any():
        headings = (*headings[:2], "Note", *headings[2:])
        notes = ["reversal" if each else None for each in tree.reversals]
        rows = [(*row[:2], note, *row[2:]) for row, note in zip(rows, notes, strict=True)]
    note = (
        f"Levels are values of {index.title}. A group is named after its first member. Left counts the "
        "groups that remain."
    )
    return Listing(
        "Fusions", headings, rows, (note,), caption="The fusions of the tree, in order.", role="per-sample"
    )


def dropped_listing(dropped: Sequence[Dropped]) -> Listing:
    rows = [(each.label, each.kind, each.reason) for each in dropped]
    return Listing(
        "Dropped",
        ("Name", "Kind", "Why"),
        rows,
        () if rows else ("Nothing was dropped.",),
        caption="The samples and species that were left out, and why.",
        role="detail",
    )


def membership_listing(view: TreeView) -> Listing:
    """Each object's group, by letter and by number, in the file's order."""
    assert view.groups is not None
    groups = view.groups.tolist()
    rows = [
        (label, group_letter(group), group) for label, group in zip(view.tree.labels, groups, strict=True)
    ]
    return Listing(
        "Membership",
        ("Species" if view.species else "Sample", "Group", "Number"),
        rows,
        caption=f"The group of each {'species' if view.species else 'sample'}.",
        role="per-sample",
    )


def _grid(title: str, corner: str, rows: Labels, columns: Labels, values: Floats) -> NumberGrid:
    shades = (min(float(values.min()), 0.0), float(values.max()))
    return NumberGrid(title, corner, rows, columns, values.__getitem__, shades, role="per-sample")


def table_grid(table: Table, title: str) -> NumberGrid:
    return _grid(title, "Sample", table.samples, table.species, table.values)


def two_way_grid(table: TwoWay) -> NumberGrid:
    """Species down and samples across, each in the order of its tree."""
    samples, species = table.samples.tree, table.species.tree
    values = table.values[np.ix_(samples.order, species.order)].T
    rows, columns = pick(species.labels, species.order), pick(samples.labels, samples.order)
    note = f"{table.value_name}. {table.note or 'All species.'} Both sides follow their own tree."
    return replace(_grid(table.title, "Species", rows, columns, values), notes=(note,))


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
    notes = (f"Values of {index.title}.",)
    return NumberGrid(title, "", labels, labels, fetch, shades, notes, in_percent(index), role="per-sample")
