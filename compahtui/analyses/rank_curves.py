"""Rank-abundance curves, as series and as a chart."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from compahtui.core.diversity.indices import ranked
from compahtui.core.neutral.curves import Envelope
from compahtui.core.numerics.arrays import Floats
from compahtui.render.views import Chart, Series


def ranks_chart(
    title: str, series: Iterable[Series], notes: tuple[str, ...], caption: str, legend: str
) -> Chart:
    """Return a chart of individuals, on a logarithmic scale, against the species' rank."""
    chart = Chart(title, "Species rank", "Individuals", tuple(series), log_y=True, notes=notes)
    return replace(chart, caption=caption, legend_title=legend)


def rank_series(name: str, counts: Floats) -> Series:
    """Return the curve of one sample."""
    abundances = ranked(counts)
    return Series(name, "line" if len(abundances) > 1 else "points", ranks_of(abundances), abundances)


def ranks_of(abundances: Floats) -> Floats:
    """Return 1, 2, 3… for abundances in falling order."""
    return np.arange(1.0, len(abundances) + 1)


def envelope_series(envelope: Envelope) -> tuple[Series, Series]:
    """The band and the median. A log axis has no 0, so the band rests on 1 where some samples have ended."""
    upper, median = ranked(envelope.upper), ranked(envelope.median)
    lower = np.maximum(envelope.lower[: len(upper)], 1)
    return (
        Series("95% of simulations", "band", ranks_of(upper), lower, upper),
        Series("median", "line", ranks_of(median), np.maximum(median, 1)),
    )
