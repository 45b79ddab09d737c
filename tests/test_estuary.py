from pathlib import Path

import pandas

from scripts.simulate_estuary import simulate, write_csv


def test_the_script_makes_the_estuary(samples):
    write_csv(*simulate(), Path("again.csv"))
    again, stored = pandas.read_csv("again.csv"), pandas.read_csv(samples / "estuary.csv")
    # NumPy may change a distribution's stream between versions, so the values are held to their design only.
    assert again.columns.equals(stored.columns)
    assert again["Site"].equals(stored["Site"])
    for table in (again, stored):
        assert table["Mud"].corr(table["Carbon"]) > 0.9
        assert table["Nitrogen"].skew() > 1
