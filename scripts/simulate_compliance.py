"""Make sample_data/compliance.csv and its list of groups. The taxa are real; every number is simulated.

Four stations lie at each of five distances from an outfall, with three grabs a station. Enrichment falls
off with distance, and differs among stations. Each taxon has a made-up ecological group, which sets the
enrichment at which it does best. The list misspells one name, and has only the genus of another.

    python scripts/simulate_compliance.py
"""

import csv
from itertools import product
from pathlib import Path

import numpy as np

FOLDER = Path(__file__).parent.parent / "sample_data"
SEED = 2000
ENRICHMENT = {50: 0.92, 150: 0.66, 400: 0.36, 1000: 0.16, 3000: 0.14}
"""By the distance in metres."""
GROUPS = ("I", "II", "III", "IV", "V")
# Each taxon's family, its made-up group, and its usual count in a grab where it does best.
TAXA = {
    "Capitella capitata": ("Capitellidae", "V", 260),
    "Malacoceros fuliginosus": ("Spionidae", "V", 60),
    "Tubificoides benedii": ("Naididae", "V", 45),
    "Chaetozone setosa": ("Cirratulidae", "IV", 40),
    "Pseudopolydora pulchra": ("Spionidae", "IV", 18),
    "Cirratulus cirratus": ("Cirratulidae", "IV", 9),
    "Varicorbula gibba": ("Corbulidae", "IV", 12),
    "Lagis koreni": ("Pectinariidae", "IV", 5),
    "Mediomastus fragilis": ("Capitellidae", "III", 35),
    "Abra alba": ("Semelidae", "III", 22),
    "Thyasira flexuosa": ("Thyasiridae", "III", 16),
    "Scoloplos armiger": ("Orbiniidae", "III", 8),
    "Spiophanes bombyx": ("Spionidae", "III", 6),
    "Kurtiella bidentata": ("Lasaeidae", "III", 4),
    "Amphiura filiformis": ("Amphiuridae", "II", 38),
    "Nephtys hombergii": ("Nephtyidae", "II", 9),
    "Pholoe baltica": ("Pholoidae", "II", 7),
    "Owenia fusiformis": ("Oweniidae", "II", 5),
    "Glycera alba": ("Glyceridae", "II", 3),
    "Goniada maculata": ("Goniadidae", "II", 2),
    "Phoronis muelleri": ("Phoronidae", "II", 2),
    "Nucula nitidosa": ("Nuculidae", "I", 30),
    "Ampelisca brevicornis": ("Ampeliscidae", "I", 18),
    "Ampelisca tenuicornis": ("Ampeliscidae", "I", 8),
    "Harpinia antennaria": ("Phoxocephalidae", "I", 7),
    "Fabulina fabula": ("Tellinidae", "I", 6),
    "Magelona johnstoni": ("Magelonidae", "I", 4),
    "Echinocardium cordatum": ("Loveniidae", "I", 2),
    "Chamelea striatula": ("Veneridae", "I", 1.5),
    "Acteon tornatilis": ("Acteonidae", "I", 1),
}
LISTED_AS = {"Nephtys hombergii": "Nephtys hombergi", "Pholoe baltica": "Pholoe sp."}


def survey() -> list[list[object]]:
    """The rows of the survey, under their headings."""
    random = np.random.default_rng(SEED)
    usual = np.array([count for _, _, count in TAXA.values()])
    best = np.array([GROUPS.index(group) / 4 for _, group, _ in TAXA.values()])
    rows: list[list[object]] = [["Sample", "Distance", "Station", "Grab", "Carbon", *TAXA]]
    for (distance, typical), bearing in product(ENRICHMENT.items(), "NESW"):
        enrichment = typical + random.normal(0, 0.05)
        means = usual * np.exp(random.normal(0, 0.35, len(TAXA)) - ((enrichment - best) / 0.3) ** 2 / 2)
        for grab in "abc":
            counts = random.poisson(means * random.lognormal(0, 0.4, len(TAXA))).tolist()
            carbon, station = round(0.6 + 4 * enrichment + random.normal(0, 0.15), 2), f"{bearing}{distance}"
            rows.append([station + grab, distance, station, grab, carbon, *counts])
    return rows


def groups() -> list[list[object]]:
    title = "SIMULATED groups for the sample compliance.csv. Never use them for a real assessment."
    rows = ([LISTED_AS.get(name, name), family, group] for name, (family, group, _) in sorted(TAXA.items()))
    return [[title, "", ""], ["Taxon", "Family", "Group"], *map(list, rows)]


if __name__ == "__main__":
    for name, rows in (("compliance.csv", survey()), ("compliance-groups.csv", groups())):
        with (FOLDER / name).open("w", encoding="utf-8", newline="") as stream:
            csv.writer(stream, lineterminator="\n").writerows(rows)
