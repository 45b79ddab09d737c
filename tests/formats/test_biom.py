import gzip
import json

import pytest

from compahtui.core.errors import DataError
from compahtui.files.opening import open_source
from compahtui.files.source import Source
from tests.files.test_opening import saved

SPARSE = {
    "format": "Biological Observation Matrix 1.0.0",
    "matrix_type": "sparse",
    "shape": [3, 2],
    "rows": [
        {"id": "OTU1", "metadata": {"taxonomy": ["k__Bacteria", "p__Firmicutes", "c__"]}},
        {"id": "OTU2", "metadata": {"taxonomy": "k__Archaea; p__Euryarchaeota"}},
        {"id": "OTU3", "metadata": None},
    ],
    "columns": [{"id": "Île", "metadata": {"Depth": 5}}, {"id": "S2", "metadata": {"Depth": None}}],
    "data": [[0, 0, 4], [1, 1, 2.5], [2, 0, 7]],
}
DENSE = SPARSE | {"matrix_type": "dense", "data": [[4, 0], [0, 2.5], [7, 0]]}


def read(biom, pack=bytes):
    return open_source(Source(saved("t.biom", pack(json.dumps(biom, ensure_ascii=False).encode())))).data


@pytest.mark.parametrize("biom", [SPARSE, DENSE])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_columns_are_samples(biom, pack):
    table = read(biom, pack)
    assert (table.samples, table.values.tolist()) == (("Île", "S2"), [[4, 0, 7], [0, 2.5, 0]])


def test_metadata_are_factors_and_ranks():
    table = read(SPARSE)
    assert table.factors == {"Depth": ("5", "")}
    assert table.taxonomy["Phylum"] == ("Firmicutes", "Euryarchaeota", "")


@pytest.mark.parametrize(
    "biom",
    [
        *(SPARSE | {"data": [cell]} for cell in ([3, 0, 1], [-1, 0, 1], [0.5, 0, 1], [0, 0, None], [0, 0])),
        SPARSE | {"shape": [2, 3]},
        SPARSE | {"rows": 3},
        DENSE | {"data": [[4, 0, 7], [0, 2, 0]]},
    ],
)
def test_data_that_do_not_fit_are_refused(biom):
    with pytest.raises(DataError, match="do not fit"):
        read(biom)
