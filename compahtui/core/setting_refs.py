"""References to settings inside messages, which each front end words in its own way.

A message is written once, with `ref("samples_in", "columns")` where it names a setting. A command shows that
as a flag, Python as a keyword and the app as a field with its key. A reference is fenced by control
characters, which users' text never holds, since they are stripped on reading.
"""

import json
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from compahtui.core.shell_words import quoted

Value = str | int | float | bool | Sequence[str] | None
"""A sequence is all the values of a setting that repeats."""
_FENCED = re.compile("\x02([^\x02\x03]*)\x03")


@dataclass(frozen=True)
class Reference:
    """A setting, and the value to give it. With None the setting is only named."""

    name: str
    value: Value = None

    @property
    def texts(self) -> list[str]:
        """The value, or each of several."""
        return list(self.value) if isinstance(self.value, list | tuple) else [str(self.value)]


Wording = Callable[[Reference], str]


def ref(name: str, value: Value = None) -> str:
    """Return the text that stands for a setting in a `Notice` or a `CompahError`.

    A switch takes True. A setting that repeats takes all its values at once, as a list.
    """
    return f"\x02{json.dumps([name, value])}\x03"


def worded(template: str, wording: Wording) -> str:
    """Return a message with each of its references in one front end's words."""

    def word(match: re.Match[str]) -> str:
        try:
            return wording(Reference(*json.loads(match[1])))
        except (ValueError, TypeError):
            return match[1]  # A file's name may hold the fences.

    return _FENCED.sub(word, template)


def as_flag(reference: Reference) -> str:
    """Return a reference as it is typed on the command line."""
    flag, value = "--" + reference.name.replace("_", "-"), reference.value
    if value is None or isinstance(value, bool):
        return "--no-" + flag[2:] if value is False else flag
    return " ".join(f"{flag}{'=' if text.startswith('-') else ' '}{quoted(text)}" for text in reference.texts)


def as_keyword(reference: Reference) -> str:
    """Return a reference as an argument of the Python API."""
    name = {"force": "overwrite"}.get(reference.name, reference.name)
    return f"`{name}`" if reference.value is None else f"`{name}={reference.value!r}`"


def without_advice(template: str) -> str:
    """Return a message for a reader who changes no setting: up to the first sentence that names one.

    The first sentence, which says what is wrong, always stays.
    """
    # A reference may hold a full stop of its own.
    masked = _FENCED.sub(lambda found: "\x02" * len(found[0]), template)
    first = masked.find("\x02")
    ends = [found.end() for found in re.finditer(r"(?<!\bsp)\.(?= [^a-z]|$)", masked)]
    if first < 0 or not ends:
        return template
    return template[: max((end for end in ends if end <= first), default=ends[0])]
