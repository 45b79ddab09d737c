"""What the ordinations and the tests ask of the runs that they study."""

from collections.abc import Iterable

import numpy as np

from compahtui.analyses.spec import Subject
from compahtui.core.data.matrix import Matrix
from compahtui.core.data.table import Table
from compahtui.core.notice import Notice
from compahtui.core.options import Options
from compahtui.core.output_choices import NO_MATRIX
from compahtui.core.pipeline import Analysis, analyse
from compahtui.core.resemblance.distances import beyond_identical, distance_matrix
from compahtui.core.runtime import Runtime
from compahtui.core.settings import FactorName, Whole, setting


def permutations_setting() -> int:
    return setting(999, Whole(1, 10**7), "Permutations", "The number of random permutations.", "N")


def strata_setting() -> str | None:
    return setting(
        None, FactorName(), "Strata", "Permute only within this factor's levels, such as years.", "FACTOR"
    )


def without_matrix(subject: Subject, options: Options, runtime: Runtime) -> Analysis:
    """The run as far as the prepared table, with NESSm settled."""
    assert subject.data is not None
    return analyse(subject.data, options.changed({"prsmm": NO_MATRIX, "prncl": 0}), runtime, subject.known)


def run_distances(analysis: Analysis) -> Matrix:
    assert analysis.matrix
    return distance_matrix(analysis.matrix, analysis.options.index)


def distance_notices(analysis: Analysis) -> tuple[Notice, ...]:
    """The run's warnings, and any that come of reading a ready matrix as distances."""
    ready = analysis.data if isinstance(analysis.data, Matrix) else None
    beyond = beyond_identical(ready, analysis.options.index) if ready else None
    return (*analysis.notices, beyond) if beyond else analysis.notices


def other_subject(subject: Subject) -> Subject:
    """The run to compare with, as a subject of its own."""
    other = subject.other_analysis()
    return Subject(other.data, other.options, other.stages)


def index_words(options: Options) -> str:
    """For example "CNESS, m 10" or "Bray-Curtis, fourth root"."""
    words = [options.index.short_title]
    words += [f"m {options.nessm}"] if options.uses_m else []
    words += [options.transformation.title.lower()] if options.trans else []
    words += [f"Stand {step.code}" for step in options.standardizations]
    return ", ".join(words + ([f"NDrop {options.ndrop}"] if options.ndrop else []))


def same_data(subject: Subject) -> tuple[Notice, ...]:
    """A warning if the two runs are of one table, and so could never be unrelated."""
    ours, theirs = subject.data, subject.other.data if subject.other else None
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
    return tuple(Notice(notice.code, f"In the other run: {notice.message}") for notice in notices)
