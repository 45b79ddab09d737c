from itertools import permutations

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from compahtui.analyses.run.simprof_table import simprof_listing
from compahtui.core.errors import OptionError
from compahtui.core.options import Options
from compahtui.core.pipeline import analyse
from compahtui.core.resemblance import INDICES
from compahtui.core.runtime import Runtime
from compahtui.core.stats.simprof import profile_test, simprof
from tests.core.stats.surveys import null_counts, table_of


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
    pi, p = profile_test(values, Options(simopt=7), 1999)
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


def test_cness_finds_no_groups_in_samples_that_differ_only_in_size():
    random = np.random.default_rng(5)

    def one_community():
        shares = random.lognormal(0, 1.5, 30)
        return np.array(
            [random.multinomial(size, shares / shares.sum()) for size in random.integers(60, 900, 10)]
        )

    p = [profile_test(one_community().astype(float), Options(), 39, node)[1] for node in range(40)]
    assert np.sum(np.array(p) <= 0.05) <= 6


def test_cness_finds_planted_groups_and_names_a_sample_that_weakens_the_test():
    counts = np.round(planted() * 20)
    assert run(counts)[0].membership.max() >= 3
    counts[0] = np.ceil(counts[0] / counts[0].sum() * 10)
    assert [notice.code for notice in run(counts)[0].notices] == ["poor-sample"]


def test_cness_on_densities_is_warned_of():
    assert [notice.code for notice in run(np.round(planted()) * 25, 19, 0.05)[0].notices] == ["not-counts"]
