"""Seeded, simulated tables that look like surveys."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from compahtui.core.data.table import Table, numbered
from compahtui.core.numerics.arrays import Floats

LEAST_TOTAL = 10
"""Every sample holds the default NESSm, so that none is dropped and both sides do the same work."""


def survey(samples: int, species: int = 256, filled: float = 0.18, seed: int = 1) -> Floats:
    """Skewed counts along a gradient: a few species are widespread and abundant, and most are neither."""
    random = np.random.default_rng(seed)
    position, optimum = random.random((samples, 1)), random.random(species)
    commonness = random.lognormal(0, 1, species)
    suitability = commonness * np.exp(-(((position - optimum) / 0.35) ** 2))
    chance = suitability
    for _ in range(12):
        chance = np.minimum(chance * filled / chance.mean(), 0.95)
    present = random.random(chance.shape) < chance
    counts = np.zeros(chance.shape)
    counts[present] = np.ceil(random.lognormal(np.log1p(suitability[present]), 1.2))
    counts[:, 0] += np.maximum(2 * LEAST_TOTAL - counts.sum(axis=1), 0)
    return counts


def as_table(values: Floats) -> Table:
    return Table(values, numbered(len(values)), numbered(values.shape[1]))


def write_csv(values: Floats, path: Path) -> None:
    lines = ["Sample," + ",".join(f"Species {number}" for number in range(values.shape[1]))]
    lines += [
        f"St {number}," + ",".join(map(str, row)) for number, row in enumerate(values.astype(int).tolist())
    ]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")


@contextmanager
def survey_file(samples: int) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "survey.csv")
        write_csv(survey(samples), path)
        yield path
