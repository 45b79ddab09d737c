"""Diversity's second factor, and the rank of its composition plot."""

from typing import TYPE_CHECKING

from compahtui.core.data.table import Table
from compahtui.screens.controls import Controls, Key
from compahtui.widgets.chooser import Chooser, Entry

if TYPE_CHECKING:
    from compahtui.screens.panes.pane import Pane


def _factors(pane: "Pane") -> tuple[str, ...]:
    return getattr(pane.settings, "by", None) or ()


async def _cross(pane: "Pane") -> None:
    first, *second = _factors(pane)
    others = [Entry(name, name) for name in pane.factors() if name != first]
    chooser = Chooser(f"Within each {first}, by which factor?", [*others, Entry(None, "none")], second)
    if chosen := await pane.flows.ask(chooser):
        pane.set_settings(pane.settings.changed(by=[first, *filter(None, chosen)]))


def _ranks(pane: "Pane") -> list[str]:
    data = pane.data() if pane.widget and pane.view_title in ("Composition", "Shares") else None
    return list(data.taxonomy) if isinstance(data, Table) else []


async def _choose_rank(pane: "Pane") -> None:
    entries = [Entry(None, "species"), *(Entry(rank, rank) for rank in _ranks(pane))]
    if chosen := await pane.flows.ask(Chooser("Composition by which rank?", entries)):
        pane.set_settings(pane.settings.changed(rank=chosen[0]))


CONTROLS = Controls(
    ("diversity",),
    (
        Key(
            "x", "2nd factor", "Split the means by a second factor", _cross, lambda pane: bool(_factors(pane))
        ),
        Key("r", "Rank", "Show families, or another rank", _choose_rank, lambda pane: bool(_ranks(pane))),
    ),
)
