"""Small designs for the tests of models."""

from itertools import product

import numpy as np

from compahtui.core.data.table import numbered
from compahtui.core.models.anova import permanova_table
from compahtui.core.models.fitting import fit
from compahtui.core.models.formula import parse_formula
from compahtui.core.models.model import build_model
from compahtui.core.runtime import QUIET
from compahtui.core.stats.permutations import PermutationScheme


def survey(zones=2, stations=3, years=3, grabs=2, without=()):
    """Factors in the order of R's expand.grid(Grab, Year, Station, Zone), less the rows `without`."""
    rows = [
        ("ABCD"[zone], f"{'ABCD'[zone]}{station + 1}", str(2020 + year), "abcd"[grab])
        for zone, station, year, grab in product(*map(range, (zones, stations, years, grabs)))
    ]
    kept = [row for place, row in enumerate(rows) if place not in without]
    return dict(zip(("Zone", "Station", "Year", "Grab"), zip(*kept, strict=True), strict=True))


def labels_of(factors):
    return numbered(len(next(iter(factors.values()))))


def fitted(text, factors, sequential=False, **roles):
    return fit(build_model(parse_formula(text, factors), labels_of(factors), factors, **roles)[0], sequential)


def products_of(values):
    """The Gower-centred matrix of Euclidean distances."""
    centred = np.reshape(values - values.mean(axis=0), (len(values), -1))
    return centred @ centred.T


def table_of(text, factors, values, permutations=9, seed=1, runtime=QUIET, **model):
    partition = fitted(text, factors, **model)[0]
    table = permanova_table(products_of(values), partition, PermutationScheme(permutations, seed), runtime)
    return {row.name: row for row in table.terms}
