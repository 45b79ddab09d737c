"""A command laid out on lines that this system's shells take back as they are."""

from collections.abc import Iterator, Sequence

from compahtui.core.shell_words import escaped, on_windows, quoted
from compahtui.render.text.widths import cell_width

_INDENT, _CONTINUED = "    ", " \\"


def one_line(words: Sequence[str], *, ascii_only: bool = False) -> str:
    """The command as one line of printable text, even where a file's name is not valid UTF-8."""
    return " ".join(map(quoted, escaped(words, ascii_only=ascii_only)))


def command_lines(
    words: Sequence[str], narrow: int, widest: int, *, ascii_only: bool = False
) -> Iterator[str]:
    """One line if it fits in `widest`; otherwise lines of about `narrow`, each flag beside its value.

    Windows always gets one line, since its two shells continue a line in different ways.
    """
    whole = one_line(words, ascii_only=ascii_only)
    if cell_width(whole) <= widest or on_windows():
        yield whole
        return
    line = ""
    for group in _flags_with_values(escaped(words, ascii_only=ascii_only)):
        text = " ".join(map(quoted, group))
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
    return [quoted(word[start : start + 6]) for start in range(0, max(len(word), 1), 6)]
