"""Fortran's list-directed input: values between blanks or commas, r*c for repeats, and a slash to stop."""

import re
from array import array
from typing import NamedTuple

from compahtui.formats.fortran.dos_text import Deck, quoted
from compahtui.formats.fortran.fixed import field_value, plain_numbers
from compahtui.formats.fortran.statement import Style

WARNINGS = {
    "zeros-assumed": "A slash ends list-directed data before the last value, so the rest are 0.",
}

_TOKEN = re.compile(r"[,/]|[^,/\s]+")
_REPEAT = re.compile(r"([0-9]{1,18})\*(.*)")
_NUMERIC = re.compile(r"[-+]?\.?[0-9]")


class Listed(NamedTuple):
    values: "array[float]"
    """Fewer than were asked for only if a slash stopped them. A null value, as between two commas, is 0."""
    surplus: str
    """Values that were left on the last line."""


def read_listed(deck: Deck, count: int, wanted: str) -> Listed:
    """One READ of `count` values, starting on a new line."""
    values, after_value = array("d"), False
    while True:
        if not deck.left:
            raise deck.ended(f"{wanted}: it has {len(values):,} of {count:,} values")
        line = deck.take(wanted).rstrip().removesuffix("...")
        pieces = line.removesuffix(",").split(",") if "," in line else line.split()
        plain = plain_numbers(line.replace("\t", " ").replace(",", " "), pieces)
        if plain is not None and len(values) + len(plain) <= count:
            values.extend(plain)
            after_value = not line.endswith(",") if plain else after_value
        else:
            tokens = _TOKEN.findall(line)
            for place, token in enumerate(tokens):
                if token == "/":
                    return Listed(values, "")
                if token == "," and after_value:
                    after_value = False
                    continue
                if len(values) == count:
                    return Listed(values, _surplus(tokens[place:]))
                repeat, value = _repeated(token, deck, f"{len(values):,} of {count:,}")
                if repeat > count - len(values):
                    raise deck.error(
                        f"the repeat count in {quoted(token)} is too large: only {count - len(values):,} "
                        "more values fit. Correct it, or the counts at the top of the file."
                    )
                values.extend(array("d", [value]) * repeat)
                after_value = token != ","
        if len(values) == count:
            return Listed(values, "")


def leading_values(line: str, most: int) -> tuple[list[float], list[str]]:
    """The values that open a line, up to `most`, and the words that follow. Null values are skipped."""
    values, tokens = list[float](), [token for token in _TOKEN.findall(line) if token != ","]
    for place, token in enumerate(tokens):
        try:
            repeat, value = _repeat_and_value(token)
        except ValueError:
            return values, tokens[place:]
        if len(values) + repeat > most or not _NUMERIC.match(token):
            return values, tokens[place:]
        values += [value] * repeat
    return values, []


def _repeat_and_value(token: str) -> tuple[int, float]:
    match = _REPEAT.fullmatch(token)
    repeat, text = (int(match[1]), match[2]) if match else (1, token.strip(","))
    # Fortran would take 3-5 for 3 × 10⁻⁵, but in a table of counts it is a range or a slip.
    if not repeat or re.fullmatch(r"[0-9]+[-+][0-9]+", text):
        raise ValueError("is not a number")
    return repeat, field_value(text, Style())


def _repeated(token: str, deck: Deck, so_far: str) -> tuple[int, float]:
    try:
        return _repeat_and_value(token)
    except ValueError as cause:
        raise deck.error(
            f"{quoted(token)} {cause}. It comes after {so_far} values: correct it or, if it is a label, "
            "supply the missing values or correct the counts at the top of the file."
        ) from None


def _surplus(tokens: list[str]) -> str:
    """Words after the last value are a remark; numbers are data that have no place."""
    rest = [token for token in tokens if token != ","]
    return " ".join(rest[:40]) if rest and _NUMERIC.match(rest[0]) else ""


def read_exactly(deck: Deck, count: int, wanted: str) -> "array[float]":
    """All of a file's values. Those after a slash are 0, as in Fortran, and that is said."""
    values, surplus = read_listed(deck, count, wanted)
    if surplus:
        raise deck.error(
            f"{quoted(surplus)} is left over after all {count:,} values were read. Check the counts at the "
            "top of the file, and look for a stray value or a decimal comma."
        )
    if missing := count - len(values):
        deck.warn(
            "zeros-assumed",
            f"a slash ends the data {missing:,} values early, so those are 0. If they are not, type them in.",
        )
        values.frombytes(bytes(8 * missing))
    return values
