"""The engine within one process: indices, strategies and awkward data."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.spatial.distance import pdist, squareform

from benchmarks import peer
from benchmarks.measure import Row, in_turn
from benchmarks.tables import as_table, survey, survey_file, weighed
from compahtui.core.cluster.linkage import link
from compahtui.core.cluster.strategies import STRATEGIES
from compahtui.core.data.matrix import Matrix
from compahtui.core.numerics.arrays import Floats
from compahtui.core.options import Options
from compahtui.core.prepare.steps import prepare
from compahtui.core.resemblance import INDICES
from compahtui.core.resemblance.compute import resemblance
from compahtui.files.opening import open_source
from compahtui.files.source import Source

LARGE = 8192
HEADLINE_INDICES = ("bray-curtis", "cness")

# SciPy's name for each index that it has, and whether it is given presences.
_IN_SCIPY = {
    "jaccard": ("jaccard", True),
    "marczewski-steinhaus": ("jaccard", True),
    "sorensen": ("dice", True),
    "pearson": ("correlation", False),
    "canberra": ("canberra", False),
    "bray-curtis": ("braycurtis", False),
    "percent-dissimilarity": ("braycurtis", False),
    "euclidean": ("euclidean", False),
    "euclidean-squared": ("sqeuclidean", False),
    "manhattan": ("cityblock", False),
    "cosine": ("cosine", False),
}


def our_matrix(values: Floats, options: Options) -> Matrix:
    return resemblance(prepare(as_table(values), options), options).matrix


def our_sorting(matrix: Matrix, options: Options) -> Floats:
    """The levels as distances. Like fastcluster's, this work leaves out the cophenetic correlation."""
    tree = link(matrix, options.index.similarity, options.strategy, options.beta).tree
    return options.index.distance(tree.levels)


def our_levels(values: Floats, options: Options) -> Floats:
    return our_sorting(our_matrix(values, options), options)


def check_levels(ours: Floats, theirs: Floats) -> str:
    """Programs break ties differently, which moves some levels a little; without ties they are the same."""
    gaps = np.abs(np.sort(ours) - np.sort(theirs))
    if gaps.max() < 1e-9:
        return "levels agree to 1e-9"
    if gaps.mean() > 1e-3 * np.mean(theirs):
        raise AssertionError(f"The levels differ from the peer's, by {gaps.mean():.3g} on average.")
    return f"ties broken differently: levels {gaps.mean():.0e} apart on average"


def _against_peer(counts: Floats, index: str) -> Row:
    times, (ours, theirs) = in_turn(
        partial(our_levels, counts, Options(simopt=index)),
        lambda: peer.upgma(peer.distances(counts, index))[:, 2],
    )
    work = f"{len(counts):,} × {counts.shape[1]}, {index}, UPGMA"
    return Row(work, *times, "pdist + fastcluster", 1 / 3, note=check_levels(ours, theirs))


def headline() -> Iterator[Row]:
    counts = survey(LARGE)
    for index in HEADLINE_INDICES:
        yield _against_peer(counts, index)
    # Weights to full precision have no ties, and cannot take the short cut of whole numbers.
    row = _against_peer(weighed(counts), "bray-curtis")
    yield Row(row.work + " (biomass)", row.ours, row.theirs, row.against, row.limit, note=row.note)


def _check_values(matrix: Matrix, condensed: Floats, options: Options, values: Floats) -> None:
    ours = squareform(matrix.square(), checks=False)
    if options.index.name == "canberra":
        # SciPy gives the sum, where we give the mean over the species in either sample.
        absent = (values == 0).astype(float)
        ours *= squareform(values.shape[1] - absent @ absent.T, checks=False)
    np.testing.assert_allclose(1 - ours if options.index.similarity else ours, condensed, atol=1e-9)


def indices() -> Iterator[Row]:
    counts = survey(2000)
    bray_curtis = partial(our_matrix, counts, Options(simopt="bray-curtis"))
    for index in INDICES:
        options, work = Options(simopt=index.code), f"2,000 × 256, {index.name}"
        ours = partial(our_matrix, counts, options)
        times, _ = in_turn(ours, bray_curtis, rounds=5)
        yield Row(work, *times, "our Bray-Curtis", 4)
        if index.name in _IN_SCIPY:
            metric, presences = _IN_SCIPY[index.name]
            times, (matrix, condensed) = in_turn(
                ours, partial(pdist, counts > 0 if presences else counts, metric)
            )
            _check_values(matrix, condensed, options, counts)
            yield Row(work, *times, "pdist", 1, note="values agree")


def strategies() -> Iterator[Row]:
    matrix = our_matrix(survey(LARGE), Options())
    condensed = squareform(matrix.square(), checks=False)
    for strategy in STRATEGIES:
        options = Options(clusm=strategy.code)
        # Both sides leave the matrix as it was.
        times, (ours, theirs) = in_turn(
            partial(our_sorting, matrix, options), partial(peer.upgma, condensed, True)
        )
        note = check_levels(ours, theirs[:, 2]) if strategy.name == "upgma" else ""
        yield Row(f"{LARGE:,} samples, {strategy.name}", *times, "fastcluster's average", 1.3, note=note)


def awkward() -> Iterator[Row]:
    counts, random = survey(LARGE), np.random.default_rng(3)
    # Gaps that shrink along a line: the last two points fuse first, and each earlier one then joins them.
    line = np.cumsum(np.linspace(2, 1, LARGE))[:, None]
    cases = {
        "presence/absence of 24 species, Jaccard": (survey(LARGE, 24, 0.3), Options(simopt="jaccard")),
        "copies of 20 samples, CNESS": (counts[random.integers(20, size=LARGE)], Options()),
        "copies of one sample, Bray-Curtis": (counts[np.zeros(LARGE, int)], Options(simopt="bray-curtis")),
        "a chain, single linkage": (line, Options(simopt="euclidean", clusm="single")),
        "a chain, UPGMA": (
            np.diag(np.linspace(2, 1, 256))[np.arange(LARGE) % 256] * line,
            Options(simopt=24),
        ),
    }
    ordinary = partial(our_levels, counts, Options())
    for name, case in cases.items():
        times, _ = in_turn(partial(our_levels, *case), ordinary, rounds=2)
        yield Row(f"{LARGE:,} samples: {name}", *times, "our CNESS, UPGMA", 3)


def reading() -> Iterator[Row]:
    with survey_file(LARGE) as path:
        (seconds,), _ = in_turn(partial(open_source, Source(path)))
    yield Row(f"Reading a CSV of {LARGE:,} × 256", seconds, 1.0, "the aim", 1)


def sparse() -> Iterator[Row]:
    counts, options = survey(1000, 20_000, filled=0.02), Options(simopt="bray-curtis")
    times, (matrix, condensed) = in_turn(
        partial(our_matrix, counts, options), partial(pdist, counts, "braycurtis")
    )
    _check_values(matrix, condensed, options, counts)
    yield Row("1,000 × 20,000 at 2%, bray-curtis", *times, "pdist", 1 / 10, note="values agree")
    times, (matrix, condensed) = in_turn(
        partial(our_matrix, counts, Options()), partial(peer.distances, counts, "cness")
    )
    _check_values(matrix, condensed, Options(), counts)
    yield Row("1,000 × 20,000 at 2%, cness", *times, "pdist", 1 / 10, note="values agree")
