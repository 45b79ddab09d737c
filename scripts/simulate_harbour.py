"""Make the harbour files of sample_data. The taxa are real; every count and measurement is simulated.

Twelve stations run from an enriched inner harbour out to clean sand. Each taxon has an optimum and a
tolerance along that gradient and a liking for mud or sand. By the second year the inner stations have partly
recovered, and an amphipod mat has spread. Counts are Poisson around means that are patchy by station and by
grab.

    python scripts/simulate_harbour.py
"""

import csv
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import numpy as np
import xlsxwriter

FOLDER = Path(__file__).parent.parent / "sample_data"
SEED = 1996
YEARS, REPLICATES = (2019, 2024), "abc"


class Station(NamedTuple):
    name: str
    zone: str
    sediment: str
    depth: float
    seaward: float
    """Its place on the gradient, from 0 at the head of the harbour to 1 offshore."""


STATIONS = (
    Station("I1", "Inner", "Mud", 4.2, 0.00),
    Station("I2", "Inner", "Mud", 6.0, 0.05),
    Station("I3", "Inner", "Mud", 7.8, 0.13),
    Station("M1", "Middle", "Mud", 8.5, 0.30),
    Station("M2", "Middle", "Muddy sand", 10.1, 0.37),
    Station("M3", "Middle", "Muddy sand", 12.4, 0.43),
    Station("B1", "Basin", "Muddy sand", 21.0, 0.60),
    Station("B2", "Basin", "Mud", 27.5, 0.68),
    Station("B3", "Basin", "Mud", 33.2, 0.73),
    Station("O1", "Outer", "Muddy sand", 24.6, 0.86),
    Station("O2", "Outer", "Sand", 18.3, 0.96),
    Station("O3", "Outer", "Sand", 15.9, 1.00),
)
SANDINESS = {"Mud": -1, "Muddy sand": 0, "Sand": 1}

# By each guild's optimum on the gradient; within a guild, the commonest first.
GUILDS = {
    0.02: """Capitella capitata:Capitellidae, Streblospio benedicti:Spionidae, Polydora cornuta:Spionidae,
        Tubificoides benedii:Naididae, Paranais litoralis:Naididae, Mulinia lateralis:Mactridae,
        Hypereteone heteropoda:Phyllodocidae, Alitta succinea:Nereididae, Tritia obsoleta:Nassariidae,
        Heteromastus filiformis:Capitellidae, Mya arenaria:Myidae, Gemma gemma:Veneridae,
        Monocorophium insidiosum:Corophiidae, Marenzelleria viridis:Spionidae, Macoma petalum:Tellinidae,
        Crangon septemspinosa:Crangonidae, Hediste diversicolor:Nereididae, Cyathura polita:Anthuridae""",
    0.36: """Ampelisca abdita:Ampeliscidae, Aricidea catherinae:Paraonidae, Tharyx acutus:Cirratulidae,
        Leptocheirus pinguis:Corophiidae, Mediomastus ambiseta:Capitellidae,
        Phoxocephalus holbolli:Phoxocephalidae, Tritia trivittata:Nassariidae, Ameritella agilis:Tellinidae,
        Photis pollex:Photidae, Clymenella torquata:Maldanidae, Phyllodoce mucosa:Phyllodocidae,
        Leitoscoloplos robustus:Orbiniidae, Edotia triloba:Idoteidae, Pectinaria gouldii:Pectinariidae,
        Glycera americana:Glyceridae, Lyonsia hyalina:Lyonsiidae, Acteocina canaliculata:Tornatinidae,
        Oxyurostylis smithi:Diastylidae, Pitar morrhuanus:Veneridae, Mercenaria mercenaria:Veneridae,
        Pagurus longicarpus:Paguridae, Cerebratulus lacteus:Lineidae, Pandora gouldiana:Pandoridae,
        Dyspanopeus sayi:Panopeidae""",
    0.68: """Prionospio steenstrupi:Spionidae, Nucula proxima:Nuculidae, Spio limicola:Spionidae,
        Nephtys incisa:Nephtyidae, Levinsenia gracilis:Paraonidae, Ninoe nigripes:Lumbrineridae,
        Yoldia limatula:Yoldiidae, Cossura longocirrata:Cossuridae, Euchone incolor:Sabellidae,
        Mediomastus californiensis:Capitellidae, Thyasira gouldii:Thyasiridae, Maldane sarsi:Maldanidae,
        Harpinia propinqua:Phoxocephalidae, Eudorella pusilla:Leuconidae, Pherusa affinis:Flabelligeridae,
        Scalibregma inflatum:Scalibregmatidae, Periploma papyratium:Periplomatidae,
        Terebellides stroemii:Trichobranchidae, Ceriantheopsis americana:Cerianthidae,
        Arctica islandica:Arcticidae, Ophiura sarsii:Ophiuridae, Ctenodiscus crispatus:Ctenodiscidae,
        Molpadia oolitica:Molpadiidae, Phascolion strombus:Phascolionidae""",
    0.98: """Spiophanes bombyx:Spionidae, Polygordius jouinae:Polygordiidae, Parexogone hebes:Syllidae,
        Unciola irrorata:Unciolidae, Crassicorophium crassicorne:Corophiidae,
        Echinarachnius parma:Echinarachniidae, Protohaustorius wigleyi:Haustoriidae,
        Owenia fusiformis:Oweniidae, Tanaissus psammophilus:Tanaissuidae,
        Rhepoxynius hudsoni:Phoxocephalidae, Aglaophamus circinata:Nephtyidae, Byblis serrata:Ampeliscidae,
        Spisula solidissima:Mactridae, Nephtys picta:Nephtyidae, Acanthohaustorius millsi:Haustoriidae,
        Parvicardium pinnulatum:Cardiidae, Chiridotea tuftsii:Chaetiliidae, Ensis leei:Pharidae,
        Astarte castanea:Astartidae, Diastylis sculpta:Diastylidae, Politolana polita:Cirolanidae,
        Euspira heros:Naticidae, Cyclocardia borealis:Carditidae, Cancer irroratus:Cancridae""",
}
TAXA: list[tuple[str, str, float, int]] = [
    (entry.split(":")[0].strip(), entry.split(":")[1], optimum, rank)
    for optimum, guild in GUILDS.items()
    for rank, entry in enumerate(guild.split(","))
]
SAMPLES = [(station, year, grab) for year in YEARS for station in STATIONS for grab in REPLICATES]


def simulate() -> np.ndarray:
    """Counts, samples × taxa."""
    random = np.random.default_rng(SEED)
    centres, ranks = np.array([taxon[2:] for taxon in TAXA]).T
    optima = centres + random.normal(0, 0.03 + 0.003 * ranks)
    tolerances = random.uniform(0.10, 0.19, len(TAXA))
    peaks = np.where(centres < 0.1, 0.66**ranks * 2, 0.79**ranks) + 0.006
    sand_liking = np.select([centres > 0.9, centres > 0.5], [0.7, -0.5]) + random.normal(0, 0.25, len(TAXA))
    mat = np.array([name.startswith(("Ampelisca", "Leptocheirus", "Photis")) for name, *_ in TAXA])
    patches = {station: random.normal(0, 0.40, len(TAXA)) for station in STATIONS}
    recruitment = {year: random.normal(0, 0.30, len(TAXA)) for year in YEARS}

    counts = []
    for station, year, _ in SAMPLES:
        later = year == YEARS[-1]
        seaward = station.seaward + (0.11 if later and station.zone == "Inner" else 0)
        response = np.exp(-0.5 * ((seaward - optima) / tolerances) ** 2) + 0.004
        effects = sand_liking * SANDINESS[station.sediment] + patches[station] + recruitment[year]
        shares = peaks * response * np.exp(effects + 0.9 * later * mat + random.normal(0, 0.40, len(TAXA)))
        total = np.clip((520 - 390 * seaward) * random.lognormal(0, 0.33), 62, 880)
        counts.append(random.poisson(total * shares / shares.sum()))
    return np.array(counts)


def label(station: Station, year: int, grab: str) -> str:
    return f"{station.name}{grab}-{year % 100}"


def write_csv(counts: np.ndarray, path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream, lineterminator="\n")
        factors = ["Station", "Zone", "Year", "Replicate", "Sediment", "Depth (m)"]
        writer.writerow(["Sample", *factors, *(name for name, *_ in TAXA)])
        for (station, year, grab), row in zip(SAMPLES, counts.tolist(), strict=True):
            described = [station.name, station.zone, year, grab, station.sediment, station.depth]
            writer.writerow([label(station, year, grab), *described, *row])


def write_workbook(counts: np.ndarray, path: Path) -> None:
    """The same counts as a laboratory would keep them. Each "frag" stands where the CSV has 0."""
    with xlsxwriter.Workbook(path) as book:
        book.set_properties({"title": "Simulated harbour survey", "created": datetime(2024, 12, 1)})
        bold, italic = book.add_format({"bold": True}), book.add_format({"italic": True})
        centred = book.add_format({"bold": True, "align": "center"})
        notes = [
            "Harbour benthic survey: simulated data, for trying compahtui",
            "Individuals per grab. A blank cell means none.",
            "frag: fragments without a head, which are not counted.",
        ]
        book.add_worksheet("Read me").write_column(0, 0, notes)

        sheet = book.add_worksheet("Counts")
        sheet.write(0, 0, "Harbour benthic survey, 2019 and 2024 (simulated)", bold)
        per_year, per_zone = len(SAMPLES) // len(YEARS), 3 * len(REPLICATES)
        sheet.write_column(2, 0, ["Year", "Zone"], bold)
        for first in range(0, len(SAMPLES), per_year):
            sheet.merge_range(2, first + 2, 2, first + per_year + 1, SAMPLES[first][1], centred)
        for first in range(0, len(SAMPLES), per_zone):
            sheet.merge_range(3, first + 2, 3, first + per_zone + 1, SAMPLES[first][0].zone, centred)
        sheet.write_row(4, 0, ["Taxon", "Family", *(label(*sample) for sample in SAMPLES)], bold)

        for row, ((name, family, *_), found) in enumerate(zip(TAXA, counts.T.tolist(), strict=True), 5):
            cells = [count or None for count in found]
            if name in ("Clymenella torquata", "Cerebratulus lacteus", "Maldane sarsi"):
                cells[cells.index(None, int(np.argmax(found)))] = "frag"
            sheet.write(row, 0, name, italic)
            sheet.write_row(row, 1, [family, *cells])
        sheet.write_row(5 + len(TAXA), 0, ["Total", None, *counts.sum(axis=1).tolist()], bold)
        sheet.set_column(0, 1, 26)
        sheet.freeze_panes(5, 2)


RESPELLED = {
    "Capitella capitata": "Capitella capitata (Fabricius, 1780)",
    "Ampelisca abdita": "AMPELISCA ABDITA",
    "Streblospio benedicti": "Streblospio benedictii",
    "Tritia obsoleta": "Ilyanassa obsoleta",
}
"""The second year's spellings: with an authority, in capitals, misspelt, as a synonym."""


def write_first_year(counts: np.ndarray, path: Path) -> None:
    """Taxa down the side, under a title and over a total, with one "frag"."""
    rows = [row for row, sample in enumerate(SAMPLES) if sample[1] == YEARS[0]]
    with xlsxwriter.Workbook(path) as book:
        book.set_properties({"title": "Simulated harbour survey", "created": datetime(2019, 12, 1)})
        sheet, bold = book.add_worksheet("Counts"), book.add_format({"bold": True})
        sheet.write(0, 0, "Harbour benthos, 2019: individuals per grab (simulated)", bold)
        sheet.write_row(2, 0, ["Taxon", "Family", *(label(*SAMPLES[row]) for row in rows)], bold)
        found = [
            (taxon, column)
            for taxon, column in zip(TAXA, counts[rows].T.tolist(), strict=True)
            if any(column)
        ]
        for row, ((name, family, *_), column) in enumerate(found, 3):
            cells = [count or None for count in column]
            if name == "Clymenella torquata":
                cells[cells.index(None)] = "frag"
            sheet.write_row(row, 0, [name, family, *cells])
        sheet.write_row(3 + len(found), 0, ["Total", None, *counts[rows].sum(axis=1).tolist()], bold)
        sheet.set_column(0, 1, 26)


def write_rows(path: Path, rows: Iterable[Sequence[object]], separator: str = ",") -> None:
    with path.open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream, delimiter=separator, lineterminator="\n").writerows(rows)


def second_year(counts: np.ndarray) -> Iterator[Sequence[object]]:
    """One row to a record, as another laboratory sends them."""
    yield "Sample", "Taxon", "Count"
    for sample, row in zip(SAMPLES, counts.tolist(), strict=True):
        if sample[1] == YEARS[1]:
            named = ((RESPELLED.get(name, name), count) for (name, *_), count in zip(TAXA, row, strict=True))
            yield from ((label(*sample), name, count) for name, count in named if count)


def grabs() -> Iterator[Sequence[object]]:
    """The design, and what was measured in the sediment of each grab."""
    random = np.random.default_rng(SEED + 1)
    yield "Sample", "Zone", "Station", "Year", "Depth", "Mud", "Carbon"
    for station, year, grab in SAMPLES:
        mud = np.clip(45 - 33 * SANDINESS[station.sediment] + random.normal(0, 6), 2, 98)
        recovered = 0.11 * (year == YEARS[-1] and station.zone == "Inner")
        carbon = 4.6 * np.exp(-2.1 * (station.seaward + recovered) + random.normal(0, 0.12))
        yield (
            label(station, year, grab),
            station.zone,
            station.name,
            year,
            station.depth,
            round(mud),
            f"{carbon:.2f}",
        )


if __name__ == "__main__":
    simulated = simulate()
    write_csv(simulated, FOLDER / "harbour.csv")
    write_workbook(simulated, FOLDER / "harbour-workbook.xlsx")
    write_first_year(simulated, FOLDER / "harbour-2019.xlsx")
    write_rows(FOLDER / "harbour-2024.csv", second_year(simulated), ";")
    write_rows(FOLDER / "harbour-grabs.csv", grabs())
