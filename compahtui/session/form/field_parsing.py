"""What a person means by what they type in a form's field."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from compahtui.core.errors import OptionError
from compahtui.core.settings import Coded, Kind, Setting, Switch, Word
from compahtui.core.words import exact_number
from compahtui.files.source import Selection


def parse_field(setting: Setting, text: str, suggestions: Sequence[str] = ()) -> Any:
    """Unlike a flag, a field takes the first letters of a name, and a list with commas."""
    kind = setting.single
    if not text.strip() and setting.default in (None, ()):
        return setting.default
    parts = [text]
    if setting.repeats:
        parts = re.split(r"[,+]|(?<=\d) +(?=\d)" if isinstance(kind, Coded) else r",(?![^()]*\))", text)
        if "," in setting.metavar and not isinstance(kind, Coded):
            # Each value has commas of its own, as Zone=Inner,Outer does.
            parts = re.split(r",(?=[^,]*=)", text)
    values = [
        _completed(kind, part.strip(), suggestions) for part in parts if part.strip() or len(parts) == 1
    ]
    try:
        return setting.kind.parse(values if setting.repeats else values[0])
    except ValueError as expected:
        takes = "a number or name from the list (space shows it)" if isinstance(kind, Coded) else expected
        raise OptionError(f'{setting.label} cannot be "{text}". It takes {takes}.') from None


def amended(selection: Selection, changes: Mapping[str, object]) -> Selection:
    """A fix speaks of the table as it stands, so its multiplier goes on top of any that is set."""
    changed = selection.extended(changes)
    if "multiply_by" not in changes or selection.multiply_by is None:
        return changed
    try:
        both = float(selection.multiply_by) * float(str(changed.multiply_by))
    except ValueError:
        raise OptionError(
            f"The counts are already multiplied by {selection.multiply_by}. Check that factor's values."
        ) from None
    return changed.changed({"multiply_by": exact_number(both)})


def _completed(kind: Kind, text: str, suggestions: Sequence[str]) -> object:
    start = text.casefold()
    if not start or re.fullmatch(r"[-+.\d]+", start):
        return text
    if isinstance(kind, Coded):
        return _best_code(kind, start)
    names = suggestions
    if isinstance(kind, Word | Switch):
        names = list(kind.meanings) if isinstance(kind, Word) else ["on", "off", "yes", "no"]
    elif word := getattr(kind, "word", ""):
        names = [word]
    return min((name for name in names if name.casefold().startswith(start)), key=len, default=text)


def _best_code(kind: Coded[Any], start: str) -> object:
    """A whole name wins; then the first that starts so, unless a shorter one leads into it; then titles."""
    names = {name: choice.code for choice in kind.choices for name in (choice.name, *choice.aliases)}
    hyphenated = start.replace(" ", "-")
    if hyphenated in names:
        return names[hyphenated]
    for candidates in ({choice.name: choice.code for choice in kind.choices}, names):
        if begun := [name for name in candidates if name.startswith(hyphenated)]:
            return candidates[min((name for name in begun if begun[0].startswith(name)), key=len)]
    return next(
        (choice.code for choice in kind.choices if f" {start}" in f" {choice.title.casefold()}"), start
    )
