"""The bundled estuary, read without our own reader. The numbers that it is held to are vegan 2.6-4's."""

import csv
from functools import cache
from pathlib import Path

import numpy as np

from compahtui.core.data.table import Table, factor_levels
from tests.core.stats.surveys import distances_of


@cache
def estuary():
    with (Path(__file__).parents[3] / "sample_data" / "estuary.csv").open(encoding="utf-8") as stream:
        columns = {column[0]: column[1:] for column in zip(*csv.reader(stream), strict=True)}
    names = list(columns)
    species, factors = names[1 : names.index("")], names[names.index("") + 1 :]
    values = np.array([columns[name] for name in species], dtype=float).T
    return Table(values, columns["Site"], tuple(species), {name: columns[name] for name in factors})


def numbers(*names):
    return np.array([estuary().factors[name] for name in names], dtype=float).T


def seasons():
    """Spring is 0."""
    return factor_levels(estuary().factors["Season"])[1]


def root_distances():
    return distances_of(np.sqrt(estuary().values))
