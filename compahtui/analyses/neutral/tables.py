"""Etienne's and Ewens' fits as tables."""

import math
from collections.abc import Sequence

from compahtui.analyses.readings import RESULT, cell, interval_headings, verdict
from compahtui.core.data.table import Labels
from compahtui.core.neutral.dispersal import DispersalM
from compahtui.core.neutral.fit import Fit, Optimum, SampleFit
from compahtui.core.numerics.arrays import Floats
from compahtui.render.views import Cell, Document, Listing


def reading(sample: SampleFit) -> str:
    """What the fit says of a sample, in a few words."""
    if sample.fit is None:
        return sample.shortfall.reason if sample.shortfall else "not fitted"
    if sample.fit.unbounded:
        return "cannot tell θ from m"
    return "dispersal limited" if sample.fit.tells_theta_from_m else "limited; rival maxima"


def _numbers(optimum: Optimum) -> tuple[float, float, float]:
    return optimum.theta, optimum.m, optimum.log_likelihood


def fits_listing(labels: Labels, samples: Sequence[SampleFit]) -> Listing:
    """The best θ and m of each sample, how far to trust them, and their intervals."""
    rows: list[Sequence[Cell]] = []
    for label, sample in zip(labels, samples, strict=True):
        fit = sample.fit
        best = (fit.best.theta, fit.best.m, fit.p) if fit else [None] * 3
        intervals = (*fit.theta_interval, *fit.m_interval) if fit else [None] * 4
        rows.append((label, *best, reading(sample), *intervals))
    notes = [
        "θ is regional diversity and m immigration, with 95% profile intervals. "
        "A small p favours limited dispersal over m = 1."
    ]
    fits = [sample.fit for sample in samples if sample.fit]
    if vague := sum(not fit.tells_theta_from_m for fit in fits):
        which = "The data" if len(fits) == 1 else f"In {vague:,} of {len(fits):,} samples the data"
        notes.append(
            f"{which} cannot tell θ from m: a rich region with little immigration fits about as well "
            "as a poor one with much."
        )
    headings = ("Sample", "θ", "m", "p", RESULT, *interval_headings("θ"), *interval_headings("m"))
    return Listing(
        "Fits",
        headings,
        rows,
        tuple(notes),
        caption="Maximum-likelihood fits of the neutral model.",
        role="per-sample",
    )


def comparison_listing(labels: Labels, samples: Sequence[SampleFit]) -> Listing:
    """The columns of Etienne's Table 1, in its order."""
    rows: list[Sequence[Cell]] = []
    for label, sample in zip(labels, samples, strict=True):
        fitted: Sequence[Cell] = [None] * 7
        if fit := sample.fit:
            fitted = (*_numbers(fit.best), fit.ewens.theta, fit.ewens.log_likelihood, fit.deviance, fit.p)
        rows.append((label, sample.individuals, sample.species, sample.singletons, *fitted))
    headings = ("Sample", "J", "S", "T", "θ", "m", "ln P", "Ewens θ", "Ewens ln P", "Deviance", "p")
    note = "J individuals, S species, T singletons. Ewens' formula is m = 1; p is from χ²(1) of the deviance."
    return Listing(
        "Vs Ewens",
        headings,
        rows,
        (note,),
        caption="Etienne's model against Ewens', which has no dispersal limitation.",
        role="per-sample",
    )


def _place(optimum: Optimum) -> str:
    if optimum.m == 1:
        return "at m = 1"
    return "θ runs to infinity" if math.isinf(optimum.theta) else "inside"


def _maxima_rows(label: str, fit: Fit) -> list[Sequence[Cell]]:
    return [
        (label, *_numbers(optimum), fit.best.log_likelihood - optimum.log_likelihood, _place(optimum))
        for optimum in fit.optima
    ]


def maxima_listing(labels: Labels, samples: Sequence[SampleFit]) -> Listing:
    """Return every local maximum of each sample's likelihood."""
    rows = [
        row
        for label, sample in zip(labels, samples, strict=True)
        if sample.fit
        for row in _maxima_rows(label, sample.fit)
    ]
    note = (
        "Every local maximum, best first. One less than 1.92 below the best is a real rival. "
        "Maxima at m = 1 and at infinite θ are always equally likely."
    )
    return Listing(
        "Maxima",
        ("Sample", "θ", "m", "ln P", "Below best", "Where"),
        rows,
        (note,),
        caption="The local maxima of the likelihood.",
        role="detail",
    )


def at_listing(labels: Labels, samples: Sequence[SampleFit], theta: float, m: float) -> Listing:
    """Return each sample's log-likelihood at a given θ and m."""
    rows = [
        (
            label,
            cell(sample.log_likelihood_at),
            max(0.0, sample.fit.best.log_likelihood - sample.log_likelihood_at) if sample.fit else None,
        )
        for label, sample in zip(labels, samples, strict=True)
    ]
    note = (
        f"The log-likelihood at θ = {theta:g} and m = {m:g}. More than 3 below the best rejects them at 0.05."
    )
    return Listing("At θ, m", ("Sample", "ln P", "Below best"), rows, (note,), role="per-sample")


def goodness_listing(
    labels: Labels, samples: Sequence[SampleFit], ps: Sequence[float], simulations: int
) -> Listing:
    """Return each sample's goodness-of-fit p, beside its fit."""
    rows = [
        (label, p, verdict(p, "does not fit", "fits"), *_numbers(sample.fit.best))
        if sample.fit
        else (label, None, reading(sample), None, None, None)
        for label, sample, p in zip(labels, samples, ps, strict=True)
    ]
    notes = (
        f"p is the share of {simulations:,} samples, simulated at the fitted θ and m, that are no more "
        f"likely than the real one; 0 means below {1 / simulations:.2g}.",
        "The same data gave θ and m, so the test is lenient: a fit does not show that a community is "
        "neutral.",
    )
    return Listing(
        "Goodness",
        ("Sample", "Fit p", RESULT, "θ", "m", "ln P"),
        rows,
        notes,
        caption="The goodness of fit of the neutral model.",
        role="per-sample",
    )


def dispersal_listing(labels: Labels, samples: Sequence[SampleFit], dispersal: DispersalM) -> Listing:
    """The fitted m and its interval, beside the two that the dispersal distance gives."""
    estimates = {"mean": dispersal.as_mean, "scale": dispersal.as_scale}
    rows: list[Sequence[Cell]] = []
    for label, sample in zip(labels, samples, strict=True):
        fitted: Sequence[Cell] = [None] * 3
        words = None
        if fit := sample.fit:
            fitted = (fit.best.m, *fit.m_interval)
            inside = [name for name, m in estimates.items() if fit.m_interval[0] <= m <= fit.m_interval[1]]
            words = "both" if len(inside) > 1 else inside[0] if inside else "neither"
        rows.append((label, *fitted, *estimates.values(), words))
    notes = (
        "The chance that an individual of a circular plot has its parent outside it. As mean: distances are "
        "exponential, with the given mean. As scale: the seed rain falls off as exp(−r/distance), so "
        "the mean is twice as far; this gives Etienne's value.",
        "Within says which of the two lies in the 95% interval of the fitted m.",
    )
    return Listing(
        "Dispersal",
        ("Sample", "Fitted m", "from", "to", "As mean", "As scale", "Within"),
        rows,
        notes,
        role="per-sample",
    )


def k_document(species: int, log_k: Floats) -> Document:
    """ln K(D, A) for A = S … J, as comma-separated lines."""
    lines = (f"{ancestors},{value!r}" for ancestors, value in enumerate(log_k.tolist(), species))
    return Document("K(D, A)", ["A,ln K", *lines])
