"""The peaks of Etienne's likelihood, and how far θ and I can move from them.

Over (ln θ, ln I) the surface is one bent ridge, since a richer metacommunity makes up for fewer
immigrants. Both of its ends, I = ∞ and θ = ∞, are Ewens' formula. The search cuts across the ridge
at many places, climbs each cut to the crest, and then follows the crest in one dimension.
"""

import math
from typing import NamedTuple

import numpy as np

from compahtui.core.neutral.etienne import Likelihood
from compahtui.core.numerics.arrays import Floats
from compahtui.core.numerics.roots import falling_roots

_CUT_SPACING = 0.5
_ROUNDING = 1e-13
_LOWEST = -60.0
_ACROSS, _ALONG = np.array([1.0, 1.0]), np.array([-0.5, 0.5])


class Crest(NamedTuple):
    """The top of each cut, and the slope and bend of the height of that top as the cut moves."""

    points: Floats
    height: Floats
    slope: Floats
    bend: Floats


class Cuts:
    """Lines `place · along + t · across` over the surface. Each remembers its top, to start from it."""

    def __init__(
        self, likelihood: Likelihood, along: Floats, across: Floats, start: Floats, highest: Floats | float
    ) -> None:
        self._likelihood, self._tops, self._highest = likelihood, start, highest
        self._along, self._across = (np.broadcast_to(way, (len(start), 2)) for way in (along, across))
        self._last: tuple[Floats, Floats] | None = None

    def climb(self, places: Floats) -> Crest:
        along, across = self._along, self._across
        feet, seen = places[:, None] * along, []
        if self._last:
            self._tops = self._tops + np.clip((places - self._last[0]) * self._last[1], -1, 1)
        elif np.isfinite(self._highest).all():
            # A cut that still rises at its far end would take Newton's method many steps to walk.
            far_end = self._likelihood.shape(feet + np.reshape(self._highest, (-1, 1)) * across)
            self._tops = np.where(np.vecdot(far_end.gradient, across) > 0, self._highest, self._tops)

        def rise(tops: Floats) -> tuple[Floats, Floats]:
            shape = self._likelihood.shape(feet + tops[:, None] * across)
            seen.append((tops, shape))
            return np.vecdot(shape.gradient, across), _bilinear_form(across, shape.hessian, across)

        self._tops = falling_roots(rise, self._tops, _LOWEST, self._highest, tolerance=1e-4)

        # The last step was short, so the last shape seen gives everything at the top to second order.
        tops, (height, gradient, hessian) = seen[-1]
        step = self._tops - tops
        twist, fall = _bilinear_form(along, hessian, across), -_bilinear_form(across, hessian, across)
        free = (fall > 1e-12) & (self._tops < self._highest)
        # How far each top slides along its cut, for each unit that the cut moves.
        drift = np.divide(twist, fall, out=np.zeros_like(fall), where=free)
        self._last = places, drift
        return Crest(
            feet + self._tops[:, None] * across,
            height + step * (np.vecdot(gradient, across) - step * fall / 2),
            np.vecdot(gradient, along) + step * twist,
            _bilinear_form(along, hessian, along) + drift * twist,
        )


def _bilinear_form(left: Floats, hessian: Floats, right: Floats) -> Floats:
    return np.asarray(np.einsum("pi,pij,pj->p", left, hessian, right))


class Ridge:
    """The ridge of one sample's likelihood, given Ewens' θ for it."""

    def __init__(self, likelihood: Likelihood, ewens_theta: float) -> None:
        self._likelihood, self._log_ewens = likelihood, math.log(ewens_theta)
        species, individuals = likelihood.species, likelihood.individuals
        # Beyond about these values of θ and I, the likelihood nears Ewens' as 1/θ or 1/I does 0.
        self._ends = np.log([species * (species + ewens_theta), individuals * (1 + ewens_theta)])

    def peaks(self) -> tuple[Floats, Floats, bool, bool]:
        """The inner maxima as points and heights; then whether θ = ∞ is a maximum, and whether I = ∞ is."""
        first, last = self._ends + math.log(1e3) - self._log_ewens
        places = np.arange(-first, last + _CUT_SPACING, _CUT_SPACING)
        crest = self._cuts_across(places).climb(places)
        slopes = crest.slope
        if len(doubtful := _hidden_turns(places, crest)):
            places = np.concatenate([places, doubtful])
            slopes = np.concatenate([slopes, self._cuts_across(doubtful).climb(doubtful).slope])
            places, slopes = np.sort(places), slopes[np.argsort(places)]
        # Where the ridge is level to within rounding, the sign of its slope would make false peaks.
        sloping = np.abs(slopes) > _ROUNDING * self._likelihood.individuals
        places, slopes = places[sloping], slopes[sloping]
        turns = np.flatnonzero((slopes[:-1] > 0) & (slopes[1:] < 0))
        points = self._refine_peaks(places[turns], places[turns + 1]) if len(turns) else np.empty((0, 2))
        heights = self._likelihood.heights(points) if len(turns) else np.empty(0)
        return points, heights, bool((slopes[:1] < 0).all()), bool((slopes[-1:] > 0).all())

    def _cuts_across(self, places: Floats) -> Cuts:
        """Cuts at fixed ln (I/θ), starting where 1/θ + 1/I is 1 over Ewens' θ."""
        start = self._log_ewens + np.logaddexp(places / 2, -places / 2)
        return Cuts(self._likelihood, _ALONG, _ACROSS, start, math.inf)

    def _refine_peaks(self, before: Floats, after: Floats) -> Floats:
        middle = (before + after) / 2
        cuts = self._cuts_across(middle)

        def rise(places: Floats) -> tuple[Floats, Floats]:
            crest = cuts.climb(places)
            return crest.slope, crest.bend

        return cuts.climb(falling_roots(rise, middle, before, after, tolerance=1e-6)).points

    def profile_cuts(self, fixed: list[int], start: Floats) -> Cuts:
        """Cuts that each hold one coordinate fixed (0 for ln θ, 1 for ln I) and climb the other."""
        along = np.eye(2)[fixed]
        highest = (self._ends + math.log(1e6))[::-1][fixed]
        return Cuts(self._likelihood, along, 1 - along, np.minimum(start, self._log_ewens + 4), highest)

    def extent(self, peaks: Floats, floor: float) -> Floats:
        """The least and greatest ln θ and ln I, 2 × 2, of the ground above `floor`.

        `peaks` are all the maxima above it. An end of the ridge is among them as an infinite coordinate.
        """
        extent = np.column_stack([peaks.min(axis=0), peaks.max(axis=0)])
        fixed, side = np.nonzero(np.isfinite(extent))
        edge, outward = extent[fixed, side], 2.0 * side - 1
        outermost = np.column_stack([peaks.argmin(axis=0), peaks.argmax(axis=0)])[fixed, side]
        cuts = self.profile_cuts(fixed.tolist(), peaks[outermost, 1 - fixed])

        def above_floor(distance: Floats) -> tuple[Floats, Floats]:
            crest = cuts.climb(edge + outward * distance)
            return crest.height - floor, outward * crest.slope

        start = np.full(len(edge), 2 / math.sqrt(self._likelihood.species))
        extent[fixed, side] += outward * falling_roots(above_floor, start, 0, 50, tolerance=1e-5)
        return extent


def _hidden_turns(places: Floats, crest: Crest) -> Floats:
    """Where a peak and a dip may both lie between two cuts, going by a cubic through their slopes."""
    t = np.linspace(0, 1, 33)[1:-1]
    basis = np.array([(1 + 2 * t) * (1 - t) ** 2, t**2 * (3 - 2 * t), t * (1 - t) ** 2, t**2 * (t - 1)])
    slope, bend = crest.slope, crest.bend * _CUT_SPACING
    between = np.column_stack([slope[:-1], slope[1:], bend[:-1], bend[1:]]) @ basis
    agreeing = between * np.sign(slope[:-1, None])
    near_zero = agreeing.min(axis=1) < np.minimum(np.abs(slope[:-1]), np.abs(slope[1:])) / 2
    doubtful = near_zero & (slope[:-1] * slope[1:] > 0)
    return np.asarray((places[:-1] + _CUT_SPACING * t[agreeing.argmin(axis=1)])[doubtful])
