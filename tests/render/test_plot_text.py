import re
from typing import get_args

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rich.cells import cell_len

from compahtui.render.terminal_plots.canvas import OnShade
from compahtui.render.terminal_plots.chart import plot
from compahtui.render.views import SeriesKind
from tests.render import sample_views as samples
from tests.render.sample_views import ODD, chart, series


def ticks(lines):
    """The numbers on each axis, by column and by row."""
    lower = next(row for row, line in enumerate(lines) if "└" in line)
    columns = [column for column, mark in enumerate(lines[lower]) if mark == "┬"]
    numbers = [float(text.replace(",", "")) for text in lines[lower + 1].split()]
    rows = {row: float(line.split("┤")[0].replace(",", "")) for row, line in enumerate(lines) if "┤" in line}
    return dict(zip(columns, numbers, strict=True)), rows


@pytest.mark.parametrize("size", [(78, 15), (40, 10), (130, 40)])
@pytest.mark.parametrize("log", [False, True])
def test_points_stand_where_the_axes_say(size, log):
    x, y = np.random.default_rng(2).lognormal(0, 2, (2, 80))
    drawn = plot(chart(series("", "points", x, y, labels=("p",) * 80), log_x=log, log_y=log), *size)
    lines, measure = drawn.plain_lines(), np.log10 if log else np.array
    assert len(drawn.points) == 80
    assert all(lines[point.row][point.column] == "●" for point in drawn.points)
    cells = np.array([(point.column, point.row) for point in drawn.points]).T
    for axis, values, places in zip(ticks(lines), (x, y), cells, strict=True):
        assert len(axis) >= 2
        line = np.polyfit(measure(values), places, 1)
        assert np.polyval(line, measure(list(axis.values()))) == pytest.approx(list(axis), abs=0.9)


@pytest.mark.parametrize("size", [(78, 15), (30, 40)])
def test_a_square_is_twice_as_many_columns_as_rows(size):
    square = series("", "points", [0, 7], [0, 7], labels=("a", "b"))
    low, high = plot(chart(square, equal_aspect=True), *size).points
    assert low.row - high.row >= 8
    assert high.column - low.column == pytest.approx(2 * (low.row - high.row), abs=2)


def test_series_differ_by_marker_and_the_legend_says_which():
    parts = [series(name, "points", [place], [place], labels=(name,)) for place, name in enumerate("ABC")]
    for plain in (False, True):
        drawn = plot(chart(*parts), 78, 15, ascii=plain)
        lines = drawn.plain_lines()
        markers = [lines[point.row][point.column] for point in drawn.points]
        assert len(set(markers)) == 3
        assert lines[0].endswith("{} A  {} B  {} C".format(*markers))
        assert [role for _, role in drawn.lines[0] if isinstance(role, int)] == [0, 1, 2]


def test_a_legend_that_cannot_fit_counts_the_rest():
    text = "\n".join(
        plot(chart(*(series(f"S{n}", "line", [0, 1], [0, n]) for n in range(50))), 78, 15).plain_lines()
    )
    assert len(re.findall(r"S\d+", text)) + int(re.search(r"(\d+) more", text)[1]) == 50


def test_a_line_breaks_at_a_gap():
    lines = plot(chart(series("", "line", range(5), [1, 1, np.nan, 1, 1])), 60, 9).plain_lines()
    assert len(re.findall("[\u2801-\u28ff]+", "\n".join(lines))) == 2


def test_arrows_are_named_and_point_their_way():
    drawn = plot(samples.biplot(), 110, 15)
    text = "\n".join(drawn.plain_lines())
    assert "↗ Mya arenaria" in text
    assert "Spio limicola ↖" in text
    assert [point.label for point in drawn.points] == [*ODD, "Mya arenaria", "Spio limicola"]


def test_an_arrow_that_ends_among_points_is_still_named():
    x, y = np.meshgrid(np.linspace(-1, 1, 15), np.linspace(0.3, 0.7, 5))
    cloud = series("", "points", [*x.ravel(), 0, 0], [*y.ravel(), -1, 1.5])
    drawn = plot(chart(cloud, series("", "arrows", [0], [0.5], labels=("Salinity",))), 40, 15)
    assert "Salinity(↑)" in "\n".join(drawn.plain_lines())


def test_shades_bands_and_surfaces_have_their_keys():
    text = "\n".join(plot(samples.every_kind(), 100, 20).plain_lines())
    for key in ("░░ envelope", "⠒⠒ median", "·∘○◉● Depth 3 to 30", "░▒▓ ln P 2 to 8"):
        assert key in text


def test_stacks_and_intervals_reach_the_numbers_on_the_axis():
    stacks = [series(name, "stack", [0, 1], y) for name, y in (("a", [20, 60]), ("b", [80, 40]))]
    lines = plot(chart(*stacks, categories=("Inner", "Outer")), 60, 15).plain_lines()
    for name, share in (("Inner", 0.2), ("Outer", 0.6)):
        column = "".join(line.ljust(60)[lines[-2].index(name) + 2] for line in lines[1:-3])
        assert column.count("█") == pytest.approx(share * 11, abs=1)
        assert column.count("█") + column.count("▒") == 11
    means = series("", "means", [0], [6], lower=np.array([0.0]), upper=np.array([10.0]))
    lines = plot(chart(means, categories=("Inner",)), 60, 15).plain_lines()[1:-3]
    assert {line.split()[0]: line[-1] for line in lines if line[-1] in "┬●┴"} == {
        "10": "┬",
        "6": "●",
        "0": "┴",
    }


NUMBERS = st.floats(-1e12, 1e12, width=64) | st.sampled_from([np.nan, np.inf, 0.0, 1.0, 1e-300])


@settings(max_examples=150)
@given(
    st.lists(st.tuples(NUMBERS, NUMBERS), max_size=4),
    st.sets(st.sampled_from(get_args(SeriesKind)), max_size=5),
    st.integers(0, 90),
    st.integers(0, 20),
    st.tuples(*[st.booleans()] * 4),
)
def test_any_chart_fills_its_cells_exactly(places, kinds, width, height, switches):
    x, y = np.array(places).reshape(-1, 2).T
    parts = [series(f"底 {kind}", kind, x, y, labels=ODD[::-1][: len(x)]) for kind in sorted(kinds)]
    log_x, log_y, equal, plain = switches
    drawn = plot(chart(*parts, log_x=log_x, log_y=log_y, equal_aspect=equal), width, height, plain)
    lines = ["".join(text for text, _ in line) for line in drawn.lines]
    assert [cell_len(line) for line in lines] == [width] * height
    assert not plain or "".join(lines).isascii()
    assert all(0 <= point.column < width and 0 <= point.row < height for point in drawn.points)


@pytest.mark.parametrize("value", [0.3, 7, 1e9])
def test_a_single_point_is_beside_its_own_tick(value):
    drawn = plot(chart(series("", "points", [1], [value], labels=("a",))), 40, 8)
    assert ticks(drawn.plain_lines())[1][drawn.points[0].row] == value


def test_a_name_without_room_becomes_a_number_that_the_legend_explains():
    names = tuple(
        f"Streblospio {epithet}" for epithet in ("benedicti", "shrubsolii", "gynobranchiata", "padventralis")
    )
    arrows = series("", "arrows", [1, 1, 1, 1], [1, 1, 1, 1], labels=names, species=True)
    drawn = plot(chart(arrows, series("", "points", [-1], [-1]), equal_aspect=True), 78, 18, cursor=True)
    field, legend = (
        "\n".join(line[part] for line in drawn.plain_lines())
        for part in (slice(7, drawn.panel), slice(drawn.panel, None))
    )
    numbered = [point for point in drawn.points if point.number]
    assert len(numbered) == 3
    assert all(re.search(rf"{point.number} S[a-z.]+ {point.label.split()[1]}", legend) for point in numbered)
    assert "S. benedicti" in field


def test_a_point_on_a_band_keeps_the_band_behind_it():
    band = series("", "band", [0, 2], [0, 0], upper=np.array([2.0, 2]))
    lines = plot(chart(band, series("", "points", [1], [1])), 40, 12).lines
    assert [role for line in lines for text, role in line if text == "●"] == [OnShade(0, "shade", 0.25)]
