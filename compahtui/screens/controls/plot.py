"""What is drawn on an ordination: colours, symbols, outlines, trajectories, bubbles and labels."""

from itertools import combinations
from typing import TYPE_CHECKING

from compahtui.screens.controls import Controls, Key

if TYPE_CHECKING:
    from compahtui.screens.panes.pane import Pane

_FIELDS = (
    *("cut", "simprof", "mark_by", "shape_by", "outline", "trajectory", "trajectory_by"),
    *("bubbles", "centroids", "labels", "label_by", "plot_axes"),
)
_MOST_AXES_OFFERED = 5


async def _choose_layers(pane: "Pane") -> None:
    from compahtui.core.data.table import Table, pick
    from compahtui.core.data.variables import variables
    from compahtui.widgets.settings_dialog import SettingsDialog

    data, factors = pane.data(), pane.factors()
    sized = [each.name for each in variables(factors) if each.kind == "number"]
    if isinstance(data, Table) and not pane.options().r_mode:
        sized += pick(data.species, (-data.values.sum(axis=0)).argsort(kind="stable"))
    axes = range(1, min(getattr(pane.settings, "axes", 2), _MOST_AXES_OFFERED) + 1)
    offered = {"bubbles": sized, "plot_axes": [f"{x},{y}" for x, y in combinations(axes, 2)]}
    if settings := await pane.flows.ask(
        SettingsDialog("Draw on the plot", pane.settings, factors, offered, _FIELDS)
    ):
        pane.set_settings(settings)


_MEANING = "Colours, symbols, hulls, trajectories, bubbles and labels"
CONTROLS = Controls(("ordinate",), (Key("d", "Draw", _MEANING, _choose_layers),))
