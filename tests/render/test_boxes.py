"""Box plots, letters, thresholds and grids of panels, in the terminal and as figures."""

import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.cbook import boxplot_stats

from compahtui.render.boxes import boxes, swarm, threshold_names
from compahtui.render.figures.save import figure_bytes
from compahtui.render.look import Look
from compahtui.render.rows import view_rows
from compahtui.render.terminal_plots.chart import plot, point_text
from compahtui.render.views import Chart, Threshold
from tests.render.sample_views import chart, series

VALUES = st.lists(st.integers(-50, 400).map(float), min_size=1, max_size=30)
CLASSES = {
    "thresholds": (Threshold(1.2), Threshold(3.3), Threshold(50)),
    "classes": ("Low", "Mid", "Top", "Off"),
}


def boxed(**more):
    values = series(
        "",
        "boxes",
        [0] * 4 + [1] * 4,
        [1, 2, 3, 4, 5, 6, 7, 20],
        labels=tuple("STUVWXYZ"),
        letters=("ab", "c"),
    )
    return chart(values, categories=("In", "Out"), **more)


def grid(count):
    panels = tuple(replace(boxed(corner=f"p = 0.{k}"), title=f"Family{k}x") for k in range(count))
    return Chart("Families", "Zone", "Individuals", (), panels=panels)


def texts(view, **look):
    svg, notices = figure_bytes(view, "svg", Look(**look))
    assert not notices
    return re.findall(r"<text[^>]*>([^<]*)", svg.decode())


@given(VALUES)
def test_a_box_has_the_five_numbers_that_matplotlib_gives(values):
    drawn = chart(series("", "boxes", [0] * (len(values) + 1), [*values, np.nan]))
    (box,), (expected,) = boxes(drawn, drawn.series[0]), boxplot_stats(values)
    assert box[1:6] == pytest.approx([expected[key] for key in ("whislo", "q1", "med", "q3", "whishi")])


@given(VALUES)
def test_equal_values_never_hide_each_other(values):
    heights = np.sort(values)
    assert len(set(zip(heights, swarm(heights, 3), strict=True))) == len(values)


def test_the_terminal_shows_every_value_and_the_letters_over_them():
    drawn = plot(boxed(), 60, 24)
    lines = drawn.plain_lines()
    assert "".join(lines).count("●") == 8
    assert all(lines[point.row][point.column] == "●" for point in drawn.points)
    highest = {point.label: point.row for point in drawn.points}
    assert " ab " in lines[highest["V"] - 1] + " "
    assert lines[highest["Z"] - 1].endswith(" c")


def test_a_threshold_is_always_in_sight_and_a_class_only_if_the_data_reach_it():
    limited = boxed(thresholds=(Threshold(40, "Limit"),))
    assert any(re.fullmatch("40 ┤╌+ Limit", line) for line in plot(limited, 60, 20).plain_lines())
    assert "Limit" in texts(limited)
    assert threshold_names(boxed(**CLASSES), 2, 20) == [(2.65, "Mid"), (11.65, "Top")]
    assert {"Top", "Off"} & set(texts(boxed(**CLASSES))) == {"Top"}


def test_a_grid_grows_downward_until_every_panel_can_be_read():
    drawn = plot(grid(12), 78, 17)
    assert re.findall(r"Family(\d+)x", "\n".join(drawn.plain_lines())) == [str(k) for k in range(12)]
    assert point_text(grid(12), drawn.points[-1]) == "Family11x · Z · Out · 20"


@pytest.mark.parametrize("width", ["one-column", "two-columns"])
def test_a_grid_fits_the_page_with_one_name_for_each_axis(width):
    written = texts(grid(12), width=width)
    assert [written.count(text) for text in ("Zone", "Individuals", "Family11x", "ab")] == [1, 1, 1, 12]


def test_a_grid_is_exported_as_one_table():
    rows = list(view_rows(grid(2)))
    assert rows[0] == ["Panel", "Series", "Label", "Zone", "Individuals", "Letters"]
    assert rows[-1] == ["Family1x", "", "Z", "Out", 20, "c"]


@settings(max_examples=40, deadline=None)
@given(st.integers(0, 90), st.integers(0, 30), st.booleans())
def test_any_size_of_terminal_is_filled_exactly(width, height, as_grid):
    lines = plot(grid(3) if as_grid else boxed(**CLASSES), width, height).lines
    assert {sum(len(text) for text, _ in line) for line in lines} <= {width}


def test_intervals_make_no_holes_in_bars():
    bars = series("Observed", "bars", [0, 1], [10, 8])
    means = series("Expected", "means", [0, 1], [5, 4], lower=np.ones(2), upper=np.full(2, 7.0), joined=True)
    lines = plot(chart(bars, means, categories=("1", "2")), 60, 18).plain_lines()[1:]
    for column in zip(*(line.ljust(60) for line in lines), strict=True):
        assert not re.search("█[^█─┬]+█", "".join(column))
