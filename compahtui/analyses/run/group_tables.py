"""What the groups of a cut hold: their members, their species, and how they fall against a factor."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from compahtui.core.cluster.compare import adjusted_rand, cross_table
from compahtui.core.cluster.silhouette import WEAK_WIDTH, silhouette_widths
from compahtui.core.data.table import Labels, Table, factor_levels
from compahtui.core.data.variables import Variable, level_key, variable
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.pipeline import Pipeline
from compahtui.core.stats.indval import indicator_values
from compahtui.core.words import group_letter
from compahtui.render.tables import members_text
from compahtui.render.views import Cell, Listing, TreeView

_MOST_SPECIES = 5


def widths_of(pipeline: Pipeline | None, groups: Ints | None) -> Floats | None:
    """Return each sample's silhouette width, or None without a matrix or without two groups."""
    if pipeline is None or pipeline.matrix is None or groups is None or groups.max() < 2:
        return None
    return silhouette_widths(pipeline.matrix, pipeline.options.index, groups)


def groups_listing(view: TreeView, widths: Floats | None = None) -> Listing:
    """Return each group's size and members, and its mean silhouette width if there are `widths`."""
    assert view.groups is not None
    by_group = np.split(np.argsort(view.groups, kind="stable"), np.cumsum(np.bincount(view.groups)[1:-1]))
    rows = [
        (group_letter(group), len(members), members_text(view.tree.labels, members, most=30))
        for group, members in enumerate(by_group, 1)
    ]
    listing = Listing("Groups", ("Group", "Size", "Members"), rows, caption="The groups, and their members.")
    if widths is None:
        return listing
    note = (
        f"The mean silhouette width is {widths.mean():.2f}. It runs from −1 to 1: above 0.5 groups are "
        f"distinct, below {WEAK_WIDTH} they overlap, and below 0 a member is nearer to another group."
    )
    means = [float(widths[members].mean()) for members in by_group]
    return replace(with_column(listing, "Silhouette", means), notes=(note,))


def with_column(listing: Listing, heading: str, cells: Iterable[Cell]) -> Listing:
    """Return the table with one more column at its end."""
    rows = [(*row, cell) for row, cell in zip(listing.rows, cells, strict=True)]
    return replace(listing, headings=(*listing.headings, heading), rows=rows)


def characteristic_species(table: Table, groups: Ints, fewest: int = 2) -> Listing:
    """Return each group's best indicators, of the species that are in at least `fewest` samples."""
    indication = indicator_values(table.values, groups - 1)
    best_group, often = indication.argmax(axis=0), np.count_nonzero(table.values, axis=0) >= fewest
    rows: list[tuple[Cell, ...]] = []
    for group, values in enumerate(indication):
        own = np.flatnonzero((best_group == group) & (values > 0) & often)
        inside = groups == group + 1
        for species in own[np.argsort(-values[own], kind="stable")][:_MOST_SPECIES].tolist():
            column = table.values[:, species]
            outside = float(column[~inside].mean()) if not inside.all() else None
            share = round(100 * float((column[inside] > 0).mean()))
            name, mean = table.species[species], float(column[inside].mean())
            rows.append((group_letter(group + 1), name, float(values[species]), share, mean, outside))
    note = (
        "IndVal is 1 for a species found in every sample of one group and nowhere else. "
        "Means are of the transformed and standardized values."
    )
    return Listing(
        "Species",
        ("Group", "Species", "IndVal", "% present", "Mean", "Elsewhere"),
        rows,
        (note,),
        caption="The characteristic species of each group.",
    )


def cross_listing(groups: Ints, name: str, values: Labels) -> Listing:
    """Return the contingency table of the groups against a factor."""
    factor = Variable(name, values)
    first = factor.levels if factor.ordered else ()
    levels, codes = factor_levels([*first, *map(level_key, values)])
    codes = codes[len(first) :]
    counts = cross_table(codes, groups - 1)
    known = ~factor.missing
    letters = tuple(group_letter(group) for group in range(1, counts.shape[1] + 1))
    rows = [
        (level or "(missing)", *(n or None for n in row))
        for level, row in zip(levels, counts.tolist(), strict=True)
    ]
    note = (
        f"Adjusted Rand index between {name} and the groups: "
        f"{adjusted_rand(codes[known], groups[known] - 1):.3f} "
        "(1 is the same partition, 0 is chance)."
    )
    return Listing(
        "Cross-table",
        (name, *letters),
        rows,
        (note,),
        caption=f"The number of samples in each group of the tree, by {name}.",
    )


def species_of_groups(pipeline: Pipeline, groups: Ints, fewest: int = 2) -> Listing | None:
    """None where there are no abundances of species to go by."""
    table = pipeline.prepared.standardized if pipeline.prepared else None
    if table is None or pipeline.options.r_mode or table.values.min() < 0:
        return None
    return characteristic_species(table, groups, fewest=fewest)


def crossed_groups(pipeline: Pipeline, groups: Ints, cross_by: str | None) -> Listing | None:
    """Against the factor named, or else the one whose number of levels is nearest that of the groups."""
    factors, count = pipeline.factors, int(groups.max())
    if not (cross_by or factors):
        return None
    crossed = variable(
        factors, cross_by or min(factors, key=lambda name: abs(len(set(factors[name])) - count))
    )
    return cross_listing(groups, crossed.name, crossed.texts)


def group_listings(
    view: TreeView, pipeline: Pipeline, cross_by: str | None, widths: Floats | None
) -> list[Listing]:
    """The members, and where the data allow it the characteristic species and the cross-table."""
    if view.groups is None:
        return []
    members, species = groups_listing(view, widths), species_of_groups(pipeline, view.groups)
    crossed = crossed_groups(pipeline, view.groups, cross_by or view.mark_name)
    return [replace(members, role="detail") if crossed else members, *filter(None, (species, crossed))]
