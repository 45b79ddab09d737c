"""Scatter plots that several analyses draw: of two axes, and of pairs of samples."""

import numpy as np

from compahtui.core.numerics.arrays import Floats
from compahtui.render.views import Chart, Series

_MOST_POINTS = 3000


def plane(scores: Floats, across: int = 0, up: int = 1) -> tuple[Floats, Floats]:
    """Return two axes' scores. An ordination with one axis lies along a line."""
    x, y = (scores[:, axis] if axis < scores.shape[1] else np.zeros(len(scores)) for axis in (across, up))
    return x, y


def pair_points(x: Floats, y: Floats, name: str = "") -> tuple[Series, str]:
    """Return at most a few thousand points, evenly spaced in the order of x, and a note of how many."""
    shown = np.argsort(x, kind="stable")[:: -(-len(x) // _MOST_POINTS)]
    note = f"{len(shown):,} of the {len(x):,} pairs." if len(shown) < len(x) else "One point for each pair."
    return Series(name, "points", x[shown], y[shown]), note


def pairs_chart(title: str, x: Floats, y: Floats, x_label: str, index_title: str, caption: str) -> Chart:
    """Plot each pair's distance by the run's index, `y`, against its value in another matrix."""
    points, note = pair_points(x, y)
    y_label = f"Distance by {index_title}"
    return Chart(title, x_label, y_label, (points,), notes=(note,), caption=f"{caption} {note}")
