"""The values that the COMPAH96 manual prints, and what is said when an index goes wrong."""

import itertools
import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from compahtui.core.cluster.clustering import cluster
from compahtui.core.data.direction import direction_notice, options_for, with_kind
from compahtui.core.data.matrix import Matrix
from compahtui.core.data.table import numbered
from compahtui.core.errors import CompahError, DataError
from compahtui.core.options import Options
from compahtui.core.prepare.steps import prepare
from compahtui.core.resemblance import INDICES
from compahtui.core.resemblance.compute import index_values, pair_at, resemblance
from compahtui.core.runtime import Runtime
from tests.core.literal import survey, table_of

ROULETTE = np.array([[1.0] * 38, [1.0] * 37 + [0]])
ROULETTE_WITH_DOUBLETON = ROULETTE + np.eye(1, 38)


def compared(rows, **settings):
    options = Options(**settings)
    return resemblance(prepare(table_of(rows), options), options)


@pytest.mark.parametrize(
    ("double_zeros", "replace_zeros", "printed"),
    [
        (False, False, [0.800, 1.000, 1.000]),
        (True, False, [0.666, 0.833, 0.833]),
        (False, True, [0.666, 0.843, 0.777]),
        (True, True, [0.555, 0.703, 0.647]),
    ],
)
def test_the_manuals_canberra_example(double_zeros, replace_zeros, printed):
    rows = [[10, 5, 0, 1, 0, 1e4], [5, 1, 1, 0, 0, 10], [0, 0, 0, 0, 1, 0]]
    result = compared(
        rows, simopt=5, canberra_double_zeros=double_zeros, canberra_replace_zeros=replace_zeros
    )
    assert result.matrix.lower == pytest.approx(printed, abs=5e-4)
    assert result.cmzero == (0.2 if replace_zeros else None)


@pytest.mark.parametrize("m", [1, 37])
def test_the_manuals_roulette_wheels(m):
    for simopt, printed in dict.fromkeys([2, 3, 6, 10, 16, 25], 0.987).items() | {(11, 0.163), (15, 0.163)}:
        assert compared(ROULETTE, simopt=simopt, nessm=m).matrix.lower == pytest.approx([printed], abs=5e-4)


@pytest.mark.parametrize(("simopt", "kin"), [(8, 16), (31, 10)])
def test_the_manuals_similarity_above_one(simopt, kin):
    result = compared(ROULETTE_WITH_DOUBLETON, simopt=simopt, nessm=1)
    assert result.matrix.lower == pytest.approx([19.4737], abs=5e-5)
    assert [(each.code, each.fix.changes) for each in result.notices] == [
        ("similarity-above-one", {"simopt": kin})
    ]
    assert compared(ROULETTE_WITH_DOUBLETON, simopt=kin, nessm=1).matrix.lower == pytest.approx(
        [0.988], abs=5e-4
    )


@pytest.mark.parametrize(
    ("rows", "settings", "pair"),
    [
        (ROULETTE, {"simopt": 8}, "St 1 and St 2"),
        (ROULETTE, {"simopt": 31, "nessm": 7}, "St 1 and St 2"),
        ([[5, 3], [2, 9], [1, 0]], {"simopt": 8}, "St 1 and St 3"),
        ([[0.5, 0.6, 0.7], [0.7, 0.6, 0.2]], {"simopt": 8}, "St 1 and St 2"),
        ([[1, 2, 3], [3, 1, 1], [0.1, 0.1, 0.1]], {"simopt": 4}, "St 1 and St 3"),
        ([[1, 2], [0.3, 0.7], [0.3, 0.7]], {"simopt": 20}, "St 2 and St 3"),
        ([[1, 2], [0.3, 0.7], [0.3, 0.7]], {"simopt": 22}, "St 2 and St 3"),
        ([[1, 2], [1, 5], [1, 0]], {"simopt": 11, "stand": 6}, "St 1 and St 3"),
        ([[1, 2], [1, 5], [1, 0]], {"simopt": 9, "stand": 6}, "St 1 and St 3"),
        ([[1, 0], [1, 5], [1, 2]], {"simopt": 9, "stand": 6}, "St 1 and St 2"),
        ([[1, 0], [1, 5], [1, 2]], {"simopt": 16, "stand": 6}, "St 1 and St 2"),
    ],
)
def test_an_undefined_value_names_its_pair_and_an_index_that_works(rows, settings, pair):
    with pytest.raises(DataError, match=f"undefined between {pair}") as refusal:
        compared(rows, **settings)
    assert np.isfinite(compared(rows, **settings | dict(refusal.value.fix.changes)).matrix.lower).all()


def test_shuffled_tables_get_nan_and_no_error():
    lower = index_values(np.array([[0.0, 0], [0, 0], [1, 2]]), Options(simopt=6))
    np.testing.assert_array_equal(lower, [np.nan, 0, 0])


def test_places_in_the_triangle():
    assert [pair_at(place) for place in range(15)] == [(j, i) for i in range(6) for j in range(i)]


def test_the_runtime_gives_the_memory_and_hears_the_progress():
    memory, heard, options = np.empty(300 * 299 // 2), [], Options()
    runtime = Runtime(lambda stage, fraction: heard.append(fraction), 2, lambda size: memory)
    result = resemblance(prepare(table_of(survey(300, 9)), options), options, runtime)
    assert result.matrix.lower is memory
    assert heard == sorted(heard)
    assert heard[-1] == 1
    assert pickle.loads(pickle.dumps((result, options.index)))[1] == options.index


@pytest.mark.parametrize(("made_by", "wrong"), [(6, 15), (17, 6), (7, 1), (1, 7), (15, 10)])
def test_a_ready_matrix_read_the_wrong_way_round_is_noticed(made_by, wrong):
    random = np.random.default_rng(0)
    gradient = random.poisson(12 * np.exp(-(((random.random((30, 1)) - random.random(40)) / 0.25) ** 2)))
    matrix = replace(compared(gradient, simopt=made_by).matrix, kind=None)
    assert direction_notice(matrix, Options(simopt=made_by)) is None
    notice = direction_notice(matrix, Options(simopt=wrong))
    assert direction_notice(matrix, Options().changed(notice.fix.changes)) is None


def test_a_small_matrix_of_cness_is_told_from_similarities_by_its_range():
    matrix = replace(compared([[9, 1, 0, 0], [7, 3, 0, 0], [0, 0, 5, 5]], simopt=15).matrix, kind=None)
    notice = direction_notice(matrix, Options(simopt=6))
    assert "it holds 1.41" in notice.message
    assert notice.fix.changes == {"simopt": 15}
    percentages = replace(matrix, lower=np.array([80.0, 0, 0]))
    assert direction_notice(percentages, Options(simopt=6)) is None


@given(st.integers(0, 10**6), st.integers(10, 30), st.sampled_from(INDICES))
def test_a_ready_matrix_read_the_right_way_round_is_left_alone(seed, count, index):
    options = Options(simopt=index.code)
    matrix = Matrix(index_values(survey(count, 8, seed), options), numbered(count))
    assert direction_notice(matrix, options) is None
    # R and SciPy give similarities, too, a diagonal of zeros.
    assert options_for(with_kind(matrix, np.zeros(count)), options) == options


AWKWARD = {
    "two samples": [[12, 3, 0], [1, 0, 25]],
    "one species": [[30], [21], [30]],
    "empty rows and columns": [[0, 0, 0], [20, 0, 4], [0, 0, 0], [1, 0, 30], [9, 0, 19]],
    "all the same": [[20, 20]] * 3,
    "huge": [[1e99, 3e98, 0], [2e97, 0, 9e99], [5e99, 5e99, 1e99]],
    "tiny": [[1e-99, 3e-98, 0], [2e-97, 0, 9e-99], [5e-99, 5e-99, 1e-99]],
    "huge and tiny": [[1e99, 1e-99, 0], [1e-99, 0, 1e-99], [30, 1e99, 1e99]],
    "beyond floats": [[1e308, 1e308], [5e-324, 1], [1, 2]],
    "signed": [[-1, 1, 0], [1, -1, 0], [0, 0, -30], [0, 0, 30]],
}


def finishes(rows, options):
    """Whether the run ends in finite numbers. Any end but that or our own error fails the test."""
    try:
        matrix = resemblance(prepare(table_of(rows), options), options).matrix
        clustering = cluster(matrix, options)
    except CompahError:
        return False
    assert np.isfinite([*matrix.lower, *clustering.tree.levels, clustering.cophenetic_r or 0]).all(), options
    return True


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_tables_end_in_finite_numbers_or_our_own_error(name):
    """Every index meets every standardization, while the other options go round."""
    others = itertools.cycle(itertools.product(range(1, 9), (0, 0, 0, 1, 2, 3, 4, 5, 6), "qqr"))
    finished = sum(
        finishes(
            AWKWARD[name], Options(simopt=simopt, stand=stand, clusm=clusm, trans=trans, mode=mode, nessm=2)
        )
        for (simopt, stand), (clusm, trans, mode) in zip(
            itertools.product(range(1, 32), range(16)), others, strict=False
        )
    )
    assert finished > 30 or name == "beyond floats"
