import pytest

from compahtui.core.errors import DataError
from compahtui.files.opening import open_source
from compahtui.files.source import Source
from compahtui.formats.spreadsheet.layout import Layout
from tests.files.test_opening import saved, zipped

TERMS = "http://rs.tdwg.org/dwc/terms/"


def table(part, kind, file, terms, attributes="", more=""):
    fields = "".join(f'<field index="{place}" term="{TERMS}{term}"/>' for place, term in enumerate(terms, 1))
    key = "id" if part == "core" else "coreid"
    return (
        f'<{part} rowType="{TERMS}{kind}" {attributes}><files><location>{file}</location></files>'
        f'<{key} index="0"/>{fields}{more}</{part}>'
    )


def read(tables, files, folder=""):
    meta = f'<archive xmlns="http://rs.tdwg.org/dwc/text/">{"".join(tables)}</archive>'
    members = {folder + name: text for name, text in {"meta.xml": meta, **files}.items()}
    return open_source(Source(saved("archive.zip", zipped(members)))).data


EVENTS = table("core", "Event", "e.csv", ["eventID", "parentEventID", "habitat"], 'ignoreHeaderLines="1"')
FINDS = table(
    "extension",
    "Occurrence",
    "o.txt",
    ["occurrenceID", "scientificName", "individualCount"],
    r'fieldsTerminatedBy="\t" fieldsEnclosedBy="" encoding="ISO-8859-1"',
)
FILES = {
    "e.csv": 'a,b,c,d\n0,Cruise,,"mud, soft"\n1,G1,Cruise,\n2,G2,Cruise,sand\n3,G3,Cruise,sand\n',
    "o.txt": '1\to1\tAbra alba\t4\n1\to2\tIsoëtes "sp"\t9\n3\to3\tAbra alba\t3\n'.encode("latin-1")
    + b"3\to4\tMya arenaria\t1\n",
}


@pytest.mark.parametrize("folder", ["", "survey/"])
def test_events_are_the_samples_and_one_without_records_is_empty(folder):
    data = read([EVENTS, FINDS], FILES, folder)
    assert (data.samples, data.species) == (("G1", "G2", "G3"), ("Abra alba", 'Isoëtes "sp"', "Mya arenaria"))
    assert data.values.tolist() == [[4, 9, 0], [0, 0, 0], [3, 0, 1]]
    assert data.factors["habitat"] == ("mud, soft", "sand", "sand")


def test_measurements_become_columns():
    finds = FINDS.replace(f'<field index="3" term="{TERMS}individualCount"/>', "")
    terms = ["occurrenceID", "measurementType", "measurementValue"]
    facts = "1,,Silt,60\n3,,Silt,5\n1,o1,Abundance,14\n1,o2,Abundance,2\n3,o3,Abundance,7\n3,o4,Abundance,1\n"
    data = read(
        [EVENTS, finds, table("extension", "MeasurementOrFact", "m.csv", terms)], {**FILES, "m.csv": facts}
    )
    assert (data.values.tolist(), data.factors["Silt"]) == (
        [[14, 2, 0], [0, 0, 0], [7, 0, 1]],
        ("60", "", "5"),
    )


def test_a_core_of_occurrences_with_a_default():
    status = f'<field index="3" term="{TERMS}occurrenceStatus" default="present"/>'
    core = table("core", "Occurrence", "x.csv", ["eventID", "scientificName"], more=status)
    rows = "1,G1,Abra alba,\n2,G1,Mya arenaria,absent\n3,G2,Abra alba,\n4,G2,Mya arenaria,\n"
    assert read([core], {"x.csv": rows}).values.tolist() == [[1, 0], [1, 1]]


@pytest.mark.parametrize(
    ("tables", "files", "message"),
    [
        ([EVENTS], FILES, "no occurrences"),
        ([EVENTS, FINDS], {"e.csv": FILES["e.csv"]}, "lacks o.txt"),
        ([EVENTS, FINDS.replace("ISO-8859-1", "UTF-8")], FILES, "not written as its meta.xml says"),
        ([EVENTS, FINDS.replace('<coreid index="0"/>', "")], FILES, "Occurrence table no <coreid>"),
        ([EVENTS.replace('<id index="0"/>', ""), FINDS], FILES, "Event table no <id>"),
        ([EVENTS, FINDS], {**FILES, "e.csv": FILES["e.csv"] + "1,G4,,\n"}, 'have the id "1"'),
        ([EVENTS, FINDS[:-4]], FILES, "meta.xml is damaged"),
    ],
)
def test_faulty_archives(tables, files, message):
    with pytest.raises(DataError, match=message):
        read(tables, files)


PLAIN = table("extension", "Occurrence", "o.csv", ["occurrenceID", "scientificName"])
FACTS = table(
    "extension",
    "ExtendedMeasurementOrFact",
    "m.csv",
    ["occurrenceID", "measurementType", "measurementValue", "measurementUnit"],
)
FOUND = [("1", "Abra alba", 4), ("1", "Mya arenaria", 9), ("3", "Abra alba", 3), ("3", "Mya arenaria", 2)]
DENSITY = "Abundance of biological entity specified elsewhere per unit area of the bed"
COUNT = "Count (in assayed sample) of biological entity specified elsewhere"
BIOMASS = "Wet weight biomass of biological entity specified elsewhere per unit area of the bed"


def measured(*facts):
    """Each fact is a type, a multiple of the count, and each record's unit."""
    finds = "".join(f"{key},o{k},{name}\n" for k, (key, name, _) in enumerate(FOUND))
    lines = "".join(
        f"{key},o{k},{kind},{count * times},{units[k]}\n"
        for kind, times, units in facts
        for k, (key, _, count) in enumerate(FOUND)
    )
    return read([EVENTS, PLAIN, FACTS], {**FILES, "o.csv": finds, "m.csv": lines})


@pytest.mark.parametrize(
    ("facts", "total"),
    [
        ([(DENSITY, 10, "mmmm")], 180),
        ([(BIOMASS, 0.5, "gggg"), (DENSITY, 10, "mmmm"), (COUNT, 1, "nnnn")], 18),
        ([(BIOMASS, 0.5, "gggg")], 9),
        ([("Density of the water body", 10, "kkkk"), ("Length", 2, "mmmm")], 4),
    ],
)
def test_abundances_among_the_measurements_are_the_counts(facts, total):
    assert measured(*facts).values.sum() == total


def test_abundances_in_two_units_are_refused():
    with pytest.raises(DataError, match="cannot be added"):
        measured((DENSITY, 10, "mmll"))


def test_core_id_in_any_letter_case():
    assert read([EVENTS, FINDS.replace("coreid", "coreId")], FILES).values.sum(axis=1).tolist() == [13, 0, 4]


RECORDS = "1,G1,Abra alba,4\n2,G1,Mya arenaria,9\n3,G2,Abra alba,3\n4,G2,Mya arenaria,2\n"
TERMS_OF_RECORDS = ["eventID", "scientificName", "individualCount"]
SHAPES = {
    "simple record": ([table("core", "SimpleDarwinRecord", "x.csv", TERMS_OF_RECORDS)], {"x.csv": RECORDS}),
    "own line ends, and a web address": (
        [table("core", "Occurrence", "http://example.org/x.csv", TERMS_OF_RECORDS, 'linesTerminatedBy="|"')],
        {"x.csv": RECORDS.replace("\n", "|")},
    ),
    "taxon core": (
        [
            table("core", "Taxon", "t.csv", ["scientificName"]),
            table("extension", "Occurrence", "o.csv", ["eventID", "individualCount"]),
        ],
        {"t.csv": "a,Abra alba\nm,Mya arenaria\n", "o.csv": "a,G1,4\nm,G1,9\na,G2,3\nm,G2,2\n"},
    ),
    "event extension": (
        [
            table("core", "Occurrence", "o.csv", ["scientificName", "individualCount"]),
            table("extension", "Event", "e.csv", ["eventID"]),
        ],
        {"o.csv": RECORDS.replace("G1,", "").replace("G2,", ""), "e.csv": "1,G1\n2,G1\n3,G2\n4,G2\n"},
    ),
    "a long outline": (
        [table("core", "Occurrence", "x.csv", [*TERMS_OF_RECORDS, "footprintWKT"])],
        {"x.csv": RECORDS.replace("\n", f',"POLYGON (({"1.5 2.5, " * 17_000}))"\n')},
    ),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_other_shapes_of_archive(shape):
    data = read(*SHAPES[shape])
    assert (data.samples, data.values.tolist()) == (("G1", "G2"), [[4, 9], [3, 2]])


SPLIT = """eventID,scientificName,individualCount,organismQuantity,organismQuantityType
G1,Abra alba,4,,
G1,Mya arenaria,,9,individuals
G2,Abra alba,3,3,individuals
G2,Mya arenaria,2,,
"""


@pytest.mark.parametrize("count", ["individualCount", "organismQuantity"])
def test_counts_split_between_two_terms_are_joined(count):
    layout = Layout().changed(long=f"eventID,scientificName,{count}")
    assert open_source(Source(saved("o.csv", SPLIT), layout)).data.values.tolist() == [[4, 9], [3, 2]]


def test_cover_does_not_fill_a_blank_count():
    opened = open_source(Source(saved("o.csv", SPLIT.replace("individuals", "% cover"))))
    assert "blank-counts" in [notice.code for notice in opened.notices]


def test_a_long_outline_in_a_plain_file():
    outline = f',"POLYGON (({"1.5 2.5, " * 17_000}))"\n'
    text = "id,eventID,scientificName,individualCount,footprintWKT\n" + RECORDS.replace("\n", outline)
    assert open_source(Source(saved("o.csv", text))).data.values.sum() == 18
