"""From the text of a dbRDA's or CCA's model to its axes, its findings and its warnings."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from compahtui.analyses.explanatory import ADD_VARIABLES, Explanatory, skew_notices
from compahtui.analyses.findings import Claim
from compahtui.analyses.inputs import Inputs
from compahtui.analyses.ordinate.settings import EnvironmentSettings
from compahtui.analyses.variable_findings import VariableJudge
from compahtui.analyses.variable_outcomes import Outcome, Outcomes, strongest_first
from compahtui.core.data.table import Table
from compahtui.core.data.variables import variable
from compahtui.core.design.sampling import Replicates
from compahtui.core.environment.variable_tests import Predictor, Tester, VariableTest, regression_test
from compahtui.core.errors import OptionError
from compahtui.core.models.formula import Term, parse_formula, quoted, term_name
from compahtui.core.models.model import Model, build_model
from compahtui.core.notice import Fix, Notice
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.ordination.constrained import Constrained
from compahtui.core.ordination.responses import Response
from compahtui.core.ordination.selection import forward_selection
from compahtui.core.runtime import Runtime
from compahtui.core.runtime.batches import part_of
from compahtui.core.setting_refs import ref
from compahtui.core.words import counted, listed

WARNINGS = {
    "too-many-variables": "A dbRDA or CCA has fewer than 3 samples for each degree of freedom of its model.",
}
_MOST_INFLATION = 10
_SAMPLES_PER_DF = 3


class ModelData(NamedTuple):
    response: Response
    ordinate: Callable[..., Constrained]
    """`dbrda` or `cca`, given its first argument."""


@dataclass(frozen=True, eq=False)
class FittedModel:
    result: Constrained
    model: Model
    """After any selection."""
    samples: Explanatory
    condition: list[str]
    candidates: list[str]
    selected: dict[str, float] | None
    """If a selection was asked for, its terms in order, with the adjusted R² at each step."""
    outcomes: Outcomes
    """That of the whole model, and then each term's unless they were selected."""
    notices: tuple[Notice, ...]


def fit_model(
    inputs: Inputs,
    every: Explanatory,
    settings: EnvironmentSettings,
    data_of: Callable[[Ints], ModelData],
    method: str,
    table: Table | None,
    runtime: Runtime,
) -> FittedModel:
    """Fit and test the model of the settings, on those samples that have all of its variables."""
    given = every.named(settings.condition)
    model, kept, blanks = _built(_model_text(settings.model, every, given), every, given)
    if both := [name for name in given if name in model.variables]:
        raise OptionError(
            f"{listed(both)} cannot be both in {ref('model')} and in {ref('condition')}. Leave one out."
        )
    samples, data, names = every.among(kept), data_of(kept), model.formula.variables
    taken_out = _built(" + ".join(map(quoted, given)), samples)[0] if given else None
    condition = [taken_out.columns(term) for term in taken_out.terms] if taken_out else []
    judge = VariableJudge.of(inputs, samples, names, method, "R²", given)
    tests = _TermTests(judge, model, data.response, condition, runtime)

    def ordinated(terms: Sequence[str]) -> Constrained:
        columns = {name: tests.columns[name] for name in terms}
        return data.ordinate(columns, settings.axes, samples.scheme, runtime, condition)

    candidates, selected = list(tests.columns), None
    if settings.select:
        whole = tests.whole(None, given)
        selected = tests.selection() if whole.finding.verdict == "shown" else {}
        text = whole.finding.text if whole.finding.question else f"{whole.finding.text} {_chosen(selected)}"
        outcomes = [replace(whole, finding=replace(whole.finding, text=text))]
        if selected:
            formula = model.formula.keep(term for term in model.terms if term_name(term) in selected)
            model = replace(
                model, formula=formula, variables={name: model.variables[name] for name in formula.variables}
            )
        result = ordinated([term_name(term) for term in model.terms])
    else:
        result = ordinated(candidates)
        outcomes = tests.outcomes(result, given, table and table.keep_samples(kept))
    notices = (*every.misread(names if settings.model else ()), *blanks, *_cautions(inputs, samples, model))
    notices += tuple(_model_cautions(result, model, settings.axes))
    return FittedModel(result, model, samples, given, candidates, selected, Outcomes(outcomes), notices)


class _TermTests:
    """The tests of a model's terms on their replicates."""

    def __init__(
        self,
        judge: VariableJudge,
        model: Model,
        response: Response,
        condition: list[Floats],
        runtime: Runtime,
    ) -> None:
        self._judge, self._model, self._response = judge, model, response
        self._condition, self._runtime = condition, runtime
        self.columns = {term_name(term): model.columns(term) for term in model.terms}
        self._predictors = {
            term_name(term): Predictor(
                term_name(term), self.columns[term_name(term)], any(judge.is_category(name) for name in term)
            )
            for term in model.terms
        }

    def outcomes(self, result: Constrained, given: list[str], table: Table | None) -> list[Outcome]:
        """Return the whole model's outcome, and each term's after all the others."""
        terms, outcomes = self._model.terms, []
        size = "It explained {} of the variation among these" + (
            ", beyond the other variables." if len(terms) > 1 or given else "."
        )
        for step, term in enumerate(terms):
            name, part = (
                term_name(term),
                part_of(self._runtime, "Testing on the replicates", step, len(terms)),
            )
            test = self._tester(
                [each for each in self.columns if each != name], result.tests.terms[name].p, part
            )
            predictors, claim = [self._predictors[name]], self._claim(term)
            outcomes.append(self._judge.outcome(name, predictors, test, claim, size=size, table=table))
        if len(terms) > 1:
            return [self.whole(result.tests.whole.p, given), *strongest_first(outcomes)]
        return [
            replace(outcomes[0], finding=replace(outcomes[0].finding, key="model", minor=True)),
            *outcomes,
        ]

    def whole(self, plain_p: float | None, given: list[str]) -> Outcome:
        """Return the outcome of all the terms together."""
        names = self._model.formula.variables
        what = listed(names) if len(names) < 7 else f"the {len(names)} variables"
        what += " together" * (len(names) > 1)
        claim = self._judge.claim(what + f", after {listed(given)}" * bool(given))
        size = "They explained {} of the variation among these."

        def test(replicates: Replicates, members: Sequence[Predictor]) -> VariableTest:
            known = plain_p if len(members) == len(self.columns) else None
            return self._tester([], known, self._runtime)(replicates, members)

        outcome = self._judge.outcome("model", list(self._predictors.values()), test, claim, size=size)
        return replace(outcome, name="Whole model")

    def selection(self) -> dict[str, float]:
        """Return the terms that forward selection chooses."""
        terms = self._model.terms
        margins = {
            term_name(term): [term_name(each) for each in terms if {*each} < {*term}] for term in terms
        }

        def is_shown(name: str, after: Sequence[str]) -> bool:
            return self._judge.is_shown([self._predictors[name]], self._tester(after, None, self._runtime))

        return forward_selection(
            self._response, self.columns, self._condition, margins, is_shown, self._judge.samples.seed
        )

    def _tester(self, after: Sequence[str], plain_p: float | None, runtime: Runtime) -> Tester:
        others, scheme = (
            [*self._condition, *(self.columns[name] for name in after)],
            self._judge.samples.scheme,
        )
        return lambda replicates, tested: regression_test(
            self._response, replicates, tested, others, scheme, runtime, plain_p
        )

    def _claim(self, term: Term) -> Claim:
        if len(term) == 1:
            return self._judge.claim(self._model.variables[term[0]])
        return Claim.that(f"the change with {term[0]}", "depend", f"on {listed(term[1:])}")


def _chosen(selected: dict[str, float]) -> str:
    if not selected:
        return "No term was selected, so all are drawn."
    order = ", in that order" if len(selected) > 1 else ""
    names, r2 = listed(list(selected), 40), list(selected.values())[-1]
    return f"Forward selection kept {names}{order} (adjusted R² {r2:.2f})."


def _built(
    text: str, samples: Explanatory, also: Sequence[str] = ()
) -> tuple[Model, Ints, tuple[Notice, ...]]:
    formula = parse_formula(text, samples.factors)
    numbers = [name for name in formula.variables if variable(samples.factors, name).kind == "number"]
    needed = [*(variable(samples.factors, name) for name in also), *filter(None, [samples.strata])]
    return build_model(formula, samples.labels, samples.factors, covariates=numbers, also=needed)


def _model_text(given: str | None, samples: Explanatory, condition: Sequence[str]) -> str:
    if given:
        # One name alone, such as Depth (m), needs no backticks.
        return quoted(given) if given.casefold() in map(str.casefold, samples.factors) else given
    numbers, categories = (
        [name for name in samples.candidates(kind) if name not in condition]
        for kind in ("number", "category")
    )
    if not (names := numbers or categories):
        raise OptionError(f"A dbRDA or CCA needs variables that differ among the samples. {ADD_VARIABLES}")
    return " + ".join(map(quoted, names))


def _cautions(inputs: Inputs, samples: Explanatory, model: Model) -> Iterator[Notice]:
    names = model.formula.variables
    numbers = [name for name in names if name in model.covariates]
    yield from samples.cautions(names, names if len(names) == 1 and not numbers else ())
    yield from skew_notices(inputs, numbers, samples.numbers(numbers))


def _model_cautions(result: Constrained, model: Model, axes: int) -> Iterator[Notice]:
    tests, samples = result.tests, len(model.labels)
    if high := {name: value for name, value in tests.inflation.items() if value > _MOST_INFLATION}:
        named = [name if math.isinf(value) else f"{name} (VIF {value:,.0f})" for name, value in high.items()]
        # Of equals the last goes, as it would in R. A term that others rest on must stay.
        free = [term for term in model.terms if not any({*term} < {*other} for other in model.terms)]
        worst = max(
            (term for term in reversed(free) if term_name(term) in high),
            key=lambda term: round(high[term_name(term)], 6),
            default=None,
        )
        without = model.formula.keep(term for term in model.terms if term != worst).text
        yield Notice(
            "collinear-variables",
            f"The other terms nearly or wholly determine {listed(named)}, so a test after all the others has "
            f"little left to find. Keep one of each set that goes together ({ref('model')}).",
            Fix(f"Leave out {term_name(worst)}", {"model": without}) if worst and without else None,
        )
    if samples < _SAMPLES_PER_DF * tests.whole.df:
        yield Notice(
            "too-many-variables",
            f"The model takes {tests.whole.df:,} of the {samples - 1:,} degrees of freedom, so it would "
            f"explain about {tests.whole.df / (samples - 1):.0%} by chance, and the plot is hardly "
            f"constrained. Judge by the adjusted R², and keep fewer variables ({ref('model')}).",
        )
    if axes > result.axes + result.residual_scores.shape[1]:
        message = f"The model spans only {counted(result.axes, 'axis', 'axes')}, not the {axes:,} asked for."
        yield Notice("fewer-axes", message)
