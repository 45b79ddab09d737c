"""A measure's mean in each group of samples, over the units that are its true replicates."""

import math
from dataclasses import dataclass

import numpy as np

from compahtui.core.diversity.indices import mean_and_sd
from compahtui.core.numerics.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class GroupMean:
    """The SD and the 95% interval are NaN for fewer than two units."""

    values: Floats
    """The mean of each unit that has a value."""
    firsts: Ints
    """A sample of each of those units."""
    mean: float
    sd: float
    low: float
    high: float

    @property
    def n(self) -> int:
        return len(self.values)


def group_mean(values: Floats, samples: Ints, units: Ints, limits: tuple[float, float]) -> GroupMean:
    """Return the mean of these samples' units, with Student's (1908) interval cut off at the `limits`.

    `values` and `units` have a place for every sample. A sample whose value is NaN is left out.
    """
    from scipy.special import stdtrit

    known = samples[~np.isnan(values[samples])]
    _, firsts, codes = np.unique(units[known], return_index=True, return_inverse=True)
    # Taken about one of its values, the mean of identical values is exactly that value.
    start = values[known][firsts]
    means = start + np.bincount(codes, values[known] - start[codes]) / np.bincount(codes)
    mean, sd = mean_and_sd(means)
    reach = float(stdtrit(len(means) - 1, 0.975)) * sd / math.sqrt(len(means)) if len(means) > 1 else math.nan
    low, high = np.clip([mean - reach, mean + reach], *limits).tolist()
    return GroupMean(means, known[firsts], mean, sd, low, high)
