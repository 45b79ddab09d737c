"""F1, which is made from the keys that are active."""

from collections.abc import Iterator
from typing import Any

from rich.console import Group
from rich.markdown import Markdown
from rich.table import Table
from rich.text import Text
from textual.binding import ActiveBinding, Binding
from textual.screen import Screen

from compahtui.screens.workbench import Workbench
from compahtui.widgets.dialog import Page


def named_actions(screen: Screen[Any]) -> Iterator[tuple[str, ActiveBinding]]:
    """Each named action, with all its keys, from the focused widget outward."""
    keys: dict[str, list[ActiveBinding]] = {}
    named = {binding.key: binding for binding in screen.app.BINDINGS if isinstance(binding, Binding)}
    for active in screen.active_bindings.values():
        if active.binding.action.startswith("app.do(") and active.binding.key in named:
            # A screen may give one of the app's actions another name in its key bar.
            active = active._replace(node=screen.app, binding=named[active.binding.key])
        if active.binding.tooltip and active.enabled:
            keys.setdefault(active.binding.description, []).append(active)
    for same in keys.values():
        yield (
            ", ".join(screen.app.get_key_display(each.binding).replace("^", "ctrl+") for each in same),
            same[0],
        )


def help_page(screen: Screen[Any]) -> Page:
    nodes = reversed((screen.focused or screen).ancestors_with_self)
    prose = "\n\n".join(text for node in nodes if (text := getattr(node, "HELP", None)))
    table = Table.grid(padding=(0, 2))
    for keys, active in named_actions(screen):
        table.add_row(Text(keys, style="bold"), Text(active.binding.tooltip))
    return Page("Help", Group(Markdown(prose), "", table))


async def read_messages(bench: Workbench) -> None:
    said = [("! " if each.warning else "") + each.text for each in reversed(bench.flows.messages.log)]
    await bench.flows.ask(Page("Messages, the latest first", "\n\n".join(said) or "There are none."))
