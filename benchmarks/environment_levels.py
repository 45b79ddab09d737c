"""How often each test of the environment rejects a true null hypothesis, on simulated surveys.

    python -m benchmarks.environment_levels [TRIALS [TEST...]]

prints the table of docs/environment.md. The tests run a few of its cells.
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import pdist, squareform

from benchmarks.tables import as_table
from compahtui.core.data.matrix import Matrix
from compahtui.core.environment.best import best
from compahtui.core.environment.fitted import fit_category, fit_numbers
from compahtui.core.environment.geography import great_circles
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.ordination.ca import ca
from compahtui.core.ordination.constrained import cca, dbrda
from compahtui.core.ordination.pcoa import pcoa
from compahtui.core.ordination.term_tests import ModelTests
from compahtui.core.stats.mantel import mantel
from compahtui.core.stats.permutations import ALPHA, PermutationScheme

REGIMES = {"Plain": 24, "Small": 10, "Awkward": 24, "Strata": 24}
"""Each with its number of samples. Awkward and Strata have totals that differ a hundredfold, patchy counts,
skewed variables and a rare category. In Strata, blocks differ both in their fauna and in their variables."""
_SPECIES, _VARIABLES = 20, 13


@dataclass(frozen=True)
class Survey:
    counts: Floats
    numbers: Floats
    codes: Ints
    scheme: PermutationScheme

    @property
    def distances(self) -> Matrix:
        square = squareform(pdist(np.sqrt(self.counts), "braycurtis"))
        return Matrix(square[np.tril_indices(len(square), -1)], as_table(self.counts).samples)


def survey(regime: str, seed: int, effect: float = 0.0) -> Survey:
    """The variables are correlated with one another. Only the first acts on the fauna, by `effect`."""
    random, samples = np.random.default_rng([seed, 1, list(REGIMES).index(regime)]), REGIMES[regime]
    awkward = regime in ("Awkward", "Strata")
    blocks = np.arange(samples) % 3 if regime == "Strata" else np.zeros(samples, dtype=np.intp)
    numbers = random.normal(size=(samples, _VARIABLES + 1)) + 0.7 * blocks[:, None]
    numbers[:, 1:] += numbers[:, :1]
    codes = np.argsort(np.argsort(numbers[:, -1])) * (6 if awkward else 3) // samples
    numbers = np.exp(0.7 * numbers) if awkward else numbers
    first = (numbers[:, 0] - numbers[:, 0].mean()) / numbers[:, 0].std()
    logs = np.log(np.geomspace(30, 1, _SPECIES)) + effect * np.outer(first, random.normal(size=_SPECIES))
    logs += random.normal(size=(3, _SPECIES))[blocks] * (regime == "Strata")
    logs += random.normal(0, 1.2, (samples, 1)) * awkward
    shape = 0.5 if awkward else 4.0
    counts = random.poisson(np.exp(logs) * random.gamma(shape, 1 / shape, logs.shape)).astype(np.float64)
    counts[:, 0] += 1  # So that no sample is empty.
    scheme = PermutationScheme(39, seed, blocks if regime == "Strata" else None)
    return Survey(counts[:, counts.any(axis=0)], numbers[:, :-1], np.minimum(codes, 2), scheme)


def _model(method: str, each: Survey) -> ModelTests:
    terms = {"first": each.numbers[:, :1], "second": each.numbers[:, 1:2]}
    if method == "dbRDA":
        return dbrda(each.distances, terms, 2, each.scheme).tests
    return cca(as_table(each.counts), terms, 2, each.scheme).tests


def _on_ca(each: Survey) -> float:
    found = ca(as_table(each.counts))
    return fit_numbers(found.scores, each.numbers[:, :1], each.scheme, found.weights)[0].p


def _kilometres(each: Survey) -> float:
    places = each.numbers[:, :2] / np.abs(each.numbers[:, :2]).max()
    return mantel(
        each.distances.lower, great_circles(60 + places[:, 0], places[:, 1]), len(places), each.scheme
    ).p


TESTS: dict[str, Callable[[Survey], float]] = {
    "Fitted number": lambda each: (
        fit_numbers(pcoa(each.distances).scores, each.numbers[:, :1], each.scheme)[0].p
    ),
    "Fitted number, on CA": _on_ca,
    "Fitted category": lambda each: fit_category(pcoa(each.distances).scores, each.codes, each.scheme).p,
    "BEST, 4 variables": lambda each: best(each.distances.lower, each.numbers[:, :4], each.scheme).p,
    "BEST, stepwise in 13": lambda each: best(each.distances.lower, each.numbers, each.scheme).p,
    "dbRDA, model": lambda each: _model("dbRDA", each).whole.p,
    "dbRDA, term": lambda each: _model("dbRDA", each).terms["second"].p,
    "CCA, model": lambda each: _model("CCA", each).whole.p,
    "CCA, term": lambda each: _model("CCA", each).terms["second"].p,
    "Mantel, kilometres": _kilometres,
}


def rejections(test: str, regime: str, trials: int) -> int:
    """A term is tested beside a correlated variable that does act on the fauna."""
    effect = 0.4 if test.endswith("term") else 0.0
    return sum(TESTS[test](survey(regime, seed, effect)) <= ALPHA for seed in range(trials))


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 1000
    print("| Test | " + " | ".join(REGIMES) + " |\n|---|" + "---|" * len(REGIMES))
    for name in sys.argv[2:] or TESTS:
        rates = (f"{100 * rejections(name, regime, count) / count:.1f}" for regime in REGIMES)
        print(f"| {name} | {' | '.join(rates)} |", flush=True)
