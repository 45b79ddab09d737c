"""The Mantel test: does the run's matrix go with another run's, with kilometres, or with numeric factors?"""

import math
from dataclasses import asdict, replace

from compahtui.analyses.common import (
    distance_notices,
    distance_sentences,
    index_words,
    run_distances,
    same_data,
)
from compahtui.analyses.explanatory import Explanatory
from compahtui.analyses.inputs import Inputs
from compahtui.analyses.json_output import documented
from compahtui.analyses.mantel.findings import mantel_outcome
from compahtui.analyses.mantel.second_matrices import AUTO, MantelSettings, SecondMatrix, second_matrices
from compahtui.analyses.mantel.views import DECAY, decay_chart, mantel_chart, mantel_listing
from compahtui.analyses.methods import Part, cited, paper
from compahtui.analyses.readings import permutation_note
from compahtui.analyses.result import AnalysisResult
from compahtui.analyses.spec import EXPLAINS, AnalysisSpec, MenuEntry
from compahtui.analyses.variable_outcomes import TESTS, Outcome, Outcomes
from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Floats
from compahtui.core.pipeline import Pipeline
from compahtui.core.runtime import Runtime
from compahtui.core.stats.mantel import Mantel, mantel
from compahtui.core.words import listed
from compahtui.render.views import Chart, View


def _compute(inputs: Inputs, settings: MantelSettings, runtime: Runtime) -> AnalysisResult:
    pipeline = inputs.pipeline(runtime)
    assert pipeline.matrix
    index, other = pipeline.options.index, inputs.other.pipeline(runtime) if inputs.other else None
    every = Explanatory.of(pipeline, settings.permutations, settings.strata)
    samples, kept, blanks = every.complete([])
    distances, notices = run_distances(pipeline, kept), list(blanks)
    results, charts, words = dict[str, Mantel](), dict[str, Chart](), dict[str, list[str]]()
    each_alone, circular = list[Outcome](), same_data(inputs)
    for second in second_matrices(samples, other, settings):
        matrix, among = distances.keep_items(second.items), samples.among(second.items)
        ours = matrix.lower
        results[second.name] = result = _tested(ours, second, among, settings, runtime)
        notices += second.notices
        words.setdefault(second.words, []).extend(second.variables)
        if math.isnan(result.r):
            message = f"{second.name} cannot be tested: that takes 3 samples or more, at distances that vary."
            notices.append(Notice("too-few", message))
            continue
        notices += among.cautions(second.variables)
        each_alone.append(mantel_outcome(inputs, among, matrix, second, result, settings, runtime))
        if second.kilometres:
            values = pipeline.matrix.keep_items(kept[second.items]).lower
            charts[second.name] = decay_chart(values, second.lower, index, result)
        else:
            charts[second.name] = mantel_chart(ours, second.lower, index.short_title, second.axis_title)

    notices += () if settings.against or settings.geographic or other else samples.misread()
    first, outcomes = next(iter(results)), Outcomes.of_separate(each_alone)
    similar = other is not None and settings.versus_as_is and other.options.index.similarity
    notes = (
        f"{settings.correlation.capitalize()}'s r with the distances by {index_words(pipeline)}.",
        *(["The other run's values are similarities, so there p tests for an r below 0."] if similar else []),
        *outcomes.samples_note(),
        permutation_note(samples.scheme, settings.strata),
    )
    tests = [{"against": name} | asdict(result) for name, result in results.items()]
    json = (
        documented("Those of the first test.", r=results[first].r, p=results[first].p)
        | documented("For each: what it was `against`, `r`, `p` and the number of `items`.", tests=tests)
        | documented("How the test was drawn.", permutations=samples.permutations, seed=samples.seed)
    )
    notices += [*circular, *outcomes.notices("Mantel"), *distance_notices(pipeline)]
    drawn, strongest = _drawn(charts, outcomes)
    shown: list[View] = [
        mantel_listing(results, outcomes, notes, pipeline.options.r_mode, circular=first if circular else ""),
        *drawn,
    ]
    shown[1:1] = [outcomes.listing("r", corrected=True)] if outcomes else []
    methods = [*_sentences(pipeline, other, words, samples, settings), *outcomes.sentences()]
    return inputs.result(
        shown,
        json,
        notices,
        methods,
        pipeline,
        other_basis=other,
        findings=outcomes.findings,
        evidence=(TESTS, strongest) if outcomes else (),
        design=outcomes.design,
    )


def _drawn(charts: dict[str, Chart], outcomes: Outcomes) -> tuple[list[Chart], str]:
    """The charts of kilometres, of the first test and of the strongest, with the title of the last."""
    if not outcomes:
        return [], ""
    first, strongest = next(iter(charts.values())), charts[outcomes[0].name]
    drawn = [*dict.fromkeys([*(each for each in charts.values() if each.title == DECAY), first])]
    if strongest not in drawn:
        drawn.append(strongest := replace(strongest, title="Strongest"))
    return drawn, strongest.title


def _sentences(
    pipeline: Pipeline,
    other: Pipeline | None,
    words: dict[str, list[str]],
    samples: Explanatory,
    settings: MantelSettings,
) -> list[Part]:
    """`words` has each kind of second matrix, with the names of its variables."""
    converted = distance_sentences(other) if other and not settings.versus_as_is else []
    against = (text.format(listed(list(dict.fromkeys(names)), 20)) for text, names in words.items())
    return [
        *dict.fromkeys([*distance_sentences(pipeline), *converted]),
        cited(
            f"The dissimilarities were correlated with {' and with '.join(against)} by a Mantel test",
            f"{settings.correlation.capitalize()}'s r",
            samples.permuting,
            paper("Mantel 1967"),
        ),
    ]


def _tested(
    ours: Floats, second: SecondMatrix, samples: Explanatory, settings: MantelSettings, runtime: Runtime
) -> Mantel:
    """Distances that go with similarities have an r below 0, so that is the tail to test."""
    sign, ranks = -1 if second.similarity else 1, settings.correlation == "spearman"
    result = mantel(ours, sign * second.lower, len(second.items), samples.scheme, runtime, ranks=ranks)
    untestable = second.variables and len(samples.fixed_by_strata(second.variables)) == len(second.variables)
    return replace(result, r=sign * result.r, p=math.nan if untestable else result.p)


SPEC = AnalysisSpec(
    "mantel",
    "Mantel test",
    "Test whether the matrix goes with numeric factors, with kilometres, or with another run's matrix.",
    MantelSettings,
    _compute,
    "other run",
    entries=(
        MenuEntry("Mantel", question=EXPLAINS, place=4, aliases=("RELATE",), factor="against"),
        MenuEntry(
            "Distance decay",
            preset={"geographic": AUTO},
            question=EXPLAINS,
            aliases=("geographic distance", "kilometres", "spatial autocorrelation"),
            meaning="Are distant samples less alike? A Mantel test against great-circle kilometres.",
        ),
    ),
)
