"""Sheets whose headings mislead or say nothing. Each holds one simulated survey, so the answer is known."""

import json
import shlex

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from compahtui.cli.main import main
from compahtui.core.errors import DataError
from tests.formats.spreadsheet.sheets import codes, read, said, xlsx

TAXA = [
    f"{genus}a {epithet}" for genus in ("Abr", "Nucul", "Tellin", "Oweni") for epithet in ("alba", "minor")
]
CODES = ["Qa.zx", "Wb.yv", "Ec.xu", "Rd.wt", "Te.vs", "Yf.ur", "Ug.tq", "Ih.sp"]
RANDOM = np.random.default_rng(14)
SURVEY = RANDOM.poisson(RANDOM.gamma(0.7, 6, (12, 8))) * (RANDOM.random((12, 8)) < 0.8)
SURVEY[:, 0] += 1
CELLS = [(i, j, int(SURVEY[i, j])) for i, j in zip(*np.nonzero(SURVEY), strict=True)]


def text(header, rows):
    return "\n".join(",".join(map(str, row)) for row in [header, *rows])


def table(before=None, after=None, species=CODES):
    before, after = before or {}, after or {}
    rows = [
        [f"S{i}", *(each[i] for each in before.values()), *counts, *(each[i] for each in after.values())]
        for i, counts in enumerate(SURVEY)
    ]
    return text(["Sample", *before, *species, *after], rows)


def assert_is_the_survey(reading, species=TAXA):
    order = [reading.data.species.index(name) for name in species]
    assert len(reading.data.species) == len(species)
    assert reading.data.values[:, order].tolist() == SURVEY.tolist()


NOT_COUNTS = {
    "fractions": np.round(np.linspace(3, 9, 12)[::-1] ** 0.7, 2),
    "negatives": [-40, 12, -7, 0, 33, -90, 5, 61, -2, 0, 18, -11],
    "a station's number": np.arange(12) // 3 + 1,
    "a replicate's": np.arange(12) % 3 + 1,
    "the total": SURVEY.sum(axis=1),
    "a total with a slip": SURVEY.sum(axis=1) + 2 * (np.arange(12) == 4),
    "the richness": (SURVEY > 0).sum(axis=1),
}


@pytest.mark.parametrize("values", NOT_COUNTS.values(), ids=NOT_COUNTS)
def test_values_show_that_a_column_is_not_a_species(values):
    for sheet in (table(before={"Zork": values}), table(after={"Zork": values})):
        reading = read(sheet)
        assert_is_the_survey(reading, CODES)
        assert "set-aside" in codes(reading)
        assert "Zork" in read(sheet, counts="Zork").data.species


def test_what_follows_the_total_is_set_aside_aloud():
    groups = {
        "Total": SURVEY.sum(axis=1),
        "Worms": SURVEY[:, 1::3].sum(axis=1),
        "Clams": SURVEY[:, 2::3].sum(axis=1),
    }
    reading = read(table(after=groups))
    assert_is_the_survey(reading, CODES)
    assert "To count Worms after all" in said(reading)


def test_a_score_is_not_a_sample():
    rows = [[name, *counts, 5.5 + k % 4] for k, (name, counts) in enumerate(zip(TAXA, SURVEY.T, strict=True))]
    assert_is_the_survey(read(text(["Taxon", *(f"S{i}" for i in range(12)), "Zork"], rows)))


def test_a_table_of_measurements_keeps_them_all():
    columns = {name: NOT_COUNTS[name] for name in ("fractions", "negatives")} | {
        "Ca": SURVEY[:, 0] / 7,
        "Mg": SURVEY[:, 0] / 3,
    }
    rows = [[f"S{i}", *(each[i] for each in columns.values())] for i in range(12)]
    assert read(text(["Sample", *columns], rows)).data.species == tuple(columns)


RECORDS = {
    "unknown headings": ("Aa,Bb,Cc,Dd", lambda i, j, n: [[f"L{i}", TAXA[j], n, round(n * 0.37 + j / 9, 2)]]),
    "a row for each individual": (
        "Site,Taxon,Wd",
        lambda i, j, n: [[f"L{i}", TAXA[j], 1.5 + (i + j + k) % 7 / 4] for k in range(n)],
    ),
    "N is northing": ("Site,N,Species", lambda i, j, n: [[f"L{i}", 50 + i, TAXA[j]]] * n),
    "a density beside the count": ("Site,Taxon,Ee,Ff", lambda i, j, n: [[f"L{i}", TAXA[j], 25 * n, n]]),
    "a key of three": (
        "Site,Gg,Hh,Taxon,Count",
        lambda i, j, n: [[i // 4, "ab"[i // 2 % 2], i % 2, TAXA[j], n]],
    ),
    "genus and epithet": ("Site,Ii,Jj,Count", lambda i, j, n: [[f"L{i}", *TAXA[j].split(), n]]),
    "sexes of a sample": (
        "Site,Taxon,Kk,Count",
        lambda i, j, n: [[f"L{i}", TAXA[j], "m", n // 2], [f"L{i}", TAXA[j], "f", n - n // 2]],
    ),
    "the time of each sighting": (
        "Site,Date,Time,Taxon,Count",
        lambda i, j, n: [[f"L{i // 2}", f"May {i % 2 + 1}", f"{i}:{j}{k}", TAXA[j], 1] for k in range(n)],
    ),
}


def listed_as(kind):
    header, rows = RECORDS[kind]
    return text(header.split(","), [row for cell in CELLS for row in rows(*cell)])


@pytest.mark.parametrize("kind", RECORDS)
def test_lists_of_records(kind):
    assert_is_the_survey(read(listed_as(kind)))


def test_formulas_filled_down_and_an_unnamed_total_are_not_records():
    reading = read(listed_as("a key of three") + "\n,,,#N/A,0" * 3 + f"\n,,,,{SURVEY.sum()}")
    assert_is_the_survey(reading)


def test_a_remark_marks_an_empty_sample_and_a_few_unnamed_records_are_left_out_aloud():
    reading = read(listed_as("a key of three") + "\n9,a,0,Nothing caught,0\n0,a,0,,7")
    assert reading.data.values.shape == (13, 8)
    assert reading.data.values.sum() == SURVEY.sum()
    assert "1 record that adds up to 7" in said(reading)
    assert reading.in_doubt


def test_the_sheet_that_is_most_like_a_community_is_read():
    sites = [["Site", "Ll", "Mm", "Nn"], *([f"S{i}", 3.5 + i, "NA", -i] for i in range(12))]
    names = [["No", "Species", "Layer"], *([k, name, 1] for k, name in enumerate(TAXA))]
    counts = [["", *CODES], *([f"S{i}", *row] for i, row in enumerate(SURVEY.tolist()))]
    assert_is_the_survey(read(xlsx({"A": sites, "B": names, "C": counts})), CODES)


def inspected(capsys, path, *flags):
    status = main(["inspect", str(path), "--json", *flags])
    out, error = capsys.readouterr()
    return error if status else json.loads(out)


def test_the_flags_of_an_alternative_give_it(tmp_path, capsys):
    path = tmp_path / "two.xlsx"
    years = {
        year: [["Sample", *TAXA], *([f"S{i}", *row] for i, row in enumerate(part.tolist()))]
        for year, part in (("2019", SURVEY[:7]), ("2020", SURVEY[7:]))
    }
    path.write_bytes(xlsx(years))
    first = inspected(capsys, path)
    (other,) = first["alternatives"]
    assert (first["samples"], other["samples"], other["total"]) == (7, 5, SURVEY[7:].sum())
    assert (
        shlex.join(other["flags"])
        in next(w for w in first["warnings"] if w["code"] == "doubtful-reading")["message"]
    )
    second = inspected(capsys, path, *other["flags"])
    assert (second["total"], second["alternatives"], second["warnings"]) == (other["total"], [], [])


def test_a_refusal_offers_the_reading_without_the_text(tmp_path, capsys):
    path, species = tmp_path / "odd.csv", [*CODES[:4], "Zo.rk", *CODES[4:]]
    rows = [[f"S{i}", *row[:4], "dry" if i % 4 == 0 else i % 2, *row[4:]] for i, row in enumerate(SURVEY)]
    path.write_text(text(["Sample", *species], rows))
    flags = shlex.split(inspected(capsys, path).rpartition("): ")[2])
    assert inspected(capsys, path, *flags)["species_labels"] == CODES


def test_all_other_text_is_treated_at_once():
    sheet = "Sample,Abra alba,Spio sp.,Owenia sp.\nA,P,frag,2\nB,3,NA,1\nC,1,4,1\nD,2,2,2\nE,0,1,0"
    assert read(sheet, treat=("*=0", "P=1")).data.values[:2].tolist() == [[1, 0, 2], [3, 0, 1]]


def test_cover_classes_are_converted_before_they_are_summed():
    sheet = "Species,R1,R2\nPoa annua,+,3\nAcer campestre,2a,1\nAcer campestre,2,r"
    with pytest.raises(DataError, match="cover_scale='braun-blanquet'"):
        read(sheet)
    assert read(sheet, cover_scale="braun-blanquet").data.values.tolist() == [[0.5, 23.75], [37.5, 2.6]]
    with pytest.raises(DataError, match='"7" is not a class of the Braun-Blanquet scale'):
        read(sheet.replace("3", "7"), cover_scale="braun-blanquet")


DARWIN = """
    eventID,scientificName,genus,family,occurrenceStatus,organismQuantity,organismQuantityType
    A,Abra alba,Abra,Semelidae,present,4,individuals
    A,,Spio,Spionidae,detected,2,individuals
    B,,,Spionidae,present,3,Individuals
    B,Abra alba,Abra,Semelidae,notDetected,1,individuals
    C,Abra alba,Abra,Semelidae,absent,NA,
"""


def test_darwin_core():
    table = read(DARWIN).data
    assert table.species == ("Abra alba", "Spio", "Spionidae")
    assert table.values.tolist() == [[4, 2, 0], [0, 0, 3], [0, 0, 0]]
    mixed = DARWIN + "    C,Abra alba,Abra,Semelidae,present,0.5,grams"
    with pytest.raises(DataError, match="cannot be added"):
        read(mixed)
    grams = read(mixed, lambda columns: np.array(columns["organismQuantityType"]) == "grams")
    assert grams.data.values.tolist() == [[0], [0], [0.5]]


def test_a_settled_layout_holds_when_samples_and_species_are_added():
    def sheet(samples, species, extra=()):
        rows = [
            [f"S{i}", 4.5 + i, *SURVEY[i, :species], *extra, SURVEY[i, :species].sum()]
            for i in range(samples)
        ]
        total = ["Total", "", *SURVEY[:samples, :species].sum(axis=0), *extra, ""]
        return text(["Sample", "Zork", *TAXA[:species], *["Depth"] * len(extra), "Alle"], [*rows, total])

    settled = read(sheet(9, 6)).settled.differences()
    later = read(sheet(12, 8), **settled)
    assert_is_the_survey(later)
    assert (codes(later), list(later.data.factors)) == ([], ["Zork"])
    assert codes(read(sheet(12, 8, [7]), **settled)) == ["new-line-counted"]


@settings(max_examples=60, derandomize=True)
@given(
    st.integers(0, 2**32), st.integers(4, 30), st.sampled_from([TAXA, CODES]), st.booleans(), st.booleans()
)
def test_a_plain_table_is_read_whole_and_without_doubt(seed, samples, species, turned, presence):
    random = np.random.default_rng(seed)
    means = np.sort(random.lognormal(1, 1.5, 8))[::-1]
    counts = random.poisson(means * random.gamma(1, 1, (samples, 8))).clip(0, 1 if presence else None)
    rows = [["Taxon" if turned else "Sample", *species], *([f"S{i}", *row] for i, row in enumerate(counts))]
    header, *rows = zip(*rows, strict=True) if turned else rows
    reading = read(text(header, rows))
    assert reading.data.values.tolist() == counts.tolist()
    assert not reading.in_doubt


def test_a_nameless_total_is_followed_as_the_sheet_grows():
    records = [[f"S{i}", TAXA[j], (7 * i + 3 * j) % 11 + 1] for i in range(6) for j in range(4)]
    species = [[TAXA[j], *((7 * i + 3 * j * j) % 11 for i in range(6))] for j in range(5)]
    for headings, (*rows, new), texts in (
        (["Station", "Taxon", "Count"], records, 2),
        (["Taxon", *"ABCDEF"], species, 1),
    ):
        total = [""] * texts + [sum(column) for column in list(zip(*rows, strict=True))[texts:]]
        settled = read(text(headings, [*rows, total])).settled.differences()
        assert codes(read(text(headings, [*rows, total]), **settled)) == []
        raised = [""] * texts + [old + more for old, more in zip(total[texts:], new[texts:], strict=True)]
        for grown in ([*rows, new, raised], [*rows, new]):
            later = read(text(headings, grown), **settled)
            assert later.data.values.sum() == sum(raised[texts:])
            assert codes(later) == []
        name_forgotten = [*rows, [""] * texts + new[texts:]]
        assert codes(read(text(headings, name_forgotten), **settled)) == ["set-aside"]
        placed = settled | {"unnamed": None, "ignore_row": [str(len(rows) + 2)]}
        assert codes(read(text(headings, [*rows, new]), **placed)) == ["left-out-by-position"]


def test_a_nameless_total_column_is_followed_as_the_sheet_grows():
    def sheet(species):
        rows = [[(7 * i + 3 * j * j) % 11 for j in range(species)] for i in range(6)]
        cells = [[f"S{i}", *row, sum(row)] for i, row in enumerate(rows)]
        return text(["", *TAXA[:species], ""], cells), rows

    settled = read(sheet(5)[0]).settled.differences()
    content, rows = sheet(7)
    assert (
        read(content, **settled).data.values.tolist()
        == read(content, unnamed="skip").data.values.tolist()
        == rows
    )


@pytest.mark.parametrize("species", [3, 4, 8])
@pytest.mark.parametrize("samples_in", ["rows", "columns"])
def test_a_total_does_not_pass_for_a_sample_by_a_name_written_once_above_it(species, samples_in):
    counts = [[(7 * i + 3 * j * j) % 11 + 1 for j in range(species)] for i in range(9)]
    cells = [
        ["Station", "Rep", *TAXA[:species]],
        *([f"St{i // 3}" * (i % 3 == 0), "ABC"[i % 3], *row] for i, row in enumerate(counts)),
        ["", "", *np.sum(counts, axis=0)],
    ]
    header, *rows = cells if samples_in == "rows" else zip(*cells, strict=True)
    reading = read(text(header, rows))
    assert reading.data.values.tolist() == counts
    assert "set-aside" in codes(reading)
    assert read(text(header, rows), **reading.settled.differences()).data.values.tolist() == counts


def test_a_mass_is_no_species_for_starting_like_a_latin_name():
    masses = [0, 1.17, 0, 0, 3.5, 0, 12.25, 0, 0, 0.4, 0, 0]
    assert_is_the_survey(read(table({"Macroalgae.WetMass.g": masses}, species=TAXA)))


def test_lost_traps_are_named_and_do_not_make_the_days_of_trapping_a_species():
    rows = [
        f"T{k},{k % 2},{'NS'[k // 6]},{14 + k % 3},{','.join(map(str, each))}"
        for k, each in enumerate(SURVEY)
    ]
    rows[3:3] = [f"T2{k},1,N{',' * 9}" for k in range(3)]
    reading = read("\n".join([f"Trap,Veg,Zone,Trap_Days,{','.join(CODES)}", *rows]))
    assert reading.data.species == tuple(CODES)
    assert "blank-samples" in codes(reading)


def test_species_that_every_sample_holds_are_counted_on_a_scale_of_classes(samples):
    reading = read("\n".join((samples / "dune.csv").read_text(encoding="utf-8").splitlines()[:11]))
    assert (len(reading.data.species), reading.in_doubt) == (30, False)


@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.parametrize("first", [False, True])
def test_subtotals_of_scattered_species_are_left_out(first, turned):
    phyla = {"Mollusca": [0, 3, 4], "Annelida": [1, 6], "Crustacea": [2, 5, 7]}
    sums = {name: SURVEY[:, members].sum(axis=1) for name, members in phyla.items()}
    kinds = {f"{name} S": (SURVEY[:, members] > 0).sum(axis=1) for name, members in phyla.items()}
    species = dict(zip(TAXA, SURVEY.T, strict=True))
    columns = kinds | sums | species if first else species | sums | kinds
    rows = [["Sample", *(f"St {k}" for k in range(12))], *([name, *each] for name, each in columns.items())]
    header, *body = rows if turned else zip(*rows, strict=True)
    reading = read(text(header, body), samples_in="columns" if turned else "rows")
    assert reading.data.species == tuple(TAXA)
    assert "set-aside" in codes(reading)
