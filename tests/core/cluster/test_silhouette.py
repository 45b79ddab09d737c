"""Silhouette widths against R's cluster 2.1.4 and their definition, and the automatic cut."""

from statistics import mean

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import compahtui
from compahtui.core.cluster.silhouette import best_cut, silhouette_widths
from compahtui.core.options import Options
from compahtui.core.pipeline import analyse
from tests.analyses.calling import result_of
from tests.core.literal import survey, table_of

BRAY_CURTIS = Options(simopt="bray-curtis")
# data(dune); d <- vegdist(dune); silhouette(cutree(hclust(d, "average"), 4), d)[, 3]
DUNE_WIDTHS = (
    "0 -0.0370740427 0.0159316031 0.0733827046 0.2249117128 0.2035159371 0.1793613262 -0.0239371419 "
    "0.2017414811 0.1747710899 0.0349925089 0.1141309727 0.1146184691 0.4097942944 0.5395295097 0.4484085759 "
    "0.2836138380 0.0948898277 0.2221338944 0.5307776745"
)


@pytest.fixture
def dune(samples):
    return compahtui.read(samples / "dune.csv")


def literal_widths(square, groups):
    for item, own in enumerate(groups):
        to = {g: [square[item][k] for k, its in enumerate(groups) if its == g and k != item] for g in groups}
        if not to[own]:
            yield 0
            continue
        a, b = mean(to[own]), min(mean(each) for group, each in to.items() if group != own)
        yield (b - a) / max(a, b)


def test_the_widths_of_dune_are_those_of_r(dune):
    widths = result_of("run", dune, BRAY_CURTIS, cut=4).to_dict()["silhouette"]["widths"]
    assert widths == pytest.approx(list(map(float, DUNE_WIDTHS.split())), abs=1e-9)


def test_the_automatic_cut_of_dune_is_the_best_of_r(dune):
    result = result_of("run", dune, BRAY_CURTIS, cut="auto")
    assert result.json["membership"].max() == 2
    assert result.json["silhouette"]["mean"] == pytest.approx(0.2932785201)
    assert "--cut auto" in result.request.command_line()


@given(st.integers(0, 999), st.integers(3, 14), st.sampled_from(["cness", "kulczynski", "euclidean-squared"]))
def test_the_best_cut_has_the_largest_literal_mean(seed, samples, index):
    run = analyse(table_of(survey(samples, 15, seed)), Options(simopt=index))
    square = run.options.index.distance(run.matrix.square())
    cuts = range(2, min(samples, 11))
    means = {count: mean(literal_widths(square, run.tree.cut(count).tolist())) for count in cuts}
    count, width = best_cut(run.matrix, run.options.index, run.tree)
    assert width == pytest.approx(max(means.values()))
    assert width == pytest.approx(means[count])


def test_identical_samples_have_no_width():
    run = analyse(table_of([[1, 2]] * 4), BRAY_CURTIS)
    assert silhouette_widths(run.matrix, run.options.index, np.array([1, 1, 2, 2])).tolist() == [0] * 4


def test_one_group_has_no_silhouette(dune):
    assert result_of("run", dune, BRAY_CURTIS, cut=1).json["silhouette"] is None


def test_a_best_cut_of_noise_is_called_weak():
    noise = table_of(np.random.default_rng(0).poisson(9, (30, 40)))
    assert "weak-groups" in [each.code for each in result_of("run", noise, BRAY_CURTIS, cut="auto").notices]


def test_an_ordination_takes_the_automatic_cut(dune):
    assert "cut into 2 groups" in result_of("ordinate", dune, BRAY_CURTIS, cut="auto").methods.text
