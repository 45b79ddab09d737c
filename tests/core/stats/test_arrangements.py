from itertools import permutations

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from compahtui.core.stats.arrangements import Arrangements


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 2)), min_size=2, max_size=6), st.booleans())
def test_each_arrangement_is_counted_and_listed_once(samples, named):
    codes, strata = np.array(samples).T

    def division(order):
        groups = [frozenset(np.array(order)[codes == code]) for code in set(codes)]
        return tuple(groups) if named else frozenset(groups)

    every = {division(o) for o in permutations(range(len(codes))) if (strata[list(o)] == strata).all()}
    arrangements = Arrangements(codes, strata, named)
    assert arrangements.count == len(every)
    listed = arrangements.listed(np.arange(len(every)))
    assert set(map(division, listed)) == every
    assert (strata[listed] == strata).all()


@given(st.lists(st.integers(0, 3), min_size=1, max_size=30))
def test_samples_stay_in_their_strata(strata):
    strata = np.array(strata)
    orders = Arrangements.of_samples(len(strata), strata).drawn(20, np.random.default_rng(0))
    assert (strata[orders] == strata).all()
    assert (np.sort(orders) == np.arange(len(strata))).all()
