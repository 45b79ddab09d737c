"""Findings where the cells of a mixed design hold unequal numbers of samples."""

import numpy as np
import pytest

import compahtui


@pytest.mark.filterwarnings("ignore::compahtui.CompahWarning")
def test_no_effect_at_all_has_an_f_of_zero_and_not_below():
    # The sites' effects of shade cancel, and the one site in the east has the fewest samples.
    sites = [("west", "P", 3, 4), ("west", "Q", -3, 4), ("west", "R", 0, 4), ("east", "S", 0, 1)]
    rows = [
        (coast, site, shade, 20 + effect * (shade == "a") + noise)
        for coast, site, effect, pairs in sites
        for shade in "ab"
        for noise in (-2, 2) * pairs
    ]
    *columns, totals = zip(*rows, strict=True)
    factors = dict(zip(("Coast", "Site", "Shade"), columns, strict=True))
    table = compahtui.make_table(np.c_[totals, np.ones(len(rows))], factors=factors)
    result = compahtui.measure(table, of="N", by="Shade", design="Coast/Site * Shade", random="Site")
    assert "F(1,2) = 0.00" in str(result.to_dict()["findings"])
