"""The views that set groups of samples side by side: means, composition and richness."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from compahtui.analyses.diversity.views import heading, in_order
from compahtui.analyses.readings import cell
from compahtui.core.data.table import Labels
from compahtui.core.diversity.groups import Composition, Groups, Means
from compahtui.core.diversity.indices import Column
from compahtui.core.diversity.richness import Richness
from compahtui.core.numerics.arrays import Floats
from compahtui.render.views import Chart, Listing, Mark, Series

Marks = Mapping[str, Mapping[str, Mark]]
"""For each factor in use, its levels in the order of a legend, with their colours."""

_PLOTTED = {"species": "Species, S", "individuals": "Individuals, N", "shannon": "Shannon diversity, H′"}
_MOST_CURVES = 12


def group_name(levels: Labels) -> str:
    """Return the name of a combination of levels."""
    return " ".join(levels)


def in_legend_order(groups: Groups, marks: Marks) -> Groups:
    """The groups by their first factor's order in the legend, and then by the second's."""
    ranks = [{level: rank for rank, level in enumerate(each)} for each in marks.values()]
    ordered = sorted(
        groups, key=lambda levels: [rank[level] for rank, level in zip(ranks, levels, strict=True)]
    )
    return {levels: groups[levels] for levels in ordered}


def means_listing(factors: Labels, groups: Groups, means: Mapping[Column, Means], counts: bool) -> Listing:
    """S, N and H′ have their intervals, and every measure its SD."""
    columns = dict[str, Floats]()
    for column in in_order(means):
        name, each = heading(column, counts), means[column]
        columns |= {name: each.mean, f"{name} SD": each.sd}
        if column in _PLOTTED:
            columns |= {f"{name} from": each.lower, f"{name} to": each.upper}
    # The first column must name the row by itself; the factors apart are for a spreadsheet's filters.
    apart = len(factors) > 1
    rows = [
        (
            group_name(levels),
            len(members),
            *(cell(values[place]) for values in columns.values()),
            *levels * apart,
        )
        for place, (levels, members) in enumerate(groups.items())
    ]
    note = (
        f"Mean, SD and 95% confidence interval over the samples of each {' and '.join(factors)}, taken as "
        "independent replicates. A sample's empty cells are left out of them."
    )
    return Listing(
        "Means",
        (" and ".join(factors), "Samples", *columns, *factors * apart),
        rows,
        (note,),
        caption="Mean diversity of a sample in each group.",
    )


def _by(marks: Marks, measures: Sequence[Means]) -> str:
    """The end of a caption. A sample without a value of a measure is no replicate of it."""
    sizes = sorted({int(count) for each in measures for count in each.count if count}) or [0]
    replicates = f"{sizes[0]:,}" if len(sizes) == 1 else f"{sizes[0]:,} to {sizes[-1]:,}"
    cut = ", cut off at 0" if any((each.lower < 0).any() for each in measures) else ""
    return f"by {' and '.join(marks)}, with 95% confidence intervals{cut} (n = {replicates})."


def means_charts(marks: Marks, groups: Groups, means: Mapping[Column, Means], counts: bool) -> list[Chart]:
    """The first factor runs along the axis, and the second gives the series. S's figure holds all three."""
    first, *second = marks
    keys = list(groups)
    categories = tuple(level for level in marks[first] if any(key[0] == level for key in keys))

    def series(each: Means, level: str | None) -> Series:
        places = [place for place, key in enumerate(keys) if level in (None, key[-1])]
        return Series(
            level or "",
            "means",
            np.array([float(categories.index(keys[place][0])) for place in places]),
            each.mean[places],
            each.upper[places],
            lower=np.maximum(each.lower[places], 0),
            colour=marks[second[0]][level] if level else None,
        )

    levels = [level for level in marks[second[0]] if any(key[1] == level for key in keys)] if second else []
    charts = []
    for column, y_label in _PLOTTED.items():
        name, by = heading(column, counts), _by(marks, [means[column]])
        charts.append(
            Chart(
                f"{name} plot",
                first,
                y_label if counts or column != "individuals" else "Total abundance",
                tuple(series(means[column], level) for level in levels) or (series(means[column], None),),
                notes=(f"Mean {name} of a sample {by}",),
                caption=f"Mean {name} of a sample {by}",
                categories=categories,
            )
        )
    total = "individuals (N)" if counts else "total abundance"
    by = _by(marks, [means[column] for column in _PLOTTED])
    caption = f"Mean number of species (S), {total} and Shannon diversity (H′) of a sample {by}"
    return [replace(charts[0], panels=tuple(charts[1:]), caption=caption), *charts[1:]]


def composition_views(
    shares: Composition, groups: Labels, group_title: str, rank: str, of_samples: bool
) -> tuple[Chart, Listing]:
    """`rank` says what the taxa are: "Species", or the heading of a column of the taxonomy."""
    x = np.arange(float(len(groups)))
    series = [
        Series(taxon, "stack", x, percent, labels=groups, species=rank.casefold() in ("species", "genus"))
        for taxon, percent in zip(shares.taxa, shares.percent.T, strict=True)
    ]
    if shares.other_taxa:
        series.append(
            Series("Others", "stack", x, shares.others, labels=groups, colour=Mark(rank, "Others", None))
        )
    what = "Percent of each sample" if of_samples else "Mean percent of a sample"
    note = f"{what} held by the {len(shares.taxa):,} leading taxa ({rank.lower()})" + (
        f", and by {shares.other_taxa:,} others." if shares.other_taxa else "."
    )
    chart = Chart(
        "Composition",
        group_title,
        "Abundance (%)",
        tuple(series),
        notes=(note,),
        caption=note,
        legend_title=rank,
        categories=groups,
    )
    rows = [(each.name, *map(cell, each.y)) for each in series]
    return chart, Listing(
        "Shares",
        (rank, *groups),
        rows,
        (note,),
        caption="The leading taxa, as percentages of each group's samples.",
        role="detail",
    )


def richness_listing(title: str, by_group: Mapping[str, Richness]) -> Listing:
    """Return the observed species and Chao2 of each set of samples."""
    rows = [
        (
            name,
            len(each.accumulation),
            each.species,
            cell(each.chao2),
            cell(100 * each.species / each.chao2),
            each.uniques,
            each.duplicates,
        )
        for name, each in by_group.items()
    ]
    note = (
        "Chao2 is a lower estimate of all the species there, seen or not. It rests on those found in one "
        "sample and in two, so it needs presences only."
    )
    return Listing(
        "Richness",
        (title, "Samples", "S", "Chao2", "Found %", "In one", "In two"),
        rows,
        (note,),
        caption="Observed and estimated numbers of species.",
    )


def accumulation_chart(whole: Richness, groups: Sequence[tuple[Labels, Richness]], marks: Marks) -> Chart:
    """A curve for each group if they are few, and otherwise one for all the samples, under their Chao2."""

    def curve(name: str, each: Richness, mark: Mark | None = None) -> Series:
        samples = np.arange(1.0, len(each.accumulation) + 1)
        return Series(name, "line" if len(samples) > 1 else "points", samples, each.accumulation, colour=mark)

    if 1 < len(groups) <= _MOST_CURVES:
        own = next(iter(marks.values())) if len(marks) == 1 else {}
        series = [curve(group_name(levels), each, own.get(levels[0])) for levels, each in groups]
        title = " and ".join(marks)
    else:
        ends = np.array([1.0, len(whole.accumulation)])
        series, title = (
            [curve("Observed", whole), Series("Chao2", "guide", ends, np.full(2, whole.chao2))],
            "",
        )
    caption = "Species accumulation: the number expected in a random choice of so many samples."
    caption += "" if title else " The dashed line is the Chao2 estimate of the total."
    notes = (caption, "A curve that levels off has found most of the species.")
    return Chart(
        "Accumulation",
        "Number of samples",
        "Species",
        tuple(series),
        notes=notes,
        caption=caption,
        legend_title=title,
    )
