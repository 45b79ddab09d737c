"""A table of abundances with its labels and factors."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from compahtui.core.data.meanings import key_of
from compahtui.core.errors import DataError
from compahtui.core.numerics.arrays import Bools, Floats, Ints
from compahtui.core.setting_refs import ref
from compahtui.core.words import clean_text

Labels = tuple[str, ...]
Factors = Mapping[str, Labels]
"""A factor's name, and its value for each object, as text."""


class NoSuchFactor(DataError):
    """A factor was asked for by a name that none has."""

    name = ""


@dataclass(frozen=True, eq=False)
class Table:
    """Finite float64 values, samples × species. Labels are unique and free of control characters."""

    values: Floats
    samples: Labels
    species: Labels
    factors: Factors = field(default_factory=dict)
    taxonomy: Factors = field(default_factory=dict)
    """What describes the species, as `factors` describes the samples."""
    title: str = ""

    def keep_samples(self, which: Bools | Ints) -> Self:
        rows = np.arange(len(self.samples))[which]
        return replace(
            self,
            values=self.values[rows],
            samples=pick(self.samples, rows),
            factors=pick_factors(self.factors, rows),
        )

    def keep_species(self, which: Bools | Ints) -> Self:
        columns = np.arange(len(self.species))[which]
        return replace(
            self,
            values=self.values.take(columns, axis=1),
            species=pick(self.species, columns),
            taxonomy=pick_factors(self.taxonomy, columns),
        )

    def transposed(self) -> "Table":
        """The table as R mode sees it, with the species as its objects."""
        values = np.ascontiguousarray(self.values.T)
        return Table(values, self.species, self.samples, self.taxonomy, self.factors, self.title)


def pick(labels: Labels, positions: Iterable[int] | Ints) -> Labels:
    """Return the labels at these positions."""
    return tuple(labels[position] for position in positions)


def pick_factors(factors: Factors, positions: Sequence[int] | Ints) -> Factors:
    """Return each factor's values at these positions."""
    return {name: pick(values, positions) for name, values in factors.items()}


def positions_of(wanted: Iterable[str], labels: Labels) -> Ints:
    """Return where each wanted label stands among `labels`."""
    places = {label: position for position, label in enumerate(labels)}
    return np.array([places[label] for label in wanted], dtype=np.intp)


def numbered(count: int) -> Labels:
    """Return the labels "1", "2" and so on, for samples or species that have none."""
    return tuple(str(number) for number in range(1, count + 1))


def unique_labels(texts: Iterable[str]) -> Labels:
    """Return clean, distinct labels. A blank one becomes its position, and repeats become "A", "A (2)"."""
    cleaned = [clean_text(text) or str(position) for position, text in enumerate(texts, 1)]
    taken, seen = set(cleaned), dict[str, int]()
    for position, label in enumerate(cleaned):
        seen[label] = seen.get(label, 0) + 1
        if seen[label] > 1:
            while f"{label} ({seen[label]})" in taken:
                seen[label] += 1
            cleaned[position] = f"{label} ({seen[label]})"
            taken.add(cleaned[position])
    return tuple(cleaned)


def find_name(factors: Factors, name: str) -> str:
    """Return the spelling of the factor that has this name in any letter case, or had it before a label."""
    for known in sorted(factors, key=lambda known: name not in (known, key_of(known))):
        if name.casefold() in (known.casefold(), key_of(known).casefold()):
            return known
    advice = (
        f"Choose from: {', '.join(factors)}."
        if factors
        else f"Add one with {ref('factor')} or {ref('factors_file')}."
    )
    error = NoSuchFactor(f'There is no factor "{name}". {advice}')
    error.name = name
    raise error


def find_factor(factors: Factors, name: str) -> Labels:
    """Return the text values of the factor of this name, in any letter case."""
    return factors[find_name(factors, name)]


def factor_levels(values: Iterable[str]) -> tuple[Labels, Ints]:
    """Return a factor's distinct values in order of appearance, and each value's place among them."""
    places: dict[str, int] = {}
    codes = [places.setdefault(value, len(places)) for value in values]
    return tuple(places), np.array(codes, dtype=np.intp)
