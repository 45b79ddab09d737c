"""A selection holds for both sides of a comparison."""

from pathlib import Path

import pytest

import compahtui

pytestmark = pytest.mark.filterwarnings("ignore::compahtui.CompahWarning")
HARBOUR = Path(__file__).parents[2] / "sample_data" / "harbour.csv"
STATISTICS = {"procrustes": "r", "mantel": "r", "compare": "rank_correlation"}


@pytest.mark.parametrize("command", STATISTICS)
@pytest.mark.parametrize(
    "selection",
    [
        {"where": "Zone=Inner"},
        {"leave_out": "*ta", "leave_out_sample": "I1a-19"},
        {"pool_by": "Station", "where": "Year=2019", "leave_out_sample": "I1"},
    ],
)
def test_a_copy_without_factors_agrees_perfectly_under_any_selection(command, selection):
    whole = compahtui.read(HARBOUR)
    copy = compahtui.make_table(whole.values, whole.samples, whole.species)
    found = compahtui.study(command, compahtui.read(HARBOUR, **selection), versus_data=copy)
    assert found[STATISTICS[command]] == pytest.approx(1)
    assert "labels-unmatched" not in [each["code"] for each in found["warnings"]]
