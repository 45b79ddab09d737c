import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from compahtui.core.errors import DataError, OptionError
from compahtui.core.options import Options
from compahtui.core.pipeline import analyse
from compahtui.core.prepare.steps import prepare
from compahtui.core.resemblance import GROUPS, INDICES, IndexName
from tests.core.literal import table_of

COUNTS = np.array([[20.0, 5, 0, 1], [1, 8, 3, 0], [2, 0, 7, 4], [30, 1, 2, 0]])


def run(rows, known=None, **options):
    return analyse(table_of(rows), Options(**options), known=known)


def warning(result, code):
    return next((notice for notice in result.notices if notice.code == code), None)


def test_hellinger_is_the_root_of_the_proportions():
    usual = run(COUNTS, stand=8, trans=2, simopt=7)
    swapped = run(COUNTS, usual.stages, stand=8, trans=2, simopt=7, stand_first=True)
    proportions = COUNTS / COUNTS.sum(axis=1, keepdims=True)
    assert swapped.prepared.standardized.values == pytest.approx(proportions**0.5)
    assert list(swapped.prepared.stages) == ["edited", "standardized", "transformed"]
    assert swapped.prepared.stages["standardized"].values == pytest.approx(proportions)
    assert usual.prepared.standardized.values.sum(axis=1) == pytest.approx(1)
    assert swapped.notices == ()


@pytest.mark.parametrize("trans", [1, 2, 5])
def test_z_scores_cannot_be_transformed_and_the_fix_swaps_them_back(trans):
    options = Options(stand=13, trans=trans, simopt=7, stand_first=True)
    with pytest.raises(DataError, match=r"Stand 13 .* made negative values") as refusal:
        prepare(table_of(COUNTS), options)
    assert prepare(table_of(COUNTS), options.changed(refusal.value.fix.changes)).items.values.min() < 0


@pytest.mark.parametrize("trans", ["log", "presence"])
def test_a_transformation_that_spoils_the_standardization(trans):
    first = run(COUNTS, stand=8, trans=trans, simopt=6, stand_first=True)
    fixed = first.options.changed(warning(first, "weak-transformation").fix.changes)
    assert not warning(analyse(first.data, fixed), "weak-transformation")


def test_the_consensus_sees_the_counts_that_a_first_stand_draws_from():
    plain = run(COUNTS, stand=10, simopt=7, nessm="auto").consensus
    swapped = run(COUNTS, stand=10, trans=2, stand_first=True, simopt=7, nessm="auto").consensus
    assert swapped.largest_m == plain.largest_m == 12


SHAPES = st.lists(st.integers(1, 99), min_size=5, max_size=30).filter(lambda row: len(set(row)) > 2)


@given(SHAPES, st.sampled_from([3, 7, 0.1, 1 / 3]), st.sampled_from([0, 2, 3]), st.sampled_from([3, 5, 8]))
def test_proportional_samples_are_one_point(shape, factor, trans, stand):
    rows = np.array([shape, np.multiply(shape, factor), np.add(shape, 1)])
    assert run(rows, trans=trans, stand=stand, simopt=7).matrix.lower.tolist().count(0) == 1
    with pytest.raises(DataError, match="same point"):
        run(rows, trans=trans, stand=stand, simopt=22)


@given(SHAPES, st.sampled_from([1, 2, 4, 6, 7, 11, 13]))
def test_proportional_species_are_one_point(shape, stand):
    columns = np.array([shape, np.multiply(shape, 0.7) + 5 * (stand == 13), np.square(shape)])
    assert run(columns.T, stand=stand, simopt=24, mode="r").matrix.lower[0] == 0


@given(SHAPES, st.sampled_from([4, 9, 11, 12, 16, 25, 26, 27, 28]))
def test_an_index_that_ignores_size_finds_multiples_identical(shape, simopt):
    result = run([shape, np.multiply(shape, 0.7), np.square(shape)], simopt=simopt, nessm=1)
    assert result.matrix.lower[0] == result.options.index.identical != result.matrix.lower[1]


def test_rows_that_really_differ_a_little_stay_apart():
    result = run([[1e9, 1e9, 1], [1e9, 1e9, 1.000001], [5, 1, 1]], stand=8, simopt=24)
    assert result.matrix.lower[0] > 0
    mapped = run([[-5e9, 1e-6], [-5e9, 2e-6], [-5e9 + 1e-4, 1e-6]], simopt=7)
    assert mapped.matrix.lower == pytest.approx([1e-6, 1e-4, 1e-4], rel=0.01)


def test_a_computed_half_rounds_up_with_a_warning():
    assert 0.145 * 100 < 14.5
    result = run([[0.145 * 100, 14.4999], [1, 2]], trans=6, simopt=6)
    assert result.prepared.transformed.values[0].tolist() == [15, 14]
    assert "Trans 6" in warning(result, "fractions-rounded").message


def test_cover_classes_are_not_individuals():
    cover = np.random.default_rng(1).integers(0, 10, (10, 12))
    assert "cover classes" in warning(run(cover), "not-counts").message
    assert warning(run(cover, stand=12, simopt=7), "not-counts")
    assert not warning(run(cover, simopt=6), "not-counts")
    assert not warning(run(COUNTS), "not-counts")


def test_the_manuals_names_of_indices():
    names = {"Steinhaus": 6, "Czekanowski's binary": 2, "Czekanowski quantitative": 6, "NewNESS": 10}
    names |= {"percentage remoteness": 18, "% dissimilarity": 17, "percent-similarity": 9, 15.0: 15}
    assert {name: IndexName(INDICES).parse(name) for name in names} == names
    for name, meanings in (
        ("Czekanowski", "2 sorensen.*6 bray"),
        ("percentage similarity", "6 bray.*9 perc"),
    ):
        with pytest.raises(OptionError, match=meanings):
            Options(simopt=name)


def test_every_index_has_its_group_and_use():
    assert {index.group for index in INDICES} == set(GROUPS)
    assert all(index.use.startswith("Use it ") and len(index.use) <= 70 for index in INDICES)
