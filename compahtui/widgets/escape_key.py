"""Esc and the key after it, when a slow link delivers them together.

Textual takes the two for alt and a key, and so loses the esc: "esc, enter" would confirm the dialog that it
was meant to close. The app has no alt keys, so here they are two keys again.
"""

import os
import re
from collections.abc import Iterable

from textual._xterm_parser import XTermParser
from textual.message import Message

_ESCAPE, _ESCAPE_SPELT_OUT = "\x1b", "\x1b[27u"
# What follows may start a sequence, or be one of the three that edit by words in a line of text.
_KEY = r"(?=[^\[\]OP_\\\x1bbf\x7f])"


class EscapeParser(XTermParser):
    _waiting = False
    """Whether the last bytes ended in an esc that may yet start a sequence."""

    def feed(self, data: str) -> Iterable[Message]:
        if self._waiting and re.match(_KEY, data):
            data = _ESCAPE_SPELT_OUT[1:] + data
        self._waiting = data.endswith(_ESCAPE)
        return super().feed(re.sub(_ESCAPE + _KEY, _ESCAPE_SPELT_OUT, data))

    def tick(self) -> Iterable[Message]:
        for message in super().tick():
            self._waiting = False
            yield message


def keep_escapes() -> None:
    """Textual has no setting for this, so its driver is given our parser."""
    if os.name == "posix":
        from textual.drivers import linux_driver

        vars(linux_driver)["XTermParser"] = EscapeParser
