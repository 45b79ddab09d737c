"""The sentences that every analysis shares: preparation, the index, and the program."""

from collections.abc import Iterator

from compahtui.analyses.methods.data_steps import species_noun
from compahtui.analyses.methods.text import Part, Sentence, aside, cited, joined, paper, sentence
from compahtui.core.data.table import Table
from compahtui.core.pipeline import Pipeline
from compahtui.core.settings import Choice
from compahtui.core.words import counted, exact_number
from compahtui.files.opening import Opened
from compahtui.version import __version__

# Where the title of a choice, which suits a form, would not suit a sentence.
_TRANSFORMED = {
    "log": "log10(x + 1) transformed",
    "sqrt": "square-root transformed",
    "cube-root": "cube-root transformed",
    "fourth-root": "fourth-root transformed",
    "presence": "reduced to presence and absence",
    "round": "rounded to whole numbers",
}


_STANDARDIZED = {
    "species-max": "divided by each species' maximum",
    "species-mean": "divided by each species' mean",
    "species-total": "divided by each species' total",
    "species-range": "divided by each species' range",
    "species-sd": "divided by each species' standard deviation",
    "species-norm": "normalized to a sum of squares of 1 in each species",
    "sample-mean": "divided by each sample's mean",
    "sample-total": "divided by each sample's total",
    "sample-norm": "normalized to a sum of squares of 1 in each sample",
    "simultaneous": "divided by the root of the product of the sample's and the species' totals",
    "hellinger": "Hellinger transformed",
    "z-score": "converted to z-scores within each species",
    "hypergeometric": "converted to hypergeometric probabilities",
    "hypergeometric-norm": "converted to hypergeometric probabilities normalized in each sample",
    "hypergeometric-fractional": "converted without rounding to hypergeometric probabilities",
    "hypergeometric-fractional-norm": (
        "converted without rounding to hypergeometric probabilities normalized in each sample"
    ),
}


_COMMON_NOUNS = ("Chord", "Cosine", "Geodesic", "Percent")

PROGRAM = cited(
    f"The calculations were made with compahtui {__version__}, which follows COMPAH96",
    paper("Gallagher 1999"),
)


def source_of(choice: Choice) -> Part:
    """The paper that an option's value comes from, if it has one."""
    return paper(choice.source) if choice.source else ""


def preparation_sentences(opened: Opened, pipeline: Pipeline, *, index: bool) -> tuple[Sentence, ...]:
    """What was done to the table, and with `index` how its samples were compared."""
    steps = _preparing(pipeline, species_noun(opened)) if pipeline.prepared else ()
    return (*map(sentence, steps), *([_comparing(pipeline)] if index else []))


def _preparing(pipeline: Pipeline, noun: tuple[str, str]) -> Iterator[Part]:
    data, options, prepared = pipeline.data, pipeline.options, pipeline.prepared
    assert isinstance(data, Table) and prepared
    if options.ndrop:
        yield f"{noun[1].capitalize()} found in fewer than {options.ndrop + 1:,} samples were excluded."
    kept = prepared.standardized
    if len(kept.samples) < len(data.samples):
        draws = max(options.index.draws, 1) * options.m if options.uses_m else 0
        small = f" or had fewer than {draws:,} individuals" if draws > 1 else ""
        yield f"Samples that were empty{small} were excluded."
    steps: list[Part] = []
    for step in options.standardizations:
        m = f"m = {options.m}" if step.hypergeometric else ""
        steps.append(sentence(_phrase(step, _STANDARDIZED, "standardized"), aside(m, source_of(step))))
    if options.trans:
        place = len(steps) if options.stand_first else 0
        steps.insert(place, _phrase(options.transformation, _TRANSFORMED, "transformed"))
    if options.stand_first and options.stand == (8,) and options.transformation.name == "sqrt":
        steps[-1] = sentence(
            steps[-1], aside("Hellinger's transformation", paper("Legendre and Gallagher 2001"))
        )
    if steps:
        yield sentence("Abundances were ", joined(steps, ", then "), ".")
    if options.min_contribution:
        share = exact_number(options.min_contribution)
        yield f"Only {noun[1]} that contributed at least {share}% of the total sum of squares were kept."
    if kept.values.shape != data.values.shape:
        size = f"{counted(len(kept.species), *noun)} in {counted(len(kept.samples), 'sample')}"
        yield f"The analysis was of {size}."
    if options.dummy:
        yield cited(
            f"A dummy species of abundance {exact_number(options.dummy)} was added to every sample",
            paper("Clarke et al. 2006"),
        )
    if pipeline.consensus:
        yield cited(
            f"The sample size m = {options.m} was chosen so that the index was about equally correlated "
            "(Kendall's τ) with its values at m = 1 and at the largest m considered",
            paper("Trueblood et al. 1994"),
        )


def _phrase(choice: Choice, phrases: dict[str, str], verb: str) -> str:
    return phrases.get(choice.name, f"{verb} ({choice.title})")


def _comparing(pipeline: Pipeline) -> Sentence:
    options, index = pipeline.options, pipeline.options.index
    if not pipeline.prepared:
        return sentence(
            f"Its values were taken as {'similarities' if index.similarity else 'dissimilarities'}."
        )
    details = [f"m = {options.m}"] if index.hypergeometric else []
    if options.canberra_double_zeros and options.applies("canberra_double_zeros"):
        details.append("counting double zeros")
    if pipeline.resemblance and pipeline.resemblance.cmzero is not None:
        details.append(f"with {pipeline.resemblance.cmzero:.6g} for a zero that faced a non-zero value")
    title = index.title.lower() if index.title.startswith(_COMMON_NOUNS) else index.title
    title = f"the {title}" if title.endswith(("metric", "complement")) else title
    compared = f"{'Species' if options.r_mode else 'Samples'} were compared by {title}"
    return cited(compared, *details, source_of(index))
