"""Esc and the key after it, when a slow link delivers them together.

Textual takes the two for alt and a key, and so loses the esc: "esc, enter" would confirm the dialog that it
was meant to close. It has no setting for this. The app has no alt keys, so its driver reads the terminal
through a pipe, in which such an esc is spelt out as a sequence of its own.
"""

import os
import re
import select
import threading
from contextlib import suppress
from typing import Any

from textual.driver import Driver

_ESCAPE, _SPELT_OUT = b"\x1b", b"\x1b[27u"
# What follows may start a sequence, or be one of the three that edit by words in a line of text.
_ALONE = re.compile(rb"\x1b(?![\[\]OP_\\bf\x7f])")
_PATIENCE = 0.1
"""Seconds to wait for the rest of a sequence."""


def spell_out_escapes(keys: bytes) -> bytes:
    return _ALONE.sub(_SPELT_OUT, keys)


def _relay(terminal: int, pipe: int, stop: threading.Event) -> None:
    def more() -> bool:
        return bool(select.select([terminal], [], [], _PATIENCE)[0])

    with suppress(OSError):  # The terminal, or the pipe's other end, has gone.
        while not stop.is_set():
            if more() and not stop.is_set():
                if not (keys := os.read(terminal, 4096)):
                    return
                while keys.endswith(_ESCAPE) and more() and (rest := os.read(terminal, 4096)):
                    keys += rest
                os.write(pipe, spell_out_escapes(keys))


class _Reading:
    """A driver in all but the file that it reads."""

    def __init__(self, driver: Driver, fileno: int) -> None:
        self._driver, self.fileno = driver, fileno

    def __getattr__(self, name: str) -> Any:
        return getattr(self._driver, name)


def escape_keeping_driver() -> type[Driver] | None:
    """None where Textual's own choice stands."""
    if os.name != "posix" or os.environ.get("TEXTUAL_DRIVER"):
        return None
    from textual.drivers.linux_driver import LinuxDriver

    class EscapeKeepingDriver(LinuxDriver):
        def run_input_thread(self) -> None:
            reading, writing = os.pipe()
            relay = threading.Thread(target=_relay, args=(self.fileno, writing, self.exit_event), daemon=True)
            relay.start()
            try:
                LinuxDriver.run_input_thread(_Reading(self, reading))  # type: ignore[arg-type]
            finally:
                os.close(reading)
                relay.join(3 * _PATIENCE)
                os.close(writing)

    return EscapeKeepingDriver
