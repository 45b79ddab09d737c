"""Etienne's (2005) urn, which builds a neutral sample one individual at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from compahtui.core.errors import OptionError
from compahtui.core.neutral.etienne import immigrants
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.runtime.memory import require_memory
from compahtui.core.setting_refs import ref

MOST_DRAWS = 2_000_000_000
_BYTES_PER_INDIVIDUAL = 64
_BYTES_PER_CELL = 80


@dataclass(frozen=True, eq=False)
class Ancestry:
    """A sample whose individuals are counted by their immigrant ancestor: Etienne's D₊."""

    species: Ints
    """The species of each ancestor, numbered from 0 in order of arrival."""
    descendants: Ints
    """The individuals that descend from each ancestor."""

    @property
    def abundances(self) -> Ints:
        """The individuals of each species, largest first."""
        return np.sort(self._by_species())[::-1]

    def ranked(self) -> "Ancestry":
        """The same, with the species numbered as in `abundances` and each one's largest family first."""
        ranks = np.argsort(np.argsort(-self._by_species(), kind="stable"))[self.species]
        order = np.lexsort((-self.descendants, ranks))
        return Ancestry(ranks[order], self.descendants[order])

    def _by_species(self) -> Ints:
        return np.bincount(self.species, self.descendants).astype(np.intp)


def urn_samples(
    theta: float, m: float, size: int, samples: int, seed: int, runtime: Runtime = QUIET
) -> Iterator[Ints]:
    """Yield independent neutral samples of `size` individuals from Etienne's (2005) urn.

    Each is a vector of abundances, largest first. θ may be infinite.
    """
    return (each.abundances for each in urn_ancestries(theta, m, size, samples, seed, runtime))


def urn_ancestries(
    theta: float, m: float, size: int, samples: int, seed: int, runtime: Runtime = QUIET
) -> Iterator[Ancestry]:
    """Yield the same samples as `urn_samples`, with each individual's immigrant ancestor (Etienne 2005)."""
    if size * samples > MOST_DRAWS:
        raise OptionError(
            f"{samples:,} samples of {size:,} individuals are more than the {MOST_DRAWS:,} individuals "
            "that one simulation draws. Ask for fewer samples, or smaller ones."
        )
    require_memory(
        size * _BYTES_PER_INDIVIDUAL, f"A sample of {size:,} individuals", f"Use a smaller {ref('size')}."
    )
    random, richest = np.random.default_rng(seed), 0
    for done in range(samples):
        runtime.progress("Drawing from the urn", done / samples)
        ancestors = _hoppe_urn(immigrants(m, size), size, random)
        species = _hoppe_urn(theta, int(ancestors.max()) + 1, random)
        if species.max() >= richest:
            richest = int(species.max()) + 1
            table = f"A table of {samples:,} samples × {richest:,} species"
            require_memory(samples * richest * _BYTES_PER_CELL, table, "Simulate fewer samples.")
        yield Ancestry(species, np.bincount(ancestors))


def _hoppe_urn(novelty: float, draws: int, random: np.random.Generator) -> Ints:
    """The kind of each draw, from 0. With j before it, a draw is of a new kind with probability
    novelty/(novelty + j), and otherwise copies one of those j."""
    before = np.arange(draws)
    # One number decides both: it falls on an earlier draw, or beyond them all.
    falls = random.random(draws) * (before + min(novelty, 1e300))
    new = falls >= before
    sources = np.minimum(falls, before).astype(np.intp)
    while not new[sources].all():
        sources = sources[sources]
    return np.asarray(np.cumsum(new, dtype=np.intp)[sources] - 1)


def expected_simpson(theta: float, m: float, size: int) -> float:
    """Return the chance that two individuals differ in species (Etienne 2005, equations 7 and 8).

    It is NaN for one individual.
    """
    if size < 2:
        return float("nan")
    return 1 / (1 + 1 / theta) / (1 + 1 / immigrants(m, size))


def padded(samples: Sequence[Ints]) -> Floats:
    """Return ranked abundances as samples × ranks, with zeros beyond each sample's last species."""
    values = np.zeros((len(samples), max(map(len, samples))))
    for row, abundances in zip(values, samples, strict=True):
        row[: len(abundances)] = abundances
    return values
