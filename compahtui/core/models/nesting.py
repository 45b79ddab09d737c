"""The warning for a test that takes samples as replicates where stations are (Hurlbert 1984)."""

from collections.abc import Collection, Iterator, Sequence
from itertools import product

from compahtui.core.data.table import Factors, Labels
from compahtui.core.data.variables import Variable, variable, variables
from compahtui.core.errors import CompahError
from compahtui.core.models.model import Model
from compahtui.core.models.partition import constant_within
from compahtui.core.models.proposal import Proposal, propose, recognise
from compahtui.core.models.roles import (
    Nests,
    assumed_nests,
    assumption,
    can_group,
    groupings,
    is_reading,
    lineage,
    names_a_place,
    names_a_unit,
    names_cells,
    nests_in,
    told_apart,
)
from compahtui.core.notice import Fix, Notice
from compahtui.core.setting_refs import ref
from compahtui.core.words import listed

WARNINGS = {
    "nested-units": "What is tested has one value at each station, or other unit that was sampled "
    "repeatedly, and the test counts those samples as independent replicates.",
    "crossed-units": "A model crosses a unit with a place, as if plot 1 were the same plot in every site.",
}
PSEUDOREPLICATED = (
    "These samples are not independent replicates, so p can be far too small (see the warning)."
)
"""For the note of a table, which may be read without its warnings."""


def nested_unit(factors: Factors, tested: Variable, known: Collection[str] = ()) -> Variable | None:
    """Return the factor whose levels are the true replicates of a variable, if the samples are not.

    Factors in `known` are allowed for already, and so are other names for them.
    """
    candidates = [each for each in variables(factors) if each.name != tested.name and can_group(each)]
    allowed = [Variable(name, factors[name]) for name in known]
    units = [
        each
        for each in candidates
        if nests_in(each, tested)
        and not is_reading(each)
        and not any(nests_in(each, other) and nests_in(other, each) for other in allowed)
        and _is_unit(each, tested, candidates)
    ]
    return min(units, key=lambda each: (not names_a_place(each.name), len(each.levels)), default=None)


def _is_unit(each: Variable, tested: Variable, candidates: Sequence[Variable]) -> bool:
    if nests_in(tested, each):
        # Each station has its own depth, and a second name for a factor is no unit of it.
        place = names_a_place(each.name) and not names_a_place(tested.name)
        return tested.kind == "number" and (place or is_reading(tested))
    return names_a_place(each.name) or not names_cells(each, [tested, *candidates])


def _pseudoreplication(unit: Variable, tested: Sequence[str]) -> str:
    return (
        f"Each {unit.name} has one value of {listed(tested)}, so the replicates are the "
        f"{len(unit.levels):,} levels of {unit.name}, not the {len(unit.texts):,} samples, and p can be far "
        "too small."
    )


def _assumed(factors: Factors, crossed: Sequence[str | None]) -> Nests:
    """What the user tests, or permutes within, is taken as it is labelled."""
    return assumed_nests(groupings(factors), [variable(factors, name).name for name in crossed if name])


def _among(nests: Nests, names: Collection[str]) -> Nests:
    return {inner: outer for inner, outer in nests.items() if inner in names}


def nested_units(
    labels: Labels, factors: Factors, tested: Sequence[str], *, strata: str | None = None
) -> tuple[Notice, ...]:
    """Return a warning if any tested variable is constant within the replicated levels of another factor.

    `labels` and `factors` are those of the samples in the test. Strata are no cure for such a variable.
    """
    nests = _assumed(factors, [*tested, strata])
    factors = told_apart(factors, nests)
    units: dict[str, list[str]] = {}
    for each in (variable(factors, name) for name in tested):
        if unit := nested_unit(factors, each):
            units.setdefault(unit.name, []).append(each.name)
    if not units:
        return ()
    name = max(units, key=lambda name: len(units[name]))
    line = lineage(name, nests)
    advice = f"Pool the samples of each {name} ({ref('pool_by', line)})"
    changes: dict[str, object] = {"pool_by": tuple(line)}
    if strata and variable(factors, strata).name not in _coarser(factors, name):
        advice += f", and then do without {ref('strata')}"
        changes["strata"] = None
    fault = _pseudoreplication(variable(factors, name), units[name])
    message = f"{fault}{assumption(_among(nests, line))} {advice}."
    return (Notice("nested-units", message, Fix(f"Pool by {name}", changes)),)


def nested_groups(labels: Labels, factors: Factors, by: str, strata: str | None = None) -> tuple[Notice, ...]:
    """Return the warning of `nested_units` for a one-way test, with the right model as its fix."""
    tested = variable(factors, by)
    blocks = variable(factors, strata) if strata else None
    unit = nested_unit(told_apart(factors, _assumed(factors, [by, strata])), tested)
    within = blocks is not None and nests_in(blocks, tested) and len(tested.levels) < len(blocks.levels)
    if blocks and within and len(blocks.levels) < len(labels):
        unit = blocks
        fault = (
            f"Each {unit.name} has one value of {tested.name}, so permuting within it cannot test "
            f"{tested.name}. The replicates are the {len(unit.levels):,} levels of {unit.name}."
        )
    elif unit:
        fault = _pseudoreplication(unit, [tested.name])
    else:
        return ()
    try:
        right = recognise(
            labels, factors, [tested.name, unit.name], [tested.name, blocks.name if blocks else ""]
        )
    except CompahError:
        right = None
    if right is None:
        return nested_units(labels, factors, [by], strata=strata)
    fix = Fix(
        f"Test {right.text}", {"analysis": "permanova", **right.settings, "pairs": None, "within": None}
    )
    message = f"{fault}{assumption(right.assumed)} Test it with permanova: {right.advice}."
    return (Notice("nested-units", message, fix),)


def ignored_nesting(model: Model, factors: Factors) -> tuple[Notice, ...]:
    """Return a warning if a model tests a term against samples that are not its true replicates.

    `factors` are all those of the model's samples, whether or not it holds them.
    """
    declared, assumed = _declared(model), _assumed(factors, model.formula.variables)
    distinct = told_apart(factors, {**assumed, **declared})
    for fault, unit in _faults(model, distinct):
        units = [unit]
        # All the way down, so that the advised model is not warned of in its turn.
        while finer := nested_unit(distinct, variable(distinct, units[-1]), [*model.variables, *units]):
            units.append(finer.name)
        added = [name for each in units for name in lineage(each, assumed)]
        names = dict.fromkeys([*model.formula.variables, *added])
        fault += assumption(_among(assumed, names))
        try:
            right = propose(
                model.labels,
                factors,
                names,
                model.covariates,
                {*model.random, *units},
                {**assumed, **declared},
            )
        except CompahError:
            return (Notice("nested-units", f"{fault} Add {unit} to the model, as {ref('random', [unit])}."),)
        return (Notice("nested-units", f"{fault} Use {right.advice}.", _fix(right)),)
    return ()


def crossed_units(model: Model, factors: Factors) -> tuple[Notice, ...]:
    """Return a warning if a model crosses a unit with the place that it seems to be numbered within."""
    declared = _declared(model)
    used = [model.variables[name] for name in model.categories(model.formula.variables)]
    nests = {
        inner: outer
        for inner, outer in assumed_nests(used).items()
        if names_a_unit(model.variables[inner])
        and outer not in model.formula.parents(inner)
        and inner not in model.formula.parents(outer)
    }
    if not nests:
        return ()
    try:
        right = propose(
            model.labels,
            factors,
            model.formula.variables,
            model.covariates,
            {*model.random, *nests},
            {**declared, **nests},
        )
    except CompahError:
        return ()
    inner, outer = next(iter(nests.items()))
    message = (
        f"The model crosses {inner} with {outer}, which is right only if {inner} {model.level(inner, 0)} "
        f"means the same in every {outer}. If each {outer} has its own, use {right.advice}."
    )
    return (Notice("crossed-units", message, Fix(f"Nest {inner} in {outer}", right.settings)),)


def _declared(model: Model) -> Nests:
    """Each nested factor's nearest parent."""
    parents = {
        name: model.categories(model.formula.parents(name)) for name in model.categories(model.variables)
    }
    return {
        name: max(found[::-1], key=lambda each: len(parents[each]))
        for name, found in parents.items()
        if found
    }


def _fix(right: Proposal) -> Fix:
    return Fix(f"Test {right.text}, {listed(right.random)} random", right.settings)


def _faults(model: Model, factors: Factors) -> Iterator[tuple[str, str]]:
    """Each way in which the model takes the wrong replicates, with the factor that should be random."""
    formula = model.formula
    for name in model.categories(formula.variables):
        parents = model.categories(formula.parents(name))
        if (
            parents
            and name not in model.random
            and model.cells([*parents, name]).max() + 1 < len(model.labels)
        ):
            yield (
                f"{name} is nested in {listed(parents)} but fixed, so the test of {listed(parents)} speaks "
                f"only of these very levels of {name}, and takes their samples as the replicates.",
                name,
            )
    for name in sorted(model.variables, key=lambda name: -len(formula.parents(name))):
        if unit := nested_unit(factors, variable(factors, name), formula.variables):
            yield _pseudoreplication(unit, [name]), unit.name
    names = model.categories(formula.variables)
    # Without replicates, leaving an interaction out is the usual way to get a residual.
    replicated = model.cells(names).max() + 1 < len(model.labels)
    for term, name in product(filter(model.is_random, model.terms), names if replicated else ()):
        lacking = not any({*term, name} <= set(other) for other in model.terms)
        if lacking and not constant_within(model, (name,), term):
            unit_name = next(each for each in reversed(term) if each in model.random)
            yield (
                f"The model has no interaction of {unit_name} and {name}, so it takes the samples that share "
                f"both as independent replicates of {name}, and p can be far too small.",
                unit_name,
            )


def _coarser(factors: Factors, name: str) -> list[str]:
    unit = variable(factors, name)
    return [each.name for each in variables(factors) if nests_in(unit, each) and not nests_in(each, unit)]
