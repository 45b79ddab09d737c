"""What a heading means, by the words of `vocabulary.toml`: for the reader of sheets, and for factors."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, cast, get_args

from compahtui.core.data.meanings import PLACES, FactorHeading, Meaning, meaning_of
from compahtui.core.data.table import Factors

_LONGEST = 120
_DIGITS = re.compile(r"\d+")
_UNIT = re.compile(r"(?<=.)(?:\([^()]*\)|\[[^\[\]]*\])|/ ?[\w.#]*m[#²³]")
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
_WORD = re.compile(r"[^\W_]+|#")
_PLAIN_LETTERS = str.maketrans({"ø": "o", "ł": "l", "æ": "ae"})
_PRECEDENCE = (
    *("latitude", "longitude", "easting", "northing", "treatment", "trait", "period"),
    *("measurement", "size", "rank", "total", "summary", "time", "count", *reversed(PLACES), "sample"),
)
"""Which word decides, in a heading of several: "Site type" is a treatment and "Site plot" a plot."""
_OF_FACTORS: dict[str, Meaning] = {
    "sample": "replicate",
    "name": "id",
    "trait": "treatment",
    "rank": "treatment",
    **dict.fromkeys(("size", "count", "total", "summary"), "measurement"),
}
"""What the meanings that only a sheet of counts needs come to, for a factor."""


def _plain(text: str) -> str:
    """Return a text without capitals and accents."""
    text = text.casefold().translate(_PLAIN_LETTERS)
    if text.isascii():
        return text
    return "".join(each for each in unicodedata.normalize("NFKD", text) if not unicodedata.combining(each))


@cache
def _file() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


@cache
def _meanings() -> dict[str, str]:
    listed = _file()["meanings"].items()
    return {word: name for name, texts in listed for word in _plain(" ".join(texts.values())).split()}


@cache
def word_list(name: str) -> frozenset[str]:
    """Return one of the lists under `[words]`."""
    return frozenset(_plain(_file()["words"][name]).split())


def stem(heading: str) -> str:
    """Return a heading with # for each number, so that "St 1" and "St 22" are alike."""
    return _DIGITS.sub("#", heading[:_LONGEST].lstrip("#"))


@lru_cache(maxsize=8192)
def words_of(heading: str) -> list[str]:
    """Return a heading's words, without capitals, accents and any unit in brackets."""
    return _WORD.findall(_plain(_CAMEL.sub(" ", _UNIT.sub(" ", stem(heading)))))


def _look_up(word: str) -> str:
    """Return the meaning of a word, also as a plural or run together with another: "plotid", "Artname"."""
    known = _meanings()
    if word in known or len(word) < 4:
        return known.get(word, "")
    for rest in (word, _endings().sub("", word)):
        if len(rest) > 2 and (found := known.get(rest) or known.get(rest.removesuffix("s"))):
            return found
    return "count" if known.get(re.sub("^(num|nr|no|nb|n)", "", word)) == "count" else ""


@cache
def _endings() -> re.Pattern[str]:
    return re.compile(f"(?:{'|'.join(sorted(word_list('identifying') | word_list('naming')))})$")


def _without(words: list[str], *lists: str) -> str:
    first, second = map(word_list, lists)
    return _look_up("".join(word for word in words if word not in first and word not in second))


def _foremost(words: list[str]) -> str:
    if not words:
        return ""
    found = set(map(_look_up, words))
    if {"latitude", "longitude"} <= found:
        return "measurement"
    return next((name for name in _PRECEDENCE if name in found), "")


def has_unit(heading: str) -> bool:
    """Return whether a heading ends in a unit: "Mud (%)", "depth_m"."""
    words = _WORD.findall(_plain(stem(heading)))
    words = words[:-1] if words[-1:] == ["#"] else words
    # "Site M2" and "Nucella_l" are names.
    set_off = len(words) > 1 and not re.search(r" [A-Z]\d*$|[ _.][cglCGL]\.?$", heading)
    return "%" in heading or "°" in heading or (set_off and not word_list("units").isdisjoint(words[-1:]))


def meaning(heading: str) -> str:
    """Return what a heading means where it might also be a species' or a sample's name, or ""."""
    if heading in ("#", "%"):
        return "id" if heading == "#" else "summary"
    return _meaning(stem(heading.removesuffix(" #") + " no" * heading.endswith(" #")))


@lru_cache(maxsize=8192)
def _meaning(heading: str) -> str:
    words = words_of(heading)
    if found := _meanings().get(whole := "".join(words)):
        # One letter means something only where it starts a heading, as in "x (m)".
        return found if len(whole) > 1 or heading[0].isalpha() else ""
    sure = word_list("unmistakable")
    if found := _foremost([word for word in words if word in sure or word.removesuffix("s") in sure]):
        return found
    return _qualified(words) if words and "#" not in words else ""


def _qualified(words: list[str]) -> str:
    """Return the meaning of a known word that has qualifiers about it."""
    if (found := _without(words, "measuring", "units")) in ("measurement", "count", "size", *_PRECEDENCE[:4]):
        return found
    if not (word_list("extents").isdisjoint(words) or word_list("layers").isdisjoint(words)):
        return "measurement"
    found = _without(words, "identifying", "naming")
    if found == "species" and len(words) > 1 and words[0] in word_list("identifying") - {"id", "code"}:
        return "summary"
    if words[:2] == ["sum", "of"]:
        return "total"
    return found or ("id" if words[-1] in word_list("identifying") else "")


def likely_meaning(heading: str) -> str:
    """Return what a heading means where it is known to be no species' name, so that any word may tell."""
    found = meaning(heading)
    if found in ("", "id"):
        found = _foremost([word for word in words_of(heading) if word not in word_list("ambiguous")]) or found
    return "measurement" if found in ("", *PLACES, "sample") and has_unit(heading) else found


def is_remark(name: str) -> bool:
    """Return whether a factor is headed as notes, or as who did the work: "Comments", "Fish surveyor"."""
    return any(_look_up(word) == "note" for word in words_of(name))


def factor_meaning(name: str) -> Meaning | None:
    """Return what a factor of this name is, or None if the name does not say."""
    found = likely_meaning(name)
    return cast(Meaning, found) if found in get_args(Meaning) else _OF_FACTORS.get(found)


def with_meanings(factors: Factors) -> Factors:
    """Return the factors under names that know their meanings. A meaning that one already has is kept."""
    return {
        FactorHeading(name, meaning_of(name) or factor_meaning(name)): texts
        for name, texts in factors.items()
    }
