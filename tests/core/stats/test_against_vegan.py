"""Expected values are from vegan 2.6-4 on the dune data, by tests/r/vegan.R, with 49,999 permutations."""

import numpy as np
import pytest

from compahtui.core.ordination.nmds import nmds
from compahtui.core.ordination.pcoa import pcoa
from compahtui.core.ordination.procrustes import procrustes
from compahtui.core.stats.anosim import anosim
from compahtui.core.stats.mantel import factor_distances, mantel
from compahtui.core.stats.permanova import permanova
from compahtui.core.stats.permdisp import permdisp
from compahtui.core.stats.permutations import PermutationScheme
from compahtui.core.stats.simper import simper
from tests.core.stats.surveys import distances_of, dune, dune_codes

VALUES, MANAGEMENT, USE = dune().values, dune_codes("Management"), dune_codes("Use")
BRAY, EUCLID = distances_of(VALUES), distances_of(VALUES, "euclidean")
MANY = PermutationScheme(19_999)


def near_p(p):
    """Within four standard errors of the difference between the two programs' estimates."""
    return pytest.approx(p, abs=4 * (p * (1 - p) * (1 / 20_000 + 1 / 50_000)) ** 0.5)


@pytest.mark.parametrize(
    ("codes", "strata", "r", "p"),
    [
        (MANAGEMENT, None, 0.257870590097, 0.00896),
        (MANAGEMENT, USE, 0.257870590097, 0.01554),
        (USE, None, 0.0504593090956, 0.2352),
    ],
)
def test_anosim(codes, strata, r, p):
    found = anosim(BRAY, codes, PermutationScheme(19_999, strata=strata))
    assert (found.r, found.p) == (pytest.approx(r, rel=1e-9), near_p(p))


@pytest.mark.parametrize(("strata", "p"), [(None, 0.25512), (MANAGEMENT, 0.37276)])
def test_adonis2(strata, p):
    found = permanova(BRAY, USE, PermutationScheme(19_999, strata=strata))
    assert (found.f, found.r2) == pytest.approx((1.255190276922, 0.128668969163), rel=1e-9)
    assert found.p == near_p(p)


@pytest.mark.parametrize(
    ("median", "f", "p", "spreads", "digits"),
    [
        (False, 3.868698711814, 0.02816, [0.570881128331, 0.255285045067, 0.165246785863], 1e-9),
        # vegan stops its search for the median sooner than we do.
        (True, 1.950640064708, 0.16624, [0.564437138272, 0.252516718983, 0.111090729769], 1e-3),
    ],
)
def test_betadisper(median, f, p, spreads, digits):
    found = permdisp(BRAY, MANAGEMENT, MANY, median=median)
    assert [found.f, *found.spreads[:3]] == pytest.approx([f, *spreads], rel=digits)
    assert found.p == near_p(p)


def test_simper():
    found = simper(VALUES[MANAGEMENT == 0], VALUES[MANAGEMENT == 1])
    assert found.average[:2] == pytest.approx([0.0301519639085, 0.0613738749702])
    assert found.sd[:2] == pytest.approx([0.0208206135615, 0.0341932732183])
    assert found.ratio[:2] == pytest.approx([1.4481784515866, 1.7949107878133])
    assert [*found.first_means[:2], *found.second_means[:2]] == pytest.approx([1 / 6, 14 / 3, 7 / 3, 0])
    assert found.average.sum() == pytest.approx(0.6247168629028)


def test_mantel():
    few, factors = PermutationScheme(9), np.column_stack([np.arange(1.0, 21), np.arange(1, 21) * 7 % 11])
    assert mantel(BRAY.lower, EUCLID.lower, 20, few).r == pytest.approx(0.773682734454)
    assert mantel(BRAY.lower, EUCLID.lower, 20, few, ranks=True).r == pytest.approx(0.753849162211)
    assert mantel(BRAY.lower, factor_distances(factors), 20, few).r == pytest.approx(0.299387775858)
    found = mantel(BRAY.lower, factor_distances(factors[:, 1:]), 20, MANY)
    assert (found.r, found.p) == (pytest.approx(-0.0664363359145), near_p(0.77652))


def test_cmdscale():
    found = pcoa(BRAY)
    assert found.eigenvalues == pytest.approx([1.7162661878427, 1.0223980498863])
    assert (len(found.negative), found.negative[0]) == (5, pytest.approx(-0.0967856710673))
    assert found.total == pytest.approx(4.8888719227320)


def test_protest():
    found = procrustes(pcoa(BRAY).scores, pcoa(EUCLID).scores, PermutationScheme())
    assert (found.correlation, found.m2, found.p) == pytest.approx((0.9337001446192, 0.1282040399380, 0.001))
    assert found.residuals[:3] == pytest.approx([0.1806604657691, 0.0106464087588, 0.0540830424355])


@pytest.mark.parametrize(
    ("distances", "axes", "stress"),
    [
        (BRAY, 2, 0.118318553882),
        (BRAY, 3, 0.0722691761249),
        (distances_of(VALUES > 0, "jaccard"), 2, 0.106716868809),
    ],
)
def test_metamds(distances, axes, stress):
    assert nmds(distances, axes).stress == pytest.approx(stress, abs=1e-5)
