import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

from compahtui.render.text.ascii import to_ascii
from compahtui.render.text.lines import view_lines
from compahtui.render.text.numbers import cell_text, column_texts
from compahtui.render.text.widths import cell_width, pad, shorten_middle, wrap
from compahtui.render.views import Listing
from tests.render import sample_views as samples

WORDS = st.text("ab é底e\u0301", max_size=60)


@pytest.mark.parametrize(
    ("cells", "texts"),
    [
        ([0.5, 0.123456, None, math.nan], ["0.5000", "0.1235", "", ""]),
        ([0.001, 0.05, 1.0], ["0.001", "0.050", "1.000"]),
        ([0.31234, 3.2e-12, 0.0], ["0.3123", "3.2e-12", "0.0000"]),
        ([0.0934123, 0.00295123], ["0.09341", "0.00295"]),
        ([-308.72541, 47.6712, math.inf], ["-308.73", "47.67", "inf"]),
        ([12.0, -0.0, 2019], ["12", "0", "2019"]),
        ([1234567, np.int64(3), "007"], ["1,234,567", "3", "007"]),
        ([2.5e30, 20, 0.25], ["2.500e+30", "20", "0.25"]),
    ],
)
def test_a_column_is_rounded_as_one(cells, texts):
    assert column_texts(cells) == texts


@given(st.floats(allow_nan=False))
def test_a_number_is_short_and_close_and_never_wrongly_zero(value):
    text = cell_text(value)
    assert len(text) <= 23
    assert float(text.replace(",", "")) == pytest.approx(value, rel=0.06, abs=0) or abs(value) > 1e308


def test_widths_are_in_terminal_cells():
    assert [cell_width(text) for text in ("abc", "底生", "e\u0301")] == [3, 4, 1]
    assert pad("底", 4, "right") == "  底"
    assert shorten_middle("Station 12 north", 9) == "Stat…orth"


@given(WORDS, st.integers(2, 30))
def test_shortening_and_wrapping_fit_and_wrapping_loses_nothing(text, width):
    assert cell_len(shorten_middle(text, width)) <= width
    lines = wrap(text, width)
    assert max(map(cell_len, lines)) <= width
    assert "".join(lines).replace(" ", "") == text.replace(" ", "")


def test_a_listing_lines_up():
    listing = Listing(
        "Sites", ("Site", "N", "Note"), [("底生", 7, "few"), ("St 10", 120, None)], ("Read so.",)
    )
    body = ["Site     N  Note", "-----  ---  ----", "底生     7  few", "St 10  120"]
    assert list(view_lines(listing)) == ["Sites", "", *body, "", "Read so."]


@given(st.lists(st.tuples(WORDS, st.floats(-1e6, 1e6), WORDS), max_size=4), st.integers(40, 100))
def test_a_listing_fits_and_keeps_every_character(rows, width):
    lines = list(view_lines(Listing("", ("X", "V", "Z"), rows), width))
    assert max(map(cell_len, lines)) <= width
    assert "".join(lines).count("底") >= sum((row[0] + row[2]).count("底") for row in rows)


def test_a_wide_grid_comes_in_blocks_that_repeat_the_row_names():
    values = np.random.default_rng(1).normal(size=(30, 40)) ** 5
    lines = list(view_lines(samples.grid(values), 80))
    assert max(map(len, lines)) <= 80
    for row, expected in enumerate(values):
        read = [text for line in lines if line.startswith(f"R{row} ") for text in line.split()[1:]]
        assert [float(text.replace(",", "")) for text in read] == pytest.approx(expected, abs=5.1e-5)
    headings = [word for line in lines if line.startswith("Sample") for word in line.split()[1:]]
    assert headings == [f"C{column}" for column in range(40)]


def test_ascii_finds_likenesses():
    assert to_ascii("┌─┬┐│┊╌ → θ√2 ×… Bahía ø “H′” 底⠉⣀") == "+-++|:. > tv2 x. Bahia o \"H'\" ??'."


@given(st.text(st.characters(exclude_categories=("Cc", "Cs", "Cf", "Mn", "Sk"))))
def test_ascii_keeps_the_width(text):
    plain = to_ascii(text)
    assert plain.isascii()
    assert len(plain) == cell_len(text)
