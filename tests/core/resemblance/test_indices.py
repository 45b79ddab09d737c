import math
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

from compahtui.core.cluster.strategies import STRATEGIES
from compahtui.core.data.matrix import Matrix
from compahtui.core.data.table import numbered
from compahtui.core.options import Options
from compahtui.core.prepare.standardizations import STANDARDIZATIONS
from compahtui.core.prepare.transformations import TRANSFORMATIONS
from compahtui.core.resemblance import INDICES, items, pairs
from compahtui.core.resemblance.compute import index_values
from compahtui.core.runtime import Runtime
from tests.core import literal
from tests.core.literal import survey

each_index = pytest.mark.parametrize("index", INDICES, ids=lambda index: index.name)

TABLES = {
    "counts": survey(6, 12),
    "halves": survey(6, 12, seed=1) * 1.5,
    "weights": survey(6, 12, seed=2) * np.random.default_rng(2).uniform(1, 3, (6, 12)),
    "reads": survey(6, 12, seed=3) * 70_001,
    "more than 32 bits": survey(6, 12, seed=4) * 1e9,
    "three bands": survey(270, 12, seed=5) * np.random.default_rng(5).uniform(1, 3, (270, 12)),
}


def values_of(rows, **options):
    return index_values(np.array(rows, dtype=float), Options(**options))


@cache
def expected(name):
    """The literal values at some places of the triangle: all, or those about the edges of the bands."""
    rows = TABLES[name].tolist()
    chosen = range(6) if len(rows) == 6 else (0, 127, 128, 255, 256, 269)
    return {
        i * (i - 1) // 2 + j: literal.index_values(rows[i], rows[j], 7)
        for i in chosen
        for j in chosen
        if j < i
    }


@each_index
@pytest.mark.parametrize("few_terms", [0, 1000])
def test_an_index_equals_its_literal_formula(index, few_terms, monkeypatch):
    monkeypatch.setattr(pairs, "_FEW_TERMS", few_terms)
    for name, table in TABLES.items():
        ours = values_of(table, simopt=index.code, nessm=7)[list(expected(name))]
        wanted = [values[index.code] for values in expected(name).values()]
        np.testing.assert_allclose(ours, wanted, rtol=1e-9, err_msg=name)


@pytest.mark.parametrize("double_zeros", [False, True])
@pytest.mark.parametrize("replace_zeros", [False, True])
def test_canberras_switches(double_zeros, replace_zeros):
    rows = TABLES["weights"]
    cmzero = rows[rows > 0].min() / 5 * replace_zeros
    ours = values_of(rows, simopt=5, canberra_double_zeros=double_zeros, canberra_replace_zeros=replace_zeros)
    wanted = [literal.canberra(rows[i], rows[j], double_zeros, cmzero) for i in range(6) for j in range(i)]
    np.testing.assert_allclose(ours, wanted, rtol=1e-12)


@pytest.mark.parametrize(
    ("simopt", "metric"), [(4, "correlation"), (7, "euclidean"), (24, "cityblock"), (25, "cosine")]
)
def test_signed_values_agree_with_scipy(simopt, metric):
    rows = np.random.default_rng(1).normal(size=(140, 5))
    distances = Options(simopt=simopt).index.distance(values_of(rows, simopt=simopt))
    np.testing.assert_allclose(distances, cdist(rows, rows, metric)[np.tril_indices(140, -1)], atol=1e-13)


def test_the_short_cuts_for_large_tables_give_the_same_values(monkeypatch):
    rows = np.sqrt(np.minimum(survey(200, 30), 6))
    below = np.tril_indices(200, -1)
    in_either = 30 - (rows == 0).astype(int) @ (rows == 0).T
    bray_curtis, canberra = cdist(rows, rows, "braycurtis"), cdist(rows, rows, "canberra") / in_either
    monkeypatch.setattr(pairs, "_CACHED_BYTES", 1)
    for threshold in (math.inf, 0):
        monkeypatch.setattr(items, "_WORTH_A_LOOKUP", threshold)
        assert (items.Items(rows, rows.shape).recurring is None) == bool(threshold)
        np.testing.assert_allclose(values_of(rows, simopt=17), bray_curtis[below], atol=1e-14)
        np.testing.assert_allclose(values_of(rows, simopt=5), canberra[below], atol=1e-14)


def test_sparse_products_give_the_same_values(monkeypatch):
    rows = survey(150, 400, filled=0.01)
    monkeypatch.setattr(items, "_WORTH_SPARSE_PRODUCTS", 0)
    assert items.Items(rows, rows.shape).sparse is not None
    for simopt, wanted in ((7, cdist(rows, rows)), (14, cdist(rows > 0, rows > 0, "jaccard"))):
        np.testing.assert_allclose(values_of(rows, simopt=simopt), wanted[np.tril_indices(150, -1)], 1e-12)


@pytest.mark.parametrize("total", [255, 256, 65_535, 65_536, 2**32 - 1, 2**32])
def test_totals_at_the_edge_of_a_narrow_type_do_not_wrap(total, monkeypatch):
    monkeypatch.setattr(pairs, "_FEW_TERMS", 0)
    rows = [[total - 2, 2, 0], [total - 2, 1, 1]]
    assert values_of(rows, simopt=24) == [2]
    assert values_of(rows, simopt=13) == [2]
    assert values_of(rows, simopt=6) == pytest.approx(1 - 1 / total, rel=1e-15)


@pytest.mark.parametrize(
    "index", [each for each in INDICES if not math.isnan(each.identical)], ids=lambda i: i.name
)
def test_identical_rows_are_exactly_identical(index):
    rows = survey(20, 150) * np.random.default_rng(0).uniform(1, 3, (20, 150))
    matrix = Matrix(values_of(np.vstack([rows, rows]), simopt=index.code), numbered(40))
    assert set(np.diag(matrix.square(), 20)) == {index.identical}


def test_rows_in_the_same_proportions_have_no_angle():
    rows = survey(1, 40) * np.array([[1], [3], [0.7], [1e5 / 7]])
    assert not values_of(rows, simopt="geodesic").any()


def test_nearly_identical_rows_keep_their_digits():
    a = np.array([1234.5678, 0.1, 98765.4321, 0])
    b = a + np.array([1e-7, 0, 0, 0])
    gap, total = float(Fraction(b[0]) - Fraction(a[0])), a.sum()
    angle = gap * math.hypot(*a[1:]) / (a @ a)
    wanted = {7: gap, 13: gap**2, 24: gap, 17: gap / 2 / total, 18: gap / total, 30: gap / 2 / total}
    for simopt, value in (wanted | {11: angle, 12: angle}).items():
        ours = values_of([a, b, [5, 5, 5, 5]], simopt=simopt)[0]
        assert ours == pytest.approx(value, rel=1e-9 if simopt in wanted else 1e-5, abs=0), simopt


def test_map_coordinates_keep_their_digits():
    points = np.random.default_rng(4).random((40, 2)) + np.array([330_000, 4_690_000])
    points[20:] += 50_000
    np.testing.assert_allclose(
        values_of(points, simopt=7), cdist(points, points)[np.tril_indices(40, -1)], 1e-11
    )


@pytest.mark.parametrize("simopt", [5, 6, 7, 9, 15, 25])
def test_threads_do_not_change_a_bit(simopt):
    rows, options = np.sqrt(survey(400, 60)) * 3, Options(simopt=simopt)
    one, three = (index_values(rows, options, Runtime(threads=threads)) for threads in (1, 3))
    assert one.tobytes() == three.tobytes()


@given(st.integers(0, 10**6))
def test_kinships_that_the_manual_states(seed):
    counts = survey(4, 7, seed)
    fractions = counts * np.random.default_rng(seed).uniform(0.1, 1, counts.shape)
    for rows, ness, classic in ((counts, 31, 8), (counts, 15, 11), (fractions, 27, 16), (fractions, 26, 11)):
        np.testing.assert_allclose(
            values_of(rows, simopt=ness, nessm=1), values_of(rows, simopt=classic), 1e-10
        )


def test_what_is_declared_metric_is_and_what_is_not_can_break_the_triangle_inequality():
    random = np.random.default_rng(0)
    rows = np.unique(random.choice([0, 0, 4, 5, 9, 30], (150, 4)), axis=0).astype(float)
    rows = rows[(rows.sum(axis=1) >= 8) & (np.ptp(rows, axis=1) > 0)][::2]
    for index in INDICES:
        distances = index.distance(values_of(rows, simopt=index.code, nessm=3))
        square = Matrix(distances, numbered(len(rows))).square()
        shortest_detour = (square[:, :, None] + square[None]).min(axis=1)
        assert (square <= shortest_detour + 1e-9).all() == index.metric, index.name


def test_distances():
    quarter = np.array([0.25])
    wanted = {6: 0.75, 7: 0.25, 13: 0.5, 23: 0.5, 20: 2, 22: 4, 21: math.sqrt(2) - 0.25, 4: 0.75, 8: 0.75}
    for code, distance in wanted.items():
        index = Options(simopt=code).index
        assert index.distance(quarter) == pytest.approx([distance])
        assert index.from_distance(np.array([distance], dtype=float)) == pytest.approx(quarter)
    assert Options(simopt=8).index.distance(np.array([19.5])) == [0]
    assert Options(simopt=13).index.distance(np.array([-1.0])) == [0]
    assert Options(simopt=22).index.distance(np.array([-1.0, -0.0])).tolist() == [math.inf] * 2


def test_properties_fall_on_the_indices_that_the_manual_names():
    def codes(name):
        return {index.code for index in INDICES if getattr(index, name)}

    assert codes("hypergeometric") == {10, 15, 21, 23, 26, 27, 31}
    assert codes("rounds") == {10, 15, 21, 23, 31}
    assert codes("keeps_empty") == {7, 13, 20, 22}
    assert codes("allows_negatives") == {4, 7, 11, 12, 13, 20, 22, 24, 25, 28}
    assert set(range(1, 32)) - codes("similarity") == {5, 7, 11, 12, 13, 14, 15, 17, 18, 23, 24, 26, 30}


@each_index
def test_an_indexs_kin_lack_its_fault(index):
    by_code = {each.code: each for each in INDICES}
    assert len(index.short_title) <= 20
    assert by_code[index.metric_code or index.code].metric
    assert not by_code[index.unrounded_code or index.code].rounds
    assert by_code[index.bounded_code or index.code].bounded_code is None


@pytest.mark.parametrize("table", [INDICES, STANDARDIZATIONS, STRATEGIES, TRANSFORMATIONS])
def test_rows_fit_the_form_and_have_names_of_their_own(table):
    names = [name for row in table for name in (str(row.code), row.name, *row.aliases)]
    assert len(names) == len(set(names))
    assert all(len(row.title) <= 26 and len(row.meaning) <= 110 and row.formula for row in table)
