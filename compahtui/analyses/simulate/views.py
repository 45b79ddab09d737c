"""Samples simulated by the urn, as views."""

from collections.abc import Sequence

import numpy as np

from compahtui.analyses.rank_curves import envelope_series, rank_series, ranks_chart
from compahtui.analyses.readings import cell
from compahtui.core.data.table import Table
from compahtui.core.diversity.indices import Diversity, mean_and_sd
from compahtui.core.neutral.curves import Envelope
from compahtui.core.neutral.urn import Ancestry, expected_simpson
from compahtui.render.views import Cell, Chart, Listing

_FEWEST_FOR_A_BAND = 40
_MOST_CURVES = 6
_MOST_LISTED = 100
_MOST_COUNTS = 6


def simulation_summary(table: Table, indices: Diversity, theta: float, m: float, size: int) -> Listing:
    """Return the mean and SD of the simulated samples' diversity, beside its expectation."""
    singletons = (table.values == 1).sum(axis=1, dtype=float)
    measures = (indices.species, singletons, indices.shannon, indices.simpson_unbiased)
    means, sds = zip(*map(mean_and_sd, measures), strict=True)
    rows: list[tuple[Cell, ...]] = [
        ("Mean", *map(cell, means)),
        ("SD", *map(cell, sds)),
        ("Expected", None, None, None, cell(expected_simpson(theta, m, size))),
    ]
    notes = [f"{table.title}.", "Simpson is the chance that two individuals differ in species."]
    if m < 1:
        notes.append(f"Without dispersal limitation it would be {theta / (theta + 1):.4f}.")
    return Listing("Summary", ("Statistic", "S", "Singletons", "H′", "Simpson"), rows, tuple(notes))


def simulated_samples(table: Table, indices: Diversity, ancestors: Sequence[int]) -> Listing:
    """Return the diversity and the largest counts of the first simulated samples."""
    rows = [
        (
            label,
            int(species),
            immigrants,
            float(shannon),
            cell(simpson),
            " ".join(f"{count:.0f}" for count in row if count),
        )
        for label, species, immigrants, shannon, simpson, row in zip(
            table.samples[:_MOST_LISTED],
            indices.species,
            ancestors,
            indices.shannon,
            indices.simpson_unbiased,
            table.values[:, :_MOST_COUNTS],
            strict=False,
        )
    ]
    notes = ["Samples are independent, and their species are matched by rank alone."]
    if len(table.samples) > _MOST_LISTED:
        notes.append(f"These are the first {_MOST_LISTED}; the saved table has all {len(table.samples):,}.")
    return Listing(
        "Samples",
        ("Sample", "S", "Ancestors", "H′", "Simpson", "Largest counts"),
        rows,
        tuple(notes),
        role="per-sample",
    )


def ancestry_listing(table: Table, ancestries: Sequence[Ancestry], ancestors: int, most: int) -> Listing:
    """Etienne's species-ancestry-abundance table: a row for each immigrant ancestor of each ranked sample."""
    rows: list[tuple[Cell, ...]] = []
    for label, counts, each in zip(table.samples, table.values, ancestries, strict=False):
        numbers = np.arange(len(each.species)) - np.searchsorted(each.species, each.species) + 1
        families = np.column_stack([each.species, numbers, each.descendants])[: most - len(rows)].tolist()
        rows += [
            (label, table.species[species], number, descendants, int(counts[species]))
            for species, number, descendants in families
        ]
    notes = ["Every individual descends from one immigrant. Ancestors are numbered within their species."]
    if len(rows) < ancestors:
        notes.append(
            f"These are the first {len(rows):,} of {ancestors:,}; the setting Ancestry rows lists more."
        )
    return Listing(
        "Ancestry",
        ("Sample", "Species", "Ancestor", "Descendants", "Species total"),
        rows,
        tuple(notes),
        role="detail",
    )


def simulated_ranks(table: Table) -> Chart:
    """A band where there are samples enough for one, else the first few curves."""
    if len(table.samples) >= _FEWEST_FOR_A_BAND:
        series = list(envelope_series(Envelope.of(table.values)))
        note = "The abundance at each rank over all the simulated samples."
    else:
        series = list(map(rank_series, table.samples[:_MOST_CURVES], table.values))
        note = (
            f"{len(series)} of {len(table.samples)} samples. From {_FEWEST_FOR_A_BAND} up, a band is drawn."
        )
    caption = f"Rank-abundance curves of neutral samples. {table.title}."
    return ranks_chart("Ranks", series, (note,), caption, "Simulated")
