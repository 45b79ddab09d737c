"""A command laid out on lines that a POSIX shell takes back as they are."""

import shlex
from collections.abc import Iterator, Sequence

from compahtui.render.text.widths import cell_width

_INDENT, _CONTINUED = "    ", " \\"


def one_line(words: Sequence[str]) -> str:
    """The command as one line of printable text, even where a file's name is not valid UTF-8."""
    return " ".join(map(_quoted, words))


def command_lines(words: Sequence[str], narrow: int, widest: int) -> Iterator[str]:
    """One line if it fits in `widest`; otherwise lines of about `narrow`, each flag beside its value."""
    whole = one_line(words)
    if cell_width(whole) <= widest:
        yield whole
        return
    line = ""
    for group in _flags_with_values(words):
        text = one_line(group)
        if line and cell_width(f"{line} {text}{_CONTINUED}") > narrow:
            yield line + _CONTINUED
            line = _INDENT
        elif line:
            line += " "
        if cell_width(line + text + _CONTINUED) <= widest:
            line += text
            continue
        # A backslash within a word joins it to the very start of the next line.
        for piece in (piece for word in group for piece in (*_pieces(word), " ")):
            if cell_width(line + piece + _CONTINUED) > widest:
                yield line + "\\"
                line = ""
            line += piece
        line = line.removesuffix(" ")
    yield line


def _flags_with_values(words: Sequence[str]) -> list[list[str]]:
    groups: list[list[str]] = []
    for word in words:
        if groups and len(groups[-1]) == 1 and groups[-1][0].startswith("--") and not word.startswith("--"):
            groups[-1].append(word)
        else:
            groups.append([word])
    return groups


def _pieces(word: str) -> list[str]:
    return [_quoted(word[start : start + 6]) for start in range(0, max(len(word), 1), 6)]


def _quoted(word: str) -> str:
    """A character that a terminal would act on is spelled out, byte by byte."""
    if word.isprintable():
        return shlex.quote(word)
    stored = word.encode("utf-8", "surrogateescape")
    return "$'" + "".join(chr(byte) if bytes([byte]).isalnum() else f"\\x{byte:02x}" for byte in stored) + "'"
