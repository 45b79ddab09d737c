"""Where the samples were taken, for a plain plot of the stations."""

from dataclasses import dataclass

import numpy as np

from compahtui.core.data.meanings import PLACES
from compahtui.core.data.table import Factors, Labels
from compahtui.core.data.variables import variable, variables
from compahtui.core.environment.geography import coordinate_names, local_kilometres
from compahtui.core.errors import DataError
from compahtui.core.models.model import cell_codes, lies_within
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.setting_refs import ref


@dataclass(frozen=True, eq=False)
class Places:
    xy: Floats
    """Samples × 2, with NaN where a coordinate is missing."""
    axis_titles: Labels
    codes: Ints
    """Each sample's place."""
    names: Labels
    """For each sample, the name of its station, or else its own."""


def places_of(labels: Labels, factors: Factors, asked: list[str]) -> Places | None:
    """Return the samples' places by the two `asked` variables, or by those headed as coordinates, if any."""
    numbers = {str(each.meaning): each.name for each in reversed(variables(factors)) if each.kind == "number"}
    pairs = (
        [numbers.get(x), numbers.get(y)] for x, y in (("longitude", "latitude"), ("easting", "northing"))
    )
    if not (names := asked or next(([x, y] for x, y in pairs if x and y), [])):
        return None
    if degrees := coordinate_names(names):
        names = list(degrees[::-1])
    xy, titles = np.column_stack([variable(factors, name).numbers(labels) for name in names]), tuple(names)
    known = np.isfinite(xy).all(axis=1)
    if not known.any():
        if asked:
            raise DataError(f"No sample has both {names[0]} and {names[1]}. Name others with {ref('map')}.")
        return None
    if degrees and np.abs(xy[known, 1]).max() <= 90:
        xy[known], (east, north) = local_kilometres(xy[known, 1], xy[known, 0])
        titles = (f"km east of {_degrees(east, 'EW')}", f"km north of {_degrees(north, 'NS')}")
    codes = cell_codes((np.unique(each, return_inverse=True)[1] for each in xy.T), len(labels))
    stations = (
        each.texts
        for each in variables(factors)
        if each.meaning in PLACES
        and lies_within(codes[known], each.codes[known])
        and lies_within(each.codes[known] + 1, codes[known])
    )
    return Places(xy, titles, codes, next(stations, labels))


def _degrees(angle: float, sides: str) -> str:
    return f"{abs(angle):.2f}°{sides[angle < 0]}"
