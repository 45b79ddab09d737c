"""The finding on one term of a survey: tested under every plausible design, and put in words."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from compahtui.analyses.findings import (
    f_text,
    is_noun,
    level_name,
    make_finding,
    noun,
    p_text,
    pairs_text,
    plural,
    share_text,
    units_text,
)
from compahtui.analyses.methods import Part, aside, paper, sentence
from compahtui.core.data.table import Table
from compahtui.core.data.variables import Variable
from compahtui.core.design.covariates import LEAST_TIMES
from compahtui.core.design.survey import Replicates, SurveyDesign
from compahtui.core.design.terms import TermResult
from compahtui.core.design.verdict import Judgement, judge
from compahtui.core.finding import Finding, PairFinding
from compahtui.core.models.pairs import PairTest, pairwise_tests
from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Floats
from compahtui.core.runtime import Runtime
from compahtui.core.stats.permutations import ALPHA, PermutationScheme, group_members
from compahtui.core.stats.simper import typical_species
from compahtui.core.words import listed

WARNINGS = {
    "nested-units": "A table or a JSON key counts samples as independent replicates, where "
    "the design's units, such as stations, are the replicates. The findings go by the units.",
}
_MOST_LEVELS_PAIRED = 12
"""A finding says which levels differ only for a factor with no more than these."""
_MOST_LEVELS_NAMED = 6


@dataclass(frozen=True, eq=False)
class JudgedTerm:
    """One term's tests under every plausible design, and the verdict on them."""

    key: str
    results: Sequence[TermResult]
    judgement: Judgement
    doubt: str = ""
    """Why there is no verdict, although the tests have a p."""

    @classmethod
    def of(cls, key: str, results: Sequence[TermResult]) -> "JudgedTerm":
        return cls(key, results, judge([each.design for each in results], [each.p for each in results]))

    @property
    def leading(self) -> TermResult:
        """The test whose statistics are given."""
        return self.results[self.judgement.leading]

    @property
    def p_values(self) -> list[float]:
        return [each.p for each in self.results]

    @property
    def factors(self) -> list[str]:
        """The term's own variables, without their parents."""
        term, parents = self.leading.term, self.leading.design.parents
        return [name for name in term if not any(name in parents.get(other, ()) for other in term)]

    @property
    def is_random(self) -> bool:
        return not self.leading.design.random.isdisjoint(self.leading.term)

    @property
    def replicates(self) -> str:
        """Such as "12 stations"."""
        found = self.leading
        return units_text(found.design, found.test.unit_cells, found.test.units) if found.test else ""

    def statistics(self, method: str) -> str:
        """Such as "PERMANOVA, F(3,8) = 13.2, p = 0.001; 12 stations"."""
        if not (test := self.leading.test):
            return method
        found = test.significance
        quasi = len(test.numerator | test.denominator) > 1 and not all(
            each.is_integer() for each in test.f_df
        )
        name = "modified F" if not math.isnan(found.modified_f) else "quasi-F" if quasi else "F"
        drawn = "" if math.isnan(found.monte_carlo) else "Monte Carlo "
        statistic = f_text(test.leading_f, test.f_df, name)
        return f"{method}, {statistic}, {drawn}{p_text(found.p)}; {self.replicates}"

    @property
    def too_few(self) -> str:
        """A sentence, with a blank before it, if no result could have been significant."""
        test = self.leading.test
        if not test or not math.isnan(test.significance.monte_carlo) or test.significance.test.least <= ALPHA:
            return ""
        lacking = "replicates" if test.significance.test.exact else "permutations"
        return f" With so few {lacking}, p could not reach 0.05."

    @property
    def no_test(self) -> str:
        """Why there is no valid test, where that is so."""
        found = self.leading
        unit, groups = noun(found.design.unreplicated or ""), " × ".join(map(noun, self.factors))
        return self.doubt or {
            "one unit": f"each {groups} has only one {unit}, so the two cannot be told apart",
            "one series": "without two sites in a group, a change cannot be told from a slow drift",
            "few times": f"a trend needs {LEAST_TIMES} times or more",
        }.get(found.obstacle or "", "no replicates are left to test it against")

    def pair_tests(self, scheme: PermutationScheme, runtime: Runtime) -> tuple[PairTest, ...]:
        """Return the test of each pair of levels under the leading design, if they are few."""
        return _pairs(self.leading, self.factors[0], scheme, runtime)

    def pair_findings(
        self, leading: Sequence[PairTest], scheme: PermutationScheme, runtime: Runtime
    ) -> list[PairFinding]:
        """Return whether each pair differs, under both the leading design and the one with the largest p."""
        p_values = [pair.holm for pair in leading]
        weakest = max(self.results, key=lambda each: each.p)
        if self.judgement.verdict == "shown" and weakest.test is not self.leading.test and len(leading) > 1:
            others = _pairs(weakest, self.factors[0], scheme, runtime)
            p_values = np.maximum(p_values, [pair.holm for pair in others]).tolist()
        return [
            PairFinding(pair.levels, None if math.isnan(p) else p, p <= ALPHA)
            for pair, p in zip(leading, p_values, strict=True)
        ]


def _pairs(
    result: TermResult, factor: str, scheme: PermutationScheme, runtime: Runtime
) -> tuple[PairTest, ...]:
    if result.partition is None or result.products is None or result.obstacle:
        return ()
    if result.design.count([factor]) > _MOST_LEVELS_PAIRED:
        return ()
    return pairwise_tests(result.products, result.partition, factor, None, scheme, runtime, modified=True)


def among(factor: Variable) -> str:
    """Return "among zones", or "between the diets Plain and Fatty"."""
    if len(factor.levels) > 2:
        return f"among {plural(factor.name)}" if is_noun(factor.name) else f"with {factor.name}"
    if is_noun(factor.name):
        return f"between the {plural(factor.name)} {' and '.join(factor.levels)}"
    return f"between {' and '.join(level_name(factor.name, level) for level in factor.levels)}"


@dataclass(frozen=True)
class _Claim:
    """What a term says, in parts that make it positive, negative or a question."""

    subject: str
    did: str
    do: str
    rest: str


def _claim(term: JudgedTerm) -> _Claim:
    design = term.leading.design
    name, *others = sorted(term.factors, key=lambda name: _order_in_sentence(design, name))
    factor = design.variables.get(name)
    if others:
        subject = f"the difference {among(factor)}" if factor else f"the change with {noun(name)}"
        return _Claim(subject, "depended", "depend", f"on {listed([noun(each) for each in others])}")
    if factor is None:
        return _Claim("the community", "changed", "change", f"with {noun(name)}")
    within = f"among {plural(name)} within each {' and '.join(map(noun, design.parents[name]))}"
    return _Claim("the community", "differed", "differ", within if design.parents[name] else among(factor))


def community_finding(
    term: JudgedTerm,
    products: Floats,
    table: Table | None,
    scheme: PermutationScheme,
    runtime: Runtime,
    *,
    pairs: Sequence[PairTest] | None = None,
    averaged_over: Sequence[str] = (),
    view: str = "",
) -> Finding:
    """Return the finding of a PERMANOVA's term.

    `table` has its samples' values, to name the species, and `pairs` are its `pair_tests` if those are at
    hand. `averaged_over` are the factors that it was shown to interact with.
    """
    design, claim, found, more = term.leading.design, _claim(term), list[PairFinding](), list[str]()
    names = sorted(term.factors, key=lambda name: _order_in_sentence(design, name))
    if term.judgement.verdict == "shown" and not term.is_random and design.variables.keys() >= set(names):
        factor = design.variables[names[0]]
        if len(names) == 2:
            more = [_where_it_differs(products, design, *names)]
        elif len(term.leading.term) == 1:
            if len(factor.levels) > 2:
                found = term.pair_findings(pairs or term.pair_tests(scheme, runtime), scheme, runtime)
            more = [pairs_text(found, factor.name), _leading_species(table, factor) if table else ""]
    opening = claim.subject
    if averaged_over:
        opening = f"averaged over {listed([plural(name) for name in averaged_over])}, {opening}"
    elif others := _allowed_for(term):
        opening = f"allowing for {listed([noun(name) for name in others])}, {opening}"
    opening, statistics = opening[0].upper() + opening[1:], term.statistics("PERMANOVA")
    size = f"This accounted for {share_text(term.leading.share)} of the variation among samples."
    return make_finding(
        term.key,
        term.judgement,
        term.p_values,
        shown=" ".join(filter(None, [f"{opening} {claim.did} {claim.rest} ({statistics}).", size, *more])),
        not_shown=f"{opening} was not shown to {claim.do} {claim.rest} ({statistics}).{term.too_few}",
        whether=f"{claim.subject} {claim.did} {claim.rest}",
        no_test=term.no_test,
        pairs=found,
        view=view,
        minor=term.is_random,
    )


def _allowed_for(term: JudgedTerm) -> list[str]:
    """The covariates, and the fixed factors that are unevenly crossed with a main effect and so change it."""
    design = term.leading.design
    if len(term.leading.term) > 1 or term.key not in design.variables:
        return []
    fixed = [name for name in design.variables if name != term.key and name not in design.random]
    return [
        *(each.name for each in design.covariates),
        *(name for name in fixed if design.is_uneven(term.key, name)),
    ]


def _order_in_sentence(design: SurveyDesign, name: str) -> tuple[bool, bool, int, bool]:
    """It is the change between two years that depends on the zone, and any effect that varies among units."""
    if name not in design.variables:
        return False, False, 0, False
    return True, name in design.random, design.count([name]), not design.is_time(name)


def _where_it_differs(products: Floats, design: SurveyDesign, changed: str, within: str) -> str:
    """Such as "It was largest in Inner and smallest in Basin", by the distances between centroids."""
    cells = Replicates((), None, design.cells([changed, within]))
    centroids, outer = cells.centroid_products(products), design.variables[within]
    variances = {}
    for level, members in zip(outer.levels, group_members(outer.codes[cells.first]), strict=True):
        if len(members) > 1:
            inner = centroids[np.ix_(members, members)]
            variances[level_name(within, level)] = (inner.trace() - inner.sum() / len(inner)) / (
                len(inner) - 1
            )
    ranked = sorted(variances, key=variances.__getitem__)
    if len(ranked) == 2:
        return f"It was larger in {ranked[1]} than in {ranked[0]}."
    return f"It was largest in {ranked[-1]} and smallest in {ranked[0]}." if ranked else ""


def _leading_species(table: Table, factor: Variable) -> str:
    """Such as "Inner had the most Capitella capitata, and Outer the most Nucula proxima." """
    two = len(factor.levels) == 2
    if len(factor.levels) > _MOST_LEVELS_NAMED:
        return ""
    typical = typical_species(table.values, factor.codes, 2 if two else 1)
    parts = [
        (
            level_name(factor.name, level),
            f"{'more' if two else 'the most'} {listed([table.species[k] for k in found])}",
        )
        for level, found in zip(factor.levels, typical, strict=True)
        if found
    ]
    phrases = [f"{level}{' had' * (place == 0)} {what}" for place, (level, what) in enumerate(parts)]
    return f"{', '.join([*phrases[:-1], 'and ' * (len(phrases) > 1) + phrases[-1]])}." if phrases else ""


def nested_units(term: JudgedTerm, counted: int, what: str, about: tuple[str, ...]) -> list[Notice]:
    """Return a warning if `what` took `counted` replicates where the leading design has fewer.

    `about` are the titles of the views that it bears on.
    """
    found = term.leading
    if not found.test or found.test.units >= counted:
        return []
    message = (
        f"The replicates of {term.key} are {term.replicates}, and the finding goes by those. {what} "
        f"{counted:,}, so p there can be far too small."
    )
    return [Notice("nested-units", message, None, about)]


def design_sentences(terms: Sequence[JudgedTerm]) -> Iterator[Part]:
    """Yield the methods of the findings: their replicates, the designs tried, and the modified F."""
    fixed = [term for term in terms if term.leading.test and not term.is_random]
    by_units: dict[str, list[str]] = {}
    for term in (term for term in fixed if term.leading.test and term.leading.test.unit_cells):
        by_units.setdefault(term.replicates, []).append(term.key)
    if by_units:
        parts = [f"{units} for {listed(keys, 99)}" for units, keys in by_units.items()]
        yield sentence(f"The replicates were {'; '.join(parts)}", aside(paper("Hurlbert 1984")), ".")
    if any(len(term.results) > 1 for term in fixed):
        yield "No design was declared, so an effect was accepted only if it held under every plausible one."
    tests = [result.test.significance for term in fixed for result in term.results if result.test]
    if any(not math.isnan(each.modified_f) for each in tests):
        yield sentence(
            "Groups of unequal size were tested by the modified F", aside(paper("Anderson et al. 2017")), "."
        )
