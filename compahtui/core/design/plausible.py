"""The designs that a table allows: Mouse 1 in two diets may be one mouse or two."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

from compahtui.core.data.table import Factors as FactorTexts
from compahtui.core.data.table import Labels, find_name
from compahtui.core.data.variables import Variable, variables
from compahtui.core.design import clues
from compahtui.core.design.declaration import Declaration
from compahtui.core.design.structure import FILLED, Factors, Structure
from compahtui.core.design.survey import SurveyDesign
from compahtui.core.models.formula import Formula, Parents, Term, parse_formula
from compahtui.core.models.model import Model

MOST_DESIGNS = 12
_MOST_OPEN, _MOST_STEPS = 3, 2
"""So many factors may have codes that start again, and so many of them be read in a less likely way."""
_MANY_PLACES = 5
"""So many lakes are more likely a sample of lakes than the question itself."""
_UNKNOWN_SCALE = clues.PLOT + 0.5


@dataclass(frozen=True)
class Known:
    """What the user has said of the design, with every factor under its own spelling."""

    formula: Formula | None = None
    """The whole design, if it was declared."""
    independent: bool = False
    random: Term = ()
    time: str | None = None
    by_model: bool = False
    """Whether `formula` is only the model of one test, which may have left out the stations."""

    @classmethod
    def declared(cls, declaration: Declaration, factors: FactorTexts) -> "Known":
        """Check the settings against the data's factors, as they were before selecting and pooling."""
        text = None if declaration.independent else declaration.design
        return cls(
            parse_formula(text, factors, "design") if text else None,
            declaration.independent,
            tuple(find_name(factors, name) for name in declaration.random),
            find_name(factors, declaration.time) if declaration.time else None,
        )


def plausible_designs(
    labels: Labels,
    factors: FactorTexts,
    known: Known,
    tested: Sequence[str] = (),
    *,
    also: Sequence[str] = (),
    numbers: Collection[str] = (),
    nests: Parents | None = None,
    most: int = MOST_DESIGNS,
) -> tuple[SurveyDesign, ...]:
    """Return the declared design of these samples, or else the few plausible ones, the likeliest first.

    Every design holds the `tested` factors as fixed, and those in `also` if it can. The variables in
    `numbers` are no factors of it. `nests` gives the parents of factors that the user has nested in a model.
    """
    every = {each.name: each for each in variables(factors)}
    tested, also = (tuple(find_name(factors, name) for name in names) for names in (tested, also))
    formula, declared = known.formula, bool(known.formula or known.independent)
    named = {*tested, *also, *(formula.variables if formula else () if declared else known.random)}
    if known.by_model:
        named |= set(_units_left_out(every, tested, known.random))
    usable = {
        name: each
        for name, each in every.items()
        if name not in numbers
        and len(each.levels) > 1
        and (name in named or (not declared and clues.can_group(each)))
    }
    written = {name: formula.parents(name) for name in formula.variables} if formula else {}
    given = {
        name: kept
        for name, parents in {**(nests or {}), **written}.items()
        if name in usable and name not in tested and (kept := tuple(p for p in parents if p in usable))
    }
    base = SurveyDesign(labels, times=_times(every, known), declared=declared, independent=known.independent)
    search = _Search(usable, tuple(name for name in tested if name in usable), named, known, base)
    found: dict[object, tuple[int, SurveyDesign]] = {}
    for steps, restarts in [(0, given)] if declared else search.readings(given):
        for more, design in search.designs(restarts):
            found.setdefault((design.text, design.random), (steps + more, design))
        if most == 1:
            break
    designs = [design for _, design in sorted(found.values(), key=lambda pair: pair[0])[:most]]
    return tuple(_as_written(design, formula) for design in designs)


def _units_left_out(every: Mapping[str, Variable], tested: Term, random: Term) -> Iterator[str]:
    factors = Factors(every, {})
    for name, each in every.items():
        if (clues.is_unit(each) or each.meaning == "site") and clues.can_group(each):
            parents = factors.parents(name, every)
            if set(parents) & set(tested) and not set(parents) & set(random):
                yield name


def _times(every: Mapping[str, Variable], known: Known) -> tuple[Variable, ...]:
    found = [each for each in every.values() if clues.is_time(each) and clues.can_group(each)]
    held = known.formula.variables if known.formula else ()
    found.sort(key=lambda each: (each.name not in held, -len(each.levels)))
    if known.time and known.time in every and len(every[known.time].levels) > 1:
        found = [every[known.time], *(each for each in found if each.name != known.time)]
    return tuple(map(clues.without_blanks, found))


def _as_written(design: SurveyDesign, formula: Formula | None) -> SurveyDesign:
    if formula is None or set(formula.variables) != design.variables.keys():
        return design
    return with_model(design, Model(formula, design.labels, design.variables, random=design.random))


def with_model(design: SurveyDesign, model: Model, sequential: bool = False) -> SurveyDesign:
    """Return the design with a user's model of its samples: the covariates, and its terms if they agree."""
    design = replace(design, covariates=tuple(model.variables[name] for name in sorted(model.covariates)))
    names = model.categories(model.formula.variables)
    nests = {name: set(model.categories(model.formula.parents(name))) for name in names}
    if (
        nests == {name: set(found) for name, found in design.parents.items()}
        and model.random == design.random
    ):
        return replace(design, written=model, sequential=sequential)
    return replace(design, written=None) if model.covariates else design


@dataclass(frozen=True)
class _Search:
    """Goes through what is open: where codes start again, and then which crossed factors are random."""

    variables: Mapping[str, Variable]
    tested: Term
    required: Collection[str]
    known: Known
    base: SurveyDesign

    def _is_time(self, name: str) -> bool:
        return self.base.is_time(name)

    def _scale(self, name: str) -> float:
        found = clues.scale(self.variables[name])
        return _UNKNOWN_SCALE if found is None else found

    def readings(self, given: Parents) -> Iterator[tuple[int, Parents]]:
        """Yield each reading of the codes that start again, with its number of less likely choices."""
        factors = Factors(self.variables, given)
        open_names = [
            name
            for name, each in self.variables.items()
            if name not in self.tested
            and name not in given
            and clues.may_restart(each)
            and not (name == self.known.time or self._is_named_apart(factors, name))
        ]
        return self._choose(sorted(open_names, key=self._scale)[:_MOST_OPEN], given)

    def _is_named_apart(self, factors: Factors, name: str) -> bool:
        """Whether a unit's labels lie within a tested factor's or a place's, and so do not restart."""
        parents = factors.parents(name, self.variables)
        return any(p in self.tested or not self.tested or self._scale(p) < self._scale(name) for p in parents)

    def _choose(self, names: list[str], restarts: Parents) -> Iterator[tuple[int, Parents]]:
        if not names:
            yield 0, restarts
            return
        for place, parents in enumerate(self._parent_choices(names[0], names[1:], restarts)):
            for steps, chosen in self._choose(names[1:], {**restarts, names[0]: parents}):
                if steps + (place > 0) <= _MOST_STEPS:
                    yield steps + (place > 0), chosen

    def _parent_choices(self, name: str, later: list[str], restarts: Parents) -> list[Term]:
        """The sets of factors in whose levels one factor's codes may start again. None makes it a block."""
        factors, each, own = (
            Factors(self.variables, restarts),
            self.variables[name],
            clues.scale(self.variables[name]),
        )
        crossed = [
            other
            for other in self.variables
            if other not in (name, *later)
            and not (factors.within(name, other) or factors.within(other, name))
            and factors.count([other]) < factors.samples
            and factors.filled([name, other]) >= (FILLED if own is None else FILLED / 2)
        ]
        if self._is_time(name):
            return [(), *((other,) for other in crossed if self.variables[other].meaning == "period")]
        places = [other for other in crossed if self._is_larger_place(factors, other, name)]
        others = (
            [] if own == clues.BLOCK else [o for o in crossed if o not in places and not self._is_unit(o)]
        )
        others += [other for other in crossed if other in self.tested and other not in (*places, *others)]
        lasting = [other for other in others if not self._is_time(other)]
        revisited, anew = (*places, *lasting), (*places, *others)
        fresh = own is None or own >= clues.SUBPLOT
        if any(self._is_unit(p, factors) and p not in self.tested for p in places):
            # Below a random unit, the choice changes no test of a fixed factor.
            if own is None:
                return [anew, ()] if len(lasting) < len(others) or each.kind == "category" else [(), anew]
            choices = [anew if own >= clues.REPLICATE else revisited]
        elif own is not None and own >= clues.REPLICATE and len(anew) == 1:
            choices = [anew]
        elif own == clues.BLOCK:
            choices = [tuple(places), ()]
        else:
            singles = [(*places, other) for other in lasting if len(lasting) > 1]
            choices = [
                revisited,
                *[anew] * fresh,
                *singles,
                tuple(places),
                *[()] * (self._scale(name) < clues.PLOT),
            ]
        return list(dict.fromkeys(self._finest(factors, choice) for choice in choices))

    def _is_unit(self, name: str, factors: Factors | None = None) -> bool:
        """Whether a factor is headed as a unit or, if `factors` are given, is one by being nested."""
        each = self.variables[name]
        if clues.is_unit(each) or name in self.known.random:
            return not self._is_time(name)
        may_be = each.meaning in (None, "site", "id") and not self._is_time(name)
        return bool(may_be and factors and factors.parents(name, self.variables))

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

    def designs(self, restarts: Parents) -> Iterator[tuple[int, SurveyDesign]]:
        """Yield the designs of one reading of the codes, with how many of their choices are not the first."""
        factors = Factors(self.variables, self._with_uneven_units(restarts))
        structure = Structure(factors, self.tested)
        structure.take(self.variables, self.required)
        names, parents = [name for name in self.variables if name in structure.names], structure.parents
        numbered = {
            name: (self.variables[name], {parent: self.variables[parent] for parent in found})
            for name, found in factors.restarts.items()
        }
        choices = [self._randomness(name, structure) for name in names]
        for chosen in product(*(enumerate(each) for each in choices)):
            yield (
                sum(place for place, _ in chosen),
                replace(
                    self.base,
                    variables={name: clues.without_blanks(self.variables[name]) for name in names},
                    parents={name: parents[name] for name in names},
                    random=frozenset(name for name, (_, random) in zip(names, chosen, strict=True) if random),
                    numbered=numbered,
                    unreplicated=structure.unreplicated,
                ),
            )

    def _with_uneven_units(self, restarts: Parents) -> Parents:
        """Where few stations were visited in more than one of the tested years, each visit is a unit."""
        factors, found = Factors(self.variables, restarts), dict(restarts)
        for name, tested in product(self.variables, self.tested):
            unit = self._is_unit(name, factors) or self.variables[name].meaning == "site"
            if unit and name not in self.tested and factors.filled([name, tested]) < FILLED:
                shared = factors.count([name, tested]) - factors.count([name])
                if 2 * shared < factors.count([name]):
                    found[name] = (*found.get(name, ()), tested)
        return found

    def _randomness(self, name: str, structure: Structure) -> tuple[bool, ...]:
        """Whether a factor is random: the likelier answer, and then any other."""
        each, parents = self.variables[name], structure.parents
        if name in self.tested or self.known.independent:
            return (False,)
        if parents[name] or name in structure.random or name in self.known.random:
            return (True,)
        if self.base.declared or self._is_time(name):
            return (False,)
        if clues.is_unit(each) or (each.meaning == "site" and len(each.levels) > 2 and clues.is_serial(each)):
            return (True,)
        own_units = any(found == (name,) for found in parents.values())
        if len(each.levels) < 3 or len(parents) < 2 or (own_units and each.meaning != "site"):
            return (False,)
        if each.meaning == "site" or (each.meaning == "region" and len(each.levels) >= _MANY_PLACES):
            return (True, False)
        return (False, True) if each.meaning in (None, "id", "region") else (False,)
