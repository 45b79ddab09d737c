"""dbRDA and CCA of a run: from the model's text to the ordination, its tests and its warnings."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from compahtui.analyses.common import distance_notices, run_distances
from compahtui.analyses.explanatory import ADD_VARIABLES, Explanatory, kinds_sentence, skew_notices
from compahtui.analyses.inputs import Inputs
from compahtui.analyses.methods import Paper, Part, aside, paper, sentence
from compahtui.analyses.ordinate.compute import Ordinated, prepared_table
from compahtui.analyses.ordinate.settings import EnvironmentSettings
from compahtui.analyses.readings import cell, permutation_note, verdict
from compahtui.core.data.variables import variable
from compahtui.core.errors import OptionError
from compahtui.core.models.formula import parse_formula, quoted, term_name
from compahtui.core.models.model import Model, build_model
from compahtui.core.notice import Fix, Notice
from compahtui.core.ordination.constrained import Constrained, cca, dbrda
from compahtui.core.ordination.term_tests import ModelTests, TermTest
from compahtui.core.runtime import Runtime
from compahtui.core.setting_refs import ref
from compahtui.core.words import counted, listed
from compahtui.render.views import Cell, Listing

WARNINGS = {
    "too-many-variables": "A dbRDA or CCA has fewer than 3 samples for each degree of freedom of its model.",
}
MCARDLE_ANDERSON = Paper(
    "McArdle and Anderson 2001",
    "McArdle, B. H. and M. J. Anderson. 2001. Fitting multivariate models to community data: a comment on "
    "distance-based redundancy analysis. Ecology 82: 290–297.",
)
TER_BRAAK = Paper(
    "ter Braak 1986",
    "ter Braak, C. J. F. 1986. Canonical correspondence analysis: a new eigenvector technique for "
    "multivariate "
    "direct gradient analysis. Ecology 67: 1167–1179.",
)
TE_BEEST = Paper(
    "ter Braak and te Beest 2022",
    "ter Braak, C. J. F. and D. E. te Beest. 2022. Testing environmental effects on taxonomic "
    "composition with "
    "canonical correspondence analysis: alternative permutation tests are not equal. Environmental and "
    "Ecological Statistics 29: 849–868.",
)
PERES_NETO = Paper(
    "Peres-Neto et al. 2006",
    "Peres-Neto, P. R., P. Legendre, S. Dray and D. Borcard. 2006. Variation partitioning of species data "
    "matrices: estimation and comparison of fractions. Ecology 87: 2614–2625.",
)
_MOST_INFLATION = 10
_SAMPLES_PER_DF = 3


@dataclass(frozen=True, eq=False)
class Modelled(Ordinated):
    result: Constrained
    model: Model
    samples: Explanatory

    @property
    def numbers(self) -> list[str]:
        return [name for name in self.model.variables if name in self.model.covariates]

    @property
    def categories(self) -> list[str]:
        return list(self.model.categories(self.model.variables))


def by_model(inputs: Inputs, settings: EnvironmentSettings, runtime: Runtime) -> Modelled:
    table = None
    if settings.method == "cca":
        pipeline, table, notices = prepared_table(inputs, runtime, weighted=True)
    else:
        pipeline = inputs.pipeline(runtime)
        notices = distance_notices(pipeline)
    every = Explanatory(
        pipeline.labels, pipeline.factors, settings.permutations, pipeline.options.seed, settings.strata
    )
    formula = parse_formula(_model_text(settings.model, every), every.factors)
    numbers = [name for name in formula.variables if variable(every.factors, name).kind == "number"]
    model, kept, blanks = build_model(
        formula, every.labels, every.factors, covariates=numbers, also=[every.strata] if every.strata else []
    )
    samples, terms = every.among(kept), {term_name(term): model.columns(term) for term in model.terms}

    def fitted() -> Constrained:
        if table is None:
            return dbrda(
                run_distances(pipeline).keep_items(kept), terms, settings.axes, samples.scheme, runtime
            )
        rows = table.keep_samples(kept)
        return cca(
            rows.keep_species(rows.values.sum(axis=0) > 0), terms, settings.axes, samples.scheme, runtime
        )

    method = "cca" if table else "dbrda"
    # A stage outlasts a change of the factors, as when a cut is kept again under its old name.
    values = tuple(
        variable(every.factors, name).texts for name in (*formula.variables, settings.strata) if name
    )
    key = (method, formula, values, settings.axes, settings.permutations, samples.seed, settings.strata)
    result = inputs.shared(pipeline, "prepared" if table else "resemblance", key, fitted)
    alone = formula.variables if len(formula.variables) == 1 and not numbers else ()
    cautions = (*samples.cautions(formula.variables, alone), *_model_cautions(result, model, settings.axes))
    misread = every.misread(formula.variables if settings.model else ())
    skewed = skew_notices(inputs, numbers, samples.numbers(numbers)) if numbers else ()
    return Modelled(
        method, result, pipeline, (*misread, *blanks, *cautions, *skewed, *notices), model, samples
    )


def _model_text(given: str | None, samples: Explanatory) -> str:
    if given:
        # One name alone, such as Depth (m), needs no backticks.
        return quoted(given) if given.casefold() in map(str.casefold, samples.factors) else given
    if not (names := samples.candidates("number") or samples.candidates("category")):
        raise OptionError(f"A dbRDA or CCA needs variables that differ among the samples. {ADD_VARIABLES}")
    return " + ".join(map(quoted, names))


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


def model_summary(tests: ModelTests) -> str:
    test = "" if math.isnan(tests.whole.p) else f", p = {tests.whole.p:.2g}"
    test += " within the strata" if test and tests.whole.blocked else ""
    return f"The model explains {tests.r2:.1%} of the variation (adjusted R² {tests.adjusted_r2:.3f}{test})."


def model_listing(found: Modelled) -> Listing:
    tests, strata = found.result.tests, found.samples.strata

    def row(name: str, test: TermTest, inflation: float, matters: str) -> list[Cell]:
        shown = test.blocked or test
        reading = verdict(test.p, matters, "no effect shown") if test.df else "adds nothing"
        numbers = (shown.ss, 100 * shown.ss / tests.total, shown.f, test.p, inflation)
        return [name, shown.df, *map(cell, numbers), reading]

    rows = [row(name, test, tests.inflation[name], "matters") for name, test in tests.terms.items()]
    rows.append(row("Whole model", tests.whole, math.nan, "matters"))
    if not strata:
        rows.append(
            ["Residual", tests.whole.residual_df, tests.residual_ss, 100 * (1 - tests.r2), *[None] * 4]
        )
    rows.append(["Total", len(found.result.labels) - 1, tests.total, 100.0, *[None] * 4])
    notes = (
        model_summary(tests),
        f"Each term is tested after all the others{f' and {strata.name}' if strata else ''}, so what terms "
        "share counts only in the whole model.",
        kinds_sentence(found.numbers, found.categories),
        permutation_note(found.samples.scheme, strata.name if strata else None),
    )
    headings = ("Term", "df", "Inertia" if found.method == "cca" else "SS", "%", "F", "p", "VIF", "Reading")
    return Listing(
        "Terms", headings, rows, notes, caption="Tests of the model, and of each term after the others."
    )


def model_sentences(found: Modelled) -> list[Part]:
    samples, by_cca = found.samples, found.method == "cca"
    how = (
        sentence("canonical correspondence analysis", aside("CCA", TER_BRAAK))
        if by_cca
        else sentence("distance-based redundancy analysis", aside("dbRDA", MCARDLE_ANDERSON))
    )
    terms = " + ".join(found.result.tests.terms)
    after = f" and {samples.strata.name}" if samples.strata else ""
    return [
        sentence(
            f"The {counted(len(samples.labels), found.pipeline.options.item)} were ordinated by ",
            how,
            f" on the model {terms}.",
        ),
        kinds_sentence(found.numbers, found.categories),
        sentence(
            f"The whole model, and each term after all the others{after}, were tested by permuting "
            "each term's residuals on the others",
            aside(
                samples.permuting,
                TE_BEEST if by_cca else sentence("Smith's method; ", paper("Winkler et al. 2014")),
            ),
            ".",
        ),
        sentence(
            "R² was adjusted by ", "permutation" if by_cca else "Ezekiel's formula", aside(PERES_NETO), "."
        ),
    ]


def model_json(found: Modelled) -> dict[str, Any]:
    tests = found.result.tests

    def of(test: TermTest) -> dict[str, Any]:
        blocked = test.blocked and {"df": test.blocked.df, "ss": test.blocked.ss, "f": test.blocked.f}
        return {
            "df": test.df,
            "ss": test.ss,
            "r2": test.ss / tests.total,
            "f": test.f,
            "p": test.p,
            "blocked": blocked,
        }

    return {
        "model": found.model.formula.text,
        **of(tests.whole),
        "adjusted_r2": tests.adjusted_r2,
        "terms": {name: of(test) | {"vif": tests.inflation[name]} for name, test in tests.terms.items()},
        "residual": {"df": tests.whole.residual_df, "ss": tests.residual_ss},
        "observed_scores": found.result.observed,
    }
