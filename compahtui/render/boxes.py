"""The geometry of box plots, letters and thresholds, which the terminal and the figures share."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.render.marks import drawable
from compahtui.render.views import Chart, Series

FEWEST_FOR_A_BOX = 3


class Box(NamedTuple):
    x: float
    low: float
    lower_quartile: float
    median: float
    upper_quartile: float
    high: float
    members: Ints
    """The places of its values in the series, from the lowest value to the highest."""


def boxes(chart: Chart, series: Series) -> list[Box]:
    """Summarize the values at each x as Tukey's (1977) box.

    The quartiles are interpolated linearly, as R's `quantile` does. A whisker ends on the farthest value
    within 1.5 interquartile ranges of the box.
    """
    shown, found = drawable(chart, series), []
    for x in np.unique(series.x[shown]).tolist():
        members = np.flatnonzero(shown & (series.x == x))
        members = members[np.argsort(series.y[members], kind="stable")]
        values = series.y[members]
        lower, median, upper = np.quantile(values, [0.25, 0.5, 0.75]).tolist()
        reach = 1.5 * (upper - lower)
        near = values[(values >= lower - reach) & (values <= upper + reach)]
        found.append(Box(x, min(near[0], lower), lower, median, upper, max(near[-1], upper), members))
    return found


def letter_places(chart: Chart, series: Series) -> list[tuple[float, float, str]]:
    """Give each of a series' letters its x, and the top of the marks that it stands over."""
    tops = series.y if series.upper is None else np.fmax(series.y, series.upper)
    shown = drawable(chart, series)
    return [
        (x, float(tops[here].max()), text)
        for x, text in zip(np.unique(series.x).tolist(), series.letters, strict=False)
        if text and (here := shown & (series.x == x)).any()
    ]


def threshold_names(chart: Chart, low: float, high: float) -> list[tuple[float, str]]:
    """Give the height and the name of each threshold and class that lies between `low` and `high`."""
    names = [(each.value, each.name) for each in chart.thresholds if each.name and low <= each.value <= high]
    edges = np.clip([low, *sorted(each.value for each in chart.thresholds), high], low, high).tolist()
    return names + [
        ((bottom * top) ** 0.5 if chart.log_y else (bottom + top) / 2, name)
        for (bottom, top), name in zip(pairwise(edges), chart.classes, strict=False)
        if top > bottom
    ]


def swarm(heights: Floats, apart: float) -> Floats:
    """Move rising values sideways until none is within `apart` of another. Gives offsets in that unit."""
    offsets = np.zeros(len(heights))
    first = 0
    for end in range(1, len(heights) + 1):
        if end == len(heights) or heights[end] - heights[first] >= apart:
            # From the middle outward on alternate sides, so that a row shows no false slope.
            row = np.arange(end - first) - (end - first - 1) / 2
            offsets[first:end], first = row[np.argsort(np.abs(row), kind="stable")], end
    return offsets
