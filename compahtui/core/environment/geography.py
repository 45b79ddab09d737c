"""Distances over the Earth, from latitude and longitude in decimal degrees."""

from collections.abc import Iterable

import numpy as np

from compahtui.core.data.meanings import meaning_of
from compahtui.core.numerics.arrays import Floats

EARTH_RADIUS = 6371.0
"""In kilometres."""


def great_circles(latitudes: Floats, longitudes: Floats) -> Floats:
    """Return the lower triangle of great-circle distances between places, in kilometres.

    The haversine formula keeps its digits for places that are metres apart (Sinnott 1984).
    """
    north, east = np.radians(latitudes), np.radians(longitudes)
    cosines = np.cos(north)
    rows = [
        np.sin((north[:place] - north[place]) / 2) ** 2
        + cosines[:place] * cosines[place] * np.sin((east[:place] - east[place]) / 2) ** 2
        for place in range(len(north))
    ]
    haversines = np.clip(np.concatenate([np.empty(0), *rows]), 0, 1)
    return np.asarray(2 * EARTH_RADIUS * np.arcsin(np.sqrt(haversines)))


def local_kilometres(latitudes: Floats, longitudes: Floats) -> tuple[Floats, tuple[float, float]]:
    """Return places × (east, north) in kilometres from an origin near their middle, and its (east, north).

    The projection is equirectangular, so shapes are true over a region but not over an ocean.
    """
    # The mean direction is right for a survey that spans the date line.
    east = round(float(np.degrees(np.angle(np.exp(1j * np.radians(longitudes)).mean()))), 2)
    north = round(float(latitudes.mean()), 2)
    across = ((longitudes - east + 180) % 360 - 180) * np.cos(np.radians(north))
    return EARTH_RADIUS * np.radians(np.column_stack([across, latitudes - north])), (east, north)


def class_means(distances: Floats, values: Floats) -> tuple[Floats, Floats]:
    """Return the mean distance and the mean value in classes of distance that hold about equally many pairs.

    There are as many classes as Sturges' (1926) rule gives, or fewer, since equal distances share one.
    """
    classes = int(np.ceil(1 + np.log2(len(distances))))
    limits = np.quantile(distances, np.arange(1, classes) / classes)
    codes = np.unique(np.searchsorted(limits, distances), return_inverse=True)[1]
    sizes = np.bincount(codes)
    return np.bincount(codes, distances) / sizes, np.bincount(codes, values) / sizes


def coordinate_names(names: Iterable[str]) -> tuple[str, str] | None:
    """Return the first factors that are headed as a latitude and as a longitude, if there are both."""
    first = {meaning_of(name): name for name in reversed(list(names))}
    return (first["latitude"], first["longitude"]) if {"latitude", "longitude"} <= first.keys() else None
