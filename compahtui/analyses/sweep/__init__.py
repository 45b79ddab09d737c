"""One option over several values."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from compahtui.analyses.compare import CompareSettings, agreement_sentence
from compahtui.analyses.inputs import Inputs
from compahtui.analyses.json_output import attribute_list, documented
from compahtui.analyses.methods import Part
from compahtui.analyses.result import AnalysisResult
from compahtui.analyses.run.methods import clustering_sentences
from compahtui.analyses.spec import REAL, AnalysisSpec, MenuEntry
from compahtui.core.cluster.compare import agreement, matrix_correlation
from compahtui.core.errors import CompahError, OptionError
from compahtui.core.numerics.arrays import Floats
from compahtui.core.numerics.ranks import average_ranks
from compahtui.core.options import Options
from compahtui.core.pipeline import Pipeline
from compahtui.core.runtime import Runtime
from compahtui.core.runtime.progress import counter
from compahtui.core.runtime.threads import in_threads, single_threaded_blas
from compahtui.core.setting_refs import as_flag, worded
from compahtui.core.settings import Coded, Kind, Repeated, Word, setting
from compahtui.core.words import listed
from compahtui.render.views import Cell, Chart, Heading, Listing, Series

_MOST_VALUES = 500
_EVERY_M_UP_TO = 60
_MOST_SIDE_BY_SIDE = 2000
SWEPT = {
    "nessm": f"m from 1 to the smallest total: every m up to {_EVERY_M_UP_TO}, else 40 on a log scale.",
    "clusm": "All the linkages.",
    "trans": "All the transformations.",
    "stand": "Each standardization alone.",
    "simopt": "All the indices.",
    "beta": "Flexible linkage's Beta from -1 to 0.75.",
    "ndrop": "NDrop from 0 to 5.",
}


@dataclass(frozen=True, kw_only=True)
class SweepSettings(CompareSettings):
    vary: str | None = setting(
        None,
        Word(SWEPT),
        "Vary",
        "The option to vary; else NESSm where it is used, or the linkage.",
        "OPTION",
    )
    values: tuple[str, ...] = setting(
        (),
        Repeated(Kind()),
        "Values",
        "The values to try, as in 1,5,10 or 1-20; else all the usual ones.",
        "LIST",
    )


def _usual_values(name: str, base: Pipeline) -> list[Any]:
    kind = Options.declared()[name].single
    if isinstance(kind, Coded):
        return [choice.code for choice in kind.choices]
    if name != "nessm":
        return [step / 4 for step in range(-4, 4)] if name == "beta" else list(range(6))
    assert base.prepared
    totals = base.prepared.transformed.values.sum(axis=1)
    largest = max(int(totals[totals > 0].min()), 1)
    if largest <= _EVERY_M_UP_TO:
        return list(range(1, largest + 1))
    return sorted({round(m) for m in np.geomspace(1, largest, 40)})


def _listed_values(texts: tuple[str, ...]) -> list[Any]:
    values: list[Any] = []
    for word in re.findall(r"[^,\s]+", " ".join(texts)):
        ends = re.fullmatch(r"(\d{1,9})-(\d{1,9})", word)
        values += range(int(ends[1]), int(ends[2]) + 1)[: _MOST_VALUES + 1] if ends else [word]
    if not 0 < len(values) <= _MOST_VALUES:
        raise OptionError(f"A sweep takes from 1 to {_MOST_VALUES} values, as in 1,5,10 or 1-20.")
    return values


class _Outcome(NamedTuple):
    items: int | None = None
    cophenetic_r: float | None = None
    rank_correlation: float | None = None
    adjusted_rand: float | None = None
    warnings: Sequence[str] = ()
    error: str | None = None


def _outcome(inputs: Inputs, base: Pipeline, ranks: Floats | None, groups: int, runtime: Runtime) -> _Outcome:
    """One value's row. A value that cannot be run says why, and the others go on."""
    try:
        pipeline = inputs.pipeline(runtime, "clustering")
        assert base.tree and pipeline.tree and pipeline.clustering
        return _Outcome(
            len(pipeline.labels),
            pipeline.clustering.cophenetic_r,
            1.0 if pipeline.matrix is base.matrix else matrix_correlation(base, pipeline, ranks),
            agreement(base.tree, pipeline.tree, groups).adjusted_rand,
            [notice.code for notice in pipeline.notices],
        )
    except CompahError as error:
        return _Outcome(error=worded(error.template, as_flag))


def _outcomes(
    inputs: Inputs, base: Pipeline, variants: list[Options], groups: int, runtime: Runtime, stage: str
) -> list[_Outcome]:
    """Each variant's row. Runs that are small enough go side by side, and larger ones share the cores."""
    assert base.matrix
    small = len(base.labels) <= _MOST_SIDE_BY_SIDE
    ranks = average_ranks(base.matrix.lower) if small else None
    each, advance = Runtime(threads=1 if small else runtime.threads), counter(runtime, stage, len(variants))

    def row(options: Options) -> _Outcome:
        # Each variant has stages of its own, or a long sweep would hold all its matrices.
        found = _outcome(
            replace(inputs, options=options, stages=dict(base.stages)), base, ranks, groups, each
        )
        advance(1)
        return found

    with single_threaded_blas():
        return list(in_threads(row, variants, min(runtime.threads, 4) if small else 1))


def _compute(inputs: Inputs, settings: SweepSettings, runtime: Runtime) -> AnalysisResult:
    base = inputs.pipeline(runtime, "clustering")
    name = settings.vary or ("nessm" if base.prepared and base.options.uses_m else "clusm")
    declared = Options.declared()[name]
    if not base.options.applies(name) or (base.prepared is None and name not in ("clusm", "beta")):
        raise OptionError(
            f"{declared.label} has no effect on this run. Vary another option, or change these first."
        )
    values = _listed_values(settings.values) if settings.values else _usual_values(name, base)
    variants = [base.options.changed({name: value}) for value in values]
    groups = settings.groups(len(base.labels))
    outcomes = _outcomes(inputs, base, variants, groups, runtime, f"Sweeping {declared.label}")

    swept = [getattr(options, name) for options in variants]
    swept = [value[0] if value else 0 for value in swept] if name == "stand" else swept
    each = partial(attribute_list, outcomes)
    json = (
        documented(
            "The option that was varied, and its values, which the other lists follow.",
            option=name,
            values=swept,
        )
        | documented("The number of groups compared.", cut=groups)
        | documented("How many samples were left.", items=each("items"))
        | documented("Of each tree.", cophenetic_r=each("cophenetic_r"))
        | documented(
            "Of each matrix with that of the present options.", rank_correlation=each("rank_correlation")
        )
        | documented("Of each cut with that of the present options.", adjusted_rand=each("adjusted_rand"))
        | documented(
            "Why a value could not be run, and its warnings.",
            error=each("error"),
            warning_codes=each("warnings"),
        )
    )
    tried = listed([declared.text(getattr(options, name)) or "0" for options in variants], 12)
    methods: list[Part] = [
        *clustering_sentences(base),
        f"The analysis was repeated with COMPAH's option {declared.label} set to {tried} in turn.",
        agreement_sentence(groups),
    ]
    return inputs.result(
        _views(name, swept, outcomes, groups, base.options.r_mode), json, base.notices, methods, base
    )


_MEASURES = {"cophenetic_r": "Cophenetic r", "rank_correlation": "Rank corr.", "adjusted_rand": "Adj. Rand"}


def _views(
    name: str, values: list[Any], outcomes: list[_Outcome], groups: int, r_mode: bool
) -> tuple[Listing | Chart, ...]:
    declared = Options.declared()[name]
    kind = declared.single
    names: list[Cell] = (
        [f"{value} {kind.find(value).title}" for value in values] if isinstance(kind, Coded) else values
    )
    rows = [
        (
            shown,
            each.items,
            *(getattr(each, key) for key in _MEASURES),
            each.error or ", ".join(each.warnings),
        )
        for shown, each in zip(names, outcomes, strict=True)
    ]
    note = (
        "Each run against the present options: the rank correlation of the matrices, "
        f"and the adjusted Rand index at {groups} groups (1 is the same groups)."
    )
    listing = Listing(
        "Sweep",
        (
            declared.label,
            Heading("Species" if r_mode else "Samples", exported="Samples"),
            *_MEASURES.values(),
            "Warnings",
        ),
        rows,
        (note,),
        caption="How the result changes with one option.",
    )
    if isinstance(kind, Coded):
        return (listing,)
    order = np.argsort(values)
    along = np.array(values, dtype=float)[order]
    series = tuple(
        Series(title, "line", along, np.array(attribute_list(outcomes, key), dtype=float)[order])
        for key, title in _MEASURES.items()
    )
    return listing, Chart(
        "Curves", declared.label, "Agreement", series, log_x=along[0] > 0 and along[-1] > _EVERY_M_UP_TO
    )


SPEC = AnalysisSpec(
    "sweep",
    "Sweep",
    "Run one option over several values, and tabulate how each outcome agrees with the present options.",
    SweepSettings,
    _compute,
    needs="options",
    entries=(MenuEntry("Sweep an option", question=REAL, place=2, aliases=("sweep", "sensitivity")),),
    follow_tree=SweepSettings.following,
)
