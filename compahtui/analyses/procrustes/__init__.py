"""The Procrustes study: how alike are two runs' ordinations?"""

from dataclasses import dataclass

from compahtui.analyses.inputs import (
    index_words,
    of_other_run,
    other_subject,
    permutations_setting,
    same_data,
)
from compahtui.analyses.ordinate.compute import OrdinationSettings, ordinate
from compahtui.analyses.ordinate.views import method_title
from compahtui.analyses.procrustes import views
from compahtui.analyses.readings import permutation_note
from compahtui.analyses.spec import AnalysisResult, AnalysisSpec, Inputs
from compahtui.core.data.table import pick
from compahtui.core.ordination.procrustes import procrustes
from compahtui.core.runtime import Runtime
from compahtui.core.stats.cautions import few_distinct, few_permutations
from compahtui.core.stats.design import match_labels
from compahtui.core.stats.permutations import PermutationScheme, distinct_orders


@dataclass(frozen=True, kw_only=True)
class ProcrustesSettings(OrdinationSettings):
    permutations: int = permutations_setting()


def run(inputs: Inputs, settings: ProcrustesSettings, runtime: Runtime) -> AnalysisResult:
    other = other_subject(inputs)
    ours, theirs = ordinate(inputs, settings, runtime), ordinate(other, settings, runtime)
    our_items, their_items, unmatched = match_labels(ours.result.labels, theirs.result.labels)
    labels = pick(ours.result.labels, our_items)
    scheme = PermutationScheme(settings.permutations, inputs.options.seed)
    result = procrustes(ours.result.scores[our_items], theirs.result.scores[their_items], scheme, runtime)

    first, second = (f"{method_title(one.result)} of {index_words(one.options)}" for one in (ours, theirs))
    shown = (
        views.procrustes_listing(
            result, (f"This run: {first}. The other: {second}.", permutation_note(scheme))
        ),
        views.procrustes_chart(result, labels),
        views.residuals_listing(result, labels, ours.options.item),
    )
    json = {
        "labels": labels,
        "r": result.correlation,
        "m2": result.m2,
        "p": result.p,
        "residuals": result.residuals,
        "scores": result.target,
        "rotated": result.rotated,
        "permutations": scheme.permutations,
        "seed": scheme.seed,
    }
    of_other = of_other_run(notice for notice in theirs.notices if notice not in ours.notices)
    cautions = (
        *few_distinct(distinct_orders(len(labels)), settings.permutations),
        *few_permutations(settings.permutations),
    )
    return AnalysisResult(shown, json, (*unmatched, *same_data(inputs), *cautions, *ours.notices, *of_other))


SPEC = AnalysisSpec(
    "procrustes",
    "Procrustes",
    "Lay another run's ordination over this one's, and measure how well they agree.",
    ProcrustesSettings,
    run,
    "other run",
)
