"""Data for the tests of ordinations and of evidence for groups."""

import csv
from pathlib import Path

import numpy as np
from scipy.spatial.distance import pdist, squareform

from compahtui.core.data.matrix import Matrix
from compahtui.core.data.table import Table, factor_levels, numbered


def dune():
    with (Path(__file__).parents[3] / "sample_data" / "dune.csv").open(encoding="utf-8") as stream:
        head, *rows = csv.reader(stream)
    labels, management, use = list(zip(*rows, strict=True))[:3]
    values = np.array([row[3:] for row in rows], dtype=float)
    return Table(values, labels, tuple(head[3:]), {"Management": management, "Use": use})


def dune_codes(factor):
    return factor_levels(dune().factors[factor])[1]


def table_of(values, **factors):
    values = np.array(values, dtype=float)
    factors = {name: tuple(map(str, texts)) for name, texts in factors.items()}
    return Table(values, numbered(len(values)), tuple(f"sp{n}" for n in numbered(values.shape[1])), factors)


def distances_of(values, metric="braycurtis"):
    """By SciPy, so that these tests do not rest on our own indices."""
    square = squareform(pdist(values, metric))
    return Matrix(square[np.tril_indices(len(square), -1)], numbered(len(square)))


def null_counts(random, samples, species=12):
    """Simulated counts in which every sample and species is independent of the rest."""
    return 1.0 * random.poisson(random.gamma(3, 1 / 3, (samples, species)) * np.geomspace(30, 1, species))
