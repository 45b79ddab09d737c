"""Blocked tests, exact p values, pairwise PERMDISP and within-group SIMPER."""

from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.spatial.distance import pdist

from compahtui.core.data.matrix import Matrix
from compahtui.core.data.table import numbered
from compahtui.core.options import Options
from compahtui.core.stats import simper as simper_module
from compahtui.core.stats.anosim import anosim
from compahtui.core.stats.blocked import blocked_anosim, blocked_permanova
from compahtui.core.stats.mantel import mantel
from compahtui.core.stats.permanova import permanova
from compahtui.core.stats.permdisp import permdisp
from compahtui.core.stats.permutations import PermutationScheme
from tests.analyses.calling import result_of
from tests.core.stats.surveys import distances_of, dune, dune_codes, null_counts, table_of

BRAY = Options(simopt=6)


def test_blocked_f_is_that_of_adonis2_and_r_is_the_mean_within_strata():
    distances, codes, strata = distances_of(dune().values), dune_codes("Management"), dune_codes("Use")
    scheme = PermutationScheme(9, strata=strata)
    # adonis2(d ~ Management + Use, by = "margin")
    found = blocked_permanova(distances, codes, scheme)
    assert (found.f, found.r2) == pytest.approx((2.45471097638, 0.3003443929907))
    each = [
        anosim(distances.keep_items(np.flatnonzero(strata == k)), codes[strata == k], PermutationScheme(1)).r
        for k in range(3)
    ]
    assert blocked_anosim(distances, codes, scheme).r == pytest.approx(np.nanmean(each))


def test_with_strata_the_table_leads_with_the_blocked_statistics():
    """Blocks differ far more than treatments do, but the treatments are apart within every block."""
    blocks, treated = np.arange(24) // 6, np.arange(24) % 2
    values = 100.0 * blocks + 5 * treated + np.random.default_rng(0).random(24) + 1
    table = table_of(np.column_stack([values, values]), Block=blocks, Treated=treated)
    found = result_of(
        "groups", table, Options(simopt="euclidean"), by="Treated", strata="Block", design="none"
    )
    by_anosim, by_permanova = found.views[0].rows[:2]
    assert (by_anosim[1], by_anosim[3]) == (pytest.approx(1), "well separated")
    assert by_permanova[1] > 100
    assert found.json["blocked"]["f"] > 100 > 1 > found.json["permanova"]["f"]


def test_with_strata_permdisp_is_the_paired_test_of_the_spreads():
    table = table_of(null_counts(np.random.default_rng(0), 14), Block=np.arange(14) // 2, Year="ab" * 7)
    found = result_of("groups", table, BRAY, by="Year", strata="Block")
    gaps = np.diff(found.json["permdisp"]["distances"])[::2]
    paired = pytest.approx(7 * gaps.mean() ** 2 / gaps.var(ddof=1))
    assert (found.views[0].rows[3][1], found.json["blocked"]["permdisp_f"]) == (paired, paired)


def test_a_blocked_pair_is_the_exact_paired_test():
    gaps = np.array([1.0, 2.5, -0.5, 3, 1.5, -1.2, 2])
    values = np.column_stack([np.arange(7) * 10, np.arange(7) * 10 + gaps]).reshape(14, 1)
    scheme = PermutationScheme(strata=np.arange(14) // 2)
    sums = np.abs(np.array(list(product([1, -1], repeat=7))) @ gaps)
    found = blocked_permanova(distances_of(values, "euclidean"), np.arange(14) % 2, scheme)
    assert found.p == pytest.approx(np.mean(sums >= sums[0] - 1e-9))
    assert found.f == pytest.approx(7 * gaps.mean() ** 2 / gaps.var(ddof=1))


def test_blocked_tests_hold_their_level_where_strata_differ_and_are_uneven():
    random, strata = np.random.default_rng(0), np.repeat(range(3), [6, 8, 10])
    codes, rejected = np.array([0] * 4 + [1] * 2 + [0] * 4 + [1] * 4 + [0] * 2 + [1] * 8), np.zeros(2)
    for seed in range(300):
        distances = distances_of(null_counts(random, 24) * (1 + 3 * strata[:, None]))
        given = codes, PermutationScheme(19, seed, strata)
        rejected += [test(distances, *given).p <= 0.05 for test in (blocked_anosim, blocked_permanova)]
    # Of 300 trials at 5%, 99% of counts lie from 6 to 25.
    assert 6 <= rejected.min() <= rejected.max() <= 25


def test_no_p_of_a_small_design_is_below_its_floor():
    counts = null_counts(np.random.default_rng(0), 8)
    counts[4:] = counts[4:, ::-1] * np.array([[1], [9], [30], [90]])
    for seed in range(3):
        found = result_of(
            "groups", table_of(counts, Zone="aaaabbbb"), BRAY.changed(seed=seed), by="Zone"
        ).json
        every = np.array(
            [*(found[test]["p"] for test in ("anosim", "permanova", "permdisp")), *found["indval"]["p"]]
        )
        assert found["exact"]
        assert every.min() == pytest.approx(1 / 35)
        assert 35 * every == pytest.approx(np.round(35 * every))
    lower = distances_of(counts[:5]).lower
    assert mantel(lower, lower, 5, PermutationScheme()).p == 1 / 120


@pytest.mark.parametrize("median", [True, False])
def test_identical_replicates_have_no_spread_to_test(median):
    exact = distances_of(np.repeat(null_counts(np.random.default_rng(0), 3), 5, axis=0)).lower
    noisy = Matrix(exact + 1e-9 * np.random.default_rng(0).random(len(exact)), numbered(15))
    found = permdisp(noisy, np.arange(15) // 5, PermutationScheme(), median=median)
    assert not found.spreads.any()
    assert np.isnan([found.f, found.p, permanova(noisy, np.arange(15) // 5, PermutationScheme(9)).f]).all()


def test_pairwise_permdisp_is_vegans():
    """permutest(betadisper(d, Management), pairwise = TRUE), whose t is the root of F."""
    pairs = result_of("groups", dune(), BRAY, by="Management").json["pairwise"]
    found = {"-".join(sorted(pair["groups"])): pair["permdisp"] for pair in pairs}
    expected = {
        "BF-HF": (0.563444, 0.587),
        "BF-NM": (2.238721, 0.069),
        "HF-NM": (2.101725, 0.068),
        "NM-SF": (0.948525, 0.371),
    }
    for pair, (t, p) in expected.items():
        assert found[pair]["f"] == pytest.approx(t**2, rel=1e-3)
        assert found[pair]["p"] == pytest.approx(p, abs=0.06)


@given(
    arrays(float, st.tuples(st.integers(3, 7), st.just(4)), elements=st.integers(0, 5)), st.integers(1, 60)
)
def test_within_group_simper_is_the_literal_formula(counts, block):
    counts[:, 0] += 1
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(simper_module, "_BLOCK_CELLS", block)
        found = simper_module.simper_within(counts)
    parts = np.array([2 * np.minimum(a, b) / (a + b).sum() for a, b in combinations(counts, 2)])
    assert found.average == pytest.approx(parts.mean(axis=0))
    assert found.sd == pytest.approx(parts.std(axis=0, ddof=1), abs=1e-7)
    assert found.average.sum() == pytest.approx(1 - pdist(counts, "braycurtis").mean())


def test_groups_of_one_sample_each_get_simper_and_no_test():
    found = result_of("groups", table_of([[1, 3], [3, 3], [0, 4]], Zone="abc"), BRAY, by="Zone")
    assert found.json["simper"][0]["average"] == pytest.approx([0.2, 0])
    assert [view.title for view in found.views] == ["Tests", "SIMPER", "Ordination"]
    assert [notice.code for notice in found.notices] == ["no-group-replicates"]
    assert np.isnan(found.json["permanova"]["p"])
    assert "ANOSIM" not in found.methods.text
