"""What a test needs to know of its items: their groups, strata and numeric factors, and who is left out."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from compahtui.core.data.table import Factors, Labels, factor_levels, find_factor, pick, positions_of
from compahtui.core.errors import DataError
from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.words import counted, group_letter, listed

_UNKNOWN_NUMBERS = ("", "na", "n/a", "nan", "-", ".", "?")


@dataclass(frozen=True, eq=False)
class Design:
    """The groups to be compared."""

    title: str
    """The factor's name, or a few words on the cut."""
    items: Ints
    """The items that have a group, among all those of the matrix."""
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


def group_letters(membership: Ints) -> Labels:
    return tuple(group_letter(group) for group in membership.tolist())


def design_of(
    title: str,
    groups: Labels,
    labels: Labels,
    factors: Factors,
    strata: str | None,
    *,
    from_tree: bool = False,
) -> Design:
    """From each item's group as text. Items whose group or stratum is blank are left out."""
    columns = {title: groups} | ({strata: find_factor(factors, strata)} if strata else {})
    items, notices = complete_items(
        labels, {name: [bool(v) for v in values] for name, values in columns.items()}
    )
    names, codes = factor_levels(pick(groups, items))
    blanks = "".join(f" {notice.message}" for notice in notices)
    if len(names) < 2:
        found = f'only one group, "{names[0]}"' if names else "no groups"
        way_on = "Cut the tree into 2 groups or more." if from_tree else "Choose another factor (--by)."
        raise DataError(f"{title} gives {found}, and a test needs two. {way_on}{blanks}")
    if len(names) == len(items):
        way_on = "Cut the tree into fewer groups." if from_tree else "Choose a factor with replicates (--by)."
        raise DataError(
            f"{title} puts each of the {len(items):,} items in a group of its own, so nothing shows how "
            f"much they vary within groups. {way_on}{blanks}"
        )
    layers = factor_levels(pick(columns[strata], items))[1] if strata else None
    return Design(title, items, names, codes, from_tree, strata or "", layers, notices)


def complete_items(labels: Labels, known: dict[str, Sequence[bool]]) -> tuple[Ints, tuple[Notice, ...]]:
    """The items for which every factor is known, and a notice for each factor that lacks some."""
    complete, notices = np.ones(len(labels), dtype=bool), []
    for name, has_value in known.items():
        complete &= np.array(has_value, dtype=bool)
        if blank := pick(labels, np.flatnonzero(np.logical_not(has_value))):
            message = (
                f"{name} has no value for {counted(len(blank), 'item')}, left out of its test: "
                f"{listed(blank)}. Fill in the values to include them."
            )
            notices.append(Notice("blank-factor", message))
    return np.flatnonzero(complete), tuple(notices)


def _number(text: str) -> float | None:
    if text.casefold() in _UNKNOWN_NUMBERS:
        return math.nan
    try:
        # float() would take 2019_1, a common kind of code, for 20191.
        number = math.inf if "_" in text else float(text.replace("−", "-"))
    except ValueError:
        return None
    return number if abs(number) < 1e100 else None


def is_numeric(values: Labels) -> bool:
    """Whether a factor holds numbers, and nothing else but blanks."""
    numbers = [_number(text) for text in set(values)]
    return None not in numbers and any(number is not None and not math.isnan(number) for number in numbers)


def factor_numbers(name: str, values: Labels, labels: Labels) -> Floats:
    """A numeric factor's values, with NaN where one is blank or NA."""
    numbers = [_number(text) for text in values]
    if None in numbers:
        place = numbers.index(None)
        raise DataError(
            f'{name} is "{values[place]}" for {labels[place]}, which is not a number. Correct it, or test '
            "a factor that names groups with groups --by."
        )
    return np.array(numbers, dtype=np.float64)


def match_labels(first: Labels, second: Labels) -> tuple[Ints, Ints, tuple[Notice, ...]]:
    """Where the items that two runs share stand in each, and a notice of those that they do not."""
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
    message = f"Compared the {len(shared):,} items that both runs have. Left out, as {'; '.join(parts)}."
    notices = (Notice("labels-unmatched", message),) if parts else ()
    return positions_of(shared, first), positions_of(shared, second), notices
