"""The neutral models against their aims in seconds, and against the papers' own recurrences."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.special import gammaln

from benchmarks.measure import Row, in_turn
from compahtui.analyses import caswell, neutral
from compahtui.api.calling import carry_out
from compahtui.core.data.table import Table, numbered
from compahtui.core.neutral.ancestors import log_k
from compahtui.core.neutral.caswell import deficit_moments
from compahtui.core.neutral.urn import urn_samples
from compahtui.core.numerics.arrays import Floats
from compahtui.files.opening import open_source
from compahtui.files.source import Source

BCI = Path(__file__).parent.parent / "sample_data" / "bci.csv"


def literal_log_k(counts: Floats) -> Floats:
    """Etienne's equation A12 multiplied out term by term, in logs, with NumPy for the inner loops."""
    stirling, product = np.zeros(1), np.zeros(1)
    for count in np.sort(counts[counts > 0]).astype(int):
        for n in range(len(stirling), count):
            stirling = np.logaddexp(np.append(stirling + math.log(n), -np.inf), np.append(-np.inf, stirling))
        longer = np.full(len(product) + count - 1, -np.inf)
        for shift, term in enumerate(stirling + gammaln(np.arange(1, count + 1)) - stirling[0]):
            place = slice(shift, shift + len(product))
            longer[place] = np.logaddexp(longer[place], product + term)
        product = longer
    return product


def literal_moments(individuals: int, species: int) -> tuple[float, float]:
    """E[H′] and SD[H′] by Goldman's method, in logs so as not to overflow, with NumPy for the inner loops."""
    n = np.arange(1.0, individuals - species + 2)
    # Row k holds k!·s(j, k)/j! for j from k up.
    rows = [-np.log(n)]
    for k in range(2, species + 1):
        rows = [*rows[-2:], np.log(k / (n + k - 1)) + np.logaddexp.accumulate(rows[-1])]
    without_two, without_one = (np.exp(row[::-1] - rows[2][-1]) for row in rows[:2])
    logs = np.log(n)
    first, second = species * logs @ without_one, species * (n * logs**2) @ without_one
    pairs = species * (species - 1) * np.convolve(logs, logs)[: len(n)] @ without_two
    return math.log(individuals) - first / individuals, math.sqrt(second + pairs - first**2) / individuals


def _whole_study(module, counts: Floats, work: str, aim: float) -> Row:
    table = Table(counts[None, :], ("Sample",), numbered(len(counts)))
    (seconds,), _ = in_turn(lambda: carry_out(module.SPEC.name, table, None, None, None, {}), rounds=2)
    return Row(work, seconds, aim, "the aim", 1, note="with all its tables and charts")


def _simulated(individuals: int) -> Floats:
    return next(urn_samples(50, 0.1, individuals, 1, seed=1)).astype(float)


def models() -> Iterator[Row]:
    bci = open_source(Source(BCI)).data.values.sum(axis=0)
    yield _whole_study(caswell, bci, "Caswell, pooled BCI (21,457 individuals)", 1)
    yield _whole_study(caswell, _simulated(1_000_000), "Caswell, 1,000,000 individuals", 10)
    yield _whole_study(neutral, bci, "Etienne, pooled BCI", 1)
    yield _whole_study(neutral, _simulated(200_000), "Etienne, 200,000 individuals", 60)

    times, ((deficit, variance), moments) = in_turn(
        lambda: deficit_moments(int(bci.sum()), len(bci)), lambda: literal_moments(int(bci.sum()), len(bci))
    )
    np.testing.assert_allclose((math.log(len(bci)) - deficit, math.sqrt(variance)), moments, rtol=1e-7)
    yield Row(
        "Caswell's moments, pooled BCI", *times, "Stirling recurrence in logs", 1 / 2, note="values agree"
    )

    times, (ours, theirs) = in_turn(lambda: log_k(bci), lambda: literal_log_k(bci), rounds=2)
    np.testing.assert_allclose(ours, theirs, rtol=0, atol=1e-8)
    yield Row("K(D, A), pooled BCI", *times, "term by term in logs", 1 / 10, note="values agree")
