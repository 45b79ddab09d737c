"""What is drawn on an ordination, and the letters and colours that it shares with the tree."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import compahtui
from compahtui.analyses import load_spec
from compahtui.analyses.execute import execute
from compahtui.analyses.request import Request
from compahtui.cli.main import main
from compahtui.core.data.table import Table
from compahtui.core.errors import OptionError
from compahtui.core.options import Options
from compahtui.files.source import Selection, Source
from compahtui.render.look import Look
from compahtui.render.marks import group_colours
from compahtui.render.rows import view_rows
from compahtui.render.terminal_plots.chart import panel_lines, plot
from tests.analyses.calling import result_of
from tests.shells import shell_words

EUCLIDEAN = Options(simopt="euclidean")
VALUES = np.random.default_rng(3).poisson(np.repeat([[20, 5, 9, 2], [4, 25, 9, 7]], 6, axis=0)).astype(float)
TABLE = Table(
    VALUES,
    tuple(f"S{number}" for number in range(12)),
    ("Mya arenaria", "Spio sp.", "Nemertea", "Nucula"),
    {
        "Zone": ("In",) * 6 + ("Out",) * 6,
        "Year": ("2021", "2009", "2015") * 4,
        "Depth": tuple(str(depth - 2) for depth in range(12)),
        "Gear": ("grab",) * 9 + ("core", "core", ""),
    },
)


def plotted(**settings):
    result = result_of("ordinate", TABLE, EUCLIDEAN, method="pcoa", **settings)
    return result.views[0], np.array(result.json["scores"]), result


def of_kind(chart, kind):
    return [series for series in chart.series if series.kind == kind]


def places(series):
    return np.column_stack([series.x, series.y])


def test_each_point_has_its_own_levels_place_and_bubble():
    chart, scores, _ = plotted(mark_by="zone", shape_by="Gear", bubbles="spio SP.", axes=3, plot_axes="3,1")
    assert sorted(label for series in chart.series for label in series.labels) == sorted(TABLE.samples)
    for series in chart.series:
        rows = [TABLE.samples.index(label) for label in series.labels]
        assert places(series) == pytest.approx(scores[rows][:, [2, 0]])
        assert series.sizes.tolist() == VALUES[rows, 1].tolist()
        assert {TABLE.factors["Zone"][row] for row in rows} == {series.colour.level}
        assert {TABLE.factors["Gear"][row] or "(missing)" for row in rows} == {series.symbol.level}
    assert " 3 (" in chart.x_label
    assert chart.size_title == "Spio sp."
    assert {"Gear", "Spio sp."} <= set(next(view_rows(chart)))


def test_a_trajectory_joins_the_centroids_in_order_of_time():
    chart, scores, _ = plotted(mark_by="Zone", trajectory="Year", centroids=True)
    expected = [scores[rows].mean(axis=0) for rows in ([7, 10], [8, 11], [6, 9])]
    centroids, path = of_kind(chart, "centroids")[1], of_kind(chart, "path")[1]
    assert places(path) == pytest.approx(np.array(expected))
    assert places(centroids) == pytest.approx(np.array(expected))
    assert centroids.labels == ("Out 2009", "Out 2015", "Out 2021")
    assert not of_kind(chart, "points")
    assert "2009 → 2015 → 2021" in chart.caption


def test_groups_colour_the_points_as_in_the_tree_or_become_outlines():
    tree = result_of("run", TABLE, EUCLIDEAN, cut=11, letter_by="tree").views[0]
    assert (np.diff(tree.groups[tree.tree.order]) >= 0).all()
    for series in plotted(cut=11, letter_by="tree")[0].series:
        (group,) = {tree.groups[TABLE.samples.index(label)] for label in series.labels}
        assert (series.colour.level, series.colour.number) == (
            chr(64 + group),
            group_colours(tree)[group - 1],
        )
    chart, scores, _ = plotted(cut=2, mark_by="Year")
    first = of_kind(chart, "outline")[0]
    assert first.labels == ("A",)
    assert {each.colour.factor for each in of_kind(chart, "points")} == {"Year"}
    assert places(first).min(axis=0) == pytest.approx(scores[:6].min(axis=0), abs=0.03 * np.ptp(scores[:, 0]))


def test_letters_in_the_trees_order_leave_the_json_alone():
    by_file, by_tree = (result_of("run", TABLE, EUCLIDEAN, cut=7, letter_by=way) for way in ("file", "tree"))
    assert by_file.views[0].groups.tolist() != by_tree.views[0].groups.tolist()
    assert by_file.to_dict() == by_tree.to_dict()


@pytest.mark.parametrize(
    "settings",
    [
        {"outline": "hull"},
        {"outline": "hull", "mark_by": "Depth"},
        {"outline": "ellipse", "mark_by": "Gear"},
        {"centroids": True},
        {"trajectory": "Zone", "trajectory_by": "Depth"},
    ],
)
def test_what_cannot_be_drawn_is_said(settings):
    assert [notice.code for notice in plotted(**settings)[2].notices] == ["not-drawn"]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"bubbles": "Mya arenara"}, "Did you mean Mya arenaria"),
        ({"bubbles": "Depth"}, "below 0"),
        ({"plot_axes": "1,3"}, "axes=3"),
        ({"plot_axes": "2,2"}, "two different axes"),
        ({"trajectory_by": "Zone"}, "orders the points"),
    ],
)
def test_refusals_say_what_to_do(settings, words):
    with pytest.raises(OptionError, match=words):
        plotted(**settings)


def test_an_outlier_is_named_and_the_advice_removes_it(capsys):
    rows = [f"St {number},{10 + number % 4},{12 + number % 3},5" for number in range(11)]
    Path("odd.csv").write_text(
        "\n".join(["Sample,Mya arenaria,Spio limicola,Nucula proxima", *rows, "Far away,1,1,90"]), "utf-8"
    )

    def outliers(*more):
        assert main(["ordinate", "odd.csv", "--simopt", "euclidean", "--json", *more]) == 0
        return [
            each["message"]
            for each in json.loads(capsys.readouterr().out)["warnings"]
            if each["code"] == "outlier"
        ]

    (message,) = outliers()
    assert message.startswith("Far away lies")
    assert outliers(*shell_words(message.partition("use ")[2].removesuffix("."))) == []


def test_a_level_has_one_mark_in_the_ordination_and_the_tree_under_any_selection(samples):
    def first_view(name, *where):
        source = Source(samples / "dune.csv", selection=Selection(where=where))
        return execute(
            Request(name, source, EUCLIDEAN, load_spec(name).settings(mark_by="Management"))
        ).views[0]

    whole, part = (
        {each.colour for each in first_view("ordinate", *where).series} for where in ((), ("Management!=SF",))
    )
    assert part < whole
    assert first_view("run", "Management!=SF").study_marks == first_view("run").marks


def test_the_terminal_gives_spare_width_to_the_legend_and_the_cursor():
    chart = plotted(mark_by="Zone", shape_by="Year")[0]
    drawn = plot(chart, 78, 16, cursor=True)
    assert max(point.column for point in drawn.points) < drawn.panel
    point = next(point for point in drawn.points if point.label == "S9")
    panel = " ".join(
        "".join(text for text, _ in line) for line in panel_lines(chart, point, 78 - drawn.panel, 16, False)
    )
    assert all(text in panel for text in ("Zone", "■ 2021", "S9", "Gear core", f"Spio sp. {VALUES[9, 1]:g}"))


@pytest.mark.filterwarnings("ignore::compahtui.CompahWarning")
@pytest.mark.parametrize("command", ["run", "ordinate"])
def test_a_look_reaches_the_file_from_a_command_and_from_python(command, samples, capsys):
    words = [command, str(samples / "dune.csv"), "--width", "85", "--export", "a.svg"]
    assert main(words) == 0
    getattr(compahtui, command)(compahtui.read(samples / "dune.csv")).export("b.svg", width=85)
    assert Path("a.svg").read_text("utf-8") == Path("b.svg").read_text("utf-8")
    assert 'width="240.94' in Path("a.svg").read_text("utf-8")
    caption = Path("a.svg.caption.txt")
    assert "20 samples" in caption.read_text(encoding="utf-8")
    caption.write_text("Mine", "utf-8")
    Path("a.svg").unlink()
    assert main(words) == 1
    assert "a.svg.caption.txt already exists" in capsys.readouterr().err
    assert caption.read_text("utf-8") == "Mine"


def test_a_look_is_in_the_command_and_the_stored_form_but_not_the_key():
    plain = Request("simulate", None, Options(), load_spec("simulate").settings())
    styled = Request(
        "simulate", None, Options(), plain.settings, look=Look(width="one-column", greyscale=True)
    )
    assert styled == plain
    assert hash(styled) == hash(plain)
    assert styled.command_line().endswith("--width one-column --greyscale")
    assert Request.from_json(json.loads(json.dumps(styled.to_json()))).look == styled.look


def test_arrows_are_scaled_to_the_cloud_and_not_to_an_outlier():
    values = VALUES.copy()
    values[0, 3] = 900
    chart = result_of(
        "ordinate", replace(TABLE, values=values), EUCLIDEAN, fit=("Depth",), permutations=9
    ).views[0]
    radii = np.sort(np.linalg.norm(places(of_kind(chart, "points")[0]), axis=1))
    assert np.linalg.norm(places(of_kind(chart, "arrows")[0])) < 1.5 * radii[-2] < radii[-1] / 4


def test_advice_on_stress_stays_out_of_the_caption():
    chart = result_of("ordinate", TABLE, EUCLIDEAN, method="nmds", starts=1).views[0]
    assert "reached it" in chart.notes[0]
    assert "reached it" not in chart.caption
    assert "stress" in chart.caption
