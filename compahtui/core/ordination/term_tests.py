"""The tests of a constrained ordination: the whole model, and each term after all the others.

With strata, a term is tested after the strata too. Permuting within them is not enough on its own: a
difference between strata that the model lacks would leak into the residuals through the other terms.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from compahtui.core.models.linear import LinearModel, added_by, sum_of_squares
from compahtui.core.models.permuted import NOISE, arrangements_of, over_moved, term_p
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.ordination.ca import ChiSquare
from compahtui.core.runtime import Runtime
from compahtui.core.runtime.batches import part_of
from compahtui.core.stats.arrangements import Arrangements
from compahtui.core.stats.permutations import PermutationScheme, Statistic, permutation_test

_STAGE = "Testing the model"
_CHANCE_DRAWS = 1000


@dataclass(frozen=True)
class TermTest:
    """F and p are NaN where a term adds nothing, or the model leaves nothing."""

    df: int
    ss: float
    f: float
    p: float
    blocked: "TermTest | None" = None
    """With strata, the same after the strata. The p belongs to this one."""


@dataclass(frozen=True, eq=False)
class ModelTests:
    total: float
    residual_df: int
    whole: TermTest
    terms: Mapping[str, TermTest]
    adjusted_r2: float
    inflation: Mapping[str, float]
    """Each term's variance inflation factor; infinite where the other terms hold a part of it."""

    @property
    def r2(self) -> float:
        return self.whole.ss / self.total


def dbrda_tests(
    products: Floats, terms: Mapping[str, Floats], scheme: PermutationScheme, runtime: Runtime
) -> ModelTests:
    """Test a model of the Gower-centred matrix, by permuting each term's residuals on the others.

    Returns the pseudo-F and p of the model and of each term (McArdle and Anderson 2001), and Ezekiel's
    adjusted R².
    """

    def p_of(term: Floats, reduced: Floats, part: Runtime) -> float:
        return term_p(products, term, reduced, np.hstack([reduced, term]), scheme, part, _STAGE)

    explained = partial(sum_of_squares, products)
    return _tests(float(products.trace()), explained, p_of, terms, None, scheme.strata, runtime)


def cca_tests(
    departures: ChiSquare, terms: Mapping[str, Floats], scheme: PermutationScheme, runtime: Runtime
) -> ModelTests:
    """Test a weighted model of χ² residuals, by permuting each term's residuals on the other terms.

    Each sample keeps its weight. Permuting the species' residuals instead rejects too often where totals
    differ (ter Braak and te Beest 2022). Returns the pseudo-F and p of the model and of each term, and the
    R² adjusted by its mean under permutation (Peres-Neto et al. 2006).
    """
    response, total, roots = departures.residuals, departures.inertia, np.sqrt(departures.weights)
    if response.shape[1] > len(response):
        # Only the samples' inner products matter, and a square factor has the same.
        response = np.asarray(np.linalg.qr(response.T, mode="r")).T

    def p_of(term: Floats, reduced: Floats, part: Runtime) -> float:
        shares = _permuted_shares(response, roots, term, reduced)
        arrangements = arrangements_of(term / roots[:, None], scheme.strata)
        return permutation_test(shares, arrangements, scheme, part, _STAGE).p

    def explained(basis: Floats) -> float:
        return float(((basis.T @ response) ** 2).sum())

    tests = _tests(total, explained, p_of, terms, departures.weights, scheme.strata, runtime)
    model = LinearModel(list(terms.values()), departures.weights)
    orders = Arrangements.of_samples(len(roots)).drawn(_CHANCE_DRAWS, np.random.default_rng(scheme.seed))
    by_chance = float(_permuted_shares(response, roots, model.full[:, 1:], model.intercept)(orders).mean())
    return replace(tests, adjusted_r2=1 - (1 - tests.r2) / (1 - by_chance) if by_chance < 1 else math.nan)


def _permuted_shares(response: Floats, roots: Floats, term: Floats, reduced: Floats) -> Statistic:
    """A function from orders to the share of what `reduced` leaves that the permuted term explains."""
    left = response - reduced @ (reduced.T @ response)
    total = float((left**2).sum())

    def shares(moved: Floats) -> Floats:
        rows = moved.reshape(-1, len(roots)) * roots
        rows -= rows @ reduced @ reduced.T
        fits, stacked = (each.reshape(*moved.shape[:2], -1) for each in (rows @ left, rows))
        # A permuted category can fall within the other terms, and then adds fewer directions.
        sizes, turns = np.linalg.eigh(stacked @ stacked.transpose(0, 2, 1))
        sums = ((turns.transpose(0, 2, 1) @ fits) ** 2).sum(axis=2)
        return np.asarray((sums / np.where(sizes > 1e-12, sizes, np.inf)).sum(axis=1) / total)

    return over_moved(shares, term / roots[:, None])


def _tests(
    total: float,
    explained: Callable[[Floats], float],
    p_of: Callable[[Floats, Floats, Runtime], float],
    terms: Mapping[str, Floats],
    weights: Floats | None,
    strata: Ints | None,
    runtime: Runtime,
) -> ModelTests:
    """`explained` gives a basis's sum of squares, and `p_of` tests a term's basis after a reduced one."""
    model = LinearModel(list(terms.values()), weights)

    def measured(columns: Floats, reduced: Floats, part: Runtime | None) -> TermTest:
        term = added_by(columns, reduced)[0]
        df, ss = term.shape[1], explained(term)
        residual, residual_df = total - explained(reduced) - ss, len(term) - reduced.shape[1] - df
        if not df or not residual_df or residual <= NOISE * total:
            return TermTest(df, ss, math.nan, math.nan)
        f = ss / df / (residual / residual_df)
        return TermTest(df, ss, f, p_of(term, reduced, part) if part else math.nan)

    def tested(columns: Floats, reduced: Floats, place: int) -> TermTest:
        part = part_of(runtime, _STAGE, place, len(terms) + 1)
        if strata is None:
            return measured(columns, reduced, part)
        blocks = (strata[:, None] == np.unique(strata)) * model.intercept
        blocked = measured(columns, np.hstack([reduced, added_by(blocks, reduced)[0]]), part)
        return replace(measured(columns, reduced, None), p=blocked.p, blocked=blocked)

    whole = tested(model.full[:, 1:], model.intercept, 0)
    each, inflation = {}, {}
    for place, (name, columns) in enumerate(zip(terms, model.columns, strict=True)):
        others = model.reduced(place)
        each[name] = whole if len(terms) == 1 else tested(columns, others, place + 1)
        inflation[name] = _inflation(added_by(columns, model.intercept)[0], others)
    adjusted = 1 - (1 - whole.ss / total) * (len(model.full) - 1) / model.residual_df
    return ModelTests(total, model.residual_df, whole, each, adjusted, inflation)


def _inflation(alone: Floats, others: Floats) -> float:
    """1 / (1 − R²) for a number. For a category, the same per degree of freedom (Fox and Monette 1992)."""
    kept = np.linalg.svd(alone - others @ (others.T @ alone), compute_uv=False)
    return math.exp(-2 * np.log(kept).mean()) if len(kept) and kept.min() > 1e-8 else math.inf
