"""Messages are written once, for the commands and the app. Here their flags become fields and keys."""

import re
from collections.abc import Iterator

from compahtui.analyses.run.grouping import Grouping
from compahtui.core.options import Options
from compahtui.core.settings import Settings
from compahtui.files.source import Selection
from compahtui.formats.spreadsheet.layout import Layout

_FLAG = re.compile(r"(?P<open> \()?(?<![\w-])(?P<flag>--[a-z][a-z-]*)(?: [A-Z][A-Z,|=]*\b)?(?(open)\))")
_PLACES: tuple[tuple[type[Settings], str], ...] = (
    (Layout, "ctrl+u"),
    (Selection, "ctrl+t"),
    (Grouping, "c"),
    (Options, ""),
)


def _fields(own: type[Settings] | None) -> Iterator[tuple[str, tuple[str, str]]]:
    for kind, key in (*_PLACES, *([(own, "o")] if own else [])):
        yield from ((each.flag, (each.label, key)) for each in kind.declared().values())


def in_app_words(message: str, own: type[Settings] | None = None) -> str:
    """`own` are the settings of the pane that shows the message."""
    fields, keys = dict(_fields(own)), dict[str, None]()

    def field(match: re.Match[str]) -> str:
        if match["flag"] not in fields:
            return match[0]
        label, key = fields[match["flag"]]
        keys[key] = None
        if match["open"]:
            return "" if message[: match.start()].endswith(label) else f" ({label})"
        return label

    text = _FLAG.sub(field, message)
    return f"{text} (Press {', or '.join(filter(None, keys))}.)" if any(keys) else text
