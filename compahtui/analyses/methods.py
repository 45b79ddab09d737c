"""What was done in a run, in sentences for the methods section of a paper."""

from collections.abc import Iterator

from compahtui.analyses import references
from compahtui.analyses.run.run import Run
from compahtui.core.data.matrix import samples_of
from compahtui.core.data.table import Table
from compahtui.core.pipeline import Pipeline
from compahtui.core.settings import Choice
from compahtui.core.words import counted, exact_number, listed
from compahtui.files.source import Selection
from compahtui.formats.spreadsheet.layout import split_treatment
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
    "z-score": "converted to z-scores within each species",
    "hypergeometric": "converted to hypergeometric probabilities",
    "hypergeometric-norm": "converted to hypergeometric probabilities normalized in each sample",
    "hypergeometric-fractional": "converted without rounding to hypergeometric probabilities",
    "hypergeometric-fractional-norm": (
        "converted without rounding to hypergeometric probabilities normalized in each sample"
    ),
}
_SORTED_BY = {
    "upgma": "group-average (UPGMA) sorting",
    "wpgma": "simple-average (WPGMA) sorting",
    "single": "single linkage",
    "complete": "complete linkage",
    "issq": "incremental sums of squares, applied to the values as they are",
}
_COMMON_NOUNS = ("Chord", "Cosine", "Geodesic", "Percent")


def methods_paragraph(run: Run) -> str:
    pipeline = run.pipeline
    treated = [
        f'"{text}" as {value:g}' for text, value in map(split_treatment, run.opened.source.layout.treat)
    ]
    sentences = [f"Entries that were not numbers were counted: {listed(treated, 20)}."] if treated else []
    sentences += _selecting(run.opened.source.selection, len(samples_of(run.opened.unselected)))
    if pipeline.prepared:
        sentences += _preparing(pipeline)
    if pipeline.matrix:
        sentences += _comparing(pipeline)
    sentences += _grouping(run)
    sentences.append(
        f"The calculations were made with compahtui {__version__}, which follows COMPAH96 "
        f"({references.COMPAH})."
    )
    return " ".join(sentences)


def _aside(*parts: str) -> str:
    return f" ({'; '.join(filter(None, parts))})" if any(parts) else ""


def _selecting(selection: Selection, samples: int) -> Iterator[str]:
    if selection.where:
        yield f"The analysis was limited to samples with {listed(selection.where, 20)}."
    if selection.keep:
        yield f"It used a chosen set of {counted(len(selection.keep), 'species')}."
    if selection.leave_out:
        yield f"It left out {listed(selection.leave_out)}."
    if selection.multiply_by:
        yield f"Values were multiplied by {selection.multiply_by}."
    if selection.aggregate_by:
        yield f"Species were summed by {selection.aggregate_by}."
    if selection.pool_by:
        yield (
            f"The {'' if selection.where else f'{samples:,} '}samples were "
            f"{'averaged' if selection.pool == 'mean' else 'summed'} by "
            f"{listed(selection.pool_by)}."
        )


def _preparing(pipeline: Pipeline) -> Iterator[str]:
    data, options, prepared = pipeline.data, pipeline.options, pipeline.prepared
    assert isinstance(data, Table) and prepared
    yield f"The data were {counted(len(data.species), 'species')} in {counted(len(data.samples), 'sample')}."
    if options.ndrop:
        yield f"Species found in fewer than {options.ndrop + 1:,} samples were excluded."
    kept = prepared.standardized
    if len(kept.samples) < len(data.samples):
        draws = max(options.index.draws, 1) * options.m if options.uses_m else 0
        small = f" or had fewer than {draws:,} individuals" if draws > 1 else ""
        yield f"Samples that were empty{small} were excluded."
    steps = [_phrase(options.transformation, _TRANSFORMED, "transformed")] if options.trans else []
    for step in options.standardizations:
        m = f"m = {options.m}" if step.hypergeometric else ""
        steps.append(_phrase(step, _STANDARDIZED, "standardized") + _aside(m, step.source))
    if steps:
        yield f"Abundances were {', then '.join(steps)}."
    if options.min_contribution:
        share = exact_number(options.min_contribution)
        yield f"Only species that contributed at least {share}% of the total sum of squares were kept."
    if kept.values.shape != data.values.shape:
        yield (
            f"The analysis used {counted(len(kept.species), 'species')} and "
            f"{counted(len(kept.samples), 'sample')}."
        )
    if options.dummy:
        value = exact_number(options.dummy)
        yield f"A dummy species of abundance {value} was added to every sample ({references.DUMMY_SPECIES})."
    if pipeline.consensus:
        yield (
            f"The sample size m = {options.m} was chosen so that CNESS was about equally correlated "
            f"(Kendall's τ) with CNESS at m = 1 and at the largest m considered ({references.CNESS})."
        )


def _phrase(choice: Choice, phrases: dict[str, str], verb: str) -> str:
    return phrases.get(choice.name, f"{verb} ({choice.title})")


def _comparing(pipeline: Pipeline) -> Iterator[str]:
    options, index = pipeline.options, pipeline.options.index
    if pipeline.prepared:
        details = [f"m = {options.m}"] if index.hypergeometric else []
        if options.canberra_double_zeros and options.applies("canberra_double_zeros"):
            details.append("counting double zeros")
        if pipeline.resemblance and pipeline.resemblance.cmzero is not None:
            details.append(f"with {pipeline.resemblance.cmzero:.6g} for a zero that faced a non-zero value")
        title = index.title.lower() if index.title.startswith(_COMMON_NOUNS) else index.title
        title = f"the {title}" if title.endswith(("metric", "complement")) else title
        start = (
            f"{'Species' if options.r_mode else 'Samples'} were compared by "
            f"{title}{_aside(*details, index.source)}"
        )
    else:
        kind = "similarities" if index.similarity else "dissimilarities"
        start = f"The {len(pipeline.labels):,} items were taken from a matrix of {kind}"
    if not pipeline.clustering:
        yield start + "."
        return
    strategy, r = options.strategy, pipeline.clustering.cophenetic_r
    beta = f"β = {exact_number(options.beta).replace('-', '−')}" if strategy.uses_beta else ""
    sorting = _SORTED_BY.get(strategy.name, f"{strategy.title.lower()} sorting")
    yield f"{start} and clustered by {sorting}{_aside(beta, strategy.source)}."
    if r is not None:
        yield f"The cophenetic correlation ({references.COPHENETIC}) was {r:.3f}."


def _grouping(run: Run) -> Iterator[str]:
    grouping, view = run.grouping, run.tree_view()
    if run.simprof:
        rarefied = ", on samples rarefied to each group's smallest total" * run.options.index.hypergeometric
        yield (
            f"Splits were tested by SIMPROF ({grouping.permutations:,} permutations; α = {grouping.alpha:g}; "
            f"{references.SIMPROF}){rarefied}."
        )
    if view is None or view.groups is None:
        return
    groups = counted(int(view.groups.max()), "group")
    if grouping.cut_level is not None:
        yield f"The tree was cut at {exact_number(grouping.cut_level)}, into {groups}."
    else:
        yield f"The tree was cut into {groups}." if grouping.cut else f"The significant splits gave {groups}."
