"""Simulated surveys, saved in the untidy ways that people save them. The true table of each is known.

`untidy_sheet(seed)` draws a survey, a language and a few habits. Hungarian stands for the languages that
the reader does not know.
"""

import csv
import io
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

Rows = list[list[Any]]

_TERMS = "sample site plot date species count total depth family length sex notes richness"
_LANGUAGES = {
    "English": "Sample,Site,Replicate,Date,Species,Count,Total,"
    "Depth (m),Family,Total length,Sex,Notes,Richness",
    "terse": "sample_id,station,quadrat,date,taxon,n,sum,depth_m,family,len_mm,stage,comments,nspp",
    "German": "Probe,Standort,Parzelle,Datum,Art,Anzahl,Summe,"
    "Tiefe,Familie,Länge,Geschlecht,Bemerkung,Artenzahl",
    "French": "Relevé,Station,Réplicat,Date,Espèce,Effectif,Total,"
    "Profondeur,Famille,Taille,Sexe,Remarque,Richesse",
    "Spanish": "Muestra,Sitio,Parcela,Fecha,Especie,Abundancia,Total,"
    "Profundidad,Familia,Talla,Sexo,Notas,Riqueza",
    "Dutch": "Monster,Locatie,Herhaling,Datum,Soort,Aantal,Totaal,Diepte,Familie,Lengte,Stadium,Opmerking,S",
    "Hungarian": "Minta,Hely,Ismétlés,Időpont,Faj,Egyedszám,Összes,"
    "Mélység,Család,Hossz,Ivar,Megjegyzés,Fajszám",
}
_GENERA = "Abra Quercus Carex Acer Baetis Nephtys Parus Salmo Poa Eteone Bembidion Gammarus Salix Rhithrogena"
_EPITHETS = "alba robur nigra campestre rhodani major trutta annua longa lampros pulex repens minor elegans"
_KINDS = "goby wren snail sedge crab warbler oak minnow beetle moss"
_LOOKS = "Sand Lesser Grey Marsh Common Spotted Rock Little"
_PLACES = "Alder Brook Cove Dell Eyot Firth Glen Holm"


@dataclass
class Survey:
    """`design` has a site, a date and a replicate for each sample."""

    random: np.random.Generator
    words: dict[str, str]
    design: Rows
    species: list[str]
    values: np.ndarray
    habits: list[str] = field(default_factory=list)

    def has(self, habit: str, chance: float) -> bool:
        """Decide whether this sheet has a habit, and note it if so."""
        found = bool(self.random.random() < chance)
        self.habits += [habit] * found
        return found

    def one_of(self, *choices: Any) -> Any:
        return choices[self.random.integers(len(choices))]


@dataclass(frozen=True)
class UntidySheet:
    content: bytes
    values: np.ndarray
    """Samples × species."""
    habits: tuple[str, ...]


def _names(random: np.random.Generator, style: str, count: int) -> list[str]:
    first, second = (_LOOKS, _KINDS) if style == "common names" else (_GENERA, _EPITHETS)
    pairs = [(one, other) for one in first.split() for other in second.split()]
    spell: Callable[[str, str], str] = {
        "codes": lambda one, other: (one[:3] + other[:3]).upper(),
        "short names": lambda one, other: f"{one[:3]}.{other[:3]}",
        "underscores": lambda one, other: f"{one}_{other}",
    }.get(style, lambda one, other: f"{one} {other}")
    return list(dict.fromkeys(spell(*pairs[k]) for k in random.permutation(len(pairs))))[:count]


def _survey(seed: int) -> Survey:
    random = np.random.default_rng(seed)
    language = list(_LANGUAGES)[seed % len(_LANGUAGES)]
    style = random.choice(["binomials", "binomials", "underscores", "codes", "short names", "common names"])
    sites = _PLACES.split() if random.random() < 0.5 else [f"S{k}" for k in range(1, 9)]
    design = [
        [site, f"20{21 + year}-06-{10 + place}", replicate + 1]
        for sizes in [random.integers([3, 1, 2], [7, 3, 5])]
        for place, site in enumerate(sites[: sizes[0]])
        for year in range(sizes[1])
        for replicate in range(sizes[2])
    ]
    species = _names(random, style, int(random.integers(8, 36)))
    means = random.lognormal(random.uniform(-0.7, 0.8), 1.3, len(species))
    values = random.poisson(means * random.gamma(0.7, 1 / 0.7, (len(design), len(species))))
    values[values.sum(axis=1) == 0, means.argmax()] = 1
    values[0, values.sum(axis=0) == 0] = 1
    words = dict(zip(_TERMS.split(), _LANGUAGES[language].split(","), strict=True))
    return Survey(random, words, design, species, values, [language, str(style)])


def _written_once(cells: list[Any]) -> list[Any]:
    return [cell if not place or cell != cells[place - 1] else "" for place, cell in enumerate(cells)]


def _labels(survey: Survey) -> Rows:
    """Return the lines that name the samples, each with its heading first."""
    words, (sites, dates, replicates) = survey.words, map(list, zip(*survey.design, strict=True))
    if not survey.has("named by the design", 0.4):
        names = [f"{site[:2]}{date[3]}-{replicate}" for site, date, replicate in survey.design]
        lines = [[survey.one_of(words["sample"], words["sample"], ""), *names]]
        return lines + [[words["site"], *sites]] * survey.has("a factor", 0.5)
    if survey.has("labels written once", 0.35):
        sites, dates = _written_once(sites), _written_once(dates)
    return [[words["site"], *sites], [words["date"], *dates], [words["plot"], *replicates]]


def _measurements(survey: Survey) -> Rows:
    random, size = survey.random, len(survey.design)
    lines = {
        "a depth": [survey.words["depth"], *random.integers(5, 40, size)],
        "an unknown measurement": ["Redox", *random.normal(60, 90, size).round(1)],
        "a measurement with a unit": [
            "Wrack (cm)",
            *(random.gamma(1, 30, size).round(1) * (random.random(size) < 0.6)),
        ],
        "a score": ["Wave exposure", *random.integers(1, 6, size)],
    }
    return [line for habit, line in lines.items() if survey.has(habit, 0.17)]


def _table(survey: Survey) -> Rows:
    """Return samples × species, built as a list of the lines that run across the samples."""
    words, random = survey.words, survey.random
    scale = survey.one_of("counts", "counts", "counts", "densities", "presences")
    survey.habits.append(scale)
    survey.values = {"densities": (survey.values / 0.17).round(2), "presences": survey.values.clip(0, 1)}.get(
        scale, survey.values
    )
    zero, turned = survey.one_of(0, 0, "", "-"), survey.has("taxa in rows", 0.45)
    counts = [
        [name, *(each or zero for each in column)]
        for name, column in zip(survey.species, survey.values.T, strict=True)
    ]
    lines, measured = _labels(survey), _measurements(survey)
    place = survey.one_of(0, 0, len(counts), int(random.integers(len(counts))))
    if turned and survey.has("subheadings", 0.2):
        counts[len(counts) // 2 : len(counts) // 2] = [["OTHERS:", *[""] * len(survey.design)]]
    lines += [*counts[:place], *measured, *counts[place:]]
    if survey.has("a total", 0.3):
        lines.append([survey.one_of(words["total"], words["total"], ""), *survey.values.sum(axis=1).round(2)])
        lines += [[words["richness"], *(survey.values > 0).sum(axis=1)]] * (scale != "presences")
    if survey.has("factors beyond a blank", 0.12):
        lines += [[""] * len(lines[0]), ["Blk", *(1 + np.arange(len(survey.design)) // 3)]]
    return _with_taxa_in_rows(survey, lines) if turned else _with_samples_in_rows(survey, lines)


def _with_samples_in_rows(survey: Survey, lines: Rows) -> Rows:
    rows = [list(row) for row in zip(*lines, strict=True)]
    if survey.has("row numbers", 0.15):
        rows = [[place or "", *row] for place, row in enumerate(rows)]
    if survey.has("notes", 0.15):
        rows = [
            [*row, {0: survey.words["notes"], 2: "lid lost"}.get(place, "")] for place, row in enumerate(rows)
        ]
    return rows


def _with_taxa_in_rows(survey: Survey, rows: Rows) -> Rows:
    words, sums = survey.words, dict(zip(survey.species, survey.values.sum(axis=0).round(2), strict=True))
    if rows[0][0] in (words["sample"], ""):
        rows[0][0] = survey.one_of(words["species"], words["species"], "")
    if survey.has("species' totals", 0.25):
        rows = [[*row, sums.get(row[0], "" if place else words["total"])] for place, row in enumerate(rows)]
    if survey.has("families", 0.3):
        rows = [
            [f"{row[0][:3].title()}idae" if row[0] in sums else "" if place else words["family"], *row]
            for place, row in enumerate(rows)
        ]
    return rows


def _records(survey: Survey) -> Rows:
    words, random = survey.words, survey.random
    kind = survey.one_of("counted", "counted", "counted", "individuals", "by sex", "with zeros")
    survey.habits += ["records", kind]
    survey.values = survey.values.clip(0, 6) if kind == "individuals" else survey.values
    cells = [(i, j, int(n)) for (i, j), n in np.ndenumerate(survey.values) if n or kind == "with zeros"]
    if kind == "individuals":
        cells = [(i, j, 1) for i, j, n in cells for _ in range(n)]
    sexes = [
        (i, j, part, sex) for i, j, n in cells for part, sex in ((n // 2, "m"), (n - n // 2, "f")) if part
    ]
    records = sexes if kind == "by sex" else [(*cell, "") for cell in cells]
    by_species = survey.has("sorted by species", 0.15)
    records.sort(key=lambda record: record[1::-1] if by_species else record[0])
    samples, species, counts, sex = map(list, zip(*records, strict=True))
    columns = _record_labels(survey, samples, in_runs=not by_species)
    if survey.has("families", 0.3):
        columns[words["family"]] = [f"{survey.species[j][:3].title()}idae" for j in species]
    columns[words["species"]] = [survey.species[j] for j in species]
    columns |= {words["sex"]: sex} if kind == "by sex" else {}
    if kind == "individuals":
        columns[words["length"]] = [int(8 + j + random.gamma(3, 2)) for j in species]
    else:
        columns[words["count"]] = counts
    extras = {
        "a running number": ("Nr" if random.random() < 0.5 else "Ssz", range(1, len(records) + 1)),
        "a clock time": ("Seen at", [f"{8 + k % 600 // 60}:{k % 60:02}" for k in range(len(records))]),
        "a weight": ("AFDW", (np.array(counts) * random.gamma(2, 0.1, len(records))).round(3)),
        "a depth": (words["depth"], [5 + 3 * (i // 2) for i in samples]),
    }
    columns |= {heading: list(cells) for habit, (heading, cells) in extras.items() if survey.has(habit, 0.2)}
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def _record_labels(survey: Survey, samples: list[int], *, in_runs: bool) -> dict[str, list[Any]]:
    words = survey.words
    sites, dates, replicates = map(list, zip(*(survey.design[i] for i in samples), strict=True))
    if survey.has("a sample's own name", 0.3):
        return {words["sample"]: [f"X{100 + i}" for i in samples], words["site"]: sites}
    columns = {words["site"]: sites, words["date"]: dates}
    if in_runs and survey.has("labels written once", 0.12):
        columns = {heading: _written_once(cells) for heading, cells in columns.items()}
    if survey.has("a dragged day", 0.1):
        columns["day"] = [
            int(date[-2:]) + k * (i == 1) for k, (i, date) in enumerate(zip(samples, dates, strict=True))
        ]
    heading = (
        survey.one_of("Frame", "class") if survey.has("an odd heading in the key", 0.25) else words["plot"]
    )
    return columns | {heading: replicates}


def _saved(survey: Survey, rows: Rows) -> bytes:
    if survey.has("a second table beside", 0.07):
        summary = [[], ["Group", "Mean", "n"], *([name, 3.5 + k, 4] for k, name in enumerate("ABC"))]
        rows = [
            [*row, "", *(summary[place] if place < len(summary) else [])] for place, row in enumerate(rows)
        ]
    rows = [["Survey of the harbour"], []] * survey.has("a title", 0.2) + rows
    rows += [[], ["* counted twice, by two of us"]] * survey.has("a footnote", 0.15)
    separator, width, text = survey.one_of(",", ";", "\t"), max(map(len, rows)), io.StringIO()
    for row in rows:
        cells = [f"{cell:.10g}" if isinstance(cell, float) else cell for cell in row]
        marks = [isinstance(cell, float) and separator == ";" for cell in row]
        cells = [cell.replace(".", ",") if mark else cell for cell, mark in zip(cells, marks, strict=True)]
        csv.writer(text, delimiter=separator).writerow(cells + [""] * (width - len(row)))
    return text.getvalue().encode()


def untidy_sheet(seed: int) -> UntidySheet:
    """Return a simulated survey as a delimited file, with its true table and the habits that it shows."""
    survey = _survey(seed)
    content = _saved(survey, _records(survey) if survey.random.random() < 0.45 else _table(survey))
    return UntidySheet(content, survey.values, tuple(survey.habits))
