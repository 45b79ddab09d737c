"""Make sample_data/outfall.csv, a BACI survey. The taxa are real; every count is simulated.

One site by a sewage outfall and four control sites are each visited three times before the discharge begins
and three times after, with three grabs a visit. Sites differ, surveys differ, and each site wanders in its
own way. After the discharge begins, opportunists thrive and amphipods decline, at the outfall alone.

    python scripts/simulate_outfall.py
"""

import csv
from itertools import product
from pathlib import Path

import numpy as np

PATH = Path(__file__).parent.parent / "sample_data" / "outfall.csv"
SEED = 1994
SITES = {"Outfall": "Impact", "North": "Control", "East": "Control", "South": "Control", "West": "Control"}
YEARS = {2018: "Before", 2019: "Before", 2020: "Before", 2022: "After", 2023: "After", 2024: "After"}
VISITS = list(product(YEARS, SITES))
REPLICATES = "abc"
# Each taxon's usual count in a grab, and the factor by which the discharge multiplies it.
TAXA = {
    "Ampelisca abdita": (60, 0.15),
    "Aricidea catherinae": (45, 1),
    "Tharyx acutus": (32, 1.5),
    "Mediomastus ambiseta": (28, 2.5),
    "Nucula proxima": (22, 0.6),
    "Prionospio steenstrupi": (18, 1),
    "Leptocheirus pinguis": (15, 0.2),
    "Nephtys incisa": (11, 0.7),
    "Spio limicola": (9, 1),
    "Phoxocephalus holbolli": (7, 0.2),
    "Ninoe nigripes": (6, 1),
    "Ameritella agilis": (5, 1),
    "Polydora cornuta": (4, 6),
    "Streblospio benedicti": (3.5, 8),
    "Yoldia limatula": (3, 0.5),
    "Tritia trivittata": (3, 1),
    "Photis pollex": (2.5, 0.3),
    "Clymenella torquata": (2, 1),
    "Tubificoides benedii": (2, 7),
    "Glycera americana": (1.5, 1),
    "Capitella capitata": (1.5, 30),
    "Pitar morrhuanus": (1.2, 1),
    "Edotia triloba": (1, 1),
    "Cerebratulus lacteus": (0.8, 1),
}


def simulate() -> np.ndarray:
    """Counts, samples × taxa."""
    random = np.random.default_rng(SEED)
    usual, response = np.array(list(TAXA.values())).T
    of_site = {site: random.normal(0, 0.4, len(TAXA)) for site in SITES}
    of_year = {year: random.normal(0, 0.3, len(TAXA)) for year in YEARS}
    counts = []
    for year, site in VISITS:
        means = usual * np.exp(of_site[site] + of_year[year] + random.normal(0, 0.25, len(TAXA)))
        means *= response if (SITES[site], YEARS[year]) == ("Impact", "After") else 1
        counts += [random.poisson(means * random.lognormal(0, 0.35, len(TAXA))) for _ in REPLICATES]
    return np.array(counts)


def write_csv(counts: np.ndarray, path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(["Sample", "Treatment", "Site", "Period", "Year", "Replicate", *TAXA])
        for ((year, site), grab), row in zip(product(VISITS, REPLICATES), counts.tolist(), strict=True):
            writer.writerow(
                [f"{site[0]}{grab}-{year % 100}", SITES[site], site, YEARS[year], year, grab, *row]
            )


if __name__ == "__main__":
    write_csv(simulate(), PATH)
