"""The views that set groups of samples side by side: composition and richness."""

from collections.abc import Mapping, Sequence

import numpy as np

from compahtui.analyses.measure.comparing import group_name
from compahtui.analyses.readings import cell
from compahtui.core.data.table import Labels
from compahtui.core.diversity.groups import Composition
from compahtui.core.diversity.richness import Richness
from compahtui.render.views import Chart, Listing, Mark, Series

Marks = Mapping[str, Mapping[str, Mark]]
"""For each factor in use, its levels in the order of a legend, with their colours."""

_MOST_CURVES = 12


def composition_views(
    shares: Composition, groups: Labels, group_title: str, rank: str, of_samples: bool
) -> tuple[Chart, Listing]:
    """Return the stacked bars and their table. `rank` is "Species", or a column of the taxonomy."""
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
