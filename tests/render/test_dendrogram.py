"""Drawn trees are read back from their characters alone, and compared with the tree that was drawn."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len
from scipy.cluster import hierarchy

from compahtui.analyses.run.grouping import Grouping, tree_view
from compahtui.core.cluster.tree import Tree
from compahtui.core.data.table import numbered
from compahtui.core.options import Options
from compahtui.core.output_choices import TREE_STYLES
from compahtui.render.axis import Axis
from compahtui.render.text.branches import Branches
from compahtui.render.text.dendrogram import class_limits, classed_tree, ruler, short_labels, tree_lines
from compahtui.render.text.folding import folds_to_fit, leading_level
from tests.render import sample_views

STYLES = [style.code for style in TREE_STYLES if style.code]
UP, DOWN, LEFT, RIGHT = set("│┘┤└├┴┼"), set("│┐┤┌├┬┼"), set("─┘┐┤┴┬┼"), set("─└┌├┴┬┼")


def random_tree(seed, count, similarity=False, labels=None):
    random = np.random.default_rng(seed)
    alive, pairs = list(range(count)), []
    while len(alive) > 1:
        first, second = sorted(random.choice(alive, 2, replace=False).tolist())
        alive.remove(second)
        pairs.append((first, second))
    distances = np.sort(random.uniform(0.01, 1, count - 1))
    levels = 1 - distances if similarity else distances
    return Tree(np.array(pairs), levels, labels or tuple(f"s{n}" for n in range(count)), similarity)


def view_of(tree, grouping=None, **changes):
    options = Options(simopt=6 if tree.similarity else 17, **changes)
    return tree_view(tree, options, grouping or Grouping(), {}, None), options


def bars(grid, column, single_plain):
    """The stretches of rows that are joined by an upright line in this column."""
    cells = [row[column] for row in grid]
    stretches = []
    for row, cell in enumerate(cells):
        joined = row > 0 and ((cell in UP and cells[row - 1] in DOWN) or cell == cells[row - 1] == "I")
        # In single-spaced rows of I, a bar leaves by its top row.
        if joined and not (single_plain and grid[row][column + 1] in "-I"):
            stretches[-1].append(row)
        else:
            stretches.append([row])
    return stretches


def groups_by_column(grid, names, single_plain):
    """Follow each leaf's line from the left, and give the groups that leave each column."""
    flowing = {row: frozenset([name]) for row, name in names.items()}
    for column in range(len(grid[0]) - 1):
        leaving = {}
        for rows in bars(grid, column, single_plain):
            arriving = [row for row in rows if row in flowing]
            for row in rows:
                assert grid[row][column] in "I " or (row in flowing) == (grid[row][column] in LEFT | {"-"})
            if arriving:
                ways_out = [
                    r
                    for r in rows
                    if grid[r][column] in RIGHT | set("-I") and grid[r][column + 1] in LEFT | set("-I")
                ]
                if not ways_out and len(flowing) == 1:
                    return
                assert len(ways_out) == 1
                leaving[ways_out[0]] = frozenset().union(*(flowing[row] for row in arriving))
        flowing = leaving
        yield column, set(flowing.values())


def literal_groups(tree, done):
    groups = {item: [label] for item, label in enumerate(tree.labels)}
    for (first, second), is_done in zip(tree.pairs.tolist(), done, strict=True):
        if is_done:
            groups[first] += groups.pop(second)
    return list(groups.values())


@pytest.mark.parametrize("ptree", STYLES)
@given(st.integers(0, 10**6), st.integers(2, 30), st.integers(2, 35), st.booleans(), st.booleans())
def test_the_classed_tree_reads_back(ptree, seed, count, classes, similarity, roots):
    tree = random_tree(seed, count, similarity)
    view, options = view_of(tree, ptree=ptree, classes=classes, sqrt_levels=roots)
    lines = list(classed_tree(view, options))
    top, bottom = (n for n, line in enumerate(lines) if re.match(r"Class +1  2", line))
    body, margin = lines[top + 1 : bottom], lines[top].index("1") - 1
    assert len(body) == (2 * count - 1 if ptree in (13, 14, 21, 22) else count)
    assert "".join(body).isascii() == (ptree % 2 == 1)
    names = {row: line[:margin].strip() for row, line in enumerate(body) if line[:margin].strip()}
    assert list(names.values()) == literal_groups(tree, [True] * (count - 1))[0]

    distances = 1 - tree.levels if similarity else tree.levels
    spread = np.log10(distances) if 11 <= ptree <= 14 else np.sqrt(distances) if roots else distances
    step = (spread.max() - spread.min()) / classes or 1
    own_class = [max(math.ceil((each - spread.min()) / step - 1e-9), 1) for each in spread]
    grid = [line[margin:].ljust(3 * classes + 2) for line in body]
    for column, groups in groups_by_column(grid, names, single_plain=ptree in (1, 11)):
        done = [3 * number - 2 <= column for number in own_class]
        assert groups == set(map(frozenset, literal_groups(tree, done)))
    assert groups == {frozenset(tree.labels)}


@given(st.integers(0, 10**6), st.integers(2, 30), st.integers(30, 140))
def test_the_scaled_tree_reads_back(seed, count, width):
    tree = random_tree(seed, count)
    lines = list(tree_lines(view_of(tree)[0], width))
    assert max(map(len, lines)) <= width
    margin, length = len(lines[2]) - len(lines[2].strip()), len(lines[2].strip())
    names = {row: line[:margin].strip() for row, line in enumerate(lines[3:])}
    columns = np.rint(tree.levels / tree.levels.max() * (length - 1))
    grid = [line[margin:].ljust(width) for line in lines[3:]]
    for column, groups in groups_by_column(grid, names, single_plain=False):
        assert groups == set(map(frozenset, literal_groups(tree, columns <= column)))
    assert len(groups) == 1


def test_a_reversal_is_drawn_past_the_fusion_inside_it_and_marked():
    tree = Tree(np.array([[0, 1], [0, 2]]), np.array([100.0, 81.0]), ("a", "b", "c"), False)
    view, options = view_of(tree, classes=2)
    text = "\n".join(classed_tree(view, options))
    assert "a     ────┬┐\nb     ────┘◄─\nc     ─────┘" in text
    assert "◄ marks a reversal" in text


def test_a_chain_needs_no_recursion_and_a_fold_takes_one_row():
    count = 5000
    pairs = np.array([(0, item) for item in range(1, count)])
    tree = Tree(pairs, np.arange(1.0, count), numbered(count), False)
    assert len(list(tree_lines(view_of(tree)[0]))) == count + 3
    folded = Branches(tree, np.arange(count - 1) // 100, Options().tree_style, {2 * count - 4})
    assert folded.tips.tolist() == [2 * count - 4, count - 2, count - 1]


def test_wide_labels_keep_the_lines_in_column_and_35_classes_fit_132():
    labels = ("底生生物", "x" * 40 + "1" + "y" * 40, "x" * 40 + "2" + "y" * 40, "底" * 30)
    view, options = view_of(random_tree(3, 4, labels=labels), Grouping(cut=2), classes=35)
    lines = list(classed_tree(view, options))
    rows = [line for line in lines if re.search(r" [AB] ─", line)]
    assert len(rows) == 4
    assert len({cell_len(row[: row.index("─")]) for row in rows}) == 1
    assert max(map(cell_len, lines)) <= 132
    assert all(any(label in line for line in lines) for label in labels)


@given(st.lists(st.text("ab底~2", min_size=1, max_size=14), unique=True, max_size=20), st.integers(8, 12))
def test_shortened_labels_fit_and_stay_distinct(labels, width):
    short = short_labels(tuple(labels), width)
    assert len(set(short)) == len(labels)
    assert all(cell_len(label) <= width for label in short)


def test_labels_are_shortened_by_what_they_share():
    alike = tuple(f"DOGGBK{site:02}_2010" for site in (3, 4, 13))
    assert short_labels(alike, 8) == ("…03_2010", "…04_2010", "…13_2010")
    mixed = short_labels((*alike, "Outer Silver Pit", "Hull"), 9)
    assert [("03", "04", "13")[k] in mixed[k] for k in range(3)] == [True] * 3
    assert mixed[4] == "Hull"
    assert not any("~" in label for label in mixed)


def test_log_classes_are_spaced_on_the_distance_and_keep_the_units():
    levels = np.array([1.0, 0.99, 0.9, 0.0])
    tree = Tree(np.array([[0, 1], [0, 2], [0, 3], [0, 4]]), levels, numbered(5), True)
    rows = class_limits(view_of(tree, ptree=12)[0], 2).rows
    assert np.allclose([row[1:] for row in rows], [[0.99, 0.9, 3], [0.9, 0.0, 1]])


@pytest.mark.parametrize("similarity", [False, True])
@pytest.mark.parametrize(
    "changes", [{}, {"ptree": 12}, {"sqrt_levels": True}, {"ptree": 12, "sqrt_levels": True}]
)
def test_each_number_of_the_axis_stands_where_its_level_falls(similarity, changes):
    view, _ = view_of(random_tree(5, 20, similarity), **changes)
    axis = Axis(view)
    assert ("√" in axis.title) == ("sqrt_levels" in changes)
    assert len(axis.ticks(6)) >= 3
    for place, text in axis.ticks(6):
        level = float(text) / (100 if axis.title.startswith(("%", "Percent")) else 1)
        if "sqrt_levels" in changes:
            level = 1 - level**2 if similarity else level**2
        assert axis.place(np.array([level]))[0] == pytest.approx(place, abs=1e-9)
    numbers, line = ruler(axis, 60, 62)
    assert len(numbers.split()) == line.count("┴")


@pytest.mark.parametrize("level", [0.0, 0.5])
@pytest.mark.parametrize("changes", [{}, {"ptree": 12}, {"sqrt_levels": True}])
def test_a_tree_whose_levels_are_all_equal_is_drawn(level, changes):
    tree = Tree(np.array([[0, 1], [0, 2]]), np.full(2, level), ("a", "b", "c"), False)
    view, options = view_of(tree, **changes)
    for lines in (classed_tree(view, options), tree_lines(view)):
        text = "\n".join(lines)
        assert "nan" not in text
        assert "inf" not in text
        assert "┘" in text


@given(st.integers(3, 40), st.integers(2, 12), st.integers(0, 10_000))
def test_a_tree_folded_to_fit_shows_the_groups_of_scipys_cut(count, rows, seed):
    merges = hierarchy.linkage(np.random.default_rng(seed).random((count, 2)), "average")
    lowest = list(range(count))
    for first, second in merges[:, :2].astype(int).tolist():
        lowest.append(min(lowest[first], lowest[second]))
    pairs = np.sort(np.array(lowest)[merges[:, :2].astype(int)], axis=1)
    tree = sample_views.tree_view([f"S{k}" for k in range(count)], pairs, merges[:, 2]).tree
    tips = Branches(tree, np.arange(count - 1), Options().tree_style, folds_to_fit(tree, rows)).tips
    cut = hierarchy.fcluster(merges, min(rows, count), "maxclust")
    expected = {frozenset(np.flatnonzero(cut == group).tolist()) for group in cut}
    assert {frozenset(tree.members(tip).tolist()) for tip in tips} == expected


def test_a_leaf_that_was_found_is_never_folded_away():
    tree = sample_views.chain_view(50).tree
    assert folds_to_fit(tree, 5, leaf=20) == {50 + 18}


@pytest.mark.parametrize(
    ("marks", "expected"),
    [
        (("In",) * 10, ("In", "")),
        (("In", "Out") * 5, ("mixed", "")),
        (("Out",) * 3 + ("In",) * 7, ("In", " 70%")),
        (tuple(str(depth) for depth in range(3, 13)), ("3–12", "")),
    ],
)
def test_a_folded_branch_is_named_by_its_leading_level(marks, expected):
    assert leading_level(replace(sample_views.chain_view(10), mark_name="Zone", marks=marks), 18) == expected
