from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import spearmanr

from compahtui.core.cluster.compare import adjusted_rand, agreement, matrix_correlation
from compahtui.core.cluster.tree import Tree
from compahtui.core.data.table import Table, numbered
from compahtui.core.errors import CompahError
from compahtui.core.options import Options
from compahtui.core.pipeline import analyse
from tests.render.test_dendrogram import literal_groups, random_tree


@given(st.integers(0, 10**6), st.integers(2, 25), st.data())
def test_a_cut_undoes_the_last_fusions_and_numbers_groups_by_first_member(seed, count, data):
    tree, groups = random_tree(seed, count), data.draw(st.integers(1, count))
    expected = literal_groups(tree, [step < count - groups for step in range(count - 1)])
    numbers = {label: number for number, members in enumerate(expected, 1) for label in members}
    assert tree.cut(groups).tolist() == [numbers[label] for label in tree.labels]


def test_a_cut_at_a_level_keeps_the_fusions_on_it():
    pairs = np.array([[0, 1], [2, 3], [0, 2]])
    alike = Tree(pairs, np.array([0.9, 0.6, 0.2]), numbered(4), True)
    assert [alike.groups_at(level) for level in (1.0, 0.9, 0.7, 0.6, 0.0)] == [4, 3, 3, 2, 1]
    with pytest.raises(CompahError, match="1 to 4"):
        alike.cut(5)


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 3)), min_size=2, max_size=20))
def test_adjusted_rand_matches_the_count_of_pairs(items):
    together = [(a[0] == b[0], a[1] == b[1]) for a, b in combinations(items, 2)]
    a, b, c, d = (
        together.count(kind) for kind in ((True, True), (True, False), (False, True), (False, False))
    )
    expected = 2 * (a * d - b * c) / ((a + b) * (b + d) + (a + c) * (c + d)) if b or c else 1
    assert adjusted_rand(*np.array(items).T) == pytest.approx(expected)


def test_only_the_item_that_left_its_companions_has_moved():
    levels = np.arange(1.0, 6)
    first = Tree(np.array([[0, 1], [0, 2], [3, 4], [3, 5], [0, 3]]), levels, tuple("abcdef"), False)
    second = Tree(np.array([[1, 2], [0, 3], [0, 4], [0, 5], [0, 1]]), levels, tuple("abcdef"), False)
    assert agreement(first, second, 2).moved.tolist() == [0]


def test_matrices_are_correlated_on_shared_items_and_in_one_direction():
    values = np.random.default_rng(1).poisson(4, (9, 8)).astype(float)
    values[2] = [1, 1, 0, 0, 0, 0, 0, 0]
    table = Table(values, numbered(9), numbered(8))
    cness, bray = analyse(table, Options()), analyse(table, Options(simopt=6))
    kept = np.delete(values, 2, axis=0)
    distances = [abs(kept[i] - kept[j]).sum() / (kept[i] + kept[j]).sum() for i in range(8) for j in range(i)]
    expected = spearmanr(np.round(distances, 12), cness.matrix.lower).statistic
    assert matrix_correlation(cness, bray) == pytest.approx(expected)
