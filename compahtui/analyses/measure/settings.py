"""The settings of the analysis of single measures."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from compahtui.analyses.common import permutations_setting
from compahtui.core.data.variables import as_number
from compahtui.core.errors import DataError
from compahtui.core.measures.values import Measure
from compahtui.core.numerics.arrays import Floats
from compahtui.core.setting_refs import ref
from compahtui.core.settings import FactorName, Kind, Repeated, Settings, Word, setting
from compahtui.files.selection import Checked
from compahtui.render.views import Threshold

USUAL = ("S", "N", "H", "J")
SCALES = {"log": "log10(x + 1)", "sqrt": "the square root"}


def parse_threshold(text: str) -> Threshold:
    """Return the line that is written as 3.3 or Limit=3.3. A ValueError says what is expected."""
    name, _, number = text.rpartition("=")
    if (value := as_number(number)) is None or math.isnan(value):
        raise ValueError("a number, or a name and a number such as Limit=3.3")
    return Threshold(value, name.strip())


@dataclass(frozen=True, kw_only=True)
class MeasureSettings(Settings):
    of: str | Sequence[str] = setting(
        (),
        Repeated(Kind()),
        "Measure",
        "An index (S, N, H, J, ES50), a species, a variable, percent(Order=Diptera), ambi(Group) or "
        "leading(12). NAME= before it names it. Unset: S, N, H and J.",
        "MEASURE",
    )
    by: str | Sequence[str] | None = setting(
        None, Repeated(FactorName()), "By", "Compare this factor's levels. A second splits each.", "FACTOR"
    )
    against: str | Sequence[str] = setting(
        (), Repeated(FactorName()), "Against", "Fit a line against this variable or time.", "VARIABLE"
    )
    scale: str | None = setting(
        None,
        Word({name: f"Test {words}." for name, words in SCALES.items()}),
        "Scale",
        "Test the measure on this scale. Means stay on its own.",
    )
    threshold: str | Sequence[str] = setting(
        (),
        Repeated(Checked(parse_threshold)),
        "Threshold",
        "Draw a line at this value, as 3.3 or Limit=3.3. A measure's name keeps it to that measure.",
        "[NAME=]VALUE",
    )
    permutations: int = permutations_setting()

    MINOR = ("permutations",)


def rescaled(values: Floats, scale: str | None) -> Floats:
    """Return values from 0 up on one of the `SCALES`, or as they are."""
    return np.log10(values + 1) if scale == "log" else np.sqrt(values) if scale else values


def tested_values(measure: Measure, scale: str | None) -> Floats:
    """Return a measure on the scale that it is tested on."""
    if scale and (measure.values < 0).any():
        raise DataError(
            f"{measure.name} has values below 0, so it has no {scale}. Do without {ref('scale')}."
        )
    return rescaled(measure.values, scale)
