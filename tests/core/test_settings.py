import shlex

import pytest
from hypothesis import given
from hypothesis import strategies as st

from compahtui.cli.flags import parser_for, settings_from
from compahtui.cli.main import load_command
from compahtui.core.errors import OptionError
from compahtui.core.options import Options
from compahtui.files.source import Selection
from compahtui.session.form.field_parsing import amended, parse_field

options = st.builds(
    Options,
    trans=st.integers(0, 6),
    stand=st.lists(st.integers(0, 15), max_size=3),
    mode=st.sampled_from("qr"),
    simopt=st.integers(1, 32),
    clusm=st.integers(1, 8),
    beta=st.floats(-1, 1, exclude_max=True),
    nessm=st.integers(0, 999) | st.just("auto"),
    dummy=st.none() | st.floats(1e-9, 1e9),
    sqrt_levels=st.booleans(),
)


@given(options)
def test_the_flags_of_options_give_those_options(chosen):
    words = shlex.split(shlex.join(["data.csv", *chosen.flags()]))
    assert settings_from(parser_for("run", load_command("run")).parse_args(words), Options) == chosen


@pytest.mark.parametrize(
    "wrong",
    [
        {"beta": 1},
        {"beta": "nan"},
        {"simopt": 99},
        {"nessm": 2.5},
        {"ndrop": -1},
        {"classes": 36},
        {"dummy": 0},
    ],
)
def test_a_bad_value_names_its_setting(wrong):
    with pytest.raises(OptionError, match=f"`{next(iter(wrong))}`"):
        Options(**wrong)


@pytest.mark.parametrize(
    ("name", "typed", "value"),
    [
        ("simopt", "15", 15),
        ("simopt", "cn", 15),
        ("simopt", "bray", 6),
        ("simopt", "euc", 7),
        ("clusm", "ward", 7),
        ("clusm", "fl", 6),
        ("trans", "fourth r", 4),
        ("stand", "1 8", (1, 8)),
        ("stand", "12,", (12,)),
        ("nessm", "a", "auto"),
        ("dummy", "", None),
        ("sqrt_levels", "y", True),
    ],
)
def test_a_field_takes_a_number_or_a_few_letters(name, typed, value):
    assert parse_field(Options.declared()[name], typed) == value


def test_a_fix_multiplies_on_top_of_what_is_set():
    assert amended(Selection(multiply_by="0.5"), {"multiply_by": "0.25"}).multiply_by == "0.125"
