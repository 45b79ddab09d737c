"""Tests of variables on their true replicates, and the forward selection that rests on them."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from compahtui.core.environment.replicates import Replicates, Sampling
from compahtui.core.models.linear import LinearModel, added_by, residual_products
from compahtui.core.models.significance import FEW_PERMUTATIONS, monte_carlo_p
from compahtui.core.numerics.arrays import Floats
from compahtui.core.ordination.responses import Response, TableResponse
from compahtui.core.ordination.term_tests import term_test
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.stats.permutations import ALPHA, PermutationScheme

_NEGLIGIBLE_SHARE = 0.02
"""A term with less of its variance among some replicates is not worth a degree of freedom there."""


@dataclass(frozen=True, eq=False)
class Predictor:
    """A variable, a term of a model, or several variables that are tested together."""

    name: str
    columns: Floats
    """Samples × any number."""
    category: bool = False

    def replicates(self, sampling: Sampling) -> Replicates:
        return sampling.replicates(self.columns, category=self.category, name=self.name)


@dataclass(frozen=True, eq=False)
class VariableTest:
    """p is NaN where the replicates allow no test."""

    replicates: Replicates
    p: float = math.nan
    size: float = math.nan
    """R² among the replicates, or the correlation of a test that has no F."""
    f: float = math.nan
    df: tuple[int, int] = (0, 0)
    least_p: float = 0.0
    monte_carlo: bool = False
    tested: tuple[str, ...] = ()
    """Of several variables, those that this test is of."""
    tests: int = 1
    """If the variables have different replicates, how many tests there were. p allows for them."""


def regression_test(
    response: Response,
    replicates: Replicates,
    columns: Floats,
    others: Sequence[Floats],
    scheme: PermutationScheme,
    runtime: Runtime = QUIET,
) -> VariableTest:
    """Test what some columns add to `others` in a dbRDA or CCA of the replicates' centroids.

    The response and all columns are of the samples. Where permutations are few, p is by Monte Carlo.
    """
    kept = [replicates.residuals(each) for each in others if replicates.share(each) > _NEGLIGIBLE_SHARE]
    centroids = response.averaged(replicates.centroids, replicates.cells.codes)
    return _on_centroids(centroids, replicates, replicates.residuals(columns), kept, scheme, runtime)


def fit_test(
    scores: Floats, replicates: Replicates, fitted: Predictor, scheme: PermutationScheme, runtime: Runtime
) -> VariableTest:
    """Test a variable's fit to the axes of an ordination (samples × axes), on the replicates' centroids."""
    centroids, columns = replicates.residuals(scores), replicates.residuals(fitted.columns)
    weights = np.ones(replicates.count)
    if fitted.category:
        return _on_centroids(TableResponse(centroids, weights), replicates, columns, [], scheme, runtime)
    # On orthonormal axes, the sum of squares that a number explains is its own R² on the axes.
    axes = added_by(centroids, replicates.basis)[0]
    count, left = axes.shape[1], replicates.df - axes.shape[1]
    if not count or left < 1:
        return VariableTest(replicates)
    test = _on_centroids(TableResponse(axes, weights), replicates, columns, [], scheme, runtime)
    r2 = min(1.0, test.size * count)
    return replace(test, size=r2, f=r2 / count / max((1 - r2) / left, 1e-12), df=(count, left))


def _on_centroids(
    response: Response,
    replicates: Replicates,
    columns: Floats,
    others: Sequence[Floats],
    scheme: PermutationScheme,
    runtime: Runtime,
) -> VariableTest:
    model = LinearModel([replicates.basis, *others, columns], response.weights)
    reduced, scheme = model.reduced(len(others) + 1), replace(scheme, strata=replicates.strata)
    test = term_test(response, model.columns[-1], reduced, scheme, runtime)
    if math.isnan(test.f):
        return VariableTest(replicates, df=(test.df, test.residual_df))
    size = test.ss / (response.total - response.explained(model.span([0])))
    found = VariableTest(replicates, test.p, size, test.f, (test.df, test.residual_df), 1 / test.distinct)
    if test.distinct >= FEW_PERMUTATIONS:
        return found
    residuals, term = residual_products(response.products, reduced), model.basis(len(others) + 1)
    p = monte_carlo_p(residuals, term, test.df + test.residual_df, scheme, QUIET)
    return replace(found, p=p, least_p=0.0, monte_carlo=True)


def jointly(
    predictors: Sequence[Predictor],
    sampling: Sampling,
    test: Callable[[Replicates, Sequence[Predictor]], VariableTest],
) -> VariableTest:
    """Test whether any of several variables matters. Those that have the same replicates go together.

    Returns the test of least p, with that p multiplied by the number of tests (Bonferroni). If it shows
    nothing and some variables allow no test, it returns their test instead.
    """
    sets: dict[object, tuple[Replicates, list[Predictor]]] = {}
    for each in predictors:
        replicates = each.replicates(sampling)
        sets.setdefault(replicates.key, (replicates, []))[1].append(each)
    tests = [
        replace(test(replicates, members), tested=tuple(each.name for each in members))
        for replicates, members in sets.values()
    ]
    untested = [each for each in tests if math.isnan(each.p)]
    if not (valid := [each for each in tests if not math.isnan(each.p)]):
        return untested[0]
    least, count = min(valid, key=lambda each: (each.p, -each.size)), len(valid)
    least = replace(least, p=min(1.0, count * least.p), least_p=count * least.least_p, tests=count)
    return untested[0] if untested and least.p > ALPHA else least


@dataclass(frozen=True, eq=False)
class ConstrainedModel:
    """The terms of a dbRDA or CCA, to be tested under any design."""

    response: Response
    terms: Mapping[str, Predictor]
    condition: Sequence[Floats]
    scheme: PermutationScheme

    def whole_test(self, sampling: Sampling, runtime: Runtime = QUIET) -> VariableTest:
        """Test all the terms together."""

        def test(replicates: Replicates, members: Sequence[Predictor]) -> VariableTest:
            return self._test(replicates, [each.name for each in members], (), runtime)

        return jointly(list(self.terms.values()), sampling, test)

    def term_test(
        self, name: str, after: Collection[str], sampling: Sampling, runtime: Runtime = QUIET
    ) -> VariableTest:
        """Test one term after some others."""
        others = [each for each in after if each != name]
        return self._test(self.terms[name].replicates(sampling), [name], others, runtime)

    def forward_selection(
        self, needs: Mapping[str, Collection[str]], p_of: Callable[[str, Sequence[str]], float]
    ) -> list[str]:
        """Add the term that raises adjusted R² most, while its p is at most 0.05 (Blanchet et al. 2008).

        A term waits for those that it `needs`, as an interaction does. `p_of` tests it after those chosen.
        """
        chosen: list[str] = []
        while ready := [name for name in self.terms if name not in chosen and {*needs[name]} <= {*chosen}]:
            best = max(ready, key=lambda name: round(self.adjusted_r2([*chosen, name]), 12))
            if (
                self.adjusted_r2([*chosen, best]) <= self.adjusted_r2(chosen)
                or not p_of(best, chosen) <= ALPHA
            ):
                break
            chosen.append(best)
        return chosen

    def adjusted_r2(self, names: Sequence[str]) -> float:
        """Return the adjusted R² of these terms together with the condition."""
        if (key := frozenset(names)) not in self._adjusted:
            columns = [*self.condition, *(self.terms[name].columns for name in names)]
            basis = LinearModel(columns, self.response.weights).full if columns else None
            self._adjusted[key] = 0 if basis is None else self.response.adjusted_r2(basis, self.scheme.seed)
        return self._adjusted[key]

    def _test(
        self, replicates: Replicates, names: Sequence[str], after: Sequence[str], runtime: Runtime
    ) -> VariableTest:
        """Designs that give a term the same replicates share its test."""
        if (key := (replicates.key, *names, None, *after)) not in self._done:
            columns = np.hstack([self.terms[name].columns for name in names])
            others = [*self.condition, *(self.terms[name].columns for name in after)]
            self._done[key] = regression_test(
                self.response, replicates, columns, others, self.scheme, runtime
            )
        return self._done[key]

    @cached_property
    def _done(self) -> dict[object, VariableTest]:
        return {}

    @cached_property
    def _adjusted(self) -> dict[frozenset[str], float]:
        return {}
