"""The classical tests of one measure: ANOVA, Tukey's pairs with their letters, and Kruskal-Wallis."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np

from compahtui.core.models.anova import RESIDUAL
from compahtui.core.models.formula import term_name
from compahtui.core.models.partition import Partition
from compahtui.core.numerics.arrays import Floats
from compahtui.core.numerics.ranks import average_ranks, tied_runs
from compahtui.core.words import group_letter

_NOISE = 1e-20
"""A sum of squares below this share of the total is rounding error."""


def _sums_of_squares(values: Floats, partition: Partition) -> Floats:
    """Return each term's sum of squares for one number a sample, and last the residual's."""
    centred, full = values - values.mean(), partition.linear.full
    parts = [*(basis.T @ centred for basis in partition.bases), centred - full @ (full.T @ centred)]
    sums = np.array([part @ part for part in parts])
    return np.where(sums > _NOISE * (centred @ centred), sums, 0.0)


def _satterthwaite(parts: Floats, df: Floats) -> float:
    """The degrees of freedom of a sum of weighted mean squares (Satterthwaite 1946)."""
    return round(float(1 / np.sum((parts / parts.sum()) ** 2 / df)), 10)


class AnovaRow(NamedTuple):
    df: int
    ss: float
    f: float = math.nan
    df2: float = math.nan
    """The degrees of freedom of F's denominator."""
    p: float = math.nan
    """From the F distribution."""


def anova_table(values: Floats, partition: Partition) -> dict[str, AnovaRow]:
    """Return each term's row, with F's denominator from expected mean squares, and last the residual's."""
    from scipy.special import fdtrc

    sums, df, rows = _sums_of_squares(values, partition), partition.df, {}
    for row, term in enumerate(partition.model.terms):
        weights = partition.weights(row)
        above = (np.maximum(-weights, 0) + (np.arange(len(df)) == row)) * sums / df
        below = np.maximum(weights, 0) * sums / df
        rows[term_name(term)] = AnovaRow(int(df[row]), float(sums[row]))
        if below.any():
            f, df2 = float(above.sum() / below.sum()), _satterthwaite(below, df)
            p = float(fdtrc(_satterthwaite(above, df), df2, f)) if f else 1.0
            rows[term_name(term)] = AnovaRow(int(df[row]), float(sums[row]), f, df2, p)
    return rows | {RESIDUAL: AnovaRow(int(df[-1]), float(sums[-1]))}


def range_tail(q: Floats, means: int, df: float) -> Floats:
    """Return the chance that the studentized range of so many normal means exceeds each q.

    The chance that the plain range exceeds q·s is integrated over s, the ratio of the estimated SD to the
    true one. Both integrands are smooth and vanish at the ends, where the trapezoid rule converges fast.
    SciPy's own takes over a second to import, and milliseconds for each value.
    """
    from scipy.special import ndtr

    spread = 1 / math.sqrt(2 * df)
    log_s = np.arange(-9 * spread - 30 / df, 9 * spread, min(spread / 3, 0.08))
    weights = np.exp(df * (log_s - np.expm1(2 * log_s) / 2))
    z = np.arange(-8.0, 12.0, 0.2)
    density, below = means * 0.2 * np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi), ndtr(z)

    def tail(one: float) -> float:
        share = np.minimum(ndtr(z - one * np.exp(log_s)[:, None]) / below, 1 - 1e-16)
        beyond = -np.expm1((means - 1) * np.log1p(-share)) @ (density * below ** (means - 1))
        return float(beyond @ weights / weights.sum())

    return np.array([min(tail(one), 1.0) for one in q.tolist()])


@dataclass(frozen=True)
class Pair:
    levels: tuple[str, str]
    difference: float
    """The first level's mean less the second's, adjusted for the model's other terms."""
    p: float


def tukey_pairs(values: Floats, partition: Partition, factor: str) -> list[Pair]:
    """Return every pair of a main effect's levels, tested on its denominator (Tukey 1949; Kramer 1956)."""
    model, row = partition.model, partition.model.terms.index((factor,))
    levels, codes = model.variables[factor].levels, model.variables[factor].codes
    basis, columns = partition.bases[row], partition.linear.columns[row]
    # Each row gives a level's effect from the coordinates of the values in the term's basis.
    effects = columns[np.unique(codes, return_index=True)[1]] @ np.linalg.pinv(basis.T @ columns)
    first, second = np.array(list(combinations(range(len(levels)), 2))).T
    contrasts = effects[first] - effects[second]
    differences = contrasts @ (basis.T @ (values - values.mean()))
    differences[np.abs(differences) < 1e-12 * np.abs(values).max()] = 0
    parts = partition.weights(row) * _sums_of_squares(values, partition) / partition.df
    p = np.full(len(first), np.nan)
    if parts.sum() > 0 and basis.shape == columns.shape:
        errors = np.sqrt(parts.sum() * np.square(contrasts).sum(axis=1) / 2)
        p = range_tail(np.abs(differences) / errors, len(levels), max(_satterthwaite(parts, partition.df), 1))
    names = ((levels[a], levels[b]) for a, b in zip(first, second, strict=True))
    return list(map(Pair, names, differences.tolist(), p.tolist()))


def letters(levels: Sequence[str], differing: Iterable[tuple[str, str]]) -> dict[str, str]:
    """Return letters that two levels share unless they differ, with "a" on the first (Piepho 2004)."""
    sets = [frozenset(levels)]
    for pair in differing:
        split = [each - {one} for each in sets if each.issuperset(pair) for one in pair]
        sets = [each for each in sets if not each.issuperset(pair)]
        sets += [each for each in dict.fromkeys(split) if not any(each < other for other in (*sets, *split))]
    sets.sort(key=lambda each: [level not in each for level in levels])
    marks = [group_letter(place + 1).lower() for place in range(len(sets))]
    between = "," * (len(sets) > 26)
    return {
        level: between.join(mark for mark, each in zip(marks, sets, strict=True) if level in each)
        for level in levels
    }


def log_means_p(groups: Sequence[Floats]) -> float:
    """Return the p of Welch's (1951) test of the logarithms of the groups' means, whose values are from 0 up.

    The variance of such a logarithm is CV²/n. So a few patchy samples that missed the patches do not pass as
    precise, though their SD is small. A group of zeros is given one individual, or the values' least step.
    """
    from scipy.special import fdtrc

    least, count = np.diff(np.unique(np.concatenate([[0], *groups]).round(9))).min(initial=1), len(groups)
    groups = [each if each.any() else np.append(each[1:], least) for each in groups]
    sizes, means, variances = np.array([(len(each), each.mean(), each.var(ddof=1)) for each in groups]).T
    weights, logs = sizes / np.maximum(variances / means**2, _NOISE), np.log(means)
    spread = ((1 - weights / weights.sum()) ** 2 / (sizes - 1)).sum() / (count**2 - 1)
    between = weights @ (logs - np.average(logs, weights=weights)) ** 2 / (count - 1)
    return float(fdtrc(count - 1, 1 / (3 * spread), between / (1 + 2 * (count - 2) * spread)))


def kruskal_wallis(groups: Sequence[Floats]) -> tuple[float, float]:
    """Return Kruskal and Wallis's (1952) H, corrected for ties, and its p from χ². NaN if all are tied."""
    from scipy.special import chdtrc

    values, sizes = np.concatenate(groups), np.array([len(each) for each in groups])
    if len(tied_runs(values)[1]) < 2:
        return math.nan, math.nan
    ranks = average_ranks(values) - (len(values) + 1) / 2
    sums = np.add.reduceat(ranks, np.cumsum(sizes) - sizes)
    h = float((len(values) - 1) * (sums**2 / sizes).sum() / (ranks @ ranks))
    return h, float(chdtrc(len(groups) - 1, h))
