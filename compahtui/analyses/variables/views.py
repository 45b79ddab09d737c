"""The variables, as tables."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from compahtui.analyses.readings import cell
from compahtui.core.data.deriving import Rule
from compahtui.core.data.table import Labels
from compahtui.core.data.variables import Variable
from compahtui.core.environment.screening import SKEWED, summary
from compahtui.core.numerics.arrays import Floats
from compahtui.core.words import counted, listed
from compahtui.render.views import Cell, Listing, NumberGrid


class Pair(NamedTuple):
    first: str
    second: str
    r: float
    samples: int


def _short(value: float) -> str:
    """Each variable has units of its own, so a column cannot share its decimals."""
    return f"{value:.4g}" if abs(value) < 1000 or abs(value) >= 1e9 else f"{value:.0f}"


def variables_listing(
    every: Sequence[Variable], labels: Labels, rules: Sequence[Rule], pairs: Sequence[Pair]
) -> Listing:
    """List each variable's type, range, gaps, skewness and strong correlations."""
    rows: list[list[Cell]] = []
    for each in every:
        partners = [
            pair.second if pair.first == each.name else pair.first for pair in pairs if each.name in pair[:2]
        ]
        values, skew = counted(len(each.levels), "level"), None
        if each.kind == "number":
            found = summary(each.numbers(labels))
            values, skew = (
                f"{_short(found.minimum)} to {_short(found.maximum)}",
                cell(round(found.skewness, 2)),
            )
        rows.append([each.name, each.kind, values, int(each.missing.sum()), skew, listed(partners, 2)])
    notes = (
        f"A skewness above {SKEWED:g} means a few high values, which a log or a root evens out.",
        *(f"{rule.name} stands for {rule.in_words()}." for rule in rules),
    )
    return Listing(
        "Variables",
        ("Variable", "Type", "Range", "Missing", "Skew", "Goes with"),
        rows,
        notes,
        caption="The variables that describe the samples.",
    )


def pairs_listing(pairs: Sequence[Pair], strong: float) -> Listing:
    """List the pairs of numbers whose |r| is at least `strong`."""
    note = (
        f"Pearson's |r| is {strong:g} or more. No analysis can well tell the effects of such a pair apart."
        if pairs
        else f"No two numbers have a Pearson |r| of {strong:g} or more."
    )
    return Listing(
        "Strong pairs",
        ("Variable", "With", "r", "Samples"),
        [list(pair) for pair in pairs],
        (note,),
        caption="Strongly correlated pairs of variables.",
    )


def correlation_grid(names: Labels, r: Floats) -> NumberGrid:
    """Return the matrix of correlations."""
    note = "Pearson's r, over the samples that have both values."
    return NumberGrid("Correlations", "r", names, names, r.round(12).__getitem__, (-1.0, 1.0), (note,))


def levels_listing(categories: Sequence[Variable]) -> Listing:
    """List how many samples each level of each category has."""
    rows: list[list[Cell]] = [
        [each.name, level, size]
        for each in categories
        for level, size in zip(each.levels, np.bincount(each.codes[~each.missing]).tolist(), strict=True)
    ]
    return Listing("Levels", ("Variable", "Level", "Samples"), rows)
