"""PERMANOVA's settings are a design, which is chosen in a dialog of its own."""

from typing import TYPE_CHECKING

from compahtui.core.data.matrix import samples_of
from compahtui.core.data.table import numbered
from compahtui.core.errors import CompahError, OptionError
from compahtui.core.pipeline import Pipeline, analyse
from compahtui.screens.controls import Controls

if TYPE_CHECKING:
    from compahtui.screens.panes.pane import Pane


def _prepared(pane: "Pane") -> Pipeline | None:
    """Which samples the test will get, where that can be known at once: a dropped one may empty a cell."""
    if run := pane.session.run:
        return run.pipeline
    options = pane.session.options
    try:
        return None if options.nessm == "auto" else analyse(pane.data(), options, upto="prepared")
    except CompahError:
        return None  # The test itself will say why.


async def _ask_design(pane: "Pane") -> None:
    from compahtui.analyses.permanova.draft import Draft
    from compahtui.analyses.permanova.settings import PermanovaSettings, dropped_samples
    from compahtui.screens.dialogs.design import DesignDialog

    if not (factors := pane.factors()):
        raise OptionError(
            "These data have no factor, such as a zone or a year. Add a file of factors with ctrl+t, or "
            "mark a column as a factor with ctrl+u."
        )
    assert isinstance(pane.settings, PermanovaSettings)
    if pipeline := _prepared(pane):
        draft = Draft.of(pipeline.labels, pipeline.factors, pane.settings, dropped_samples(pipeline))
    else:
        data, count = pane.data(), len(next(iter(factors.values())))
        labels = samples_of(data) if len(samples_of(data)) == count else numbered(count)
        draft = Draft.of(labels, factors, pane.settings)
    if settings := await pane.flows.ask(DesignDialog(draft)):
        pane.set_settings(settings)


CONTROLS = Controls(("permanova",), settings=_ask_design)
