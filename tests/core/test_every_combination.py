"""Any Trans, Stand, index and strategy end in finite numbers or in our own error."""

from contextlib import suppress
from itertools import cycle, product

import numpy as np
import pytest

from compahtui.core.cluster.strategies import STRATEGIES
from compahtui.core.data.table import Table, numbered
from compahtui.core.errors import CompahError
from compahtui.core.options import Options
from compahtui.core.pipeline import analyse
from compahtui.core.prepare.standardizations import STANDARDIZATIONS
from compahtui.core.prepare.transformations import TRANSFORMATIONS
from compahtui.core.resemblance import INDICES

# A twin, an empty sample, singletons, a fraction, an absent species and a dominant one.
VALUES = np.array(
    [[9, 3, 0, 0, 1], [9, 3, 0, 0, 1], [0, 0, 0, 0, 0], [1, 1, 1, 0, 1], [0, 0.4, 800, 0, 2], [4, 7, 2, 0, 0]]
)


@pytest.mark.parametrize("index", INDICES, ids=lambda index: index.name)
def test_every_combination(index):
    """The strategies take turns, so that each meets every index with every Trans."""
    finished = 0
    for values in (VALUES, VALUES[[0, 3, 4, 5]]):
        table = Table(values, numbered(len(values)), numbered(5))
        for (trans, stand), strategy in zip(product(TRANSFORMATIONS, STANDARDIZATIONS), cycle(STRATEGIES)):
            options = Options(
                trans=trans.code, stand=stand.code, simopt=index.code, clusm=strategy.code, nessm=1
            )
            with suppress(CompahError):
                result = analyse(table, options)
                assert np.isfinite(result.matrix.lower).all()
                assert np.isfinite(result.tree.levels).all()
                finished += 1
    assert finished > 30
