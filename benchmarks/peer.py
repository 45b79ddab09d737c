"""The fastest common route without compahtui: SciPy's pdist, then fastcluster.

As a script, `peer.py FILE.csv INDEX` goes from a CSV file to the levels and the cophenetic r, as JSON.
"""

import json
import sys

import fastcluster
import numpy as np
from scipy.spatial.distance import pdist


def cness_rows(counts, m=10):
    """Rows whose Euclidean distances are CNESS. Only the non-zero counts are worked on."""
    rows, columns = np.nonzero(counts)
    present, totals = counts[rows, columns], counts.sum(axis=1)[rows]
    miss = np.ones(len(present))
    for drawn in range(m):
        miss *= np.maximum(1 - present / (totals - drawn), 0)
    hits = np.zeros(counts.shape)
    hits[rows, columns] = 1 - miss
    return hits / np.linalg.norm(hits, axis=1, keepdims=True)


def distances(counts, index):
    return pdist(cness_rows(counts)) if index == "cness" else pdist(counts, "braycurtis")


def upgma(condensed, keep=False):
    """Unless the distances are needed again, fastcluster may work in place, which saves it a copy."""
    return fastcluster.linkage(condensed, "average", preserve_input=keep)


def main(path, index):
    from scipy.cluster.hierarchy import cophenet

    with open(path, encoding="utf-8") as file:  # noqa: PTH123
        columns = file.readline().count(",")
        counts = np.loadtxt(file, delimiter=",", usecols=range(1, columns + 1))
    condensed = distances(counts, index)
    tree = upgma(condensed, keep=True)
    # Centring in place and taking dot products is quicker than cophenet's own correlation.
    joins_at = cophenet(tree)
    joins_at -= joins_at.mean()
    condensed -= condensed.mean()
    correlation = condensed @ joins_at / np.sqrt((condensed @ condensed) * (joins_at @ joins_at))
    print(json.dumps({"levels": tree[:, 2].tolist(), "cophenetic_r": correlation}))


if __name__ == "__main__":
    main(*sys.argv[1:])
