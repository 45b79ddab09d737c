"""Small pieces of wording that messages share."""

import re
from collections.abc import Sequence

_BREAKS = re.compile(r"[\t-\r\x85\u2028\u2029]+")
# Control characters, direction overrides, and what XML cannot hold.
_UNSAFE = re.compile(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufeff\ufffe\uffff]")


def clean_text(text: str) -> str:
    """Return users' text on one line, without characters that a terminal would act on."""
    return _UNSAFE.sub("", _BREAKS.sub(" ", text)).strip()


def counted(count: int, noun: str, plural: str = "") -> str:
    """Return a count with its noun, such as "1 sample" or "1,204 samples"."""
    many = plural or (noun if noun.endswith("species") else noun + "s")
    return f"{count:,} {noun if count == 1 else many}"


def listed(names: Sequence[str], most: int = 6) -> str:
    """Return names as a phrase, such as "A, B and C" or "A, B and 12 more"."""
    if len(names) > most:
        return f"{', '.join(names[:most])} and {len(names) - most:,} more"
    if len(names) < 2:
        return "".join(names)
    return f"{', '.join(names[:-1])} and {names[-1]}"


def exact_number(value: float) -> str:
    """Return the shortest text that reads back as this very number."""
    return repr(float(value) + 0.0).removesuffix(".0")


def group_letter(group: int) -> str:
    """Return a group's letter: 1 is A, 26 is Z and 27 is AA, like the columns of a spreadsheet."""
    letters = ""
    while group > 0:
        group, last = divmod(group - 1, 26)
        letters = chr(ord("A") + last) + letters
    return letters
