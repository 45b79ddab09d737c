"""Charts of one sample's neutral fit."""

import math
from dataclasses import replace

import numpy as np

from compahtui.analyses.rank_curves import envelope_series, ranks_chart, ranks_of
from compahtui.core.diversity.indices import ranked
from compahtui.core.neutral.curves import Envelope, Slices
from compahtui.core.neutral.fit import INTERVAL_DROP, Fit, Optimum
from compahtui.core.neutral.goodness import Preston
from compahtui.core.numerics.arrays import Floats
from compahtui.render.views import Chart, Series, Surface

_M_AXIS = "Immigration, m"
_SURFACE_DEPTH = 25.0


def _level(x: Floats, height: float) -> Series:
    return Series("", "guide", x[[0, -1]], np.full(2, height))


def _above(name: str, x: Floats, y: Floats, floor: float) -> Series:
    """A curve over a log axis, cut off at `floor`, since its plunging ends would flatten the rest."""
    kept = np.flatnonzero(y >= floor)
    shown = slice(max(kept[0] - 1, 0), kept[-1] + 2)
    log_x, y = np.log(x[shown]), y[shown]
    for end, inner in ((0, 1), (-1, -2)):
        if y[end] < floor:
            log_x[end] = np.interp(floor, y[[end, inner]], log_x[[end, inner]])
    return Series(name, "line", np.exp(log_x), np.maximum(y, floor))


def _against_m(title: str, y_label: str, series: tuple[Series, ...], note: str) -> Chart:
    return Chart(title, _M_AXIS, y_label, series, log_x=True, notes=(note,), caption=note, role="detail")


def profile_chart(label: str, fit: Fit, slices: Slices) -> Chart:
    """Return the chart of the likelihood, at the best θ, against m."""
    drops = np.array([optimum.log_likelihood - fit.best.log_likelihood for optimum in fit.optima])
    curve = _above(label, slices.m, slices.profile, min(drops.min(), slices.profile[-1]) - 4)
    peaks = Series("maxima", "points", np.array([optimum.m for optimum in fit.optima]), drops)
    note = f"{label}: the likelihood at the best θ for each m. Above the dashed line is the 95% interval."
    series = (_level(curve.x, -INTERVAL_DROP), curve, peaks)
    return replace(_against_m("Profile", "ln P less the best", series, note), legend_title="Likelihood")


def correction_chart(label: str, slices: Slices) -> Chart:
    """Etienne's Figure 1. The factor itself can be beyond any float, so its logarithm is drawn."""
    powers = slices.log_correction / math.log(10)
    curve = _above(label, slices.m, powers, -max(3.0, powers.max() / 2))
    note = (
        f"{label}, at θ = {slices.theta:.4g}: Etienne's formula over Ewens'. "
        "Above the dashed line, limited dispersal makes the sample more likely."
    )
    return _against_m("Correction", "log10 of the correction factor", (_level(curve.x, 0), curve), note)


def surface_chart(label: str, fit: Fit, slices: Slices) -> Chart:
    """Return the chart of the likelihood against θ and m, with its maxima."""
    edge = slices.surface_theta[-1]
    groups = {"best": fit.optima[:1], "other maxima": fit.optima[1:]}
    series = tuple(
        Series(
            name,
            "points",
            np.array([min(optimum.theta, edge) for optimum in optima]),
            np.array([optimum.m for optimum in optima]),
        )
        for name, optima in groups.items()
        if optima
    )
    heights = np.maximum(slices.surface, -max(_SURFACE_DEPTH, fit.deviance))
    notes = [f"{label}: along the ridge, a richer region makes up for less immigration."]
    if any(optimum.theta > edge for optimum in fit.optima):
        notes.append("A maximum drawn on the right edge lies beyond it.")
    return Chart(
        "Surface",
        "Regional diversity, θ",
        _M_AXIS,
        series,
        log_x=True,
        log_y=True,
        surface=Surface("ln P less the best", slices.surface_theta, slices.surface_m, heights),
        notes=tuple(notes),
        caption=" ".join([f"{label}: the log-likelihood of θ and m, less its maximum.", *notes[1:]]),
        legend_title="Maxima",
        role="detail",
    )


def envelope_chart(label: str, counts: Floats, optimum: Optimum, envelope: Envelope) -> Chart:
    """Return the sample's rank-abundance curve over those simulated at the fit."""
    observed = ranked(counts)
    series = (*envelope_series(envelope), Series(label, "points", ranks_of(observed), observed))
    fitted = f"θ = {optimum.theta:.4g}, m = {optimum.m:.3g}"
    shown = f"{label} over {envelope.simulations:,} samples simulated at {fitted}"
    note = (
        f"{shown}: {envelope.ranks_outside(observed):,} of its {len(observed):,} ranks lie outside the band. "
        "A guide to the eye, not a test."
    )
    return ranks_chart("Envelope", series, (note,), f"The rank-abundance curve of {shown}.", "Abundance")


def preston_chart(label: str, optimum: Optimum, classes: Preston, simulations: int) -> Chart:
    """Return the species in each octave of abundance, observed and simulated."""
    x, names = np.arange(float(len(classes.observed))), classes.classes
    series = (
        Series("Observed", "bars", x, classes.observed.astype(np.float64), labels=names),
        Series(
            "Expected", "means", x, classes.expected, classes.upper, names, lower=classes.lower, joined=True
        ),
    )
    note = (
        f"{label}: species in doubling classes of abundance, against the mean and 95% range of "
        f"{simulations:,} samples simulated at θ = {optimum.theta:.4g}, m = {optimum.m:.3g}."
    )
    return Chart(
        "Preston",
        "Individuals of a species",
        "Species",
        series,
        notes=(note,),
        caption=note,
        legend_title="Species",
        categories=names,
    )
