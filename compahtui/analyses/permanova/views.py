"""The tables of a PERMANOVA: the terms, their components of variation, and the pairs."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from compahtui.analyses.findings import capitalized, design_note, noun, plural
from compahtui.analyses.readings import cell, permutation_note
from compahtui.analyses.term_findings import JudgedTerm
from compahtui.core.design.survey import SurveyDesign
from compahtui.core.finding import Finding
from compahtui.core.models.anova import RESIDUAL, PermanovaTable, TermTest
from compahtui.core.models.cells import describe
from compahtui.core.models.formula import term_name
from compahtui.core.models.pairs import PairTest
from compahtui.core.models.significance import FEW_PERMUTATIONS
from compahtui.core.stats.permutations import PermutationScheme
from compahtui.core.words import listed
from compahtui.render.views import Cell, Heading, Listing

TERMS = "Terms"
OF_TERMS = ("PERMANOVA", "Components")
WITH_P = (TERMS, "Reading", "PERMANOVA", "Pairs")
"""The titles of the tables of the model as it was fitted, and of all that give a p."""
_PSEUDOREPLICATED = "This model does not take the design's replicates, so p can be far too small. See Terms."
_REPLICATES = Heading("Replicates", exported="Units")
_PERMS = "Permutations counts the distinct ones."
_MONTE_CARLO = f"With fewer than {FEW_PERMUTATIONS}, go by the Monte Carlo p (p MC), if given."


def _has_monte_carlo(tests: Sequence[TermTest]) -> bool:
    return any(not math.isnan(test.significance.monte_carlo) for test in tests)


def _p_headings(monte_carlo: bool) -> tuple[str, ...]:
    return ("p", *["p MC"] * monte_carlo, Heading("Permutations", exported="Perms"))


def _p_cells(test: TermTest, monte_carlo: bool) -> list[Cell]:
    found = test.significance
    return [
        cell(found.test.p),
        *([cell(found.monte_carlo)] if monte_carlo else []),
        found.test.distinct or None,
    ]


def _sum(weights: dict[str, float]) -> str:
    """Such as "1.01 Zone:Station + Zone:Year"."""
    return " + ".join(name if math.isclose(w, 1) else f"{w:.3g} {name}" for name, w in weights.items())


def terms_listing(terms: Sequence[JudgedTerm], index_title: str) -> Listing:
    """Return the tests that the findings rest on."""
    rows: list[list[Cell]] = []
    for term in terms:
        found, test = term.leading, term.leading.test
        numbers: list[Cell] = [None] * 4
        if test:
            df = ", ".join(f"{round(each, 1):g}" for each in test.f_df)
            numbers = [df, cell(test.leading_f), cell(found.p), 100 * found.share]
        rows.append([term.key, *numbers, term.replicates, term.judgement.verdict])
    design = terms[0].leading.design
    notes = [f"{design_note(design)} {capitalized(index_title)}.", *_lone_units(design)]
    tests = {term.key: term.leading.test.significance for term in terms if term.leading.test}
    if names := [key for key, found in tests.items() if not math.isnan(found.modified_f)]:
        notes.append(f"F is the modified F for {listed(names)}, whose groups differ in size.")
    if names := [key for key, found in tests.items() if not math.isnan(found.monte_carlo)]:
        notes.append(f"p is the Monte Carlo one for {listed(names)}, where permutations are few.")
    caption = "PERMANOVA of each term of the design, tested against its own replicates."
    headings = ("Term", "df", "F", "p", "% of variation", "Replicates", "Effect")
    return Listing(TERMS, headings, rows, tuple(notes), caption=caption)


def _lone_units(design: SurveyDesign) -> Iterator[str]:
    """One impact site: its own variation cannot be seen, and is taken to be that of the controls."""
    for name in (name for name in design.units if design.parents[name]):
        lone = np.flatnonzero(design.model.levels_within_parents((name,))[1] == 1).tolist()
        levels = (" ".join(design.model.level(parent, k) for parent in design.parents[name]) for k in lone)
        if found := list(dict.fromkeys(levels)):
            has = "has" if len(found) == 1 else "each have"
            yield f"{listed(found)} {has} one {noun(name)}, which is taken to vary as the others do."


def reading_listing(findings: Sequence[Finding]) -> Listing:
    """Return every term's finding in a sentence, the minor ones too."""
    rows: list[list[Cell]] = [
        [each.key, each.p, each.headline.partition(" (PERMANOVA")[0]] for each in findings
    ]
    headings = ("Term", "p", Heading("Finding", exported="Reading"))
    return Listing("Reading", headings, rows, caption="What the test of each term shows.", role="detail")


def table_listing(
    table: PermanovaTable, scheme: PermutationScheme, index_title: str, nested: bool
) -> Listing:
    """Return the classical table of the model. `nested` says that it has the wrong replicates."""
    model, monte_carlo = table.partition.model, _has_monte_carlo(table.terms)
    headings = ("Term", "df", "SS", "MS", "F", *_p_headings(monte_carlo), "Denominator", "Component")
    rows: list[list[Cell]] = [
        [
            row.name,
            row.df,
            row.ss,
            row.ms,
            cell(row.f),
            *_p_cells(row, monte_carlo),
            " + ".join(row.denominator),
            row.component,
        ]
        for row in table.terms
    ]
    residual = table.residual_ss / table.residual_df
    rows.append(
        [RESIDUAL, table.residual_df, table.residual_ss, residual, *[None] * (len(headings) - 5), residual]
    )
    rows.append(["Total", table.total_df, table.total_ss])
    roles = {
        role: [name for name in model.formula.variables if model.role(name) == role]
        for role in ("fixed", "random")
    }
    taken = "".join(f" {role.capitalize()}: {listed(names)}." for role, names in roles.items() if names)
    kind = (
        "Type I sums of squares, each term after those above it" if table.partition.sequential else "Type III"
    )
    notes = (
        *[_PSEUDOREPLICATED] * nested,
        f"{_capitalized(describe(model))}.{taken}",
        f"{capitalized(index_title)}. {kind}. {permutation_note(scheme)}",
        f"F is the pseudo-F. {_PERMS}{f' {_MONTE_CARLO}' if monte_carlo else ''}",
    )
    rows = [row + [None] * (len(headings) - len(row)) for row in rows]
    caption = f"PERMANOVA of the effects of {listed(model.formula.variables, 99)}."
    return Listing("PERMANOVA", headings, rows, notes, caption=caption, role="detail")


def _capitalized(design: str) -> str:
    return "C" + design[1:] if design.startswith("covariate") else design


def components_listing(table: PermanovaTable) -> Listing:
    """Return the table of each term's component of variation."""
    model, residual = table.partition.model, table.residual_ss / table.residual_df
    whole = sum(max(row.component, 0) for row in table.terms) + max(residual, 0)

    def numbers(component: float, ss: float) -> list[Cell]:
        root = math.copysign(math.sqrt(abs(component)), component)
        return [component, root, 100 * max(component, 0) / whole if whole else None, ss / table.total_ss]

    rows: list[list[Cell]] = [
        [
            row.name,
            "random" if model.is_random(row.term) else "fixed",
            *numbers(row.component, row.ss),
            row.units,
        ]
        for row in table.terms
    ]
    rows.append([RESIDUAL, "random", *numbers(residual, table.residual_ss), None])
    notes = [
        "A component is the variation that a term adds by itself; its root is in the index's units. One "
        "below 0 is an estimate of 0. R² is the term's share of the total sum of squares.",
        *(
            f"F of {row.name} = ({_sum({row.name: 1} | row.numerator)}) / ({_sum(row.denominator)})."
            for row in table.terms
            if len(row.numerator | row.denominator) > 1
        ),
    ]
    if cells := dict.fromkeys(term_name(row.unit_cells) for row in table.terms if row.unit_cells):
        notes.insert(
            1, f"Replicates: what was permuted, as samples or as whole cells of {listed(list(cells))}."
        )
    return Listing(
        "Components",
        ("Term", "Kind", "Component", "Root", "%", "R²", _REPLICATES),
        rows,
        tuple(notes),
        caption="The components of variation of the PERMANOVA model.",
        role="detail",
    )


def pairs_listing(pairs: Sequence[PairTest], factor: str, nested: bool) -> Listing:
    """Return the pairs of the model's own test."""
    tests = [pair.test for pair in pairs if pair.test]
    monte_carlo, within = _has_monte_carlo(tests), list(pairs[0].within)
    headings = (
        *within,
        factor,
        "t",
        *_p_headings(monte_carlo),
        Heading("p (Holm)", exported="Holm"),
        _REPLICATES,
    )
    rows: list[list[Cell]] = []
    for pair in pairs:
        row: list[Cell] = [*pair.within.values(), " v ".join(pair.levels)]
        if pair.test:
            row += [cell(pair.t), *_p_cells(pair.test, monte_carlo), cell(pair.holm), pair.test.units]
        rows.append(row + [None] * (len(headings) - len(row)))
    notes = [
        *[_PSEUDOREPLICATED] * nested,
        "Each row is the same model on that pair's samples; t is the root of its F. p (Holm) "
        "is corrected for "
        "all the pairs.",
        f"{_PERMS}{f' {_MONTE_CARLO} So does p (Holm).' if monte_carlo else ''}",
    ]
    if len(tests) < len(pairs):
        notes.append("An empty row is a pair without replicates of the units that its test needs.")
    each = f", within each level of {listed(within)}" if within else ""
    caption = f"Pairwise PERMANOVA of the {plural(factor)}{each}."
    return Listing("Pairs", headings, rows, tuple(notes), caption=caption)
