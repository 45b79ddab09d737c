"""Figures under a look: their size, their type, their greys and their memory."""

import io
import re
import tracemalloc
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from compahtui.core.errors import OptionError
from compahtui.render.captions import figure_caption
from compahtui.render.figures.save import figure_bytes
from compahtui.render.look import Look
from compahtui.render.views import Mark
from tests.render import sample_views as samples
from tests.render.sample_views import chart, series, tree_view

pytestmark = pytest.mark.filterwarnings("error")
LONG = tuple(f"Northern outer harbour transect, station {number} replicate B" for number in range(6))


def marked_tree():
    groups, marks = np.array([1, 1, 1, 2, 2, 2]), ("in", "in", "mid", "", "out", "out")
    return tree_view(LONG, groups=groups, cut_level=0.7, mark_name="Zone", marks=marks)


def layered():
    mark, corners = Mark("Zone", LONG[0], 1), ([0, 1, 2], [0, 2, 1])
    return chart(
        series(
            "", "points", *corners, colour=mark, symbol=Mark("Year", "2019", 2), sizes=np.array([0, 4, 9.0])
        ),
        *(series("", kind, *corners, colour=mark) for kind in ("outline", "path", "centroids")),
        *(
            series(kind, kind, [1], [1], labels=("Spio sp.",), species=True)
            for kind in ("arrows", "landmarks")
        ),
        equal_aspect=True,
        corner="2D stress: 0.20",
        notes=("A poor picture.",),
    )


def panels():
    means = series("2019", "means", [0, 1], [3, 4], lower=np.array([2, np.nan]), upper=np.array([5, np.nan]))
    stacks = [series(name, "stack", [0, 1], [1, 2], species=True) for name in ("Mya arenaria", "Nemertea")]
    return chart(
        means, categories=LONG[:2], legend_title="Year", panels=(chart(*stacks, categories=LONG[:2]),)
    )


def drawn(view, **look):
    content, notices = figure_bytes(view, "svg", Look(**look))
    root = ElementTree.fromstring(content)
    size = [float(root.get(side).removesuffix("pt")) * 25.4 / 72 for side in ("width", "height")]
    texts = {"".join(text.itertext()): text for text in root.iterfind(".//{*}text")}
    return size, texts, notices


@pytest.mark.parametrize("view", [marked_tree, layered, panels, samples.two_way, samples.every_kind])
def test_a_grey_figure_is_as_wide_as_asked_and_nothing_is_cut_off(view):
    look = Look(
        width="one-column", greyscale=True, dpi=127, figure_title=LONG[0] * 2, upright=view is marked_tree
    )
    content, notices = figure_bytes(view(), "png", look)
    pixels = np.asarray(Image.open(io.BytesIO(content)).convert("RGB"))
    assert pixels.shape[1] in (424, 425)
    assert np.ptp(pixels, axis=2).max() == 0
    assert pixels[[0, -1]].min() == pixels[:, [0, -1]].min() == 255
    assert pixels[:, :25].min() < 128
    assert pixels[:, -25:].min() < 128
    assert {notice.code for notice in notices} <= {"missing-glyphs"}


def test_type_keeps_its_size_at_any_width_and_long_labels_stay_distinct():
    for width in (85, 170):
        (found, _), texts, notices = drawn(marked_tree(), width=width, type_size=9)
        assert found == pytest.approx(width)
        assert not notices
        assert re.search(r"\b9px", texts["out"].get("style"))
        assert all(
            any(f"{number} rep" in text or f" {number}" in text for text in texts if "…" in text)
            for number in range(6)
        )


@pytest.mark.parametrize(("upright", "side"), [(False, "height"), (True, "width")])
def test_labels_too_small_for_the_page_come_back_with_the_room_that_is_advised(upright, side):
    view = samples.chain_view(150)
    (_, height), texts, (notice,) = drawn(view, width=170, upright=upright)
    assert height <= 230
    assert "S7" not in texts
    advised = re.search(rf"--{side} (\d+)", notice.message)[1]
    _, texts, notices = drawn(view, **{"width": 170, "upright": upright, side: advised})
    assert "S7" in texts
    assert not notices


def test_a_size_that_cannot_be_had_is_reported():
    (_, height), _, notices = drawn(layered(), width=40, height=40, type_size=14)
    assert height > 40
    assert "figure-too-large" in [notice.code for notice in notices]


def test_the_image_has_the_facts_and_the_caption_the_opinions():
    _, texts, _ = drawn(layered())
    assert {"2D stress: 0.20", "Zone", "Year"} <= set(texts)
    assert not any("poor" in text for text in texts)
    assert "A poor picture." in figure_caption(layered())
    assert [(part.text, part.get("font-style")) for part in texts["Spio sp."]] == [("Spio", "italic")]
    assert not len(drawn(layered(), italics="none")[1]["Spio sp."])


def test_a_name_partly_in_italics_stays_text():
    name = "Spio sp. <b>&amp;\\1"
    assert name in drawn(tree_view((name, *"bcdef"), species=True))[1]


def test_percent_similarity_runs_to_100():
    view = tree_view(levels=(0.9, 0.8, 0.7, 0.5, 0.2), index="percent-similarity", cut_level=0.35)
    assert {"100", "20", "Percent similarity", "Cut at 35"} <= set(drawn(view)[1])


def test_a_large_heat_map_has_each_cell_in_its_place_and_takes_little_memory():
    values = np.ones((160, 160))
    values[:80, 120:] = 9
    labels = ("",) * 160
    grid = replace(samples.grid(values, labels, labels), shade_range=(1, 9))
    tracemalloc.start()
    content, _ = figure_bytes(grid, "png", Look(width=170, greyscale=True))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    pixels = np.asarray(Image.open(io.BytesIO(content)).convert("L"))
    assert peak < 4 * pixels.size
    side = pixels.shape[1]
    dark = [[pixels[int(row * side), int(column * side)] < 50 for column in (0.5, 0.9)] for row in (0.2, 0.8)]
    assert dark == [[False, True], [False, False]]


def test_a_width_is_millimetres_or_columns():
    assert [Look(width=each).millimetres[0] for each in ("one", "Two-Columns", "120mm", 90)] == [
        85,
        170,
        120,
        90,
    ]
    with pytest.raises(OptionError, match="one-column"):
        Look(width=3.5)
