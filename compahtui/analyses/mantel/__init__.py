"""The Mantel test: does the run's matrix go with another run's, or with numeric factors?"""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace

import numpy as np

from compahtui.analyses.common import (
    distance_notices,
    distance_sentences,
    index_words,
    of_other_run,
    permutations_setting,
    run_distances,
    same_data,
    strata_setting,
)
from compahtui.analyses.inputs import Inputs
from compahtui.analyses.mantel.views import mantel_chart, mantel_listing
from compahtui.analyses.methods import Part, aside, paper, sentence
from compahtui.analyses.readings import permutation_note
from compahtui.analyses.result import AnalysisResult
from compahtui.analyses.spec import EXPLAINS, AnalysisSpec, MenuEntry
from compahtui.core.data.matrix import Matrix
from compahtui.core.data.variables import complete_samples, variable, variables
from compahtui.core.errors import OptionError
from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.pipeline import Pipeline
from compahtui.core.runtime import Runtime
from compahtui.core.setting_refs import ref
from compahtui.core.settings import FactorName, Repeated, Settings, Word, setting
from compahtui.core.stats.cautions import few_distinct, few_permutations
from compahtui.core.stats.design import match_labels
from compahtui.core.stats.mantel import Mantel, factor_distances, mantel
from compahtui.core.stats.permutations import PermutationScheme, distinct_orders
from compahtui.core.words import listed
from compahtui.render.views import Chart

CORRELATIONS = {
    "pearson": "Of the distances, as in vegan.",
    "spearman": "Of their ranks, as in PRIMER's RELATE.",
}


@dataclass(frozen=True, kw_only=True)
class MantelSettings(Settings):
    against: Sequence[str] = setting(
        (),
        Repeated(FactorName()),
        "Against",
        "A numeric factor to test against. With none, and no second run, all are taken.",
        "FACTOR",
    )
    correlation: str = setting("pearson", Word(CORRELATIONS), "Correlation", "The kind of correlation.")
    permutations: int = permutations_setting()
    strata: str | None = strata_setting()


@dataclass(frozen=True, eq=False)
class _Rival:
    """What the run's matrix is set against: distances between some of its items."""

    name: str
    items: Ints
    lower: Floats
    notices: tuple[Notice, ...]


def _compute(inputs: Inputs, settings: MantelSettings, runtime: Runtime) -> AnalysisResult:
    pipeline = inputs.pipeline(runtime)
    distances, strata, notices = _stratified(run_distances(pipeline), pipeline, settings.strata)
    scheme = PermutationScheme(settings.permutations, pipeline.options.seed, strata)
    results, charts = dict[str, Mantel](), list[Chart]()
    other = inputs.other.pipeline(runtime) if inputs.other else None
    for rival in _rivals(other, settings, distances):
        ours, among = distances.keep_items(rival.items).lower, scheme.among(rival.items)
        ranks = settings.correlation == "spearman"
        results[rival.name] = result = mantel(
            ours, rival.lower, len(rival.items), among, runtime, ranks=ranks
        )
        notices += rival.notices
        if np.isnan(result.r):
            message = f"{rival.name} cannot be tested: that takes 3 samples or more, at distances that vary."
            notices.append(Notice("too-few", message))
        else:
            notices += few_distinct(distinct_orders(result.items, among.strata), settings.permutations)
            charts = charts or [
                mantel_chart(ours, rival.lower, pipeline.options.index.short_title, rival.name)
            ]

    first, circular = next(iter(results)), same_data(inputs)
    notes = (
        f"{settings.correlation.capitalize()}'s r with the distances by {index_words(pipeline)}.",
        permutation_note(scheme, settings.strata),
    )
    json = {
        "r": results[first].r,
        "p": results[first].p,
        "tests": [{"against": name} | asdict(result) for name, result in results.items()],
        "permutations": scheme.permutations,
        "seed": scheme.seed,
    }
    notices += [*circular, *few_permutations(settings.permutations), *distance_notices(pipeline)]
    listing = mantel_listing(results, notes, circular=first if circular else "")
    within = f" within {settings.strata}" if settings.strata else ""
    names = list(results)[bool(other) :]
    against = ["those of the second run"] if other else []
    against += [f"the Euclidean distances of the z-scores of {listed(names, 20)}"] if names else []
    methods: list[Part] = [
        *dict.fromkeys([*distance_sentences(pipeline), *(distance_sentences(other) if other else ())]),
        sentence(
            f"The dissimilarities were correlated with {' and with '.join(against)} by a Mantel test",
            aside(
                f"{settings.correlation.capitalize()}'s r",
                f"{settings.permutations:,} permutations{within}",
                paper("Mantel 1967"),
            ),
            ".",
        ),
    ]
    return inputs.result((listing, *charts), json, notices, methods, pipeline, other_basis=other)


def _stratified(
    distances: Matrix, pipeline: Pipeline, name: str | None
) -> tuple[Matrix, Ints | None, list[Notice]]:
    """The matrix of the items whose stratum is known, with their factors, and their strata."""
    distances = replace(distances, factors=pipeline.factors)
    if not name:
        return distances, None, []
    strata = variable(distances.factors, name)
    items, notices = complete_samples(distances.labels, [strata])
    return distances.keep_items(items), strata.among(items).codes, list(notices)


def _rivals(other: Pipeline | None, settings: MantelSettings, distances: Matrix) -> Iterator[_Rival]:
    """The other run; then the factors together, if several were named; then each alone."""
    numeric = [
        each.name
        for each in variables(distances.factors)
        if each.kind == "number" and each.name != settings.strata
    ]
    names = list(dict.fromkeys(settings.against)) if settings.against or other else numeric
    if not names and not other:
        raise OptionError(
            "A Mantel test needs a second matrix, and these data have no numeric factor. Add some "
            f"({ref('factors_file')}), or name a second run ({ref('versus')})."
        )
    labels = distances.labels
    numbers = {name: variable(distances.factors, name).numbers(labels) for name in names}
    if other:
        ours, theirs, unmatched = match_labels(labels, other.labels)
        lower = run_distances(other).keep_items(theirs).lower
        yield _Rival(
            f"Run with {index_words(other)}",
            ours,
            lower,
            (*unmatched, *of_other_run(distance_notices(other))),
        )
    together = [names] if settings.against and len(names) > 1 else []
    for chosen in together + [[name] for name in names]:
        items, blank = complete_samples(labels, [variable(distances.factors, name) for name in chosen])
        lower = factor_distances(np.column_stack([numbers[name][items] for name in chosen]))
        yield _Rival(" + ".join(chosen), items, lower, blank)


SPEC = AnalysisSpec(
    "mantel",
    "Mantel test",
    "Test whether the matrix goes with numeric factors, or with another run's matrix.",
    MantelSettings,
    _compute,
    "other run",
    json_keys={
        "r, p": "Those of the first test.",
        "tests": "For each: what it was `against`, `r`, `p` and the number of `items`.",
        "permutations, seed": "How the test was drawn.",
    },
    entries=(MenuEntry("Mantel", "Groups", question=EXPLAINS, aliases=("RELATE",), factor="against"),),
)
