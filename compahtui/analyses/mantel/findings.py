"""The finding of a Mantel test, from the distances between the replicates."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from compahtui.analyses.common import same_data
from compahtui.analyses.explanatory import Explanatory
from compahtui.analyses.findings import Claim
from compahtui.analyses.inputs import Inputs
from compahtui.analyses.mantel.second_matrices import MantelSettings, SecondMatrix
from compahtui.analyses.variable_findings import VariableJudge
from compahtui.analyses.variable_outcomes import Outcome
from compahtui.core.data.matrix import Matrix
from compahtui.core.design.sampling import Replicates
from compahtui.core.environment.variable_tests import Predictor, VariableTest
from compahtui.core.ordination.axes import leading_eigen
from compahtui.core.resemblance.distances import gower_centred
from compahtui.core.runtime import Runtime
from compahtui.core.stats.mantel import Mantel, factor_distances, mantel
from compahtui.core.words import listed

_AXES = 10
"""So many principal coordinates of a second run show where most of its variation lies."""


def mantel_outcome(
    inputs: Inputs,
    samples: Explanatory,
    ours: Matrix,
    second: SecondMatrix,
    plain: Mantel,
    settings: MantelSettings,
    runtime: Runtime,
) -> Outcome:
    """Test the run's distances against a second matrix. `plain` is the test of the samples themselves."""
    judge = VariableJudge.of(inputs, samples, second.variables, "Mantel test", "r")
    theirs = Matrix(second.lower.max() - second.lower if second.similarity else second.lower, ours.labels)
    by_numbers, invalid = bool(second.variables) and not second.kilometres, ""
    if by_numbers:
        predictors = [judge.number(name) for name in second.variables]
        what = f"the difference in {listed(second.variables)}"
    elif second.kilometres:
        predictors = [Predictor("position", samples.numbers(second.variables))]
        what = "the distance between them"
    else:
        eigenvalues, vectors = leading_eigen(gower_centred(theirs), _AXES)
        predictors = [Predictor("the second run", vectors * np.sqrt(eigenvalues))]
        what = "that in the second run"
        invalid = "both runs come from the same table" if same_data(inputs) else ""

    def test(replicates: Replicates, members: Sequence[Predictor]) -> VariableTest:
        if replicates.are_samples and len(members) == len(predictors):
            return VariableTest.of_correlation(
                replicates, plain.p, -plain.r if second.similarity else plain.r
            )
        if by_numbers:
            other = factor_distances(replicates.residuals(np.hstack([each.columns for each in members])))
        else:
            other = replicates.distances(gower_centred(theirs))
        between, ranks = replicates.distances(gower_centred(ours)), settings.correlation == "spearman"
        scheme = replace(samples.scheme, strata=replicates.strata)
        found = mantel(between, other, replicates.count, scheme, runtime, ranks=ranks)
        return VariableTest.of_correlation(replicates, found.p, found.r)

    compared = "communities" if judge.designs[0].noun == "sample" else "species"
    claim = Claim.that(f"the difference between {compared}", "grow", f"with {what}")
    return judge.outcome(second.name, predictors, test, claim, invalid=invalid, named=bool(settings.against))
