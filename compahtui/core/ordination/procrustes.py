"""Symmetric Procrustes analysis, with its permutation test (Peres-Neto and Jackson 2001)."""

import math
from dataclasses import dataclass

import numpy as np

from compahtui.core.errors import DataError
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.setting_refs import ref
from compahtui.core.stats.permutations import PermutationScheme, permutation_p


@dataclass(frozen=True, eq=False)
class Procrustes:
    target: Floats
    """The first configuration, centred and scaled to a sum of squares of 1; objects × axes."""
    rotated: Floats
    """The second, turned, reflected and scaled to lie closest to it."""
    correlation: float
    p: float

    @property
    def residuals(self) -> Floats:
        return np.asarray(np.linalg.norm(self.target - self.rotated, axis=1))

    @property
    def m2(self) -> float:
        """The sum of squared residuals, which is 1 − correlation²."""
        return float((self.residuals**2).sum())


def procrustes(
    first: Floats, second: Floats, scheme: PermutationScheme, runtime: Runtime = QUIET
) -> Procrustes:
    """Fit one ordination to another, and test the fit by permutation (Peres-Neto and Jackson 2001).

    Both are objects × axes, of the same objects; the one with fewer axes gets axes of zeros. Returns the two
    configurations, their Procrustes correlation and its p.
    """
    axes = max(first.shape[1], second.shape[1])
    target, moving = _unit(first, axes), _unit(second, axes)
    left, agreement, right = np.linalg.svd(moving.T @ target)

    def correlation_of(orders: Ints) -> Floats:
        return np.asarray(np.linalg.svd(target.T @ moving[orders], compute_uv=False).sum(axis=1))

    correlation = min(1.0, float(agreement.sum()))
    p = permutation_p(correlation_of, len(target), scheme, runtime, "Procrustes test")
    return Procrustes(target, correlation * moving @ left @ right, correlation, float(p))


def _unit(scores: Floats, axes: int) -> Floats:
    centred = scores - scores.mean(axis=0)
    size = math.sqrt((centred**2).sum())
    if size <= 1e-9 * np.abs(scores).max():
        raise DataError(
            "The samples that the two runs share all lie at one point in one of the ordinations, so there "
            f"is no shape to compare. Ask for more axes ({ref('axes')}), or compare runs that share "
            "more samples."
        )
    return np.pad(centred / size, [(0, 0), (0, axes - scores.shape[1])])
