"""Cover-abundance scales, as percent cover."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from compahtui.core.data.table import Table
from compahtui.core.errors import DataError
from compahtui.core.setting_refs import ref
from compahtui.core.words import exact_number


@dataclass(frozen=True)
class CoverScale:
    title: str
    classes: Mapping[str, float]
    """Each class's percent cover."""
    suffix: str = r"\.0+"
    """What may follow a class without changing its cover."""

    def percent(self, text: str) -> float:
        """Return the percent cover of the class that a cell holds: 0 for "0", and NaN for any other text."""
        code = re.sub(f"(?:{self.suffix})$", "", text.strip().casefold())
        return 0.0 if code == "0" else self.classes.get(code, math.nan)

    def table_text(self) -> str:
        """Return the whole table on a line, such as "r 0.1, + 0.5, 1 2.5"."""
        return ", ".join(f"{code} = {percent:g}" for code, percent in self.classes.items())


SCALES = {
    # The middle of each class's range. Barkman, Doing and Segal (1964) divided class 2 into 2m (below 5%),
    # 2a (5 to 12.5%) and 2b (12.5 to 25%). In a relevé's "2.3" the 3 is sociability.
    "braun-blanquet": CoverScale(
        "Braun-Blanquet",
        {"r": 0.1, "+": 0.5, "1": 2.5, "2": 15, "2m": 2.5, "2a": 8.75, "2b": 18.75}
        | {"3": 37.5, "4": 62.5, "5": 87.5},
        r"\.0+|(?<!^0)\.[1-5]",
    ),
    # Currall's (1987) "Domin 2.6". It has no value for +, a single plant, which is given Braun-Blanquet's r.
    "domin": CoverScale(
        "Domin", {"+": 0.1} | {str(score): round(score**2.6 / 4, 2) for score in range(1, 11)}
    ),
}
MEANINGS = {
    "braun-blanquet": "The values are the classes r, +, 1 to 5 (and 2m, 2a, 2b), read as percent cover.",
    "domin": "The values are the classes +, 1 to 10, read as percent cover.",
    "none": "The values are taken as they are.",
}


def as_percent_cover(table: Table, scale: CoverScale) -> Table:
    """Return a table of numbered classes as percent cover."""
    codes, places = np.unique(table.values, return_inverse=True)
    percents = np.array([scale.percent(exact_number(code)) for code in codes.tolist()])
    values = percents[places].reshape(table.values.shape)
    for row, column in np.argwhere(np.isnan(values))[:1].tolist():
        raise DataError(
            f"{table.species[column]} is {table.values[row, column]:g} in {table.samples[row]}, which is not "
            f"a class of the {scale.title} scale. Correct it, or check {ref('cover_scale')}."
        )
    return replace(table, values=values)
