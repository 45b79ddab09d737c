"""The warning for a test that takes samples as replicates where stations are (Hurlbert 1984)."""

from collections.abc import Collection, Sequence

from compahtui.core.data.table import Factors, Labels
from compahtui.core.data.variables import Variable, variable, variables
from compahtui.core.models.proposal import can_group, is_reading, names_a_place, names_cells, nests_in
from compahtui.core.notice import Fix, Notice
from compahtui.core.setting_refs import ref
from compahtui.core.words import listed

WARNINGS = {
    "nested-units": "What is tested has one value at each station, or other unit that was sampled "
    "repeatedly, and the test counts those samples as independent replicates.",
}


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


def pseudoreplication(unit: Variable, tested: Sequence[str]) -> str:
    """Return the sentences that say what is wrong with a test that ignores the unit."""
    return (
        f"Each {unit.name} has one value of {listed(tested)}, so the replicates are the "
        f"{len(unit.levels):,} levels of {unit.name}, not the {len(unit.texts):,} samples. This test counts "
        "the samples, so its p can be far too small."
    )


def nested_units(
    labels: Labels, factors: Factors, tested: Sequence[str], *, strata: str | None = None
) -> tuple[Notice, ...]:
    """Return a warning if any tested variable is constant within the replicated levels of another factor.

    `labels` and `factors` are those of the samples in the test. Strata are no cure for such a variable.
    """
    units: dict[str, list[str]] = {}
    for each in (variable(factors, name) for name in tested):
        if unit := nested_unit(factors, each):
            units.setdefault(unit.name, []).append(each.name)
    if not units:
        return ()
    name = max(units, key=lambda name: len(units[name]))
    advice = f"Pool the samples of each {name} ({ref('pool_by', name)})"
    changes: dict[str, object] = {"pool_by": (name,)}
    if strata and variable(factors, strata).name not in _coarser(factors, name):
        advice += f", and then do without {ref('strata')}"
        changes["strata"] = None
    message = f"{pseudoreplication(variable(factors, name), units[name])} {advice}."
    return (Notice("nested-units", message, Fix(f"Pool by {name}", changes)),)


def _coarser(factors: Factors, name: str) -> list[str]:
    unit = variable(factors, name)
    return [each.name for each in variables(factors) if nests_in(unit, each) and not nests_in(each, unit)]
