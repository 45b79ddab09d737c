"""Several files to one table, through the command and through Python."""

import hashlib
import json
import re
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import compahtui
from compahtui.analyses.methods.data_steps import data_sentences
from compahtui.cli.main import main
from compahtui.core.data.combining import combined
from compahtui.core.data.table import NoSuchFactor, Table, find_name
from compahtui.core.errors import CompahError, DataError
from compahtui.files.opening import open_source, select, with_groups
from compahtui.files.overview import sources_views
from compahtui.files.source import Selection, Source
from compahtui.formats.spreadsheet.layout import Layout
from tests.files.test_opening import saved
from tests.formats.spreadsheet.sheets import clean_rows, xlsx
from tests.shells import shell_words

FILES = {
    "2023.csv": "Station,Zone,Abra alba,Spio limicola,Mya arenaria\n"
    + "A,Inner,4,0,9\nB,INNER,3,12,5\nC,Outer,1,6,0\n",
    "2024.csv": "Taxon,A,B\nMya arenaria,2,0\nSpio limicolla,10,7\nAbra_alba,0,3\nNucula nitidosa,5,1\n",
    "stages.csv": "Station,Taxon,Life stage,Count\n"
    + "A,Abra alba,adult,4\nA,Abra alba,juvenile,40\nA,Mya arenaria,adult,9\nA,Spio limicola,juvenile,2\n"
    + "B,Abra alba,adult,3\nB,Mya arenaria,juvenile,7\nB,Mya arenaria,adult,5\nC,Abra alba,juvenile,8\n",
    "adults.csv": "Station,Taxon,Life stage,Count\n"
    + "D,Abra alba,adult,2\nD,Mya arenaria,adult,6\nE,Abra alba,adult,1\nE,Mya arenaria,adult,3\n",
}


@pytest.fixture(autouse=True)
def surveys(own_folders):
    for name, text in FILES.items():
        saved(name, text)


def opened(path="2023.csv", **how):
    return open_source(Source.given(Path(path), how))


def codes(each):
    return [notice.code for notice in each.notices]


def methods(each):
    return " ".join(sentence.text for sentence in data_sentences(each))


def inspected(capsys, *words):
    assert main(["inspect", *words, "--json"]) == 0, capsys.readouterr().err
    return json.loads(capsys.readouterr().out)


def test_files_are_stacked_and_matched_by_name():
    both = opened(add="2024.csv", tidy_names=True, rename={"Spio limicolla": "Spio limicola"})
    assert both.data.samples == ("A 2023", "B 2023", "C 2023", "A 2024", "B 2024")
    assert both.data.species == ("Abra alba", "Spio limicola", "Mya arenaria", "Nucula nitidosa")
    assert both.data.values.tolist() == [
        [4, 0, 9, 0],
        [3, 12, 5, 0],
        [1, 6, 0, 0],
        [0, 10, 2, 5],
        [3, 7, 0, 1],
    ]
    assert both.data.factors == {
        "Source": ("2023",) * 3 + ("2024",) * 2,
        "Label": tuple("ABCAB"),
        "Zone": ("Inner", "INNER", "Outer", "", ""),
    }
    assert "sources-differ" in codes(both)
    assert "similar-names" not in codes(both)
    for said in (
        "2023 (3 samples) and 2024 (2 samples)",
        "(1 name)",
        "limicolla as Spio limicola",
        "final table had 4 species",
    ):
        assert said in methods(both)
    sizes, species = sources_views(both)
    assert sizes.rows == [["2023", "2023.csv", 3, 3, 0, 40], ["2024", "2024.csv", 2, 4, 1, 28]]
    assert species.rows[:2] == [["Nucula nitidosa", None, 6], ["Abra alba", 8, 3]]


@given(st.lists(st.dictionaries(st.sampled_from("abcde"), st.integers(0, 99), min_size=1), min_size=2))
def test_every_value_keeps_its_sample_and_species(surveys):
    tables = {
        str(place): Table(np.array([list(counts.values())], dtype=float), ("S",), tuple(counts))
        for place, counts in enumerate(surveys)
    }
    table, _ = combined(tables)
    assert table.values.tolist() == [[counts.get(name, 0) for name in table.species] for counts in surveys]


def test_repeated_sheets_are_combined_and_printed_as_given(capsys):
    Path("years.xlsx").write_bytes(
        xlsx({"2019": clean_rows(), "2020": clean_rows()[:3], "2021": clean_rows()})
    )
    words = ["--sheet", "2019", "--sheet", "2020"]
    assert inspected(capsys, "years.xlsx", *words)["factors"]["Source"] == ["2019"] * 3 + ["2020"] * 2
    assert opened("years.xlsx", sheet=["2019", "2020"]).source.flags() == words
    assert compahtui.read("years.xlsx", sheet="2020").samples == ("A1", "A2")
    assert "sources-repeat" in codes(opened("years.xlsx", sheet=["2019", "2021"]))


def test_an_added_file_takes_roles_by_heading_and_not_by_place():
    saved("a.csv", "Sample,Abra alba,Mya arenaria,Nereis virens,Spio sp.\nA,4,P,1,2\nB,3,5,0,7\n")
    saved("b.csv", "Sample,Nereis virens,Spio sp.,Abra alba,Mya arenaria\nC,8,0,P,2\nD,1,3,6,0\n")
    both = opened("a.csv", add="b.csv", ignore="4", factor="Spio sp.", treat="P=1")
    assert (both.data.species, both.data.factors["Spio sp."]) == (
        ("Abra alba", "Mya arenaria"),
        tuple("2703"),
    )
    assert both.data.values.tolist() == [[4, 1], [3, 5], [1, 2], [6, 0]]


def test_the_other_files_show_which_way_round_a_table_is():
    saved("a.csv", ",ab,my,nu\nx,4,0,9\ny,3,12,5\n")
    saved("b.csv", ",v,w\nmy,2,0\nab,7,1\n")
    assert opened("a.csv", add="b.csv").data.values[2:].tolist() == [[7, 2, 0], [1, 0, 0]]


def test_a_column_is_not_a_factor_in_one_file_and_a_species_in_the_next():
    saved("b.csv", "Station,Abra alba,Mya arenaria,Spio limicola\nD,4,1,9\nE,3,12,5\n")
    both = opened(add={"file": "b.csv", "factor": "Mya arenaria"})
    assert both.data.factors["Mya arenaria"] == ("9", "5", "0", "1", "12")
    assert "Mya arenaria" not in both.data.species
    assert "set-aside" in codes(both)


def test_advice_on_an_added_file_can_be_followed(capsys):
    saved("b c.csv", "Station,Abra alba,Mya arenaria\nD,frag,2\nE,3,12\nF,5,1\n")
    words = ["2023.csv", "--add", "b c.csv"]
    assert main(["inspect", *words]) == 1
    advice = re.search(r"""--add (['"]).*?\1""", " ".join(capsys.readouterr().err.split()))[0]
    assert shell_words(advice) == ["--add", "b c.csv --treat frag=0"]
    assert inspected(capsys, *words, *shell_words(advice))["total"] == 40 + 23


def test_settled_layouts_give_the_same_table():
    first = opened(add="2024.csv")
    frozen = first.source.with_parts([Source(part.source.path, part.settled) for part in first.parts])
    again = open_source(Source.from_json(json.loads(json.dumps(frozen.to_json()))))
    assert (again.data.species, again.data.factors) == (first.data.species, first.data.factors)
    assert again.data.values.tolist() == first.data.values.tolist()


def test_a_source_covers_every_file():
    saved("names.csv", "From,To\nAbra_alba,Abra alba\nNucula nitidosa,(drop)\nMya arenaria,\nX y,Z\n")
    both = opened(add="2024.csv --samples-in columns", names_file="names.csv")
    assert both.data.species == ("Abra alba", "Spio limicola", "Mya arenaria", "Spio limicolla")
    files = [Path(name) for name in ("2023.csv", "2024.csv", "names.csv")]
    assert both.source.inputs() == list(both.checksums) == files
    assert both.stamp == both.source.stamp()
    moved = both.source.moved(Path("data").joinpath)
    assert moved.parts()[1] == Source(Path("data/2024.csv"), Layout(samples_in="columns"))
    assert moved.inputs() == [Path("data") / file for file in files]
    assert select(both, both.source.selection).checksum == both.checksum
    saved("2024.csv", FILES["2024.csv"].replace("10", "11"))
    assert both.stamp != both.source.stamp()
    assert open_source(both.source).checksum != both.checksum


@pytest.mark.parametrize(
    ("how", "message"),
    [
        ({"add": "2024.csv --sheet"}, "flags of its layout"),
        ({"add": "absent.csv"}, "absent.csv: no such file"),
        ({"rename": "Abra abla=Abra"}, "Did you mean Abra alba"),
        ({"rename": "Abra alba="}, r"Nematoda=\(drop\)"),
        ({"leave_out": "*juv*"}, "No species fits"),
        ({"leave_out_sample": "Z"}, 'no sample "Z"'),
        ({"divide_by": "0"}, "above 0"),
        ({"merge_levels": "Bed"}, 'no factor "Bed"'),
        ({"where": "Bed=mud"}, "Choose from: Zone, Sample"),
        ({"names_file": "2024.csv"}, "numbers in its second column"),
    ],
)
def test_refusals(how, message):
    with pytest.raises(CompahError, match=message):
        opened(**how)


def test_records_are_chosen_before_they_are_summed():
    adults = opened("stages.csv", where="Life stage!=juvenile")
    assert (adults.data.samples, adults.data.species) == (tuple("ABC"), ("Abra alba", "Mya arenaria"))
    assert adults.data.values.tolist() == [[4, 9], [3, 5], [0, 0]]
    assert "Only records with Life stage!=juvenile" in methods(adults)
    assert select(adults, Selection()).data.values.sum() == 78
    assert opened("stages.csv", add="adults.csv", where="Life stage=juvenile").data.values.sum() == 57
    assert opened("stages.csv", add="adults.csv", where="Life stage=adult").data.values.sum() == 21 + 12
    with pytest.raises(DataError, match="Did you mean juvenile"):
        opened("stages.csv", where="Life stage!=juvenil")


@pytest.mark.parametrize("how", [{"where": "Zone=Inner"}, {"pool_by": "Zone"}, {"derive": "In=Zone=Inner"}])
def test_the_fix_of_similar_levels_ends_the_warning(how):
    before = opened(**how)
    (notice,) = [each for each in before.notices if each.code == "similar-levels"]
    after = select(before, before.source.selection.extended(notice.fix.changes))
    assert "similar-levels" not in codes(after)
    assert after.unselected.factors["Zone"] == ("Inner", "Inner", "Outer")


def test_species_by_pattern_and_by_column_then_scaled():
    saved(
        "a.csv",
        "Class,Taxon,A,B\nBivalvia,Abra alba,4,3\nBivalvia,Abra juv.,9,1\nPolychaeta,Spio limicola,0,6\n",
    )
    chosen = opened("a.csv", where="Class=Bivalvia", leave_out="*JUV*", divide_by="25%")
    assert (chosen.data.species, chosen.data.values.tolist()) == (("Abra alba",), [[16], [12]])
    assert "Class=Bivalvia were included. Abra juv. was excluded. Values were divided by 25%." in methods(
        chosen
    )


def test_a_cut_of_pools_can_select_and_can_pool():
    pools = opened(merge_levels="Zone", pool_by="Zone")
    kept = with_groups(pools, "Cut", ("Inner", "Outer"), ("X", "Y"))
    assert select(pools, kept).data.factors["Cut"] == ("X", "Y")
    assert select(pools, kept.changed(where="Cut=X")).data.values.tolist() == [[7, 12, 14]]
    assert select(pools, kept.changed(pool_by="Cut")).data.samples == ("X", "Y")
    by_name = opened(
        merge_levels="Zone", pool_by="Zone", assign=["Cut=X:Inner", "Cut=Y:Outer"], where="Cut=Y"
    )
    assert by_name.data.values.tolist() == [[1, 6, 0]]
    assert select(pools, kept.changed(leave_out_sample=["Outer", "A"])).data.values.tolist() == [[3, 12, 5]]


def test_cover_is_converted_before_names_are_merged():
    saved("a.csv", "Species,R1,R2,R3\nPoa annua,3,r,.\nPoa annua L.,2,+,1\nUrtica dioica,5,.,2a\n")
    cover = opened("a.csv", cover_scale="braun-blanquet", tidy_names=True)
    assert cover.data.values.tolist() == [[52.5, 87.5], [0.6, 0], [2.5, 8.75]]
    assert "middle of each class: r = 0.1, + = 0.5, 1 = 2.5, 2 = 15" in methods(cover)


@pytest.mark.parametrize(
    "top",
    [
        "Details,,Values\nStation,Bed,Depth\n",
        "Where,What,How deep\nStation,Bed,Depth\n",
        "Station,Bed,Depth\nunits,,m\n",
    ],
)
def test_factors_under_two_header_rows(top):
    saved("beds.csv", top + "A,mud,4\nB,mud,7\nC,sand,10\n")
    factors = opened(add="2024.csv", factors_file="beds.csv").data.factors
    assert (factors["Bed"], factors["Depth"]) == (
        ("mud", "mud", "sand", "mud", "mud"),
        ("4", "7", "10", "4", "7"),
    )


def test_a_pool_has_the_mean_of_a_measurement_but_not_of_a_year_or_a_replicate():
    rows = ["A,2019,1,0.1,12,4,1", "A,2020,2,0.2,15,3,0", "B,2021,1,NA,30,0,6", "B,2024,2,7,32,2,5"]
    saved("a.csv", "\n".join(["Station,Year,Replicate,Mud,Depth,Abra alba,Mya arenaria", *rows]))
    pools = opened("a.csv", label=["1", "3"], factor=["2", "4-5"], pool_by="Station")
    assert pools.data.factors == {"Station": ("A", "B"), "Mud": ("0.15", "7"), "Depth": ("13.5", "31")}
    assert "Mud and Depth were averaged" in methods(pools)
    with pytest.raises(NoSuchFactor) as refusal:
        find_name(pools.data.factors, "year")
    assert "pool_by='Year'" in str(pools.explained(refusal.value))


def test_files_in_different_units_are_not_combined():
    head = "eventID,scientificName,organismQuantity,organismQuantityType\n"
    for unit in ("individuals", "grams"):
        rows = ("E1,Abra alba,4", "E1,Mya arenaria,2", "E2,Abra alba,7", "E2,Mya arenaria,1")
        saved(f"{unit}.csv", head + "".join(f"{row},{unit}\n" for row in rows))
    with pytest.raises(DataError, match="grams in grams and individuals in individuals"):
        opened("individuals.csv", add="grams.csv")


@given(st.text(st.sampled_from("a '\"\\$-=*"), min_size=1).filter(str.strip))
def test_an_added_file_keeps_its_layout_as_text(word):
    part = Source(Path("my data/2024 (a).xlsx"), Layout(sheet=word, ignore=[word, "2-4"], guess=False))
    assert Source(Path("a.csv")).with_parts([Source(Path("a.csv")), part]).parts()[1] == part


def test_a_names_file_with_the_new_names_first():
    saved("names.csv", "New name,Old name\nSpio limicola,Spio limicolla\n")
    assert opened("2024.csv", names_file="names.csv").renamed == {"Spio limicolla": "Spio limicola"}


def test_a_column_of_the_users_called_source_is_said_to_have_another_name():
    for year in (2023, 2024):
        saved(f"{year}.csv", f"Station,Source,Abra alba,Mya arenaria\nA{year},well,4,9\nB{year},spring,3,5\n")
    both = opened(add=["2024.csv"])
    assert both.data.factors["Source (2)"] == ("well", "spring") * 2
    assert [each.code for each in both.notices if '"Source (2)"' in each.message] == ["factor-renamed"]


def test_a_workbook_has_the_checksum_of_each_of_two_files_of_one_name():
    Path("later").mkdir()
    saved("later/2023.csv", FILES["2024.csv"])
    assert main(["diversity", "2023.csv", "--add", "later/2023.csv", "--export", "d.xlsx"]) == 0
    about = list(openpyxl.load_workbook("d.xlsx")["Run"].values)
    for name in ("2023.csv", "later/2023.csv"):
        checksum = hashlib.sha256(Path(name).read_bytes()).hexdigest()
        assert about[about.index(("Data", name)) + 1] == ("SHA-256", checksum)
