from pathlib import Path

import fortranformat
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from compahtui.core import settings as kinds
from compahtui.core.errors import OptionError
from compahtui.core.options import Options
from compahtui.formats.compah import commdat
from tests.formats.decks import damaged

STORED = Path(__file__).parent / "comm"
CHAINED = Options(
    stand=(8, 5),
    beta=-0.1234567,
    nessm="auto",
    dummy=0.5,
    sqrt_levels=True,
    save_order="transposed",
    classes=30,
)


def written(options):
    return "\r\n".join(commdat.lines(options)).encode()


def _values(kind):
    match kind:
        case kinds.Coded():
            return st.sampled_from([choice.code for choice in kind.choices])
        case kinds.Integer():
            return st.integers(kind.low, kind.high) | st.just(kind.word or kind.low)
        case kinds.Real():
            numbers = st.floats(max(kind.low, kind.above, -1e300), min(kind.high, kind.below, 1e300))
            return numbers.filter(lambda value: kind.above < value < kind.below)
        case kinds.Switch():
            return st.booleans()
        case kinds.Word():
            return st.sampled_from(list(kind.meanings))
        case kinds.Repeated():
            return st.lists(_values(kind.each), max_size=3)
    return st.from_regex(r"[a-z0-9]+( [a-z]+)?", fullmatch=True)


_OPTIONS = st.fixed_dictionaries(
    {}, optional={name: _values(each.kind) for name, each in Options.declared().items()}
)


@settings(max_examples=150)
@given(_OPTIONS)
def test_every_option_survives_and_fortran_can_read_the_rows(values):
    options = Options(**values)
    assert commdat.read(written(options), "COMM.DAT") == options
    reader = fortranformat.FortranRecordReader("(I2,2X,A5,3X,A60,2X,F6.3)")
    rows = commdat.lines(options)[:15]
    assert all(len(row) == 80 and "." in row[74:] for row in rows)
    numbers, _, _, read = zip(*map(reader.read, rows), strict=True)
    assert numbers == tuple(range(1, 16))
    assert (read[2], read[4], read[13]) == ((*options.stand, 0)[0], options.simopt, options.ptree)
    assert read[6] == pytest.approx(options.beta, abs=1e-4)


def test_the_manuals_spellings_and_no_row_16_unless_needed():
    rows = commdat.lines(Options(nessm=150))
    assert len(rows) == 15
    assert [rows[row - 1][74:] for row in (1, 5, 7, 8)] == [" 0.000", " 15.00", " -.250", " 150.0"]


def test_row_8_holds_the_m_that_auto_came_to():
    assert commdat.lines(Options(nessm="auto"), 17)[7].endswith(" 17.00")


def test_stored_files_keep_their_meaning(samples):
    assert commdat.read((STORED / "version-1.DAT").read_bytes(), "c") == CHAINED
    retyped = Options(trans=4, simopt=6, clusm=6, beta=-0.5, nessm=20, predd=1, prsmm=1, ptree=1)
    assert commdat.read((STORED / "retyped.DAT").read_bytes(), "c") == retyped
    assert (samples / "COMM-Q.DAT").read_bytes() == written(Options()) + b"\r\n"
    recipe = Options(stand=12, mode="r", simopt=4, clusm=3)
    assert commdat.read((samples / "COMM-R.DAT").read_bytes(), "c") == recipe


@pytest.mark.parametrize(
    ("row", "text", "cause"),
    [
        (5, " 5  SIMOP  77.00", "row 5: SIMOPT .* cannot be"),
        (7, " 7  Beta  -0,25", 'row 7: "-0,25" is not a number'),
        (2, " 2  Trans   Transformation", "row 2: there is no value"),
        (2, " 2  Trans   0-4:0=none;1=log10;2=sqrt;3=cube root;4=4th rt;5=Boolean", "row 2: .* not a number"),
        (7, " 7  Beta  -.5", "row 7 contradicts"),
        (9, "", r"no row 9 \(PrEdD\)"),
        (9, " 8  NESSM 3", "two rows numbered 8"),
        (16, "16  Vers.   3.000", "version 3 .* Upgrade"),
        (16, "", "row 16 must give the version"),
        (17, "17  Named   wings  2.000", "known option"),
    ],
)
def test_a_bad_row_is_named(row, text, cause):
    rows = commdat.lines(CHAINED)
    rows[row - 1] = text
    with pytest.raises(OptionError, match=cause):
        commdat.read("\n".join(rows).encode(), "COMM.DAT")


def test_what_compah96_could_not_repeat():
    assert (
        commdat.beyond_compah96(Options(stand=(8, 5), classes=30, simopt=13, sqrt_levels=True, seed=4)) == []
    )
    assert commdat.beyond_compah96(Options(simopt=31, dummy=1, prtrd=2)) == [
        "SIMOPT 31",
        "PrTrD 2",
        "Dummy 1",
    ]


@settings(max_examples=100)
@given(damaged([written(Options()), written(CHAINED)]))
def test_a_damaged_file_gives_options_or_our_error(content):
    try:
        options = commdat.read(content, "COMM.DAT")
    except OptionError as error:
        assert "COMM.DAT" in str(error)
    else:
        assert commdat.read(written(options), "COMM.DAT") == options


def test_a_file_has_the_lowest_version_that_holds_it():
    hellinger = Options(stand=8, trans=2, stand_first=True)
    assert [commdat.lines(options)[15].split()[-1] for options in (CHAINED, hellinger)] == ["1.000", "2.000"]
    assert commdat.beyond_compah96(hellinger) == ["Stand first on"]
