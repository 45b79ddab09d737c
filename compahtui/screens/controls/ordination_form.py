"""The settings of an ordination, without those that its method does not read or that Draw has."""

from typing import TYPE_CHECKING

from compahtui.screens.controls import Controls

if TYPE_CHECKING:
    from compahtui.screens.panes.pane import Pane


async def _ask(pane: "Pane") -> None:
    from compahtui.analyses.ordinate.settings import EnvironmentSettings

    settings = pane.settings
    assert isinstance(settings, EnvironmentSettings)
    unread = {
        "model": not settings.constrained and settings.method != "auto",
        "starts": settings.method not in ("auto", "nmds"),
    }
    names = [name for name in EnvironmentSettings.declared() if not unread.get(name)]
    await pane.ask_settings(
        "Ordination", [*names, "mark_by", "cut", "simprof", "simprof_permutations", "simprof_alpha"]
    )


CONTROLS = Controls(("ordinate",), settings=_ask)
