"""The tables of measures: means for the page, and every number behind them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from compahtui.analyses.findings import design_note, noun, p_text
from compahtui.analyses.measure.charts import called, letters_note, replicates_text
from compahtui.analyses.measure.comparing import CellMeans, Comparison, group_name
from compahtui.analyses.measure.wording import decimals, mean_text, number_text, term_holm
from compahtui.analyses.readings import cell
from compahtui.core.data.matrix import Data, samples_of
from compahtui.core.measures.contrasts import Pair
from compahtui.core.measures.values import Measure
from compahtui.core.models.anova import RESIDUAL
from compahtui.core.words import listed
from compahtui.files.building.species_file import SpeciesMatch
from compahtui.render.views import Cell, Listing

_MOST_ACROSS = 4


def short_title(measure: Measure) -> str:
    """Return a measure's symbol, or else its title."""
    return measure.symbol or measure.title


def _mean_cells(comparison: Comparison) -> list[str]:
    places, letters = decimals(comparison.means.values()), comparison.shown_letters
    parts = [mean_text(mean, places).partition(" ± ") for mean in comparison.means.values()]
    left, _, right = (max(map(len, texts)) for texts in zip(*parts, strict=True))
    return [
        f"{mean:>{left}}{sign:3}{sd:<{right}} {letters.get(key, '')}".rstrip()
        for key, (mean, sign, sd) in zip(comparison.means, parts, strict=True)
    ]


def means_listing(comparisons: Sequence[Comparison], title: str = "Means") -> Listing:
    """Return mean ± SD with Tukey's letters. The measures run across if they are few, and else down."""
    first, measures = comparisons[0], [each.measure for each in comparisons]
    names, by = [group_name(key) for key in first.means], first.grouping.names
    caption = (
        f"Mean ± SD of {called(measures)}{' by ' * bool(by)}{listed([noun(name) for name in by])} "
        f"(n = {replicates_text(comparisons)}).{letters_note(comparisons)}"
    )
    columns: list[tuple[str, Sequence[Cell]]] = [(" and ".join(by) or "Of", names)]
    if len(comparisons) > _MOST_ACROSS:
        across = zip(*([text.strip() for text in _mean_cells(each)] for each in comparisons), strict=True)
        columns = [("Measure", [*map(short_title, measures)]), *zip(names, across, strict=True)]
    else:
        columns.append(("n", [max(each.means[key].n for each in comparisons) for key in first.means]))
        columns += [(short_title(each.measure), _mean_cells(each)) for each in comparisons]
    if len(comparisons) == 1 and (classes := first.measure.classes):
        columns.append(
            (classes.heading, [classes.of(mean.mean, short=True) for mean in first.means.values()])
        )
    elif len(comparisons) == 1:
        places = decimals(first.means.values())
        spans = [
            [number_text(end, places) for end in (m.low, m.high) if m.n > 1] for m in first.means.values()
        ]
        columns.append(("95% CI", [" to ".join(ends) for ends in spans]))
    headings, cells = zip(*columns, strict=True)
    notes = (caption, design_note(first.grouping.design))
    return Listing(title, headings, list(zip(*cells, strict=True)), notes, caption=caption)


def means_json(means: CellMeans) -> dict[str, Any]:
    """Return each group's n, mean, SD and interval, by the group's name."""
    keys = ("n", "mean", "sd", "low", "high")
    return {group_name(levels): {key: getattr(mean, key) for key in keys} for levels, mean in means.items()}


def intervals_listing(comparisons: Sequence[Comparison]) -> Listing:
    """Return the table of each measure's mean and interval in each group."""
    rows = [
        (
            short_title(each.measure),
            group_name(key),
            mean.n,
            *map(cell, (mean.mean, mean.sd, mean.low, mean.high)),
        )
        for each in comparisons
        for key, mean in each.means.items()
    ]
    note = f"Means over {comparisons[0].grouping.unit_noun()}, with 95% confidence intervals (Student's t)."
    headings = ("Measure", "Group", "n", "Mean", "SD", "CI low", "CI high")
    return Listing("Intervals", headings, rows, (note,), caption=note, role="detail")


def tests_json(comparison: Comparison, corrected: Mapping[tuple[str, str], float]) -> dict[str, Any]:
    """Return each term's test under the likeliest design. One that has no valid test has no p."""
    found = {}
    for key, row in comparison.anova.items():
        result = comparison.terms[key].results[0] if key in comparison.terms else None
        found[key] = {
            "df": row.df,
            "df2": round(row.df2) if row.df2.is_integer() else row.df2,
            "f": row.f,
            "p": result.p if result else math.nan,
            "p_classical": math.nan if result and result.obstacle else row.p,
            "p_holm": corrected.get((comparison.measure.name, key), math.nan),
        }
    return {key: test for key, test in found.items() if key != RESIDUAL}


def tests_listing(comparisons: Sequence[Comparison], note: str) -> Listing:
    """Return the test that each finding goes by, for the page."""
    corrected, rows = term_holm(comparisons), []
    for each, term in ((one, term) for one in comparisons for term in one.asked):
        test, holm = term.leading.test, corrected[each.measure.name, term.key]
        f = ["", ""]
        if test and not term.leading.obstacle:
            f = [f"{test.leading_f:.2f}", ", ".join(f"{df:.4g}" for df in test.f_df)]
        p = [
            p_text(one).removeprefix("p ").removeprefix("= ") if term.judgement.p and one > 0 else ""
            for one in (term.judgement.p or 0, holm)
        ]
        rows.append((short_title(each.measure), term.key, *f, *p, term.judgement.verdict, term.replicates))
    headings = ("Measure", "Term", "F", "df", "p", "p (Holm)", "Effect", "Replicates")
    kept = [place for place in range(len(headings)) if place != 5 or len(comparisons) > 1]
    many = " Many measures are many tests: Holm's p allows for their number." * (len(comparisons) > 1)
    caption = f"Analysis of variance, with p by permutation.{many}"
    cells = [[row[place] for place in kept] for row in rows]
    return Listing("Tests", tuple(headings[place] for place in kept), cells, (caption, note), caption=caption)


def _anova_rows(comparison: Comparison) -> Iterator[tuple[Cell, ...]]:
    tests = tests_json(comparison, {})
    for key, row in comparison.anova.items():
        tested = (tests[key][name] if key in tests else math.nan for name in ("f", "df2", "p", "p_classical"))
        yield (short_title(comparison.measure), key, row.df, row.ss, row.ss / row.df, *map(cell, tested))


def anova_listing(comparisons: Sequence[Comparison], note: str) -> Listing:
    """Return the ANOVA table of each measure."""
    notes = (
        "Every term of the design. df2 is that of F's denominator. p is by permutation, of the modified F "
        "where groups are unequal; p (F) is from the F distribution. A large random term has only that.",
        design_note(comparisons[0].grouping.design),
        note,
    )
    headings = ("Measure", "Term", "df", "SS", "MS", "F", "df2", "p", "p (F)")
    rows = [row for each in comparisons for row in _anova_rows(each)]
    return Listing("ANOVA", headings, rows, notes, caption="The analysis of variance in full.", role="detail")


def named_pairs(comparison: Comparison) -> dict[str, Pair]:
    """Return each factor's pairs as "A v B", and then the first factor's in each level of the second."""
    mains = comparison.main_pairs
    levels = [set(comparison.grouping.marks[name]) for name in mains]
    clash = len(levels) > 1 and bool(levels[0] & levels[1])
    named = {f"{name} " * clash + " v ".join(pair.levels): pair for name in mains for pair in mains[name]}
    return named | {
        " v ".join(f"{one} {level}" for one in pair.levels): pair
        for level, pairs in comparison.cell_pairs.items()
        for pair in (pairs if level else ())
    }


def pairs_listing(comparisons: Sequence[Comparison], scale: str) -> Listing:
    """Return the table of Tukey's pairs."""
    rows = [
        (short_title(each.measure), name, pair.difference, cell(pair.p))
        for each in comparisons
        for name, pair in named_pairs(each).items()
    ]
    note = f"Tukey's test. A difference is the first mean less the second{scale}, adjusted for other terms."
    return Listing(
        "Pairs", ("Measure", "Pair", "Difference", "p"), rows, (note,), caption=note, role="detail"
    )


def kruskal_listing(comparisons: Sequence[Comparison]) -> Listing:
    """Return the table of Kruskal and Wallis's tests."""
    rows = [
        (
            short_title(each.measure),
            cell(each.kruskal[0]),
            sum(m.n > 0 for m in each.means.values()) - 1,
            cell(each.kruskal[1]),
        )
        for each in comparisons
        if each.kruskal
    ]
    note = f"Kruskal and Wallis's test of the {comparisons[0].grouping.unit_noun()}, with p from χ²."
    return Listing("Kruskal-Wallis", ("Measure", "H", "df", "p"), rows, (note,), caption=note, role="detail")


def values_listing(data: Data, measures: Sequence[Measure]) -> Listing:
    """Return each sample's measures, and then its factors, as another program would want them."""
    columns: dict[str, Sequence[Cell]] = {}
    for each in measures:
        whole = not np.nan_to_num(each.values % 1).any()
        columns[each.name] = [
            int(value) if whole and abs(value) < 1e15 else cell(value) for value in each.values
        ]
        if each.classes:
            columns[f"{each.name} class"] = [each.classes.of(value) for value in each.values]
        if each.unscored is not None:
            columns[f"{each.name} unscored %"] = [*map(cell, each.unscored)]
    factors: Mapping[str, Sequence[Cell]] = {
        name: texts for name, texts in data.factors.items() if name not in columns
    }
    rows = list(zip(samples_of(data), *columns.values(), *factors.values(), strict=True))
    scored = any(each.unscored is not None for each in measures)
    notes = ("Unscored is the percent of a sample's individuals whose species has no value.",) * scored
    caption = "The measures of each sample."
    return Listing("Values", ("Sample", *columns, *factors), rows, notes, caption=caption, role="per-sample")


def unmatched_listing(match: SpeciesMatch) -> Listing:
    """Return the table of the taxa that the species file lacks."""
    note = f"The taxa that {match.origin} lacks, the most abundant first."
    headings = ("Taxon", "% of individuals", "Nearest name")
    return Listing("Unmatched", headings, match.unmatched, (note,), caption=note, role="detail")
