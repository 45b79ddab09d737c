import shutil
from pathlib import Path

import pytest

from compahtui.formats.spreadsheet.layout import Layout
from compahtui.session.storage.layouts import recall, record_path, remember
from tests.formats.spreadsheet.sheets import CLEAN

LAYOUT = Layout(factor=("2",), ignore_row=("3",), treat=("frag=0",))
STORED = Path(__file__).with_name("layout-version-1.json")


@pytest.fixture
def survey():
    Path("survey.csv").write_text(CLEAN, encoding="utf-8")
    return Path("survey.csv")


def test_a_layout_is_kept_for_its_own_file(survey):
    assert recall(survey) is None
    remember(survey, LAYOUT)
    assert recall(survey.absolute()) == LAYOUT
    assert recall(Path(shutil.copy(survey, "other.csv"))) is None


@pytest.mark.parametrize(
    ("changed", "kept"),
    [
        (CLEAN + "C1,1,2,3\n", True),
        (CLEAN.replace("Abra alba", "Owenia"), False),
        (CLEAN.replace("A1", "A0,1,1,1\nA1"), False),
        ("", False),
    ],
)
def test_it_lapses_when_its_positions_would_mean_something_else(survey, changed, kept):
    remember(survey, LAYOUT)
    survey.write_text(changed, encoding="utf-8")
    assert recall(survey) == (LAYOUT if kept else None)


def test_a_record_of_version_1_is_still_read(survey):
    record_path(survey).parent.mkdir(parents=True)
    shutil.copy(STORED, record_path(survey))
    assert recall(survey) == LAYOUT


@pytest.mark.parametrize(
    "damage", ["{", '{"version": 1}', '{"version": 1, "headings": "", "layout": {"shape": 1}}']
)
def test_a_damaged_record_is_set_aside(survey, damage):
    remember(survey, LAYOUT)
    record_path(survey).write_text(damage, encoding="utf-8")
    assert recall(survey) is None
    assert [path.suffix for path in record_path(survey).parent.iterdir()] == [".damaged"]


def test_a_newer_record_is_left_alone(survey):
    remember(survey, LAYOUT)
    record_path(survey).write_text('{"version": 2}', encoding="utf-8")
    remember(survey, LAYOUT)
    assert recall(survey) is None
    assert record_path(survey).read_text(encoding="utf-8") == '{"version": 2}'
