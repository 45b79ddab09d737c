"""F1: every key on one screen, and then what this page is about."""

from itertools import zip_longest
from typing import Any

from rich.console import Group
from rich.markdown import Markdown
from rich.table import Table
from rich.text import Text
from textual.screen import Screen

from compahtui.screens.workbench import Workbench
from compahtui.widgets.dialog import Page
from compahtui.widgets.keys import KEYS


def help_page(screen: Screen[Any]) -> Page:
    columns: tuple[list[tuple[Text, Text]], ...] = [], []
    for place, (heading, keys) in enumerate(KEYS.items()):
        columns[place // 2].append((Text(heading, style="bold underline"), Text()))
        columns[place // 2].extend((Text(each.shown, style="bold"), Text(each.meaning)) for each in keys)
    table = Table.grid(padding=(0, 2))
    for left, right in zip_longest(*columns, fillvalue=(Text(), Text())):
        table.add_row(*left, *right)
    nodes = reversed((screen.focused or screen).ancestors_with_self)
    prose = "\n\n".join(text for node in nodes if (text := getattr(node, "HELP", None)))
    return Page("Keys (^ is ctrl)", Group(table, "", Markdown(prose)))


async def read_messages(bench: Workbench) -> None:
    said = [("! " if each.warning else "") + each.text for each in reversed(bench.flows.messages.log)]
    await bench.flows.ask(Page("Messages, the latest first", "\n\n".join(said) or "There are none."))
