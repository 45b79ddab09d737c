from itertools import combinations, permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import pdist, squareform
from scipy.stats import spearmanr

from compahtui.core.environment import best as module
from compahtui.core.environment.best import best
from compahtui.core.runtime import Runtime
from compahtui.core.stats.permutations import PermutationScheme
from tests.core.environment.estuary import numbers, root_distances
from tests.core.stats.surveys import distances_of


def test_each_size_agrees_with_bioenv():
    found = best(
        root_distances().lower,
        numbers("Depth", "Salinity", "Mud", "Carbon", "Nitrogen"),
        PermutationScheme(99),
    )
    assert [match.variables for match in found.by_size] == [
        (1,),
        (1, 2),
        (1, 2, 4),
        (1, 2, 3, 4),
        (0, 1, 2, 3, 4),
    ]
    # R lets rounding error break the ties of a single variable, which moves its ρ a little.
    assert found.by_size[0].rho == pytest.approx(0.748239008, abs=1e-4)
    assert [match.rho for match in found.by_size[1:]] == pytest.approx(
        [0.774351208, 0.739848811, 0.639010407, 0.557489385], abs=1e-6
    )
    assert (found.matches[0].variables, len(found.matches), found.p) == ((1, 2), 31, 0.01)


def literal(condensed, values):
    scores = values / values.std(axis=0, ddof=1)
    subsets = [
        each for size in range(values.shape[1]) for each in combinations(range(values.shape[1]), size + 1)
    ]
    return {each: spearmanr(condensed, pdist(scores[:, each]).round(9))[0] for each in subsets}


@settings(max_examples=15)
@given(st.integers(0, 1000))
def test_tied_distances_share_their_ranks(seed):
    random = np.random.default_rng(seed)
    fauna, values = (
        random.normal(size=(9, 3)),
        0.1 * np.vstack([random.integers(0, 3, (7, 3)), [0] * 3, [2] * 3]),
    )
    found = best(distances_of(fauna, "euclidean").lower, values, None)
    assert {match.variables: match.rho for match in found.matches} == pytest.approx(
        literal(pdist(fauna), values)
    )


def test_the_global_test_repeats_the_search_on_every_order():
    random = np.random.default_rng(4)
    fauna, values = random.normal(size=(5, 3)), random.normal(size=(5, 2))
    square = squareform(pdist(fauna))
    tops = [max(literal(squareform(square[np.ix_(o, o)]), values).values()) for o in permutations(range(5))]
    found = best(distances_of(fauna, "euclidean").lower, values, PermutationScheme())
    assert found.p == pytest.approx(np.mean(np.array(tops) >= tops[0] - 1e-12))


def test_beyond_twelve_variables_steps_find_those_that_were_planted():
    values = np.random.default_rng(1).normal(size=(30, 16))
    lower = distances_of(values[:, [2, 7, 15]] / values[:, [2, 7, 15]].std(axis=0), "euclidean").lower
    found = best(lower, values, PermutationScheme(19))
    assert found.stepwise
    assert (found.matches[0].variables, found.p) == ((2, 7, 15), 0.05)
    assert found.matches[0].rho == pytest.approx(1)
    limited = best(lower, values, None, largest=2)
    assert not limited.stepwise
    assert len(limited.matches) == 16 + 120


def test_neither_threads_nor_memory_change_the_p(monkeypatch):
    random = np.random.default_rng(2)
    work = distances_of(random.random((64, 4))).lower, random.random((64, 3)), PermutationScheme(299)
    roomy = best(*work, Runtime(threads=1)).p
    monkeypatch.setattr(module, "available_memory", lambda: 60_000)
    monkeypatch.setattr(module, "_BLOCK_CELLS", 20_000)
    assert 0.05 < roomy == best(*work, Runtime(threads=3)).p


def test_of_equal_subsets_the_smallest_and_first_wins():
    values = np.random.default_rng(3).normal(size=(10, 1))
    found = best(distances_of(values, "euclidean").lower, np.hstack([values, 3 * values + 1]), None)
    assert [match.variables for match in found.matches] == [(0,), (1,), (0, 1)]
