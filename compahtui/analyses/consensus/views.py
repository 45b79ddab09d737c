"""The search for the consensus m, as a chart and a table."""

import numpy as np

from compahtui.analyses.readings import cell
from compahtui.core.resemblance.consensus import Consensus
from compahtui.render.views import Cell, Chart, Listing, Series


def _consensus_notes(consensus: Consensus) -> tuple[str, ...]:
    half = "half " * (consensus.index.draws > 1)
    source = f"{half}the total of {consensus.smallest_sample}" if consensus.smallest_sample else "as set"
    return (
        f"Consensus m = {consensus.m:,}, where {consensus.index.short_title} weighs abundant and rare "
        "species alike.",
        f"The search ran up to m = {consensus.largest_m:,}, {source}.",
    )


def consensus_chart(consensus: Consensus) -> Chart:
    """Both Kendall correlations against m; they cross at the consensus."""
    taus = np.array([consensus.tau_with_one, consensus.tau_with_largest])
    known = ~np.isnan(taus).any(axis=0)
    tried, taus = consensus.tried[known].astype(np.float64), taus[:, known]
    series = (
        Series("τ with m = 1", "line", tried, taus[0]),
        Series(f"τ with m = {consensus.largest_m:,}", "line", tried, taus[1]),
        Series(f"m = {consensus.m:,}", "guide", np.full(2, float(consensus.m)), np.array([taus.min(), 1.0])),
    )
    caption = (
        f"Kendall's τ between {consensus.index.short_title} at each m and at the two ends of the search. "
        f"The curves cross at the consensus, m = {consensus.m:,}."
    )
    bisected = len(consensus.tried) < consensus.largest_m
    return Chart(
        "Consensus m",
        "NESSm",
        "Kendall's τ",
        series,
        log_x=bisected,
        notes=_consensus_notes(consensus),
        caption=caption,
        legend_title="Correlation",
    )


def consensus_listing(consensus: Consensus) -> Listing:
    """Return the two correlations at each m that was tried."""
    rows: list[list[Cell]] = [
        [int(m), cell(low), cell(high), cell(low - high), "consensus" if m == consensus.m else ""]
        for m, low, high in zip(
            consensus.tried, consensus.tau_with_one, consensus.tau_with_largest, strict=True
        )
    ]
    headings = ("m", "τ with first m", "τ with last m", "Difference", "Choice")
    return Listing(
        "Correlations",
        headings,
        rows,
        _consensus_notes(consensus),
        caption="The agreement of each m with m = 1 and with the largest m.",
        role="detail",
    )
