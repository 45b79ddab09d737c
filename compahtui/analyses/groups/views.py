"""The tables of ANOSIM, PERMANOVA and PERMDISP."""

import math

from compahtui.analyses.readings import cell, permutation_note, verdict
from compahtui.core.data.table import pick
from compahtui.core.models.nesting import PSEUDOREPLICATED
from compahtui.core.stats.blocked import blocked_df
from compahtui.core.stats.design import Design
from compahtui.core.stats.groups import GroupTests
from compahtui.core.stats.permutations import group_members
from compahtui.render.views import Cell, Listing


def _separation(r: float) -> str:
    """A common rule of thumb for ANOSIM's R."""
    bands = ((0.75, "well separated"), (0.5, "distinct, some overlap"), (0.25, "differ, much overlap"))
    return next((words for least, words in bands if r > least), "differ, but barely")


def _why_void(design: Design, nested: bool) -> str:
    return "circular: not a test" if design.from_tree else "pseudoreplicated: not a test" if nested else ""


def groups_words(design: Design) -> str:
    """For a caption."""
    return "the tree's groups" if design.from_tree else f"the levels of {design.title}"


def tests_listing(tests: GroupTests, index_title: str, *, nested: bool = False) -> Listing:
    """`nested` says that the samples are not the true replicates, so that no p can be believed."""
    design, (by_anosim, by_permanova, spread) = tests.design, tests.overall.leading
    readings = [
        verdict(by_anosim.p, _separation(by_anosim.r), "no difference shown"),
        verdict(by_permanova.p, "groups differ", "no difference shown"),
        verdict(spread.p, "spreads differ", "no difference in spread shown"),
    ]
    if design.strata is not None and math.isnan(by_anosim.r) and not math.isnan(by_permanova.p):
        readings[0] = "needs replicates within strata"
    if void := _why_void(design, nested):
        readings = [void] * 3
    explained = "" if math.isnan(by_permanova.r2) else f"groups explain {by_permanova.r2:.0%}"
    rows: list[list[Cell]] = [
        ["ANOSIM R", cell(by_anosim.r), cell(by_anosim.p), readings[0]],
        ["PERMANOVA F", cell(by_permanova.f), cell(by_permanova.p), readings[1]],
        ["PERMANOVA R²", cell(by_permanova.r2), None, explained],
        ["PERMDISP F", cell(spread.f), cell(spread.p), readings[2]],
    ]
    groups, items = len(design.names), len(design.codes)
    df = (groups - 1, items - groups) if design.strata is None else blocked_df(design.codes, design.strata)
    notes = (
        *([f"{PSEUDOREPLICATED} PERMANOVA of the whole design is the right test."] if nested else []),
        f"{design.title}: {groups:,} groups of {items:,} samples, by {index_title}. "
        f"F has {df[0]:,} and {df[1]:,} degrees of freedom.",
        *_blocked_note(design),
        *_permutation_note(tests),
    )
    caption = f"ANOSIM, PERMANOVA and PERMDISP of the differences among {groups_words(design)}."
    return Listing("Tests", ("Test", "Value", "p", "Reading"), rows, notes, caption=caption)


def _blocked_note(design: Design) -> list[str]:
    name = design.strata_name
    return [f"R is the mean within each {name}, and F is that of the groups after {name}."] if name else []


def _permutation_note(tests: GroupTests) -> list[str]:
    ways, strata = tests.overall.groupings, tests.design.strata_name
    if ways > tests.scheme.permutations:
        return [permutation_note(tests.scheme, strata)]
    within = f" within {strata}" if strata else ""
    return [f"All {ways:,.0f} permutations{within} were tried, so p is exact."] if ways > 1 else []


def pair_name(design: Design, groups: tuple[int, ...]) -> str:
    return " v ".join(pick(design.names, groups))


def pairs_listing(tests: GroupTests, *, nested: bool = False) -> Listing:
    rows: list[list[Cell]] = []
    corrected = (
        tests.corrected(lambda pair: pair.leading[0].p),
        tests.corrected(lambda pair: pair.leading[1].p),
    )
    for pair, holm_r, holm_f in zip(tests.pairs, *corrected, strict=True):
        by_anosim, by_permanova, _ = pair.leading
        numbers = (by_anosim.r, by_anosim.p, holm_r, by_permanova.f, by_permanova.p, holm_f)
        ways = int(pair.groupings) if math.isfinite(pair.groupings) else None
        rows.append([pair_name(tests.design, pair.groups), *map(cell, numbers), ways])
    notes = (
        *[PSEUDOREPLICATED] * nested,
        "R is ANOSIM's and F is PERMANOVA's. Holm is p corrected for the number of pairs.",
        *_blocked_note(tests.design),
        "Ways: the distinct permutations, where fewer than a billion.",
    )
    headings = ("Pair", "R", "p R", "Holm R", "F", "p F", "Holm F", "Ways")
    caption = f"Pairwise ANOSIM and PERMANOVA of {groups_words(tests.design)}."
    return Listing("Pairs", headings, rows, notes, caption=caption)


def spread_listing(tests: GroupTests, centre: str) -> Listing:
    rows: list[list[Cell]] = []
    for name, members in zip(tests.design.names, group_members(tests.design.codes), strict=True):
        spreads = tests.overall.permdisp.spreads[members]
        error = spreads.std(ddof=1) / math.sqrt(len(members)) if len(members) > 1 else math.nan
        rows.append([name, len(members), float(spreads.mean()), cell(error)])
    found = tests.overall.leading[2]
    result = "cannot be tested" if math.isnan(found.p) else f"F {found.f:.3g}, p {found.p:.3g}"
    note = f"Spread is the mean distance from the group's {centre}. PERMDISP compares it: {result}."
    caption = f"The multivariate spread within {groups_words(tests.design)}."
    return Listing(
        "Spread", ("Group", "Samples", "Spread", "SE"), rows, (note,), caption=caption, role="detail"
    )


def spread_pairs_listing(tests: GroupTests, *, nested: bool = False) -> Listing:
    rows: list[list[Cell]] = []
    for pair, holm in zip(tests.pairs, tests.corrected(lambda pair: pair.leading[2].p), strict=True):
        codes = tests.design.codes
        wider = max(pair.groups, key=lambda group: tests.overall.permdisp.spreads[codes == group].mean())
        reading = verdict(holm, f"{tests.design.names[wider]} varies more", "no difference shown")
        numbers = (pair.leading[2].f, pair.leading[2].p, holm)
        rows.append(
            [
                pair_name(tests.design, pair.groups),
                *map(cell, numbers),
                _why_void(tests.design, nested) or reading,
            ]
        )
    note = "PERMDISP of each pair. Holm is p corrected for the number of pairs, and the reading goes by it."
    caption = f"Pairwise PERMDISP of {groups_words(tests.design)}."
    return Listing(
        "Spread pairs", ("Pair", "F", "p", "Holm", "Reading"), rows, (note,), caption=caption, role="detail"
    )
