"""Headings get their meanings from one file of words, and factors keep them."""

import pickle
import tomllib
from collections import Counter
from importlib.resources import files

import pandas as pd
import pytest

import compahtui
from compahtui.core.data.variables import variable
from compahtui.formats.vocabulary import factor_meaning, meaning, words_of

HEADINGS = {
    "region": ["Zone", "Lake", "Study area", "Gebiet", "Río"],
    "site": ["Site", "SITE_ID", "sitename", "Standort", "Localité", "Sampling location"],
    "block": ["Block", "Blocks", "Bloque"],
    "station": ["Station", "Transect no.", "Estación", "Станция"],
    "plot": ["Plot", "PlotID", "Parzelle", "Tank", "Sample plot", "Plotnummer", "Site plot"],
    "subplot": ["Quadrat", "Sub-plot"],
    "replicate": ["Rep", "Grab", "Sample", "Wiederholung", "Échantillon"],
    "subsample": ["Subsample"],
    "time": ["Year", "Sampling date", "eventDate", "Jahr", "Año", "Time (h)", "Survey"],
    "period": ["Period", "Phase", "Before/After"],
    "treatment": ["Dose (mg/l)", "Site type", "Grazing treatment", "Sex", "Behandlung", "Habitat"],
    "measurement": ["Depth", "Area (m2)", "Mud %", "temp_c", "Wassertiefe", "Zinc (mg/kg)", "Lat/Lon"],
    "latitude": ["Lat (°N)", "decimalLatitude", "site_lat"],
    "longitude": ["Long", "site_lng"],
    "easting": ["X", "UTM easting"],
    "northing": ["y", "Hochwert"],
    "id": ["ID", "Name", "Barcode no."],
    None: ["Colour", "Data set", "Flat", "Longevity", "Platform", "A1", ""],
}


@pytest.mark.parametrize(("heading", "expected"), [(h, m) for m, all_ in HEADINGS.items() for h in all_])
def test_a_factor_has_the_meaning_of_its_heading(heading, expected):
    assert factor_meaning(heading) == expected


@pytest.mark.parametrize("name", ["Lat pra", "Sand goby", "Lake trout", "Reef heron", "Site 3"])
def test_one_known_word_gives_a_name_no_meaning(name):
    assert meaning(name) == ""


def test_no_word_has_two_meanings():
    listed = tomllib.loads(files("compahtui.formats").joinpath("vocabulary.toml").read_text("utf-8"))
    times = Counter(
        word
        for texts in listed["meanings"].values()
        for word in {"".join(words_of(each)) for each in " ".join(texts.values()).split()}
    )
    assert [
        word for word, count in times.items() if count > 1 and "#" not in word and word != "unnamed"
    ] == []


def meanings(data):
    return {name: variable(data.factors, name.lower()).meaning for name in data.factors}


def test_meanings_survive_combining_joining_deriving_selecting_pooling_and_pickling(tmp_path):
    rows = "Probe,Standort,Datum,Abra alba,Nephtys sp.\n{0}1,A,2020-05-01,1,2\n{0}2,B,2020-05-01,3,0\n"
    for name in "ab":
        (tmp_path / f"{name}.csv").write_text(rows.format(name), encoding="utf-8")
    (tmp_path / "f.csv").write_text("Probe,Parzelle\na1,p\na2,q\nb1,p\nb2,q\n", encoding="utf-8")
    table = compahtui.read(
        tmp_path / "a.csv",
        add=[str(tmp_path / "b.csv")],
        factors_file=str(tmp_path / "f.csv"),
        derive=["Y=year(Datum)"],
        where=["Source=a"],
        pool_by=["Standort"],
    )
    found = meanings(pickle.loads(pickle.dumps(table)))
    assert found.items() >= {"Standort": "site", "Parzelle": "plot", "Datum": "time", "Y": "time"}.items()


def test_tables_and_matrices_from_python_have_meanings():
    frame = pd.DataFrame({"Parcela": ["a", "b"], "Abra alba": [1, 2], "Nephtys sp.": [0, 3]})
    assert meanings(compahtui.make_table(frame)) == {"Parcela": "plot"}
    assert meanings(compahtui.make_matrix([0.5], factors={"Jahr": [1, 2]})) == {"Jahr": "time"}
