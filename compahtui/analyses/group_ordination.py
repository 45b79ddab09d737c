"""The small ordination that stands beside a finding on groups."""

import numpy as np

from compahtui.analyses.inputs import Inputs
from compahtui.analyses.marking import study_marks
from compahtui.analyses.scatter import plane
from compahtui.core.data.table import Labels, pick
from compahtui.core.data.variables import Variable
from compahtui.core.numerics.arrays import Floats
from compahtui.core.ordination.axes import axis_signs, leading_eigen
from compahtui.render.views import Chart, Series

_MOST_GROUPS = 50


def ordination_charts(
    inputs: Inputs, products: Floats, labels: Labels, groups: Variable, index_title: str
) -> list[Chart]:
    """Return the samples' first two principal coordinates, marked by group; nothing if that is pointless."""
    if len(groups.levels) > _MOST_GROUPS or not products.any():
        return []
    eigenvalues, vectors = leading_eigen(products, 2)
    scores = vectors * np.sqrt(eigenvalues)
    x, y = plane(scores * axis_signs(scores))
    series = []
    for level, mark in study_marks(inputs, groups).items():
        members = np.flatnonzero(groups.codes == groups.levels.index(level))
        series.append(
            Series(level, "points", x[members], y[members], labels=pick(labels, members), colour=mark)
        )
    caption = f"Principal coordinates of the samples ({index_title}), marked by {groups.name}."
    chart = Chart(
        "Ordination",
        "PCoA 1",
        "PCoA 2",
        tuple(series),
        equal_aspect=True,
        caption=caption,
        point_labels="off",
    )
    return [chart]
