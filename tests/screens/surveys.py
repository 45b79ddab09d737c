"""Data for the app's tests, and SciPy's answers for them."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.cluster import hierarchy
from scipy.spatial.distance import pdist

BRAY_CURTIS = ("dune.csv", "--simopt", "6")


def dune():
    return pd.read_csv("dune.csv", index_col=0).select_dtypes("number")


def dune_tree(method="average"):
    """The linkage, and its cophenetic r."""
    distances = pdist(dune(), "braycurtis")
    tree = hierarchy.linkage(distances, method)
    return tree, hierarchy.cophenet(tree, distances)[0]


def write_large(samples, name="large.csv"):
    counts = np.random.default_rng(1).poisson(2, (samples, 30))
    rows = [f"S{number}," + ",".join(map(str, row)) for number, row in enumerate(counts.tolist(), 1)]
    header = "Sample," + ",".join(f"Species {number}" for number in range(30))
    Path(name).write_text("\n".join([header, *rows]), encoding="utf-8")
    return name
