"""How the app words a message's references to settings: as a field, and the key that leads to it."""

from functools import partial

from compahtui.analyses.run.grouping import Grouping
from compahtui.analyses.run.outputs import Destinations
from compahtui.core.options import Options
from compahtui.core.setting_refs import Reference, worded
from compahtui.core.settings import Settings
from compahtui.files.source import Selection
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.render.look import Look

_PLACES: tuple[tuple[type[Settings], str], ...] = (
    (Options, "F2"),
    (Selection, "ctrl+t"),
    (Layout, "ctrl+u"),
    (Grouping, "c"),
    (Destinations, "ctrl+e"),
    (Look, "e, tab"),
)
_OWN_SCREENS = {"rename": "Names [ctrl+k]", "tidy_names": "t in Names [ctrl+k]", "add": "Files [ctrl+t]"}
_NOT_FIELDS = {
    "versus": "the key a",
    "comm": "ctrl+o",
    "force": "a yes",
    "no_comm": "--no-comm when you start the app",
}


def _as_field(own: type[Settings] | None, reference: Reference) -> str:
    text = ", ".join(reference.texts)
    if place := _OWN_SCREENS.get(reference.name):
        return place
    for kind, key in (*([(own, "o")] if own else []), *_PLACES):
        if field := kind.declared().get(reference.name):
            place, value = f"the {field.label} field [{key}]", reference.value
            return place if value is None or isinstance(value, bool) else f'"{text}" in {place}'
    name, value = reference.name.replace("_", " "), reference.value
    plain = name if value is None or isinstance(value, bool) else f'{name} "{text}"'
    return _NOT_FIELDS.get(reference.name, plain)


def in_app_words(template: str, own: type[Settings] | None = None) -> str:
    """`own` are the settings of the pane that shows the message."""
    return worded(template, partial(_as_field, own))
