"""The finding on a variable: tested on its replicates under every plausible design, and put in words."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from compahtui.analyses.explanatory import Explanatory
from compahtui.analyses.findings import f_text, make_finding, noun, p_text, plural
from compahtui.analyses.inputs import Inputs
from compahtui.analyses.term_findings import among
from compahtui.analyses.variable_outcomes import TESTS, Outcome
from compahtui.core.data.meanings import PLACES, meaning_of
from compahtui.core.data.table import Table
from compahtui.core.data.variables import Variable, variable
from compahtui.core.design.survey import SurveyDesign
from compahtui.core.design.verdict import judge
from compahtui.core.environment.replicates import Cells, Replicates, Sampling
from compahtui.core.environment.screening import STRONG
from compahtui.core.environment.variable_tests import LEAST_DF, Predictor, Tester, VariableTest, under_each
from compahtui.core.notice import Fix, Notice
from compahtui.core.numerics.arrays import Ints
from compahtui.core.setting_refs import ref
from compahtui.core.stats.permutations import ALPHA
from compahtui.core.words import counted, listed

_MANY_LEVELS = 5
"""An undeclared factor with so many levels may be a set of places, whatever its heading."""
_CONFOUNDING_SHARE = 0.7


class Claim(NamedTuple):
    """What a finding says, as clauses without their statistics."""

    shown: str
    not_shown: str
    size: str = ""
    """A sentence, with {} for R² as a percentage."""

    @classmethod
    def of(cls, each: Variable, where: str = "", size: str = "") -> "Claim":
        """Return the claim that the community changes with a number, or differs among a category's levels."""
        if each.kind == "number":
            return cls.changing(f"{each.name}{where}", size)
        rest = among(each) + where
        return cls(f"the community differed {rest}", f"the community was not shown to differ {rest}", size)

    @classmethod
    def changing(cls, what: str, size: str = "") -> "Claim":
        return cls(
            f"the community changed with {what}", f"the community was not shown to change with {what}", size
        )


@dataclass(frozen=True, eq=False)
class VariableJudge:
    """Tests variables of some samples under the declared design, or under each plausible one."""

    samples: Explanatory
    designs: tuple[SurveyDesign, ...]
    taken_out: tuple[Variable, ...]
    method: str
    statistic: str
    """What a test's size is called."""
    about: tuple[str, ...]
    """The views whose p counts every sample."""

    @classmethod
    def of(
        cls,
        inputs: Inputs,
        samples: Explanatory,
        names: Sequence[str],
        method: str,
        statistic: str,
        about: tuple[str, ...],
        condition: Sequence[str] = (),
    ) -> "VariableJudge":
        """`names` are the variables to be tested. The strata, and a condition's categories, are taken out."""
        used, formula = (
            [variable(samples.factors, name) for name in (*names, *condition)],
            inputs.known.formula,
        )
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
        taken_out = [
            *filter(None, [samples.strata]),
            *(each for each in categories if each.name in condition),
        ]
        return cls(samples, designs, tuple(taken_out), method, statistic, about)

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

    @cached_property
    def _samplings(self) -> list[Sampling]:
        strata = {each.name: each.codes for each in self.taken_out}
        return [design_sampling(design, strata) for design in self.designs]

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
        table: Table | None = None,
        invalid: str = "",
        named: bool = True,
    ) -> Outcome:
        """Test the predictors, and word the result.

        With the samples' `table`, it names the species that follow a number. `invalid` gives a reason why no
        test can count. A station's number or position is a minor finding, unless the user `named` it.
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
        why = list(_why_these(found, [each for each in predictors if each.name in found.tested]))
        statistics, more = (
            self._statistics(found, with_size=not words.size),
            [words.size.format(_percent(found.size))],
        )
        if judgement.verdict == "shown" and len(predictors) == 1 and predictors[0].is_number:
            more.append(_species_following(table, found.replicates, predictors[0]))
            why.append(_confounding(design, found.replicates, predictors[0]))
        finding = make_finding(
            key,
            judgement,
            p_values,
            shown=_sentences(f"{words.shown} ({statistics}).", *more, *why),
            not_shown=_sentences(f"{words.not_shown} ({statistics}).", self._too_few(found), *why),
            whether=words.shown,
            no_test=invalid or _no_test(found),
            view=TESTS,
            minor=not named and meaning_of(key) in (*PLACES[2:], "id", "latitude", "longitude"),
        )
        return Outcome(
            finding,
            name=key,
            tested=found.tested,
            replicates=replicates_text(found.replicates),
            size=found.size,
            p=finding.p or p_values[judgement.leading],
            as_samples=self._is_plain(found),
            notice=None if invalid else self._nested_units(found, design),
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
            lacking = "replicates" if found.least_p > ALPHA else "permutations"
            return f"With so few {lacking}, p could not reach 0.05."
        return ""

    def _statistics(self, found: VariableTest, *, with_size: bool) -> str:
        """Such as "dbRDA, F(1,10) = 3.1, p = 0.006; 12 stations"."""
        if math.isnan(found.p):
            return self.method
        size = f"{self.statistic} = {found.size:.2f}".replace("-", "−")
        f = "" if math.isnan(found.f) else f_text(found.f, found.df, "modified F" if found.modified else "F")
        parts = (self.method, size * with_size, f, "Monte Carlo " * found.monte_carlo + p_text(found.p))
        return f"{', '.join(filter(None, parts))}; {replicates_text(found.replicates)}"

    def _nested_units(self, found: VariableTest, design: SurveyDesign) -> Notice | None:
        replicates, samples = found.replicates, len(design.labels)
        if replicates.count == samples:
            return None
        message = (
            f"The replicates of {{}} are {replicates_text(replicates)}, and the findings go by those. "
            f"{listed(self.about)} counts all {samples:,} samples, so p there can be far too small."
        )
        fix = None
        if replicates.kind == "values":
            message += f" If samples that share a value are independent, use {ref('design', 'none')}."
        elif replicates.kind == "units":
            (unit,) = replicates.cells.names
            line = design.with_parents([unit]) if unit in design.numbered else (unit,)
            message += f" To see one point for each, use {ref('pool_by', line)}."
            fix = Fix(
                f"Pool by {unit}",
                {"pool_by": line, "strata": None} if self.samples.strata else {"pool_by": line},
            )
        return Notice("nested-units", message, fix, self.about)


def design_sampling(design: SurveyDesign, strata: dict[str, Ints]) -> Sampling:
    """Return the units and times of a design, on which its variables are tested."""
    factors = {name: design.cells([name]) for name in design.variables if not design.is_time(name)}
    places = {
        name: codes
        for name, codes in factors.items()
        if not design.declared
        and codes.max() + 1 >= _MANY_LEVELS
        and design.variables[name].meaning != "treatment"
    }
    times = {
        each.name: design.cells([each.name]) if each.name in design.variables else each.codes
        for each in design.times
    }
    units = design.units | places
    fixed = {name: codes for name, codes in factors.items() if name not in units}
    return Sampling(
        len(design.labels), units, {} if design.independent else times, strata, design.independent, fixed
    )


def replicates_text(replicates: Replicates) -> str:
    """Return "12 stations", "24 station × year means", "5 distinct values" or "72 samples"."""
    names = replicates.cells.names
    if replicates.kind == "values":
        return counted(replicates.count, "distinct value")
    if not names or replicates.count == len(replicates.cells.codes):
        return counted(replicates.count, "sample")
    return f"{replicates.count:,} {_cells_text(replicates.cells)}"


def _cells_text(cells: Cells) -> str:
    return plural(cells.names[0]) if len(cells.names) == 1 else f"{' × '.join(map(noun, cells.names))} means"


def _sentences(*parts: str) -> str:
    text = " ".join(filter(None, map(str.strip, parts)))
    return text[0].upper() + text[1:]


def _percent(share: float) -> str:
    return f"{share:.0%}" if share >= 0.01 else "under 1%"


def _why_these(found: VariableTest, tested: Sequence[Predictor]) -> Iterator[str]:
    """Sentences on which part of the variables' variation was tested."""
    replicates, names = found.replicates, listed(found.tested, 4)
    if found.tests > 1:
        yield f"This test is of {names}; others have other replicates, so p allows for {found.tests} tests."
    if replicates.kind == "values":
        yield f"Samples that share a value of {names} were counted once."
    elif replicates.kind not in ("samples", "levels") and len(tested) == 1 and not tested[0].category:
        share, cells = replicates.share(tested[0].columns), _cells_text(replicates.cells)
        where = f"mostly among {cells} ({min(share, 0.99):.0%} of its variance)"
        where = where if share < 0.9999 else f"only among {cells}"
        yield f"{names} varied {where}, so those were the replicates."
    if outer := [_cells_text(each) for each in replicates.taken_out if each.holds(replicates.cells)]:
        yield f"Differences among {listed(outer)} were taken out."


def _no_test(found: VariableTest) -> str:
    replicates, names = found.replicates, listed(found.tested, 4)
    if replicates.count <= LEAST_DF:
        return f"the replicates of {names} are {replicates_text(replicates)}, and a test needs {LEAST_DF + 1}"
    return f"among {replicates_text(replicates)}, nothing is left to test once all else is allowed for"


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
        if name != number.name and levels.share(number.columns) > _CONFOUNDING_SHARE:
            return f"{number.name} also differed among {plural(name)}, {caution}"
    return ""
