"""PCA-H, PCoA, NMDS, PCA and CA of a run, for the analyses that show one ordination and that compare two."""

from dataclasses import dataclass, replace
from typing import ClassVar, Self

from compahtui.analyses.common import distance_notices, index_words, run_distances
from compahtui.analyses.inputs import Inputs
from compahtui.analyses.methods import Part, Sentence, aside, cited, paper, sentence
from compahtui.analyses.ordinate import views
from compahtui.analyses.ordinate.method import ByEigenanalysis, Ordinated, SpeciesValues
from compahtui.analyses.ordinate.plots import Overlay, Picture, leading
from compahtui.analyses.ordinate.settings import OrdinationSettings
from compahtui.analyses.ordinate.stress import stress_notices, stress_sentence, stress_summary
from compahtui.core.advice import not_metric
from compahtui.core.data.checks import refuse_negatives
from compahtui.core.data.matrix import Matrix
from compahtui.core.data.table import Table, pick
from compahtui.core.errors import DataError
from compahtui.core.notice import Fix, Notice
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.ordination.axes import Ordination
from compahtui.core.ordination.ca import Ca, ca
from compahtui.core.ordination.nmds import Nmds, is_raced, nmds
from compahtui.core.ordination.pca import Pca, TableAxes, pca
from compahtui.core.ordination.pcah import cness_options, is_plain_cness, pcah, probability_options
from compahtui.core.ordination.pcoa import Pcoa, pcoa
from compahtui.core.pipeline import Pipeline
from compahtui.core.prepare.steps import prepare
from compahtui.core.runtime import Runtime
from compahtui.core.setting_refs import ref
from compahtui.core.words import counted, listed
from compahtui.render.views import View

WARNINGS = {
    "pcah-uses-cness": "PCA-H used CNESS, and not the run's own index.",
    "fewer-axes": "The samples span fewer axes than were asked for.",
    "arbitrary-axes": "Other axes would do just as well, as when all the samples are equally far apart.",
}
_NMDS_ITEMS = range(10, 501)
"""With fewer samples, a stress of 0 is too easily had; with more, NMDS is too slow for a default."""


class ByPcoa(ByEigenanalysis[Pcoa]):
    name, title, aliases = "pcoa", "PCoA", ("PCO", "metric MDS")

    @classmethod
    def compute(cls, inputs: Inputs, settings: OrdinationSettings, runtime: Runtime) -> Self:
        pipeline = inputs.pipeline(runtime)
        notices = filter(None, (*distance_notices(pipeline), not_metric(pipeline.options, "a PCoA")))
        return cls(pcoa(run_distances(pipeline), settings.axes, runtime), pipeline, tuple(notices))

    def words(self) -> Sentence:
        return sentence("principal coordinates analysis", aside(paper("Gower 1966")))

    def diagnostic(self) -> View:
        return views.axes_listing(self.result, negative=self.result.negative.tolist())


@dataclass(frozen=True, eq=False)
class ByNmds(Ordinated[Nmds]):
    name, title, aliases, seeded = "nmds", "NMDS", ("MDS", "metaMDS"), True
    starts: int

    @classmethod
    def compute(cls, inputs: Inputs, settings: OrdinationSettings, runtime: Runtime) -> Self:
        pipeline = inputs.pipeline(runtime)
        distances, how = run_distances(pipeline), (settings.axes, settings.starts, pipeline.options.seed)
        result = inputs.shared(
            pipeline, "resemblance", ("nmds", *how), lambda: nmds(distances, *how, runtime)
        )
        return cls(result, pipeline, (*distance_notices(pipeline), *stress_notices(result)), settings.starts)

    def words(self) -> Sentence:
        starts = f"the best of a PCoA start and {self.starts:,} random ones"
        return sentence(
            f"non-metric multidimensional scaling in {counted(self.result.axes, 'dimension')}",
            aside(starts, f"stress {self.result.stress:.3f}", paper("Kruskal 1964")),
        )

    def sentences(self) -> list[Part]:
        raced = (
            "The random starts were compared on a random subset of the samples, and up to three of the best "
            "were completed on all."
        )
        return [*super().sentences(), *([raced] if is_raced(len(self.result.labels), self.starts) else [])]

    def picture(self) -> Picture:
        result = self.result
        return Picture(
            self.title,
            result.labels,
            result.scores,
            tuple(f"NMDS {axis + 1}" for axis in range(result.axes)),
            corner=f"{result.axes}D stress: {result.stress:.2f}",
            caption=f"{self.caption} {stress_sentence(result)}",
            remarks=(stress_summary(result),),
        )

    def diagnostic(self) -> View:
        return views.shepard_chart(self.result, self.pipeline.options.index.short_title)


class ByPca(ByEigenanalysis[Pca]):
    name, title, by_index = "pca", "PCA", False
    aliases: ClassVar[tuple[str, ...]] = ("principal components", "factor analysis")

    @classmethod
    def compute(cls, inputs: Inputs, settings: OrdinationSettings, runtime: Runtime) -> Self:
        pipeline, table, notices = prepared_table(inputs, runtime, weighted=False)
        return cls(pca(table, settings.axes, runtime), pipeline, notices)

    def words(self) -> Sentence:
        return sentence("principal components analysis of the centred table", aside(paper("Pearson 1901")))

    def sentences(self) -> list[Part]:
        biplots = cited("Species were shown in biplots", paper("Gabriel 1971"))
        return [*super().sentences(), biplots]

    def pictures(self, arrows: int) -> list[Picture]:
        result, plain, kept = self.result, self.picture(), "CNESS distances" if self.by_index else "distances"
        shown, note = _leading_species(result, arrows)

        def biplot(title: str, reading: str, samples: Floats, species: Floats) -> Picture:
            tips = Overlay("Species", pick(result.species, shown), species[shown], species=True)
            return replace(
                plain, title=title, scores=samples, arrows=(tips,), notes=(reading, note), every_plane=False
            )

        alike = "Covariance biplot: species that go together point alike."
        return [
            plain,
            biplot("Biplot", f"Euclidean biplot: the samples keep their {kept}.", *result.euclidean_biplot()),
            biplot("Covariance", alike, *result.covariance_biplot()),
        ]

    def tables(self) -> list[View]:
        note = (
            "Each species' share of the variance, and its loadings, whose squares add up to 1 on each axis."
        )
        return [views.species_listing(self.result, "Variance %", "Loading {}", self.result.loadings, note)]

    @property
    def species(self) -> SpeciesValues:
        each = self.result
        return SpeciesValues(each.species, None, each.loadings, each.contribution, each.contribution_by_axis)


class ByPcaH(ByPca):
    name, title, aliases, by_index = "pcah", "PCA-H", (), True

    @classmethod
    def compute(cls, inputs: Inputs, settings: OrdinationSettings, runtime: Runtime) -> Self:
        table, asked = inputs.table, inputs.options
        pipeline = inputs.pipeline(runtime, "prepared", cness_options(asked))
        probabilities = prepare(table, probability_options(pipeline.options), runtime).standardized
        notices = pipeline.notices
        if not is_plain_cness(asked):
            message = (
                f"PCA-H always shows the samples by CNESS. It used {index_words(pipeline)}, and not the "
                "run's SIMOPT, Stand, mode or dummy species. PCoA shows the run's own matrix."
            )
            notices += (Notice("pcah-uses-cness", message, Fix("Use PCoA", {"method": "pcoa"})),)
        return cls(pcah(probabilities, settings.axes, runtime), pipeline, notices)

    def words(self) -> Sentence:
        name = "principal components analysis of hypergeometric probabilities"
        return sentence(name, aside("PCA-H", paper("Trueblood et al. 1994")))

    def conversion_sentences(self) -> list[str]:
        return []

    def tables(self) -> list[View]:
        result, note = self.result, "Each species' share of the squared CNESS distances, and of each axis."
        return [views.species_listing(result, "CNESS %", "Axis {} %", result.contribution_by_axis, note)]


class ByCa(ByEigenanalysis[Ca]):
    name, title, aliases, by_index = "ca", "CA", ("correspondence analysis", "reciprocal averaging"), False

    @classmethod
    def compute(cls, inputs: Inputs, settings: OrdinationSettings, runtime: Runtime) -> Self:
        pipeline, table, notices = prepared_table(inputs, runtime, weighted=True)
        return cls(ca(table, settings.axes, runtime), pipeline, notices)

    def words(self) -> Sentence:
        return sentence(
            "correspondence analysis", aside("samples in principal coordinates", paper("Hill 1974"))
        )

    def pictures(self, arrows: int) -> list[Picture]:
        result, plain = self.result, self.picture()
        shown, note = _leading_species(result, arrows)
        species = Overlay("Species", pick(result.species, shown), result.species_scores[shown], species=True)
        notes = ("Each sample lies at the weighted average of its species.", note)
        return [plain, replace(plain, title="Biplot", landmarks=(species,), notes=notes, every_plane=False)]

    def tables(self) -> list[View]:
        note = "Each species' share of the inertia, and its place on each axis, in standard coordinates."
        return [views.species_listing(self.result, "Inertia %", "Axis {}", self.result.species_scores, note)]

    @property
    def species(self) -> SpeciesValues:
        each = self.result
        return SpeciesValues(
            each.species, each.species_scores, None, each.contribution, each.contribution_by_axis
        )

    @property
    def weights(self) -> Floats:
        return self.result.weights


UNCONSTRAINED = (ByPcaH, ByPcoa, ByNmds, ByPca, ByCa)


def _usual_method(inputs: Inputs, runtime: Runtime) -> str:
    if is_plain_cness(inputs.options) and not isinstance(inputs.data, Matrix):
        return "pcah"
    pipeline = inputs.pipeline(runtime)
    return "nmds" if not pipeline.options.index.metric and len(pipeline.labels) in _NMDS_ITEMS else "pcoa"


def ordinate(inputs: Inputs, settings: OrdinationSettings, runtime: Runtime) -> Ordinated[Ordination]:
    """Ordinate a run by the method that the settings name, or else by the one that suits its index."""
    name = _usual_method(inputs, runtime) if settings.method == "auto" else settings.method
    found = next(each for each in UNCONSTRAINED if each.name == name).compute(inputs, settings, runtime)
    result, notices = found.result, list(found.notices)
    if result.axes < settings.axes:
        message = (
            f"These {len(result.labels):,} samples span only {counted(result.axes, 'axis', 'axes')}, "
            f"not the {settings.axes:,} that were asked for."
        )
        notices.append(Notice("fewer-axes", message))
    if result.arbitrary:
        message = (
            "Other axes would show just as much, as when the samples are all equally far apart, so the plot "
            "and any fit onto it depend on the order of the rows. If the samples share few species, sum "
            f"these by genus or family ({ref('aggregate_by')})."
        )
        notices.append(Notice("arbitrary-axes", message))
    return replace(found, notices=tuple(notices))


def prepared_table(
    inputs: Inputs, runtime: Runtime, *, weighted: bool
) -> tuple[Pipeline, Table, tuple[Notice, ...]]:
    """Return the table after Trans and Stand, for the methods that use no index.

    For those that are `weighted` by the totals, it has no negative value and nothing empty.
    """
    inputs.need_table()
    asked = inputs.options
    # Neither index drops a small sample or refuses a negative value. Euclidean distance keeps empty samples.
    plain = {"simopt": "manhattan" if weighted else "euclidean", "clusm": 1, "dummy": None, "mode": "q"}
    pipeline = inputs.pipeline(runtime, "prepared", asked.changed(plain))
    assert pipeline.prepared
    table, notices = pipeline.prepared.standardized, list(pipeline.notices)
    if unread := [ref(name) for name, given in (("mode", asked.r_mode), ("dummy", asked.dummy)) if given]:
        message = f"{listed(unread)} had no effect: PCA, CA and CCA arrange the samples by the table itself."
        notices.append(Notice("no-effect", message))
    if weighted:
        made_by = "Stand" if pipeline.prepared.edited.values.min() >= 0 else ""
        refuse_negatives(table, "correspondence analysis", made_by, f"use PCA ({ref('method', 'pca')})")
        if not (filled := table.values.any(axis=1)).all():
            raise DataError(
                f"Stand leaves nothing in sample {table.samples[int(filled.argmin())]}, so correspondence "
                f"analysis cannot weigh it. Leave the standardization out ({ref('stand')}).",
                Fix("Do not standardize", {"stand": ()}),
            )
        table = table.keep_species(table.values.sum(axis=0) > 0)
    return pipeline, table, tuple(notices)


def _leading_species(result: TableAxes, count: int) -> tuple[Ints, str]:
    """The species that count most on axes 1 and 2, and a note that says so."""
    shown = leading((result.loadings[:, :2] ** 2) @ result.eigenvalues[:2], count)
    return shown, f"The {len(shown)} leading species of {len(result.species):,}."
