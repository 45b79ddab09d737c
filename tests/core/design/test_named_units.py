"""Stations that only the samples' names record."""

import json

import pytest

from compahtui.cli.main import main
from compahtui.core.data.deriving import derived
from compahtui.core.design.declaration import Known
from compahtui.core.design.named_units import unit_in_names
from compahtui.core.design.plausible import plausible_designs
from compahtui.formats.vocabulary import with_meanings
from tests.shells import shell_words

STATIONS = ("N1", "N2", "N3", "S1", "S2", "S3")
ZONES = tuple(station[0] for station in STATIONS for _ in range(3))


def warnings(labels, **factors):
    factors = with_meanings({"Zone": ZONES, **factors})
    design = plausible_designs(tuple(labels), factors, Known())[0]
    return list(unit_in_names(design.labels, factors, lambda: design))


@pytest.mark.parametrize(
    ("form", "codes", "stations"),
    [
        ("{}{}", "abc", STATIONS),
        ("{}{}-19", "ABC", STATIONS),
        ("{}_{}", "123", STATIONS),
        ("{} R{}", "123", ("N 1", "N 2", "N 10", "S 1", "S 2", "S 10")),
    ],
)
def test_the_fix_makes_the_stations(form, codes, stations):
    labels = tuple(form.format(station, code) for station in stations for code in codes)
    (notice,) = warnings(labels)
    made = derived({}, labels, notice.fix.changes["derive"])[0]["Station"]
    assert made == tuple(station for station in stations for _ in codes)


def test_names_that_no_rule_can_cut_ask_for_a_column():
    (notice,) = warnings([f"St{number}{code}" for number in (1, 2, 3, 10, 11, 12) for code in "abc"])
    assert notice.fix is None
    assert "add a column Station" in notice.message


@pytest.mark.parametrize("labels", [[f"S{k:02}" for k in range(18)], [f"Plot {k + 1}" for k in range(18)]])
def test_samples_that_are_only_numbered_have_no_stations(labels):
    assert not warnings(labels)


@pytest.mark.parametrize("codes", [STATIONS, "123456"])
def test_a_factor_that_has_the_stations_is_enough(codes):
    labels = [f"{station}{code}" for station in STATIONS for code in "abc"]
    assert not warnings(labels, Station=tuple(each for each in codes for _ in range(3)))


def test_following_the_advice_gives_the_test_of_the_tidy_table(samples, capsys):
    def tested(name, *flags):
        assert (
            main(["groups", str(samples / name), "--by", "Zone", "--permutations", "99", "--json", *flags])
            == 0
        )
        found = json.loads(capsys.readouterr().out)
        return found["findings"]["Zone"]["text"], {
            each["code"]: each["message"] for each in found["warnings"]
        }

    workbook = ("harbour-workbook.xlsx", "--treat", "frag=0")
    text, said = tested(*workbook)
    assert "72 samples" in text
    text, said = tested(*workbook, *shell_words(said["unit-in-names"].partition("Then use ")[2][:-1]))
    assert "unit-in-names" not in said
    assert text == tested("harbour.csv")[0]
    assert "unit-in-names" not in tested(*workbook, "--design", "none")[1]
