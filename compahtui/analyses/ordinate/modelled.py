"""dbRDA and CCA of a run: from the model's text to the ordination, its tests and its warnings."""

import math
from abc import abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar, Self

import numpy as np

from compahtui.analyses.common import distance_notices, run_distances
from compahtui.analyses.explanatory import ADD_VARIABLES, Explanatory, kinds_sentence, skew_notices
from compahtui.analyses.inputs import Inputs
from compahtui.analyses.json_output import documented
from compahtui.analyses.methods import Paper, Part, Sentence, aside, paper, sentence
from compahtui.analyses.ordinate.method import ByEigenanalysis, SpeciesValues
from compahtui.analyses.ordinate.plots import Arrows, Landmarks, Picture, leading
from compahtui.analyses.ordinate.settings import EnvironmentSettings
from compahtui.analyses.ordinate.unconstrained import prepared_table
from compahtui.analyses.ordinate.views import axes_listing
from compahtui.analyses.readings import cell, permutation_note, verdict
from compahtui.core.data.table import pick
from compahtui.core.data.variables import variable
from compahtui.core.environment.fitted import axis_correlations, fit_category, varies_within
from compahtui.core.errors import OptionError
from compahtui.core.models.formula import parse_formula, quoted, term_name
from compahtui.core.models.model import Model, build_model
from compahtui.core.notice import Fix, Notice
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.ordination.constrained import Constrained, cca, dbrda
from compahtui.core.ordination.term_tests import ModelTests, TermTest
from compahtui.core.pipeline import Pipeline, Stage
from compahtui.core.runtime import Runtime
from compahtui.core.setting_refs import ref
from compahtui.core.words import counted, listed
from compahtui.render.views import Cell, Listing, View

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

Fitter = Callable[[Ints], Callable[..., Constrained]]


@dataclass(frozen=True, eq=False)
class Modelled(ByEigenanalysis[Constrained]):
    """What dbRDA and CCA share. Its picture has the samples where the model puts them."""

    variation: ClassVar[str]
    """The heading of the sums of squares."""
    adjustment: ClassVar[str]
    permuting: ClassVar[Part]
    """The source of its permutation test."""

    model: Model
    samples: Explanatory
    asked_axes: int

    @classmethod
    @abstractmethod
    def prepare(cls, inputs: Inputs, runtime: Runtime) -> tuple[Pipeline, tuple[Notice, ...], Fitter]:
        """Return the pipeline, its warnings, and the function that fits a model to some of its samples."""

    @abstractmethod
    def with_species(self, main: Picture, count: int) -> Picture | None:
        """Return the main picture with its leading species, if there are species."""

    @classmethod
    def compute(cls, inputs: Inputs, settings: EnvironmentSettings, runtime: Runtime) -> Self:
        pipeline, notices, fit = cls.prepare(inputs, runtime)
        every = Explanatory.of(pipeline, settings.permutations, settings.strata)
        formula = parse_formula(_model_text(settings.model, every), every.factors)
        numbers = [name for name in formula.variables if variable(every.factors, name).kind == "number"]
        model, kept, blanks = build_model(
            formula, every.labels, every.factors, covariates=numbers, also=filter(None, [every.strata])
        )
        samples, terms = every.among(kept), {term_name(term): model.columns(term) for term in model.terms}
        # A stage outlasts a change of the factors, as when a cut is kept again under its old name.
        values = tuple(
            variable(every.factors, name).texts for name in (*formula.variables, settings.strata) if name
        )
        key = (cls.name, formula, values, settings.axes, settings.permutations, samples.seed, settings.strata)
        stage: Stage = "resemblance" if cls.by_index else "prepared"
        result = inputs.shared(
            pipeline, stage, key, lambda: fit(kept)(terms, settings.axes, samples.scheme, runtime)
        )
        alone = formula.variables if len(formula.variables) == 1 and not numbers else ()
        cautions = (
            *samples.cautions(formula.variables, alone),
            *_model_cautions(result, model, settings.axes),
        )
        misread = every.misread(formula.variables if settings.model else ())
        skewed = skew_notices(inputs, numbers, samples.numbers(numbers)) if numbers else ()
        return cls(
            result, pipeline, (*misread, *blanks, *cautions, *skewed, *notices), model, samples, settings.axes
        )

    @property
    def numbers(self) -> list[str]:
        return [name for name in self.model.variables if name in self.model.covariates]

    @property
    def categories(self) -> list[str]:
        return list(self.model.categories(self.model.variables))

    @property
    def weights(self) -> Floats | None:
        return self.result.weights

    @property
    def observed(self) -> Floats:
        return self.result.observed

    def pictures(self, arrows: int) -> list[Picture]:
        """Return the fitted samples with the variables, the same with species, and the observed samples."""
        result, plain = self.result, self.picture()
        beside = result.residual_scores[:, : self.asked_axes - 1]
        scores = np.hstack([result.scores, beside])
        left = [f"Residual 1 ({100 * value / result.total:.1f}%)" for value in result.residual_eigenvalues]
        single = ("The model has one axis; the other is the first of what it leaves.",) if beside.size else ()
        plain = replace(plain, axis_titles=(*plain.axis_titles, *left[: beside.shape[1]]))
        tips = axis_correlations(scores, self.samples.numbers(self.numbers), self.weights)
        main = replace(
            plain,
            scores=scores,
            arrows=(Arrows("Variables", tuple(self.numbers), tips),) if self.numbers else (),
            landmarks=tuple(
                Landmarks(name, each.levels, fit_category(scores, each.codes, None, self.weights).centroids)
                for name, each in self.model.variables.items()
                if name in self.categories
            ),
            notes=(model_summary(result.tests), *single),
            caption=f"{plain.caption} They lie where the model puts them.",
        )
        triplot = self.with_species(replace(main, title="Triplot", every_plane=False), arrows)
        notes = ("The samples lie where their species put them, on the same axes.", *single)
        observed = replace(plain, title="Observed", scores=np.hstack([result.observed, beside]), notes=notes)
        return [main, *filter(None, [triplot]), observed]

    def tables(self) -> list[View]:
        return [_terms_listing(self)]

    def diagnostic(self) -> View:
        return axes_listing(self.result, weighted=self.weights is not None, fitted=self.result.tests.r2)

    def sentences(self) -> list[Part]:
        after = f" and {self.samples.strata.name}" if self.samples.strata else ""
        terms = " + ".join(self.result.tests.terms)
        return [
            *self.conversion_sentences(),
            sentence(f"The {self.points} were ordinated by ", self.words(), f" on the model {terms}."),
            kinds_sentence(self.numbers, self.categories),
            sentence(
                f"The whole model, and each term after all the others{after}, were tested by permuting "
                "each term's residuals on the others",
                aside(self.samples.permuting, self.permuting),
                ".",
            ),
            sentence(f"R² was adjusted by {self.adjustment}", aside(PERES_NETO), "."),
        ]


class ByDbrda(Modelled):
    name, title, aliases = "dbrda", "dbRDA", ("DistLM", "RDA", "capscale", "redundancy analysis")
    variation, adjustment = "SS", "Ezekiel's formula"
    permuting = sentence("Smith's method; ", paper("Winkler et al. 2014"))

    @classmethod
    def prepare(cls, inputs: Inputs, runtime: Runtime) -> tuple[Pipeline, tuple[Notice, ...], Fitter]:
        pipeline = inputs.pipeline(runtime)
        return (
            pipeline,
            distance_notices(pipeline),
            lambda kept: partial(dbrda, run_distances(pipeline).keep_items(kept)),
        )

    def words(self) -> Sentence:
        return sentence("distance-based redundancy analysis", aside("dbRDA", MCARDLE_ANDERSON))

    def with_species(self, main: Picture, count: int) -> Picture | None:
        if not (table := self.species_table()):
            return None
        table = table.keep_species(varies_within(table.values, None))
        tips = axis_correlations(main.scores, table.values)
        shown = leading((tips[:, : min(2, self.result.axes)] ** 2).sum(axis=1), count)
        arrows = Arrows("Species", pick(table.species, shown), tips[shown], species=True)
        note = f"The {len(shown)} species that correlate best with the axes, of {len(table.species):,}."
        return replace(main, arrows=(*main.arrows, arrows), notes=(*main.notes, note))


class ByCca(Modelled):
    name, title, aliases, by_index = "cca", "CCA", ("canonical correspondence analysis", "CANOCO"), False
    variation, adjustment, permuting = "Inertia", "permutation", TE_BEEST

    @classmethod
    def prepare(cls, inputs: Inputs, runtime: Runtime) -> tuple[Pipeline, tuple[Notice, ...], Fitter]:
        pipeline, table, notices = prepared_table(inputs, runtime, weighted=True)

        def fitter(kept: Ints) -> Callable[..., Constrained]:
            rows = table.keep_samples(kept)
            return partial(cca, rows.keep_species(rows.values.sum(axis=0) > 0))

        return pipeline, notices, fitter

    def words(self) -> Sentence:
        return sentence("canonical correspondence analysis", aside("CCA", TER_BRAAK))

    def with_species(self, main: Picture, count: int) -> Picture:
        species = self.result.species
        assert species
        places = np.hstack([species.scores, species.residual])[:, : main.scores.shape[1]]
        shown = leading(species.weights * (species.scores[:, :2] ** 2 @ self.result.eigenvalues[:2]), count)
        points = Landmarks("Species", pick(species.labels, shown), places[shown], species=True)
        note = f"The {len(shown)} leading species of {len(species.labels):,}, as points."
        return replace(main, landmarks=(*main.landmarks, points), notes=(*main.notes, note))

    @property
    def species(self) -> SpeciesValues:
        assert self.result.species
        return SpeciesValues(self.result.species.labels, self.result.species.scores)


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
    """Return a sentence on how much the model explains."""
    test = "" if math.isnan(tests.whole.p) else f", p = {tests.whole.p:.2g}"
    test += " within the strata" if test and tests.whole.blocked else ""
    return f"The model explains {tests.r2:.1%} of the variation (adjusted R² {tests.adjusted_r2:.3f}{test})."


def _terms_listing(found: Modelled) -> Listing:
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
    headings = ("Term", "df", found.variation, "%", "F", "p", "VIF", "Reading")
    return Listing(
        "Terms", headings, rows, notes, caption="Tests of the model, and of each term after the others."
    )


def model_json(found: Modelled | None) -> dict[str, Any]:
    """Return the JSON keys of a dbRDA or CCA, which are null for the other methods."""
    tests = found and found.result.tests

    def of(test: TermTest) -> dict[str, Any]:
        assert tests
        r2 = test.ss / tests.total
        blocked = test.blocked and {"df": test.blocked.df, "ss": test.blocked.ss, "f": test.blocked.f}
        return {"df": test.df, "ss": test.ss, "r2": r2, "f": test.f, "p": test.p, "blocked": blocked}

    whole = of(tests.whole) if tests else {}
    return (
        documented(
            "The whole model of a dbRDA or CCA, and its test with every sample as a replicate.",
            model=found and found.model.formula.text,
            df=whole.get("df"),
            ss=whole.get("ss"),
            r2=whole.get("r2"),
            adjusted_r2=tests and tests.adjusted_r2,
            f=whole.get("f"),
            p=whole.get("p"),
        )
        | documented(
            "With strata, the model's `df`, `ss` and `f` after them. `p` belongs to this F.",
            blocked=whole.get("blocked"),
        )
        | documented(
            "By name, each after all the others: `df`, `ss`, `r2`, `f`, `p`, `blocked` and `vif`.",
            terms=tests
            and {name: of(each) | {"vif": tests.inflation[name]} for name, each in tests.terms.items()},
        )
        | documented(
            "The `df` and `ss` that the model leaves.",
            residual=tests and {"df": tests.whole.residual_df, "ss": tests.residual_ss},
        )
        | documented(
            "Where their species put the samples on the same axes.", observed_scores=found and found.observed
        )
    )
