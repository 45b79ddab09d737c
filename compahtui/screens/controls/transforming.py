"""The key of the Variables view that takes a number through its root and its logarithm."""

from typing import TYPE_CHECKING

from compahtui.core.errors import OptionError
from compahtui.screens.controls import Controls, Key

if TYPE_CHECKING:
    from compahtui.screens.panes.pane import Pane


def _variable_under_cursor(pane: "Pane") -> str | None:
    from compahtui.widgets.views.listing_sheet import ListingSheet

    sheet = pane.widget
    if pane.view_title != "Variables" or not isinstance(sheet, ListingSheet) or pane.result is None:
        return None
    row = sheet.source_row
    return None if row is None else list(pane.result.json["variables"])[row]


async def _transform(pane: "Pane") -> None:
    from compahtui.analyses.variables.transforming import next_rules

    bench, session = pane.bench, pane.bench.session
    if (name := _variable_under_cursor(pane)) is None or pane.widget is None:
        raise OptionError("Put the cursor on a variable first.")
    opened, position = session.need_opened(), pane.widget.position
    rules, words = next_rules(opened, name)
    await bench.select(opened.source.selection.changed(derive=rules))
    await bench.live.follow()
    await bench.redraw()
    if await pane.ready() and pane.widget:
        pane.widget.go_to(position)
    bench.flows.say(words)


_MEANING = "Take the cursor's number to its square root, then its logarithm, then back, in every analysis"
CONTROLS = Controls(
    ("variables",),
    (Key("x", "Root or log", _MEANING, _transform, lambda pane: _variable_under_cursor(pane) is not None),),
)
