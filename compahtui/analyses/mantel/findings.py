"""The finding of a Mantel test, from the distances between the replicates."""

from collections.abc import Sequence

import numpy as np

from compahtui.analyses.common import same_data
from compahtui.analyses.explanatory import Explanatory
from compahtui.analyses.inputs import Inputs
from compahtui.analyses.mantel.second_matrices import MantelSettings, SecondMatrix
from compahtui.analyses.variable_findings import Claim, VariableJudge
from compahtui.analyses.variable_outcomes import Outcome
from compahtui.core.data.matrix import Matrix
from compahtui.core.environment.replicates import Replicates
from compahtui.core.environment.variable_tests import (
    Predictor,
    VariableTest,
    least_p,
    mantel_test,
    variable_distances,
)
from compahtui.core.ordination.axes import leading_eigen
from compahtui.core.resemblance.distances import gower_centred
from compahtui.core.runtime import Runtime
from compahtui.core.stats.mantel import Mantel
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
    theirs, invalid = (
        Matrix(second.lower.max() - second.lower if second.similarity else second.lower, ours.labels),
        "",
    )
    by_numbers = bool(second.variables) and not second.kilometres
    if by_numbers:
        predictors = [
            Predictor(name, samples.numbers([name]), judge.is_category(name)) for name in second.variables
        ]
        what = f"the difference in {listed(second.variables)}"
    elif second.kilometres:
        predictors, what = (
            [Predictor("position", samples.numbers(second.variables))],
            "the distance between them",
        )
    else:
        eigenvalues, vectors = leading_eigen(gower_centred(theirs), _AXES)
        predictors, what = (
            [Predictor("the second run", vectors * np.sqrt(eigenvalues))],
            "that in the second run",
        )
        invalid = "both runs come from the same table" if same_data(inputs) else ""

    def test(replicates: Replicates, members: Sequence[Predictor]) -> VariableTest:
        if replicates.are_samples and len(members) == len(predictors):
            return VariableTest(
                replicates, plain.p, -plain.r if second.similarity else plain.r, least_p(replicates)
            )
        other = (
            variable_distances(replicates, members)
            if by_numbers
            else replicates.distances(gower_centred(theirs))
        )
        between, ranks = replicates.distances(gower_centred(ours)), settings.correlation == "spearman"
        return mantel_test(between, other, replicates, samples.scheme, runtime, ranks=ranks)

    subject = "the difference between communities"
    claim = Claim(f"{subject} grew with {what}", f"{subject} was not shown to grow with {what}")
    return judge.outcome(second.name, predictors, test, claim, invalid=invalid, named=bool(settings.against))
