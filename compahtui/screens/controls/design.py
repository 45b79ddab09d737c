"""PERMANOVA's settings are a design, which is chosen in a dialog of its own."""

from typing import TYPE_CHECKING

from compahtui.core.data.matrix import samples_of
from compahtui.core.data.table import numbered
from compahtui.core.errors import OptionError
from compahtui.screens.controls import Controls

if TYPE_CHECKING:
    from compahtui.screens.panes.pane import Pane


async def _ask_design(pane: "Pane") -> None:
    from compahtui.analyses.permanova.draft import Draft
    from compahtui.analyses.permanova.settings import PermanovaSettings
    from compahtui.screens.dialogs.design import DesignDialog

    if not (factors := pane.factors()):
        raise OptionError(
            "These data have no factor, such as a zone or a year. Add a file of factors with ctrl+t, or "
            "mark a column as a factor with ctrl+u."
        )
    assert isinstance(pane.settings, PermanovaSettings)
    data, count = pane.data(), len(next(iter(factors.values())))
    labels = samples_of(data) if len(samples_of(data)) == count else numbered(count)
    if settings := await pane.flows.ask(DesignDialog(Draft.of(labels, factors, pane.settings))):
        pane.set_settings(settings)


CONTROLS = Controls(("permanova",), settings=_ask_design)
