"""Pairwise tests of a factor's levels: the model again, on each pair's samples."""

import math
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from compahtui.core.errors import DataError, OptionError
from compahtui.core.models.anova import TermTest, one_term
from compahtui.core.models.formula import Term
from compahtui.core.models.linear import residual_products
from compahtui.core.models.model import Model
from compahtui.core.models.partition import Partition, error_terms
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.runtime.batches import part_of
from compahtui.core.setting_refs import ref
from compahtui.core.stats.arrangements import group_members
from compahtui.core.stats.permutations import PermutationScheme, holm
from compahtui.core.words import listed

MOST_PAIRS = 2000


@dataclass(frozen=True, eq=False)
class PairTest:
    levels: tuple[str, str]
    within: dict[str, str]
    """The level of each factor that the pair was compared within."""
    test: TermTest | None
    """None where the pair's samples hold no replicates of the right units."""
    holm: float = math.nan
    """The p to go by, corrected for all the pairs (Holm 1979)."""

    @property
    def t(self) -> float:
        """The root of F, which is Student's t for one Euclidean variable."""
        return math.sqrt(self.test.f) if self.test and self.test.f >= 0 else math.nan


def pairwise_tests(
    products: Floats,
    partition: Partition,
    factor: str,
    within: str | None,
    scheme: PermutationScheme,
    runtime: Runtime = QUIET,
    *,
    modified: bool = False,
) -> tuple[PairTest, ...]:
    """Test each pair of a factor's levels, overall or within each level of another factor.

    A nested factor is always compared within its parents. Returns the pairs in order of appearance.
    """
    model = partition.model
    outer = _outer_factors(model, factor, within)
    codes = model.variables[factor].codes
    jobs = [
        (members, pair)
        for members in group_members(model.cells(outer))
        for pair in combinations(np.unique(codes[members]).tolist(), 2)
    ]
    if not jobs:
        raise DataError(
            f"{factor} has one level within each {outer[-1]}, so there are no pairs to compare there. "
            f"Choose another factor for {ref('within')}, or none."
        )
    if len(jobs) > MOST_PAIRS:
        raise DataError(
            f"{factor} gives {len(jobs):,} pairs, and at most {MOST_PAIRS:,} are tested. "
            f"Keep fewer levels ({ref('where')})."
        )
    tests = []
    for done, (members, pair) in enumerate(jobs):
        samples = members[np.isin(codes[members], pair)]
        smaller, test = partition_among(partition, samples, factor), None
        if smaller:
            theirs = residual_products(products[np.ix_(samples, samples)], smaller.linear.intercept)
            step = part_of(runtime, "Pairs", done, len(jobs))
            test = one_term(theirs, smaller, (factor,), scheme, step, modified=modified)
        first, second = (model.variables[factor].levels[code] for code in pair)
        tests.append(PairTest((first, second), {name: model.level(name, samples[0]) for name in outer}, test))
    corrected = holm([pair.test.significance.p if pair.test else np.nan for pair in tests])
    return tuple(replace(pair, holm=p) for pair, p in zip(tests, corrected.tolist(), strict=True))


def _outer_factors(model: Model, factor: str, within: str | None) -> Term:
    choices = model.categories(model.formula.variables)
    for setting, name in (("pairs", factor), ("within", within)):
        if name is not None and name not in choices:
            advice = (
                f"Choose {ref(setting)} from: {listed(choices)}." if choices else "It has only covariates."
            )
            raise OptionError(f"{name} is not one of the factors that the model tests. {advice}")
    if within == factor:
        raise OptionError(f"{factor} cannot be compared within itself. Choose another for {ref('within')}.")
    wanted = {*model.formula.companions(factor), *(model.formula.companions(within) if within else ())}
    return tuple(name for name in choices if name in wanted and name != factor)


def partition_among(whole: Partition, samples: Ints, factor: str) -> Partition | None:
    """Return the partition of these samples, without the terms that they leave empty, or None."""
    model = whole.model.among(samples)
    varying = {name for name, each in model.variables.items() if len(each.levels) > 1}
    terms = dict.fromkeys(tuple(name for name in term if name in varying) for term in model.terms)
    model = replace(model, formula=model.formula.keep(sorted(filter(None, terms), key=len)))
    if (factor,) not in model.terms:
        return None
    partition = Partition(model, whole.sequential)
    empty = [term for term, df in zip(model.terms, partition.df, strict=False) if not df]
    # Without its error term, the pair would be tested over the grabs within one station of each level.
    if {(factor,), *error_terms(model, (factor,))}.intersection(empty):
        return None
    partition = partition.without(*empty)
    if not partition.df[-1] and partition.model.terms[-1] != (factor,):
        partition = partition.without(partition.model.terms[-1])
    return partition if partition.df.all() else None
