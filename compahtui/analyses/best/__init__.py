"""BEST: which variables, together, best match the pattern among the samples?"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from compahtui.analyses.best import views
from compahtui.analyses.common import (
    distance_notices,
    distance_sentences,
    index_words,
    permutations_setting,
    run_distances,
    strata_setting,
)
from compahtui.analyses.explanatory import ADD_VARIABLES, Explanatory, kinds_sentence, skew_notices
from compahtui.analyses.findings import Claim, capitalized, community
from compahtui.analyses.inputs import Inputs
from compahtui.analyses.json_output import documented
from compahtui.analyses.methods import Part, aside, cited, paper, sentence
from compahtui.analyses.readings import permutation_note
from compahtui.analyses.result import AnalysisResult
from compahtui.analyses.spec import EXPLAINS, AnalysisSpec, MenuEntry
from compahtui.analyses.variable_findings import VariableJudge
from compahtui.analyses.variable_outcomes import TESTS, Outcome, Outcomes
from compahtui.core.data.matrix import Matrix
from compahtui.core.data.table import Labels, pick
from compahtui.core.data.variables import Variable, variable
from compahtui.core.design.clues import is_serial
from compahtui.core.design.sampling import Replicates
from compahtui.core.environment.best import Best, Match, best
from compahtui.core.environment.screening import correlations, strong_pairs
from compahtui.core.environment.variable_tests import Predictor, VariableTest, best_test
from compahtui.core.errors import DataError
from compahtui.core.notice import Fix, Notice
from compahtui.core.numerics.arrays import Floats
from compahtui.core.resemblance.distances import gower_centred
from compahtui.core.runtime import Runtime
from compahtui.core.setting_refs import ref
from compahtui.core.settings import FactorName, Integer, Repeated, Settings, setting
from compahtui.core.stats.mantel import factor_distances
from compahtui.core.words import counted, listed

WARNINGS = {"constant-variable": "BEST left out a variable that has the same value in every sample."}
_INTERCHANGEABLE = 0.95
"""From this |r|, Clarke and Ainsworth keep only one of two variables."""


@dataclass(frozen=True, kw_only=True)
class BestSettings(Settings):
    against: Sequence[str] = setting(
        (),
        Repeated(FactorName()),
        "Against",
        "A numeric variable to try. With none, all but IDs, times and coordinates.",
        "NAME",
    )
    up_to: int | None = setting(None, Integer(1), "Up to", "The most variables in a subset.", "N")
    permutations: int = permutations_setting()
    strata: str | None = strata_setting()


def _compute(inputs: Inputs, settings: BestSettings, runtime: Runtime) -> AnalysisResult:
    pipeline = inputs.pipeline(runtime)
    every = Explanatory.of(pipeline, settings.permutations, settings.strata)
    misread = [] if settings.against else list(every.misread())
    layout = [] if settings.against else _layout_numbers(inputs, every)
    left_out = f"Left out, as they name or place the samples: {listed(layout, 20)}." if layout else ""
    asked = every.named(settings.against) or [n for n in every.candidates("number") if n not in layout]
    if not asked:
        advice = f"{left_out} Name any with {ref('against')}." if layout else ADD_VARIABLES
        advice = misread[0].template if misread else advice
        raise DataError(f"BEST needs numeric variables that differ among the samples. {advice}")
    samples, kept, blanks = every.complete(asked)
    matrix = run_distances(pipeline, kept)
    distances, numbers = matrix.lower, samples.numbers(asked)
    gaps = "".join(f" {notice.template}" for notice in blanks)
    if len(kept) < 3 or np.ptp(distances) <= 1e-12 * distances.max():
        raise DataError(
            f"BEST ranks the distances between samples, so it needs 3 or more at distances that vary. It has "
            f"{counted(len(kept), 'sample')}. Try other variables ({ref('against')}) or another index.{gaps}"
        )
    varies = np.ptp(numbers, axis=0) > 0
    names, numbers = pick(tuple(asked), np.flatnonzero(varies)), numbers[:, varies]
    notices = [*misread, *blanks]
    if constant := [name for name in asked if name not in names]:
        fault = f"Every sample has the same {listed(constant)}, which can explain nothing"
        if not names:
            raise DataError(f"{fault}. Choose other variables ({ref('against')}).{gaps}")
        notices.append(Notice("constant-variable", f"{fault} and was left out."))

    found = best(distances, numbers, samples.scheme, runtime, largest=settings.up_to)
    outcome = _outcome(inputs, samples, matrix, names, found, settings, runtime)
    outcomes = Outcomes([outcome])
    notices += [
        *outcomes.notices("BEST"),
        *samples.cautions(names),
        *_interchangeable(names, numbers),
        *skew_notices(inputs, names, numbers),
    ]
    notes = (
        f"Spearman's ρ between the distances by {index_words(pipeline)} and those of the variables' "
        "z-scores.",
        f"p allows for the search: {permutation_note(samples.scheme, settings.strata)}",
        *filter(None, [left_out]),
    )
    top = found.matches[0].variables
    apart = factor_distances(numbers[:, top])
    shown = (
        views.by_size_listing(found, names, outcome, notes),
        outcomes.listing("ρ"),
        views.subsets_listing(found, names),
        views.match_chart(distances, apart, pipeline.options.index.short_title, pick(names, top)),
    )
    methods = [
        *distance_sentences(pipeline),
        *_sentences(found, names, samples, settings),
        *outcomes.sentences(),
    ]
    return inputs.result(
        shown,
        _json(found, names, samples),
        (*notices, *distance_notices(pipeline)),
        methods,
        pipeline,
        findings=[outcome.finding],
        evidence=(TESTS, "Match"),
        design=outcome.design,
    )


def _layout_numbers(inputs: Inputs, samples: Explanatory) -> list[str]:
    """The numbers that are IDs, coordinates or factors of the design, and so measure no environment."""
    design = inputs.designs(samples.labels, samples.factors)[0]

    def is_layout(each: Variable) -> bool:
        if each.name in design.variables and (
            design.declared or each.meaning == "treatment" or design.parents[each.name]
        ):
            return True
        numbering = each.meaning is None and len(each.levels) == len(each.texts) and is_serial(each)
        return (
            numbering or design.is_time(each.name) or each.meaning not in (None, "measurement", "treatment")
        )

    return [name for name in samples.candidates("number") if is_layout(variable(samples.factors, name))]


def _outcome(
    inputs: Inputs,
    samples: Explanatory,
    distances: Matrix,
    names: Labels,
    found: Best,
    settings: BestSettings,
    runtime: Runtime,
) -> Outcome:
    """The search is repeated on the replicates, unless they are the samples that `found` is of."""
    judge, top = VariableJudge.of(inputs, samples, names, "BEST", "ρ"), found.matches[0]

    def test(replicates: Replicates, numbers: Sequence[Predictor]) -> VariableTest:
        if replicates.are_samples and len(numbers) == len(names):
            return VariableTest.of_correlation(replicates, found.p, top.rho, pick(names, top.variables))
        between = replicates.distances(gower_centred(distances))
        return best_test(between, replicates, numbers, samples.scheme, runtime, settings.up_to)

    def claim(leading: VariableTest) -> Claim:
        if len(names) == 1:
            return judge.claim(names[0])
        subject, many = community(judge.designs[0]), f"{len(names):,} variables"
        return Claim(
            f"{capitalized(subject)} was best matched by {listed(leading.tested, 20)}, of {many}",
            f"No subset of the {many} was shown to match {subject}",
            f"{subject} changed with any of the {many}",
        )

    outcome = judge.outcome("best", [judge.number(name) for name in names], test, claim)
    return replace(outcome, name=listed(outcome.tested, 3))


def _interchangeable(names: Labels, numbers: Floats) -> Iterator[Notice]:
    r = correlations(numbers)[0]
    if not (pairs := strong_pairs(r, _INTERCHANGEABLE)):
        return
    spare: list[str] = []
    for first, later in sorted(pairs):
        if names[first] not in spare and names[later] not in spare:
            spare.append(names[later])
    described = [f"{names[first]} with {names[later]} (r = {r[first, later]:.2f})" for first, later in pairs]
    yield Notice(
        "collinear-variables",
        f"Some variables nearly repeat one another: {listed(described, 3)}. Either can stand for the "
        "other in "
        f"the best subset, and together they count double. Keep one of each pair ({ref('against')}).",
        Fix(f"Leave out {listed(spare, 2)}", {"against": [name for name in names if name not in spare]}),
    )


def _sentences(found: Best, names: Labels, samples: Explanatory, settings: BestSettings) -> list[Part]:
    limit = f" of up to {counted(settings.up_to, 'variable')}" if settings.up_to else ""
    search = (
        sentence(f"a stepwise search among subsets{limit}", aside("BVSTEP", paper("Clarke and Warwick 1998")))
        if found.stepwise
        else sentence(f"trying all {counted(len(found.matches), 'subset')}{limit}")
    )
    return [
        kinds_sentence(names, ()),
        sentence(
            "The subset of them whose Euclidean distances, on z-scores, had the highest Spearman "
            "correlation with "
            "the dissimilarities",
            aside("BEST", paper("Clarke and Ainsworth 1993")),
            " was found by ",
            search,
            ".",
        ),
        cited(
            "It was tested by repeating the whole search on permuted samples",
            samples.permuting,
            paper("Clarke et al. 2008"),
        ),
    ]


def _json(found: Best, names: Labels, samples: Explanatory) -> dict[str, Any]:
    def of(match: Match) -> dict[str, Any]:
        return {"variables": pick(names, match.variables), "rho": match.rho}

    return (
        documented("The `variables` of the best subset, and their `rho`.", best=of(found.matches[0]))
        | documented("The same for the best subset of 1, 2, 3… variables.", by_size=[*map(of, found.by_size)])
        | documented("Of the global test, which repeats the search on permuted samples.", p=found.p)
        | documented("The samples and the variables that were used.", labels=samples.labels, variables=names)
        | documented(
            "How many were tried, and whether in steps.", subsets=len(found.matches), stepwise=found.stepwise
        )
        | documented("How the test was drawn.", permutations=samples.permutations, seed=samples.seed)
    )


SPEC = AnalysisSpec(
    "best",
    "BEST",
    "Find the variables that together best match the pattern among the samples, and test the match.",
    BestSettings,
    _compute,
    "options",
    entries=(MenuEntry("BEST", question=EXPLAINS, place=3, aliases=("BIOENV", "BVSTEP"), factor="against"),),
)
