"""dbRDA and CCA of a run: their pictures, their methods text and their JSON."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar, Self

import numpy as np

from compahtui.analyses.common import distance_notices, run_distances
from compahtui.analyses.explanatory import Explanatory, kinds_sentence
from compahtui.analyses.inputs import Inputs
from compahtui.analyses.json_output import documented
from compahtui.analyses.methods import Part, Sentence, aside, cited, paper, sentence
from compahtui.analyses.ordinate.method import ByEigenanalysis, SpeciesValues, species_table
from compahtui.analyses.ordinate.model_fitting import FittedModel, ModelData, fit_model
from compahtui.analyses.ordinate.model_views import model_listings, model_summary
from compahtui.analyses.ordinate.plots import Overlay, Picture, leading
from compahtui.analyses.ordinate.settings import EnvironmentSettings
from compahtui.analyses.ordinate.unconstrained import prepared_table
from compahtui.analyses.ordinate.views import axes_listing
from compahtui.core.data.table import pick
from compahtui.core.environment.fitted import axis_correlations, fit_category, varies_within
from compahtui.core.models.model import Model
from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.ordination.ca import chi_square
from compahtui.core.ordination.constrained import Constrained, cca, dbrda
from compahtui.core.ordination.responses import DistanceResponse, TableResponse
from compahtui.core.ordination.term_tests import TermTest
from compahtui.core.pipeline import Pipeline
from compahtui.core.resemblance.distances import gower_centred, require_squares
from compahtui.core.runtime import Runtime
from compahtui.core.words import listed
from compahtui.render.views import View

Prepared = tuple[Pipeline, tuple[Notice, ...], Callable[[Ints], ModelData]]


@dataclass(frozen=True, eq=False)
class Modelled(ByEigenanalysis[Constrained]):
    """What dbRDA and CCA share. Its picture has the samples where the model puts them."""

    variation: ClassVar[str]
    """The heading of the sums of squares."""
    adjustment: ClassVar[str]
    permuting: ClassVar[Part]
    """The source of its permutation test."""

    fitted: FittedModel
    asked_axes: int

    @classmethod
    @abstractmethod
    def prepare(cls, inputs: Inputs, runtime: Runtime) -> Prepared:
        """Return the pipeline, its warnings, and a function that gives the data of some of its samples."""

    @abstractmethod
    def with_species(self, main: Picture, count: int) -> Picture | None:
        """Return the main picture with its leading species, if there are species."""

    @classmethod
    def compute(cls, inputs: Inputs, settings: EnvironmentSettings, runtime: Runtime) -> Self:
        pipeline, notices, data_of = cls.prepare(inputs, runtime)
        # CCA is of the samples even in R mode, so their design holds.
        inputs = replace(inputs, options=pipeline.options)
        every = Explanatory.of(pipeline, settings.permutations, settings.strata)
        # A stage outlasts a change of the factors, as when a cut is kept again under its old name.
        own = (settings.model, settings.condition, settings.select, settings.axes, settings.permutations)
        key = (cls.name, *own, every.seed, settings.strata, *every.factors.items())

        def fit() -> FittedModel:
            return fit_model(
                inputs, every, settings, data_of, cls.title, species_table(pipeline, every.labels), runtime
            )

        fitted = inputs.shared(pipeline, "resemblance" if cls.by_index else "prepared", key, fit)
        return cls(fitted.result, pipeline, (*fitted.notices, *notices), fitted, settings.axes)

    @property
    def model(self) -> Model:
        return self.fitted.model

    @property
    def samples(self) -> Explanatory:
        return self.fitted.samples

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
            arrows=(Overlay("Variables", tuple(self.numbers), tips),) if self.numbers else (),
            landmarks=tuple(
                Overlay(name, each.levels, fit_category(scores, each.codes, None, self.weights).centroids)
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
        return list(model_listings(self.fitted, self.variation))

    def diagnostic(self) -> View:
        return axes_listing(self.result, weighted=self.weights is not None, fitted=self.result.tests.r2)

    def sentences(self) -> list[Part]:
        fitted, strata = self.fitted, self.samples.strata
        after, terms = f" and {strata.name}" if strata else "", " + ".join(self.result.tests.terms)
        terms += f", after {listed(fitted.condition, 40)} had been taken out" if fitted.condition else ""
        selection = cited(
            f"Of {listed(fitted.candidates, 40)}, terms were added in turn by their gain in adjusted R² "
            "while p was at most 0.05, provided that all together were significant",
            paper("Blanchet et al. 2008"),
        )
        return [
            *self.conversion_sentences(),
            *([] if fitted.selected is None else [selection]),
            sentence(f"The {self.points} were ordinated by ", self.words(), f" on the model {terms}."),
            kinds_sentence(self.numbers, self.categories),
            cited(
                f"The whole model, and each term after all the others{after}, were tested by permuting "
                "each term's residuals on the others",
                self.samples.permuting,
                self.permuting,
            ),
            *fitted.outcomes.sentences(),
            cited(f"R² was adjusted by {self.adjustment}", paper("Peres-Neto et al. 2006")),
        ]


class ByDbrda(Modelled):
    name, title, aliases = "dbrda", "dbRDA", ("DistLM", "RDA", "capscale", "redundancy analysis")
    variation, adjustment = "SS", "Ezekiel's formula"
    permuting = sentence("Smith's method; ", paper("Winkler et al. 2014"))

    @classmethod
    def prepare(cls, inputs: Inputs, runtime: Runtime) -> Prepared:
        pipeline = inputs.pipeline(runtime)

        def data_of(kept: Ints) -> ModelData:
            distances = run_distances(pipeline, kept)
            require_squares(5, len(kept), "dbRDA")
            return ModelData(DistanceResponse(gower_centred(distances)), partial(dbrda, distances))

        return pipeline, distance_notices(pipeline), data_of

    def words(self) -> Sentence:
        return sentence(
            "distance-based redundancy analysis", aside("dbRDA", paper("McArdle and Anderson 2001"))
        )

    def with_species(self, main: Picture, count: int) -> Picture | None:
        if not (table := self.species_table()):
            return None
        table = table.keep_species(varies_within(table.values, None))
        tips = axis_correlations(main.scores, table.values)
        shown = leading((tips[:, : min(2, self.result.axes)] ** 2).sum(axis=1), count)
        arrows = Overlay("Species", pick(table.species, shown), tips[shown], species=True)
        note = f"The {len(shown)} species that correlate best with the axes, of {len(table.species):,}."
        return replace(main, arrows=(*main.arrows, arrows), notes=(*main.notes, note))


class ByCca(Modelled):
    name, title, aliases, by_index = "cca", "CCA", ("canonical correspondence analysis", "CANOCO"), False
    variation, adjustment, permuting = "Inertia", "permutation", paper("ter Braak and te Beest 2022")

    @classmethod
    def prepare(cls, inputs: Inputs, runtime: Runtime) -> Prepared:
        pipeline, table, notices = prepared_table(inputs, runtime, weighted=True)

        def data_of(kept: Ints) -> ModelData:
            rows = table.keep_samples(kept)
            departures = chi_square(rows := rows.keep_species(rows.values.sum(axis=0) > 0))
            return ModelData(TableResponse(departures.residuals, departures.weights), partial(cca, rows))

        return pipeline, notices, data_of

    def words(self) -> Sentence:
        return sentence("canonical correspondence analysis", aside("CCA", paper("ter Braak 1986")))

    def with_species(self, main: Picture, count: int) -> Picture:
        species = self.result.species
        assert species
        places = np.hstack([species.scores, species.residual])[:, : main.scores.shape[1]]
        shown = leading(species.weights * (species.scores[:, :2] ** 2 @ self.result.eigenvalues[:2]), count)
        points = Overlay("Species", pick(species.labels, shown), places[shown], species=True)
        note = f"The {len(shown)} leading species of {len(species.labels):,}, as points."
        return replace(main, landmarks=(*main.landmarks, points), notes=(*main.notes, note))

    @property
    def species(self) -> SpeciesValues:
        assert self.result.species
        return SpeciesValues(self.result.species.labels, self.result.species.scores)


def model_json(found: Modelled | None) -> dict[str, Any]:
    """Return the JSON keys of a dbRDA or CCA, which are null for the other methods."""
    tests, selected = found and found.result.tests, found.fitted.selected if found else None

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
        | documented(
            "With a condition, the adjusted R² of the `model` alone, the `condition` alone, what is `shared` "
            "and what is `unexplained`.",
            partition=tests and tests.partition and vars(tests.partition),
        )
        | documented(
            "The terms that were selected, in order.", selected=None if selected is None else [*selected]
        )
    )
