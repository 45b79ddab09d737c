"""What a factor's heading and labels suggest: a measurement, a time, a place or a unit's number."""

import re

import numpy as np

from compahtui.core.data.meanings import PLACES
from compahtui.core.data.variables import Level, Variable

REGION, SITE, BLOCK, STATION, PLOT, SUBPLOT, REPLICATE, SUBSAMPLE = range(len(PLACES))
_COORDINATES = ("latitude", "longitude", "easting", "northing")
_MOST_CHOSEN_VALUES = 6
"""A depth or a distance with no more values than this was chosen, and not measured."""
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_YEAR_OR_DATE = re.compile(r"(19|20)\d\d([-/]\d\d?([-/]\d\d?)?)?|\d\d?[-/.]\d\d?[-/.](19|20)\d\d")


def scale(each: Variable) -> int | None:
    """Return how small a place the factor's heading names, from `REGION` down, or None if it names none."""
    return PLACES.index(each.meaning) if each.meaning in PLACES else None


def is_unit(each: Variable) -> bool:
    """Return whether a factor is headed as a block, a station or anything smaller, which is never fixed."""
    return (scale(each) or REGION) >= BLOCK


def is_time(each: Variable) -> bool:
    """Return whether a factor is headed as a time, or has an unknown heading over years or dates."""
    if each.meaning is None:
        return all(_YEAR_OR_DATE.fullmatch(level) for level in each.levels)
    return each.meaning in ("time", "period")


def is_measurement(each: Variable) -> bool:
    """Return whether a variable's values are numbers that mostly differ."""
    sizes = np.bincount(each.codes[~each.missing])
    # Stations that are numbered, and sampled twice but for a few, have as many values but few lone ones.
    return each.kind == "number" and 2 * len(sizes) > sizes.sum() and 3 * int((sizes == 1).sum()) > len(sizes)


def can_group(each: Variable) -> bool:
    """Return whether a survey may have been laid out by this factor: it is no measurement, and it repeats."""
    sizes = np.bincount(each.codes[~each.missing])
    if len(sizes) < 2 or 2 * int(sizes[sizes > 1].sum()) <= len(each.texts) or each.meaning in _COORDINATES:
        return False
    if scale(each) is not None or is_time(each):
        return True
    # The cover of a rare plant, or a remark, has one value in most samples and others that stand alone.
    if each.meaning != "treatment" and 3 * sizes.max() > 2 * sizes.sum() and sizes.min() == 1:
        return False
    if each.kind == "category":
        return True
    measured = each.meaning == "measurement" or any("." in level for level in each.levels)
    return not is_measurement(each) and not (measured and len(sizes) > _MOST_CHOSEN_VALUES)


def is_serial(each: Variable) -> bool:
    """Return whether the levels run on from the first: 1, 2, 3; a, b, c; I, II, III; or M1, M2, M3."""
    levels, count = [level.casefold() for level in each.levels], len(each.levels)
    numbered = [re.fullmatch(r"(\D*)0*(\d+)", level) for level in levels]
    if all(numbered):
        parts = [found.groups() for found in numbered if found]
        return {(parts[0][0], str(k + 1)) for k in range(count)} == set(parts)
    endings = {tuple(re.split(r"[\s_-]", level)[:-1]) for level in levels}
    last = {re.split(r"[\s_-]", level)[-1] for level in levels}
    return len(endings) == 1 and last in ({chr(ord("a") + k) for k in range(count)}, set(_ROMAN[:count]))


def may_restart(each: Variable) -> bool:
    """Return whether a factor's labels may be used again for other units, as plots 1 to 3 often are."""
    if is_time(each) or each.meaning in (None, "id"):
        return is_serial(each) and each.meaning != "period"
    if scale(each) in (None, REGION):
        return False
    # A site with a name of its own is the same site wherever it stands in the table.
    return (
        scale(each) != SITE or all(re.search(r"\d|^..?$", level) for level in each.levels) or is_serial(each)
    )


def without_blanks(each: Variable) -> Variable:
    """Return the factor with its missing values as one more level, so that no sample is lost to a design."""
    if not each.missing.any():
        return each
    texts = (Level("(blank)") if gap else text for text, gap in zip(each.texts, each.missing, strict=True))
    return Variable(each.name, tuple(texts))
