"""One survey in the layouts that people give it."""

import pytest

from compahtui.core.errors import DataError
from tests.formats.spreadsheet.sheets import CLEAN, COUNTS, SPECIES, assert_is_the_survey, codes, read, said

TURNED = "Species,A1,A2,B1\nAbra alba,4,3,1\nNucula nitidosa,0,12,6\nSpio filicornis,9,5,0\n"

QUIET = {
    "clean": CLEAN,
    "turned": TURNED,
    "titles": "Harbour survey\n\nSampled by grab,,,\n" + CLEAN,
    "details above": "Project:,Harbour\nYear:,2019\nGrabs:,3\n\n" + CLEAN,
    "comments": "# Exported on Monday, 3 May, by hand, twice\n# v2\n" + CLEAN,
    "footnotes": CLEAN + "\n* counted twice\nSource: the harbour office,,,\n",
    "footnote with no gap": TURNED + "Note: juveniles were not counted\n",
    "code fence": "```csv\n" + CLEAN + "```\n",
    "units": CLEAN.replace("\nA1", "\n,ind,ind,ind\nA1"),
    "dashes for units": CLEAN.replace("\nA1", "\n,-,-,-\nA1"),
    "named units": TURNED.replace("\nAbra", "\nUnit,n/m²,n/m²,n/m²\nAbra"),
    "blank row among samples": CLEAN.replace("\nB1", "\n,,,\nB1"),
    "blank row among species": TURNED.replace("\nSpio", "\n\nSpio"),
    "header repeated at a page break": CLEAN.replace("\nB1", "\n" + CLEAN.split("\n")[0] + "\nB1"),
    "margins": "\n".join(f",,{line}," for line in ("\n" + CLEAN).splitlines()),
    "blank and dash for zero": CLEAN.replace("4,0,9", "4,-,9").replace("6,0", "6,"),
    "labels last": "\n".join(
        ",".join([*row[1:], row[0]]) for row in (r.split(",") for r in CLEAN.splitlines())
    ),
    "corner names the header row": TURNED.replace("Species,", "Station,").replace(
        "\nAbra", "\nTaxon,,,\nAbra"
    ),
    "German": TURNED.replace("Species", "Art").replace(",", ";"),
    "PC-ORD": "3,plots,,\n3,species,,\n,Q,Q,Q\n" + CLEAN.removeprefix("Sample"),
    "Markdown": "\n".join(
        f"| {row.replace(',', ' | ')} |"
        for row in CLEAN.replace("\nA1", "\n---,--:,--:,--:\nA1").splitlines()
    ),
    "group headings over species": ",Bivalves,,Worms\n" + CLEAN,
    "two-row header": "Sample,Bivalves,,Worms\n" + CLEAN.removeprefix("Sample"),
}


@pytest.mark.parametrize("text", QUIET.values(), ids=QUIET)
def test_layouts_that_need_no_warning(text):
    reading = read(text)
    assert_is_the_survey(reading)
    assert (codes(reading), reading.in_doubt) == ([], False)


def with_column(heading, *cells, table=CLEAN, place=1):
    rows = [line.split(",") for line in table.splitlines()]
    return "\n".join(
        ",".join([*row[:place], str(cell), *row[place:]])
        for row, cell in zip(rows, [heading, *cells], strict=True)
    )


@pytest.mark.parametrize(
    "heading",
    [
        *(
            "Depth (m)",
            "Water_Depth",
            "depth.m",
            "Year",
            "decimalLatitude",
            "Lat",
            "Long",
            "pH",
            "% mud",
            "Rep",
        ),
        *(
            "Station no",
            "SiteID",
            "Temp_C",
            "Tiefe [m]",
            "Profondeur",
            "Año",
            "Salinité",
            "Mean depth",
            "Cover herb layer (%)",
            "NO3",
        ),
    ],
)
def test_a_measurement_is_a_factor(heading):
    reading = read(with_column(heading, 7, 7, 8))
    assert_is_the_survey(reading)
    assert reading.data.factors == {heading: ("7", "7", "8")}
    assert codes(reading) == ["set-aside"]
    assert read(with_column(heading, 7, 7, 8), counts="2").data.species[0] == heading


@pytest.mark.parametrize(
    "name",
    [
        "Sand goby",
        "Long-tailed tit",
        "Lat pra",
        "Water vole",
        "Species C",
        "Taxon G",
        "Mud snail",
        "[Clostridium] sp",
    ],
)
def test_a_species_with_a_misleading_name_is_counted(name):
    assert read(with_column(name, 7, 7, 8, place=2)).data.species[1] == name


@pytest.mark.parametrize(
    "samples",
    [
        ("Year 1", "Year 2", "Year 3"),
        ("NE", "SD", "Max"),
        ("Lake", "Pond", "Stream"),
        ("007", "008", "9"),
        ("2019", "2020", "2021"),
        ("1a", "1b", "2a"),
        ("Site C", "Site G", "Site M"),
    ],
)
@pytest.mark.parametrize("table", [CLEAN, TURNED])
def test_samples_with_misleading_names(table, samples):
    for old, new in zip(("A1", "A2", "B1"), samples, strict=True):
        table = table.replace(old, new)
    assert_is_the_survey(read(table), samples)


@pytest.mark.parametrize("heading", ["Total", "TOTAL (N)", "Summe", "Total abundance", "N", "Alle", ""])
def test_totals_are_left_out(heading):
    by_column = read(with_column(heading, 13, 20, 7, place=4))
    by_row = read(TURNED + f"{heading},13,20,7\n")
    for reading in (by_column, by_row):
        assert_is_the_survey(reading)
        assert (codes(reading), reading.in_doubt) == (["set-aside"], False)


def test_a_wrong_total_is_named():
    reading = read(CLEAN + "Total,8,18,15\n")
    assert_is_the_survey(reading)
    assert "column D (Spio filicornis) adds up to 14, not 15" in said(reading)
    assert reading.in_doubt


def test_summary_rows_and_subtotals_are_left_out():
    text = TURNED.replace("\nSpio", "\nTotal Bivalvia,4,15,7\nSpio")
    reading = read(
        text
        + "Total Polychaeta,9,5,0\n\nNo. of species,2,3,2\nShannon H',0.6,0.9,0.4\nMean,4,7,2\nSD,1,1,1\n"
    )
    assert_is_the_survey(reading)
    assert not reading.in_doubt


def test_a_laboratorys_sheet():
    reading = read("""
        Harbour benthos 2019,,,,,,
        ,,,,,,
        ,,,Station,A,,B
        ,,,Replicate,1,2,1
        ,,,Date,2019-05-01,2019-05-01,2019-05-02
        ,,,Depth (m),10,10,14
        Family,AphiaID,Taxon,Authority,,,
        MOLLUSCA,,,,,,
        Semelidae,141433,Abra alba,"(W. Wood, 1802)",4,3,1
        Nuculidae,140589,Nucula nitidosa,"Winckworth, 1930",,12,6
        ANNELIDA,,,,,,
        Spionidae,131183,Spio filicornis,"(Müller, 1776)",9,5,
        ,,,Total,13,20,7
    """)
    assert_is_the_survey(reading, ("A 1", "A 2", "B 1"))
    assert reading.data.title == "Harbour benthos 2019"
    assert reading.data.factors["Station"] == ("A", "A", "B")
    assert reading.data.factors["Depth (m)"] == ("10", "10", "14")
    assert reading.data.taxonomy["Family"] == ("Semelidae", "Nuculidae", "Spionidae")
    assert reading.data.taxonomy["Group"] == ("MOLLUSCA", "MOLLUSCA", "ANNELIDA")


def test_a_species_with_no_records_is_not_a_subheading():
    reading = read(TURNED.replace(",0", ",").replace("\nSpio", "\nPolychaeta,,,\nOwenia fusiformis,,,\nSpio"))
    assert reading.data.species == (*SPECIES[:2], "Owenia fusiformis", SPECIES[2])


def test_genus_and_epithet_are_joined():
    assert_is_the_survey(
        read("Genus,Species,A1,A2,B1\nAbra,alba,4,3,1\nNucula,nitidosa,0,12,6\nSpio,filicornis,9,5,0")
    )


def test_the_scientific_name_is_preferred():
    assert_is_the_survey(
        read(with_column("Common name", "furrow shell", "nut shell", "worm", table=TURNED, place=0))
    )


def test_factors_beyond_a_blank_line():
    by_row = read(TURNED + "\nBlk,1,1,2\nTrt,D,U,D\n")
    by_column = read(with_column("", "", "", "", table=with_column("Blk", 1, 1, 2, place=4), place=4))
    for reading in (by_row, by_column):
        assert_is_the_survey(reading)
        assert reading.data.factors["Blk"] == ("1", "1", "2")


def test_a_blank_column_between_samples_changes_nothing():
    assert_is_the_survey(read(with_column("", "", "", "", table=TURNED, place=3)))


def test_a_site_written_once_holds_for_its_replicates():
    reading = read(f"Site,Rep,{','.join(SPECIES)}\nA,1,4,0,9\n,2,3,12,5\nB,1,1,6,0\n")
    assert_is_the_survey(reading, ("A 1", "A 2", "B 1"))
    assert reading.data.factors == {"Site": ("A", "A", "B"), "Rep": ("1", "2", "1")}


def test_repeated_samples_are_numbered_and_can_be_pooled():
    reading = read(CLEAN.replace("A2", "A1"))
    assert_is_the_survey(reading, ("A1", "A1 (2)", "B1"))
    assert reading.data.factors == {"Sample": ("A1", "A1", "B1")}
    assert codes(reading) == ["repeated-samples"]


def test_repeated_species_are_summed():
    reading = read(TURNED.replace("4,3,1", "1,1,1") + "Abra alba,3,2,0\n")
    assert_is_the_survey(reading)
    assert codes(reading) == ["repeats-summed"]


def test_row_numbers_from_r_or_pandas_are_not_a_species():
    for start in (0, 1):
        assert_is_the_survey(read(with_column("", start, start + 1, start + 2, place=0)))


def test_rising_numbers_in_the_first_column_name_the_samples():
    reading = read(CLEAN.replace("Sample", "Ort").replace("A1", "12").replace("A2", "15").replace("B1", "31"))
    assert_is_the_survey(reading, ("12", "15", "31"))


def test_details_of_the_samples_may_stand_apart_above():
    reading = read("Zone,Inner,Inner,Outer\nDepth,5,6,9\n\n" + TURNED)
    assert_is_the_survey(reading)
    assert list(reading.data.factors) == ["Zone", "Depth"]


def test_a_second_table_below_is_doubted():
    assert read(TURNED + "\nBiomass\n" + TURNED).in_doubt


def test_mothur():
    reading = read(
        "label\tGroup\tnumOtus\tOtu1\tOtu2\tOtu3\n0.03\tA1\t3\t4\t0\t9\n0.03\tA2\t3\t3\t12\t5\n0.03\tB1\t3\t1\t6\t0"
    )
    assert_is_the_survey(reading, species=("Otu1", "Otu2", "Otu3"))


def test_qiime():
    reading = read(
        "# Constructed from biom file\n#OTU ID\tA1\tA2\tB1\ttaxonomy\n"
        "7\t4\t3\t1\tk__A; p__B\n3\t0\t12\t6\tk__A\n5\t9\t5\t0\tk__C"
    )
    assert_is_the_survey(reading, species=("7", "3", "5"))


def test_orientation_is_assumed_aloud():
    text = ",p,q,s\nA1,4,0,9\nA2,3,12,5\nB1,1,6,0"
    assert (codes(read(text)), read(text).in_doubt) == (["doubtful-reading", "orientation-assumed"], True)
    assert_is_the_survey(read(text), species=("p", "q", "s"))
    told = read(text, samples_in="columns")
    assert (told.data.samples, codes(told)) == (("p", "q", "s"), [])


@pytest.mark.parametrize("text", ["4,0,9\n3,12,5\n1,6,0", "A1,4,0,9\nA2,3,12,5\nB1,1,6,0"])
def test_a_sheet_with_no_header(text):
    assert read(text).data.values.tolist() == COUNTS
    assert "header-assumed" in codes(read(text))


def test_a_table_of_measurements_is_read_as_one():
    assert read("Sample,Easting,Northing\nA,1.5,2\nB,3,4").data.species == ("Easting", "Northing")


def test_plain_words_beside_latin_names_are_doubted():
    reading = read(with_column("Q1", 7, 7, 8))
    assert codes(reading) == ["doubtful-reading", "doubtful-species"]
    assert "--factor Q1" in said(reading)


def test_every_guess_can_be_overruled():
    text = (
        "Site,Depth,Q1,Q2,Junk,a,b\nA,1,2,3,4,5,6\nTotal,2,3,4,5,6,7\nC,0,0,0,0,0,1\nKind,x,x,x,x,big,small"
    )
    table = read(
        text,
        label=("Site", "q1"),
        factor="4",
        ignore="Junk",
        counts="Depth",
        counts_row="3",
        ignore_row="4",
        factor_row="5",
    ).data
    assert (table.samples, table.species) == (("A 2", "Total 3"), ("Depth", "a", "b"))
    assert list(table.factors) == ["Site", "Q1", "Q2"]
    assert table.values.tolist() == [[1, 5, 6], [2, 6, 7]]


@pytest.mark.parametrize(
    ("text", "layout", "message"),
    [
        (CLEAN, {"factor": "Depth"}, 'no column "Depth" for `factor`. Give a position from 1 to 4'),
        (CLEAN, {"ignore": "2-9"}, 'no column "2-9"'),
        (CLEAN, {"ignore": "2-4"}, "no column of counts"),
        (CLEAN, {"ignore_row": "2-4"}, "no row of counts"),
        (CLEAN, {"header_row": 9}, "nothing in row 9"),
        (CLEAN, {"sheet": "Counts"}, "is a text file"),
        (CLEAN.split("\n")[0], {}, "no data below"),
        (",,,\n,,,\n", {}, "is empty"),
        ("Dear colleague\nhere it is\n", {}, "survey.csv"),
    ],
)
def test_refusals(text, layout, message):
    with pytest.raises(DataError, match=message):
        read(text, **layout)


def test_a_plain_word_far_above_the_scaled_taxa_beside_it_is_not_counted_in_silence():
    taxa = [f"{stem}idae" for stem in "Ab Bac Cul Dyt El Gerr Hal Ip Lept Naid Nep Ple Sial Tip".split()]  # noqa: SIM905
    rows = [
        ",".join([f"S{row}", str(row % 3 * 17.5), *(str((row + k) % 4 / 4) for k in range(len(taxa)))])
        for row in range(12)
    ]
    reading = read("\n".join([",".join(["Sample", "Standing_Dead", *taxa]), *rows]))
    assert reading.data.species == tuple(taxa)
    assert "doubtful-reading" in codes(reading)
