"""What the ordinations and the tests ask of the runs that they study."""

from collections.abc import Iterable

import numpy as np

from compahtui.analyses.spec import Inputs
from compahtui.core.data.matrix import Matrix
from compahtui.core.data.table import Table
from compahtui.core.notice import Notice
from compahtui.core.options import Options
from compahtui.core.output_choices import NO_MATRIX
from compahtui.core.pipeline import Pipeline, analyse
from compahtui.core.resemblance.distances import beyond_identical, distance_matrix
from compahtui.core.runtime import Runtime
from compahtui.core.settings import FactorName, Integer, setting


def permutations_setting() -> int:
    return setting(999, Integer(1, 10**7), "Permutations", "The number of random permutations.", "N")


def strata_setting() -> str | None:
    return setting(
        None, FactorName(), "Strata", "Permute only within this factor's levels, such as years.", "FACTOR"
    )


def without_matrix(inputs: Inputs, options: Options, runtime: Runtime) -> Pipeline:
    """The run as far as the prepared table, with NESSm settled."""
    assert inputs.data is not None
    return analyse(inputs.data, options.changed({"prsmm": NO_MATRIX, "prncl": 0}), runtime, inputs.known)


def run_distances(pipeline: Pipeline) -> Matrix:
    assert pipeline.matrix
    return distance_matrix(pipeline.matrix, pipeline.options.index)


def distance_notices(pipeline: Pipeline) -> tuple[Notice, ...]:
    """The run's warnings, and any that come of reading a ready matrix as distances."""
    ready = pipeline.data if isinstance(pipeline.data, Matrix) else None
    beyond = beyond_identical(ready, pipeline.options.index) if ready else None
    return (*pipeline.notices, beyond) if beyond else pipeline.notices


def other_subject(inputs: Inputs) -> Inputs:
    """The run to compare with, as a subject of its own."""
    other = inputs.other_analysis()
    return Inputs(other.data, other.options, other.stages)


def index_words(options: Options) -> str:
    """For example "CNESS, m 10" or "Bray-Curtis, fourth root"."""
    words = [options.index.short_title]
    words += [f"m {options.nessm}"] if options.uses_m else []
    words += [options.transformation.title.lower()] if options.trans else []
    words += [f"Stand {step.code}" for step in options.standardizations]
    return ", ".join(words + ([f"NDrop {options.ndrop}"] if options.ndrop else []))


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


def each_once(notices: Iterable[Notice]) -> tuple[Notice, ...]:
    return tuple({notice.message: notice for notice in notices}.values())


def of_other_run(notices: Iterable[Notice]) -> tuple[Notice, ...]:
    """The other run's warnings, without their fixes, which would change this run's options."""
    return tuple(Notice(notice.code, f"In the other run: {notice.template}") for notice in notices)
