"""The tests of a constrained ordination: the whole model, and each term after all the others.

With strata, a term is tested after the strata too. Permuting within them is not enough on its own: a
difference between strata that the model lacks would leak into the residuals through the other terms.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from compahtui.core.models.linear import LinearModel, added_by
from compahtui.core.models.permuted import NOISE, arrangements_of
from compahtui.core.numerics.arrays import Floats
from compahtui.core.ordination.responses import Response, permutations_in_a_step
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.runtime.batches import part_of
from compahtui.core.runtime.progress import in_steps
from compahtui.core.stats.permutations import PermutationScheme, permutation_test

STAGE = "Testing the model"


@dataclass(frozen=True)
class TermTest:
    """F and p are NaN where a term adds nothing, or the model leaves nothing."""

    df: int
    ss: float
    residual_df: int
    f: float = math.nan
    p: float = math.nan
    distinct: float = 1
    """How many different values the permutations can give."""
    blocked: "TermTest | None" = None
    """With strata, the same after the strata. The p belongs to this one."""


@dataclass(frozen=True)
class VariationPartition:
    """Adjusted R², which add up to 1, as vegan's `varpart` gives them (Peres-Neto et al. 2006)."""

    model: float
    condition: float
    shared: float
    unexplained: float


@dataclass(frozen=True, eq=False)
class ModelTests:
    total: float
    whole: TermTest
    terms: Mapping[str, TermTest]
    adjusted_r2: float
    """With a condition, what the model adds to it."""
    inflation: Mapping[str, float]
    """Each term's variance inflation factor; infinite where the other terms hold a part of it."""
    condition_ss: float
    partition: VariationPartition | None

    @property
    def r2(self) -> float:
        return self.whole.ss / self.total

    @property
    def residual_ss(self) -> float:
        return self.total - self.condition_ss - self.whole.ss


def term_test(
    response: Response, columns: Floats, reduced: Floats, scheme: PermutationScheme | None, runtime: Runtime
) -> TermTest:
    """Return the pseudo-F of what some columns add to a reduced model (McArdle and Anderson 2001).

    Both are as a `LinearModel` with the response's weights has them. Without a scheme there is no p.
    """
    term = added_by(columns, reduced)[0]
    df, ss, total = term.shape[1], response.explained(term), response.total
    residual, residual_df = total - response.explained(reduced) - ss, len(term) - reduced.shape[1] - df
    if not df or not residual_df or residual <= NOISE * total:
        return TermTest(df, ss, residual_df)
    f = ss / df / (residual / residual_df)
    unweighted = term if response.weights is None else term / np.sqrt(response.weights)[:, None]
    arrangements = arrangements_of(unweighted, scheme.strata if scheme else None)
    if scheme is None:
        return TermTest(df, ss, residual_df, f, distinct=arrangements.count)
    statistic, silent = in_steps(
        response.permuted(term, reduced, arrangements),
        permutations_in_a_step(term),
        min(scheme.permutations, arrangements.count),
        runtime,
        STAGE,
    )
    test = permutation_test(statistic, arrangements, scheme, silent, STAGE)
    return TermTest(df, ss, residual_df, f, test.p, test.distinct if test.exact else arrangements.count)


def model_tests(
    response: Response,
    terms: Mapping[str, Floats],
    scheme: PermutationScheme,
    runtime: Runtime = QUIET,
    condition: Sequence[Floats] = (),
) -> ModelTests:
    """Test a whole model, and each of its terms after the others, with every sample as a replicate.

    `terms` has each term's columns, samples × any number. Those of `condition` are taken out first.
    """
    model, given = LinearModel([*condition, *terms.values()], response.weights), len(condition)
    steps = 1 + (len(terms) if len(terms) > 1 else 0) + (response.weights is not None)

    def tested(columns: Floats, reduced: Floats, step: int) -> TermTest:
        part = part_of(runtime, STAGE, step, steps)
        if scheme.strata is None:
            return term_test(response, columns, reduced, scheme, part)
        blocks = (scheme.strata[:, None] == np.unique(scheme.strata)) * model.intercept
        blocked = term_test(
            response, columns, np.hstack([reduced, added_by(blocks, reduced)[0]]), scheme, part
        )
        return replace(term_test(response, columns, reduced, None, part), p=blocked.p, blocked=blocked)

    def adjusted(basis: Floats) -> float:
        return response.adjusted_r2(basis, scheme.seed, part_of(runtime, STAGE, steps - 1, steps))

    before = model.span(range(given))
    whole = tested(np.hstack(model.sequential[given:]), before, 0)
    each, inflation = {}, {}
    for place, name in enumerate(terms):
        columns, others = model.columns[given + place], model.reduced(given + place)
        each[name] = whole if len(terms) == 1 else tested(columns, others, place + 1)
        inflation[name] = _inflation(added_by(columns, model.intercept)[0], others)
    both, partition = adjusted(model.full), None
    if condition:
        of_model, of_condition = adjusted(model.span(range(given, len(model.columns)))), adjusted(before)
        shared = of_model + of_condition - both
        partition = VariationPartition(both - of_condition, both - of_model, shared, 1 - both)
    own = partition.model if partition else both
    return ModelTests(
        response.total, whole, each, own, inflation, response.explained(before[:, 1:]), partition
    )


def _inflation(alone: Floats, others: Floats) -> float:
    """1 / (1 − R²) for a number. For a category, the same per degree of freedom (Fox and Monette 1992)."""
    kept = np.linalg.svd(alone - others @ (others.T @ alone), compute_uv=False)
    return math.exp(-2 * np.log(kept).mean()) if len(kept) and kept.min() > 1e-8 else math.inf
