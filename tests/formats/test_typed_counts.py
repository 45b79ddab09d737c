import pytest
from hypothesis import given
from hypothesis import strategies as st

from compahtui.core.errors import DataError
from compahtui.formats.typed_counts import parse_counts


@given(
    st.lists(st.integers(1, 10**6), min_size=1, max_size=20),
    st.sampled_from([" ", ",", ", ", "\n", "\r\n", "\t", ";", ",\n"]),
)
def test_bare_counts_read_back(counts, between):
    assert parse_counts(between.join(map(str, counts))).values.tolist() == [counts]


def test_named_lines_keep_their_names_and_sum_repeats():
    table = parse_counts("Capitella sp. 1\t45\n\nNephtys, 3\n[/x]\x1b: 2.5\nNephtys 4\n")
    assert table.species == ("Capitella sp. 1", "Nephtys", "[/x]")
    assert table.values.tolist() == [[45, 7, 2.5]]
    assert parse_counts("Nephtys 2\nTharyx sp. 4").values.tolist() == [[2, 4]]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (" ,\n", "no counts"),
        ("0 0", "add up to 0"),
        ("1e999", "add up to inf"),
        ("4 5\n6 x", 'Line 2: "x" is not a count'),
        ("4 nan", "not a count"),
        ("4 -5", "below 0"),
        ("1,200\n35", "one count or several"),
        ("Nephtys 1,200", "one count or several"),
        ("Nephtys 2,5", "more than one count"),
        ("Nephtys,2,5", "more than one count"),
        ("Nephtys 2 5 7", "more than one count"),
        ("Nephtys\t2\t5", "more than one count"),
        ("Nephtys 2 5\nSpio 3 1", "more than one count"),
        ("Nephtys 2\nSpio", "Line 2"),
        ("Nephtys\t2\nTharyx sp. 4\t", "without its count"),
        ("Taxon 1 5\nTaxon 2", "without its count"),
        ("Nephtys 2\n7", "not a count"),
    ],
)
def test_what_could_be_misread_is_refused(text, words):
    with pytest.raises(DataError, match=words):
        parse_counts(text)
