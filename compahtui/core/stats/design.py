"""What a test needs to know of its objects: their groups, strata and numeric factors, and who is left out."""

from dataclasses import dataclass

import numpy as np

from compahtui.core.data.table import Factors, Labels, positions_of
from compahtui.core.data.variables import Variable, complete_samples, variable
from compahtui.core.errors import DataError
from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Ints
from compahtui.core.setting_refs import ref
from compahtui.core.words import counted, group_letter, listed

WARNINGS = {
    "labels-unmatched": (
        "Samples or species that are in only one of two runs were left out of their comparison."
    ),
}


@dataclass(frozen=True, eq=False)
class Design:
    """The groups to be compared."""

    title: str
    """The factor's name, or a few words on the cut."""
    items: Ints
    """The objects that have a group, among all those of the matrix."""
    names: Labels
    codes: Ints
    """For each of `items`, its place in `names`."""
    from_tree: bool = False
    strata_name: str = ""
    strata: Ints | None = None
    notices: tuple[Notice, ...] = ()

    @property
    def sizes(self) -> Ints:
        return np.bincount(self.codes)

    @property
    def replicated(self) -> bool:
        return len(self.names) < len(self.codes)


def group_letters(membership: Ints) -> Labels:
    """Return each object's group as a letter, from its number: 1 is A."""
    return tuple(group_letter(group) for group in membership.tolist())


def design_of(
    title: str,
    groups: Labels,
    labels: Labels,
    factors: Factors,
    strata: str | None,
    *,
    from_tree: bool = False,
    singles: bool = False,
) -> Design:
    """Return the one-way design of `groups`, which has each object's group as text.

    Objects whose group or stratum is missing are left out. A design that cannot be tested is refused,
    unless `singles` allows groups that all have one member, for SIMPER alone.
    """
    grouping, blocks = Variable(title, groups), variable(factors, strata) if strata else None
    items, notices = complete_samples(labels, [grouping, *([blocks] if blocks else [])])
    names, codes = grouping.among(items).levels, grouping.among(items).codes
    blanks = "".join(f" {notice.template}" for notice in notices)
    if len(names) < 2:
        found = f'only one group, "{names[0]}"' if names else "no groups"
        advice = (
            "Cut the tree into 2 groups or more." if from_tree else f"Choose another factor ({ref('by')})."
        )
        raise DataError(f"{title} gives {found}, and a test needs two. {advice}{blanks}")
    if len(names) == len(items) and not singles:
        advice = (
            "Cut the tree into fewer groups."
            if from_tree
            else f"Choose a factor with replicates ({ref('by')})."
        )
        raise DataError(
            f"{title} puts each of the {len(items):,} samples in a group of its own, so nothing shows how "
            f"much they vary within groups. {advice}{blanks}"
        )
    layers = blocks.among(items).codes if blocks else None
    return Design(title, items, names, codes, from_tree, blocks.name if blocks else "", layers, notices)


def match_labels(first: Labels, second: Labels) -> tuple[Ints, Ints, tuple[Notice, ...]]:
    """Return the positions, in each of two runs, of the labels that they share, and a warning of the rest."""
    both = set(first) & set(second)
    shared = [label for label in first if label in both]
    if len(shared) < 3:
        raise DataError(
            f"The two runs share {counted(len(shared), 'label')}, and a comparison needs 3. One has "
            f"{listed(first, 3)}; the other has {listed(second, 3)}. Compare runs in the same mode, "
            "on the same samples."
        )
    alone = {"this run": first, "the other": second}
    parts = [
        f"only in {side}: {listed(only)}"
        for side, labels in alone.items()
        if (only := [label for label in labels if label not in both])
    ]
    message = f"Compared the {len(shared):,} labels that both runs have. Left out, as {'; '.join(parts)}."
    notices = (Notice("labels-unmatched", message),) if parts else ()
    return positions_of(shared, first), positions_of(shared, second), notices
