"""Telling when an NMDS has a low stress for the wrong reason (Kruskal and Wish 1978)."""

from typing import Literal

from compahtui.core.ordination.nmds import Nmds

Degeneracy = Literal["collapsed", "too-few", "no-stress"]

NO_STRESS = 0.001
_SHRUNK = 0.05
"""The plot has the index's scale, so a pair drawn at under this share of its distance has collapsed."""
_MOST_SHRUNK = 0.05
_MOST_SHRUNK_ON_A_LINE = 0.2
"""The shares of such pairs that a sound solution stays below. On a line, many more lie close by chance."""


def degeneracy(result: Nmds) -> Degeneracy | None:
    """Return why the stress says nothing about this picture, or None if it does.

    "collapsed": samples that differ lie at one point. "too-few": there are at most four samples for each
    axis, so that even random data fit (Kruskal and Wish 1978). "no-stress": the fit is perfect, so many
    other pictures may fit as well.
    """
    index, drawn = result.shepard.dissimilarities, result.shepard.distances
    differ = index > 1e-9 * index.max()
    shrunk = (drawn[differ] < _SHRUNK * index[differ]).mean()
    if shrunk > (_MOST_SHRUNK if result.axes > 1 else _MOST_SHRUNK_ON_A_LINE):
        return "collapsed"
    if len(result.labels) <= 4 * result.axes:
        return "too-few"
    return "no-stress" if result.stress < NO_STRESS else None
