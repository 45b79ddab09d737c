"""The tables of a PERMANOVA: the terms, their components of variation, and the pairs."""

import math
from collections.abc import Sequence

from compahtui.analyses.readings import cell, permutation_note
from compahtui.core.models.anova import RESIDUAL, PermanovaTable, TermTest
from compahtui.core.models.formula import term_name
from compahtui.core.models.pairs import PairTest
from compahtui.core.models.proposal import describe
from compahtui.core.models.significance import FEW_PERMUTATIONS
from compahtui.core.stats.permutations import PermutationScheme
from compahtui.core.words import listed
from compahtui.render.views import Cell, Listing

OF_TERMS = ("PERMANOVA", "Reading")
WITH_P = (*OF_TERMS, "Pairs")
"""The titles of the tables that give the terms' p, and of all that give any."""
_PERMS = "Perms: the distinct permutations."
_MONTE_CARLO = f"With fewer than {FEW_PERMUTATIONS}, go by the Monte Carlo p (p MC), if given."


def _has_monte_carlo(tests: Sequence[TermTest]) -> bool:
    return any(not math.isnan(test.significance.monte_carlo) for test in tests)


def _p_headings(monte_carlo: bool) -> tuple[str, ...]:
    return ("p", "p MC", "Perms") if monte_carlo else ("p", "Perms")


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


def table_listing(table: PermanovaTable, scheme: PermutationScheme, index_title: str) -> Listing:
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
        f"{_capitalized(describe(model))}.{taken}",
        f"{index_title[0].upper()}{index_title[1:]}. {kind}. {permutation_note(scheme)}",
        f"F is the pseudo-F. {_PERMS}{f' {_MONTE_CARLO}' if monte_carlo else ''}",
    )
    rows = [row + [None] * (len(headings) - len(row)) for row in rows]
    caption = f"PERMANOVA of the effects of {listed(model.formula.variables, 99)}."
    return Listing("PERMANOVA", headings, rows, notes, caption=caption)


def _capitalized(design: str) -> str:
    return "C" + design[1:] if design.startswith("covariate") else design


def components_listing(table: PermanovaTable) -> Listing:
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
        notes.insert(1, f"Units: what was permuted, as samples or as whole cells of {listed(list(cells))}.")
    return Listing(
        "Components",
        ("Term", "Kind", "Component", "Root", "%", "R²", "Units"),
        rows,
        tuple(notes),
        caption="The components of variation of the PERMANOVA model.",
        role="detail",
    )


def pairs_listing(pairs: Sequence[PairTest], factor: str) -> Listing:
    tests = [pair.test for pair in pairs if pair.test]
    monte_carlo, within = _has_monte_carlo(tests), list(pairs[0].within)
    headings = (*within, factor, "t", *_p_headings(monte_carlo), "Holm", "Units")
    rows: list[list[Cell]] = []
    for pair in pairs:
        row: list[Cell] = [*pair.within.values(), " v ".join(pair.levels)]
        if pair.test:
            row += [cell(pair.t), *_p_cells(pair.test, monte_carlo), cell(pair.holm), pair.test.units]
        rows.append(row + [None] * (len(headings) - len(row)))
    notes = [
        "Each row is the same model on that pair's samples; t is the root of its F. Holm is p corrected for "
        "all the pairs.",
        f"{_PERMS}{f' {_MONTE_CARLO} So does Holm.' if monte_carlo else ''}",
    ]
    if len(tests) < len(pairs):
        notes.append("An empty row is a pair without replicates of the units that its test needs.")
    each = f", within each level of {listed(within)}" if within else ""
    caption = f"Pairwise PERMANOVA of the levels of {factor}{each}."
    return Listing("Pairs", headings, rows, tuple(notes), caption=caption)
