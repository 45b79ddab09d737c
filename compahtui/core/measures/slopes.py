"""The least-squares line of a measure against a variable, among the variable's true replicates."""

import math
from dataclasses import dataclass

import numpy as np

from compahtui.core.design.sampling import Replicates
from compahtui.core.numerics.arrays import Floats
from compahtui.core.numerics.ranks import rank_correlation


@dataclass(frozen=True, eq=False)
class Line:
    x: Floats
    y: Floats
    """Each replicate's mean, adjusted for whatever was taken out."""
    df: int
    intercept: float
    slope: float
    r2: float
    f: float
    p: float
    """From the F distribution."""
    rho: float
    error: float
    """The residual mean square."""

    def band(self, at: Floats) -> tuple[Floats, Floats, Floats]:
        """Return the line at these values, and the lower and upper limits of its 95% confidence band."""
        from scipy.special import stdtrit

        fitted, centre = self.intercept + self.slope * at, self.x.mean()
        leverage = 1 / len(self.x) + (at - centre) ** 2 / np.square(self.x - centre).sum()
        reach = stdtrit(self.df, 0.975) * np.sqrt(self.error * leverage)
        return fitted, fitted - reach, fitted + reach


def least_squares_line(x: Floats, y: Floats, replicates: Replicates) -> Line | None:
    """Return the line through the replicates' centroids, or None if x or its degrees of freedom give none."""
    from scipy.special import fdtrc

    both, df = np.column_stack([x, y]), replicates.df - 1
    (across, up), (mean_x, mean_y) = replicates.residuals(both).T, replicates.centroids(both).mean(axis=0)
    if df < 1 or not across.any():
        return None
    slope, total = float(across @ up / (across @ across)), float(up @ up)
    left = float(np.square(up - slope * across).sum())
    r2 = 1 - left / total if total else math.nan
    f = (total - left) / left * df if left > 1e-20 * total else math.inf if total else math.nan
    xs, ys = across + mean_x, up + mean_y
    rho = rank_correlation(*(np.round(each / (np.abs(each).max() or 1), 10) for each in (across, up)))
    p = float(fdtrc(1, df, max(f, 0)))
    return Line(xs, ys, df, float(mean_y - slope * mean_x), slope, r2, f, p, rho, left / df)
