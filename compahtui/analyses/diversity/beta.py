"""Turnover and nestedness among all the samples, and within each group."""

from typing import Any

from compahtui.analyses.json_output import documented
from compahtui.analyses.methods import cited, paper
from compahtui.analyses.readings import cell
from compahtui.core.diversity.beta import beta_diversity
from compahtui.core.diversity.groups import Groups
from compahtui.core.numerics.arrays import Floats
from compahtui.render.views import Listing

BETA_SENTENCE = cited(
    "Multiple-site Sørensen dissimilarity was split into turnover and nestedness", paper("Baselga 2010")
).about("Beta")


def beta_json(values: Floats) -> dict[str, Any]:
    """Return the key `beta` for samples × species."""
    return documented(
        "Among all the samples: the multiple-site `sorensen`, and its parts `turnover` and `nestedness`.",
        beta=beta_diversity(values)._asdict(),
    )


def beta_listing(values: Floats, groups: Groups, factors: str) -> Listing:
    """Return a row for all the samples, and one for those of each group."""
    sets = [("All samples", values), *((" ".join(levels), values[rows]) for levels, rows in groups.items())]
    note = (
        "Sørensen is how far the samples' lists of species differ, from 0 to 1. Turnover is the part due to "
        "species replaced, and nestedness that due to poorer samples lacking what richer ones hold. Sørensen "
        "and turnover rise with the number of samples, so compare only rows that have as many."
    )
    return Listing(
        "Beta",
        (factors or "Of", "Samples", "Sørensen", "Turnover", "Nestedness"),
        [(name, len(each), *map(cell, beta_diversity(each))) for name, each in sets],
        (note,),
        caption="Beta diversity among the samples, and its parts.",
        role="detail",
    )
