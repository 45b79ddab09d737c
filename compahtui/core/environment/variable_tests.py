"""Tests of variables on their true replicates: by regression, as a fit to axes, or by matching distances."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from compahtui.core.design.sampling import Replicates, Sampling
from compahtui.core.environment.best import best
from compahtui.core.models.linear import LinearModel, added_by, residual_products
from compahtui.core.models.permuted import modified_denominator
from compahtui.core.models.significance import FEW_PERMUTATIONS, monte_carlo_p
from compahtui.core.numerics.arrays import Floats
from compahtui.core.ordination.responses import MANY_LEVELS, DistanceResponse, Response, TableResponse
from compahtui.core.ordination.term_tests import STAGE, term_test
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.stats.permutations import ALPHA, PermutationScheme, distinct_orders

LEAST_DF = 3
"""A variable needs four replicates, or more where something is taken out."""
_NEGLIGIBLE_SHARE = 0.02
"""A term with less of its variance among some replicates is not worth a degree of freedom there."""


@dataclass(frozen=True, eq=False)
class Predictor:
    """A variable, a term of a model, or the coordinates of a second matrix."""

    name: str
    columns: Floats
    """Samples × any number."""
    category: bool = False

    @property
    def is_number(self) -> bool:
        return not self.category and self.columns.shape[1] == 1


@dataclass(frozen=True, eq=False)
class VariableTest:
    """p is NaN where the replicates allow no test."""

    replicates: Replicates
    p: float = math.nan
    size: float = math.nan
    """R² among the replicates, or the correlation of a test that has no F."""
    least_p: float = 0.0
    f: float = math.nan
    df: tuple[int, int] = (0, 0)
    modified: bool = False
    monte_carlo: bool = False
    tested: tuple[str, ...] = ()
    """Of several variables, those that this test is of."""
    tests: int = 1
    """If the variables have different replicates, how many tests there were. p allows for them."""

    @classmethod
    def of_correlation(
        cls, replicates: Replicates, p: float, r: float, tested: tuple[str, ...] = ()
    ) -> "VariableTest":
        """Return a test that permuted the replicates, whose orders limit how small its p can be."""
        return cls(replicates, p, r, 1 / distinct_orders(replicates.count, replicates.strata), tested=tested)


Tester = Callable[[Replicates, Sequence[Predictor]], VariableTest]


def under_each(
    samplings: Sequence[Sampling], predictors: Sequence[Predictor], test: Tester
) -> list[VariableTest]:
    """Test, under each design, whether any of the predictors matters. Designs that agree share the work.

    Predictors with the same replicates are tested together. If that makes several tests, the one of least p
    is returned, with p multiplied by their number (Bonferroni).
    """
    done: dict[object, VariableTest] = {}

    def together(replicates: Replicates, members: list[Predictor]) -> VariableTest:
        names = tuple(each.name for each in members)
        if (key := (replicates.key, names)) not in done:
            done[key] = test(replicates, members) if replicates.df >= LEAST_DF else VariableTest(replicates)
        return replace(done[key], replicates=replicates, tested=done[key].tested or names)

    def under(sampling: Sampling) -> VariableTest:
        sets: dict[object, tuple[Replicates, list[Predictor]]] = {}
        for each in predictors:
            replicates = sampling.replicates(each.columns, category=each.category, name=each.name)
            sets.setdefault(replicates.key, (replicates, []))[1].append(each)
        tests = sorted(
            (together(*each) for each in sets.values()),
            key=lambda each: (np.nan_to_num(each.p, nan=2), -each.size),
        )
        first, count = tests[0], max(1, sum(not math.isnan(each.p) for each in tests))
        first = replace(first, p=min(count * first.p, 1.0), least_p=count * first.least_p, tests=count)
        # While some variables cannot be tested, "not shown" would say too much.
        return tests[-1] if math.isnan(tests[-1].p) and not first.p <= ALPHA else first

    return [under(each) for each in samplings]


def regression_test(
    response: Response,
    replicates: Replicates,
    tested: Sequence[Predictor],
    others: Sequence[Floats],
    scheme: PermutationScheme,
    runtime: Runtime = QUIET,
    plain_p: float | None = None,
) -> VariableTest:
    """Test what some predictors add to `others` in a dbRDA or CCA of the replicates' centroids.

    The response and all columns are of the samples. `plain_p` saves the permutations, if it is known from a
    test of the samples and they turn out to be the replicates.
    """
    kept = [each for each in others if replicates.are_samples or replicates.share(each) > _NEGLIGIBLE_SHARE]
    if not replicates.are_samples:
        response, plain_p = response.averaged(replicates.centroids, replicates.cells.codes), None
    return _f_test(response, replicates, tested, [*map(replicates.residuals, kept)], scheme, runtime, plain_p)


def fit_test(
    scores: Floats, replicates: Replicates, fitted: Predictor, scheme: PermutationScheme, runtime: Runtime
) -> VariableTest:
    """Test a variable's fit to the axes of an ordination (samples × axes), on the replicates' centroids."""
    centroids = replicates.residuals(scores)
    if fitted.category:
        return _f_test(DistanceResponse(centroids @ centroids.T), replicates, [fitted], [], scheme, runtime)
    # On orthonormal axes, the sum of squares that a number explains is its own R² on the axes.
    axes = added_by(centroids, replicates.basis)[0]
    count, left = axes.shape[1], replicates.df - axes.shape[1]
    if not count or left < 1:
        return VariableTest(replicates)
    test = _f_test(TableResponse(axes, np.ones(len(axes))), replicates, [fitted], [], scheme, runtime)
    r2 = min(test.size * count, 1.0)
    return replace(test, size=r2, f=r2 / count / max((1 - r2) / left, 1e-12), df=(count, left))


def _f_test(
    centroids: Response,
    replicates: Replicates,
    tested: Sequence[Predictor],
    others: Sequence[Floats],
    scheme: PermutationScheme,
    runtime: Runtime,
    known_p: float | None = None,
) -> VariableTest:
    """Unequal groups get the modified F, and a test with few permutations a Monte Carlo p."""
    runtime.progress(STAGE, 0)
    columns = replicates.residuals(np.hstack([each.columns for each in tested]))
    model = LinearModel([replicates.basis, *others, columns], centroids.weights)
    reduced, term = model.reduced(len(others) + 1, sequential=True), model.sequential[-1]
    scheme, leverages = replace(scheme, strata=replicates.strata), (term**2).sum(axis=1)
    if modified := centroids.weights is None and _are_unequal_groups(tested, model):
        centroids, known_p = DistanceResponse(centroids.products, modified=True), None
    test = term_test(centroids, term, reduced, None if known_p else scheme, runtime)
    if math.isnan(test.f):
        return VariableTest(replicates)
    size = test.ss / (centroids.total - centroids.explained(model.span([0])))
    found = VariableTest(replicates, known_p or test.p, size, 0.0, test.f, (test.df, test.residual_df))
    if test.distinct < FEW_PERMUTATIONS:
        residuals = residual_products(centroids.products, reduced)
        return replace(
            found, p=monte_carlo_p(residuals, term, sum(found.df), scheme, QUIET), monte_carlo=True
        )
    if modified:
        errors = residual_products(centroids.products, model.full).diagonal()
        below = float(modified_denominator(errors, leverages, (reduced**2).sum(axis=1)))
        return replace(found, f=test.ss / below, modified=True)
    return found


def _are_unequal_groups(tested: Sequence[Predictor], model: LinearModel) -> bool:
    """Whether the last term is a few groups of clearly different sizes, none with only one member."""
    cells = np.unique(np.hstack([each.columns for each in tested]), axis=0)
    if len(cells) > MANY_LEVELS or not all(each.category for each in tested):
        return False
    alone = (added_by(model.columns[-1], model.span([0]))[0] ** 2).sum(axis=1)
    return bool(alone.max() > 1.2 * alone.min() and (model.full**2).sum(axis=1).max() < 1 - 1e-9)


def best_test(
    distances: Floats,
    replicates: Replicates,
    numbers: Sequence[Predictor],
    scheme: PermutationScheme,
    runtime: Runtime,
    largest: int | None,
) -> VariableTest:
    """Search for the numbers that best match the distances between the replicates, and test the match."""
    numbers = [each for each in numbers if replicates.residuals(each.columns).any()]
    if not numbers or np.ptp(distances) <= 1e-9 * distances.max():
        return VariableTest(replicates)
    values = replicates.residuals(np.hstack([each.columns for each in numbers]))
    found = best(distances, values, replace(scheme, strata=replicates.strata), runtime, largest=largest)
    names = tuple(numbers[place].name for place in found.matches[0].variables)
    return VariableTest.of_correlation(replicates, found.p, found.matches[0].rho, names)
