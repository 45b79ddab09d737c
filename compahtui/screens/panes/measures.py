"""Choosing measures, and what they are set against, from lists."""

from compahtui.core.data.table import Table, pick
from compahtui.core.data.variables import variables
from compahtui.core.measures.offered import offered_measures
from compahtui.core.words import listed
from compahtui.screens.workbench import Workbench
from compahtui.session.analysis_state import method_named
from compahtui.session.choices import grouping_factors
from compahtui.widgets.chooser import Chooser, Entry

_SPECIES_FILE = object()


async def ask_measures(bench: Workbench) -> None:
    """Tick the measures, and show them. Adding a file of scores leads back here."""
    session, method = bench.session, method_named("measure")
    data, settings = session.need_data(), session.choices.settings_of(method)
    before = list(vars(settings)["of"])
    entries = [Entry(each.text, each.title, each.text, group=each.group) for each in offered_measures(data)]
    if isinstance(data, Table):
        meaning = "For AMBI, BMWP, %EPT or traits: a sheet with a row for each taxon, or AZTI's library.mat."
        adding = Entry(_SPECIES_FILE, "Add a file of groups, scores or traits…", meaning, group="Scores")
        entries.insert(sum(each.group == "Scores" for each in entries), adding)
        commonest = pick(data.species, (-data.values.sum(axis=0)).argsort(kind="stable"))
        entries += [Entry(name, name, group="Species") for name in commonest]
    offered = {each.value for each in entries}
    entries[:0] = [Entry(text, text, group="Typed") for text in before if text not in offered]
    if (chosen := await bench.flows.ask(Chooser("Which measures?", entries, before, several=True))) is None:
        return
    if _SPECIES_FILE not in chosen:
        session.set_settings(method, settings.changed(of=chosen))
        await bench.show(method)
    elif path := await bench.ask_file("The species file"):
        await bench.select(session.need_opened().source.selection.changed(species_file=path))
        await ask_measures(bench)


async def ask_groups_or_line(bench: Workbench) -> None:
    """Choose a factor whose levels to compare, or a number to fit a line against."""
    session, method = bench.session, bench.visit.method
    factors, settings = session.need_data().factors, session.choices.settings_of(method)
    every, first = variables(factors), grouping_factors(factors)
    entries = [
        Entry((False, each.name), each.name, aside=listed(each.levels), group="Compare the levels of")
        for each in every
        if each.name in first or each.kind == "category"
    ]
    entries += [
        Entry((True, each.name), each.name, aside=listed(each.levels, 4), group="Fit a line against")
        for each in every
        if each.kind == "number"
    ]
    now = [(True, name) for name in vars(settings)["against"]] or [(False, session.choices.factor)]
    chooser = Chooser("By what?", [*entries, Entry((False, ""), "nothing", group="Or")], now)
    if chosen := await bench.flows.ask(chooser):
        is_line, name = chosen[0]
        choices = session.choices.with_settings(method, settings.changed(against=[name] * is_line))
        session.choose(choices if is_line else choices.with_factor(name))
