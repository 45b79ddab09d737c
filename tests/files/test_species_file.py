"""Species files, and the rules and conditions that name a measure."""

import shlex
from pathlib import Path

import numpy as np
import pytest
from scipy.io import savemat

from compahtui.cli.main import main
from compahtui.core.errors import CompahError
from tests.files.test_building import codes, methods, opened
from tests.files.test_opening import saved
from tests.formats.spreadsheet.sheets import xlsx

GRABS = """Sample,Station,Abra alba,Scoloplos armiger,Nephtys spp.,Capitella teleta,Spio filicornnis
a1,A,4,1,0,0,0
a2,A,3,2,5,0,1
b1,B,0,0,1,30,2
b2,B,1,0,0,50,0
"""
GROUPS = [
    ["Abra nitida", 2],
    ["abra alba", 3],
    ["Scoloplos (Scoloplos) armiger", 3],
    ["Nephtys sp.", 2],
    ["Capitella sp.", 5],
    ["Spio filicornis", 4],
]
FOUND = ("3", "3", "2", "", "")


@pytest.fixture(autouse=True)
def grabs(own_folders):
    saved("grabs.csv", GRABS)


def text_of(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def joined(content=None, name="list.csv", **how):
    content = content or text_of([["species", "group"], *GROUPS])
    return opened("grabs.csv", species_file=saved(name, content), **how)


def library():
    """Laid out as AZTI's library.mat is."""
    names, groups = (np.array(each, dtype=object)[:, None] for each in zip(*GROUPS, strict=True))
    fields = {"name": names, "group": groups.astype("u1"), "reassign": np.zeros((6, 1), "u1")}
    savemat("made.mat", {"sldate": "08-Oct-2024", "specieslist": fields}, do_compression=True)
    return Path("made.mat").read_bytes()


@pytest.mark.parametrize(
    "content",
    [
        text_of([["species", "group"], *GROUPS]),
        text_of([["A list of groups"], [], ["Name", "group"], *GROUPS], ";"),
        text_of([["", "group"], *GROUPS], "\t"),
        text_of([["group", "Taxon", "No."], *([g, n, k] for k, (n, g) in enumerate(GROUPS))]),
        text_of([["Genus", "Epithet", "group"], *([*n.split(" ", 1), g] for n, g in GROUPS)]),
        text_of(zip(["Taxon", "group"], *GROUPS, strict=True)),
        text_of([["species", "group"], *GROUPS, ["Abra alba (W. Wood 1802)", 3], ["Abra nitida", 1]]),
    ],
)
def test_layouts_of_a_list(content):
    assert joined(content).data.taxonomy["group"] == FOUND


def test_a_list_without_a_header():
    assert joined(text_of(GROUPS)).data.taxonomy == {"Column 2": FOUND}


def test_decimal_commas():
    assert joined("Taxon;Size\nAbra alba;1,5\nNephtys;12\n").data.taxonomy["Size"][:3] == ("1.5", "", "12")


def test_a_matlab_library():
    assert joined(library(), "library.mat").data.taxonomy["group"] == FOUND


def test_a_library_that_is_cut_short():
    with pytest.raises(CompahError, match="damaged MATLAB file"):
        joined(library()[:-20], "library.mat")


def test_a_workbook_s_sheet_is_found_or_named():
    rows = [["Name (AMBI)", "Ecological group (AMBI)"], *GROUPS]
    found = joined(xlsx({"Notes": [["Read", "me"]], "List": rows}), "list.xlsx")
    assert found.species_match.origin == "sheet List of list.xlsx"
    with pytest.raises(CompahError, match="Several sheets"):
        joined(xlsx({"Old": rows, "New": rows}), "two.xlsx")
    assert joined(xlsx({"Old": rows, "New": rows}), "two.xlsx", species_sheet="new").species_match.columns


def test_unmatched_taxa_come_by_abundance_with_their_nearest_names():
    assert joined().species_match.unmatched == (
        ("Capitella teleta", 80, "Capitella sp."),
        ("Spio filicornnis", 3, "Spio filicornis"),
    )


def test_following_the_advice_matches_them_all():
    notice = next(each for each in joined().notices if each.code == "species-unmatched")
    renaming = shlex.split(notice.message.partition("--rename")[2])[0].removesuffix(".")
    mended = joined(rename=renaming, **notice.fix.changes)
    assert mended.data.taxonomy["group"] == ("3", "3", "2", "5", "4")
    assert "species-unmatched" not in codes(mended)
    assert "The values of the genus stood in for Capitella teleta." in methods(mended)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("Taxon,Size\nMya arenaria,3\n", "names none of the species"),
        ("Taxon,Size\nAbra alba,3\nAbra alba,4\n", 'two values of Size: "3" for Abra alba in row 2 and "4"'),
        ('Taxon,\n"Abra alba",\n', "nothing beside them"),
    ],
)
def test_refusals(content, words):
    with pytest.raises(CompahError, match=words):
        joined(content)


def test_a_list_of_families_is_matched_once_species_are_summed():
    saved(
        "grabs.csv",
        "Taxon,Family,a,b\nBaetis niger,Baetidae,1,2\nBaetis rhodani,Baetidae,3,0\nPerla sp.,Perlidae,1,0\n",
    )
    found = joined("Family,BMWP\nBaetidae,4\nPerlidae,10\n", aggregate_by="Family", derive="Total=sum(BMWP)")
    assert found.data.factors["Total"] == ("14", "4")
    assert not found.species_match.unmatched


def test_the_file_is_checksummed_and_never_overwritten(capsys):
    assert Path("list.csv") in joined().checksums
    assert main(["convert", "grabs.csv", "list.csv", "--species-file", "list.csv", "--force"]) == 1


@pytest.mark.parametrize(
    ("how", "kept"),
    [
        ({"where": "N>=30"}, ("b1", "b2")),
        ({"where": "N>=5", "leave_out": "Capitella*"}, ("a1", "a2")),
        ({"where": "S=4", "pool_by": "Station"}, ("A", "B")),
        ({"where": ["percent(group=2)>10", "Station=A"]}, ("a2",)),
        ({"where": "Abra alba>3"}, ("a1",)),
        ({"derive": ["AMBI=ambi(group)", "Low=AMBI<2"], "where": "Low=yes"}, ("b1",)),
    ],
)
def test_conditions_on_measures_of_the_final_table(how, kept):
    found = joined(**how)
    assert found.data.samples == kept
    assert "were analysed" in methods(found)
