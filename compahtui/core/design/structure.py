"""Which of a table's factors make up a design, and which are nested in which."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from compahtui.core.data.combining import LABEL, SOURCE
from compahtui.core.data.variables import Variable
from compahtui.core.design import clues
from compahtui.core.models.formula import Parents, Term
from compahtui.core.models.model import cell_codes, lies_within
from compahtui.core.numerics.arrays import Ints

FILLED = 0.75
"""A factor is left out if fewer than this share of the cells that it makes would have samples."""
_MOST_FACTORS = 5
_NEARLY_EVEN = 1.25


class Factors:
    """A table's factors, with the labels of those that start again in each of their parents told apart."""

    def __init__(self, variables: Mapping[str, Variable], restarts: Parents) -> None:
        self.variables, self.restarts = variables, restarts
        self.samples = len(next(iter(variables.values())).texts) if variables else 0
        self.codes, self.within = cache(self._codes), cache(self._within)

    def _codes(self, name: str) -> Ints:
        parents = (self.codes(parent) for parent in self.restarts.get(name, ()))
        return cell_codes([self.variables[name].codes + 1, *parents], self.samples)

    def _within(self, inner: str, outer: str) -> bool:
        """Whether every level of `inner` lies within one level of `outer`, where it has a value."""
        known = ~(self.variables[inner].missing | self.variables[outer].missing)
        return bool(known.any()) and lies_within(self.codes(inner)[known], self.codes(outer)[known])

    def nested(self, inner: str, outer: str) -> bool:
        return self.within(inner, outer) and not self.within(outer, inner)

    def count(self, names: Iterable[str]) -> int:
        """Return how many combinations of these factors' levels have samples."""
        return int(cell_codes(map(self.codes, names), self.samples).max(initial=0)) + 1

    def parents(self, name: str, among: Iterable[str]) -> Term:
        return tuple(other for other in among if other != name and self.nested(name, other))

    def filled(self, names: Sequence[str]) -> float:
        """Return the share of these factors' cells that have samples. Nesting empties none."""
        branches = (self.count([name, *(p := self.parents(name, names))]) / self.count(p) for name in names)
        return self.count(names) / math.prod(branches)

    def lineage(self, name: str) -> list[str]:
        """Return the factors that tell this one's levels apart, and then itself."""
        return [*(each for parent in self.restarts.get(name, ()) for each in self.lineage(parent)), name]


@dataclass
class Structure:
    """The factors of one design, taken one at a time with the most important first."""

    factors: Factors
    tested: Term
    names: list[str] = field(default_factory=list)
    random: set[str] = field(default_factory=set)
    """The factors that must be random, besides the nested ones."""
    unreplicated: str | None = None

    @property
    def parents(self) -> Parents:
        return {name: self.factors.parents(name, self.names) for name in self.names}

    def take(self, candidates: Iterable[str], required: Collection[str]) -> None:
        """Add the tested factors, the required ones, and then each other that fits beside those before it."""
        self.names += self.tested
        for name in sorted(candidates, key=lambda name: (name not in required, *self._priority(name))):
            if name in self.names or not self._adds_anything(name, name in required):
                continue
            more = [each for each in dict.fromkeys(self.factors.lineage(name)) if each not in self.names]
            if name in required or self._fits(name, more):
                self.names += more
        for name, parents in self.parents.items():
            if parents and self.factors.count([name]) == self.factors.count(parents):
                self._replace_by_cells(name, parents)

    def _in_tested(self, name: str) -> bool:
        return any(self.factors.nested(name, each) for each in self.tested)

    def _priority(self, name: str) -> tuple[object, ...]:
        each, sizes = self.factors.variables[name], np.bincount(self.factors.codes(name))
        place = clues.scale(each)
        return (
            not self._in_tested(name),
            name in (SOURCE, LABEL) or self._is_fieldwork(name),
            not (place is not None and clues.SITE <= place <= clues.PLOT),
            bool(np.ptp(sizes)) and place is None,
            not clues.is_time(each),
            len(sizes) if self._in_tested(name) else 0,
        )

    def _is_fieldwork(self, name: str) -> bool:
        """Whether a time only says when groups that were laid out, such as habitats, happened to be visited.

        The two then leave too many cells empty for both to be kept, and the survey is about the groups.
        """
        factors = self.factors

        def is_laid_out(other: Variable) -> bool:
            sizes = np.bincount(factors.codes(other.name))
            even = other.meaning is None and sizes.max() <= _NEARLY_EVEN * sizes.min()
            return (even or other.meaning in ("treatment", "region")) and not clues.is_time(other)

        if self.tested or not clues.is_time(factors.variables[name]):
            return False
        groups = filter(is_laid_out, factors.variables.values())
        return any(factors.filled([name, other.name]) < FILLED for other in groups)

    def _adds_anything(self, name: str, required: bool) -> bool:
        """False for a factor that numbers the samples, renames another, or only groups the tested levels."""
        factors = self.factors
        if not 1 < factors.count([name]) < factors.samples:
            return False
        if same := [each for each in self.names if factors.within(name, each) and factors.within(each, name)]:
            if tuple(same) == self.tested and self._is_one_unit_each(name, required):
                self.unreplicated = name
            return False
        return not any(factors.nested(each, name) for each in self.tested)

    def _is_one_unit_each(self, name: str, required: bool) -> bool:
        """Whether a second name for the tested factor is a unit, as the one tank of each dose is."""
        own, tested = (clues.scale(self.factors.variables[each]) for each in (name, self.tested[0]))
        if own is None:
            return required and bool(self.factors.restarts.get(name))
        return own >= clues.SITE if tested is None else tested == clues.REGION and own >= clues.STATION

    def _fits(self, name: str, more: list[str]) -> bool:
        factors, each = self.factors, self.factors.variables[name]
        parents = factors.parents(name, self.names)
        if any(factors.nested(tested, other) for tested in self.tested for other in more):
            return False
        if parents and self._nested_by_chance(each, parents):
            return False
        rivals = [p for unit in self.names if factors.nested(unit, name) for p in self.parents[unit]]
        if any(not (factors.within(name, p) or factors.within(p, name)) for p in rivals):
            # A second parent of the stations is taken only if it is fully crossed with the first.
            return factors.filled([name, *dict.fromkeys(rivals)]) >= 1
        filled = factors.filled([*self.names, *more]) >= FILLED
        if clues.is_unit(each) or each.meaning == "site" or self._in_tested(name):
            # A unit is kept however unevenly it was visited, or its samples would count as replicates.
            return filled or not self._has_unit_within(parents)
        return filled and len(self.names) + len(more) <= _MOST_FACTORS

    def _has_unit_within(self, parents: Term) -> bool:
        return bool(parents) and any(set(parents) <= set(found) for found in self.parents.values())

    def _nested_by_chance(self, each: Variable, parents: Term) -> bool:
        """A dose within "treated" is no unit of it, and nor is the day on which a zone was visited."""
        if clues.is_time(each):
            factors = self.factors
            # A round of visits may take two days, but each station has only one of them.
            same_visits = factors.count([*self.names, each.name]) == factors.count(self.names)
            same_visits &= not any(factors.nested(name, each.name) for name in self.names)
            return same_visits or any(clues.scale(factors.variables[p]) is not None for p in parents)
        return each.meaning in ("treatment", "measurement")

    def _replace_by_cells(self, name: str, parents: Term) -> None:
        """Leave out a factor that only names its parents' cells. If those are plots, they stay the units."""
        self.names.remove(name)
        variables = self.factors.variables
        if clues.scale(variables[name]) is None or any(self.parents.get(parent) for parent in parents):
            return
        others = [parent for parent in parents if parent not in self.tested]
        places = [p for p in others if clues.scale(variables[p]) is not None or variables[p].meaning is None]
        if not others:
            self.unreplicated = name
        elif self.tested or places:
            self.random.add(max(places or others, key=lambda parent: self.factors.count([parent])))
