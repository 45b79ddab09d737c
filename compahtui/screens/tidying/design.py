"""Viewing and correcting the survey's design, by choosing among those that the table allows."""

from compahtui.analyses.inputs import data_design
from compahtui.core.data.matrix import samples_of
from compahtui.core.design.declaration import INDEPENDENT, Declaration, Known
from compahtui.core.design.plausible import plausible_designs
from compahtui.core.design.survey import SurveyDesign
from compahtui.core.errors import CompahError
from compahtui.core.words import listed
from compahtui.screens.workbench import Workbench
from compahtui.session.storage import designs
from compahtui.widgets.dialog import Question
from compahtui.widgets.settings_dialog import SettingsDialog

_MOST_OFFERED = 4


def _roles(design: SurveyDesign) -> str:
    random = [name for name in design.variables if name in design.random]
    roles = [f"{listed(random)}: a sample of many (random)" if random else "Every sample is a replicate"]
    return ". ".join([*roles, *[f"{design.time} is time"] * bool(design.time)]) + "."


async def ask_design(bench: Workbench) -> None:
    opened, factor = bench.session.need_opened(), bench.session.choices.factor
    labels, factors, selection = samples_of(opened.data), opened.data.factors, opened.source.selection
    found = list(plausible_designs(labels, factors, Known(), [factor] * (factor in factors)))
    try:
        found.insert(0, data_design(opened))
        state = "You declared" if designs.declared(opened.source) else "The likeliest is"
        state += f" {found[0].summary}."
    except CompahError:
        state = "The declared design does not fit these data."
    distinct = {(each.text, each.random): each for each in found if each.variables}
    unset = {name: each.default for name, each in Declaration.declared().items()}
    answers: dict[tuple[str, str], dict[str, object] | None] = {
        (each.summary, _roles(each)): each.settings for each in list(distinct.values())[:_MOST_OFFERED]
    }
    answers["Independent samples", "No two share a station, plot or animal."] = unset | {
        "design": INDEPENDENT
    }
    answers["Leave it open: ask me only if it changes a finding", ""] = unset
    answers["Another: type it", ""] = None
    text = f"Every test counts its replicates by the design. {state} A › B is B nested in A; × is crossed."
    if (place := await bench.flows.ask(Question("The survey's design", text, list(answers)))) is None:
        return
    if (changes := list(answers.values())[place]) is not None:
        await bench.select(selection.changed(changes))
    elif typed := await bench.flows.ask(
        SettingsDialog("The survey's design", selection, factors, only=unset)
    ):
        Known.declared(typed, factors)  # Refuses a name that is no factor.
        await bench.select(typed)
