"""Shapes around points in a plane, and the point that lies apart from the rest."""

import math

import numpy as np

from compahtui.core.numerics.arrays import Floats

_ELLIPSE_STEPS = 72
_SQUEEZED_TO = 1 / 3
_LEAST_FOR_OUTLIER = 8


def convex_hull(points: Floats) -> Floats:
    """Return the corners, anticlockwise, of the smallest convex polygon that holds n × 2 points.

    By Andrew's (1979) monotone chain, which unlike Qhull takes points that coincide or lie in a line.
    """
    ordered = np.unique(points, axis=0).tolist()

    def half(run: list[list[float]]) -> list[list[float]]:
        chain: list[list[float]] = []
        for x, y in run:
            while len(chain) > 1:
                (ax, ay), (bx, by) = chain[-2:]
                if (bx - ax) * (y - ay) > (by - ay) * (x - ax):
                    break
                chain.pop()
            chain.append([x, y])
        return chain[:-1]

    return np.array(half(ordered) + half(ordered[::-1]) or ordered)


def rounded_hull(points: Floats, margin: float) -> Floats:
    """Return the outline that keeps `margin` clear of the convex hull of n × 2 points."""
    return convex_hull((convex_hull(points)[:, None] + margin * _circle(24)).reshape(-1, 2))


def ellipse(points: Floats, *, of_mean: bool, level: float = 0.95) -> Floats | None:
    """Return points around the normal ellipse of n × 2 points, or None if there are fewer than 3.

    It holds `level` of a normal distribution with their mean and covariance, as vegan's `ordiellipse` with
    kind "sd" does. With `of_mean` it is the confidence region of their mean, by Hotelling's (1931) T².
    """
    if (count := len(points)) < 3:
        return None
    # With 2 degrees of freedom, the quantiles of χ² and of F have closed forms.
    squared = -2 * math.log(1 - level)
    if of_mean:
        squared = (count - 1) / count * ((1 - level) ** (-2 / (count - 2)) - 1)
    variances, axes = np.linalg.eigh(np.cov(points.T))
    radii = np.sqrt(squared * np.maximum(variances, 0))
    return np.asarray(points.mean(axis=0) + (_circle(_ELLIPSE_STEPS) * radii) @ axes.T)


def outlying_points(points: Floats) -> tuple[list[int], float]:
    """Return the few of n × 2 points, if any, without which the rest would span under a third as much.

    They are the farthest from the median: at most 3, and at most one in 8. Also returns the rest's share.
    """
    whole = float(np.ptp(points, axis=0).max())
    farthest = np.argsort(-np.linalg.norm(points - np.median(points, axis=0), axis=1), kind="stable")
    for count in range(1, min(len(points) // _LEAST_FOR_OUTLIER, 3) + 1):
        if (rest := float(np.ptp(points[farthest[count:]], axis=0).max())) < _SQUEEZED_TO * whole:
            return farthest[:count].tolist(), rest / whole
    return [], 1.0


def _circle(steps: int) -> Floats:
    angles = np.linspace(0, 2 * np.pi, steps, endpoint=False)
    return np.column_stack([np.cos(angles), np.sin(angles)])
