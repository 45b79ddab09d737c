import io
from dataclasses import replace
from itertools import combinations
from typing import get_args
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest

from compahtui.render.figures import fonts
from compahtui.render.figures.chart import draw_chart
from compahtui.render.figures.dendrogram import draw_tree
from compahtui.render.figures.page import Layout
from compahtui.render.figures.save import save_figure
from compahtui.render.figures.shade_plot import _block_means, draw_heat_map, draw_two_way
from compahtui.render.views import SeriesKind
from tests.render import sample_views as samples
from tests.render.sample_views import DRAWN, ODD, chart, series, tree_view

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
LATIN = ("a", "b", "c", "d", "e", "f")


def saved(view, kind="svg"):
    stream = io.BytesIO()
    notices = save_figure(view, stream, kind)
    return stream.getvalue(), [notice.code for notice in notices]


def svg_texts(view):
    """Each text of the figure, with its style."""
    root = ElementTree.fromstring(saved(view)[0])
    return {"".join(text.itertext()): text.get("style") for text in root.iterfind(".//{*}text")}


def test_labels_stay_text_in_drawn_order_whatever_the_users_settings():
    with matplotlib.rc_context({"text.usetex": True, "svg.fonttype": "path"}):
        texts = svg_texts(tree_view())
    assert tuple(text for text in texts if text in ODD) == DRAWN
    assert "CNESS" in texts


def test_species_alone_are_italic():
    texts = svg_texts(samples.biplot())
    assert "italic" in texts["Mya arenaria"]
    assert "italic" not in texts["$x$"]
    assert "_inner" in texts


def test_everything_on_a_tree_has_a_key():
    view = tree_view(
        levels=(0.1, 0.2, 0.05, 0.5, 0.9),
        groups=np.array([1, 1, 1, 2, 2, 2]),
        cut_level=0.7,
        supported=np.arange(5) == 4,
        mark_name="Zone",
        marks=("in", "in", "$y$", "", "out", "out"),
    )
    keys = {"A", "B", "Cut at 0.7", "Reversal", "Not split by SIMPROF", "Zone", "in", "$y$", "out"}
    assert keys <= set(svg_texts(view))


def test_a_numeric_factor_gets_a_scale():
    depths = (*(str(depth) for depth in range(3, 56, 6)), "")
    texts = svg_texts(replace(samples.chain_view(10), mark_name="Depth", marks=depths))
    assert {"Depth", "20", "40"} <= set(texts)
    assert "27" not in texts


@pytest.mark.parametrize(("scale", "measure"), [("linear", float), ("sqrt", np.sqrt), ("log10", np.log10)])
def test_fusions_stand_at_their_levels(scale, measure):
    view = tree_view(LATIN, scale=scale, supported=np.arange(5) >= 3)
    solid, dashed = draw_tree(view, Layout()).axes.lines[:2]
    assert dashed.is_dashed()
    assert not solid.is_dashed()
    # Every fourth place, from the second, is the corner of an elbow.
    places = np.concatenate([np.unique(line.get_xdata()[1::4]) for line in (dashed, solid)])
    slopes = np.diff(places) / np.diff([measure(level) for level in samples.LEVELS])
    assert slopes == pytest.approx(slopes[0])


def test_the_two_way_cells_follow_both_trees():
    view = replace(samples.two_way(), samples=tree_view(LATIN))
    cells = draw_two_way(view, Layout()).axes.collections[0].get_array()
    assert cells.tolist() == [[None, 6, 3, 9, 12, 15], [2, 8, 5, 11, 14, 17], [1, 7, 4, 10, 13, 16]]


def test_a_heat_map_too_large_to_label_shows_means_and_says_so():
    page = draw_heat_map(grid := samples.grid(np.arange(1.0, 2001).reshape(-1, 1)), Layout())
    assert _block_means(grid)[:2, 0].tolist() == [1.5, 3.5]
    assert [notice.code for notice in page.notices] == ["labels-left-out"]


def test_a_long_chain_is_still_a_figure():
    content, codes = saved(samples.chain_view(3000))
    assert ElementTree.fromstring(content).tag.endswith("svg")
    assert codes == ["labels-left-out"]


@pytest.mark.parametrize("kind", ["svg", "pdf", "png"])
def test_the_same_view_gives_the_same_bytes(kind):
    content = saved(samples.every_kind(), kind)[0]
    assert content == saved(samples.every_kind(), kind)[0]
    assert b"dc:date" not in content
    assert b"CreationDate" not in content
    if kind == "pdf":
        assert b"/CIDFontType2" in content
        assert b"/Type3" not in content


def test_a_missing_glyph_is_one_notice(monkeypatch):
    monkeypatch.setattr(fonts, "_add_new_fonts", lambda: None)
    view = tree_view((*LATIN[:5], "\u0378\u0379"))
    assert saved(view, "png")[1] == ["missing-glyphs"]
    assert saved(view, "svg")[1] == []


def test_an_ordination_has_equal_aspect_and_names_that_keep_apart():
    x, y = np.random.default_rng(1).normal(size=(2, 25))
    labels = tuple(f"Station {number}" for number in range(25))
    page = draw_chart(chart(series("", "points", 3 * x, y, labels=labels), equal_aspect=True), Layout())
    axes = page.figure.axes[1]
    across, upward = axes.transData.transform((1, 1)) - axes.transData.transform((0, 0))
    assert across == pytest.approx(upward)
    assert {text.get_text() for text in page.axes.texts} >= set(labels)
    boxes = [text.get_window_extent().padded(-0.5) for text in page.axes.texts]
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))


def test_names_that_find_no_room_are_reported():
    labels = tuple(f"A long station name {number}" for number in range(50))
    page = draw_chart(
        chart(series("", "points", np.zeros(50), np.zeros(50), labels=labels), point_labels="on"), Layout()
    )
    assert [notice.code for notice in page.notices] == ["labels-left-out"]


@pytest.mark.parametrize("values", [[], [np.nan], [5.0], [0.0, -1.0], [1e-30, 1e30]])
def test_a_chart_of_next_to_nothing_is_still_a_figure(values):
    parts = [series(kind, kind, values, values) for kind in get_args(SeriesKind)]
    assert "Across" in svg_texts(chart(*parts, log_y=True))
