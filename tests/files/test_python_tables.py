import numpy as np
import pandas as pd
import pytest

from compahtui.core.errors import DataError
from compahtui.files.python_tables import table_from_python


def test_an_array():
    table = table_from_python([[1, 2], [3, 4]], species=["a", "a"], factors={"Year": [2019, 2020]})
    assert (table.samples, table.species, table.factors) == (
        ("1", "2"),
        ("a", "a (2)"),
        {"Year": ("2019", "2020")},
    )
    assert table.values.dtype == np.float64


def test_a_frame():
    frame = pd.DataFrame(
        {"Zone": ["in", None], "Abra": [1, 2], "Year": pd.Categorical([1, 2]), "Spio": [0.5, 0]},
        index=["A", "B"],
    )
    table = table_from_python(frame)
    assert (table.samples, table.species) == (("A", "B"), ("Abra", "Spio"))
    assert (table.values.tolist(), table.factors) == (
        [[1, 0.5], [2, 0]],
        {"Zone": ("in", ""), "Year": ("1", "2")},
    )


@pytest.mark.parametrize(
    ("values", "named", "message"),
    [
        ([1, 2], {}, "shape"),
        ([[1, 2], [3]], {}, "equal length"),
        ([["1", "x"]], {}, "real numbers"),
        ([[1j]], {}, "real numbers"),
        ([[1, np.nan]], {}, "Sample 1, species 2: nan"),
        (np.ma.array([[1, 2]], mask=[[0, 1]]), {}, "nan"),
        ([[1, 2]], {"samples": ["A", "B"]}, "samples has 2 entries, but the values have 1 row"),
        (pd.DataFrame({"Abra": pd.array([1, None], dtype="Int64")}), {}, "species Abra"),
        (
            pd.DataFrame({"Abra": ["1", "frag", "3"], "Spio": [1, 2, 3]}),
            {},
            'Abra holds numbers and also "frag"',
        ),
    ],
)
def test_refusals(values, named, message):
    with pytest.raises(DataError, match=message):
        table_from_python(values, **named)
