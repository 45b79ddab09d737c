"""The results of the permutation tests as tables and charts."""

import math
from collections.abc import Iterator

import numpy as np

from compahtui.analyses.readings import cell, permutation_note, verdict
from compahtui.core.data.table import Labels, pick
from compahtui.core.stats.design import Design
from compahtui.core.stats.groups import GroupTests, SpeciesTests
from compahtui.core.stats.indval import IndVal
from compahtui.core.stats.permutations import group_members
from compahtui.core.stats.simper import Simper
from compahtui.core.words import listed
from compahtui.render.views import Cell, Listing


def _separation(r: float) -> str:
    """A common rule of thumb for ANOSIM's R."""
    bands = ((0.75, "well separated"), (0.5, "distinct, some overlap"), (0.25, "differ, much overlap"))
    return next((words for least, words in bands if r > least), "differ, but barely")


def tests_listing(tests: GroupTests, index_title: str) -> Listing:
    design, by_anosim, by_permanova, spread = (
        tests.design,
        tests.overall.anosim,
        tests.overall.permanova,
        tests.permdisp,
    )
    readings = [
        verdict(by_anosim.p, _separation(by_anosim.r), "no difference shown"),
        verdict(by_permanova.p, "groups differ", "no difference shown"),
        verdict(spread.p, "spreads differ", "no difference in spread shown"),
    ]
    if design.from_tree:
        readings = ["circular: not a test"] * 3
    explained = "" if math.isnan(by_permanova.r2) else f"groups explain {by_permanova.r2:.0%}"
    rows: list[list[Cell]] = [
        ["ANOSIM R", cell(by_anosim.r), cell(by_anosim.p), readings[0]],
        ["PERMANOVA F", cell(by_permanova.f), cell(by_permanova.p), readings[1]],
        ["PERMANOVA R²", cell(by_permanova.r2), None, explained],
        ["PERMDISP F", cell(spread.f), cell(spread.p), readings[2]],
    ]
    groups, items = len(design.names), len(design.codes)
    notes = (
        f"{design.title}: {groups:,} groups of {items:,} samples, by {index_title}. F has {groups - 1:,} and "
        f"{items - groups:,} degrees of freedom.",
        permutation_note(tests.scheme, design.strata_name),
    )
    return Listing("Tests", ("Test", "Value", "p", "Reading"), rows, notes)


def _pair_name(design: Design, groups: tuple[int, ...]) -> str:
    return " v ".join(pick(design.names, groups))


def pairs_listing(tests: GroupTests) -> Listing:
    rows: list[list[Cell]] = []
    for pair, holm_r, holm_f in zip(tests.pairs, tests.anosim_holm, tests.permanova_holm, strict=True):
        by_anosim, by_permanova = pair.anosim, pair.permanova
        numbers = (by_anosim.r, by_anosim.p, holm_r, by_permanova.f, by_permanova.p, holm_f)
        ways = int(pair.groupings) if math.isfinite(pair.groupings) else None
        rows.append([_pair_name(tests.design, pair.groups), *map(cell, numbers), ways])
    notes = (
        "R is ANOSIM's and F is PERMANOVA's. Holm is p corrected for the number of pairs.",
        "Ways: the distinct permutations, where fewer than a billion.",
    )
    return Listing("Pairs", ("Pair", "R", "p R", "Holm R", "F", "p F", "Holm F", "Ways"), rows, notes)


def spread_listing(tests: GroupTests, centre: str) -> Listing:
    rows: list[list[Cell]] = []
    for name, members in zip(tests.design.names, group_members(tests.design.codes), strict=True):
        spreads = tests.permdisp.spreads[members]
        error = spreads.std(ddof=1) / math.sqrt(len(members)) if len(members) > 1 else math.nan
        rows.append([name, len(members), float(spreads.mean()), cell(error)])
    note = f"Spread is the mean distance from the group's {centre}; PERMDISP compares it."
    return Listing("Spread", ("Group", "Samples", "Spread", "SE"), rows, (note,))


def _simper_rows(result: Simper, species: Labels, up_to: float) -> Iterator[list[Cell]]:
    ratio, percent, so_far = result.ratio, result.percent, 0.0
    for column in np.argsort(-result.average, kind="stable")[: np.count_nonzero(result.average)]:
        so_far += percent[column]
        means = (result.first_means[column], result.second_means[column])
        numbers = (percent[column], so_far, 100 * result.average[column], ratio[column], *means)
        yield [species[column], *map(cell, numbers)]
        if so_far >= up_to:
            return


def simper_listing(found: SpeciesTests, design: Design, species: Labels, up_to: float) -> Listing:
    rows: list[list[Cell]] = [
        [_pair_name(design, pair), *row]
        for pair, result in found.simper.items()
        for row in _simper_rows(result, species, up_to)
    ]
    totals = [
        f"{_pair_name(design, pair)} {result.average.sum():.1%}" for pair, result in found.simper.items()
    ]
    notes = (
        f"Mean dissimilarity: {listed(totals)}.",
        f"The species that make up {up_to:g}% of each pair's Bray-Curtis dissimilarity. Av. is a species' "
        "average part of it, on 0 to 100; Av./SD above 1 marks a consistent one.",
    )
    headings = ("Pair", "Species", "%", "Cum. %", "Av.", "Av./SD", "Mean 1", "Mean 2")
    return Listing("SIMPER", headings, rows, notes)


def indval_listing(result: IndVal, design: Design, species: Labels) -> Listing:
    value = result.value
    rows: list[list[Cell]] = [
        [
            species[column],
            design.names[result.group[column]],
            *(cell(numbers[column]) for numbers in (value, result.p, result.specificity, result.fidelity)),
        ]
        for column in np.argsort(-value, kind="stable")[: np.count_nonzero(result.group >= 0)]
    ]
    notes = (
        "IndVal = A × B. A: the group's share of the species' abundance. B: the share of its samples that "
        "hold it. p is not corrected for the number of species.",
    )
    return Listing("IndVal", ("Species", "Group", "IndVal", "p", "A", "B"), rows, notes)
