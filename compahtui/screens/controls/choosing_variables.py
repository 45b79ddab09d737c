"""Ticking the variables of a fit, a model, BEST or a Mantel test, so that no name has to be typed."""

from typing import TYPE_CHECKING, Any

from compahtui.screens.controls import Controls, Key

if TYPE_CHECKING:
    from compahtui.core.data.variables import Variable
    from compahtui.screens.panes.pane import Pane
    from compahtui.widgets.chooser import Entry

_LEADING_SPECIES = object()


def _entry(each: "Variable") -> "Entry":
    from compahtui.core.words import counted, listed
    from compahtui.widgets.chooser import Entry

    kind = "number" if each.kind == "number" else counted(len(each.levels), "level")
    gaps = f", {int(each.missing.sum()):,} missing" if each.missing.any() else ""
    return Entry(each.name, each.name, listed(each.levels, 12), aside=kind + gaps)


async def _ticked(pane: "Pane", heading: str, entries: "list[Entry]", chosen: list[Any]) -> list[Any] | None:
    from compahtui.analyses.explanatory import ADD_VARIABLES
    from compahtui.core.errors import DataError
    from compahtui.widgets.chooser import Chooser

    if not entries:
        raise DataError(f"These data have no variables to choose from. {ADD_VARIABLES}")
    return await pane.flows.ask(Chooser(heading, entries, chosen, several=True))


async def _choose_numbers(pane: "Pane", every: "list[Variable]") -> None:
    used = pane.result.json.get("variables") if pane.result else None
    entries = [_entry(each) for each in every if each.kind == "number"]
    names = await _ticked(
        pane, "Against which numbers?", entries, list(used or vars(pane.settings)["against"])
    )
    if names is not None:
        pane.set_settings(pane.settings.changed(against=names))


async def _choose_model(pane: "Pane", every: "list[Variable]") -> None:
    """Interactions that were typed stay for as long as all their variables do."""
    from compahtui.core.models.formula import parse_formula, quoted

    formula = parse_formula(pane.result.json["model"], pane.factors()) if pane.result else None
    before = list(formula.variables) if formula else []
    if (
        names := await _ticked(pane, "The variables of the model", [*map(_entry, every)], before)
    ) is not None:
        kept = formula.keep(term for term in formula.terms if {*term} <= {*names}) if formula else None
        added = [quoted(name) for name in names if not kept or name not in kept.variables]
        text = " + ".join(filter(None, [kept.text if kept else "", *added]))
        pane.set_settings(pane.settings.changed(model=text or None))


async def _choose_fits(pane: "Pane", every: "list[Variable]") -> None:
    from compahtui.core.data.table import Table
    from compahtui.widgets.chooser import Entry

    data, entries, json = pane.data(), [*map(_entry, every)], pane.result.json if pane.result else {}
    if isinstance(data, Table) and not pane.options().r_mode:
        entries.append(Entry(_LEADING_SPECIES, "The leading species", "Fit them all, and draw the best."))
        entries += [Entry(name, name, aside="species") for name in data.species if name not in data.factors]
    asked = {name.casefold() for name in vars(pane.settings)["fit"]}
    named = [name for name in json.get("fits") or () if name.casefold() in asked]
    before = [*named, *([_LEADING_SPECIES] if json.get("species_fits") else [])]
    if (chosen := await _ticked(pane, "Fit onto the plot", entries, before)) is not None:
        names = [name for name in chosen if name is not _LEADING_SPECIES]
        pane.set_settings(
            pane.settings.changed(fit=names, fit_all=False, fit_species=len(names) < len(chosen))
        )


async def _choose(pane: "Pane") -> None:
    from compahtui.analyses.ordinate.settings import OrdinateSettings
    from compahtui.core.data.variables import variables

    every, settings = variables(pane.factors()), pane.settings
    if not isinstance(settings, OrdinateSettings):
        await _choose_numbers(pane, every)
    else:
        await (_choose_model if settings.constrained else _choose_fits)(pane, every)


_MEANING = "Tick the variables to fit, to model or to test against"
CONTROLS = Controls(
    ("ordinate", "best", "mantel"), (Key("x", "Variables", _MEANING, _choose, lambda _: True),)
)
