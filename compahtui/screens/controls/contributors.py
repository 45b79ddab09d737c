"""The manual's step after PCA-H: cluster the species that contribute most."""

from typing import TYPE_CHECKING

from compahtui.core.notice import Fix
from compahtui.screens.controls import Controls, Key
from compahtui.session.form.recipes import contributing_species

if TYPE_CHECKING:
    from compahtui.screens.panes.pane import Pane


async def _cluster_species(pane: "Pane") -> None:
    options = pane.options()
    if await pane.bench.run_with(options, Fix("Cluster species", contributing_species(options))):
        await pane.bench.show_named("Tree")


def _on_pcah(pane: "Pane") -> bool:
    return pane.widget is not None and getattr(pane.settings, "method", "") == "pcah"


_MEANING = "Cluster, in R mode, the species that contribute most"
CONTROLS = Controls(("ordinate",), (Key("r", "Cluster species", _MEANING, _cluster_species, _on_pcah),))
