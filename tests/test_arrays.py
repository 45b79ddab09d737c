"""Expected values are from SciPy, and from vegan 2.6-4 by tests/r/vegan.R."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.cluster import hierarchy
from scipy.spatial.distance import pdist, squareform

import compahtui
from compahtui import CompahError, arrays
from tests.core.stats.surveys import dune

DUNE = dune()
X, MANAGEMENT, USE = DUNE.values, DUNE.factors["Management"], DUNE.factors["Use"]
BRAY, EUCLID = pdist(X, "braycurtis"), pdist(X)
COUNTS = [40, 22, 9, 9, 5, 3, 2, 1, 1, 1, 0]
either_form = pytest.mark.parametrize("d", [BRAY, squareform(BRAY)], ids=["condensed", "square"])


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [("bray-curtis", "braycurtis"), (17, "braycurtis"), ("euclidean",) * 2, ("sqeuclidean",) * 2,
     ("cityblock",) * 2, ("cosine",) * 2, ("correlation",) * 2],
)  # fmt: skip
def test_distances_are_scipys(ours, theirs):
    assert arrays.distances(X, ours) == pytest.approx(pdist(X, theirs))


@pytest.mark.filterwarnings("ignore::compahtui.CompahWarning")
def test_cness_at_one_individual_is_the_chord_distance():
    assert arrays.distances(X, "cness", m=1) == pytest.approx(np.sqrt(2 * pdist(X, "cosine")))


def test_distances_take_the_options():
    assert arrays.distances(X, "bray-curtis", trans="sqrt") == pytest.approx(pdist(np.sqrt(X), "braycurtis"))


@pytest.mark.filterwarnings("ignore::compahtui.CompahWarning")
@settings(max_examples=30, derandomize=True, deadline=None)
@given(
    st.integers(0, 999),
    st.integers(2, 15),
    st.sampled_from(["single", "complete", "average", "weighted", "ward", "centroid", "median"]),
)
def test_linkage_is_scipys(seed, samples, method):
    d = pdist(np.random.default_rng(seed).random((samples, 3)))
    power = 2 if method in ("ward", "centroid", "median") else 1
    ours = arrays.linkage(d**power, method)
    ours[:, 2] **= 1 / power
    ours[:, :2].sort()
    assert ours == pytest.approx(hierarchy.linkage(d, method))


def test_flexible_linkage_by_hand():
    # After A and B fuse at 1, they are 0.625 × 4 + 0.625 × 6 − 0.25 × 1 from C.
    assert arrays.linkage([1, 4, 6], "flexible", beta=-0.25)[:, 2] == pytest.approx([1, 6])


@either_form
def test_permanova_is_adonis2(d):
    found = arrays.permanova(d, USE, strata=MANAGEMENT)
    assert (found.f, found.r2) == pytest.approx((1.255190276922, 0.128668969163))
    assert found.p == pytest.approx(0.373, abs=0.05)


@either_form
def test_anosim_is_vegans(d):
    assert arrays.anosim(d, MANAGEMENT).r == pytest.approx(0.257870590097)


@either_form
def test_permdisp_is_betadisper(d):
    assert arrays.permdisp(d, MANAGEMENT, median=False).f == pytest.approx(3.868698711814)


@either_form
@pytest.mark.parametrize(("ranks", "r"), [(False, 0.773682734454), (True, 0.753849162211)])
def test_mantel_is_vegans(d, ranks, r):
    assert arrays.mantel(d, EUCLID, ranks=ranks).r == pytest.approx(r)


@either_form
def test_ordinations_are_metamds_and_cmdscale(d):
    assert arrays.nmds(d).stress == pytest.approx(0.118318553882, abs=1e-5)
    assert arrays.pcoa(d).eigenvalues == pytest.approx([1.7162661878427, 1.0223980498863])


@pytest.mark.filterwarnings("ignore::compahtui.CompahWarning")
def test_the_tests_of_groups_give_what_the_command_gives():
    command = compahtui.groups(DUNE, by="Use", simopt=6).to_dict()
    for name in ("permanova", "anosim", "permdisp"):
        assert getattr(arrays, name)(BRAY, USE).p == command[name]["p"]


@pytest.mark.filterwarnings("ignore::compahtui.CompahWarning")
def test_the_neutral_models_give_what_the_commands_give():
    fit, fitted = arrays.etienne(COUNTS), compahtui.neutral([COUNTS]).to_dict()
    assert ([fit.theta], [fit.m]) == (fitted["theta"], fitted["m"])
    assert [arrays.caswell(COUNTS).v] == compahtui.caswell([COUNTS]).to_dict()["v"]


def test_a_series_of_groups_is_matched_by_its_index():
    frame = pd.DataFrame(squareform(BRAY), DUNE.samples, DUNE.samples)
    assert arrays.permanova(frame, pd.Series(USE, DUNE.samples)[::-1]).f == pytest.approx(1.255190276922)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: arrays.distances([[20, 5], [1, 2], [9, 9]]), "No distance can be given for 2"),
        (lambda: arrays.distances(X, "bray"), "bray-curtis"),
        (lambda: arrays.linkage(1 - squareform(BRAY)), "holds similarities"),
        (lambda: arrays.pcoa(-BRAY), "negative"),
        (lambda: arrays.pcoa(X), "Give a square"),
        (lambda: arrays.nmds([0, 0, 0]), "all 0"),
        (lambda: arrays.nmds(BRAY, 0), "axes must be"),
        (lambda: arrays.anosim(BRAY, USE[1:]), "19 entries"),
        (lambda: arrays.anosim(BRAY, [None, *USE[1:]]), "no label for sample 1"),
        (lambda: arrays.permanova(BRAY, ["a"] * 20), "two groups"),
        (lambda: arrays.permanova(BRAY, USE, permutations=0), "permutations must be"),
        (lambda: arrays.mantel(BRAY, [1, 2, 3]), "same samples"),
        (lambda: arrays.caswell([1.5, 2, 3]), "whole numbers"),
        (lambda: arrays.caswell(X), "one sample"),
        (lambda: arrays.caswell([5, 3]), "fewer than 3 species"),
        (lambda: arrays.etienne([0, 0]), "cannot be fitted"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, message):
    with pytest.raises(CompahError, match=message):
        call()
