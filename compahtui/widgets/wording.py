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
    (Selection, "ctrl+p, Select"),
    (Layout, "ctrl+p, Import"),
    (Grouping, "o"),
    (Destinations, "ctrl+p, Output files"),
    (Look, "e, tab"),
)
OWN_SCREENS = {
    **dict.fromkeys(("rename", "tidy_names"), "Names"),
    **dict.fromkeys(("design", "random", "time"), "Design"),
    "add": "Add a file",
}
_NOT_FIELDS = {
    "versus": "Against another run [ctrl+p]",
    "comm": "ctrl+o",
    "force": "a yes",
    "no_comm": "--no-comm when you start the app",
}


def _as_field(own: type[Settings] | None, reference: Reference) -> str:
    text = ", ".join(reference.texts)
    if (place := OWN_SCREENS.get(reference.name)) and not (own and reference.name in own.declared()):
        return f"{place} [ctrl+p]"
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
