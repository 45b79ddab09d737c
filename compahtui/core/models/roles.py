"""What a factor's heading and labels suggest that it is: a measurement, a place, or a unit's number."""

import re
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from compahtui.core.data.table import Factors
from compahtui.core.data.variables import Variable, variables
from compahtui.core.models.model import cell_codes, lies_within
from compahtui.core.words import listed

_PLACES = re.compile(
    r"(?<![a-z])(station|stn|site|plot|block|transect|locat|localit|reef|pond|tank|ditch|mesocosm|cage|subject)"
)
_SCALES = (
    "zone|region|area|sector|stratum|habitat|estuary|bay|basin|lake|river|stream|shore|beach|island|forest",
    "location|locality|site|reef|pond|ditch",
    "block",
    "transect|station|stn",
    "plot|tank|mesocosm|cage|subject",
    "subplot|quadrat",
    "rep|repl|replicate|grab|core|haul|tow|sample",
    "subsample",
)
"""Headings of places, from the largest to the smallest."""
_REGION, _SITE, _BLOCK, _UNNAMED, _REPLICATE = 0, 1, 2, 5.5, 6
_TIMES_AND_TREATMENTS = (
    "year|yr|season|month|week|day|date|hour|time|period|phase|stage|age|visit|round|tour|tur|survey|cruise|"
    "campaign|occasion|session|census|treatment|treat|trt|dose|level|group|class|type|method|gear|depth|"
    "layer|height|distance|exposure|moisture|manure|grazing|burn|fertili[sz]er|nutrient|management|sex|source"
)
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x")

Nests = Mapping[str, str]
"""For each factor whose labels start again in every level of another, that other."""


def is_measurement(each: Variable) -> bool:
    """Return whether a variable's values are numbers that mostly differ."""
    sizes = np.bincount(each.codes[~each.missing])
    # Stations that are numbered, and sampled twice but for a few, have as many values but few lone ones.
    return each.kind == "number" and 2 * len(sizes) > sizes.sum() and 3 * int((sizes == 1).sum()) > len(sizes)


def names_a_place(name: str) -> bool:
    """Return whether a factor is headed like a unit that is sampled repeatedly: Station, Plot, Block."""
    return bool(_PLACES.search(name.casefold()))


def can_group(each: Variable) -> bool:
    """Return whether a variable has two levels or more, and puts most samples with others."""
    sizes = np.bincount(each.codes[~each.missing])
    return len(sizes) > 1 and 2 * int(sizes[sizes > 1].sum()) > len(each.texts) and not is_measurement(each)


def is_reading(each: Variable) -> bool:
    """Return whether a variable looks measured, as a station's depth does, and not chosen as a dose is."""
    many_decimals = each.kind == "number" and sum("." in level for level in each.levels) > 5
    return is_measurement(each) or (many_decimals and not names_a_place(each.name))


def nests_in(inner: Variable, outer: Variable) -> bool:
    """Return whether every level of `inner` lies within one level of `outer`, where both have values."""
    both = ~(inner.missing | outer.missing)
    return bool(both.any()) and lies_within(inner.codes[both], outer.codes[both])


def names_cells(each: Variable, others: Sequence[Variable]) -> bool:
    """Return whether a factor only names the cells of coarser ones, as a visit is a station in a year."""
    outer = [other.codes + 1 for other in others if nests_in(each, other) and not nests_in(other, each)]
    return bool(outer) and cell_codes(outer, len(each.texts)).max() + 1 >= len(each.levels)


def _headed(name: str, words: str) -> bool:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold()
    return bool(re.search(rf"(?<![a-z])({words})(s|id|no)?(?![a-z])", spaced))


def _is_serial(each: Variable) -> bool:
    """1, 2, 3 or a, b, c or I, II, III: from the first, and without a gap."""
    found, count = {level.casefold().lstrip("0") for level in each.levels}, len(each.levels)
    series = ([str(k + 1) for k in range(count)], [chr(ord("a") + k) for k in range(count)], _ROMAN[:count])
    return any(found == set(codes) for codes in series)


def _is_coded(each: Variable) -> bool:
    return _is_serial(each) or all(re.search(r"\d|^..?$", level) for level in each.levels)


def _scale(each: Variable) -> float | None:
    """How small a place the factor names, as a position in `_SCALES`. None if it names none."""
    if _headed(each.name, _TIMES_AND_TREATMENTS):
        return None
    scale = max((k for k, words in enumerate(_SCALES) if _headed(each.name, words)), default=None)
    if scale == _REGION and each.kind == "number" and any("." in level for level in each.levels):
        return None  # The area of a grab.
    return _UNNAMED if scale is None and _is_serial(each) else scale


def names_a_unit(each: Variable) -> bool:
    """Return whether a factor is headed like a unit that can lie in one place only, unlike a block."""
    return _scale(each) not in (None, _REGION, _BLOCK, _UNNAMED)


def numbers_replicates(each: Variable, usable: Sequence[Variable]) -> bool:
    """Return whether a factor only numbers the samples of a visit, as grabs a, b and c do.

    Grab a of one year has nothing to do with that of the next. Cores that were each split are units, though.
    """
    scale = _scale(each) or 0
    if scale < _REPLICATE or any(nests_in(each, other) and not nests_in(other, each) for other in usable):
        return False
    above = [other.codes + 1 for other in usable if (_scale(other) or 0) <= scale]
    cells = cell_codes([each.codes + 1, *above], len(each.texts))
    return bool(2 * (cells.max() + 1) > len(cells))


def groupings(factors: Factors) -> list[Variable]:
    """Return the factors that a survey may have been laid out by."""
    usable = [each for each in variables(factors) if can_group(each) and not is_reading(each)]
    return [each for each in usable if not numbers_replicates(each, usable)]


def assumed_nests(among: Sequence[Variable], crossed: Collection[str] = ()) -> dict[str, str]:
    """Return the finest place above each unit whose labels repeat there, as plots 1 to 3 do in every site.

    The table cannot tell that from crossing, so whoever acts on it must say that it was assumed.
    Factors in `crossed` are known not to be nested.
    """
    scaled = [(scale, each) for each in among if (scale := _scale(each)) is not None]
    # Of transects and stations, either may hold the other: the one with real names, or else the first.
    scaled.sort(key=lambda pair: (pair[0], _is_serial(pair[1])))
    nests = {}
    for place, (scale, each) in enumerate(scaled):
        # A site with a name of its own is the same site in every zone of the shore.
        if each.name in crossed or scale == _REGION or (scale == _SITE and not _is_coded(each)):
            continue
        above = [
            (size, len(other.levels), other)
            for size, other in scaled[:place]
            # What is numbered within a block, under a heading that is no unit's, is its treatments.
            if size != _UNNAMED and (size, scale) != (_BLOCK, _UNNAMED) and not nests_in(other, each)
        ]
        if above and not nests_in(each, finest := max(above, key=lambda found: found[:2])[2]):
            nests[each.name] = finest.name
    return nests


def lineage(name: str, nests: Nests) -> list[str]:
    """Return the factors whose labels together tell this one's levels apart, from the outermost to itself."""
    line = [name]
    while line[0] in nests and nests[line[0]] not in line:
        line.insert(0, nests[line[0]])
    return line


def told_apart(factors: Factors, nests: Nests) -> Factors:
    """Return the factors with a label of its own for each level of those in `nests`."""
    distinct = dict(factors)
    for name in nests.keys() & factors.keys():
        line = [Variable(each, factors[each]) for each in lineage(name, nests) if each in factors]
        missing = np.any([each.missing for each in line], axis=0)
        cells = cell_codes([each.codes + 1 for each in line], len(missing))
        distinct[name] = tuple("" if gap else str(cell) for cell, gap in zip(cells, missing, strict=True))
    return distinct


def assumption(nests: Nests) -> str:
    """Return a sentence, with a blank before it, that owns up to these nests. Without any, nothing."""
    pairs = [f"{inner} is nested in {outer}" for inner, outer in nests.items()]
    return f" It is assumed that {listed(pairs)}, with the same labels used again in each." if pairs else ""
