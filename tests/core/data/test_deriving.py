import datetime
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from compahtui.core.data.conditions import meeting
from compahtui.core.data.cover import SCALES
from compahtui.core.data.dates import dates_of
from compahtui.core.data.deriving import Rule, derived
from compahtui.core.data.variables import Variable, complete_samples, merge_levels
from compahtui.core.errors import DataError

LABELS = ("I1-a_2019", "O2-b_2020", "O3")
FACTORS = {
    "Date": ("2019-06-30", "2020-01-05 10:30:00", "NA"),
    "Zone": ("Inner", "Outer", "Outer"),
    "Depth (m)": ("100", "9", ""),
    "Silt <63": ("0", "16", "81"),
}


@pytest.mark.parametrize(
    ("rule", "values"),
    [
        ("year(Date)", ("2019", "2020", "")),
        ("MONTH(date)", ("6", "1", "")),
        ("Zone + `Depth (m)`", ("Inner 100", "Outer 9", "")),
        ("Depth (m)>9", ("yes", "no", "")),
        ("`Silt <63`<=16", ("yes", "yes", "no")),
        ("Zone=inner", ("yes", "no", "no")),
        ("Date>=2020", ("no", "yes", "")),
        ("part(Sample,2)", ("a", "b", "")),
        ("part(Sample, 1-2)", ("I1-a", "O2-b", "O3")),
        ("letters(Sample,1)", ("I", "O", "O")),
        ("sqrt(Depth (m))", ("10", "3", "")),
        ("root4(Silt <63)", ("0", "2", "3")),
        ("log10(Depth (m))", ("2", repr(math.log10(9)), "")),
        ("log(Depth (m))", (repr(math.log(100)), repr(math.log(9)), "")),
    ],
)
def test_rules(rule, values):
    assert derived(FACTORS, LABELS, [f"New={rule}"])[0] == {**FACTORS, "New": values}


def test_a_rule_replaces_a_factor_of_its_name_and_feeds_the_next():
    factors, _ = derived(FACTORS, LABELS, ["depth (m)=sqrt(Depth (m))", "Deep=Depth (m)>9"])
    assert (list(factors), factors["Deep"]) == ([*FACTORS, "Deep"], ("yes", "no", ""))


@pytest.mark.parametrize("text", ["X=__import__('os').getcwd()", "year(Date)", "=year(Date)", "X=", "X=A+"])
def test_what_is_no_rule(text):
    with pytest.raises(ValueError, match=r"year\(Date\)"):
        Rule.parse(text)


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("log(Silt <63)", r"is 0 for I1-a_2019.*log1p\(Silt <63\)"),
        ("year(Zone)", '"Inner", which is not a date'),
        ("Zone>3", '"Inner", which is not a number'),
        ("Zone=Iner", "Did you mean Inner"),
        ("part(Sample,9)", "too few"),
    ],
)
def test_rules_that_do_not_suit_the_data(rule, message):
    with pytest.raises(DataError, match=message):
        derived(FACTORS, LABELS, [f"New={rule}"])


@given(
    st.dates(datetime.date(1970, 1, 1), datetime.date(2060, 1, 1)),
    st.sampled_from(
        [
            "%Y-%m-%d",
            "%Y%m%d",
            "%d/%m/%Y",
            "%m/%d/%y",
            "%d.%m.%Y %H:%M",
            "%d-%b-%y",
            "%B %d, %Y",
            "%Y-%m-%dT%H:%MZ",
        ]
    ),
)
def test_dates_as_python_writes_them(date, form):
    texts = tuple(each.strftime(form) for each in (date, datetime.date(2020, 1, 25)))
    assert dates_of(Variable("Date", texts))[0] == (date.year, date.month, date.day)


def test_day_and_month_are_never_guessed():
    factors = {"Date": ("03/04/2020", "05/04/2021")}
    assert derived(factors, ("a", "b"), ["Year=year(Date)"])[0]["Year"] == ("2020", "2021")
    with pytest.raises(DataError, match="whether the day or the month comes first"):
        derived(factors, ("a", "b"), ["Month=month(Date)"])


@pytest.mark.parametrize(
    ("conditions", "kept", "codes"),
    [
        (["Depth (m)>=9", "Depth (m)<100"], [False, True, False], ["not-compared"] * 2),
        (["Silt <63=16"], [False, True, False], []),
        (["`Silt <63`>9"], [False, True, True], []),
        (["Date<=2019"], [True, False, False], ["not-compared"]),
        (["Date>2019-06-29"], [True, True, False], ["not-compared"]),
        (["Zone=Out*"], [False, True, True], []),
    ],
)
def test_comparisons(conditions, kept, codes):
    meets, notices = meeting(conditions, FACTORS)
    assert (meets.tolist(), [notice.code for notice in notices]) == (kept, codes)


def test_levels_that_look_alike_are_flagged_and_merged_into_the_commonest():
    factors = {"Zone": ("INNER", "Inner", "Inner.", "Inner", "Café", "Cafe\u0301", "NA", "na")}
    (notice, _) = complete_samples(tuple("abcdefgh"), [Variable("Zone", factors["Zone"])])[1]
    assert (notice.code, notice.fix.changes) == ("similar-levels", {"merge_levels": "Zone"})
    assert merge_levels(factors, ["zone"])["Zone"] == (*["Inner"] * 4, "Café", "Café", "NA", "na")


def test_cover_classes():
    percent = SCALES["braun-blanquet"].percent
    assert [percent(code) for code in "0r+12345"] == [0, 0.1, 0.5, 2.5, 15, 37.5, 62.5, 87.5]
    assert [percent(code) for code in ("2A", "2b", "+.2", "3.4", "5.0")] == [8.75, 18.75, 0.5, 37.5, 87.5]
    assert all(math.isnan(percent(code)) for code in ("6", "0.5", "15", "x"))
    # Currall's Domin 2.6, to one decimal.
    scores = [SCALES["domin"].percent(str(score)) for score in (2, 4, 7, 10)]
    assert scores == pytest.approx([1.5, 9.2, 39.4, 99.5], abs=0.05)


@pytest.mark.parametrize(
    "dates", [("20190615", "20200615", "20210101"), ("2019-06-15", "2020-06-15", "2021-01-01")]
)
@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("Date>2020", "no no yes"),
        ("Date<=2020", "yes yes no"),
        ("Date>=20200615", "no yes yes"),
        ("Date<2020-07", "yes yes no"),
    ],
)
def test_dates_are_compared_as_dates_however_either_side_is_written(dates, rule, expected):
    assert derived({"Date": dates}, ("a", "b", "c"), [f"X={rule}"])[0]["X"] == tuple(expected.split())


def test_large_numbers_are_not_taken_for_dates():
    found = derived({"Area": ("20190615", "20191399")}, ("a", "b"), ["X=Area>2020"])[0]
    assert found["X"] == ("yes", "yes")


def test_codes_that_differ_by_leading_zeros_look_alike_but_decimals_do_not():
    factors = {"Site": ("RP02", "RP2", "RP2", "RP20", "a1.05", "a1.5")}
    assert merge_levels(factors, ["Site"])["Site"] == ("RP2", "RP2", "RP2", "RP20", "a1.05", "a1.5")


def test_variables_with_the_same_gaps_share_one_warning():
    used = [Variable("Mud", ("1", "", "3")), Variable("Salt", ("4", "", "6")), Variable("pH", ("", "7", "8"))]
    assert [each.message.partition(". ")[0] for each in complete_samples(tuple("abc"), used)[1]] == [
        "Mud and Salt have no value for 1 sample, left out here: b",
        "pH has no value for 1 sample, left out here: a",
    ]
