"""Settings and checks that the ordinations and the tests share."""

from collections.abc import Iterable

import numpy as np

from compahtui.analyses.inputs import Inputs
from compahtui.core.data.matrix import Matrix
from compahtui.core.data.table import Table
from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Ints
from compahtui.core.options import Options
from compahtui.core.pipeline import Pipeline
from compahtui.core.resemblance.distances import beyond_identical, distance_matrix
from compahtui.core.settings import FactorName, Integer, setting

WARNINGS = {
    "same-data": "Two runs of one table are related by construction, so their p means little.",
}


def permutations_setting() -> int:
    """Return the field of `--permutations`."""
    return setting(999, Integer(1, 10**7), "Permutations", "The number of random permutations.", "N")


def strata_setting() -> str | None:
    """Return the field of `--strata`."""
    return setting(
        None, FactorName(), "Strata", "Permute only within this factor's levels, such as years.", "FACTOR"
    )


def run_distances(pipeline: Pipeline, items: Ints | None = None) -> Matrix:
    """Return the run's matrix as distances: between all its items, or these, which are in rising order."""
    assert pipeline.matrix
    distances = distance_matrix(pipeline.matrix, pipeline.options.index)
    return distances if items is None or len(items) == len(distances.labels) else distances.keep_items(items)


def distance_notices(pipeline: Pipeline) -> tuple[Notice, ...]:
    """The run's warnings, and any that come of reading a file's matrix as distances."""
    ready = pipeline.data if isinstance(pipeline.data, Matrix) else None
    beyond = beyond_identical(ready, pipeline.options.index) if ready else None
    return (*pipeline.notices, beyond) if beyond else pipeline.notices


def preparation_words(options: Options) -> list[str]:
    """Return the steps in their order, such as "fourth root" and "Stand 8"."""
    trans = [options.transformation.title.lower()] if options.trans else []
    stand = [f"Stand {step.code}" for step in options.standardizations]
    return stand + trans if options.stand_first else trans + stand


def index_words(pipeline: Pipeline) -> str:
    """For a table's note: "CNESS, m 10" or "Bray-Curtis, fourth root"."""
    options = pipeline.options
    if pipeline.prepared is None:
        return f"the file's {'similarities' if options.index.similarity else 'dissimilarities'}"
    words = [options.index.short_title]
    words += [f"m {options.nessm}"] if options.uses_m else []
    words += preparation_words(options)
    return ", ".join(words + ([f"NDrop {options.ndrop}"] if options.ndrop else []))


def distance_sentences(pipeline: Pipeline) -> list[str]:
    """How the index became a distance, where it is not one as it stands."""
    index = pipeline.options.index
    instead = {
        "cness-squared": "CNESS",
        "cness-complement": "CNESS",
        **dict.fromkeys(
            ("euclidean-squared", "inverse-euclidean", "inverse-euclidean-squared"), "Euclidean distance"
        ),
    }
    if index.name in instead:
        return [f"For this analysis the values were converted back to {instead[index.name]}."]
    return ["Similarities were converted to dissimilarities as 1 − s."] if index.similarity else []


def same_data(inputs: Inputs) -> tuple[Notice, ...]:
    """A warning if the two runs are of one table, and so could never be unrelated."""
    ours, theirs = inputs.data, inputs.other.data if inputs.other else None
    if not (
        isinstance(ours, Table) and isinstance(theirs, Table) and np.array_equal(ours.values, theirs.values)
    ):
        return ()
    message = (
        "Both runs come from the same table, so they are related by construction and p means little. "
        "Judge their agreement by r."
    )
    return (Notice("same-data", message),)


def of_other_run(notices: Iterable[Notice]) -> tuple[Notice, ...]:
    """The other run's warnings, without their fixes, which would change this run's options."""
    return tuple(Notice(notice.code, f"In the other run: {notice.template}") for notice in notices)
