"""The p of one term of a mixed model: by permutation, and by Monte Carlo where permutations are few."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from compahtui.core.models.formula import Term
from compahtui.core.models.linear import residual_products
from compahtui.core.models.partition import Partition, f_parts
from compahtui.core.models.permuted import (
    NOISE,
    arrangements_of,
    basis_statistic,
    f_angle,
    modified_denominator,
    permuted_f,
    permuted_modified_f,
)
from compahtui.core.numerics.arrays import Floats
from compahtui.core.runtime import Runtime
from compahtui.core.runtime.batches import seeded_batches
from compahtui.core.stats.permutations import PermutationScheme, PermutationTest, permutation_test

FEW_PERMUTATIONS = 100
"""With fewer distinct permutations than this, a Monte Carlo p is added."""
_STAGE = "PERMANOVA"
_DRAWS_AT_ONCE = 1000


@dataclass(frozen=True)
class Significance:
    test: PermutationTest = PermutationTest()  # noqa: RUF009 (it is frozen)
    monte_carlo: float = math.nan
    modified_f: float = math.nan
    """The modified F, where p is its p."""

    @property
    def p(self) -> float:
        """The p to go by: the Monte Carlo one where there is one."""
        return self.test.p if math.isnan(self.monte_carlo) else self.monte_carlo


def significance(
    products: Floats,
    partition: Partition,
    term: Term,
    scheme: PermutationScheme,
    runtime: Runtime,
    modified: bool = False,
) -> Significance:
    """Test a term by permuting its residuals on the other terms (Anderson and ter Braak 2003).

    `products` and `partition` are those of the units. Returns p, and what it rests on. With `modified`,
    groups of unequal size are tested by the modified F, unless a cell has only one unit.
    """
    row = partition.model.terms.index(term)
    weights, mean_squares = partition.weights(row), partition.sums_of_squares(products) / partition.df
    above, below = f_parts(mean_squares, row, weights)
    if max(above, below) <= NOISE * products.trace() or below < -NOISE * products.trace():
        return Significance()
    if weights[:-1].any():
        return Significance(_quasi_f_test(products, partition, row, mean_squares, scheme, runtime))
    full, own = partition.linear.full, partition.bases[row]
    reduced = full @ np.linalg.qr(full.T @ own, mode="complete")[0][:, own.shape[1] :]
    residuals, arrangements = residual_products(products, reduced), arrangements_of(own)

    modified = modified and partition.model.categories(term) == term and _is_unequal(own, full)
    statistic = permuted_modified_f if modified else permuted_f

    def test_of(values: Floats) -> PermutationTest:
        return permutation_test(statistic(values, own, reduced), arrangements, scheme, runtime, _STAGE)

    found = Significance(test := test_of(residuals))
    if modified:
        found = replace(
            found, modified_f=math.tan(statistic(residuals, own, reduced)(np.arange(len(own))[None])[0])
        )
    if (test.distinct if test.exact else arrangements.count) >= FEW_PERMUTATIONS:
        return found
    if test.exact and 2 * test.distinct < test_of(_untied(reduced)).distinct:
        # Ties, not the design, left so few. Such data are far from the normal that Monte Carlo assumes.
        return found
    if modified:
        return replace(
            found, monte_carlo=_rotated_modified_p(residuals, own, reduced, found, scheme, runtime)
        )
    room = len(full) - reduced.shape[1]
    return replace(found, monte_carlo=monte_carlo_p(residuals, own, room, scheme, runtime))


def _is_unequal(term: Floats, full: Floats) -> bool:
    """Whether units weigh unequally in the term, and each has others beside it to show its variance."""
    return bool(np.ptp(np.square(term).sum(axis=1)) > 1e-9 and np.square(full).sum(axis=1).max() < 1 - 1e-9)


def _untied(reduced: Floats) -> Floats:
    """The residual products of made-up data, which tie only where the design makes them."""
    values = np.random.default_rng(0).standard_normal((len(reduced), 3))
    return residual_products(values @ values.T, reduced)


def monte_carlo_p(
    residuals: Floats, term: Floats, room: int, scheme: PermutationScheme, runtime: Runtime
) -> float:
    """Return the p if the units' principal coordinates are normal, as Anderson and Robinson (2003) assume.

    They weight chi-squares by the eigenvalues, which a handful of units estimate so badly that the test all
    but never rejects. Random rotations (Langsrud 2005) have the same limit, and are exact for any number.
    """
    eigenvalues = np.linalg.eigvalsh(residuals)
    eigenvalues = eigenvalues[np.argsort(np.abs(eigenvalues))[-room:]]
    least = float(np.vdot(term, residuals @ term)) - NOISE * float(residuals.trace())

    def count_hits(count: int, random: np.random.Generator) -> int:
        axes = np.linalg.qr(random.standard_normal((count, room, term.shape[1])))[0]
        return int(np.count_nonzero(np.square(axes).sum(axis=2) @ eigenvalues >= least))

    draws = scheme.permutations
    hits = seeded_batches(count_hits, draws, _DRAWS_AT_ONCE, [scheme.seed], runtime, _STAGE, items=room)
    return (1 + sum(hits)) / (1 + draws)


def _rotated_modified_p(
    residuals: Floats,
    term: Floats,
    reduced: Floats,
    found: Significance,
    scheme: PermutationScheme,
    runtime: Runtime,
) -> float:
    """As `monte_carlo_p`. The modified F weighs each unit, so the data are rotated and not the term."""
    space = np.linalg.qr(reduced, mode="complete")[0][:, reduced.shape[1] :]
    eigenvalues, least = np.linalg.eigvalsh(space.T @ residuals @ space), math.atan(found.modified_f) - NOISE
    leverages = np.square(term).sum(axis=1), np.square(reduced).sum(axis=1)

    def count_hits(count: int, random: np.random.Generator) -> int:
        axes = space @ np.linalg.qr(random.standard_normal((count, len(eigenvalues), len(eigenvalues))))[0]
        fitted = term.T @ axes
        below = modified_denominator(np.square(axes - term @ fitted) @ eigenvalues, *leverages)
        return int(np.count_nonzero(f_angle(np.square(fitted).sum(axis=1) @ eigenvalues, below) >= least))

    draws = scheme.permutations
    hits = seeded_batches(count_hits, draws, _DRAWS_AT_ONCE, [scheme.seed], runtime, _STAGE, items=len(space))
    return (1 + sum(hits)) / (1 + draws)


def _quasi_f_test(
    products: Floats,
    partition: Partition,
    row: int,
    mean_squares: Floats,
    scheme: PermutationScheme,
    runtime: Runtime,
) -> PermutationTest:
    """A quasi-F's distribution depends on how large its mean squares are beside one another.

    Shuffling makes them all alike. So each term's part of the data is first scaled to a mean square of 1,
    and each permuted mean square is scaled back to its size under the null hypothesis.
    """
    weights, scaled, full = partition.weights(row), _standardized(products, partition), partition.linear.full
    rows = [row, *np.flatnonzero(weights[:-1]).tolist()]
    bases = [*(partition.bases[each] for each in rows), full[:, 1:]]
    owners = np.repeat(np.eye(len(weights))[[*rows, -1]], [basis.shape[1] for basis in bases], axis=0)
    sizes = np.maximum(mean_squares, 0)
    sizes[row] = max(float(sizes @ weights), 0)
    deviate, total = _normal_deviate(row, weights, partition.df), float(scaled.trace())

    def deviates(moved: Floats) -> Floats:
        squares = ((moved.reshape(-1, len(full)) @ scaled).reshape(moved.shape) * moved).sum(axis=2) @ owners
        squares[:, -1] = total - squares[:, -1]
        return deviate(squares / partition.df * sizes)

    statistic, observed = basis_statistic(deviates, np.hstack(bases)), float(deviate(mean_squares))
    arrangements = replace(arrangements_of(full), named=True)
    return permutation_test(statistic, arrangements, scheme, runtime, _STAGE, observed=observed)


def _standardized(products: Floats, partition: Partition) -> Floats:
    """WGW, where W divides each term's part, and the residual's, by the root of its mean square."""
    in_turn = replace(partition, sequential=True)
    sizes, least = in_turn.sums_of_squares(products) / in_turn.df, NOISE * float(products.trace())
    factors = np.where(sizes > least, 1 / np.sqrt(np.maximum(sizes, least)), 0)
    basis = in_turn.linear.full[:, 1:]
    beyond = basis * np.repeat(factors[:-1] - factors[-1], in_turn.df[:-1].astype(int))
    scaled: Floats = factors[-1] * products
    scaled += beyond @ (basis.T @ products)
    turned = scaled @ basis
    scaled *= factors[-1]
    scaled += turned @ beyond.T
    return scaled


def _normal_deviate(row: int, weights: Floats, df: Floats) -> Callable[[Floats], Floats]:
    """Paulson's (1942) deviate of F on Satterthwaite's (1946) df, which depends less on the sizes than F."""
    in_numerator = np.maximum(-weights, 0) + np.eye(len(weights))[row]

    def spread(parts: Floats) -> Floats:
        shares = parts / np.maximum(parts.sum(axis=-1, keepdims=True), np.finfo(float).tiny)
        return np.asarray(2 / 9 * (shares**2 / df).sum(axis=-1))

    def deviate(mean_squares: Floats) -> Floats:
        positive = np.maximum(mean_squares, 0)
        angle = f_angle(*map(np.cbrt, f_parts(positive, row, weights)))
        above, below = np.sin(angle), np.cos(angle)
        upper, lower = spread(positive * in_numerator), spread(positive * np.maximum(weights, 0))
        scatter = np.sqrt(lower * above**2 + upper * below**2) + NOISE
        return np.asarray(((1 - lower) * above - (1 - upper) * below) / scatter)

    return deviate
