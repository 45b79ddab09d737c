"""Where codes may start again: Plot 1 may be one plot, or another in every site, treatment or year."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from itertools import product

from compahtui.core.data.variables import Variable
from compahtui.core.design import clues
from compahtui.core.design.structure import FILLED, Factors
from compahtui.core.models.formula import Parents, Term

_MOST_OPEN, _MOST_STEPS = 3, 2
"""So many factors may have codes that start again, and so many of them be read in a less likely way."""
_UNKNOWN_SCALE = clues.PLOT + 0.5


@dataclass(frozen=True)
class Restarts:
    """The readings of a table's codes. Each gives, for a factor, those in whose levels it restarts."""

    variables: Mapping[str, Variable]
    tested: Term
    random: Collection[str]
    """The factors that the user called random."""
    times: Collection[str]

    def readings(self, given: Parents) -> Iterator[tuple[int, Parents]]:
        """Yield each reading, the likeliest first, with its number of less likely choices."""
        factors = Factors(self.variables, given)
        open_names = [
            name
            for name, each in self.variables.items()
            if name not in (*self.tested, *given)
            and clues.may_restart(each)
            and not self._is_named_apart(factors, name)
        ]
        return self._choose(sorted(open_names, key=self._scale)[:_MOST_OPEN], given)

    def with_uneven_units(self, reading: Parents) -> Parents:
        """Return the reading with each visit as a unit, where few stations were in two tested years."""
        factors, found = Factors(self.variables, reading), dict(reading)
        for name, tested in product(self.variables, self.tested):
            unit = self._is_unit(name, factors) or self.variables[name].meaning == "site"
            if unit and name not in self.tested and factors.filled([name, tested]) < FILLED:
                revisits = factors.count([name, tested]) - factors.count([name])
                if 2 * revisits < factors.count([name]):
                    found[name] = (*found.get(name, ()), tested)
        return found

    def _scale(self, name: str) -> float:
        found = clues.scale(self.variables[name])
        return _UNKNOWN_SCALE if found is None else found

    def _is_named_apart(self, factors: Factors, name: str) -> bool:
        """Whether a unit's labels lie within a tested factor's or a place's, and so do not restart."""
        parents = factors.parents(name, self.variables)
        return any(p in self.tested or not self.tested or self._scale(p) < self._scale(name) for p in parents)

    def _choose(self, names: list[str], reading: Parents) -> Iterator[tuple[int, Parents]]:
        if not names:
            yield 0, reading
            return
        factors, (name, *later) = Factors(self.variables, reading), names
        choices = self._choices(factors, name, [o for o in self._crossed(factors, name) if o not in later])
        for place, parents in enumerate(dict.fromkeys(self._finest(factors, each) for each in choices)):
            for steps, chosen in self._choose(later, {**reading, name: parents}):
                if steps + (place > 0) <= _MOST_STEPS:
                    yield steps + (place > 0), chosen

    def _crossed(self, factors: Factors, name: str) -> list[str]:
        """The factors in whose levels this one's codes recur. A known unit may have more gaps."""
        least = FILLED if clues.scale(self.variables[name]) is None else FILLED / 2
        return [
            other
            for other in self.variables
            if not (factors.within(name, other) or factors.within(other, name))
            and factors.count([other]) < factors.samples
            and factors.filled([name, other]) >= least
        ]

    def _choices(self, factors: Factors, name: str, crossed: list[str]) -> list[Term]:
        """The sets of factors in which the codes may start again, the likeliest first. None makes blocks."""
        if name in self.times:
            return [(), *((other,) for other in crossed if self.variables[other].meaning == "period")]
        places = tuple(other for other in crossed if self._is_larger_place(factors, other, name))
        if self._scale(name) == clues.BLOCK:
            return [places, ()]
        others = tuple(o for o in crossed if o not in places and (o in self.tested or not self._is_unit(o)))
        if any(self._is_unit(place, factors) and place not in self.tested for place in places):
            return self._below_a_unit(name, places, others)
        if self._scale(name) >= clues.REPLICATE and len(places + others) == 1:
            return [places + others]
        return self._open_choices(name, places, others)

    def _below_a_unit(self, name: str, places: Term, others: Term) -> list[Term]:
        """Plots or grabs within a random unit change no test of a fixed factor, so one reading will do."""
        each, lasting = self.variables[name], self._without_times(others)
        if clues.scale(each) is not None:
            return [places + (others if self._scale(name) >= clues.REPLICATE else lasting)]
        numbers_grabs = lasting != others or each.kind == "category"
        return [places + others, ()] if numbers_grabs else [(), places + others]

    def _open_choices(self, name: str, places: Term, others: Term) -> list[Term]:
        """Revisited units, units that were new each time, whole plots that were split, or blocks."""
        lasting, order = self._without_times(others), list(self.variables)
        # An unknown heading to the right of a unit is more often a time than a treatment.
        left = tuple(o for o in lasting if self.variables[o].meaning or order.index(o) < order.index(name))
        fresh = self._scale(name) > clues.PLOT
        choices = [left or lasting, lasting, *[others] * fresh, *((other,) for other in lasting), ()]
        return [*(places + each for each in choices), *[()] * (self._scale(name) < clues.PLOT)]

    def _without_times(self, names: Term) -> Term:
        return tuple(name for name in names if name not in self.times)

    def _is_unit(self, name: str, factors: Factors | None = None) -> bool:
        """Whether a factor is headed as a unit or, if `factors` are given, is one by being nested."""
        each = self.variables[name]
        if name in self.times:
            return False
        nested = factors and each.meaning in (None, "site", "id") and factors.parents(name, self.variables)
        return clues.is_unit(each) or name in self.random or bool(nested)

    def _is_larger_place(self, factors: Factors, other: str, name: str) -> bool:
        if clues.scale(self.variables[other]) is None:
            return self._is_unit(other, factors) and self._scale(name) >= clues.PLOT
        return self._scale(other) <= self._scale(name)

    def _finest(self, factors: Factors, names: Term) -> Term:
        """Leave out the factors that others among them already determine."""
        kept = list(names)
        for name in sorted(names, key=lambda name: (name in self.tested, factors.count([name]))):
            if factors.count(each for each in kept if each != name) == factors.count(kept):
                kept.remove(name)
        return tuple(kept)
