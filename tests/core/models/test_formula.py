import pytest
from hypothesis import given
from hypothesis import strategies as st

from compahtui.core.errors import CompahError
from compahtui.core.models.formula import parse_formula, quoted, term_name

FACTORS = dict.fromkeys(["A", "B", "C", "D", "Depth (m)", "Sea-bed type"], ())
# attr(terms(~ ...), "term.labels") in R
IN_R = {
    "A/B*C": "A C A:B A:C A:B:C",
    "A*B/C": "A B A:B A:B:C",
    "A/(B*C)": "A A:B A:C A:B:C",
    "(A+B)*C": "A B C A:C B:C",
    "C+A:B+A": "C A A:B",
    "A/B/C": "A A:B A:B:C",
    "A*B*C": "A B C A:B A:C B:C A:B:C",
    "A/B*(C/D)": "A C A:B C:D A:C A:C:D A:B:C A:B:C:D",
}


@pytest.mark.parametrize("text", IN_R)
def test_terms_are_those_of_r(text):
    assert " ".join(map(term_name, parse_formula(text, FACTORS).terms)) == IN_R[text]


def test_names_in_any_case_with_blanks_and_in_backticks():
    formula = parse_formula("y ~ `depth (m)` + sea-bed type + a + A", FACTORS)
    assert formula.terms == (("Depth (m)",), ("Sea-bed type",), ("A",))


def test_a_factor_is_nested_in_those_that_it_never_appears_without():
    formula = parse_formula("A/B/C * D", FACTORS)
    assert [formula.parents(name) for name in "ABCD"] == [(), ("A",), ("A", "B"), ()]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("A * (B", "never closed"),
        ("A * B)", "never opened"),
        ("A +", "at its end"),
        ("A ** B", 'before "\\*"'),
        ("A(B)", "lacks \\+"),
        ("`A", "backtick"),
        (" ", "no variable"),
        ("A*B - A:B", '"-"'),
        ("A * Yaer", 'no factor "Yaer"'),
        ("(" * 2000 + "A", "too many brackets"),
    ],
    ids=lambda value: value[:12],
)
def test_faults_are_named(text, said):
    with pytest.raises(CompahError, match=said):
        parse_formula(text, FACTORS)


@given(st.text("AB+:*/()` ~", max_size=12))
def test_any_text_is_refused_or_reads_back_from_its_own_terms(text):
    try:
        formula = parse_formula(text, FACTORS)
    except CompahError:
        return
    assert set(map(frozenset, parse_formula(formula.text, FACTORS).terms)) == set(
        map(frozenset, formula.terms)
    )


@given(st.text("a+` (é~", min_size=1, max_size=6).filter(lambda name: name == name.strip()))
def test_any_name_can_be_quoted(name):
    assert parse_formula(quoted(name), {name: ()}).terms == ((name,),)
