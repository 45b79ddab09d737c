"""The agreement of two runs, as tables."""

from compahtui.core.cluster.compare import Agreement
from compahtui.core.words import group_letter
from compahtui.render.views import Listing


def agreement_listings(agreed: Agreement, correlation: float | None) -> tuple[Listing, Listing]:
    groups = int(max(agreed.first.max(), agreed.second.max()))
    summary = Listing(
        "Agreement",
        ("Shared items", "Rank correlation", "Groups", "Adjusted Rand", "Moved"),
        [(len(agreed.labels), correlation, groups, agreed.adjusted_rand, len(agreed.moved))],
        (
            "The rank correlation is Spearman's, between the two matrices. "
            "The adjusted Rand index is 1 for the same groups, and 0 for agreement by chance.",
        ),
        caption="The agreement of the two runs.",
    )
    return summary, moved_listing(agreed)


def moved_listing(agreed: Agreement) -> Listing:
    rows = [
        (agreed.labels[item], group_letter(agreed.first[item]), group_letter(agreed.second[item]))
        for item in agreed.moved.tolist()
    ]
    note = (
        "Each run letters its own groups; these items left their companions."
        if rows
        else "No item changed group."
    )
    return Listing(
        "Moved",
        ("Item", "First run", "Second run"),
        rows,
        (note,),
        caption="The samples that changed group.",
        role="detail",
    )
