"""Procrustes analysis: how alike are two runs' ordinations?"""

from dataclasses import dataclass, replace

from compahtui.analyses.common import of_other_run, permutations_setting, same_data
from compahtui.analyses.explanatory import Explanatory
from compahtui.analyses.findings import Claim
from compahtui.analyses.inputs import Inputs
from compahtui.analyses.json_output import documented
from compahtui.analyses.methods import Part, cited, paper, sentence
from compahtui.analyses.ordinate.settings import OrdinationSettings
from compahtui.analyses.ordinate.unconstrained import ordinate
from compahtui.analyses.procrustes import views
from compahtui.analyses.readings import permutation_note
from compahtui.analyses.result import AnalysisResult
from compahtui.analyses.spec import REAL, AnalysisSpec, MenuEntry
from compahtui.analyses.variable_findings import VariableJudge
from compahtui.analyses.variable_outcomes import TESTS, Outcome, Outcomes
from compahtui.core.data.table import pick
from compahtui.core.design.sampling import Replicates
from compahtui.core.environment.variable_tests import Predictor, VariableTest
from compahtui.core.ordination.procrustes import Procrustes, procrustes
from compahtui.core.pipeline import item_factors
from compahtui.core.runtime import Runtime
from compahtui.core.stats.cautions import few_distinct, few_permutations
from compahtui.core.stats.design import match_labels
from compahtui.core.stats.permutations import PermutationScheme, distinct_orders
from compahtui.render.views import View


@dataclass(frozen=True, kw_only=True)
class ProcrustesSettings(OrdinationSettings):
    permutations: int = permutations_setting()


def _compute(inputs: Inputs, settings: ProcrustesSettings, runtime: Runtime) -> AnalysisResult:
    other = inputs.second_run()
    ours, theirs = ordinate(inputs, settings, runtime), ordinate(other, settings, runtime)
    our_items, their_items, unmatched = match_labels(ours.result.labels, theirs.result.labels)
    labels = pick(ours.result.labels, our_items)
    scheme = PermutationScheme(settings.permutations, inputs.options.seed)
    result = procrustes(ours.result.scores[our_items], theirs.result.scores[their_items], scheme, runtime)

    factors = item_factors(inputs.data, ours.pipeline.options, labels)
    samples = Explanatory(labels, factors, scheme.permutations, scheme.seed)
    invalid = "the axes are arbitrary" if ours.result.arbitrary or theirs.result.arbitrary else ""
    invalid = "both runs come from the same table" if same_data(inputs) else invalid
    outcome = _outcome(replace(inputs, options=ours.pipeline.options), samples, result, invalid, runtime)
    valid = Outcomes([] if invalid else [outcome])

    first, second = (f"{one.title} ({one.made_from})" for one in (ours, theirs))
    shown: tuple[View, ...] = (
        views.procrustes_listing(
            result, (f"This run: {first}. The other: {second}.", permutation_note(scheme))
        ),
        *([valid.listing("r")] if valid else []),
        views.procrustes_chart(result, labels, first, second),
        views.residuals_listing(result, labels, ours.pipeline.options.item),
    )
    json = (
        documented("The samples that both runs have.", labels=labels)
        | documented(
            "The correlation, the misfit and the test.", r=result.correlation, m2=result.m2, p=result.p
        )
        | documented(
            "This run's points, and the other's laid over them.", scores=result.target, rotated=result.rotated
        )
        | documented("Each sample's distance between the two.", residuals=result.residuals)
        | documented("How the test was drawn.", permutations=scheme.permutations, seed=scheme.seed)
    )
    of_other = of_other_run(notice for notice in theirs.notices if notice not in ours.notices)
    cautions = (
        *few_distinct(distinct_orders(len(labels)), settings.permutations),
        *few_permutations(settings.permutations),
    )
    methods: list[Part] = [
        *dict.fromkeys([*ours.conversion_sentences(), *theirs.conversion_sentences()]),
        sentence("The first run was ordinated by ", ours.words(), " and the second by ", theirs.words(), "."),
        cited(
            "The two were compared by symmetric Procrustes analysis",
            f"{settings.permutations:,} permutations",
            paper("Peres-Neto and Jackson 2001"),
        ),
        *valid.sentences(),
    ]
    notices = (
        *unmatched,
        *same_data(inputs),
        *valid.notices("Procrustes"),
        *cautions,
        *ours.notices,
        *of_other,
    )
    return inputs.result(
        shown,
        json,
        notices,
        methods,
        ours.pipeline,
        by_index=ours.by_index,
        other_basis=theirs.pipeline,
        findings=None if same_data(inputs) else [outcome.finding],
        evidence=("Procrustes" if invalid else TESTS, "Overlay"),
    )


def _outcome(
    inputs: Inputs, samples: Explanatory, plain: Procrustes, invalid: str, runtime: Runtime
) -> Outcome:
    """The second ordination is tested as a variable would be."""

    def test(replicates: Replicates, _: object) -> VariableTest:
        found, shapes = plain, [replicates.residuals(each) for each in (plain.target, plain.rotated)]
        if not all(each.any() for each in shapes):
            return VariableTest(replicates)
        if not replicates.are_samples:
            found = procrustes(
                shapes[0], shapes[1], replace(samples.scheme, strata=replicates.strata), runtime
            )
        return VariableTest.of_correlation(replicates, found.p, found.correlation)

    judge = VariableJudge.of(inputs, samples, (), "Procrustes", "r")
    claim = Claim(
        "The two ordinations agreed",
        "The two ordinations were not shown to agree",
        "the two ordinations agreed",
    )
    return judge.outcome(
        "procrustes", [Predictor("the second run", plain.rotated)], test, claim, invalid=invalid
    )


SPEC = AnalysisSpec(
    "procrustes",
    "Procrustes",
    "Lay another run's ordination over this one's, and measure how well they agree.",
    ProcrustesSettings,
    _compute,
    "other run",
    entries=(MenuEntry("Procrustes", question=REAL, aliases=("PROTEST",)),),
)
