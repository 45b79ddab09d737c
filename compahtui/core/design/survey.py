"""A survey's design: its factors, which are nested and random, and the replicates that follow."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations_with_replacement

import numpy as np

from compahtui.core.data.meanings import key_of
from compahtui.core.data.table import Labels
from compahtui.core.data.variables import Variable
from compahtui.core.design.cells import Cells
from compahtui.core.design.declaration import INDEPENDENT
from compahtui.core.models.formula import Formula, Parents, Term, formula_text, parse_formula
from compahtui.core.models.model import Model, lies_within
from compahtui.core.numerics.arrays import Ints


@dataclass(frozen=True, eq=False)
class FactorReplicates(Cells):
    """What a factor's test counts as one observation: a station, a station in one year, or a sample."""

    unit: str | None
    """The random factor among those, such as Station."""
    strata: Ints | None = None
    """For each replicate, its cell of the other factors. Replicates change places only within theirs."""
    across: Term = ()
    """Those other factors."""


@dataclass(frozen=True, eq=False)
class SurveyDesign:
    """One design of some samples. With no factors, the samples are independent."""

    labels: Labels
    variables: Mapping[str, Variable] = field(default_factory=dict)
    """Its factors. A blank value is a level of its own."""
    parents: Parents = field(default_factory=dict)
    """For each factor, all those that it is nested in."""
    random: frozenset[str] = frozenset()
    times: tuple[Variable, ...] = ()
    """The factors that are time, the finest first, whether or not the model holds them."""
    declared: bool = False
    independent: bool = False
    """Whether the user said that every sample is a replicate."""
    numbered: Mapping[str, tuple[Variable, Mapping[str, Variable]]] = field(default_factory=dict)
    """Each factor whose codes start again, with the factors in whose levels they do."""
    unreplicated: str | None = None
    """A unit of which each tested group has only one, so that the groups cannot be told from the units."""
    written: Model | None = None
    """The model as the user wrote it, where it has these same factors. It may lack interactions."""
    sequential: bool = False
    """Whether the user asked for the written terms to be fitted in turn."""
    covariates: tuple[Variable, ...] = ()
    noun: str = "sample"
    """What the labels name. R mode compares species."""

    @cached_property
    def text(self) -> str:
        """The full model of its factors, such as Zone/Station * Year."""
        return formula_text(list(self.variables), self.parents) if self.variables else INDEPENDENT

    @cached_property
    def model(self) -> Model:
        """The covariates, and then every term that the factors make."""
        full = (
            parse_formula(self.text, dict.fromkeys(self.variables, ())) if self.variables else Formula((), ())
        )
        numbers = {each.name: each for each in self.covariates}
        formula = Formula((*numbers, *full.variables), (*((name,) for name in numbers), *full.terms))
        return Model(formula, self.labels, {**numbers, **self.variables}, frozenset(numbers), self.random)

    @property
    def nouns(self) -> str:
        return "samples" if self.noun == "sample" else self.noun

    @property
    def time(self) -> str | None:
        return self.times[0].name if self.times else None

    @property
    def random_factors(self) -> Term:
        """In the order of the factors."""
        return tuple(name for name in self.variables if name in self.random)

    @property
    def settings(self) -> dict[str, object]:
        """The values of the settings that declare it."""
        nests = {key_of(name): tuple(map(key_of, self.parents[name])) for name in self.variables}
        return {
            "design": formula_text(list(nests), nests) if nests else INDEPENDENT,
            "random": tuple(map(key_of, self.random_factors)),
            "time": self.time and key_of(self.time),
        }

    def cells(self, names: Iterable[str]) -> Ints:
        """Return each sample's cell among these factors and their parents, from 0 in order of appearance."""
        codes = self.model.cells(self.with_parents(names))
        return np.argsort(np.argsort(np.unique(codes, return_index=True)[1]))[codes]

    def holds(self, other: Variable) -> bool:
        """Return whether a factor is one of the design's, or only another name for one or for two crossed."""
        known, own = ~other.missing, other.codes[~other.missing]
        cells = (self.cells(pair)[known] for pair in combinations_with_replacement(self.variables, 2))
        return other.name in self.variables or any(
            lies_within(own, each) and lies_within(each, own) for each in cells
        )

    def count(self, names: Iterable[str]) -> int:
        """Return how many cells these factors make."""
        return int(self.model.cells(self.with_parents(names)).max()) + 1

    def with_parents(self, names: Iterable[str]) -> Term:
        """Return the term of these factors, which holds their parents too."""
        wanted = {each for name in names for each in (name, *self.parents[name])}
        return tuple(name for name in self.model.formula.variables if name in wanted)

    def without_parents(self, term: Sequence[str]) -> list[str]:
        """Return a term's own variables: Station, of Zone:Station."""
        return [name for name in term if not any(name in self.parents.get(other, ()) for other in term)]

    @property
    def units(self) -> dict[str, Ints]:
        """Each sample's level of every random factor that is not a time, the coarsest first."""
        names = [name for name in self.variables if name in self.random and not self.is_time(name)]
        return {name: self.cells([name]) for name in sorted(names, key=lambda name: self.count([name]))}

    def is_uneven(self, first: str, second: str) -> bool:
        """Return whether some levels of one factor meet those of another far more often than others do."""
        rows, columns = self.variables[first].codes, self.variables[second].codes
        counts = np.zeros((rows.max() + 1, columns.max() + 1))
        np.add.at(counts, (rows, columns), 1)
        return bool(np.ptp(counts / counts.sum(axis=1, keepdims=True), axis=0).max() > 0.25)

    def is_time(self, name: str) -> bool:
        return any(each.name == name for each in self.times)

    def replicates(self, tested: Collection[str]) -> FactorReplicates:
        """Return the replicates of a factor, or of the cells of several (Hurlbert 1984).

        They are the coarsest random units within its levels: stations for a zone, and for a year the
        stations in that year. Without such units they are the samples.
        """
        term = self.with_parents(tested)
        others = [name for name in self.variables if name not in term]

        def inner(name: str) -> bool:
            return not set(term).isdisjoint(self.parents[name])

        # A station that lies in a random lake is no replicate while the lake is one.
        units = [
            name
            for name in others
            if name in self.random and not any(p in self.random and p not in term for p in self.parents[name])
        ]
        unit = min(units, key=lambda name: (not inner(name), self.count([*term, name])), default=None)
        cells = self.with_parents([*term, unit]) if unit else ()
        codes = self.cells(cells) if unit else np.arange(len(self.labels))
        across = [name for name in cells or others if name not in term and not inner(name)]
        first = np.unique(codes, return_index=True)[1]
        return FactorReplicates(
            cells, codes, unit, self.cells(across)[first] if across else None, tuple(across)
        )

    @property
    def summary(self) -> str:
        """The design in a line: "Zone (4) › Station (12) × Year (2), 3 samples each"."""
        if not self.variables:
            return f"Independent {self.nouns}"
        words = ""
        for name in (name for name in self.model.formula.variables if name in self.variables):
            joint = " › " if self.parents[name] else " × " if words else ""
            words += f"{joint}{name} ({self.count([name]):,})"
        sizes = np.bincount(self.cells(self.variables))
        span = f"{sizes.min():,} to {sizes.max():,}" if sizes.min() < sizes.max() else f"{sizes.max():,}"
        return f"{words}, {span} {self.noun if span == '1' else self.nouns} each"
