"""The tests of one factor on the replicates that the survey's design gives, and their findings."""

import math
from dataclasses import dataclass, replace

import numpy as np

from compahtui.analyses.community import Community
from compahtui.analyses.findings import Claim, among, f_text, level_name, make_finding, p_text
from compahtui.analyses.inputs import Inputs
from compahtui.analyses.term_findings import JudgedTerm
from compahtui.core.design.cells import distances_between
from compahtui.core.design.survey import FactorReplicates, SurveyDesign
from compahtui.core.design.terms import spread_test, term_results
from compahtui.core.design.verdict import judge
from compahtui.core.finding import Finding
from compahtui.core.models.formula import term_name
from compahtui.core.models.pairs import PairTest
from compahtui.core.numerics.arrays import Floats
from compahtui.core.runtime import Runtime
from compahtui.core.stats.arrangements import group_members
from compahtui.core.stats.blocked import blocked_df
from compahtui.core.stats.design import Design
from compahtui.core.stats.groups import (
    GroupTests,
    SpeciesTests,
    adjusted_permdisp,
    compare_groups,
    indicators,
)
from compahtui.core.stats.permdisp import Permdisp
from compahtui.core.words import listed

DIFFERENCES = "Differences"


@dataclass(frozen=True, eq=False)
class DesignTests:
    """One factor's tests under the likeliest design, and its verdict under all the plausible ones."""

    term: JudgedTerm
    replicates: FactorReplicates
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


def design_tests(inputs: Inputs, samples: Community, plain: GroupTests, median: bool) -> DesignTests:
    """Return the tests of the groups under the survey's design. `plain` are those of the samples."""
    given, runtime = plain.design, samples.runtime
    name, strata = given.title, (given.strata_name,) * bool(given.strata_name)

    def judged(*names: str) -> JudgedTerm:
        designs = inputs.designs(samples.labels, samples.factors, names, also=strata)
        results = term_results(samples.products, designs, names, samples.scheme, runtime)
        return JudgedTerm.of(term_name(names), results)

    term, tests = judged(name), plain
    design = term.leading.design
    replicates = design.replicates([name])
    if replicates.count == len(given.names) or not (design.random or design.declared):
        # Strata that nobody asked for, of a factor that is no unit, would only weaken ANOSIM and IndVal.
        replicates = FactorReplicates((), np.arange(len(given.codes)), None, given.strata, strata)
    if replicates.count < len(given.codes) or replicates.across != strata:
        groups = replace(
            given,
            items=np.arange(replicates.count),
            codes=given.codes[replicates.first],
            strata=replicates.strata,
            strata_name=listed(replicates.across),
        )
        distances = distances_between(replicates.centroid_products(samples.products))
        scheme = replace(plain.scheme, strata=replicates.strata)
        tests = compare_groups(distances, groups, scheme, runtime, median=median)
    pairs = samples.pairs(term.leading, name)
    spread = adjusted_permdisp(tests.overall.permdisp.spreads, tests.design.codes, tests.scheme, runtime)
    others = [o for o in design.variables if o != name and o not in design.random and not design.parents[o]]
    crossed = (judged(name, other) for other in others)
    interactions = tuple(each for each in crossed if each.leading.test and not term.leading.obstacle)
    findings = (
        samples.finding(term, DIFFERENCES, pairs=pairs),
        *(
            replace(samples.finding(each, ""), minor=each.judgement.verdict != "shown")
            for each in interactions
        ),
        _spread_finding(samples, term, tests.design, spread, median),
    )
    return DesignTests(term, replicates, tests, pairs, spread, findings, interactions)


def _spread_finding(
    samples: Community, term: JudgedTerm, groups: Design, leading: Permdisp, median: bool
) -> Finding:
    name, designs = term.key, [each.design for each in term.results]
    # The leading design is put first, so that its statistics are the ones given.
    designs.insert(0, designs.pop(term.judgement.leading))
    found, p_values = {designs[0].replicates([name]).names: leading}, []
    for design in designs:
        if (cells := design.replicates([name]).names) not in found:
            found[cells] = spread_test(
                samples.products, design, name, samples.scheme, samples.runtime, median=median
            )
        p_values.append(found[cells].p if leading.p > 0 and not design.unreplicated else math.nan)
    judgement, statistics, ends = judge(designs, p_values), "", ""
    if leading.p > 0:
        means = {
            level_name(name, level): leading.spreads[members].mean()
            for level, members in zip(groups.names, group_members(groups.codes), strict=True)
            if len(members) > 1
        }
        widest, narrowest = max(means, key=means.__getitem__), min(means, key=means.__getitem__)
        ends = f"It was widest in {widest} and narrowest in {narrowest}."
        kept = groups.sizes[groups.codes] > 1
        strata = np.zeros_like(groups.codes) if groups.strata is None else groups.strata
        df = blocked_df(groups.codes[kept], strata[kept])
        statistics = f"PERMDISP, {f_text(leading.f, df)}, {p_text(leading.p)}"
    return make_finding(
        "spread",
        judgement,
        Claim.that("the spread", "differ", among(designs[0].variables[name]), "The spread of the replicates"),
        statistics,
        if_shown=[ends],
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
