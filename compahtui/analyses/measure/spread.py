"""Warnings on groups that differ in spread."""

from collections.abc import Sequence

import numpy as np

from compahtui.analyses.measure.comparing import UNEQUAL_SIZES, Comparison
from compahtui.analyses.measure.settings import SCALES, MeasureSettings, rescaled
from compahtui.core.notice import Fix, Notice
from compahtui.core.setting_refs import ref
from compahtui.core.words import listed

WARNINGS = {
    "spread-grows": "A measure's spread grows with its mean, so its tests would be safer on another scale.",
}
_SPREAD_RATIO, _MEAN_RATIO = 3, 2
_UNEQUAL_SPREADS = 2


def unequal_spread(comparisons: Sequence[Comparison]) -> list[Notice]:
    """Return a warning if the largest group and the smallest differ much in size and in spread too."""
    names = []
    for each in comparisons:
        groups = sorted((mean.values for mean in each.means.values() if mean.n > 1), key=len)
        if each.asked and len(groups) > 1 and len(groups[-1]) >= UNEQUAL_SIZES * len(groups[0]):
            low, high = sorted(
                np.std(rescaled(values, each.scale), ddof=1) for values in (groups[0], groups[-1])
            )
            names += [each.measure.name] * bool(high > _UNEQUAL_SPREADS * low)
    message = (
        f"The groups differ both in size and in the spread of {listed(names)}. The modified F allows for "
        "that, but Tukey's test does not; and a small group of patchy counts often shows too low a mean. "
        "Take a p near 0.05 as weak evidence."
    )
    return [Notice("unequal-spread", message)] if names else []


def _unevenness(comparison: Comparison, scale: str | None) -> float:
    """The largest SD of a group over the smallest, of those that vary at all."""
    spreads = [rescaled(each.values, scale).std(ddof=1) for each in comparison.means.values() if each.sd > 0]
    return float(max(spreads) / min(spreads))


def scale_advice(comparisons: Sequence[Comparison], settings: MeasureSettings) -> list[Notice]:
    """Return a warning if the group with the largest mean varies far more than that with the smallest."""
    uneven = []
    for each in comparisons if not settings.scale else ():
        means = sorted((mean for mean in each.means.values() if mean.sd > 0), key=lambda mean: mean.mean)
        if len(means) > 1 and each.measure.limits[0] >= 0 and not each.measure.classes:
            low, high = means[0], means[-1]
            grows = high.sd > _SPREAD_RATIO * low.sd and high.mean > _MEAN_RATIO * low.mean
            uneven += [each] * (
                grows and min(_unevenness(each, s) for s in SCALES) < _unevenness(each, None) / 1.5
            )
    if not uneven:
        return []
    scale = min(SCALES, key=lambda scale: sum(np.log(_unevenness(each, scale)) for each in uneven))
    message = (
        f"The spread of {listed([each.measure.name for each in uneven])} grows with the mean, so the "
        f"comparisons of pairs are less sure. Test {SCALES[scale]} instead, with {ref('scale', scale)}."
    )
    return [Notice("spread-grows", message, Fix(f"Test {SCALES[scale]}", {"scale": scale}))]
