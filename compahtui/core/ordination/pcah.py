"""Principal components of hypergeometric probabilities (Trueblood et al. 1994)."""

from dataclasses import dataclass

from compahtui.core.data.table import Table
from compahtui.core.options import Options
from compahtui.core.ordination.pca import Pca, pca
from compahtui.core.resemblance.consensus import keeps_fractions
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.setting_refs import ref

CNESS_INDICES = ("cness", "cness-fractional", "cness-complement", "cness-squared")


@dataclass(frozen=True, eq=False)
class PcaH(Pca):
    """The distances between its scores are CNESS, so a species' contribution is its part in CNESS²."""


def is_plain_cness(options: Options) -> bool:
    """Return whether the run's distances are the very ones that PCA-H shows."""
    altered = options.stand or options.dummy or options.min_contribution or options.r_mode
    return options.index.name in CNESS_INDICES and not altered


def cness_options(options: Options) -> Options:
    """Return the options for plain CNESS between samples, with these options' NDrop, Trans and m."""
    if is_plain_cness(options):
        return options
    simopt = "cness-fractional" if keeps_fractions(options) else "cness"
    return options.changed(
        {"simopt": simopt, "stand": (), "dummy": None, "min_contribution": None, "mode": "q"}
    )


def probability_options(cness: Options) -> Options:
    """Return the options whose standardized table has, between its rows, the distances of this CNESS."""
    return cness.changed(
        {"stand": 15 if keeps_fractions(cness) else 12, "simopt": "chord", "stand_first": False}
    )


def pcah(probabilities: Table, axes: int = 2, runtime: Runtime = QUIET) -> PcaH:
    """Ordinate samples by PCA of hypergeometric probabilities (Trueblood et al. 1994).

    `probabilities` is H, samples × species, with each sample scaled to length 1 (Stand 12). Returns the
    scores (samples × axes), the loadings (species × axes) and each species' contribution.
    """
    identical = (
        f"By CNESS all {len(probabilities.samples):,} samples are identical, so there is nothing to arrange. "
        f"Try another NESSm, or another index with {ref('method', 'pcoa')}."
    )
    return PcaH(**vars(pca(probabilities, axes, runtime, if_identical=identical)))
