"""Data for the app's tests, and SciPy's answers for them."""

import os
from itertools import permutations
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


def dune_groups(metric, count, method="average"):
    """SciPy's cut, from 0 in the order of each group's first member."""
    values = dune() > 0 if metric in ("jaccard", "dice") else dune()
    return hierarchy.cut_tree(hierarchy.linkage(pdist(values, metric), method), count).ravel()


def fewest_moved(first, second):
    """By trying every pairing of the groups."""
    return min(
        sum(pairing[a] != b for a, b in zip(first, second, strict=True))
        for pairing in permutations(range(max(*first, *second) + 1))
    )


def saved_files():
    return sorted(Path(os.environ["COMPAHTUI_STATE"], "runs").glob("*.json"))


def missing(screen, *texts):
    """Those of the texts that the screen lacks, however its lines are wrapped."""
    words = " ".join(screen.replace("│", " ").split())
    return [text for text in texts if text not in screen and text not in words]
