"""The designs that a table allows: Mouse 1 in two diets may be one mouse or two."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product

from compahtui.core.data.table import Factors as FactorTexts
from compahtui.core.data.table import Labels, find_name
from compahtui.core.data.variables import Variable, variables
from compahtui.core.design import clues
from compahtui.core.design.declaration import Known
from compahtui.core.design.restarts import Restarts
from compahtui.core.design.structure import Factors, Structure
from compahtui.core.design.survey import SurveyDesign
from compahtui.core.models.formula import Formula, Parents, Term
from compahtui.core.models.model import Model

MOST_DESIGNS = 12
_MANY_PLACES = 5
"""So many lakes are more likely a sample of lakes than the question itself."""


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
    required = {*tested, *also, *_named(every, tested, known)}
    usable = {
        name: each
        for name, each in every.items()
        if name not in numbers
        and (len(each.levels) > 1 if name in required else not known.is_whole and clues.can_group(each))
    }
    for name in set(_names_of_visits(usable)) - required:
        del usable[name]
    base = SurveyDesign(
        labels,
        times=_times(every, known),
        declared=known.is_whole,
        independent=known.independent,
        noun=known.noun,
    )
    restarts = Restarts(
        usable, tuple(filter(usable.__contains__, tested)), known.random, [each.name for each in base.times]
    )
    given = _given_nests(known, nests or {}, restarts)
    found: dict[object, tuple[int, SurveyDesign]] = {}
    for steps, reading in [(0, given)] if known.is_whole else restarts.readings(given):
        structure = Structure(Factors(usable, restarts.with_uneven_units(reading)), restarts.tested)
        structure.take(usable, required)
        structure.unreplicated = structure.unreplicated or _pooled_unit(known, every, structure)
        for more, design in _with_random_factors(base, structure, known):
            found.setdefault((design.text, design.random), (steps + more, design))
        if most == 1:
            break
    ranked = sorted(found.values(), key=lambda pair: pair[0])
    return tuple(_as_written(design, known.formula) for _, design in ranked[:most])


def _names_of_visits(usable: Mapping[str, Variable]) -> Iterator[str]:
    """The factors under unknown headings that only join a time to another factor, as TreatYear does."""
    factors, times = Factors(usable, {}), [name for name, each in usable.items() if clues.is_time(each)]
    for name in (name for name, each in usable.items() if each.meaning is None and name not in times):
        parents = factors.parents(name, usable)
        pairs = product(set(parents) & set(times), set(parents) - set(times))
        if any(factors.count(pair) == factors.count([name]) for pair in pairs):
            yield name


def _named(every: Mapping[str, Variable], tested: Term, known: Known) -> Term:
    """The factors that the declaration puts in every design."""
    if known.formula is None:
        return () if known.independent else known.random
    return (
        *known.formula.variables,
        *(_units_left_out(every, tested, known.random) if known.by_model else ()),
    )


def _given_nests(known: Known, nests: Parents, restarts: Restarts) -> Parents:
    """The nesting that the user wrote, among the factors that these samples have. A named time is crossed."""
    formula, usable = known.formula, restarts.variables
    written = {name: formula.parents(name) for name in formula.variables} if formula else {}
    found = {
        name: kept
        for name, parents in {**nests, **written}.items()
        if name in usable
        and name not in restarts.tested
        and (kept := tuple(p for p in parents if p in usable))
    }
    return {known.time: (), **found} if known.time and known.time in usable else found


def _pooled_unit(known: Known, every: Collection[str], structure: Structure) -> str | None:
    """A tested zone's stations, if they were pooled and their pool recurs, as it does in each year."""
    if known.formula is None:
        return None
    for unit in (name for name in known.random if name in known.formula.variables and name not in every):
        parents = known.formula.parents(unit)
        tested = bool(structure.tested) and set(structure.tested) <= set(parents)
        if tested and set(parents).isdisjoint(known.random) and set(structure.names) - set(parents):
            return f"pooled {unit}"
    return None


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


def _with_random_factors(
    base: SurveyDesign, structure: Structure, known: Known
) -> Iterator[tuple[int, SurveyDesign]]:
    """Yield a design for each choice of random factors, with its number of less likely choices."""
    every = structure.factors.variables
    names, parents = [name for name in every if name in structure.names], structure.parents
    design = replace(
        base,
        variables={name: clues.without_blanks(every[name]) for name in names},
        parents={name: parents[name] for name in names},
        numbered={
            name: (every[name], {parent: every[parent] for parent in found})
            for name, found in structure.factors.restarts.items()
            if found
        },
        unreplicated=structure.unreplicated,
    )

    def choices(name: str) -> tuple[bool, ...]:
        if name in structure.tested or known.independent:
            return (False,)
        if parents[name] or name in structure.random or name in known.random:
            return (True,)
        return (False,) if base.declared or base.is_time(name) else _may_be_random(every[name], parents)

    for chosen in product(*(enumerate(choices(name)) for name in names)):
        random = frozenset(name for name, (_, is_random) in zip(names, chosen, strict=True) if is_random)
        yield sum(place for place, _ in chosen), replace(design, random=random)


def _may_be_random(each: Variable, parents: Parents) -> tuple[bool, ...]:
    """Whether a crossed factor is random: the likelier answer, and then any other."""
    if clues.is_unit(each):
        return (True,)
    if len(each.levels) < 3 or len(parents) < 2:
        return (False,)
    if each.meaning == "site":
        return (True,) if clues.is_serial(each) else (True, False)
    if each.meaning not in (None, "id", "region") or (each.name,) in parents.values():
        return (False,)
    return (True, False) if each.meaning == "region" and len(each.levels) >= _MANY_PLACES else (False, True)
