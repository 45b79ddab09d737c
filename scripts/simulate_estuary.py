"""Make sample_data/estuary.csv. The taxa are real; the place, the variables and every count are simulated.

Forty sites lie along 30 km of an estuary. Salinity, mud and the logarithm of nitrogen shape the
fauna. Carbon only follows the mud, and depth and the bank have no effect. Half of the sites were sampled in
spring and half in autumn, when recruits had shifted the abundances.

    python -m scripts.simulate_estuary
"""

import csv
from pathlib import Path

import numpy as np

from scripts.simulate_harbour import FOLDER, TAXA

SEED, SITES = 1993, 40
SPECIES = [name for name, _, _, rank in TAXA if rank < 12]


def simulate() -> tuple[dict[str, np.ndarray], np.ndarray]:
    """The variables by name, and the counts, sites × taxa."""
    random = np.random.default_rng(SEED)
    seaward = np.sort(random.random(SITES))
    north, autumn = (random.permutation(SITES) % 2 == 1 for _ in range(2))
    salinity = np.clip(6 + 26 * seaward + random.normal(0, 1.5, SITES), 1, 34)
    mud = 100 / (1 + np.exp(seaward - 0.5 + random.normal(0, 1.2, SITES)))
    log_nitrogen = random.normal(1.5, 0.5, SITES)
    variables = {
        "Season": np.where(autumn, "Autumn", "Spring"),
        "Bank": np.where(north, "North", "South"),
        "Latitude": (57 + 0.06 * seaward + 0.008 * north + random.normal(0, 0.002, SITES)).round(4),
        "Longitude": (2 + 0.49 * seaward).round(4),
        "Depth": random.uniform(2, 18, SITES).round(1),
        "Salinity": salinity.round(1),
        "Mud": mud.round().astype(int),
        "Carbon": (0.3 + 0.035 * mud * random.lognormal(0, 0.12, SITES)).round(2),
        "Nitrogen": (10**log_nitrogen).round(1),
    }

    count = len(SPECIES)
    optima = 4 + 30 * np.repeat([0.02, 0.36, 0.68, 0.98], 12) + random.normal(0, 3, count)
    logs = (
        np.tile(np.log(40 * 0.75 ** np.arange(12)), 4)
        - 0.5 * ((salinity[:, None] - optima) / 9) ** 2
        + np.outer((mud - 50) / 25, random.normal(0, 0.6, count))
        + np.outer((log_nitrogen - 1.5) / 0.5, random.normal(-0.2, 0.5, count))
        + np.outer(autumn, random.normal(0, 0.45, count))
    )
    return variables, random.poisson(np.exp(logs + random.normal(0, 0.5, logs.shape)))


def write_csv(variables: dict[str, np.ndarray], counts: np.ndarray, path: Path) -> None:
    """As PRIMER lays a table out: the variables follow the species, beyond a blank column."""
    with path.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(["Site", *SPECIES, "", *variables])
        for site, row in enumerate(counts.tolist()):
            writer.writerow([f"E{site + 1}", *row, "", *(values[site] for values in variables.values())])


if __name__ == "__main__":
    write_csv(*simulate(), FOLDER / "estuary.csv")
