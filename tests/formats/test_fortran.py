import fortranformat
import pytest
from hypothesis import given
from hypothesis import strategies as st

from compahtui.core.errors import DataError
from compahtui.formats.fortran.dos_text import Deck, text_lines
from compahtui.formats.fortran.fixed import RowReader, format_on
from compahtui.formats.fortran.listed import read_exactly


def fixed(statement, lines, count):
    deck = Deck("f.dat", [statement, *lines], 1)
    values = RowReader(format_on(statement, deck)[0], count, deck).read("the row")
    return values + [0] * (count - len(values)), deck


@pytest.mark.parametrize(
    ("statement", "lines", "expected"),
    [
        ("(F3.1,1X,F3.1,1X,F3.1,1X,F3.1)", ["1.0 2.0 1.1 3.2"], [1, 2, 1.1, 3.2]),
        ("(3(F3.1,1X),F3.1)", [" 10  20  11  32"], [1, 2, 1.1, 3.2]),
        ("(F3.1,1X,F3.1,/,F3.1,1X,F3.1)", ["1.0 2.0", "1.1 3.2"], [1, 2, 1.1, 3.2]),
        ("(F3.1,1X,F3.1)", ["1.0 2.0 ...", "1.1 3.2"], [1, 2, 1.1, 3.2]),
        ("(4F4.0)", ["      2."], [0, 2, 0, 0]),
        ("(E6.0,D6.0,G6.0,F6.0)", ["  1.E6 1.D-3 1.5+2.1E 01"], [1e6, 1e-3, 150, 1]),
        ("(F6.2)", ["  15E2"], [15]),
        ("(BZ,2F3.0,BN,F3.0)", ["1   2 3 4"], [100, 20, 34]),
        ("(BZ,F3.0)", ["1"], [100]),
        ("(T7,F2.0,T1,F2.0,TR1,F2.0,TL2,F1.0)", ["11 23 44"], [44, 11, 23, 2]),
        ("(F2.0,2(1X,F1.0))", ["10 1 2", " 3 4", " 5"], [10, 1, 2, 3, 4, 5]),
        ("(F1.0,2(1X,2(F1.0)),1X,F1.0)", ["1 23 45 6", " 78 91 2"], [1, 2, 3, 4, 5, 6, 7, 8, 9, 1, 2]),
        ("(F1.0,2/,F1.0)", ["1", "skipped", "2"], [1, 2]),
        ("(2P,2F4.0)", [" 150 1E1"], [1.5, 10]),
        ("( i2 , 2 f 3.0 )", [" 1 -2 +3"], [1, -2, 3]),
        ("(4X,2F2.0)", ["St 1 4 5"], [4, 5]),
    ],
)
def test_values_are_read_by_fortrans_rules(statement, lines, expected):
    values, deck = fixed(statement, lines, len(expected))
    assert values == expected
    assert deck.left == 0
    assert set(deck.notices) <= {"implied-decimals"}


def test_a_slash_after_the_last_value_still_skips_a_line():
    assert fixed("(2F1.0,/)", ["12", "", "34"], 2)[1].left == 1


_FIELDS = st.sampled_from(["F7.2", "2F8.1", "I5", "E12.4", "D12.3", "G13.5", "2X,F6.0", "2(1X,I4)", "/,F9.3"])


@given(st.lists(_FIELDS, min_size=1, max_size=4), st.lists(st.integers(-99, 999), min_size=1, max_size=14))
def test_what_another_implementation_writes_is_read_back(fields, numbers):
    statement = f"({','.join(fields)})"
    lines = fortranformat.FortranRecordWriter(statement).write(numbers).split("\n")
    assert fixed(statement, lines, len(numbers))[0] == numbers


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("(1000000000F1.0)", "repeat counts are too large"),
        ("(999(999(999(F1.0))))", "repeat counts are too large"),
        ("(99999999999999999999999())", "repeat counts are too large"),
        ("(" * 5000 + "F1.0" + ")" * 5000, "nested too deeply"),
        ("(8F9.2", "do not close"),
        ("(A8,F5.0)", '"A8,F5.0" is not'),
        ("(0F5.0)", "repeat count of 0"),
        ("(F99999999.0)", "columns wide"),
        ("(T999999999999,F1.0)", "millions of columns"),
        ("(F1.0\x1b[2J)", "control character"),
        ("(3X)", "no field"),
        ("(F1.0,(1X))", "Fortran would repeat"),
    ],
    ids=lambda text: text[:20],
)
def test_an_impossible_format_is_refused(statement, cause):
    with pytest.raises(DataError, match="line 1") as refusal:
        fixed(statement, ["1", "2"], 2)
    assert cause in str(refusal.value)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("1 2 3 4 5 ", "two numbers"),
        ("  nan    1", "not a number"),
        ("  1_0    1", "not a number"),
        ("1\t2", "tab"),
        ("1E999    1", "too large"),
    ],
)
def test_a_field_that_is_not_one_number_is_named(line, cause):
    with pytest.raises(DataError, match=f"line 2: .* in columns 1–5 .*{cause}"):
        fixed("(2F5.0)", [line], 2)


@pytest.mark.parametrize(
    ("statement", "line", "code"),
    [
        ("(2F4.0)", "  10   20", "misaligned-fields"),
        ("(2F4.0)", "   10  2", "two numbers"),
        ("(2F4.0)", "   10   ", "misaligned-fields"),
        ("(2(1X,F3.0))", "100. 20.", "misaligned-fields"),
        ("(F1.0,1X,F1.0)", "10 ", "misaligned-fields"),
        ("(2F4.0)", "  10  20  30", "unread-data"),
        ("(2F4.2)", "   5 1.5", "implied-decimals"),
    ],
)
def test_a_line_that_may_be_misread_never_passes_in_silence(statement, line, code):
    try:
        said = " ".join(fixed(statement, [line], 2)[1].notices)
    except DataError as error:
        said = str(error)
    assert code in said


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["1 2", "", "  3\t4"], [1, 2, 3, 4]),
        (["1,2 , 3,", "4"], [1, 2, 3, 4]),
        (["1", ",2,,4"], [1, 2, 0, 4]),
        ([",2*1.5,2*,7"], [0, 1.5, 1.5, 0, 0, 7]),
        (["1D2 2.d-1 ...", "3e0 a remark"], [100, 0.2, 3]),
        (["1 2/ 9"], [1, 2, 0, 0]),
    ],
)
def test_list_directed_input(lines, expected):
    assert list(read_exactly(Deck("f.dat", lines), len(expected), "the end")) == expected


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("1000000000*1", "repeat count"),
        ("1 2", "2 of 3 values"),
        ("1,5 2,5", "left over"),
        ("1 inf 2", '"inf" is not a number'),
        ("1 3-5 2", '"3-5" is not a number'),
        ("0*1 1 2 3", "not a number"),
    ],
)
def test_list_directed_input_that_does_not_fit_is_refused(line, cause):
    with pytest.raises(DataError, match=cause):
        read_exactly(Deck("f.dat", [line]), 3, "the end")


@pytest.mark.parametrize("encoding", ["cp437", "cp1252", "utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_text_is_the_same_however_it_was_saved(encoding, end):
    assert text_lines(f"Côte{end}Espèce{end}\x1arest of the sector".encode(encoding)) == ["Côte", "Espèce"]
