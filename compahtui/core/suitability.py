"""Whether the options suit this table, judged before a run. CNESS, the default, suits only counts."""

from collections.abc import Callable
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from compahtui.core.data.counts import (
    are_whole,
    looks_like_cover_classes,
    looks_like_percent_cover,
    looks_like_presences,
    looks_like_proportions,
    nearly_whole,
    scaled_counts_notice,
)
from compahtui.core.data.table import Table
from compahtui.core.notice import Fix, Notice
from compahtui.core.numerics.arrays import Floats, round_half_away
from compahtui.core.options import Options
from compahtui.core.words import counted

WARNINGS = {
    "not-counts": (
        "The values do not look like the counts that a method needs: on the form they look like cover, "
        "biomass, proportions, presences or measurements, and in SIMPROF like densities or means."
    ),
    "many-samples-dropped": "On the form, NESSm would drop a tenth of the samples or more.",
}

_MANY_SAMPLES = 0.1
_LEAST_USEFUL_M = 3
_MOST_REPLICATES = 12


def _recipe(label: str, trans: str, simopt: str) -> Fix:
    recipe = Options(trans=trans, simopt=simopt)
    return Fix(label, {"trans": recipe.trans, "stand": (), "simopt": recipe.simopt})


_ROOTS = _recipe("Use square root, Bray-Curtis", "sqrt", "bray-curtis")
_CNESS = _recipe("Use CNESS", "none", "cness")
_Z_SCORES = Fix("Use z-scores, Euclidean", {"trans": 0, "stand": (13,), "simopt": 7})


@dataclass(frozen=True)
class _ValueKind:
    """A kind of data other than counts. `fits` takes the non-zero values and the non-zero sample totals."""

    fits: Callable[[Floats, Floats], bool]
    description: str
    fix: Fix
    only_if_rounded: bool = False
    """Whoever chose a step that takes fractions knows that there are some."""


def _means(values: Floats, totals: Floats) -> bool:
    if are_whole(values):
        return False
    distinct = np.unique(values)
    # The tolerance allows for thirds that were saved with two decimals; tenths are any rounded measurement.
    counts = (count for count in range(2, _MOST_REPLICATES + 1) if count != 10)
    return any(nearly_whole(distinct * count, within=0.005 * count).all() for count in counts)


def _fractions(values: Floats, totals: Floats) -> bool:
    return not nearly_whole(values, within=1e-6).all()


_VALUE_KINDS = (
    _ValueKind(looks_like_presences, "presence and absence", _recipe("Use Sørensen", "none", "sorensen")),
    _ValueKind(looks_like_proportions, "proportions or percentages", _ROOTS),
    _ValueKind(looks_like_cover_classes, "cover classes", _recipe("Use Bray-Curtis", "none", "bray-curtis")),
    _ValueKind(looks_like_percent_cover, "percent cover", _ROOTS),
)
_FRACTIONAL_KINDS = (
    _ValueKind(
        _means, "means of replicates", _recipe("Use CNESS, fractional", "none", "cness-fractional"), True
    ),
    _ValueKind(
        _fractions,
        "biomass, cover or densities",
        _recipe("Use fourth root, Bray-Curtis", "fourth-root", "bray-curtis"),
        True,
    ),
)


@dataclass(frozen=True, eq=False)
class _Summary:
    """All that is needed of a table, so that each change of an option costs next to nothing."""

    negative: bool
    kind: _ValueKind | None
    scaled: Notice | None
    totals: Floats
    rounded_totals: Floats
    richness: Floats


_summaries: WeakKeyDictionary[Table, _Summary] = WeakKeyDictionary()


def suitability(table: Table, options: Options) -> tuple[Notice, ...]:
    """Return a warning of the first way in which the options do not suit the table, with a fix.

    Only the first call on a table reads its values.
    """
    summary = _summary(table)
    notice = _negative(options) if summary.negative else None
    if options.uses_m and not summary.negative:
        notice = _not_counts(summary, options) or _many_dropped(summary, options)
    return (notice,) if notice else ()


def data_look(table: Table) -> tuple[str, Fix]:
    """Return a sentence on what the values look like, and the set-up that suits them."""
    summary = _summary(table)
    if summary.negative:
        return "Measurements, some of them negative.", _Z_SCORES
    if summary.kind and summary.kind.fits is looks_like_presences:
        low, high = summary.richness.min(), summary.richness.max()
        return f"Presence and absence, {low:,.0f} to {high:,.0f} species a sample.", summary.kind.fix
    if summary.kind:
        return f"These look like {summary.kind.description}.", summary.kind.fix
    if not len(summary.totals):
        return "Every value is zero.", _CNESS
    if summary.scaled:
        return "These look like densities.", _FRACTIONAL_KINDS[-1].fix
    low, high = summary.totals.min(), summary.totals.max()
    span = f"{low:,.0f}" if low == high else f"{low:,.0f} to {high:,.0f}"
    small = np.mean(summary.totals < Options().m) >= _MANY_SAMPLES
    return f"Whole counts, {span} a sample.", _ROOTS if small else _CNESS


def holds_presences(table: Table) -> bool:
    """Return whether every value is 0 or 1."""
    kind = _summary(table).kind
    return kind is not None and kind.fits is looks_like_presences


def _summary(table: Table) -> _Summary:
    if table not in _summaries:
        _summaries[table] = _summarize(table.values)
    return _summaries[table]


def _summarize(table: Floats) -> _Summary:
    present = table != 0
    richness = np.count_nonzero(present, axis=1)
    values, samples = table[present], np.repeat(np.arange(len(table)), richness)
    held, negative = richness > 0, bool((values < 0).any())
    with np.errstate(all="ignore"):
        totals = np.bincount(samples, values, len(table))[held].astype(np.float64)
        rounded = np.bincount(samples, round_half_away(values), len(table))[held].astype(np.float64)
        kind = scaled = None
        if len(values) and not negative:
            kind = next(
                (each for each in _VALUE_KINDS + _FRACTIONAL_KINDS if each.fits(values, totals)), None
            )
            scaled = scaled_counts_notice(values)
    return _Summary(negative, kind, scaled, totals, rounded, richness[held].astype(np.float64))


def _negative(options: Options) -> Notice | None:
    if options.index.allows_negatives and not options.uses_m and not options.transformation.compresses:
        return None
    return Notice(
        "not-counts",
        "The table has negative values, which these options cannot take. If they are measurements, "
        "use z-scores (Stand 13) and Euclidean distance; if they mark missing values, correct them.",
        _Z_SCORES,
    )


def _rounds(options: Options) -> bool:
    first_step = options.standardizations[0] if options.standardizations else options.index
    return (options.transformation.rounds and _transforms_first(options)) or first_step.rounds


def _transforms_first(options: Options) -> bool:
    return not (options.stand_first and options.stand)


def _not_counts(summary: _Summary, options: Options) -> Notice | None:
    kind = summary.kind
    if options.transformation.binary and _transforms_first(options):
        return None
    if summary.scaled and (kind is None or (kind.only_if_rounded and summary.scaled.fix)):
        return summary.scaled
    if kind is None or (kind.only_if_rounded and not _rounds(options)):
        return None
    step = options.index.short_title if options.index.hypergeometric else "A hypergeometric Stand"
    message = f"{step} draws whole individuals, but these values look like {kind.description}."
    return Notice("not-counts", f"{message} {kind.fix.label}, unless they are counts.", kind.fix)


def _many_dropped(summary: _Summary, options: Options) -> Notice | None:
    chain = options.standardizations
    # After other steps the totals are not known without running them.
    if (
        options.nessm == "auto"
        or (options.transformation.compresses and _transforms_first(options))
        or (chain and not chain[0].hypergeometric)
    ):
        return None
    totals = summary.rounded_totals if _rounds(options) else summary.totals
    totals = summary.richness if options.transformation.binary and _transforms_first(options) else totals
    supplies = totals if chain else (totals + (options.dummy or 0)) / options.index.draws
    lost = np.count_nonzero(supplies < options.m)
    if not lost or lost < _MANY_SAMPLES * len(supplies):
        return None
    keeping = int(supplies.min())
    fix = Fix(f"Use NESSm {keeping}", {"nessm": keeping}) if keeping >= _LEAST_USEFUL_M else _ROOTS
    return Notice(
        "many-samples-dropped",
        f"NESSm {options.m} would drop {lost:,} of {counted(len(supplies), 'sample')} for holding too few "
        f"individuals. {fix.label} to keep them.",
        fix,
    )
