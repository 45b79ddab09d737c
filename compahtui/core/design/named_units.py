"""Units that only the samples' names record: I1a, I1b and I1c look like three grabs at one station."""

import re
from collections.abc import Callable, Iterator

import numpy as np

from compahtui.core.data.deriving import PART
from compahtui.core.data.table import Factors, Labels, factor_levels, pick
from compahtui.core.data.variables import variables
from compahtui.core.design.clues import can_group
from compahtui.core.design.survey import SurveyDesign
from compahtui.core.models.model import lies_within
from compahtui.core.notice import Fix, Notice
from compahtui.core.setting_refs import ref
from compahtui.core.words import listed

WARNINGS = {
    "unit-in-names": (
        "The samples are named like replicates of stations that no factor records, and a finding counts them "
        "as independent."
    )
}
_REPLICATE_CODES = (
    re.compile(r"(.*\d)[\s_.-]?([a-h])(?![a-z]).*", re.IGNORECASE),
    re.compile(r"(.*[^\s_.-])[\s_.-]+(?:r|rep)?([1-9])", re.IGNORECASE),
)
_FEWEST_UNITS = 4


def _stems(labels: Labels) -> Labels:
    """Return each name without its replicate's code, if most codes start again at a or 1 in every stem."""
    for pattern in _REPLICATE_CODES:
        if len(found := [match for match in map(pattern.fullmatch, labels) if match]) == len(labels):
            stems = tuple(match[1] for match in found)
            firsts = {match[1] for match in found if match[2] in "aA1"}
            count = len(set(stems))
            if _FEWEST_UNITS <= count <= len(labels) / 1.5 and len(firsts) >= 0.75 * count:
                return stems
    return ()


def _rule(labels: Labels, stems: Labels) -> str:
    """Return the rule that makes the stems from the names, if one can."""
    parts = len(PART.findall(stems[0]))
    if len({*map(len, stems)}) == 1:
        return f"letters(Sample,1-{len(stems[0])})"
    same = [PART.findall(name)[:parts] for name in labels] == [*map(PART.findall, stems)]
    return f"part(Sample,1-{parts})" if same else ""


def unit_in_names(
    labels: Labels, factors: Factors, likeliest: Callable[[], SurveyDesign]
) -> Iterator[Notice]:
    """Yield a warning if the names divide the samples more finely than the design or any factor does.

    The `likeliest` design is worked out only where the names have stems, as few have.
    """
    if not (stems := _stems(labels)) or (design := likeliest()).declared:
        return
    units, codes = factor_levels(stems)
    divisions = [each.codes for each in variables(factors) if each.kind == "category" and can_group(each)]
    divisions += [design.cells(design.variables)] if design.variables else []
    if any(lies_within(each, codes) for each in divisions):
        return
    name = "Named station" if "station" in map(str.casefold, factors) else "Station"
    derived = [f"{name}={rule}"] if (rule := _rule(labels, stems)) else []
    yield Notice(
        "unit-in-names",
        f"{listed(pick(labels, np.flatnonzero(codes == 0)), 3)} are named like replicates of one of "
        f"{len(units):,} stations, but no factor says so. If they are, p can be far too small. "
        + (f"Then use {ref('derive', derived)}." if rule else f"Then add a column {name} to the file."),
        Fix(f"Take {name} from the names", {"derive": tuple(derived)}) if rule else None,
    )
