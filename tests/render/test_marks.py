"""Colours and symbols, legends, and the italics of names."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from compahtui.core.data.variables import Level, Variable
from compahtui.render.legend import legend_sections
from compahtui.render.marks import group_colours, laid_out, level_marks
from compahtui.render.rows import view_rows
from compahtui.render.taxon_names import genera_among, name_runs, spaced, with_initial, without_authority
from compahtui.render.views import Mark
from tests.render.sample_views import chain_view, chart, series


def test_a_level_keeps_its_mark_when_others_are_left_out():
    study = ("Inner", "Middle", "NA", "Outer")
    whole = level_marks(Variable("Zone", study))
    assert [mark.number for mark in whole.values()] == [0, 1, 2]
    part = level_marks(Variable("Zone", ("Outer", "Middle")), study)
    assert list(part.items()) == list(whole.items())[1:]


def test_doses_rise_and_stand_evenly_apart():
    doses = ("44", "0.1", "0", "6", "0.9")
    marks = level_marks(Variable("Dose", doses))
    assert {level: mark.shade for level, mark in marks.items()} == {
        "0": 0,
        "0.1": 0.25,
        "0.9": 0.5,
        "6": 0.75,
        "44": 1,
    }
    declared = level_marks(Variable("Dose", tuple(map(Level, doses))))
    assert [(level, mark.shade) for level, mark in declared.items()] == [(level, None) for level in marks]


@given(st.permutations(range(1, 26)))
def test_neighbouring_groups_never_share_a_colour(groups):
    view = replace(chain_view(25), groups=np.array(groups))
    colours = np.array(group_colours(view))
    steps = np.diff(colours[view.groups[view.tree.order] - 1])
    assert (steps % 8).all()
    assert (steps % 10).all()
    assert len(set(colours)) == 25


def test_stacks_pile_up_and_bars_stand_side_by_side():
    stacks = [
        series(name, "stack", [0, 1], y) for name, y in (("a", [1, 2]), ("b", [np.nan, 5]), ("c", [3, 1]))
    ]
    top = laid_out(chart(*stacks))[0].series[2]
    assert (top.lower.tolist(), top.upper.tolist()) == ([1, 7], [4, 8])
    bars, width = laid_out(chart(*(series(name, "bars", [0, 10], [1, 2]) for name in "ab")))
    assert ([each.x.tolist() for each in bars.series], width) == ([[-2, 8], [2, 12]], 4)
    assert list(view_rows(chart(*stacks, categories=("In", "Out"))))[-1] == ["c", "Out", 1]


def test_two_factors_have_a_legend_each():
    zones, years = (
        [Mark(name, level, place) for place, level in enumerate(levels)]
        for name, levels in (("Zone", "io"), ("Year", "12"))
    )
    cells = [(0, 1), (1, 0), (1, 1)]
    parts = [series("", "points", [0], [0], colour=zones[zone], symbol=years[year]) for zone, year in cells]
    sections = legend_sections(chart(*parts, series("Fit", "arrows", [1], [1])))
    texts = {title: [entry.text for entry in entries] for title, entries in sections.items()}
    assert texts == {"Zone": ["i", "o"], "Year": ["1", "2"], "": ["Fit"]}


@pytest.mark.parametrize(
    "marked",
    [
        "*Capitella capitata*",
        "*Capitella capitata* (Fabricius, 1780)",
        "*Nephtys incisa* Malmgren, 1865",
        "*Eteone longa* de Blainville",
        "*Nephtys* cf. *incisa*",
        "cf. *Nephtys incisa* juv.",
        "*Mediomastus* sp.",
        "*Tubificoides* sp. 2",
        "*Nereis* (*Hediste*) *diversicolor*",
        "*Festuca rubra* subsp. *litoralis*",
        "*Spio filicornis* complex",
        "*C. capitata*",
        "*Poa_annua*",
        "Nemertea",
        "Nemertea spp.",
        "Oligochaeta indet.",
        "Spionidae sp. A",
        "Chironomidae larvae",
        "Unidentified worm",
        "Achimill",
        "OTU 12",
        "sp12",
        "底生生物",
        "",
    ],
)
def test_only_genus_and_species_are_in_italics(marked):
    runs = name_runs(marked.replace("*", ""))
    assert "".join(f"*{text}*" if italic else text for text, italic in runs) == marked


def test_a_lone_word_is_a_genus_if_another_name_or_the_user_says_so():
    genera = genera_among(["Poa_annua", "Nucula proxima", "Nemertea sp."])
    assert genera == {"Poa", "Nucula"}
    assert [name_runs(name, genera)[0][1] for name in ("Nucula", "Spio")] == [True, False]
    assert [name_runs(name, None)[0][1] for name in ("Spio", "Spionidae")] == [True, False]


@pytest.mark.parametrize(
    ("name", "short"),
    [
        ("Capitella capitata (Fabricius, 1780)", "C. capitata"),
        ("Nephtys cf. incisa Malmgren, 1865", "Nephtys cf. incisa"),
        ("Tubificoides sp. A 2019", "Tubificoides sp. A 2019"),
        ("Nemertea", "Nemertea"),
    ],
)
def test_a_long_name_loses_its_authority_and_then_its_genus(name, short):
    assert "".join(text for text, _ in with_initial(without_authority(name_runs(name)))) == short


def test_a_binomial_loses_its_underscores_and_a_code_keeps_them():
    names = ("Carabus_nemoralis", "Amara_sp._2", "OTU_12", "Car_nem1")
    assert [spaced(name) for name in names] == ["Carabus nemoralis", "Amara sp. 2", "OTU_12", "Car_nem1"]


@given(st.text("Aabsp. ()_-×1", max_size=16))
def test_italics_lose_no_character(name):
    assert "".join(text for text, _ in name_runs(name, None)) == name
