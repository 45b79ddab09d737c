import math

import numpy as np
import pytest

from compahtui.core.environment.geography import class_means, coordinate_names, great_circles
from compahtui.formats.vocabulary import with_meanings

DEGREE = 6371 * math.pi / 180


@pytest.mark.parametrize(
    ("first", "second", "degrees"),
    [
        ((0, 0), (90, 77), 90),
        ((0, 179.5), (0, -179.5), 1),
        ((0, 359), (0, -2), 1),
        ((45, 10), (-45, -170), 180),
        ((60, 5), (60, 5 + 2e-7), 1e-7),
        ((45, 0), (45, 90), 60),
    ],
)
def test_great_circles_that_are_known_by_geometry(first, second, degrees):
    assert great_circles(*np.array([first, second], dtype=float).T) == pytest.approx(
        [degrees * DEGREE], rel=1e-6
    )


@pytest.mark.parametrize(
    ("names", "found"),
    [
        (["Long", "Depth", "Lat (°N)"], ("Lat (°N)", "Long")),
        (["decimalLatitude", "decimalLongitude"], ("decimalLatitude", "decimalLongitude")),
        (["site_lat", "site_lng"], ("site_lat", "site_lng")),
        (["Flat", "Longevity", "Platform", "Colony"], None),
        (["Lat/Lon"], None),
    ],
)
def test_coordinates_are_known_by_their_headings(names, found):
    assert coordinate_names(with_meanings(dict.fromkeys(names, ()))) == found


def test_equal_distances_share_a_class():
    distances, values = class_means(np.array([0.0] * 6 + [5, 5]), np.array([1.0, 2, 3, 4, 5, 6, 10, 20]))
    assert (distances.tolist(), values.tolist()) == ([0, 5], [3.5, 15])
