"""PERMANOVA for any design: crossed and nested, fixed and random, with covariates (Anderson 2001)."""

import math
from dataclasses import dataclass

import numpy as np

from compahtui.core.models.formula import Term, term_name
from compahtui.core.models.partition import Partition, f_parts
from compahtui.core.models.permuted import NOISE
from compahtui.core.models.significance import Significance, significance
from compahtui.core.models.units import unit_cells, units_of
from compahtui.core.numerics.arrays import Floats
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.runtime.batches import part_of
from compahtui.core.runtime.threads import single_threaded_blas
from compahtui.core.stats.permutations import PermutationScheme

RESIDUAL = "Residual"


@dataclass(frozen=True, eq=False)
class TermTest:
    """One row of the table."""

    term: Term
    df: int
    ss: float
    f: float
    """NaN where the denominator is not above 0."""
    numerator: dict[str, float]
    """The weight of each mean square that a quasi-F adds to the term's own."""
    denominator: dict[str, float]
    component: float
    """The estimated component of variation, in squared units of the index. It can be below 0."""
    unit_cells: Term
    """The term whose cells were permuted; empty where the samples were."""
    units: int
    significance: Significance
    f_df: tuple[float, float]
    """The degrees of freedom of F; for a quasi-F, Satterthwaite's (1946)."""

    @property
    def name(self) -> str:
        return term_name(self.term)

    @property
    def ms(self) -> float:
        return self.ss / self.df

    @property
    def leading_f(self) -> float:
        """The statistic that p belongs to: the modified F where there is one.

        Evening out unequal cells can take a very small sum of squares below 0. Its F is then 0.
        """
        return max(self.f if math.isnan(self.significance.modified_f) else self.significance.modified_f, 0.0)


@dataclass(frozen=True, eq=False)
class PermanovaTable:
    partition: Partition
    terms: tuple[TermTest, ...]
    residual_ss: float
    total_ss: float

    @property
    def residual_df(self) -> int:
        return self.partition.linear.residual_df

    @property
    def total_df(self) -> int:
        return len(self.partition.model.labels) - 1


def permanova_table(
    products: Floats, partition: Partition, scheme: PermutationScheme, runtime: Runtime = QUIET
) -> PermanovaTable:
    """Partition the variation in a Gower-centred matrix among the terms of a design (Anderson 2001).

    Returns a row for each term, with its pseudo-F, its denominator and a permutation p.
    """
    terms = partition.model.terms
    with single_threaded_blas():
        sums = _sums_of_squares(products, partition)
        tests = tuple(
            _test(products, partition, sums, row, scheme, part_of(runtime, "PERMANOVA", row, len(terms)))
            for row in range(len(terms))
        )
    return PermanovaTable(partition, tests, float(sums[-1]), float(products.trace()))


def one_term(
    products: Floats,
    partition: Partition,
    term: Term,
    scheme: PermutationScheme,
    runtime: Runtime = QUIET,
    *,
    modified: bool = False,
) -> TermTest:
    """Return one row of `permanova_table`, without the work of the others.

    With `modified`, the p of unequal groups is that of the modified F (Anderson et al. 2017).
    """
    with single_threaded_blas():
        sums = _sums_of_squares(products, partition)
        return _test(products, partition, sums, partition.model.terms.index(term), scheme, runtime, modified)


def _sums_of_squares(products: Floats, partition: Partition) -> Floats:
    sums = partition.sums_of_squares(products)
    return np.where(np.abs(sums) > NOISE * products.trace(), sums, 0.0)


def _test(
    products: Floats,
    partition: Partition,
    sums: Floats,
    row: int,
    scheme: PermutationScheme,
    runtime: Runtime,
    modified: bool = False,
) -> TermTest:
    term, weights = partition.model.terms[row], partition.weights(row)
    above, below = map(float, f_parts(sums / partition.df, row, weights))
    units = units_of(partition, unit_cells(partition.model, term))
    of_units = units.products(products, sums[-1] / partition.df[-1])
    named = dict(zip([*map(term_name, partition.model.terms), RESIDUAL], weights.tolist(), strict=True))
    return TermTest(
        term,
        df=int(partition.df[row]),
        ss=float(sums[row]),
        f=above / below if below > 0 else math.nan,
        numerator={name: -weight for name, weight in named.items() if weight < 0},
        denominator={name: weight for name, weight in named.items() if weight > 0},
        component=(above - below) / float(partition.expectations[row, row]),
        unit_cells=units.cells,
        units=len(units.partition.model.labels),
        significance=significance(of_units, units.partition, term, scheme, runtime, modified),
        f_df=(
            _pooled_df(np.maximum(-weights, 0) + np.eye(len(weights))[row], sums, partition.df),
            _pooled_df(np.maximum(weights, 0), sums, partition.df),
        ),
    )


def _pooled_df(weights: Floats, sums: Floats, df: Floats) -> float:
    """The degrees of freedom of a weighted sum of mean squares (Satterthwaite 1946)."""
    parts = weights * np.maximum(sums, 0) / df
    if np.count_nonzero(weights) == 1 or not parts.any():
        return float(df[weights.argmax()])
    return float(parts.sum() ** 2 / (parts**2 / df).sum())
