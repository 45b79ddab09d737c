"""Words of a command, quoted for the shells of this system.

On Windows one spelling must serve both cmd.exe and PowerShell. They agree only on double quotes, and within
those each still acts on some signs. Such a sign is spelled as {u+24}, which `--unescape` turns back.
"""

import os
import re
import shlex
from collections.abc import Sequence

UNESCAPE = "--unescape"
_SPELLED = re.compile(r"\{u\+([0-9a-f]{1,6})\}")
_BARE_ON_WINDOWS = re.compile(r"[\w./:\\+=-]+")
_ACTED_ON_IN_QUOTES = re.compile(r'["$`%!“”„]|\\$')


def on_windows() -> bool:
    """Return whether commands are for cmd.exe and PowerShell."""
    return os.name == "nt"


def quoted(word: str) -> str:
    """Return one word as the shell must be given it."""
    if not on_windows():
        return shlex.quote(word)
    # PowerShell splits a bare -0.25 at its point.
    return word if _BARE_ON_WINDOWS.fullmatch(word) and not re.match(r"-[^-]", word) else f'"{word}"'


def _spelled(sign: str) -> str:
    return f"{{u+{ord(sign):x}}}"


def escaped(words: Sequence[str], *, ascii_only: bool = False) -> list[str]:
    """Return the words, with any that a shell or a terminal would change spelled out, and then the flag."""

    def spell(word: str) -> str:
        word = "".join(
            sign if sign.isprintable() and (sign.isascii() or not ascii_only) else _spelled(sign)
            for sign in word
        )
        return _ACTED_ON_IN_QUOTES.sub(lambda found: _spelled(found[0]), word) if on_windows() else word

    if all(spell(word) == word for word in words):
        return list(words)
    return [*(spell(word.replace("{u+", _spelled("{") + "u+")) for word in words), UNESCAPE]


def unescaped(words: Sequence[str]) -> list[str]:
    """Return the words that `escaped` was given."""
    if UNESCAPE not in words:
        return list(words)

    def sign(found: re.Match[str]) -> str:
        return chr(code) if 0 < (code := int(found[1], 16)) <= 0x10FFFF else found[0]

    return [_SPELLED.sub(sign, word) for word in words if word != UNESCAPE]
