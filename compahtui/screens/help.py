"""F1 and the command palette, both made from the keys that are active."""

from collections.abc import Iterator
from typing import Any

from rich.console import Group
from rich.markdown import Markdown
from rich.table import Table
from rich.text import Text
from textual.binding import ActiveBinding
from textual.screen import Screen

from compahtui.widgets.chooser import Chooser, Entry
from compahtui.widgets.dialog import Page


def _actions(screen: Screen[Any]) -> Iterator[tuple[str, ActiveBinding]]:
    """Each named action, with all its keys, from the focused widget outward."""
    keys: dict[str, list[ActiveBinding]] = {}
    for active in screen.active_bindings.values():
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
    for keys, active in _actions(screen):
        table.add_row(Text(keys, style="bold"), Text(active.binding.tooltip))
    return Page("Help", Group(Markdown(prose), "", table))


def palette(screen: Screen[Any]) -> Chooser:
    """Textual's own palette searches in the background, so that keys typed ahead could choose amiss."""
    entries = [
        Entry((binding.action, node), f"{binding.description:<20}", binding.tooltip, keys, binding.tooltip)
        for keys, (node, binding, *_) in _actions(screen)
        if binding.action != "palette"
    ]
    theme = "Choose light or dark colours"
    return Chooser("Commands", [*entries, Entry(("theme", screen.app), "Theme", theme, keywords=theme)])
