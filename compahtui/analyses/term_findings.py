"""The finding on one term of a survey: tested under every plausible design, and put in words."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from compahtui.analyses.findings import (
    MODIFIED_F,
    Claim,
    f_text,
    make_finding,
    noun,
    p_text,
    plural,
    too_few,
    units_text,
)
from compahtui.analyses.methods import Part, cited, paper
from compahtui.core.design.covariates import LEAST_TIMES
from compahtui.core.design.terms import TermResult
from compahtui.core.design.verdict import Judgement, judge
from compahtui.core.finding import Finding, PairFinding
from compahtui.core.notice import Notice
from compahtui.core.stats.permutations import ALPHA
from compahtui.core.words import listed

WARNINGS = {
    "nested-units": "A table or a JSON key counts samples as independent replicates, where "
    "the design's units, such as stations, are the replicates. The findings go by the units.",
}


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
    def factors(self) -> list[str]:
        """The term's own variables, without their parents."""
        return self.leading.design.without_parents(self.leading.term)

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
        p = p_text(found.p, monte_carlo=not math.isnan(found.monte_carlo))
        return f"{method}, {f_text(test.leading_f, test.f_df, name)}, {p}; {self.replicates}"

    def finding(
        self, claim: Claim, method: str, details: Sequence[str], pairs: Sequence[PairFinding], view: str
    ) -> Finding:
        """Return the finding on a claim about this term. The `details` follow it if it is shown."""
        return make_finding(
            self.key,
            self.judgement,
            claim,
            self.statistics(method),
            if_shown=details,
            if_not=[self._too_few()],
            no_test=self.doubt or self._no_test(),
            pairs=pairs,
            view=view,
        )

    def _too_few(self) -> str:
        test = self.leading.test
        if not test or not math.isnan(test.significance.monte_carlo) or test.significance.test.least <= ALPHA:
            return ""
        return too_few("replicates" if test.significance.test.exact else "permutations")

    def _no_test(self) -> str:
        found = self.leading
        unit, groups = noun(found.design.unreplicated or ""), " × ".join(map(noun, self.factors))
        assumed = "" if found.design.declared else f" (if the design is {found.design.text}, as assumed)"
        return {
            "one unit": f"each {groups} has only one {unit}, so the two cannot be told apart",
            "one series": f"without two sites in a group, a change cannot be told from a slow drift{assumed}",
            "few times": f"a trend needs {LEAST_TIMES} times or more",
        }.get(found.obstacle or "", "no replicates are left to test it against")


def pair_findings(
    pairs: Sequence[tuple[str, str]], by_design: Sequence[Sequence[float]]
) -> list[PairFinding]:
    """Return whether each pair of levels differs under all the designs, given its p under each."""
    largest = zip(pairs, np.max(by_design, axis=0).tolist(), strict=True)
    return [PairFinding(levels, None if math.isnan(p) else p, p <= ALPHA) for levels, p in largest]


def interacting(terms: Iterable[JudgedTerm], factor: str) -> list[str]:
    """Return the variables that a factor was shown to interact with, in a fixed term of the two."""
    shown = (term.factors for term in terms if term.judgement.verdict == "shown" and not term.is_random)
    return [other for pair in shown if len(pair) == 2 and factor in pair for other in pair if other != factor]


def qualified(subject: str, term: JudgedTerm, averaged_over: Sequence[str]) -> str:
    """Return a sentence's opening, as "Averaged over years, the community"; nothing if it needs none."""
    if averaged_over:
        return f"Averaged over {listed([*map(plural, averaged_over)])}, {subject}"
    others = _allowed_for(term)
    return f"Allowing for {listed([*map(noun, others)])}, {subject}" if others else ""


def _allowed_for(term: JudgedTerm) -> list[str]:
    """Return the covariates, and the fixed factors so unevenly crossed that they change a main effect."""
    design = term.leading.design
    if len(term.leading.term) > 1 or term.key not in design.variables:
        return []
    fixed = [name for name in design.variables if name != term.key and name not in design.random]
    return [
        *(each.name for each in design.covariates),
        *(name for name in fixed if design.is_uneven(term.key, name)),
    ]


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
        yield cited(f"The replicates were {'; '.join(parts)}", paper("Hurlbert 1984"))
    if any(len(term.results) > 1 for term in fixed):
        yield "No design was declared, so an effect was accepted only if it held under every plausible one."
    tests = [result.test.significance for term in fixed for result in term.results if result.test]
    if any(not math.isnan(each.modified_f) for each in tests):
        yield MODIFIED_F
