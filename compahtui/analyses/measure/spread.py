"""Warnings on groups that differ in spread."""

from collections.abc import Sequence

import numpy as np

from compahtui.analyses.measure.comparing import Comparison
from compahtui.analyses.measure.settings import rescaled
from compahtui.core.notice import Notice
from compahtui.core.words import listed

_UNEQUAL_SIZES, _UNEQUAL_SPREADS = 1.5, 2


def unequal_spread(comparisons: Sequence[Comparison]) -> list[Notice]:
    """Return a warning if the largest group and the smallest differ much in size and in spread too."""
    names = []
    for each in comparisons:
        groups = sorted((mean.values for mean in each.means.values() if mean.n > 1), key=len)
        if each.asked and len(groups) > 1 and len(groups[-1]) >= _UNEQUAL_SIZES * len(groups[0]):
            low, high = sorted(
                np.std(rescaled(values, each.scale), ddof=1) for values in (groups[0], groups[-1])
            )
            names += [each.measure.name] * bool(high > _UNEQUAL_SPREADS * low)
    message = (
        f"The groups differ both in size and in the spread of {listed(names)}. The modified F allows for that, "
        "but Tukey's test does not; and a small group of patchy counts often shows too low a mean. Take a p "
        "near 0.05 as weak evidence."
    )
    return [Notice("unequal-spread", message)] if names else []
