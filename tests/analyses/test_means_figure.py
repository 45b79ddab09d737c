import numpy as np

from compahtui.core.data.table import Table
from tests.analyses.calling import result_of


def test_intervals_stop_at_0_and_each_measure_counts_its_own_replicates():
    values = np.array([[0, 0], [1, 1], [40, 9], [5, 5], [6, 5], [5, 6]], dtype=float)
    table = Table(values, tuple("abcdef"), ("Mya", "Spio"), {"Zone": ("In",) * 3 + ("Out",) * 3})
    charts = {view.title: view for view in result_of("diversity", table, by=("Zone",)).views}
    assert charts["N plot"].series[0].lower[0] == 0
    assert charts["N plot"].caption.endswith("cut off at the possible range (n = 3 samples).")
    assert all(charts[title].caption.endswith("(n = 2 to 3 samples).") for title in ("H′ plot", "S plot"))
