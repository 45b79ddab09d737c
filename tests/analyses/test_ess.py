from math import comb

import numpy as np
import pytest

from compahtui.core.errors import DataError, OptionError
from compahtui.core.options import Options
from compahtui.core.pipeline import analyse
from compahtui.files.opening import open_source
from compahtui.files.source import Source
from tests.analyses.calling import result_of
from tests.core.literal import table_of

COUNTS = [[14, 2, 0], [8, 7, 1], [1, 3, 12], [2, 0, 1]]


def hits(m):
    return np.array([[1 - comb(16 - x, m) / comb(16, m) for x in row] for row in COUNTS[:3]])


def test_the_matrix_and_the_paths_against_binomial_coefficients():
    result = result_of("ess", table_of(COUNTS), Options(nessm=10), species=["sp 2", "Sp 1"])
    grid, paths, projected, diagonal = result.views
    assert diagonal.rows[1][1:] == pytest.approx((hits(10)[1].sum(), hits(10)[1] @ hits(10)[1]))
    assert np.array([grid.row(row) for row in range(3)]) == pytest.approx(hits(10) @ hits(10).T)
    assert [notice.code for notice in result.notices] == ["samples-dropped"]
    assert paths.series[0].x == pytest.approx([hits(m)[0, 1] for m in range(1, 17)])
    assert paths.series[4].y == pytest.approx([hits(10)[1, 0]])
    # Three points lie in a plane, so their distances there are CNESS itself.
    first, second = (np.array([each.x[0], each.y[0]]) for each in projected.series[1:5:3])
    assert np.linalg.norm(first - second) == pytest.approx(
        analyse(table_of(COUNTS), Options()).matrix.lower[0]
    )


def test_awkward_tables_and_names():
    assert len(result_of("ess", table_of([[20], [30]])).views) == 2
    assert len(result_of("ess", table_of([[20, 1], [20, 1]]), sample=["1"]).views) == 3
    with pytest.raises(OptionError, match="Choose from: Sp 1"):
        result_of("ess", table_of(COUNTS), species=["Mya"])


def test_the_manuals_roulette_wheels(samples):
    wheels = open_source(Source(samples / "ROULETTE.DAT")).data
    for simopt, value in {10: 0.987, 16: 0.987, 2: 0.987, 15: 0.163, 11: 0.163}.items():
        assert round(analyse(wheels, Options(simopt=simopt)).matrix.lower[0], 3) == value
    with pytest.raises(DataError, match="undefined between American and European"):
        analyse(wheels, Options(simopt="morisita"))
