"""From a run's options to its ordination, for the analyses that show one and that compare two."""

from dataclasses import dataclass

from compahtui.analyses.common import distance_notices, distance_sentences, index_words, run_distances
from compahtui.analyses.inputs import Inputs
from compahtui.analyses.methods import Sentence, aside, paper, references, sentence
from compahtui.core.advice import not_metric
from compahtui.core.data.matrix import Data, Matrix
from compahtui.core.notice import Fix, Notice
from compahtui.core.options import Options
from compahtui.core.ordination.axes import Ordination
from compahtui.core.ordination.nmds import Nmds, nmds
from compahtui.core.ordination.pcah import cness_options, is_plain_cness, pcah, probability_options
from compahtui.core.ordination.pcoa import pcoa
from compahtui.core.pipeline import Pipeline
from compahtui.core.prepare.steps import prepare
from compahtui.core.runtime import Runtime
from compahtui.core.setting_refs import ref
from compahtui.core.settings import Integer, Settings, Word, setting
from compahtui.core.words import counted

WARNINGS = {
    "pcah-uses-cness": "PCA-H used CNESS, and not the run's own index.",
    "fewer-axes": "The samples span fewer axes than were asked for.",
    "high-stress": "The stress of an NMDS is 0.2 or more.",
    "stress-near-zero": "The stress of an NMDS is so low that the picture is degenerate.",
}
METHODS = {
    "auto": "PCA-H for CNESS; else NMDS for a semimetric index on 10 to 500 samples; else PCoA.",
    "pcah": "Principal components of hypergeometric probabilities: CNESS, with each species' part in it.",
    "pcoa": "Principal coordinates: keeps the distances as well as a few axes can.",
    "nmds": "Non-metric multidimensional scaling: keeps the rank order of the distances.",
}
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
    return sentence("principal coordinates analysis", aside(paper("Gower 1966")))


def conversion_sentences(found: Ordinated) -> list[str]:
    return [] if found.method == "pcah" else distance_sentences(found.pipeline)


def ordinate(inputs: Inputs, settings: OrdinationSettings, runtime: Runtime) -> Ordinated:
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
        notices = _stress_notices(result)
    else:
        method, result = "pcoa", pcoa(distances, settings.axes, runtime)
        notices = (semimetric,) if (semimetric := not_metric(options, "a PCoA")) else ()
    return Ordinated(
        method, result, pipeline, (*distance_notices(pipeline), *notices, *_fewer(result, settings))
    )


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


def _stress_notices(result: Nmds) -> tuple[Notice, ...]:
    if result.stress >= 0.2:
        message = (
            f"A stress of {result.stress:.2f} is high, so the picture may mislead. Add an axis "
            f"({ref('axes')})."
        )
        return (
            Notice("high-stress", message, Fix(f"Use {result.axes + 1} axes", {"axes": result.axes + 1})),
        )
    if result.stress < 0.001:
        message = (
            "The stress is nearly 0. There are too few samples for NMDS, or groups with nothing in common "
            "have each shrunk to a point. PCoA keeps the sizes of the distances."
        )
        return (Notice("stress-near-zero", message, Fix("Use PCoA", {"method": "pcoa"})),)
    return ()
