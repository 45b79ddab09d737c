"""Sheets that were once misread in silence, and the questions that a doubtful reading must ask."""

import re
from pathlib import Path

import numpy as np
import pytest

from compahtui.cli.main import main
from compahtui.core.errors import DataError
from compahtui.formats.spreadsheet import guess
from compahtui.formats.spreadsheet.guess.names import is_taxon
from compahtui.formats.spreadsheet.guess.weights import WEIGHTS
from tests.formats.spreadsheet.sheets import codes, read, said, xlsx

TAXA = [
    f"{genus} {epithet}"
    for genus in ("Abra", "Nucula", "Owenia", "Carex")
    for epithet in ("alba", "minor", "longa")
]
RANDOM = np.random.default_rng(27)
SURVEY = RANDOM.geometric(0.3, (12, 12)) * (RANDOM.random((12, 12)) < 0.55)
CELLS = [(i, j, int(count)) for (i, j), count in np.ndenumerate(SURVEY) if count]


def text(header, rows):
    return "\n".join(",".join(map(str, row)) for row in [header, *rows])


def by_taxon():
    return [
        ["Taxon", *(f"S{i}" for i in range(12))],
        *([name, *row] for name, row in zip(TAXA, SURVEY.T.tolist(), strict=True)),
    ]


def size(reading):
    return (*reading.data.values.shape, reading.data.values.sum())


RECORDS = {
    "a length": ("Site,Species,Total length", lambda i, j, n, k: [[i, TAXA[j], 9 + j + m] for m in range(n)]),
    "a length under no known heading": (
        "Site,Species,Qq",
        lambda i, j, n, k: [[i, TAXA[j], 9 + j + m] for m in range(n)],
    ),
    "a running number": ("Site,Species,Qq", lambda i, j, n, k: [[i, TAXA[j], 20 * k + m] for m in range(n)]),
    "one mistyped zone": (
        "Site,Zone,Species,Count",
        lambda i, j, n, k: [[i, ("Inner", "Outer")[i // 6] if k else "INNER", TAXA[j], n]],
    ),
    "a clock time": ("Site,Seen,Species,Count", lambda i, j, n, k: [[i, f"{6 + i}:{10 + j}", TAXA[j], n]]),
    "a dragged day": (
        "Site,Date,Day,Species,Count",
        lambda i, j, n, k: [[i % 6, f"2031-05-1{i // 6}", 10 + i // 6 + j * (i == 2), TAXA[j], n]],
    ),
    "a part of the design headed as a rank": (
        "Site,Class,Quadrat,Species,Count",
        lambda i, j, n, k: [[i // 4, ("old", "young")[i // 2 % 2], i % 2, TAXA[j], n]],
    ),
    "full codes beside partial names": (
        "Site,Code,Count,Genus,Species",
        lambda i, j, n, k: [[i, f"c{j}", n, *(TAXA[j].split() if j < 10 else ("NA", "NA"))]],
    ),
}


@pytest.mark.parametrize("kind", RECORDS)
def test_a_list_of_records_is_not_spoilt_by(kind):
    header, rows = RECORDS[kind]
    reading = read(text(header.split(","), [row for k, cell in enumerate(CELLS) for row in rows(*cell, k)]))
    assert size(reading) == (12, 12, SURVEY.sum())


def test_a_second_table_beside_the_first_is_left_out_aloud():
    header, *rows = by_taxon()
    second = [[], ["Zone", "Worms", "Clams"], ["Inner", 31, 7], ["Outer", 12, 9], ["Middle", 4, 4], *[[]] * 7]
    reading = read(
        xlsx({"A": [header, *([*row, None, *more] for row, more in zip(rows, second, strict=True))]})
    )
    assert size(reading) == (12, 12, SURVEY.sum())
    assert "a second table, beside the first" in said(reading)


def test_a_label_is_carried_down_where_a_number_restarts():
    rows = [[f"Q{i // 4}" * (i % 4 == 0), 4 * (i % 4), *row] for i, row in enumerate(SURVEY)]
    assert read(text(["Zork", "Quadrat", *TAXA], rows)).data.samples[5] == "Q1 4"


def test_the_only_unit_and_the_only_fractions_amid_the_counts_are_a_factor():
    rows = [[f"S{i}", *row[:5], i % 3 * 6.7, *row[5:]] for i, row in enumerate(SURVEY)]
    reading = read(text(["Sample", *TAXA[:5], "Wrack (cm)", *TAXA[5:]], rows))
    assert list(reading.data.factors) == ["Wrack (cm)"]


@pytest.mark.parametrize("word", ["common", "present", ">0"])
def test_taxa_scored_by_a_word_under_a_blank_row_are_not_dropped_in_silence(word):
    header, *rows = by_taxon()
    reading = read(text(header, [*rows, ["Total", *SURVEY.sum(axis=1)], [], ["Bryozoa", *[word, ""] * 6]]))
    assert "doubtful-reading" in codes(reading)
    assert reading.alternatives[0].size.total == SURVEY.sum() + 6


def test_a_mark_of_presence_under_a_blank_row_is_asked_about():
    header, *rows = by_taxon()
    with pytest.raises(DataError, match='">0" is not a number'):
        read(text(header, [*rows, [], ["Bryozoa", *[">0", ""] * 6]]))


def test_a_reading_that_sums_most_records_is_doubted():
    reading = read(text(["Site", "Species", "Count"], [[i // 6, TAXA[j], n] for i, j, n in CELLS]))
    assert "most records repeat a species" in reading.notices[0].message


def test_a_sheet_of_traits_is_not_offered_as_the_counts():
    traits = [["Taxon", "Diet", "Home", "Wings", "Length", "Mass"]]
    traits += [[name, "ab"[k % 2], "cd"[k % 2], "efg"[k % 3], 2 + k, k % 4] for k, name in enumerate(TAXA)]
    assert read(xlsx({"Traits": traits, "Counts": by_taxon()})).alternatives == ()


def test_a_transpose_that_the_names_contradict_is_not_offered():
    rows = [[2000 + i // 2, ("wet", "dry")[i % 2], *row] for i, row in enumerate(SURVEY)]
    assert read(text(["Year", "Season", *(f"AB{c}D" for c in "ABCDEFGHIJKL")], rows)).alternatives == ()


@pytest.mark.parametrize("name", ["Quercus robur", "Acer campestre", "Parus major", "abax_ovalis", "A. alba"])
def test_names_of_taxa(name):
    assert is_taxon(name)


@pytest.mark.parametrize("name", ["Wave exposure", "Water cover", "Area sampled", "Sargassum weight (g)"])
def test_headings_that_only_end_as_latin_does(name):
    assert not is_taxon(name)


def test_a_command_says_which_columns_it_took(tmp_path, capsys):
    (path := tmp_path / "list.csv").write_text(
        text(["Site", "Species", "Count"], [[i, TAXA[j], n] for i, j, n in CELLS])
    )
    main(["diversity", str(path)])
    assert (
        "the sample is Site, the species is Species, and the count is Count (12 samples of"
        in capsys.readouterr().err
    )
    main(["diversity", str(path), "--long", "1,2,3"])
    assert "the sample is" not in capsys.readouterr().err


def test_every_weight_belongs_to_a_feature():
    source = "".join(path.read_text("utf-8") for path in Path(guess.__file__).parent.glob("[!w]*.py"))
    assert [name for name in WEIGHTS if not re.search(rf'"{name}"|\b{name}=', source)] == []
