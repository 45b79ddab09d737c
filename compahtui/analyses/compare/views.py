"""The agreement of two runs, as tables."""

from compahtui.core.cluster.compare import Agreement
from compahtui.core.words import group_letter
from compahtui.render.views import Heading, Listing

_PLURALS = {"sample": "samples", "species": "species"}


def agreement_listings(agreed: Agreement, correlation: float | None, item: str) -> tuple[Listing, Listing]:
    """Return the table of the measures of agreement, and that of what changed group."""
    groups = int(max(agreed.first.max(), agreed.second.max()))
    summary = Listing(
        "Agreement",
        (
            Heading(f"Shared {_PLURALS[item]}", exported="Shared items"),
            "Rank correlation",
            "Groups",
            "Adjusted Rand",
            "Moved",
        ),
        [(len(agreed.labels), correlation, groups, agreed.adjusted_rand, len(agreed.moved))],
        (
            "The rank correlation is Spearman's, between the two matrices. "
            "The adjusted Rand index is 1 for the same groups, and 0 for agreement by chance.",
        ),
        caption="The agreement of the two runs.",
    )
    return summary, moved_listing(agreed, item)


def moved_listing(agreed: Agreement, item: str) -> Listing:
    """Return the samples, or species, that changed group."""
    rows = [
        (agreed.labels[place], group_letter(agreed.first[place]), group_letter(agreed.second[place]))
        for place in agreed.moved.tolist()
    ]
    note = (
        f"Each run letters its own groups; these {_PLURALS[item]} changed group."
        if rows
        else f"No {item} changed group."
    )
    return Listing(
        "Moved",
        (Heading(item.capitalize(), exported="Item"), "First run", "Second run"),
        rows,
        (note,),
        caption=f"The {_PLURALS[item]} that changed group.",
        role="detail",
    )
