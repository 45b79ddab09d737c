"""Diversity indices and their curves as views."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from compahtui.analyses.rank_curves import rank_series, ranks_chart
from compahtui.analyses.readings import cell
from compahtui.core.data.table import Labels
from compahtui.core.diversity.indices import Column
from compahtui.core.diversity.rarefaction import Jackknife, rarefaction_curve
from compahtui.core.numerics.arrays import Floats
from compahtui.render.views import Chart, Listing, Mark, Series

HEADINGS = {
    "species": "S",
    "individuals": "N",
    "shannon": "H′",
    "pielou": "J′",
    "simpson": "Simpson",
    "hill1": "Hill N1",
    "hill2": "Hill N2",
    "chao1": "Chao1",
    "fisher_alpha": "Fisher α",
    "margalef": "Margalef",
    "brillouin": "Brillouin",
    "simpson_unbiased": "Unbiased Simpson",
}
"""The heading of each field of `Diversity`, in the order shown."""
_ES_AFTER = "simpson"


def in_order(columns: Mapping[Column, object]) -> list[Column]:
    """Return the indices in the order of the table's columns."""
    names = [name for name in HEADINGS if name in columns]
    split = names.index(_ES_AFTER) + 1
    return [*names[:split], *(column for column in columns if isinstance(column, int)), *names[split:]]


def heading(column: Column, counts: bool) -> str:
    """Unless the values are `counts`, their sum is no number of individuals."""
    if isinstance(column, int):
        return f"E(S{column})"
    return "Total" if column == "individuals" and not counts else HEADINGS[column]


def indices_listing(
    labels: Labels, columns: Mapping[Column, Floats], coverage: Floats, log_base: str, counts: bool
) -> Listing:
    """Return the table of each sample's indices."""
    order, whole = in_order(columns), ("species", "individuals") if counts else ("species",)
    cells = [[int(value) if each in whole else cell(value) for value in columns[each]] for each in order]
    notes = (
        f"S species{', N individuals' * counts}. H′ is Shannon's index (log base {log_base}), J′ "
        "Pielou's evenness, Simpson 1 − Σp². Higher is more diverse.",
        "Hill's N1 and N2 give H′ and Simpson as numbers of equally common species.",
        "E(Sn) is the species expected among n individuals, which compares samples of unequal size. "
        "Chao1 adds to S an estimate of those missed. Coverage is the share of the community's "
        "individuals whose species were found.",
    )
    rows = list(zip(labels, *cells, map(cell, coverage), strict=True))
    return Listing(
        "Indices",
        ("Sample", *(heading(each, counts) for each in order), "Coverage"),
        rows,
        notes,
        caption="The diversity of each sample.",
        role="per-sample",
    )


def jackknife_listing(factor: str, groups: Labels, by_size: Mapping[int, Sequence[Jackknife]]) -> Listing:
    """Return the jackknifed E(Sn) of each group at each n."""
    rows = [
        (group, size, *map(cell, (each.estimate, each.standard_error, each.pooled)), each.replicates)
        for size, results in by_size.items()
        for group, each in zip(groups, results, strict=True)
    ]
    headings = (factor, "n", "Jackknife E(Sn)", "SE", "Pooled E(Sn)", "Replicates")
    note = f"The samples of each {factor} are its replicates, pooled and then left out one at a time."
    return Listing(
        "Jackknife",
        headings,
        rows,
        (note,),
        caption="Jackknifed estimates of the expected number of species.",
    )


def rarefaction_chart(curves: Mapping[str, tuple[Floats, Floats]], notes: tuple[str, ...]) -> Chart:
    """Return the chart of each sample's E(Sn) against n."""
    series = tuple(Series(label, "line", sizes, expected) for label, (sizes, expected) in curves.items())
    reading = "A higher curve is richer at equal effort; one still rising has more species to find."
    caption = "Rarefaction curves: the species expected among n individuals drawn from each sample."
    return Chart(
        "Rarefaction",
        "Individuals, n",
        "Species, E(Sn)",
        series,
        notes=(*notes, reading),
        caption=caption,
        legend_title="Sample",
        role="detail",
    )


def pooled_rarefaction_chart(pools: Mapping[str, Floats], marks: Mapping[str, Mark], factor: str) -> Chart:
    """Return the chart of E(Sn) against n for the summed counts of each group."""
    series = tuple(
        Series(name, "line", *rarefaction_curve(counts), colour=marks.get(name))
        for name, counts in pools.items()
    )
    caption = f"Rarefaction curves by {factor}: the species expected among n of a group's pooled individuals."
    reading = "Compare the curves at one n. A group also gains species from its samples' differences."
    return replace(
        rarefaction_chart({}, ()),
        title="Rarefaction of groups",
        series=series,
        notes=(caption, reading),
        caption=caption,
        legend_title=factor,
    )


def rank_chart(samples: Mapping[str, Floats], notes: tuple[str, ...], counts: bool) -> Chart:
    """Return the chart of each sample's abundances against their ranks."""
    series = tuple(rank_series(label, values) for label, values in samples.items())
    reading = "A steep curve is dominated by a few species; a long, flat one is rich and even."
    caption = "Rank-abundance curves, on a logarithmic scale."
    chart = ranks_chart("Ranks", series, (*notes, reading), caption, "Sample")
    return replace(chart, y_label="Individuals" if counts else "Abundance", role="detail")
