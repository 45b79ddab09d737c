import pytest
from hypothesis import given, settings

from compahtui.core.errors import DataError
from compahtui.formats import cornell
from tests.formats.decks import assert_sound_or_refused, codes, damaged, deck

NAMES = ("Ach mil Agr sto Air pra", "North   South")
FORMS = {
    "decorana": deck(
        "Meadows", f"{'(I3,2(I3,F4.1))':68} 2", "  1  1 1.0  3 2.5", "  2  2 4.0", "  2  3 5.0", "  0", *NAMES
    ),
    "canoco": deck(
        "Meadows", " (I3,2(I3,F4.0))", "  2", "  1  1  1.  3 2.5", "  2  2  4.  3  5.", "0", *NAMES
    ),
    "full": deck(
        "Meadows", "(I3,3F4.0)", "3", "  1  1.  0. 2.5", "  2  0.  4.  5.", "  0  0.  0.  0.", *NAMES
    ),
    "full-two-lines": deck(
        "Meadows",
        "(I3,2F4.0/(3X,2F4.0))",
        "3",
        "  1  1.  0.",
        "    2.5",
        "  2  0.  4.",
        "     5.",
        "  0  0.  0.",
        "     0.",
        *NAMES,
    ),
    "full-bare-end": deck(
        "Meadows",
        "(I3,2F4.0/(3X,2F4.0))",
        "3",
        "  1  1.  0.",
        "    2.5",
        "  2  0.  4.",
        "     5.",
        "  0",
        *NAMES,
    ),
    "free": deck("Meadows", "FREE", "3 2", "1 0 2.5", "0 4 5", *NAMES),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_table(form):
    assert cornell.recognises(FORMS[form])
    parsed = cornell.read(FORMS[form], "m.cep")
    assert parsed.data.values.tolist() == [[1, 0, 2.5], [0, 4, 5]]
    assert parsed.data.species == ("Ach mil", "Agr sto", "Air pra")
    assert (parsed.data.samples, parsed.data.title, parsed.notices) == (("North", "South"), "Meadows", ())


def test_gaps_in_the_numbering_are_not_samples_or_species():
    names = ["Mya" + " " * 13 + "Nereis", "One     Unused", "Eleven"]
    parsed = cornell.read(deck("Gaps", "(2I3,F3.0)", "1", " 11  3 2.", "  1  1 7.", "  0", *names), "g.cep")
    assert (parsed.data.samples, parsed.data.species) == (("One", "Eleven"), ("Mya", "Nereis"))
    assert parsed.data.values.tolist() == [[7, 0], [0, 2]]
    assert "Unused" in parsed.notices[0].message


def test_a_file_without_names_is_numbered():
    parsed = cornell.read(deck("Bare", "(2I3,F3.0)   1", "  4  2 2.", "  0"), "b.cep")
    assert (parsed.data.samples, parsed.data.species, codes(parsed)) == (("4",), ("2",), [])


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (["FREE", "99999 99999", "1"], "too large"),
        (["(2I10,F3.0)  1", "         1 999999999 2.", "0"], "no species 999999999"),
        (["(2I3,F3.0)  1", "  0"], "before any abundance"),
        (["(2I3,F3.0)  1", " 11  1 2.", "  0", "Mya", "One"], "short of the names"),
        (["(2I3,F3.0)  1", "  1  1 2.", "  0", "Mya", "Nereis", "One"], "first too many"),
        (["(2I3,F3.0)  1", "  1  1 2.", "", "  2  1 2.", "  0"], "line 4"),
        (["(I3,3F3.0)", "  1 1. 2. 3."], "number of species"),
    ],
)
def test_a_file_that_does_not_fit_is_refused(lines, cause):
    with pytest.raises(DataError, match=cause):
        cornell.read(deck("Title", *lines), "m.cep")


@pytest.mark.parametrize(
    "text", ["Survey\n(in 1994)\nSample,A", "Title\n(I2 stations),A,B\n1,2,3", "Kind\nfree\n1,2,3"]
)
def test_other_files_are_left_alone(text):
    assert not cornell.recognises(text.encode())


@settings(max_examples=200)
@given(damaged(list(FORMS.values())))
def test_a_damaged_file_gives_a_table_or_our_error(content):
    assert_sound_or_refused(cornell, content)
