"""Seeded, simulated tables that look like surveys."""

import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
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


def weighed(counts: Floats) -> Floats:
    """The same survey as biomass, to full precision: hardly any two values are the same."""
    return counts * np.random.default_rng(2).lognormal(1, 0.5, counts.shape)


def two_gradients(samples: int, species: int = 200) -> Floats:
    """Simulated counts of species with bell-shaped responses. SIMPROF finds many splits in them."""
    random = np.random.default_rng(0)
    places, optima = random.random((samples, 1, 2)), random.random((species, 2))
    means = random.lognormal(1, 1.3, species) * np.exp(-((places - optima) ** 2).sum(axis=2) / 0.1)
    return random.poisson(means * random.gamma(2, 0.5, means.shape)).astype(np.float64)


def as_table(values: Floats) -> Table:
    return Table(values, numbered(len(values)), numbered(values.shape[1]))


def write_csv(values: Floats, path: Path) -> None:
    lines = ["Sample," + ",".join(f"Species {number}" for number in range(values.shape[1]))]
    lines += [
        f"St {number}," + ",".join(f"{value:.15g}" for value in row)
        for number, row in enumerate(values.tolist())
    ]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")


def write_monitoring(stations: int, species: int, path: Path) -> None:
    """Write a simulated survey of 5 zones, with 5 grabs from each station in 2 years, and 6 variables."""
    random, station = np.random.default_rng(3), np.arange(stations).repeat(10)
    year, zone = np.arange(len(station)) // 5 % 2, station % 5
    effects = [random.normal(0, 0.5, (codes.max() + 1, species))[codes] for codes in (zone, station, year)]
    counts = random.poisson(np.exp(random.normal(-1, 1.5, species) + sum(effects)))
    variables = (zone[:, None] * np.linspace(1, 0, 6) + random.normal(10, 1, (len(zone), 6))).round(2)
    head = "Sample,Zone,Station,Year,Depth,Mud,Salinity,Temperature,Oxygen,TOC"
    lines = [head + "".join(f",Species {number}" for number in range(species))]
    for row, values in enumerate(zip(variables.tolist(), counts.tolist(), strict=True)):
        names = f"Grab {row}", "ABCDE"[zone[row]], f"St {station[row]}", 2020 + year[row]
        lines.append(",".join(map(str, (*names, *values[0], *values[1]))))
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")


@contextmanager
def csv_file(values: Floats) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "survey.csv")
        write_csv(values, path)
        yield path


def survey_file(samples: int) -> AbstractContextManager[Path]:
    return csv_file(survey(samples))
