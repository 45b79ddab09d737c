"""The tests of one factor on the replicates that the survey's design gives, and their findings."""

import math
from dataclasses import dataclass, replace

import numpy as np

from compahtui.analyses.common import abundances
from compahtui.analyses.findings import f_text, level_name, make_finding, p_text
from compahtui.analyses.inputs import Inputs
from compahtui.analyses.term_findings import JudgedTerm, among, community_finding
from compahtui.core.data.matrix import Matrix
from compahtui.core.data.table import Factors, Labels, Table, pick, pick_factors
from compahtui.core.design.spread import centroid_distances, spread_test
from compahtui.core.design.survey import Replicates, SurveyDesign
from compahtui.core.design.terms import term_results
from compahtui.core.design.verdict import judge
from compahtui.core.finding import Finding
from compahtui.core.models.formula import term_name
from compahtui.core.models.pairs import PairTest
from compahtui.core.numerics.arrays import Floats
from compahtui.core.pipeline import Pipeline
from compahtui.core.resemblance.distances import gower_centred
from compahtui.core.runtime import Runtime
from compahtui.core.stats.blocked import blocked_df
from compahtui.core.stats.groups import (
    GroupTests,
    SpeciesTests,
    adjusted_permdisp,
    compare_groups,
    indicators,
)
from compahtui.core.stats.permdisp import Permdisp
from compahtui.core.stats.permutations import PermutationScheme, group_members
from compahtui.core.words import listed

DIFFERENCES = "Differences"


@dataclass(frozen=True, eq=False)
class DesignTests:
    """One factor's tests under the likeliest design, and its verdict under all the plausible ones."""

    term: JudgedTerm
    replicates: Replicates
    tests: GroupTests
    """ANOSIM and PERMDISP of the replicates' centroids."""
    pairs: tuple[PairTest, ...]
    spread: Permdisp
    """The adjusted PERMDISP."""
    findings: tuple[Finding, ...]
    interactions: tuple[JudgedTerm, ...]

    @property
    def design(self) -> SurveyDesign:
        return self.term.leading.design

    def with_indicators(self, species: SpeciesTests, values: Floats, runtime: Runtime) -> SpeciesTests:
        """Return the samples' tests of species with IndVal of the replicates in place of theirs."""
        if self.replicates.count == len(values) and self.replicates.strata is None:
            return species
        means, tests = self.replicates.means(values), self.tests
        return replace(species, indval=indicators(means, tests.design.codes, tests.scheme, runtime))


@dataclass(frozen=True, eq=False)
class Survey:
    """The samples that have a group, with all that the tests need of them."""

    inputs: Inputs
    labels: Labels
    factors: Factors
    products: Floats
    table: Table | None
    of_samples: GroupTests
    """The tests that count every sample as a replicate."""
    median: bool

    @classmethod
    def of(
        cls, inputs: Inputs, pipeline: Pipeline, distances: Matrix, tests: GroupTests, median: bool
    ) -> "Survey":
        items = tests.design.items
        products = gower_centred(
            distances.keep_items(items) if len(items) < len(distances.labels) else distances
        )
        labels, factors = pick(pipeline.labels, items), pick_factors(pipeline.factors, items)
        return cls(inputs, labels, factors, products, abundances(pipeline, items), tests, median)

    def tested(self, runtime: Runtime) -> DesignTests:
        """Return the tests of the groups under the survey's design."""
        name, scheme = self.of_samples.design.title, replace(self.of_samples.scheme, strata=None)
        term = self._judged([name], scheme, runtime)
        design = term.leading.design
        replicates = design.replicates([name])
        if replicates.count == len(self.of_samples.design.names) or not (design.random or design.declared):
            # Strata that nobody asked for, of a factor that is no unit, would only weaken ANOSIM and IndVal.
            given = self.of_samples.design
            across = (given.strata_name,) * bool(given.strata_name)
            replicates = Replicates((), None, np.arange(len(self.labels)), given.strata, across)
        tests, pairs = self._of_replicates(replicates, runtime), term.pair_tests(scheme, runtime)
        spread = adjusted_permdisp(tests.overall.permdisp.spreads, tests.design.codes, tests.scheme, runtime)
        others = [
            o for o in design.variables if o != name and o not in design.random and not design.parents[o]
        ]
        crossed = (self._judged([name, other], scheme, runtime) for other in others)
        interactions = tuple(each for each in crossed if each.leading.test and not term.leading.obstacle)
        findings = (
            community_finding(
                term, self.products, self.table, scheme, runtime, pairs=pairs, view=DIFFERENCES
            ),
            *(
                replace(found, minor=found.verdict != "shown")
                for found in (
                    community_finding(each, self.products, None, scheme, runtime) for each in interactions
                )
            ),
            self._spread_finding(term, tests, spread, scheme, runtime),
        )
        return DesignTests(term, replicates, tests, pairs, spread, findings, interactions)

    def _judged(self, names: list[str], scheme: PermutationScheme, runtime: Runtime) -> JudgedTerm:
        strata = self.of_samples.design.strata_name
        designs = self.inputs.designs(self.labels, self.factors, names, also=[strata] * bool(strata))
        return JudgedTerm.of(
            term_name(tuple(names)), term_results(self.products, designs, names, scheme, runtime)
        )

    def _of_replicates(self, replicates: Replicates, runtime: Runtime) -> GroupTests:
        given = self.of_samples.design
        if replicates.count == len(given.codes) and replicates.across == (given.strata_name,) * bool(
            given.strata_name
        ):
            return self.of_samples
        distances: Matrix = centroid_distances(self.products, replicates)
        groups = replace(
            given,
            items=np.arange(replicates.count),
            codes=given.codes[replicates.first],
            strata=replicates.strata,
            strata_name=listed(replicates.across),
        )
        scheme = replace(self.of_samples.scheme, strata=replicates.strata)
        return compare_groups(distances, groups, scheme, runtime, median=self.median)

    def _spread_finding(
        self,
        term: JudgedTerm,
        tests: GroupTests,
        leading: Permdisp,
        scheme: PermutationScheme,
        runtime: Runtime,
    ) -> Finding:
        name, groups, designs = term.key, tests.design, [each.design for each in term.results]
        # The leading design is put first, so that its statistics are the ones given.
        designs.insert(0, designs.pop(term.judgement.leading))
        found = {designs[0].replicates([name]).term: leading.p}
        for design in designs:
            if (cells := design.replicates([name]).term) not in found:
                found[cells] = spread_test(self.products, design, name, scheme, runtime, median=self.median).p
        p_values = [
            math.nan if each.unreplicated else found[each.replicates([name]).term] for each in designs
        ]
        means = [
            leading.spreads[members].mean() for members in group_members(groups.codes) if len(members) > 1
        ]
        names = [
            level_name(name, level)
            for level, size in zip(groups.names, groups.sizes, strict=True)
            if size > 1
        ]
        kept = groups.sizes[groups.codes] > 1
        strata = np.zeros_like(groups.codes) if groups.strata is None else groups.strata
        df = blocked_df(groups.codes[kept], strata[kept]) if means else (0, 0)
        statistics = f"(PERMDISP, {f_text(leading.f, df)}, {p_text(leading.p)})" if leading.p > 0 else ""
        where = among(designs[0].variables[name])
        ends = (
            f"widest in {names[np.argmax(means)]} and narrowest in {names[np.argmin(means)]}" if means else ""
        )
        judgement = judge(designs, p_values if statistics else [math.nan])
        return make_finding(
            "spread",
            judgement,
            p_values,
            shown=f"The spread of the replicates differed {where} {statistics}. It was {ends}.",
            not_shown=f"The spread of the replicates was not shown to differ {where} {statistics}.",
            whether=f"the spread differed {where}",
            no_test="that takes three replicates in a group",
            view="Spread",
            # The design's question is asked once, by the main finding.
            minor=judgement.verdict == "cannot tell",
        )


def circular_finding() -> Finding:
    """Return the finding on groups that were cut from the tree."""
    text = (
        "These data cannot tell whether the tree's groups differ: they were cut from the same distances that "
        "would test them. SIMPROF is the test of a tree's groups."
    )
    return Finding("groups", "cannot tell", None, text)
