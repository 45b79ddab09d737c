"""The dialog that selects and pools the samples and species."""

from collections.abc import Sequence

from compahtui.core.data.table import Table, factor_levels
from compahtui.core.errors import CompahError
from compahtui.files.opening import Opened
from compahtui.files.option_sources import files_here
from compahtui.screens.workbench import Workbench
from compahtui.widgets.dialog import Page
from compahtui.widgets.settings_dialog import SettingsDialog
from compahtui.widgets.wording import in_app_words

_MOST_LEVELS = 200


def _suggestions(opened: Opened) -> dict[str, Sequence[str]]:
    data = opened.unselected
    levels = {name: factor_levels(values)[0][:_MOST_LEVELS] for name, values in data.factors.items()}
    offered: dict[str, Sequence[str]] = {
        "where": [f"{name}={each}" for name in levels for each in levels[name]],
        "factors_sheet": opened.sheets,
        "factors_file": [path.name for path in files_here()],
    }
    if isinstance(data, Table):
        ranks = list(dict.fromkeys([*data.taxonomy, "genus"]))
        offered |= {"keep": data.species, "leave_out": data.species, "aggregate_by": ranks}
    return offered


async def ask_selection(bench: Workbench) -> None:
    """After a refusal, the dialog comes back as it was filled in."""
    opened = bench.session.need_opened()
    selection, factors, offered = opened.source.selection, opened.unselected.factors, _suggestions(opened)
    while chosen := await bench.flows.ask(SettingsDialog("Select and pool", selection, factors, offered)):
        selection = chosen
        try:
            await bench.select(selection)
            return
        except CompahError as error:
            await bench.flows.ask(Page(error.title, in_app_words(error.template)), surprise=True)
