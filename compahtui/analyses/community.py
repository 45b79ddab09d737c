"""The findings of PERMANOVA on a community, and the small ordination that stands beside them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from compahtui.analyses.common import run_distances
from compahtui.analyses.findings import (
    Claim,
    among,
    community,
    level_name,
    noun,
    pairs_text,
    plural,
    share_text,
)
from compahtui.analyses.inputs import Inputs
from compahtui.analyses.marking import study_marks
from compahtui.analyses.scatter import plane
from compahtui.analyses.term_findings import JudgedTerm, pair_findings, qualified
from compahtui.core.data.table import Factors, Labels, Table, pick, pick_factors
from compahtui.core.data.variables import Variable
from compahtui.core.design.cells import Cells
from compahtui.core.design.survey import SurveyDesign
from compahtui.core.design.terms import TermResult
from compahtui.core.finding import Finding, PairFinding
from compahtui.core.models.pairs import PairTest, pairwise_tests
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.ordination.axes import axis_signs, leading_eigen
from compahtui.core.pipeline import Pipeline
from compahtui.core.resemblance.distances import gower_centred
from compahtui.core.runtime import Runtime
from compahtui.core.stats.arrangements import group_members
from compahtui.core.stats.permutations import PermutationScheme
from compahtui.core.stats.simper import typical_species
from compahtui.core.words import listed
from compahtui.render.views import Chart, Series

_MOST_LEVELS_NAMED, _MOST_LEVELS_PAIRED, _MOST_LEVELS_DRAWN = 6, 12, 50
"""Of a factor with more, a finding names no species; does not say which levels differ; has no chart."""


@dataclass(frozen=True, eq=False)
class Community:
    """The samples of a test, with all that its findings need of them."""

    labels: Labels
    factors: Factors
    products: Floats
    """Their Gower-centred matrix."""
    table: Table | None
    """Their prepared values, if those are abundances of species."""
    scheme: PermutationScheme
    runtime: Runtime

    @classmethod
    def of(cls, pipeline: Pipeline, samples: Ints, permutations: int, runtime: Runtime) -> "Community":
        table = None if pipeline.options.r_mode else pipeline.prepared and pipeline.prepared.standardized
        return cls(
            pick(pipeline.labels, samples),
            pick_factors(pipeline.factors, samples),
            gower_centred(run_distances(pipeline, samples)),
            table.keep_samples(samples) if table and table.values.min() >= 0 else None,
            PermutationScheme(permutations, pipeline.options.seed),
            runtime,
        )

    def pairs(self, result: TermResult, factor: str) -> tuple[PairTest, ...]:
        """Return the test of each pair of a factor's levels, if they are few."""
        partition, products = result.partition, result.products
        if not partition or products is None or result.obstacle:
            return ()
        if result.design.count([factor]) > _MOST_LEVELS_PAIRED:
            return ()
        return pairwise_tests(products, partition, factor, None, self.scheme, self.runtime, modified=True)

    def finding(
        self,
        term: JudgedTerm,
        view: str,
        *,
        pairs: Sequence[PairTest] = (),
        averaged_over: Sequence[str] = (),
    ) -> Finding:
        """Return the finding of a term.

        `pairs` are those of its leading test, if they are at hand. `averaged_over` are the factors that it
        was shown to interact with.
        """
        design, found, more = term.leading.design, list[PairFinding](), list[str]()
        names = sorted(term.factors, key=lambda name: _order_in_sentence(design, name))
        if term.judgement.verdict == "shown" and not term.is_random and design.variables.keys() >= set(names):
            factor = design.variables[names[0]]
            if len(names) == 2:
                more = [_where_it_differs(self.products, design, *names)]
            elif len(term.leading.term) == 1:
                found = self._pair_findings(term, pairs) if len(factor.levels) > 2 else []
                more = [pairs_text(found, factor.name), _leading_species(self.table, factor)]
        subject, verb, rest = _clauses(design, *names)
        opening = qualified(subject, term, averaged_over)
        size = f"This accounted for {share_text(term.leading.share)} of the variation among {design.nouns}."
        finding = term.finding(
            Claim.that(subject, verb, rest, opening), "PERMANOVA", [size, *more], found, view
        )
        return replace(finding, minor=term.is_random)

    def _pair_findings(self, term: JudgedTerm, leading: Sequence[PairTest]) -> list[PairFinding]:
        """A pair must differ under both the leading design and the one with the largest p."""
        tested = [leading or self.pairs(term.leading, term.factors[0])]
        weakest = max(term.results, key=lambda each: each.p)
        if tested[0] and weakest.test is not term.leading.test:
            tested.append(self.pairs(weakest, term.factors[0]))
        return pair_findings([pair.levels for pair in tested[0]], [[p.holm for p in each] for each in tested])

    def charts(self, inputs: Inputs, groups: Variable, index_title: str) -> list[Chart]:
        """Return the first two principal coordinates, marked by group; nothing if that is pointless."""
        if len(groups.levels) > _MOST_LEVELS_DRAWN or not self.products.any():
            return []
        eigenvalues, vectors = leading_eigen(self.products, 2)
        scores = vectors * np.sqrt(eigenvalues)
        (x, y), series = plane(scores * axis_signs(scores)), []
        for level, mark in study_marks(inputs, groups).items():
            own = np.flatnonzero(groups.codes == groups.levels.index(level))
            series.append(Series(level, "points", x[own], y[own], labels=pick(self.labels, own), colour=mark))
        caption = f"Principal coordinates of the samples ({index_title}), marked by {groups.name}."
        chart = Chart("Ordination", "PCoA 1", "PCoA 2", tuple(series), equal_aspect=True, caption=caption)
        return [replace(chart, point_labels="off")]


def _clauses(design: SurveyDesign, name: str, *others: str) -> tuple[str, str, str]:
    """The subject, the verb and the rest of the claim on the term of these variables."""
    factor = design.variables.get(name)
    if others:
        subject = f"the difference {among(factor)}" if factor else f"the change with {noun(name)}"
        return subject, "depend", f"on {listed([noun(each) for each in others])}"
    if factor is None:
        return community(design), "change", f"with {noun(name)}"
    within = f"among {plural(name)} within each {' and '.join(map(noun, design.parents[name]))}"
    return community(design), "differ", within if design.parents[name] else among(factor)


def _order_in_sentence(design: SurveyDesign, name: str) -> tuple[bool, bool, int, bool]:
    """It is the change between two years that depends on the zone, and any effect that varies among units."""
    if name not in design.variables:
        return False, False, 0, False
    return True, name in design.random, design.count([name]), not design.is_time(name)


def _where_it_differs(products: Floats, design: SurveyDesign, changed: str, within: str) -> str:
    """Such as "It was largest in Inner and smallest in Basin", by the distances between centroids."""
    cells = Cells((), design.cells([changed, within]))
    centroids, outer = cells.centroid_products(products), design.variables[within]
    variances = {}
    for level, members in zip(outer.levels, group_members(outer.codes[cells.first]), strict=True):
        if len(members) > 1:
            inner = centroids[np.ix_(members, members)]
            squares = inner.trace() - inner.sum() / len(inner)
            variances[level_name(within, level)] = squares / (len(inner) - 1)
    ranked = sorted(variances, key=variances.__getitem__)
    if len(ranked) == 2:
        return f"It was larger in {ranked[1]} than in {ranked[0]}."
    return f"It was largest in {ranked[-1]} and smallest in {ranked[0]}." if ranked else ""


def _leading_species(table: Table | None, factor: Variable) -> str:
    """Such as "Inner had the most Capitella capitata, and Outer the most Nucula proxima." """
    two = len(factor.levels) == 2
    if not table or len(factor.levels) > _MOST_LEVELS_NAMED:
        return ""
    typical = typical_species(table.values, factor.codes, 2 if two else 1)
    amount = "more" if two else "the most"
    parts = [
        (level_name(factor.name, level), f"{amount} {listed([table.species[k] for k in found])}")
        for level, found in zip(factor.levels, typical, strict=True)
        if found
    ]
    phrases = [f"{level}{' had' * (place == 0)} {what}" for place, (level, what) in enumerate(parts)]
    return f"{', '.join([*phrases[:-1], 'and ' * (len(phrases) > 1) + phrases[-1]])}." if phrases else ""
