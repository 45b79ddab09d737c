"""Each form of measure, against its definition worked by hand or by a slow formula."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from compahtui.core.data.matrix import Matrix
from compahtui.core.data.table import Table
from compahtui.core.errors import CompahError
from compahtui.core.measures.biotic import AMBI_CLASSES, M_AMBI_CLASSES
from compahtui.core.measures.offered import offered_measures
from compahtui.core.measures.values import measure, measures_of, with_measures

NAN = math.nan
TABLE = Table(
    np.array([[6.0, 2, 2, 0], [0, 1, 0, 3], [0, 0, 0, 0], [1, 1, 7, 1]]),
    ("a", "b", "empty", "d"),
    ("Baetis rhodani", "Baetis niger", "Perla (Perla) grandis", "Tubifex tubifex"),
    {"Zone": ("x", "x", "y", "y"), "Depth (m)": ("1", "2", "NA", "4")},
    {
        "Order": ("Ephemeroptera", "Ephemeroptera", "Plecoptera", "Tubificida"),
        "Group": ("I", "3", "not assigned", "V"),
        "Score": ("4", "6", "10", ""),
    },
)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("S", [3, 2, 0, 4]),
        ("n", [10, 4, 0, 10]),
        ("simpson", [0.56, 0.375, NAN, 0.48]),
        ("ES2", [2 - 17 / 45, 1.5, NAN, 2 - 21 / 45]),
        ("baetis niger", [2, 1, 0, 1]),
        ("Perla (Perla) grandis", [2, 0, 0, 7]),
        ("Depth (m)", [1, 2, NAN, 4]),
        ("count(Baetis*)", [8, 1, 0, 2]),
        ("count(Perla (Perla) grandis|Tubifex*)", [2, 3, 0, 8]),
        ("count(Score>=6)", [4, 1, 0, 8]),
        ("count(Order!=Ephemeroptera|Plecoptera)", [0, 3, 0, 1]),
        ("percent(Order=Ephemeroptera|Plecoptera|Trichoptera)", [100, 25, NAN, 90]),
        ("richness(order = Ephemeroptera)", [2, 1, 0, 2]),
        ("weighted(Score)", [5.6, 6, NAN, 80 / 9]),
        ("sum(Score)", [20, 6, 0, 20]),
        ("average(Score)", [20 / 3, 6, NAN, 20 / 3]),
        ("ambi(Group)", [0.75, 5.25, 7, 3]),
    ],
)
def test_values(text, expected):
    np.testing.assert_allclose(measure(TABLE, text).values, expected)


def test_a_score_tells_the_share_without_a_value_and_warns_above_a_fifth():
    ambi = measure(TABLE, "ambi(Group)")
    np.testing.assert_allclose(ambi.unscored, [20, 0, NAN, 70])
    assert "in 1 sample (up to 70%), whose scores are unreliable: d." in ambi.notices[0].message


def by_factor_analysis(values, groups, high=None):
    """The paper's steps: principal axes, any rotation, scores, and the place between the references."""
    rows = []
    for counts in values:
        shares = counts[counts > 0] / counts.sum()
        rows.append([1.5 * (groups - 1) @ counts / counts.sum(), -shares @ np.log2(shares), len(shares)])
    rows = np.array([*rows, [6, 0, 0], high or [0, *np.max(rows, axis=0)[1:]]])
    z = (rows - rows.mean(axis=0)) / rows.std(axis=0, ddof=1)
    roots, axes = np.linalg.eigh(np.cov(z.T))
    scores = z @ (axes * np.sqrt(roots)) @ np.linalg.qr(np.random.default_rng(0).normal(size=(3, 3)))[0]
    span = scores[-1] - scores[-2]
    return (scores[:-2] - scores[-2]) @ span / (span @ span)


@pytest.mark.parametrize(("rest", "high"), [("", None), ("; AMBI=1; H=4, S=42", [1, 4, 42])])
def test_m_ambi(rest, high):
    values, groups = np.random.default_rng(3).poisson(1.2, (9, 10)) + np.eye(9, 10), np.arange(10) % 5 + 1
    table = Table(values, tuple("abcdefghi"), tuple("ABCDEFGHIK"), taxonomy={"EG": tuple(map(str, groups))})
    found = measure(table, f"m-ambi(EG{rest})").values
    np.testing.assert_allclose(found, by_factor_analysis(values, groups, high))


def test_classes():
    assert [AMBI_CLASSES.of(value).split()[0] for value in (1.2, 1.21, 3.3, 4, 6, 7)] == [
        *("Undisturbed", "Slightly", "Slightly", "Moderately", "Heavily", "Extremely")
    ]
    assert [M_AMBI_CLASSES.of(value) for value in (0.1, 0.6, 1.1, NAN)] == ["Bad", "Good", "High", ""]


def test_names_and_leading_taxa():
    found = measures_of(
        TABLE, ["EPT=percent(Order=Plecoptera)", "count(Order=Plecoptera)", "leading(2; Order)"]
    )
    assert [each.name for each in found] == ["EPT", "count(Order=Plecoptera)", "Ephemeroptera", "Plecoptera"]
    assert found[2].values.tolist() == [8, 1, 0, 2]


def test_a_variable_wins_an_index_s_name_and_the_advice_reaches_the_index():
    table = replace(TABLE, factors={"N": ("0.1", "0.2", "0.3", "0.4")})
    assert measure(table, "N").notices[0].message.endswith("write individuals.")
    assert measure(table, "individuals").values.tolist() == [10, 4, 0, 10]


@pytest.mark.parametrize(
    ("texts", "words"),
    [
        (["weighted(Group)"], 'Group is "I" for Baetis rhodani, which is not a number'),
        (["ambi(Score)"], 'Score is "6" for Baetis niger, which is not an ecological group'),
        (["ambi(Size)"], 'No column "Size" describes the species. Choose from: Order'),
        (["count(Order=Diptera)"], 'No species has Order "Diptera"'),
        (["count(=)"], "names no taxa"),
        (["Baetis nigr"], "Did you mean Baetis niger"),
        (["Zone"], "not a number"),
        (["AMBI"], r"as in ambi\(Group\)"),
        (["leading(many)"], "needs a number"),
        (["m-ambi(Group; S=0)"], "needs a reference"),
        (["X=S", "X=N"], "Two measures are called X"),
    ],
)
def test_refusals(texts, words):
    with pytest.raises(CompahError, match=words):
        measures_of(TABLE, texts)


def test_a_matrix_has_only_its_variables():
    matrix = Matrix(np.ones(3), ("a", "b", "c"), factors={"Mud": ("1", "2", "3")})
    assert measure(matrix, "mud").values.tolist() == [1, 2, 3]
    with pytest.raises(CompahError, match="Open the table"):
        measure(matrix, "S")


def test_measures_become_variables_of_some_samples():
    factors, _ = with_measures(
        {"Zone": ("y", "y")}, ("d", "empty"), TABLE, ["zone", "s", "simpson", "Nothing"]
    )
    assert factors == {"Zone": ("y", "y"), "S": ("4", "0"), "simpson": ("0.48", "")}


@settings(max_examples=15, deadline=None, derandomize=True)
@given(arrays(float, (3, 4), elements=st.integers(0, 60)))
def test_every_offered_measure_lies_within_its_limits(counts):
    table = replace(TABLE, values=np.vstack([counts, np.ones(4)]))
    for each in (one for text, *_ in offered_measures(table) for one in measures_of(table, [text])):
        values = each.values[~np.isnan(each.values)]
        np.testing.assert_allclose(values, np.clip(values, *each.limits), atol=1e-12)
