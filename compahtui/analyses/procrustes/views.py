"""A Procrustes comparison, as tables and a chart."""

import numpy as np

from compahtui.analyses.readings import cell
from compahtui.analyses.scatter import plane
from compahtui.core.data.table import Labels
from compahtui.core.ordination.procrustes import Procrustes
from compahtui.render.views import Cell, Chart, Listing, Series


def procrustes_chart(result: Procrustes, labels: Labels, first: str, second: str) -> Chart:
    """Plot one ordination over the other. `first` and `second` name them."""
    names = (first, second) if first != second else ("This run", "The other")
    gaps = np.full_like(result.target, np.nan)
    links = np.stack([result.target, result.rotated, gaps], axis=1).reshape(-1, result.target.shape[1])
    series = (
        Series("", "guide", *plane(links)),
        Series(names[0], "points", *plane(result.target), labels=labels),
        Series(names[1], "points", *plane(result.rotated), labels=labels, texts=("",) * len(labels)),
    )
    return Chart(
        "Overlay",
        "Axis 1",
        "Axis 2",
        series,
        equal_aspect=True,
        notes=(_agreement(result),),
        caption=f"{second} laid over {first}. A dashed line joins the two places of each point.",
        corner=f"Procrustes r = {result.correlation:.2f}",
        legend_title="Ordination",
    )


def _agreement(result: Procrustes) -> str:
    return f"Procrustes r = {result.correlation:.3f}: the plots share {1 - result.m2:.0%} of their shape."


def procrustes_listing(result: Procrustes, notes: tuple[str, ...]) -> Listing:
    """List the correlation, the misfit and p."""
    rows: list[list[Cell]] = [
        ["Correlation r", result.correlation],
        ["Misfit m²", result.m2],
        ["p", cell(result.p)],
    ]
    return Listing(
        "Procrustes",
        ("Measure", "Value"),
        rows,
        (_agreement(result), *notes),
        caption="The agreement of the two ordinations.",
    )


def residuals_listing(result: Procrustes, labels: Labels, item: str) -> Listing:
    """List how far each point moves between the two ordinations."""
    residuals = result.residuals
    rows: list[list[Cell]] = [
        [labels[place], float(residuals[place])] for place in np.argsort(-residuals, kind="stable")
    ]
    note = f"How far each {item} moves between the two plots, farthest first."
    return Listing("Residuals", (item.capitalize(), "Residual"), rows, (note,), role="per-sample")
