import math

import numpy as np
import pytest

from compahtui.core.errors import DataError, OptionError
from compahtui.core.options import Options
from compahtui.core.prepare.steps import prepare
from tests.core import literal
from tests.core.literal import survey, table_of

THIN = [[20, 5, 0, 0], [1, 8, 3, 0], [0, 0, 0, 0], [2, 0, 0, 4], [30, 1, 2, 0]]


def prepared(rows, **options):
    return prepare(table_of(rows), Options(**options))


def gone(result):
    return [each.label for each in result.dropped]


def notices(result):
    return {notice.code: notice for notice in result.notices}


def test_transformations():
    wanted = {
        "none": [0, 0.5, 2.5, 81],
        "log": [0, math.log10(1.5), math.log10(3.5), math.log10(82)],
        "sqrt": [0, 0.5**0.5, 2.5**0.5, 9],
        "cube-root": [0, 0.5 ** (1 / 3), 2.5 ** (1 / 3), 81 ** (1 / 3)],
        "fourth-root": [0, 0.5**0.25, 2.5**0.25, 3],
        "presence": [0, 1, 1, 1],
        "round": [0, 1, 3, 81],
    }
    for trans, values in wanted.items():
        result = prepared([[0, 0.5, 2.5, 81], [1, 1, 1, 1]], trans=trans, simopt=7)
        assert result.transformed.values[0] == pytest.approx(values, rel=1e-15)
    assert prepared([[1e-20], [1]], trans="log", simopt=7).items.values[0, 0] * 1e20 == pytest.approx(
        0.4342945
    )


def test_every_standardization_equals_its_literal_formula():
    values = survey(5, 6) * 1.25
    rows, columns = values.tolist(), values.T.tolist()
    wanted = [[literal.standardized(row, columns[k], k, 9) for k in range(6)] for row in rows]
    for code in range(16):
        ours = prepared(values, stand=code, simopt=7, nessm=9).standardized.values
        np.testing.assert_allclose(
            ours, [[cell[code] for cell in row] for row in wanted], 1e-12, err_msg=code
        )


def test_a_chain_runs_in_order_after_the_transformation():
    result = prepared([[4, 1], [16, 1]], trans="sqrt", stand=(1, 8), simopt=6)
    np.testing.assert_allclose(result.items.values, [[1 / 3, 2 / 3], [0.5, 0.5]])


def test_ndrop_counts_occurrences_and_can_empty_a_sample():
    result = prepared([[5, 0, 0], [1, 0, 0], [0, 99, 0]], ndrop=1, simopt=6)
    assert [(each.kind, each.label, each.reason) for each in result.dropped] == [
        ("species", "Sp 2", "occurs in 1 sample (NDrop 1)"),
        ("species", "Sp 3", "occurs in no sample"),
        ("sample", "St 3", "is empty after NDrop 1"),
    ]


def test_small_samples_go_with_the_species_found_only_there_and_the_fix_keeps_them():
    result = prepared(THIN)
    assert gone(result) == ["St 3", "St 4", "Sp 4"]
    assert result.standardized.values.tolist() == [[20, 5, 0], [1, 8, 3], [30, 1, 2]]
    notice = notices(result)["samples-dropped"]
    assert "St 3" in notice.message
    assert "St 4" in notice.message
    assert notice.fix.changes == {"nessm": 6}
    assert gone(prepared(THIN, nessm=6)) == ["St 3"]


def test_the_original_ness_needs_two_draws():
    assert gone(prepared(THIN, simopt=31, nessm=3)) == ["St 3"]
    assert notices(prepared(THIN, simopt=31, nessm=4))["samples-dropped"].fix.changes == {"nessm": 3}


def test_totals_are_taken_as_the_step_sees_them():
    rows = [[4.5, 4.5], [20, 1], [3, 30]]
    assert gone(prepared(rows, simopt=15)) == []
    assert gone(prepared(rows, simopt=26)) == ["St 1"]
    assert gone(prepared(rows, simopt=26, dummy=1)) == []
    assert gone(prepared(rows, simopt=7, stand=14, dummy=1)) == ["St 1"]


def test_proportions_that_sum_to_a_last_digit_below_one_can_supply_one_draw():
    assert gone(prepared(survey(60, 7), stand=8, simopt=26, nessm=1)) == []


@pytest.mark.parametrize(
    "options", [{"simopt": 7}, {"simopt": 6, "dummy": 1}, {"simopt": 13, "stand": (8, 9, 5)}]
)
def test_empty_samples_can_be_kept(options):
    result = prepared(THIN, nessm=0, **options)
    assert not result.dropped
    assert not result.notices
    assert not result.standardized.values[2].any()


def test_the_dummy_is_added_after_standardizing_and_is_an_item_in_r_mode():
    result = prepared([[1, 3], [0, 0]], stand=8, simopt=6, dummy=2, mode="r")
    assert result.items.samples == ("Sp 1", "Sp 2", "Dummy")
    assert result.items.values.tolist() == [[0.25, 0], [0.75, 0], [2, 2]]
    assert result.standardized.species == ("Sp 1", "Sp 2")


@pytest.mark.parametrize("options", [{"trans": 6, "simopt": 6}, {"simopt": 15}, {"stand": 10, "simopt": 6}])
def test_what_rounding_empties_is_dropped(options):
    assert gone(prepared([[20, 0.4, 1], [11, 0.2, 3], [0.3, 0, 0]], **options)) == ["Sp 2", "St 3"]


def test_rounded_fractions_are_told_with_a_fix_that_keeps_them():
    rows = [[20.5, 1], [11, 3]]
    assert notices(prepared(rows))["fractions-rounded"].fix.changes == {"simopt": 26}
    assert notices(prepared(rows, stand=(12, 1), simopt=7))["fractions-rounded"].fix.changes == {
        "stand": (15, 1)
    }
    assert not prepared(rows, simopt=26).notices
    assert not prepared([[20 + 1e-14, 1], [11, 3]]).notices


def test_scaled_counts_are_told_only_where_individuals_are_drawn_from_them():
    counts = survey(10, 20)
    assert notices(prepared(counts * 25))["scaled-counts"].fix.changes == {"multiply_by": "0.04"}
    assert "scaled-counts" in notices(prepared(np.round(counts / 0.03), stand=10, simopt=7))
    assert not prepared(counts).notices
    assert not prepared(counts * 25, simopt=6).notices
    assert not prepared(counts, trans="log", simopt=26, nessm=1).notices


@pytest.mark.parametrize("stand", [6, 11, 13])
def test_a_species_without_spread_becomes_zeros(stand):
    result = prepared([[0.1 + 0.2, 1], [0.3, 2], [0.3, 4]], stand=stand, simopt=7)
    assert not result.items.values[:, 0].any()
    assert "Sp 1" in notices(result)["constant-species"].message


def test_min_contribution_keeps_the_species_that_differ_most():
    # The sums of squares are 50, 32, 18 and 0.
    result = prepared([[0, 8, 1, 5], [10, 0, 7, 5]], min_contribution=32, simopt=7)
    assert result.standardized.species == ("Sp 1", "Sp 2")
    assert result.dropped[0].reason == "holds 18% of the sum of squares, below 32%"


@pytest.mark.parametrize(
    ("rows", "options", "words"),
    [
        (THIN, {"nessm": 30}, "NESSm 30 leaves 1 of 4 samples.*NESSm 6"),
        (THIN, {"ndrop": 9}, "NDrop 9 leaves 0 of 4 species"),
        (THIN, {"ndrop": 3, "mode": "r", "simopt": 6}, "NDrop 3 leaves 1 of 4 species"),
        (THIN, {"min_contribution": 100, "simopt": 7}, "min_contribution"),
        ([[0.1, 3], [0.2, 0]], {"trans": 6, "simopt": 6}, "Trans 6"),
        ([[1, 2]], {}, "1 sample and 2 species"),
        ([[0, 0], [0, 0]], {}, "empty"),
        ([[1, 2], [3, -4]], {"simopt": 6}, r"Sp 2 in sample St 2 is negative \(-4\).*Bray-Curtis"),
        ([[1, 2], [3, -4]], {"simopt": 1, "trans": 5}, "Sp 2 in sample St 2 is negative"),
        ([[1, 2], [3, -4]], {"simopt": 7, "trans": 3}, "negative.*Trans 3"),
        ([[1, 2], [3, -4]], {"simopt": 7, "stand": 14}, "negative.*Stand 14"),
        (THIN, {"simopt": 6, "stand": (13, 4)}, "Stand 13.* made negative"),
        (THIN, {"simopt": 7, "stand": (13, 10)}, "Stand 13.* made negative"),
        (THIN, {"simopt": 7, "stand": (13, 7)}, "Stand 7.* undefined for Sp 1"),
        ([[1, 2], [3, 1e200]], {"simopt": 7}, r"Sp 2 in sample St 2 is 1e\+200"),
        ([[1, 2], [1e-200, 1]], {"simopt": 7}, "Sp 1 in sample St 2 is 1e-200"),
    ],
)
def test_refusals_name_the_place_and_the_cause(rows, options, words):
    with pytest.raises(DataError, match=words):
        prepared(rows, **options)


def test_nessm_0_is_refused_only_where_it_is_used():
    with pytest.raises(OptionError, match="NESSm"):
        prepared(THIN, nessm=0)


def test_ness_in_r_mode_offers_a_recipe_that_runs():
    with pytest.raises(OptionError, match="Stand 12") as refusal:
        prepared(THIN, mode="r")
    options = Options(mode="r").changed(refusal.value.fix.changes)
    assert (options.stand, options.simopt, options.clusm) == ((12,), 4, 3)
    assert prepare(table_of(THIN), options).items.samples == ("Sp 1", "Sp 2", "Sp 3")
