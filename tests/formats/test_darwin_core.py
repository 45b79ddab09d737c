import pytest

from compahtui.core.errors import DataError
from compahtui.files.opening import open_source
from compahtui.files.source import Source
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
        ([EVENTS, FINDS[:-4]], FILES, "meta.xml is damaged"),
    ],
)
def test_faulty_archives(tables, files, message):
    with pytest.raises(DataError, match=message):
        read(tables, files)
