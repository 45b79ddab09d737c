"""Which column a sheet of factors is matched by, where the samples are numbered."""

import pytest

from compahtui.core.errors import CompahError, DataError
from tests.files.test_building import codes, opened
from tests.files.test_opening import saved

# Twelve samples: three pans in each of four rounds.
CATCH = "ID,Pan,Round,Abra alba,Mya arenaria\n" + "".join(
    f"{k + 1},{k % 3 + 1},{k // 3 + 1},{k * 7 % 5},{k * 5 % 11}\n" for k in range(12)
)
ROUNDS = "Round no.,Season\n1,a\n2,b\n3,c\n4,d\n"
SEASONS = tuple("aaabbbcccddd")


def joined(text, **how):
    saved("catch.csv", CATCH)
    return opened("catch.csv", factor=["Pan", "Round"], factors_file=saved("env.csv", text), **how)


def by_label(order, heading="ID"):
    return f"{heading},Season\n" + "".join(f"{label},{SEASONS[label - 1]}\n" for label in order)


@pytest.mark.parametrize("surplus", ["", "5,e\n6,f\n7,g\n8,h\n", "20,e\n20,f\n"])
def test_the_column_that_matches_every_sample_is_taken(surplus):
    found = joined(ROUNDS + surplus)
    assert (found.data.factors["Season"], codes(found)) == (SEASONS, [])


def test_numbers_under_another_heading_are_doubted_until_the_key_is_given():
    visits = ROUNDS.replace("Round no.", "Visit")
    assert codes(joined(visits)) == ["factors-key-assumed"]
    assert codes(joined(visits, factors_key="Visit=Round")) == []


def test_a_choice_of_factors_is_asked_for():
    with pytest.raises(DataError, match="one of Visit=Pan and Visit=Round"):
        joined(ROUNDS.replace("Round no.", "Visit") + "5,e\n")


@pytest.mark.parametrize(
    ("key", "seasons"),
    [
        ("round NO.", SEASONS),
        ("1=round", SEASONS),
        ("Round no.=Pan", tuple("abc" * 4)),
        ("Round no.=(label)", (*"abcd", *[""] * 8)),
    ],
)
def test_a_given_key_decides(key, seasons):
    assert joined(ROUNDS, factors_key=key).data.factors["Season"] == seasons


@pytest.mark.parametrize(("key", "message"), [("Visit", "no column Visit"), ("1=Rnd", "Pan")])
def test_a_wrong_key_is_refused(key, message):
    with pytest.raises(CompahError, match=message):
        joined(ROUNDS, factors_key=key)


def test_a_join_that_matches_few_samples_is_doubted():
    assert "only 2 of the 12" in joined(by_label([7, 9])).notices[0].template


def test_a_running_number_beside_the_labels_is_doubted():
    rows = by_label(range(12, 0, -1)).splitlines()
    text = "".join(f"{k or 'Row'},{row}\n" for k, row in enumerate(rows))
    assert "ID holds their labels too" in joined(text).notices[0].template
    assert joined(text, factors_key="ID").data.factors["Season"] == SEASONS


def test_surplus_rows_are_no_error_and_no_misspelling_even_if_repeated():
    found = joined(by_label(range(1, 13)) + "40,x\n40,y\n")
    assert (found.data.factors["Season"], codes(found)) == (SEASONS, [])


@pytest.mark.parametrize(
    "text",
    [ROUNDS, by_label(range(1, 13)), by_label(range(1, 13), ""), "Round,1,2,3,4\nSeason,a,b,c,d\n"],
    ids=["values", "label", "no heading", "turned"],
)
def test_the_settled_keys_give_the_same_join(text):
    settled = joined(text).added_factors.settled
    assert settled["factors_key"]
    assert joined(text, **settled).data.factors["Season"] == SEASONS


@pytest.mark.parametrize(
    ("second", "more", "shades"),
    [("P2", "", ("a", "b", "b")), ("P2", "P2 (2),c\n", ("a", "b", "c")), ("P2 (2)", "", ("a", "b", ""))],
)
def test_samples_that_repeat_a_name_share_its_row(second, more, shades):
    saved("catch.csv", f"Plot,Abra alba,Mya arenaria\nP1,0,4\nP2,3,1\n{second},5,0\n")
    found = opened("catch.csv", factors_file=saved("env.csv", f"Plot,Shade\nP1,a\nP2,b\n{more}"))
    assert found.data.factors["Shade"] == shades
