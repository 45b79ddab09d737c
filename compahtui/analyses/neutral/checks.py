"""The two checks of a fit: its goodness, and m from the dispersal distance."""

import math
from collections.abc import Iterator, Sequence

from compahtui.analyses.methods import Part, cited
from compahtui.analyses.methods.text import paper
from compahtui.analyses.neutral.settings import NeutralSettings
from compahtui.core.errors import OptionError
from compahtui.core.neutral.dispersal import DispersalM, m_from_dispersal
from compahtui.core.neutral.fit import SampleFit
from compahtui.core.neutral.goodness import fit_p
from compahtui.core.runtime import Runtime
from compahtui.core.runtime.progress import part
from compahtui.core.setting_refs import ref


def dispersal_estimate(settings: NeutralSettings) -> DispersalM | None:
    """Return m as the dispersal distance and the plot's area give it, if they are set."""
    if settings.dispersal and settings.area:
        return m_from_dispersal(settings.dispersal, settings.area)
    if settings.dispersal or settings.area:
        raise OptionError(
            f"To estimate m from dispersal, give both the distance in metres ({ref('dispersal')}) and the "
            f"plot's area in square metres ({ref('area')})."
        )
    return None


def fit_ps_of(
    samples: Sequence[SampleFit], settings: NeutralSettings, seed: int, runtime: Runtime
) -> list[float]:
    """Each sample's goodness-of-fit p, or NaN."""
    ps, count = [math.nan] * len(samples), len(samples)
    for row, sample in enumerate(samples):
        if settings.test and sample.fit:
            share = part(runtime, row / count, (row + 1) / count)
            ps[row] = fit_p(sample.individuals, sample.fit.best, settings.simulations, seed, share)
    return ps


def check_sentences(settings: NeutralSettings, seed: int) -> Iterator[Part]:
    """Yield the methods' sentences on the checks that were asked for."""
    if settings.test:
        yield cited(
            f"Goodness of fit was the share of {settings.simulations:,} samples, simulated at the fitted "
            "values, that were no more likely than the one observed",
            f"seed {seed}",
            paper("Etienne 2007"),
        )
    if settings.dispersal and settings.area:
        yield (
            f"Independently, m was estimated as the chance that a parent lies outside a circular plot of "
            f"{settings.area:,.12g} m², under exponential dispersal over {settings.dispersal:,.12g} m."
        )
