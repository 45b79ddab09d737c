"""The dialogs for a page: its factor or variables, its settings, its second run, and typed counts."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from typing import Any, ClassVar

from textual.binding import Binding, BindingType
from textual.content import Content
from textual.widget import Widget
from textual.widgets import Static

from compahtui.analyses.run.grouping import Grouping
from compahtui.core.data.matrix import samples_of
from compahtui.core.data.table import Factors, Table, find_factor, pick
from compahtui.core.data.variables import Variable, variables
from compahtui.core.errors import CompahError, DataError
from compahtui.core.measures.offered import offered_measures
from compahtui.core.models.formula import parse_formula, quoted
from compahtui.core.settings import SampleName
from compahtui.core.words import counted, listed
from compahtui.formats.typed_counts import parse_counts
from compahtui.render.summaries import method_text
from compahtui.screens.workbench import Workbench
from compahtui.session.choices import grouping_factors
from compahtui.widgets.chooser import Chooser, Entry
from compahtui.widgets.dialog import Dialog
from compahtui.widgets.settings_dialog import SettingsDialog

_LEADING_SPECIES = object()
_MOST_AXES_OFFERED = 5


def _entry(each: Variable) -> Entry:
    kind = "number" if each.kind == "number" else counted(len(each.levels), "level")
    gaps = f", {int(each.missing.sum()):,} missing" if each.missing.any() else ""
    return Entry(
        each.name, f"{each.name:<16}", listed(each.levels, 20), f"{kind}{gaps}: {listed(each.levels, 6)}"
    )


async def ask_factor(bench: Workbench) -> None:
    choices, factors = bench.session.choices, bench.session.need_factors(bench.visit.method)
    first = grouping_factors(factors)
    entries = [_entry(each) for each in sorted(variables(factors), key=lambda each: each.name not in first)]
    caution = "The tree's groups serve instead. They were made to differ, so a test of them is circular."
    chooser = Chooser("The factor, for every page", [*entries, Entry("", "none", caution)], [choices.factor])
    if chosen := await bench.flows.ask(chooser):
        bench.session.choose(choices.with_factor(chosen[0]))


async def _ticked(
    bench: Workbench, heading: str, entries: list[Entry], before: Iterable[object]
) -> list[Any] | None:
    if not entries:
        from compahtui.analyses.explanatory import ADD_VARIABLES

        raise DataError(f"These data have no variables to choose from. {ADD_VARIABLES}")
    return await bench.flows.ask(Chooser(heading, entries, list(before), several=True))


async def ask_variables(bench: Workbench, json: Mapping[str, Any]) -> None:
    """Tick the variables of a fit, a model, BEST or a Mantel test. `json` is of the result on show."""
    session, method = bench.session, bench.visit.method
    settings, factors = session.choices.settings_of(method), session.choices.factors_for(method)
    if "against" in settings.declared():
        entries = [_entry(each) for each in variables(factors) if each.kind == "number"]
        used = json.get("variables") or vars(settings)["against"]
        names = await _ticked(bench, "Against which numbers?", entries, used)
        changes = {} if names is None else {"against": names}
    elif getattr(settings, "constrained", False):
        changes = await _ask_model(bench, factors, json.get("model"))
    else:
        changes = await _ask_fits(bench, factors, json)
    session.set_settings(method, settings.changed(changes))


async def _ask_model(bench: Workbench, factors: Factors, model: str | None) -> dict[str, Any]:
    """Interactions that were typed stay for as long as all their variables do."""
    formula, entries = parse_formula(model, factors) if model else None, [*map(_entry, variables(factors))]
    names = await _ticked(bench, "The variables of the model", entries, formula.variables if formula else ())
    if names is None:
        return {}
    kept = formula.keep(term for term in formula.terms if {*term} <= {*names}) if formula else None
    added = [quoted(name) for name in names if not kept or name not in kept.variables]
    return {"model": " + ".join(filter(None, [kept.text if kept else "", *added])) or None}


async def _ask_fits(bench: Workbench, factors: Factors, json: Mapping[str, Any]) -> dict[str, Any]:
    asked = vars(bench.session.choices.settings_of(bench.visit.method))["fit"]
    fitted = [*asked, *[_LEADING_SPECIES] * bool(json.get("species_fits"))]
    entries = [*map(_entry, variables(factors)), *_species_entries(bench)]
    if (chosen := await _ticked(bench, "Fit onto the plot", entries, fitted)) is None:
        return {}
    names = [name for name in chosen if name is not _LEADING_SPECIES]
    return {"fit": names, "fit_all": False, "fit_species": len(names) < len(chosen)}


def _species_entries(bench: Workbench) -> list[Entry]:
    if not isinstance(data := bench.session.need_data(), Table) or bench.session.options.r_mode:
        return []
    leading = Entry(_LEADING_SPECIES, "The leading species", "Fit them all, and draw the best.")
    return [
        leading,
        *(
            Entry(each.text, each.title, aside="measure")
            for each in offered_measures(data)
            if each.group in ("Scores", "Indices")
        ),
        *(Entry(name, name, aside="species") for name in data.species if name not in data.factors),
    ]


async def ask_settings(bench: Workbench) -> None:
    session, method, opened = bench.session, bench.visit.method, bench.session.opened
    settings, factors = session.choices.settings_of(method), session.choices.factors_for(method)
    data, axes = opened and opened.data, range(1, min(getattr(settings, "axes", 2), _MOST_AXES_OFFERED) + 1)
    offered: dict[str, Sequence[str]] = {
        name: samples_of(data)
        for name, each in settings.declared().items()
        if data and isinstance(each.single, SampleName)
    }
    offered["plot_axes"] = [f"{x},{y}" for x, y in combinations(axes, 2)]
    offered["bubbles"] = [each.name for each in variables(factors) if each.kind == "number"]
    if isinstance(data, Table) and not session.options.r_mode:
        commonest = pick(data.species, (-data.values.sum(axis=0)).argsort(kind="stable"))
        offers = offered_measures(data)
        single = [each.text for each in offers if each.group != "Leading taxa"]
        offered |= {"bubbles": [*single, *commonest], "rank": list(data.taxonomy)}
        offered["of"] = [*(each.text for each in offers), *commonest]
    shown = settings.declared().keys() - set(settings.unread())
    heading = "Cut and labels" if method.is_run else method.entry.title
    if chosen := await bench.flows.ask(SettingsDialog(heading, settings, factors, offered, shown)):
        if isinstance(chosen, Grouping):
            for name in filter(None, (chosen.label_by, chosen.mark_by, chosen.cross_by)):
                find_factor(factors, name)
            changed = chosen.differences(session.choices.grouping).keys()
            if chosen.simprof and changed & {"simprof", "cut", "cut_level"} == {"simprof"}:
                chosen = chosen.changed(cut=None, cut_level=None)  # A cut would hide SIMPROF's groups.
            if isinstance(chosen.cut, int):
                session.need_tree().tree.cut(chosen.cut)
        session.set_settings(method, chosen)


async def ask_second_run(bench: Workbench) -> None:
    session, shown = bench.session, bench.session.shown
    entries = [
        Entry(run, f"Run {run.number}: {method_text(run.options, run.nessm)}", aside=run.source.name)
        for run in reversed(session.saved_runs.history.runs()[0])
        if not shown or run.name != shown.name
    ]
    if chosen := await bench.flows.ask(Chooser("Against which run?", [*entries, Entry(None, "none")])):
        session.choose(analyses=session.choices.analyses.changed(bench.visit.method, other=chosen[0]))


class CountsDialog(Dialog[str]):
    DEFAULT_CSS = "CountsDialog TextArea { height: 8; background: $panel; }"
    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter", "done", show=False, priority=True)]

    def __init__(self, text: str) -> None:
        super().__init__("One sample's counts", [("enter", "Done"), ("esc", "Cancel")])
        self._text = text

    def body(self) -> Iterable[Widget]:
        from textual.widgets import TextArea

        how = (
            "Type or paste the counts, apart by blanks or commas, or paste lines of a name and a count. "
            "Leave it empty to go back to the file."
        )
        self._counts = TextArea(self._text, compact=True)
        yield from (Static(how, classes="quiet"), self._counts, Static(id="problem"))

    def on_mount(self) -> None:
        self._counts.select_all()

    def action_done(self) -> None:
        text = self._counts.text.strip()
        try:
            if text:
                parse_counts(text)
        except CompahError as error:
            self.query_one("#problem", Static).update(Content.styled(f"! {error}", "$text-error"))
        else:
            self.dismiss(text)
