"""Warnings of data in which SIMPROF would find groups that are not there, or cannot look for any."""

import numpy as np

from compahtui.core.data.counts import are_whole, not_counts_notice, scaled_counts_notice
from compahtui.core.data.table import Table, positions_of
from compahtui.core.notice import Fix, Notice
from compahtui.core.numerics.arrays import Floats
from compahtui.core.options import Options
from compahtui.core.prepare.steps import Prepared
from compahtui.core.runtime import Runtime
from compahtui.core.setting_refs import ref
from compahtui.core.stats.simprof.shuffling import shuffled

WARNINGS = {
    "totals-differ": "SIMPROF, under an index that is not hypergeometric, on samples whose totals vary more "
    "than shuffling explains. Its groups may then differ only in size.",
    "totals-fixed": "SIMPROF, under an index that is not hypergeometric, found groups among samples whose "
    "totals vary less than shuffling explains, as fixed counts and percentages do.",
}
FEWEST_OBJECTS = 3
_POOR_SHARE = 0.1
_SHUFFLES = 199
"""The totals count as unusual if at most one shuffle is as extreme, which is p ≤ 0.01."""
_CLEAR = 8.0
"""Standard deviations beyond the first few shuffles at which the rest cannot change the answer."""
_FIRST_FEW = 20


def cautions(prepared: Prepared, options: Options, split: bool, runtime: Runtime) -> tuple[Notice, ...]:
    """Return the warnings for a SIMPROF of this table. `split` says whether it found any groups."""
    if len(prepared.items.samples) < FEWEST_OBJECTS:
        message = "SIMPROF cannot test a pair: it needs 3 or more. They stay one group."
        return (Notice("too-few", message),)
    if options.index.hypergeometric:
        notice = _not_counts(prepared.standardized.values) or _poor_sample(prepared.items)
    else:
        notice = None if options.r_mode else _unusual_totals(prepared, options, split, runtime)
    return (notice,) if notice else ()


def _not_counts(values: Floats) -> Notice | None:
    if are_whole(values) and not scaled_counts_notice(values):
        return None
    return Notice(
        "not-counts",
        "SIMPROF allows for effort by drawing individuals, and these values do not look like plain counts. "
        "It took the smallest values for single individuals, so its p is approximate. If they are densities, "
        f"give it the counts ({ref('multiply_by')}).",
    )


def _poor_sample(items: Table) -> Notice | None:
    totals = items.values.sum(axis=1)
    if totals.min() >= _POOR_SHARE * np.median(totals):
        return None
    return Notice(
        "poor-sample",
        f"{items.samples[totals.argmin()]} has only {totals.min():,.0f} individuals, against a median of "
        f"{np.median(totals):,.0f}. SIMPROF allows for that, but the sample's place in the tree is "
        "uncertain, and its noise can hide a real split. Leave it out, or raise NESSm.",
    )


def _unusual_totals(prepared: Prepared, options: Options, split: bool, runtime: Runtime) -> Notice | None:
    edited, seen = prepared.edited, prepared.items.values
    raw = edited.values[positions_of(prepared.items.samples, edited.samples)]
    # Measurements have no totals to speak of.
    if raw.min() < 0 or seen.min() < 0:
        return None
    # Evening out the totals does not help: a small sample still holds fewer species, and more noise.
    spreads = {
        _spread_of_totals(each, runtime) for each in ([seen] if np.array_equal(raw, seen) else [seen, raw])
    }
    totals, index = raw.sum(axis=1), options.index.short_title
    fix, advice = _by_cness(raw, options)
    if 1 in spreads:
        return Notice(
            "totals-differ",
            f"The samples' totals ({totals.min():,.6g} to {totals.max():,.6g}) vary more than chance "
            f"explains, so under {index} SIMPROF's groups may differ only in size, even after standardizing. "
            + (
                f"If size is not of interest, {advice}" if fix else "See whether they just follow the totals."
            ),
            fix,
        )
    if -1 in spreads and split:
        return Notice(
            "totals-fixed",
            "The samples' totals are more even than chance explains, as with fixed counts or percentages. "
            f"One species then rises only as others fall, which SIMPROF under {index} can take for groups. "
            + (
                f"To check them, {advice}" if fix else "Do not lean on groups that differ only in a dominant."
            ),
            fix,
        )
    return None


def _by_cness(raw: Floats, options: Options) -> tuple[Fix | None, str]:
    """The change to CNESS and the words for it, unless CNESS does not suit the values or would drop many."""
    m = options.nessm if isinstance(options.nessm, int) else 1
    if not_counts_notice(raw, "CNESS", "") or np.quantile(raw.sum(axis=1), 0.25) < m:
        return None, ""
    name = "cness" if are_whole(raw) else "cness-fractional"
    changes: dict[str, object] = {
        "simopt": options.changed({"simopt": name}).index.code,
        "trans": 0,
        "stand": (),
    }
    if options.dummy is not None:
        changes["dummy"] = None
    steps = " with no Trans or Stand" if options.trans or options.standardizations else ""
    advice = f"use CNESS ({ref('simopt', name)}){steps}: SIMPROF then allows for each sample's effort."
    return Fix("Use CNESS on the raw values", changes), advice


def _spread_of_totals(values: Floats, runtime: Runtime) -> int:
    """Return 1 if the samples' totals vary more than they do when species are shuffled, −1 if less, or 0."""
    if not values.any():
        return 0
    # The seed is fixed, since the warning is about the data and not about one run of the test.
    by_species, random = np.ascontiguousarray(values.T / values.max()), np.random.default_rng(0)
    observed, spreads = by_species.sum(axis=0).std(), np.empty(_SHUFFLES)
    for done in range(_SHUFFLES):
        runtime.progress("Checking the samples' totals", done / _SHUFFLES)
        if (
            done == _FIRST_FEW
            and abs(gap := observed - spreads[:done].mean()) > _CLEAR * spreads[:done].std() + 1e-9
        ):
            return 1 if gap > 0 else -1
        spreads[done] = shuffled(by_species, 1, random).sum(axis=0).std()
    return int((spreads >= observed - 1e-9).sum() <= 1) - int((spreads <= observed + 1e-9).sum() <= 1)
