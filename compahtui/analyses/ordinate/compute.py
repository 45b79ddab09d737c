"""From a run's options to its ordination, for the analyses that show one and that compare two."""

from dataclasses import dataclass

from compahtui.analyses.common import distance_notices, distance_sentences, index_words, run_distances
from compahtui.analyses.inputs import Inputs
from compahtui.analyses.methods import Paper, Sentence, aside, paper, references, sentence
from compahtui.analyses.ordinate.stress import stress_notices
from compahtui.core.advice import not_metric
from compahtui.core.data.checks import refuse_negatives
from compahtui.core.data.matrix import Data, Matrix
from compahtui.core.data.table import Table
from compahtui.core.errors import DataError
from compahtui.core.notice import Fix, Notice
from compahtui.core.numerics.arrays import Floats
from compahtui.core.options import Options
from compahtui.core.ordination.axes import Ordination
from compahtui.core.ordination.ca import Ca, ca
from compahtui.core.ordination.constrained import Constrained
from compahtui.core.ordination.nmds import Nmds, nmds
from compahtui.core.ordination.pca import pca
from compahtui.core.ordination.pcah import cness_options, is_plain_cness, pcah, probability_options
from compahtui.core.ordination.pcoa import pcoa
from compahtui.core.pipeline import Pipeline
from compahtui.core.prepare.steps import prepare
from compahtui.core.runtime import Runtime
from compahtui.core.setting_refs import ref
from compahtui.core.settings import Integer, Settings, Word, setting
from compahtui.core.words import counted, listed

WARNINGS = {
    "pcah-uses-cness": "PCA-H used CNESS, and not the run's own index.",
    "fewer-axes": "The samples span fewer axes than were asked for.",
}
METHODS = {
    "auto": "PCA-H for CNESS; else NMDS for a semimetric index on 10 to 500 samples; else PCoA.",
    "pcah": "Principal components of hypergeometric probabilities: CNESS, with each species' part in it.",
    "pcoa": "Principal coordinates: keeps the distances as well as a few axes can.",
    "nmds": "Non-metric multidimensional scaling: keeps the rank order of the distances.",
    "pca": "Principal components of the table itself, with each species' loadings. It uses no index.",
    "ca": "Correspondence analysis of the table itself, with species as points. It uses no index.",
}
TITLES = {
    "pcah": "PCA-H",
    "pcoa": "PCoA",
    "nmds": "NMDS",
    "pca": "PCA",
    "ca": "CA",
    "dbrda": "dbRDA",
    "cca": "CCA",
}
HILL = Paper(
    "Hill 1974",
    "Hill, M. O. 1974. Correspondence analysis: a neglected multivariate method. Applied Statistics 23: "
    "340–354.",
)
PEARSON = Paper(
    "Pearson 1901",
    "Pearson, K. 1901. On lines and planes of closest fit to systems of points in space. Philosophical "
    "Magazine 2: 559–572.",
)
_NMDS_ITEMS = range(10, 501)
"""With fewer samples, a stress of 0 is too easily had; with more, NMDS is too slow for a default."""


@dataclass(frozen=True, kw_only=True)
class OrdinationSettings(Settings):
    method: str = setting("auto", Word(METHODS), "Method", "The ordination; auto suits it to the index.")
    axes: int = setting(2, Integer(1), "Axes", "The number of axes.", "N")
    starts: int = setting(
        20, Integer(0, 10_000), "Starts", "Random starts of NMDS, besides that from PCoA.", "N"
    )


@dataclass(frozen=True, eq=False)
class Ordinated:
    method: str
    result: Ordination
    pipeline: Pipeline
    """What it was made from, which for PCA-H need not have the run's options."""
    notices: tuple[Notice, ...]

    @property
    def title(self) -> str:
        return TITLES[self.method]

    @property
    def by_index(self) -> bool:
        return self.method not in ("pca", "ca", "cca")

    @property
    def weights(self) -> Floats | None:
        """The samples' weights, in the methods that have them."""
        return self.result.weights if isinstance(self.result, Ca | Constrained) else None

    @property
    def made_from(self) -> str:
        """For a note: "Bray-Curtis, fourth root", or without an index "abundances, square root"."""
        words = index_words(self.pipeline)
        return (
            words
            if self.by_index
            else "abundances" + words.removeprefix(self.pipeline.options.index.short_title)
        )


def usual_method(data: Data, options: Options, samples: int) -> str:
    """What "auto" means, in the app as in the command."""
    if is_plain_cness(options) and not isinstance(data, Matrix):
        return "pcah"
    return "nmds" if not options.index.metric and samples in _NMDS_ITEMS else "pcoa"


def method_words(found: Ordinated, settings: OrdinationSettings) -> Sentence:
    result = found.result
    if isinstance(result, Nmds):
        return sentence(
            f"non-metric multidimensional scaling in {counted(result.axes, 'dimension')}",
            aside(
                f"the best of a PCoA start and {settings.starts:,} random ones",
                f"stress {result.stress:.3f}",
                paper("Kruskal 1964"),
            ),
        )
    if found.method == "pcah":
        return sentence(
            "principal components analysis of hypergeometric probabilities",
            aside("PCA-H", paper(references.CNESS)),
        )
    if found.method == "pca":
        return sentence("principal components analysis of the centred table", aside(PEARSON))
    if found.method == "ca":
        return sentence("correspondence analysis", aside("samples in principal coordinates", HILL))
    return sentence("principal coordinates analysis", aside(paper("Gower 1966")))


def conversion_sentences(found: Ordinated) -> list[str]:
    return distance_sentences(found.pipeline) if found.by_index and found.method != "pcah" else []


def ordinate(inputs: Inputs, settings: OrdinationSettings, runtime: Runtime) -> Ordinated:
    if settings.method in ("pca", "ca"):
        pipeline, table, unread = prepared_table(inputs, runtime, weighted=settings.method == "ca")
        found = (ca if settings.method == "ca" else pca)(table, settings.axes, runtime)
        return Ordinated(settings.method, found, pipeline, (*unread, *_fewer(found, settings)))
    suits_pcah = usual_method(inputs.data, inputs.options, 0) == "pcah"
    if settings.method == "pcah" or (settings.method == "auto" and suits_pcah):
        return _by_pcah(inputs, settings, runtime)
    pipeline = inputs.pipeline(runtime)
    options, distances = pipeline.options, run_distances(pipeline)
    suits_nmds = usual_method(inputs.data, options, len(distances.labels)) == "nmds"
    result: Ordination
    if settings.method == "nmds" or (settings.method == "auto" and suits_nmds):
        how = (settings.axes, settings.starts, options.seed)
        method, result = (
            "nmds",
            inputs.shared(pipeline, "resemblance", ("nmds", *how), lambda: nmds(distances, *how, runtime)),
        )
        notices = stress_notices(result)
    else:
        method, result = "pcoa", pcoa(distances, settings.axes, runtime)
        notices = (semimetric,) if (semimetric := not_metric(options, "a PCoA")) else ()
    return Ordinated(
        method, result, pipeline, (*distance_notices(pipeline), *notices, *_fewer(result, settings))
    )


def prepared_table(
    inputs: Inputs, runtime: Runtime, *, weighted: bool
) -> tuple[Pipeline, Table, tuple[Notice, ...]]:
    """The table after Trans and Stand, for the methods that use no index.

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


def _by_pcah(inputs: Inputs, settings: OrdinationSettings, runtime: Runtime) -> Ordinated:
    table, asked = inputs.table, inputs.options
    pipeline = inputs.pipeline(runtime, "prepared", cness_options(asked))
    probabilities = prepare(table, probability_options(pipeline.options), runtime).standardized
    result = pcah(probabilities, settings.axes, runtime)
    notices = [*pipeline.notices, *_fewer(result, settings)]
    if not is_plain_cness(asked):
        message = (
            f"PCA-H always shows the samples by CNESS. It used {index_words(pipeline)}, and not the "
            "run's SIMOPT, Stand, mode or dummy species. PCoA shows the run's own matrix."
        )
        notices.append(Notice("pcah-uses-cness", message, Fix("Use PCoA", {"method": "pcoa"})))
    return Ordinated("pcah", result, pipeline, tuple(notices))


def _fewer(result: Ordination, settings: OrdinationSettings) -> tuple[Notice, ...]:
    if result.axes == settings.axes:
        return ()
    message = (
        f"These {len(result.labels):,} samples span only {counted(result.axes, 'axis', 'axes')}, "
        f"not the {settings.axes:,} that were asked for."
    )
    return (Notice("fewer-axes", message),)
