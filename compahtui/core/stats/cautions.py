"""Warnings about what a test can and cannot show."""

from collections.abc import Iterator

import numpy as np

from compahtui.core.data.table import Table, pick
from compahtui.core.notice import Fix, Notice
from compahtui.core.numerics.arrays import Ints
from compahtui.core.options import Options
from compahtui.core.setting_refs import ref
from compahtui.core.stats.groups import MOST_PAIRED_GROUPS, GroupTests
from compahtui.core.stats.permutations import ALPHA
from compahtui.core.words import counted, listed

WARNINGS = {
    "few-permutations": "With so few permutations no p can reach 0.05, given Holm's correction.",
    "few-distinct-permutations": (
        "The design has no more arrangements than the permutations asked for. All are tried, which limits "
        "how small p can be; with only one, p is empty."
    ),
    "circular-test": (
        "The groups were cut from the matrix that tests them, so the statistics describe them but p means "
        "nothing."
    ),
    "singleton-group": "A group has one member, which distorts PERMDISP; two such groups cannot be compared.",
    "no-group-replicates": "Every group has one member, so there are no tests; SIMPER still compares them.",
    "many-groups": "There are more than 50 groups, so there are no pairwise tests and no SIMPER.",
    "unequal-spread": (
        "Groups that differ in size differ in spread too, which misleads ANOSIM and the usual F."
    ),
    "simper-other-index": "SIMPER splits the Bray-Curtis dissimilarity, while the run has another index.",
    "simper-without-dummy": "SIMPER leaves out the dummy species, which the tested matrix includes.",
    "negative-values": "SIMPER and IndVal were left out because a value is below 0.",
}

UNEQUAL_SIZES = 1.2
"""Groups differ in size if the largest is more than this times the smallest. A lost sample is no matter."""
_BRAY_CURTIS = ("bray-curtis", "percent-dissimilarity")


def few_permutations(permutations: int, tests: int = 1, noun: str = "pairs") -> Iterator[Notice]:
    """Yield a warning if the least possible p, after Holm's correction for `tests`, is not significant."""
    least = tests / (permutations + 1)
    if least > ALPHA:
        enough = 10 ** len(str(round(2 * tests / ALPHA))) - 1
        corrected = f", corrected for {tests:,} {noun}," if tests > 1 else ""
        yield Notice(
            "few-permutations",
            f"With {counted(permutations, 'permutation')}, no p{corrected} can be below {min(least, 1):.2g}. "
            f"Ask for {enough:,} ({ref('permutations')}).",
            Fix(f"Use {enough:,} permutations", {"permutations": enough}),
        )


def few_distinct(distinct: float, permutations: int, what: str = "these samples") -> Iterator[Notice]:
    """Yield a warning if the design has no more arrangements than the permutations that were asked for."""
    if distinct == 1:
        yield Notice(
            "few-distinct-permutations",
            f"No permutation within the strata can rearrange {what}, so there is no p. "
            f"Take strata that each hold several values of what is tested ({ref('strata')}).",
        )
    elif distinct <= permutations:
        yield Notice(
            "few-distinct-permutations",
            f"There are only {distinct:,.0f} distinct permutations of {what}, so p cannot be below "
            f"{1 / distinct:.2g}. All were tried. Judge by the statistic, or add replicates.",
        )


def group_cautions(tests: GroupTests) -> Iterator[Notice]:
    """Yield the warnings on a set of group tests: circularity, group sizes, permutations and spread."""
    design, permutations = tests.design, tests.scheme.permutations
    if design.from_tree:
        yield Notice(
            "circular-test",
            "These groups were cut from the same matrix that tests them, so they differ by construction "
            "and the p values mean nothing. To test a tree's groups, use SIMPROF on the tree.",
        )
    if not design.replicated:
        yield Notice(
            "no-group-replicates",
            f"Each of the {len(design.names):,} groups has one sample, so nothing can be tested. SIMPER "
            "shows how these very samples differ. For a test, keep the replicates apart.",
        )
        return
    if alone := pick(design.names, np.flatnonzero(design.sizes == 1)):
        yield Notice(
            "singleton-group",
            f"Groups of one: {listed(alone)}. Their spread is 0, which distorts PERMDISP, and two of "
            f"them cannot be tested against each other. Merge them, or leave them out ({ref('where')}).",
        )
    if not tests.pairs:
        yield Notice(
            "many-groups",
            f"{len(design.names):,} groups are too many to compare in pairs, so there are no pairwise tests "
            f"and no SIMPER. Keep {MOST_PAIRED_GROUPS} or fewer ({ref('where')}).",
        )
    yield from few_permutations(
        permutations, max(1, sum(not np.isnan(pair.permanova.p) for pair in tests.pairs))
    )
    yield from _few_groupings(tests)


def unequal_spread(groups: str, p: float, sizes: Ints) -> Iterator[Notice]:
    """Yield a warning if groups of these sizes differ in spread by PERMDISP's `p`, and in size too."""
    if p <= ALPHA and sizes.max() > UNEQUAL_SIZES * sizes.min():
        yield Notice(
            "unequal-spread",
            f"The {groups} differ both in spread (PERMDISP p = {p:.2g}) and in size ({sizes.min():,} to "
            f"{sizes.max():,} replicates), which misleads ANOSIM and the usual F. Go by the finding, which "
            "uses the modified F wherever every group has replicates.",
        )


def _few_groupings(tests: GroupTests) -> Iterator[Notice]:
    permutations = tests.scheme.permutations
    if tests.overall.groupings <= permutations:
        yield from few_distinct(tests.overall.groupings, permutations, "these groups")
    elif short := [pair for pair in tests.pairs if pair.groupings <= permutations]:
        worst = min(short, key=lambda pair: pair.groupings)
        names = " and ".join(pick(tests.design.names, worst.groups))
        least = "so no p" if worst.groupings == 1 else f"so no p below {1 / worst.groupings:.2g}"
        yield Notice(
            "few-distinct-permutations",
            f"ANOSIM has few distinct permutations for {len(short):,} of the {len(tests.pairs):,} pairs: "
            f"{names} have {worst.groupings:,.0f}, {least}. Judge those pairs by R, or by PERMANOVA.",
            about=("Pairs",),
        )


def simper_cautions(options: Options) -> Iterator[Notice]:
    """Yield a warning if SIMPER does not split the same dissimilarity that the tests use."""
    if options.index.name not in _BRAY_CURTIS:
        yield Notice(
            "simper-other-index",
            f"SIMPER splits the Bray-Curtis dissimilarity, while the index is {options.index.short_title}. "
            f"Use {ref('simopt', 'bray-curtis')} for the two to agree; for CNESS, "
            "PCA-H gives each species' part.",
            Fix("Use Bray-Curtis", {"simopt": 6}),
        )
    elif options.dummy:
        yield Notice(
            "simper-without-dummy",
            "SIMPER leaves out the dummy species, so its contributions add up to more than the "
            f"dissimilarity that was tested. Do without {ref('dummy')} for the two to agree.",
            Fix("No dummy species", {"dummy": None}),
        )


def negative_values(table: Table) -> Notice | None:
    """Return a warning if negative values rule out SIMPER and IndVal for this table."""
    if table.values.min() >= 0:
        return None
    sample, species = np.unravel_index(np.argmax(table.values < 0), table.values.shape)
    return Notice(
        "negative-values",
        f"SIMPER and IndVal were left out: they need abundances, and {table.species[species]} in "
        f"{table.samples[sample]} is {table.values[sample, species]:.3g}. "
        f"Use counts, without the z-scores of Stand 13 ({ref('stand')}).",
    )
