"""The finding on a variable: tested on its replicates under every plausible design, and put in words."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from compahtui.analyses.explanatory import Explanatory
from compahtui.analyses.findings import (
    Claim,
    among,
    cells_text,
    community,
    f_text,
    make_finding,
    noun,
    p_text,
    plural,
    share_text,
    too_few,
    units_text,
)
from compahtui.analyses.inputs import Inputs
from compahtui.analyses.variable_outcomes import TESTS, Outcome
from compahtui.core.data.meanings import PLACES, key_of, meaning_of
from compahtui.core.data.table import Table
from compahtui.core.data.variables import Variable, variable
from compahtui.core.design.cells import Cells
from compahtui.core.design.declaration import INDEPENDENT
from compahtui.core.design.sampling import Replicates, Sampling
from compahtui.core.design.survey import SurveyDesign
from compahtui.core.design.verdict import judge
from compahtui.core.environment.screening import STRONG
from compahtui.core.environment.variable_tests import LEAST_DF, Predictor, Tester, VariableTest, under_each
from compahtui.core.finding import Answer, DesignQuestion, Finding
from compahtui.core.models.formula import quoted
from compahtui.core.notice import Fix
from compahtui.core.setting_refs import ref
from compahtui.core.stats.permutations import ALPHA
from compahtui.core.words import counted, listed

_CONFOUNDING_SHARE = 0.7


@dataclass(frozen=True, eq=False)
class VariableJudge:
    """Tests variables of some samples under the declared design, or under each plausible one."""

    samples: Explanatory
    designs: tuple[SurveyDesign, ...]
    taken_out: tuple[Variable, ...]
    method: str
    statistic: str
    """What a test's size is called."""

    @classmethod
    def of(
        cls,
        inputs: Inputs,
        samples: Explanatory,
        names: Sequence[str],
        method: str,
        statistic: str,
        condition: Sequence[str] = (),
    ) -> "VariableJudge":
        """`names` are the variables to be tested. The strata, and a condition's categories, are taken out."""
        used = [variable(samples.factors, name) for name in (*names, *condition)]
        formula = inputs.known.formula
        categories = [each for each in used if each.kind == "category"]
        # Stations and years stay in the design when their numbers are tested along with the rest.
        numbers = [
            each.name
            for each in used
            if each.kind == "number"
            and each.meaning not in (*PLACES, "id", "time", "period")
            and not (formula and each.name in formula.variables)
        ]
        designs = inputs.designs(
            samples.labels, samples.factors, [each.name for each in categories], numbers=numbers
        )
        taken_out = filter(None, [samples.strata, *(each for each in categories if each.name in condition)])
        return cls(samples, designs, tuple(taken_out), method, statistic)

    def is_category(self, name: str) -> bool:
        """Return whether a variable is tested as levels, as two years are: two points make no trend."""
        each = variable(self.samples.factors, name)
        return each.kind == "category" or (len(each.levels) == 2 and self.designs[0].is_time(each.name))

    def predictor(self, name: str) -> Predictor:
        """Return one variable's columns."""
        each = variable(self.samples.factors, name)
        if self.is_category(name):
            return Predictor(each.name, np.eye(len(each.levels))[each.codes], category=True)
        return Predictor(each.name, self.samples.numbers([name]))

    def number(self, name: str) -> Predictor:
        """Return a number as one column, for a test of distances, even if its two values are levels."""
        return Predictor(name, self.samples.numbers([name]), self.is_category(name))

    def claim(self, about: Variable | str) -> Claim:
        """Return the claim that the community differs among a category's levels, or changes with the rest."""
        subject = community(self.designs[0])
        if isinstance(about, str):
            return Claim.that(subject, "change", f"with {about}")
        return (
            self.claim(about.name) if about.kind == "number" else Claim.that(subject, "differ", among(about))
        )

    @cached_property
    def _samplings(self) -> list[Sampling]:
        strata = {each.name: each.codes for each in self.taken_out}
        return [Sampling.of(design, strata) for design in self.designs]

    def is_shown(self, predictors: Sequence[Predictor], test: Tester) -> bool:
        """Return whether the predictors matter under every design."""
        return all(each.p <= ALPHA for each in under_each(self._samplings, predictors, test))

    def outcome(
        self,
        key: str,
        predictors: Sequence[Predictor],
        test: Tester,
        claim: Claim | Callable[[VariableTest], Claim],
        *,
        size: str = "",
        table: Table | None = None,
        invalid: str = "",
        named: bool = True,
    ) -> Outcome:
        """Test the predictors, and word the result.

        `size` is a sentence with {} for R² as a percentage. With the samples' `table`, it names the species
        that follow a number. `invalid` gives a reason why no test can count. A station's number or position
        is a minor finding, unless the user `named` it.
        """
        tests = under_each(
            self._samplings, predictors, (lambda each, _: VariableTest(each)) if invalid else test
        )
        groups = any(each.category for each in predictors)
        p_values = [
            math.nan if groups and design.unreplicated else each.p
            for each, design in zip(tests, self.designs, strict=True)
        ]
        judgement = judge(self.designs, p_values)
        found, design = tests[judgement.leading], self.designs[judgement.leading]
        if groups and design.unreplicated:
            invalid = invalid or f"each level has only one {noun(design.unreplicated)}"
        words = claim if isinstance(claim, Claim) else claim(found)
        why, more = list(_why_these(found, predictors)), [size.format(share_text(found.size))]
        if len(predictors) == 1 and predictors[0].is_number and found.p <= ALPHA:
            more.append(_species_following(table, found.replicates, predictors[0]))
            why.append(_confounding(design, found.replicates, predictors[0]))
        finding = make_finding(
            key,
            judgement,
            words,
            self._statistics(design, found, with_size=not size),
            if_shown=[*more, *why],
            if_not=[self._too_few(found), *why],
            no_test=invalid or _no_test(design, found),
            view=TESTS,
            minor=not named and meaning_of(key) in (*PLACES[2:], "id", "latitude", "longitude"),
        )
        return Outcome(
            finding if invalid else self._question_of_ties(finding, predictors, test, words),
            name=key,
            tested=found.tested,
            replicates=replicates_text(design, found.replicates),
            taken_out=tuple(name for each in found.replicates.taken_out for name in each.names),
            size=found.size,
            p=finding.p or p_values[judgement.leading],
            as_samples=self._is_plain(found),
            fewer=not invalid and found.replicates.count < len(design.labels),
            advice=self._advice(found.replicates, design),
            modified=found.modified,
            design=design,
        )

    def _is_plain(self, found: VariableTest) -> bool:
        strata = self.samples.strata
        taken_out = {name for each in found.replicates.taken_out for name in each.names}
        return (
            found.replicates.kind == "samples" and found.tests == 1 and taken_out <= {strata and strata.name}
        )

    def _too_few(self, found: VariableTest) -> str:
        if found.least_p > ALPHA or (1 + self.samples.permutations) * ALPHA < found.tests:
            return too_few("replicates" if found.least_p > ALPHA else "permutations")
        return ""

    def _statistics(self, design: SurveyDesign, found: VariableTest, *, with_size: bool) -> str:
        """Such as "dbRDA, F(1,10) = 3.1, p = 0.006; 12 stations"."""
        if math.isnan(found.p):
            return self.method
        size = f"{self.statistic} = {found.size:.2f}".replace("-", "−")
        f = "" if math.isnan(found.f) else f_text(found.f, found.df, "modified F" if found.modified else "F")
        parts = (self.method, size * with_size, f, p_text(found.p, monte_carlo=found.monte_carlo))
        return f"{', '.join(filter(None, parts))}; {replicates_text(design, found.replicates)}"

    def _question_of_ties(
        self, finding: Finding, predictors: Sequence[Predictor], test: Tester, claim: Claim
    ) -> Finding:
        """Ask whether samples that share a value are independent, if nothing else hides an effect.

        A score of 1 to 5 ties by chance, and a depth because its station was not recorded.
        """
        design, sampling = self.designs[0], self._samplings[0]
        settled = design.declared or sampling.units or sampling.times
        if finding.verdict == "shown" or finding.question or settled:
            return finding
        tied = [
            each
            for each in predictors
            if each.is_number
            and each.name in self.samples.factors
            and sampling.replicates(each.columns).kind == "values"
        ]
        found = under_each([replace(sampling, independent=True)], predictors, test)[0] if tied else None
        if not (found and found.p <= ALPHA):
            return finding
        name, count = tied[0].name, len(np.unique(tied[0].columns))
        independent = {"design": INDEPENDENT, "random": (), "time": None}
        shared = {"design": quoted(key_of(name)), "random": (key_of(name),), "time": None}
        answers = (
            Answer("Yes", f"{sampling.samples:,} independent samples", independent),
            Answer("No: they share a place or a time", f"{count:,} replicates", shared),
        )
        question = DesignQuestion(f"Are the samples that share a value of {name} independent?", answers)
        text = (
            f"Whether {claim.whether} depends on how the survey was laid out. It did if every "
            f"sample is a replicate ({self._statistics(design, found, with_size=True)}). {question.text}"
        )
        return replace(finding, verdict="cannot tell", p=None, text=text, question=question)

    def _advice(self, replicates: Replicates, design: SurveyDesign) -> tuple[str, Fix | None]:
        """What a user can do where the replicates are fewer than the samples."""
        if replicates.kind == "values":
            return f"If all the samples are independent, use {ref('design', INDEPENDENT)}.", None
        if replicates.kind not in ("units", "times") or len(replicates.cells.names) > 1:
            return "", None
        (unit,) = replicates.cells.names
        if replicates.count <= LEAST_DF:
            return f"To test the variation within each {noun(unit)} instead, use {ref('strata', unit)}.", None
        line = design.with_parents([unit]) if unit in design.numbered else (unit,)
        changes = {"pool_by": line, "strata": None} if self.samples.strata else {"pool_by": line}
        return f"To plot each {noun(unit)} once, use {ref('pool_by', line)}.", Fix(f"Pool by {unit}", changes)


def replicates_text(design: SurveyDesign, replicates: Replicates) -> str:
    """Return "12 stations", "24 station × year means", "5 distinct values" or "72 samples"."""
    if replicates.kind == "values":
        return counted(replicates.count, "distinct value")
    return units_text(design, replicates.cells.names, replicates.count)


def _why_these(found: VariableTest, predictors: Sequence[Predictor]) -> Iterator[str]:
    """Sentences on which part of the variables' variation was tested."""
    replicates, names = found.replicates, listed(found.tested, 4)
    tested = [each for each in predictors if each.name in found.tested]
    if found.tests > 1:
        yield f"This test is of {names}; others have other replicates, so p allows for {found.tests} tests."
    if replicates.kind == "values":
        yield f"Samples that share a value of {names} were counted once."
    elif (
        replicates.kind not in ("samples", "levels")
        and len(tested) == 1
        and tested[0].is_number
        and names not in replicates.cells.names
    ):
        share, cells = replicates.share(tested[0].columns), cells_text(replicates.cells.names)
        where = f"mostly among {cells} ({min(share, 0.99):.0%} of its variance)"
        where = where if share < 0.9999 else f"only among {cells}"
        yield f"{names} varied {where}, so those were the replicates."
    if outer := [cells_text(each.names) for each in replicates.taken_out if each.holds(replicates.cells)]:
        yield f"Differences among {listed(outer)} were taken out."


def _no_test(design: SurveyDesign, found: VariableTest) -> str:
    replicates, names = replicates_text(design, found.replicates), listed(found.tested, 4)
    if found.replicates.count <= LEAST_DF:
        return f"the replicates of {names} are {replicates}, and a test needs {LEAST_DF + 1}"
    return f"among {replicates}, nothing is left to test once all else is allowed for"


def _species_following(table: Table | None, replicates: Replicates, number: Predictor) -> str:
    """The direction of an effect: the species that rise and fall most, weighed by how steadily they do."""
    if table is None:
        return ""
    species = replicates.residuals(table.values)
    slopes = species.T @ replicates.residuals(number.columns)[:, 0]
    following = slopes * np.abs(slopes) / np.maximum(np.linalg.norm(species, axis=0), 1e-300)
    ends = ((following.argmax(), 1, "increased"), (following.argmin(), -1, "decreased"))
    parts = [f"{table.species[place]} {verb}" for place, sign, verb in ends if sign * following[place] > 0]
    return f"As {number.name} rose, {' and '.join(parts)} most." if parts else ""


def _confounding(design: SurveyDesign, replicates: Replicates, number: Predictor) -> str:
    """A caution where a number mostly follows the passing of time, or one of the design's fixed factors."""
    values, time = number.columns[:, 0], design.times[0] if design.times else None
    caution = "so anything else that did could be the cause."
    if time and time.name != number.name and len(time.levels) > 2:
        order = time.numbers(design.labels) if time.kind == "number" else time.codes
        if abs(r := np.corrcoef(values, order)[0, 1]) >= STRONG:
            return f"{number.name} also {'rose' if r > 0 else 'fell'} over time, {caution}"
    for name in (each for each in design.variables if each not in (*design.random, *replicates.cells.names)):
        levels = Replicates("units", Cells((name,), design.cells([name])), replicates.taken_out)
        other = name != number.name and not design.is_time(number.name)
        if other and levels.share(number.columns) > _CONFOUNDING_SHARE:
            return f"{number.name} also differed among {plural(name)}, {caution}"
    return ""
