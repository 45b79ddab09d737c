"""Testing one term of a survey under a design, by PERMANOVA on the replicates that the design gives."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from compahtui.core.design.cells import Cells, distances_between
from compahtui.core.design.survey import SurveyDesign
from compahtui.core.models.anova import TermTest, one_term
from compahtui.core.models.cells import cell_count
from compahtui.core.models.formula import Term
from compahtui.core.models.model import Model
from compahtui.core.models.partition import Partition, constant_within
from compahtui.core.models.units import unit_cells, unit_partition, units_of
from compahtui.core.numerics.arrays import Floats
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.runtime.batches import part_of
from compahtui.core.stats.groups import adjusted_permdisp
from compahtui.core.stats.permdisp import Permdisp, permdisp
from compahtui.core.stats.permutations import PermutationScheme

Obstacle = Literal["one unit", "one series", "few times", "no replicates"]
"""Why a term has no valid test. Each group has one unit; or one series through time, which may drift; a
trend has too few times; or nothing is left to measure chance variation by."""
_MOST_ADJUSTED = 200_000
"""Past this many samples × cells, a unit's centroid is the plain mean of its samples, to save minutes."""


@dataclass(frozen=True, eq=False)
class TermResult:
    design: SurveyDesign
    term: Term
    test: TermTest | None = None
    obstacle: Obstacle | None = None
    share: float = math.nan
    """The term's share of the samples' total sum of squares."""
    partition: Partition | None = None
    products: Floats | None = None
    """The Gower-centred matrix that `partition` divides: the samples', or that of the units' centroids."""

    @property
    def p(self) -> float:
        """NaN where there is no valid test."""
        return math.nan if self.obstacle or not self.test else self.test.significance.p


def term_results(
    products: Floats,
    designs: Sequence[SurveyDesign],
    names: Collection[str],
    scheme: PermutationScheme,
    runtime: Runtime = QUIET,
) -> tuple[TermResult, ...]:
    """Test the term of these variables under each design (Anderson and ter Braak 2003).

    `products` is the Gower-centred matrix of the designs' samples. Unequal groups are tested by the modified
    F (Anderson et al. 2017). Designs that give the same test share it.
    """
    done: dict[object, TermResult] = {}
    results = []
    for place, design in enumerate(designs):
        model, term = _model_for(design, names)
        if term not in model.terms:
            results.append(TermResult(design, term, obstacle="no replicates"))
            continue
        key = _test_key(model, term)
        if key not in done:
            step = part_of(runtime, "PERMANOVA", place, len(designs))
            done[key] = _tested(products, design, model, term, scheme, step)
        obstacle = _obstacle(design, term) or done[key].obstacle
        results.append(replace(done[key], design=design, obstacle=obstacle))
    return tuple(results)


def _model_for(design: SurveyDesign, names: Collection[str]) -> tuple[Model, Term]:
    """The written model, unless its cells are subsampled and it lacks the interaction that is their error."""
    wanted = {*names, *design.with_parents(name for name in names if name in design.variables)}

    def term_in(model: Model) -> Term:
        return tuple(name for name in model.formula.variables if name in wanted)

    def units(model: Model) -> int:
        cells = unit_cells(model, term_in(model))
        return int(model.cells(cells).max()) + 1 if cells else len(model.labels)

    written, full = design.written, design.model
    if written is None or term_in(written) not in written.terms:
        model = full
    elif term_in(full) in full.terms and units(full) < units(written):
        model = full if design.count(design.variables) < len(design.labels) else written
    else:
        model = written
    term = term_in(model)
    return model, term if set(term) == wanted else tuple(names)


def _test_key(model: Model, term: Term) -> object:
    cells = unit_cells(model, term)
    kept = unit_partition(Partition(model, False), cells).model if cells and _is_balanced(model) else model
    return frozenset(cells), frozenset((frozenset(each), model.is_random(each)) for each in kept.terms)


def _is_balanced(model: Model) -> bool:
    names = model.categories(model.formula.variables)
    sizes = np.bincount(model.cells(names))
    return not model.covariates and not np.ptp(sizes) and len(sizes) == cell_count(model, names)


def _tested(
    products: Floats,
    design: SurveyDesign,
    model: Model,
    term: Term,
    scheme: PermutationScheme,
    runtime: Runtime,
) -> TermResult:
    cells, sequential = unit_cells(model, term), design.sequential and model is design.written
    size = len(products) * (model.cells(model.categories(model.formula.variables)).max() + 1)
    if cells and (size > _MOST_ADJUSTED or _is_balanced(model)):
        centroids = Cells(cells, model.cells(cells)).centroid_products(products)
        partition = fitted(unit_partition(Partition(model, False), cells).model, term, sequential)
    elif (partition := fitted(model, term, sequential)) and (cells := unit_cells(partition.model, term)):
        units, residual = (
            units_of(partition, cells),
            partition.sums_of_squares(products)[-1] / partition.df[-1],
        )
        centroids, partition = units.products(products, residual), units.partition
    else:
        centroids = products
    return result_of(products, centroids, cells, design, partition, term, scheme, runtime)


def result_of(
    products: Floats,
    centroids: Floats,
    cells: Term,
    design: SurveyDesign,
    partition: Partition | None,
    term: Term,
    scheme: PermutationScheme,
    runtime: Runtime,
) -> TermResult:
    """Test a term of `partition`, which divides `centroids`: the Gower-centred matrix of these `cells`."""
    if partition is None or not products.any():
        return TermResult(design, term, obstacle="no replicates")
    test = replace(one_term(centroids, partition, term, scheme, runtime, modified=True), unit_cells=cells)
    share = min(1.0, test.ss * len(products) / len(centroids) / float(products.trace()))
    obstacle: Obstacle | None = "no replicates" if math.isnan(test.significance.p) else None
    return TermResult(design, term, test, obstacle, share, partition, centroids)


def fitted(model: Model, tested: Term = (), sequential: bool = False) -> Partition | None:
    """Return a partition in which every term has degrees of freedom, or None if `tested` can have none.

    Without replicates, the highest term is the residual. A fixed interaction with empty cells is left out.
    Any other gap is met by fitting the terms in turn, with the tested one after all that do not contain it.
    """
    partition, top = Partition(model, sequential), model.terms[-1]
    if (
        len(model.terms) > 1
        and model.categories(top) == top
        and model.cells(top).max() + 1 == len(model.labels)
    ):
        partition = partition.without(top)
    gaps = [term for term in partition.model.terms if _has_gaps(model, term)]
    for term in gaps[::-1]:
        contained = any(set(term) < set(other) for other in partition.model.terms)
        if not (model.is_random(term) or term == tested or contained or sequential):
            partition = partition.without(term)
    if set(gaps) & set(partition.model.terms) or not _is_whole(partition):
        partition = _in_turn(partition.model, () if sequential else tested)
    kept = partition.model.terms
    return partition if kept and tested in ((), *kept) and partition.df.all() else None


def _in_turn(model: Model, tested: Term) -> Partition:
    """The sequential partition, without the terms that those before them leave nothing."""
    terms = sorted(model.terms, key=lambda term: _follows(model, term, tested)) if tested else model.terms
    partition = Partition(replace(model, formula=model.formula.keep(terms)), True)
    partition = partition.without(*(term for term, df in zip(terms, partition.df, strict=False) if not df))
    if len(partition.model.terms) > 1 and not partition.df[-1]:
        return partition.without(partition.model.terms[-1])
    return partition


def _follows(model: Model, term: Term, tested: Term) -> tuple[bool, bool]:
    """Stations come after a covariate that has one value at each, or they would leave it nothing."""
    later = set(tested) <= set(term) or (model.is_random(term) and constant_within(model, tested, term))
    return later, later and term != tested


def _has_gaps(model: Model, term: Term) -> bool:
    return len(term) > 1 and model.cells(model.categories(term)).max() + 1 < cell_count(model, term)


def _is_whole(partition: Partition) -> bool:
    columns = [each.shape[1] for each in partition.linear.columns]
    return bool(partition.df.all() and (partition.df[:-1] == columns).all())


def _obstacle(design: SurveyDesign, term: Term) -> Obstacle | None:
    if design.unreplicated:
        return "one unit"
    factors = [name for name in term if name in design.variables]
    nests = [(inner, outer) for inner in design.random for outer in design.parents[inner] if outer in factors]
    if design.random.isdisjoint(factors) and any(_are_periods(design, *nest) for nest in nests):
        return "one series" if is_one_series(design, term) else None
    return None


def is_one_series(design: SurveyDesign, term: Term) -> bool:
    """Return whether each group of a term is one series through time, with no sites to repeat it."""
    others = [
        each for name, each in design.variables.items() if name not in term and not design.is_time(name)
    ]
    return not design.units and all(len(each.levels) < 3 or each.name in design.random for each in others)


def _are_periods(design: SurveyDesign, inner: str, outer: str) -> bool:
    """Whether the levels of `outer` are stretches of time that follow one another, as seasons do not."""
    times, periods = design.variables[inner], design.cells([outer])
    if not design.is_time(inner):
        return False
    if inner in design.numbered or times.kind == "category":
        order = design.cells([inner]).astype(float)
    else:
        order = times.numbers(design.labels)
    return bool(np.count_nonzero(np.diff(periods[np.argsort(order, kind="stable")])) == periods.max())


def spread_test(
    products: Floats,
    design: SurveyDesign,
    factor: str,
    scheme: PermutationScheme,
    runtime: Runtime,
    *,
    median: bool = False,
) -> Permdisp:
    """Return the adjusted PERMDISP of a factor's replicates (Anderson 2006; Stier et al. 2013)."""
    replicates = design.replicates([factor])
    codes = design.variables[factor].codes[replicates.first]
    distances = distances_between(replicates.centroid_products(products))
    plain = permdisp(distances, codes, PermutationScheme(1), runtime, median=median)
    return adjusted_permdisp(plain.spreads, codes, replace(scheme, strata=replicates.strata), runtime)
