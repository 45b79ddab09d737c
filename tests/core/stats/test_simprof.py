from itertools import combinations, permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import pdist
from scipy.stats import chisquare

from benchmarks.null_surveys import Regime
from compahtui.analyses.run.simprof_table import simprof_listing, simprof_sentence
from compahtui.core.errors import OptionError
from compahtui.core.options import Options
from compahtui.core.pipeline import analyse
from compahtui.core.resemblance import INDICES
from compahtui.core.runtime import Runtime
from compahtui.core.stats.simprof import profile_test, simprof
from compahtui.core.stats.simprof.clarke_null import clarke_null
from compahtui.core.stats.simprof.count_null import CountNull
from compahtui.core.stats.simprof.shuffling import random_orders
from tests.core.stats.surveys import dune, null_counts, table_of


def planted(groups=3, size=5):
    """Simulated groups, each with its own abundant species."""
    counts = null_counts(np.random.default_rng(2), groups * size, 24)
    return np.array([np.roll(row, 8 * (place // size)) for place, row in enumerate(counts)])


def run(values, permutations=99, alpha=0.01, **options):
    pipeline = analyse(table_of(values), Options(**options))
    return simprof(
        pipeline.prepared, pipeline.options, pipeline.tree, permutations=permutations, alpha=alpha
    ), pipeline.tree


def test_planted_groups_are_found_and_testing_stops_in_them():
    found, tree = run(planted(), simopt=6)
    assert found.membership.tolist() == [1] * 5 + [2] * 5 + [3] * 5
    assert (found.supported.sum(), found.tested.sum()) == (2, 5)
    listing = simprof_listing(found, tree)
    assert [row[2] for row in listing.rows] == [15, 10, 5, 5, 5]
    assert [row[5] for row in listing.rows] == ["real"] * 2 + ["not shown"] * 3


def test_species_are_tested_in_r_mode():
    found, _ = run(planted().T, mode="r", simopt=4, clusm=3)
    assert found.membership.tolist() == [1] * 5 + [2] * 5 + [3] * 5


@pytest.mark.parametrize("index", INDICES, ids=lambda index: index.name)
def test_every_index_copes_with_shuffles_that_empty_a_sample(index):
    values = [[9, 2, 0, 0, 0, 0], [7, 0, 2, 0, 0, 0], [0, 0, 0, 8, 3, 0], [0, 0, 0, 6, 0, 3]]
    found, _ = run(values, 19, 0.05, simopt=index.code, nessm=3)
    assert 0 < found.pi[-1] < np.inf
    assert 0.05 <= found.p[-1] <= 1


def test_pi_and_p_are_those_of_every_shuffle_enumerated():
    values = np.array([[0.0, 0, 0], [1, 2, 0], [5, 6, 0], [7, 9, 0], [8, 7, 0]])
    shuffles = [np.column_stack([values[:, 0], order]) for order in permutations(values[:, 1])]
    profiles = np.sort([pdist(table) for table in shuffles])
    departures = np.abs(profiles - profiles.mean(axis=0)).sum(axis=1)
    pi, p, _ = profile_test(values, Options(simopt=7), 1999)
    assert pi == pytest.approx(departures[0], rel=0.05)
    assert p == pytest.approx((departures >= departures[0]).mean(), abs=0.02)


def test_threads_do_not_change_the_result():
    values = null_counts(np.random.default_rng(0), 260, 3)
    one, three = (
        profile_test(values, Options(simopt=7), 60, 0, Runtime(threads=threads)) for threads in (1, 3)
    )
    assert one == three


def test_identical_items_and_pairs_stay_together():
    assert run([[3, 4]] * 4, simopt=6)[0].p[-1] == 1
    pair, _ = run([[9, 0], [0, 9]], simopt=6)
    assert (pair.membership.tolist(), pair.notices[0].code) == ([1, 1], "too-few")


def test_too_few_permutations_to_find_anything_are_refused():
    with pytest.raises(OptionError, match="more permutations"):
        run(planted(), 9, 0.05)


@pytest.mark.parametrize("index", [1, 2, 6, 14, 17, 18, 19, 29, 30])
@given(st.integers(0, 10**6), st.integers(3, 9), st.sampled_from([1, 40, 9000, 1e8, 0.37, 1e-200]))
@settings(max_examples=12)
def test_the_quick_profile_of_shared_abundance_is_that_of_the_literal_formula(index, seed, samples, scale):
    values = np.random.default_rng(seed).poisson(1.0, (samples, 7)) * np.float64(scale)
    values[:, 0] += scale
    seen = values > 0 if index in (1, 2, 14) else values
    wanted = []
    for a, b in combinations(seen.astype(float), 2):
        shared = np.minimum(a, b).sum()
        if index in (2, 6, 17):
            wanted.append(2 * shared / (a + b).sum())
        elif index in (29, 30):
            wanted.append((shared / a.sum() + shared / b.sum()) / 2)
        else:
            wanted.append(shared / np.maximum(a, b).sum())
    assert clarke_null(values, Options(simopt=index)).observed == pytest.approx(sorted(wanted), rel=1e-5)


@pytest.mark.parametrize("length", [4, 1500])
def test_random_orders_are_orders_and_favour_no_place(length):
    orders = random_orders((2400, length), np.random.default_rng(0))
    assert (np.sort(orders) == np.arange(length)).all()
    patterns = np.unique(orders[:, :4].argsort(), axis=0, return_counts=True)[1]
    assert len(patterns) == 24
    assert chisquare(patterns).pvalue > 0.001


def test_stopping_early_changes_no_decision_and_p_little():
    random, stopped = np.random.default_rng(1), 0
    for seed in range(12):
        values, options = null_counts(random, 6), Options(simopt=6, seed=seed)
        (pi, early, used), (same_pi, full, _) = (
            profile_test(values, options, 999, alpha=a) for a in (0.05, None)
        )
        assert used == 999 or early == 50 / used
        assert (pi, early <= 0.05) == (same_pi, full <= 0.05)
        assert early == pytest.approx(full, rel=0.45)
        stopped += early != full
    assert stopped >= 9


def test_a_quick_look_settles_a_clear_split_and_leaves_other_tests_as_they_were():
    settled = 0
    for seed, effect in enumerate([0, 0, 0, 0.4, 0.6, 0.8, 1, 3, 3]):
        values = Regime(effect=effect).survey(24, np.random.default_rng(seed))
        full, quick = (
            profile_test(values, Options(simopt=6), 999, seed, alpha=0.05, quick=each)
            for each in (False, True)
        )
        if quick != full:
            settled += 1
            assert (quick.p, quick.shuffles, full.p) == (0.01, 99, pytest.approx(0.001, abs=0.005))
            assert quick.pi == pytest.approx(full.pi, rel=0.1)
    assert 2 <= settled <= 5


def test_a_large_table_says_what_each_p_rests_on_and_its_progress_only_rises():
    pipeline, seen = analyse(table_of(np.tile(planted(2, 20), 21)), Options(simopt=6)), []
    runtime = Runtime(lambda stage, done: stage == "SIMPROF" and seen.append(done), threads=1)
    found = simprof(pipeline.prepared, pipeline.options, pipeline.tree, runtime, 199)
    listing = simprof_listing(found, pipeline.tree)
    assert (listing.rows[0][4], listing.rows[0][-1]) == (1 / 40, 39)
    assert "after 39 permutations" in simprof_sentence(found, pipeline.options).text
    assert np.diff(seen).min() > -1e-12


def test_a_table_too_wide_for_the_cache_has_the_profile_of_scipy():
    values = np.random.default_rng(0).poisson(0.5, (40, 30_000)).astype(float)
    wanted = np.sort(1 - pdist(values, "braycurtis"))
    assert clarke_null(values, Options(simopt=6)).observed == pytest.approx(wanted, rel=1e-5)


def test_each_split_is_shown_as_it_is_found():
    shown, pipeline = [], analyse(table_of(planted()), Options(simopt=6))
    found = simprof(
        pipeline.prepared, pipeline.options, pipeline.tree, Runtime(show_partial=shown.append), 99, 0.01
    )
    assert [each.membership.max() for each in shown] == [2, 3]
    assert shown[-1].membership.tolist() == found.membership.tolist()


# Under CNESS. benchmarks/simprof_rates.py has the full simulations.


def split_count(regime, surveys):
    drawn = (regime.survey(12, np.random.default_rng(seed)) for seed in range(surveys))
    return sum(
        profile_test(values, Options(simopt=26), 39, node)[1] <= 0.05 for node, values in enumerate(drawn)
    )


def test_cness_seldom_splits_one_community():
    regimes = [
        Regime("fixed", 1, 0.7, species=25),
        Regime("unequal", 1, 0.7, species=25),
        Regime("two-gears", 1, patches="all-or-none", species=25),
        Regime("unequal", species=25, values="biomass"),
    ]
    splits = [split_count(regime, 25) for regime in regimes]
    # At 5%, 6 of 25 and 12 of 100 each have a chance below 0.005. Clarke's shuffle splits about 90.
    assert max(splits) <= 5
    assert sum(splits) <= 11


def test_cness_finds_planted_groups_whatever_the_effort():
    assert split_count(Regime("unequal", effect=2), 10) >= 9


def test_the_dune_meadows_have_the_same_groups_for_every_seed():
    pipeline = analyse(dune(), Options())
    found = [simprof(pipeline.prepared, Options(seed=seed), pipeline.tree).membership for seed in (1, 2, 3)]
    assert found[0].max() > 1
    assert found[0].tolist() == found[1].tolist() == found[2].tolist()


@pytest.mark.parametrize(("scale", "m"), [(1, 10), (1, 1), (10**6, 40), (0.25, 3)])
def test_the_profile_is_of_cness_by_its_literal_formula(scale, m):
    counts = null_counts(np.random.default_rng(3), 6)
    counts[0, -1], counts[1:4, -1] = 1, 1
    values = counts * scale
    totals = values.sum(axis=1, keepdims=True)
    hits = 1 - np.prod([np.maximum(1 - values / (totals - drawn), 0) for drawn in range(m)], axis=0)
    wanted = np.sort(pdist(hits / np.linalg.norm(hits, axis=1, keepdims=True)))
    null = CountNull(values, m, np.full(12, float(scale)), np.random.default_rng(0))
    assert null.observed * null.mean_distance == pytest.approx(wanted)


@pytest.mark.parametrize(
    "values",
    [
        [[30, 4]] * 5,
        [[12], [40], [300]],
        [[1e15, 3, 1], [2e15, 0, 5], [9e14, 1, 1]],
        [[10, 0], [11, 0], [10, 1]],
    ],
)
def test_cness_finds_nothing_in_degenerate_tables(values):
    found, _ = run(values, 39, 0.05)
    assert np.isfinite(found.pi[-1])
    assert found.membership.max() == 1


def test_threads_do_not_change_the_result_under_cness():
    values = null_counts(np.random.default_rng(0), 40, 30)
    one, three = (
        profile_test(values, Options(), 149, 0, Runtime(threads=threads), 0.05) for threads in (1, 3)
    )
    assert one == three


def test_single_precision_gives_a_large_group_the_same_profiles():
    null = CountNull(null_counts(np.random.default_rng(0), 60), 10, np.ones(12), np.random.default_rng(0))
    assert null.kind is np.float32
    single = next(null.profiles(3, np.random.default_rng(1)))
    null.kind = np.float64
    np.testing.assert_allclose(single, next(null.profiles(3, np.random.default_rng(1))), atol=1e-4)


def test_the_methods_say_which_test_was_made():
    found, _ = run(np.round(planted()), 19, 0.05)
    assert "variant of SIMPROF" in simprof_sentence(found, Options()).text
    assert "variant" not in simprof_sentence(found, Options(simopt=6)).text


# Warnings


def codes(values, **options):
    return [notice.code for notice in run(values, 19, 0.05, **options)[0].notices]


def test_a_poor_sample_and_densities_are_warned_of():
    counts = np.round(planted())
    assert (codes(counts), codes(counts * 25), codes(counts + 0.3)) == ([], ["not-counts"], ["not-counts"])
    counts = counts * 3 + (counts == 0)
    counts[0] = np.arange(24) < 10
    assert codes(counts) == ["poor-sample"]


@pytest.mark.parametrize("steps", [{}, {"stand": (8,)}, {"stand": (8,), "stand_first": True}])
def test_totals_that_differ_are_warned_of_and_the_remedy_works_after_a_fourth_root(steps):
    before = after = 0
    for seed in range(8):
        values = Regime("two-gears", species=30).survey(10, np.random.default_rng([seed, len(steps)]))
        options = {"simopt": 6, "trans": 4, **steps}
        found, _ = run(values, 39, 0.05, **options)
        (notice,) = found.notices
        assert notice.code == "totals-differ"
        followed, _ = run(values, 39, 0.05, **{**options, **notice.fix.changes})
        assert "totals-differ" not in [each.code for each in followed.notices]
        before, after = before + found.supported.any(), after + followed.supported.any()
    assert before >= 6
    assert after <= 2


def test_ordinary_totals_species_and_measurements_are_not_warned_of():
    random = np.random.default_rng(0)
    assert sum(len(codes(Regime().survey(10, random), simopt=6, trans=4)) for _ in range(20)) <= 2
    uneven = Regime("two-gears", species=8).survey(10, random)
    assert codes(uneven, simopt=6, mode="r") == codes(uneven - 3, simopt=7) == []


def test_cness_is_not_offered_for_values_that_it_cannot_take():
    counts = Regime("two-gears").survey(12, np.random.default_rng(0))
    for values in (counts > 0, counts / 1000):
        (notice,) = run(values, 19, 0.05, simopt=6)[0].notices
        assert (notice.code, notice.fix, "CNESS" in notice.message) == ("totals-differ", None, False)


def test_groups_among_fixed_counts_are_warned_of():
    assert codes(Regime("fixed", 1, 0.7).survey(20, np.random.default_rng(0)), simopt=6) == ["totals-fixed"]


def test_each_step_of_a_slow_test_fills_a_bar_of_its_own_and_changes_no_result(monkeypatch):
    pipeline, seen = analyse(table_of(np.tile(planted(2, 20), 21)), Options(simopt=6)), {}
    given = pipeline.prepared, pipeline.options, pipeline.tree
    usual = simprof(*given, permutations=199)
    monkeypatch.setattr("compahtui.core.stats.simprof.splits._SLOW", 0)
    slow = simprof(
        *given, Runtime(lambda stage, done: seen.setdefault(stage, []).append(done), threads=1), 199
    )
    np.testing.assert_array_equal(slow.p, usual.p)
    root = seen[f"SIMPROF, a group of {len(pipeline.labels)}: quick look"]
    assert (root[0], root[-1]) == (0, 1)
    assert {done[0] for stage, done in seen.items() if stage.endswith("full test")} == {0}
