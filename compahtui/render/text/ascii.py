"""Text for terminals that show nothing but ASCII. Every cell becomes one character, so layouts hold."""

import unicodedata

from compahtui.render.text.widths import cell_width

_LOOKALIKES = {
    "-": "−–—‐‑‒―▂▃",
    "_": "▁",
    "'": "‘’‚′´ʹ",
    '"': "“”„″",
    ".": "·…░⋯˙",
    ":": "▒┊┆┋┇╎╏⋮",
    "%": "▓‰",
    "#": "█▉▊▋▌▐▀▄▅▆▇■◼▪▣",
    "|": "▍▎▏▕↕¦",
    "*": "•●★☆∗◉⭘",
    "o": "○◦◯°∘◌øœ",
    "x": "×✕✖✗✘☒",
    "+": "±✚†",
    "<": "←◀◂◄‹«≤⇐↩↵⏎❮⟨",
    ">": "→▶▸►›»≥⇒➤❯⟩▷",
    "^": "↑▲▴△⇧⌃▔",
    "v": "↓▼▾▽√✓✔",
    "/": "↗↙╱÷⁄",
    "\\": "↘↖╲",
    "~": "≈∼",
    "=": "≡□↔═",
    "!": "⚠≠¡",
    "$": "◆◇€£",
    "8": "∞",
    "S": "∑§",
}
_GREEK = zip("αβγδεζηθικλμνξοπρςστυφχψω", "abgdezhtiklmnxoprsstufxpw", strict=True)
_LETTERS = zip("ØŒæÆßłŁđĐðÐþÞıµ", "OOaAslLdDdDtTiu", strict=True)


class _Table(dict[int, str]):
    """For `str.translate`: a character's stand-in is worked out when it is first met."""

    def __missing__(self, code: int) -> str:
        character = chr(code)
        width = 1 if code < 128 else cell_width(character)
        self[code] = _ascii_substitute(character).ljust(width, "?")[:width]
        return self[code]


def _ascii_substitute(character: str) -> str:
    code = ord(character)
    if 0x2500 <= code < 0x2580:
        words = set(unicodedata.name(character).split())
        across, upright = words & {"HORIZONTAL", "LEFT", "RIGHT"}, words & {"VERTICAL", "UP", "DOWN"}
        return "+" if across and upright else "|" if upright else "." if "DASH" in words else "-"
    if 0x2800 <= code < 0x2900:
        upper, lower = code & 0b00011011, code & 0b11100100
        return ":" if upper and lower else "'" if upper else "." if lower else " "
    if 0x2580 <= code < 0x25A0:
        return "#"
    base = unicodedata.normalize("NFKD", character)[0]
    if base.isascii():
        return base * 2 if base == " " else base
    return _TABLE.get(ord(base), "?")


_TABLE = _Table({ord(mark): plain for plain, marks in _LOOKALIKES.items() for mark in marks})
_TABLE.update({ord(letter): plain for letter, plain in _LETTERS})
for _letter, _plain in _GREEK:
    _TABLE.update({ord(_letter): _plain, ord(_letter.upper()): _plain.upper()})


def to_ascii(text: str) -> str:
    """The same text in ASCII, as many cells wide. What has no likeness becomes "?"."""
    return text if text.isascii() else text.translate(_TABLE)
