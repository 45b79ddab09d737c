"""Factors as typed variables: a category or a number, with one definition of missing."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from compahtui.core.data.meanings import Meaning, meaning_of
from compahtui.core.data.table import Factors, Labels, find_name, pick
from compahtui.core.errors import DataError
from compahtui.core.notice import Fix, Notice
from compahtui.core.numerics.arrays import Bools, Floats, Ints
from compahtui.core.setting_refs import ref
from compahtui.core.words import counted, listed

WARNINGS = {
    "blank-factor": (
        "Samples were left out of an analysis because they have no value of a variable that it uses."
    ),
    "similar-levels": (
        "A category in use has levels that differ only in capitals, blanks, Unicode form or a last full stop."
    ),
}

MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "?", "-", "."})
"""The texts that mean "no value", in any letter case."""
_WHOLE_WITH_POINT = re.compile(r"([-+]?\d+)\.0+")


class Level(str):
    """A value that the user declared a level of a category, though it looks missing or like a number.

    It is a kind of text, so the declaration stays with the value through selecting and pooling.
    """

    __slots__ = ()


class _Ranked(Level):
    """A level of a factor whose order the user gave."""

    rank = 0


class _LabelledNumber(str):
    """A number that is printed under a name, as Distance 0 may be "Outfall"."""

    number = math.nan


def relabelled(text: str, label: str) -> str:
    """Return a factor's value under another name, with the rank or the number that it had."""
    if isinstance(text, _Ranked):
        return _ranked(label, text.rank)
    if isinstance(text, Level) or (number := as_number(text)) is None:
        return Level(label)
    named = _LabelledNumber(label)
    named.number = number
    return named


def is_missing(text: str) -> bool:
    """Return whether a factor's value is missing."""
    return not isinstance(text, Level) and text.strip().casefold() in MISSING


def level_key(text: str) -> str:
    """Return what the spellings of one level share: 2019.0 is 2019, but plot 1.10 is not plot 1.1."""
    whole = text.endswith("0") and _WHOLE_WITH_POINT.fullmatch(text)
    return "" if is_missing(text) else whole[1] if whole else text


def as_number(text: str) -> float | None:
    """Return a factor's value as a number: NaN if it is missing, and None if it is no number."""
    if isinstance(text, _LabelledNumber):
        return text.number
    if is_missing(text):
        return math.nan
    try:
        # float() would take 2019_1, a common kind of code, for 20191.
        number = math.inf if "_" in text else float(text.replace("−", "-"))
    except ValueError:
        return None
    return number if abs(number) < 1e100 else None


@dataclass(frozen=True, eq=False)
class Variable:
    """One factor's values, for each sample. Any variable has levels; only one of numbers has `numbers`."""

    name: str
    texts: Labels

    @property
    def meaning(self) -> Meaning | None:
        """What its heading says that it is, or None if that says nothing."""
        return meaning_of(self.name)

    @cached_property
    def missing(self) -> Bools:
        """For each sample, whether it has no value."""
        return self.codes < 0

    @cached_property
    def _keys(self) -> dict[str, str]:
        return {text: level_key(text) for text in dict.fromkeys(self.texts)}

    @cached_property
    def ordered(self) -> bool:
        """Whether the user gave the order of the levels."""
        return any(isinstance(text, _Ranked) for text in self._keys)

    @cached_property
    def levels(self) -> Labels:
        """The distinct values, without the missing ones: in order of appearance, unless `ordered`."""
        texts = sorted(self._keys, key=lambda text: getattr(text, "rank", 0)) if self.ordered else self._keys
        return tuple(key for key in dict.fromkeys(map(self._keys.__getitem__, texts)) if key)

    @cached_property
    def codes(self) -> Ints:
        """Each sample's place among the levels, or −1 where its value is missing."""
        places = {level: place for place, level in enumerate(self.levels)}
        return np.array([places.get(self._keys[text], -1) for text in self.texts], dtype=np.intp)

    @cached_property
    def kind(self) -> Literal["category", "number"]:
        """A number where every value that is there is one, unless it was declared a category."""
        if any(isinstance(text, Level) for text in self._keys) or self.missing.all():
            return "category"
        return "category" if any(as_number(text) is None for text in self._keys) else "number"

    def numbers(self, labels: Labels) -> Floats:
        """Return the values, with NaN where one is missing. `labels` name the samples in a refusal."""
        numbers = [as_number(text) for text in self.texts]
        if None in numbers:
            place = numbers.index(None)
            raise DataError(
                f'{self.name} is "{self.texts[place]}" for {labels[place]}, which is not a number. '
                "Correct it, or choose a variable that holds numbers."
            )
        return np.array(numbers, dtype=np.float64)

    def among(self, samples: Ints) -> "Variable":
        """Return the variable of these samples alone, with only the levels that they have."""
        return Variable(self.name, pick(self.texts, samples))


def variable(factors: Factors, name: str) -> Variable:
    """Return the factor of this name, in any letter case, under its own spelling."""
    known = find_name(factors, name)
    return Variable(known, factors[known])


def variables(factors: Factors) -> list[Variable]:
    """Return every factor as a variable."""
    return [Variable(name, texts) for name, texts in factors.items()]


def declare_levels(factors: Factors, categories: Iterable[str], real_levels: Iterable[str]) -> Factors:
    """Return the factors with the named ones as categories, and with texts such as NA as real levels."""
    named, real = {find_name(factors, name) for name in categories}, set(real_levels)
    return {
        name: tuple(
            Level(text) if text in real or (name in named and not is_missing(text)) else text
            for text in texts
        )
        for name, texts in factors.items()
    }


def split_level_order(text: str) -> tuple[str, Labels]:
    """Return the factor and its levels in "Zone=Inner,Outer". A ValueError says what is expected."""
    name, _, rest = text.partition("=")
    levels = tuple(level.strip() for level in rest.split("|" if "|" in rest else ","))
    if not name.strip() or not all(levels) or len(set(levels)) < len(levels):
        raise ValueError("a factor and its levels, each once, such as Zone=Inner,Middle,Outer")
    return name.strip(), levels


def order_levels(factors: Factors, orders: Iterable[str], *, strict: bool = True) -> Factors:
    """Return the factors, with those that `orders` name as categories whose levels are in that order.

    Levels that are left out follow. If `strict`, a level that the factor lacks is refused.
    """
    ordered = dict(factors)
    for name, wanted in map(split_level_order, orders):
        each, ranks = variable(factors, name), dict[str, int]()
        for rank, text in enumerate(wanted):
            key = level_key(text) or text
            found = (
                [key]
                if key in each.levels
                else [one for one in each.levels if loose_key(one) == loose_key(key)]
            )
            if strict and not found:
                raise DataError(
                    f'{each.name} has no level "{text}" for {ref("level_order")}. '
                    f"Choose from: {listed(each.levels, 20)}."
                )
            ranks = dict.fromkeys(found, rank) | ranks
        ordered[each.name] = tuple(
            text if is_missing(text) else _ranked(text, ranks.get(level_key(text), len(wanted)))
            for text in each.texts
        )
    return ordered


def _ranked(text: str, rank: int) -> _Ranked:
    level = _Ranked(text)
    level.rank = rank
    return level


def loose_key(text: str) -> str:
    """Return a text without its capitals, blanks, Unicode form and final full stop."""
    return "".join(unicodedata.normalize("NFKC", text).casefold().split()).removesuffix(".")


def _spellings(texts: Labels) -> list[list[str]]:
    """Each set of levels that look alike, with the commonest spelling first."""
    alike: dict[str, list[str]] = {}
    for level, _ in Counter(filter(None, map(level_key, texts))).most_common():
        # RPC02 is like RPC2, but 1.05 is not like 1.5.
        alike.setdefault(re.sub(r"(?<![\d.,])0+(?=\d)", "", loose_key(level)), []).append(level)
    return [levels for levels in alike.values() if len(levels) > 1]


def similar_levels(used: Iterable[Variable]) -> list[Notice]:
    """Return a warning, with the fix that merges them, for each variable whose levels look alike."""
    notices = []
    for name, texts in {each.name: each.texts for each in used}.items():
        if sets := [" and ".join(f'"{level}"' for level in levels) for levels in _spellings(texts)]:
            message = (
                f"{name} has levels that look alike, and are kept apart: {'; '.join(sets[:4])}. "
                f"If they are the same, use {ref('merge_levels', name)}."
            )
            notices.append(Notice("similar-levels", message, Fix("Merge them", {"merge_levels": name})))
    return notices


def merge_levels(factors: Factors, names: Iterable[str]) -> Factors:
    """Return the factors, with the look-alike levels of those named all in their commonest spelling."""
    wanted, merged = {name.casefold() for name in names}, dict(factors)
    for name, texts in factors.items():
        if name.casefold() in wanted:
            usual = {level: levels[0] for levels in _spellings(texts) for level in levels[1:]}
            merged[name] = tuple(usual.get(level_key(text), text) for text in texts)
    return merged


def complete_samples(labels: Labels, used: Sequence[Variable]) -> tuple[Ints, tuple[Notice, ...]]:
    """Return the samples that have every variable in use, and warnings of gaps and of look-alike levels."""
    complete, notices = np.ones(len(labels), dtype=bool), similar_levels(used)
    alike: dict[tuple[Labels, str], list[str]] = {}
    for each in {each.name: each for each in used}.values():
        complete &= ~each.missing
        if len(gaps := np.flatnonzero(each.missing)):
            words = (text for text in pick(each.texts, gaps) if text.isalpha() and each.kind == "category")
            alike.setdefault((pick(labels, gaps), next(words, "")), []).append(each.name)
    for (samples, word), names in alike.items():
        message = (
            f"{listed(names, 20)} {'have' if names[1:] else 'has'} no value for "
            f"{counted(len(samples), 'sample')}, left out here: {listed(samples)}. Fill in the values to "
            "include them." + f" If {word} is a real level, use {ref('real_level', word)}." * bool(word)
        )
        fix = Fix(f"{word} is a level", {"real_level": word}) if word else None
        notices.append(Notice("blank-factor", message, fix))
    return np.flatnonzero(complete), tuple(notices)
