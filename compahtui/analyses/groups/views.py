"""The tables of ANOSIM, PERMANOVA and PERMDISP, on the design's replicates where there is a design."""

import math

import numpy as np

from compahtui.analyses.findings import design_note, plural
from compahtui.analyses.groups.replicates import DesignTests
from compahtui.analyses.readings import RESULT, cell, permutation_note, verdict
from compahtui.core.data.table import pick
from compahtui.core.stats.arrangements import group_members
from compahtui.core.stats.design import Design
from compahtui.core.stats.groups import GroupTests, adjusted_permdisp
from compahtui.core.stats.permutations import holm
from compahtui.core.words import counted
from compahtui.render.views import Cell, Heading, Listing


def _separation(r: float) -> str:
    """A common rule of thumb for ANOSIM's R."""
    bands = ((0.75, "well separated"), (0.5, "distinct, some overlap"), (0.25, "differ, much overlap"))
    return next((words for least, words in bands if r > least), "differ, but barely")


def _why_no_test(tests: GroupTests, found: DesignTests | None) -> str:
    if found and found.term.judgement.verdict == "cannot tell":
        return "depends on the design" if found.term.judgement.fork else "not a valid test"
    return "circular: not a test" if tests.design.from_tree else ""


def groups_words(design: Design) -> str:
    """Return what a caption calls the groups."""
    return "the tree's groups" if design.from_tree else f"the {plural(design.title)}"


def distance_listings(
    tests: GroupTests, found: DesignTests | None, index_title: str, centre: str
) -> tuple[list[Listing], list[Listing]]:
    """Return the tables of the groups' positions, and those of their spread."""
    position, spread = [tests_listing(tests, found, index_title)], []
    if tests.design.replicated:
        spread.append(spread_listing(tests, found, centre))
        if len(tests.pairs) > 1:
            position.append(pairs_listing(tests, found))
            spread.append(spread_pairs_listing(tests, found))
    return position, spread


def tests_listing(tests: GroupTests, found: DesignTests | None, index_title: str) -> Listing:
    """Return the overall tests. `tests` are of the replicates of `found`, if there is a design."""
    design, (by_anosim, by_permanova, spread) = tests.design, tests.overall.leading
    f, p, r2, notes = by_permanova.f, by_permanova.p, by_permanova.r2, list[str]()
    replicates = counted(len(design.codes), "sample")
    if found and (test := found.term.leading.test):
        f, p, r2 = test.leading_f, test.significance.p, found.term.leading.share
        spread, replicates, notes = found.spread, found.term.replicates, [design_note(found.design)]
    separation = verdict(by_anosim.p, _separation(by_anosim.r), "no difference shown")
    if design.strata_name and math.isnan(by_anosim.r):
        separation = f"needs replicates within each {design.strata_name}"
    elif design.strata_name:
        notes.append(f"R is the mean within each {design.strata_name}.")
    why = _why_no_test(tests, found)
    rows: list[list[Cell]] = [
        ["ANOSIM R", cell(by_anosim.r), cell(by_anosim.p), why or separation],
        ["PERMANOVA F", cell(f), cell(p), why or verdict(p, "groups differ", "no difference shown")],
        ["PERMANOVA R²", cell(r2), None, "" if math.isnan(r2) else f"groups explain {r2:.0%}"],
        [
            "PERMDISP F",
            cell(spread.f),
            cell(spread.p),
            why or verdict(spread.p, "spreads differ", "no difference in spread shown"),
        ],
    ]
    notes.insert(0, f"{design.title}: {len(design.names):,} groups of {replicates}, by {index_title}.")
    caption = f"ANOSIM, PERMANOVA and PERMDISP of the differences among {groups_words(design)}."
    return Listing(
        "Tests",
        ("Test", "Value", "p", RESULT),
        rows,
        (*notes, *_permutation_note(tests)),
        caption=caption,
        role="detail" if found else "summary",
    )


def _permutation_note(tests: GroupTests) -> list[str]:
    distinct, strata = tests.overall.groupings, tests.design.strata_name
    if distinct > tests.scheme.permutations:
        return [permutation_note(tests.scheme, strata)]
    within = f" within {strata}" if strata else ""
    return [f"All {distinct:,.0f} permutations{within} were tried, so p is exact."] if distinct > 1 else []


def pair_name(design: Design, groups: tuple[int, ...]) -> str:
    """Return "Inner v Outer"."""
    return " v ".join(pick(design.names, groups))


def pairs_listing(tests: GroupTests, found: DesignTests | None) -> Listing:
    """Return each pair's ANOSIM and PERMANOVA."""
    rows: list[list[Cell]] = []
    by_anosim = [pair.leading[0] for pair in tests.pairs]
    by_permanova = [(pair.leading[1].f, pair.leading[1].p) for pair in tests.pairs]
    if found and found.pairs:
        tested = (pair.test for pair in found.pairs)
        by_permanova = [
            (each.leading_f, each.significance.p) if each else (math.nan, math.nan) for each in tested
        ]
    corrected = holm([each.p for each in by_anosim]), holm([p for _, p in by_permanova])
    for pair, ranked, (f, p), holm_r, holm_f in zip(
        tests.pairs, by_anosim, by_permanova, *corrected, strict=True
    ):
        distinct = int(pair.groupings) if math.isfinite(pair.groupings) else None
        rows.append(
            [
                pair_name(tests.design, pair.groups),
                *map(cell, (ranked.r, ranked.p, holm_r, f, p, holm_f)),
                distinct,
            ]
        )
    notes = (
        "R is ANOSIM's and F is PERMANOVA's, which the finding goes by. p (Holm) is corrected for the "
        "number of pairs.",
        "Permutations: the distinct ones, where fewer than a billion. With under 100, the p of F "
        "is Monte Carlo.",
    )
    headings = (
        *("Pair", "R", Heading("p", exported="p R"), Heading("p (Holm)", exported="Holm R")),
        *("F", Heading("p", exported="p F"), Heading("p (Holm)", exported="Holm F")),
        Heading("Permutations", exported="Ways"),
    )
    caption = f"Pairwise ANOSIM and PERMANOVA of {groups_words(tests.design)}."
    return Listing("Pairs", headings, rows, notes, caption=caption, role="detail")


def spread_listing(tests: GroupTests, found: DesignTests | None, centre: str) -> Listing:
    """Return each group's mean distance from its centre."""
    rows: list[list[Cell]] = []
    spread = found.spread if found else tests.overall.permdisp
    for name, members in zip(tests.design.names, group_members(tests.design.codes), strict=True):
        spreads = spread.spreads[members]
        error = spreads.std(ddof=1) / math.sqrt(len(members)) if len(members) > 1 else math.nan
        rows.append([name, len(members), float(spreads.mean()), cell(error)])
    result = "cannot be tested" if math.isnan(spread.p) else f"F {spread.f:.3g}, p {spread.p:.3g}"
    adjusted = ", adjusted for the group's size" if found else ""
    note = f"Spread is the mean distance from the group's {centre}{adjusted}. PERMDISP compares it: {result}."
    caption = f"The multivariate spread within {groups_words(tests.design)}."
    headings = ("Group", Heading("Replicates", exported="Samples"), "Spread", "SE")
    return Listing("Spread", headings, rows, (note,), caption=caption, role="detail")


def spread_pairs_listing(tests: GroupTests, found: DesignTests | None) -> Listing:
    """Return each pair's adjusted PERMDISP."""
    codes, rows = tests.design.codes, list[list[Cell]]()
    members = [np.flatnonzero(np.isin(codes, pair.groups)) for pair in tests.pairs]
    tested = [
        adjusted_permdisp(tests.overall.permdisp.spreads[k], codes[k], tests.scheme.among(k)) for k in members
    ]
    corrected = holm([each.p for each in tested])
    for pair, among, spread, p in zip(tests.pairs, members, tested, corrected, strict=True):
        wider = max(pair.groups, key=lambda group: spread.spreads[codes[among] == group].mean())
        reading = _why_no_test(tests, found) or verdict(
            p, f"{tests.design.names[wider]} varies more", "no difference shown"
        )
        rows.append([pair_name(tests.design, pair.groups), *map(cell, (spread.f, spread.p, p)), reading])
    note = "PERMDISP of each pair, adjusted for the groups' sizes. The result goes by p (Holm)."
    caption = f"Pairwise PERMDISP of {groups_words(tests.design)}."
    headings = ("Pair", "F", "p", Heading("p (Holm)", exported="Holm"), RESULT)
    return Listing("Spread pairs", headings, rows, (note,), caption=caption, role="detail")
