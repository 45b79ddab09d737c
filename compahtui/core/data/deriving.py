"""Factors made by a rule from other factors or from the labels. Rules are parsed, never evaluated."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from compahtui.core.data.conditions import Condition, require_value
from compahtui.core.data.dates import dates_of
from compahtui.core.data.meanings import FactorHeading, Meaning
from compahtui.core.data.selecting import with_label
from compahtui.core.data.table import Factors, Labels
from compahtui.core.data.variables import Variable, level_key, similar_levels, variable
from compahtui.core.errors import DataError
from compahtui.core.measures.syntax import is_formula
from compahtui.core.notice import Notice
from compahtui.core.words import exact_number

RULES = (
    "year(Date), month(Date), Zone+Year, Depth>10, log(Depth), log10(Depth), log1p(Depth), sqrt(Depth), "
    "root4(Depth), part(Sample,2), letters(Sample,1-3), or a measure such as ambi(Group)"
)
_ARITHMETIC: dict[str, tuple[Callable[[float], float], str]] = {
    "log": (math.log, "the natural logarithm of {}"),
    "log10": (math.log10, "the logarithm to base 10 of {}"),
    "log1p": (math.log1p, "ln({} + 1)"),
    "sqrt": (math.sqrt, "the square root of {}"),
    "root4": (lambda number: math.sqrt(math.sqrt(number)), "the fourth root of {}"),
}
_MEANINGS: dict[str, Meaning] = {"year": "time", "month": "time", **dict.fromkeys(_ARITHMETIC, "measurement")}
_CALL = re.compile(r"(year|month|log|log10|log1p|sqrt|root4)\((.+)\)", re.IGNORECASE)
_PIECE = re.compile(r"(part|letters)\((.+?)\s*[,; ]\s*([1-9]\d{0,2})(?:-([1-9]\d{0,2}))?\s*\)", re.IGNORECASE)
PART = re.compile(r"[^\s_\-/.:|,;]+")


@dataclass(frozen=True)
class Rule:
    name: str
    """Of the factor that it makes."""
    function: str
    """One of the rules' words, or "join", "compare" or "measure"."""
    sources: tuple[str, ...]
    span: tuple[int, int] = (0, 0)
    condition: Condition | None = None

    @classmethod
    def parse(cls, text: str) -> "Rule":
        """A ValueError says what is expected."""
        name, _, rule = (part.strip() for part in text.partition("="))
        signs = re.sub("`[^`]*`", "name", rule)
        if name and (call := _CALL.fullmatch(rule)):
            return cls(name, call[1].lower(), (_bare(call[2]),))
        if name and (piece := _PIECE.fullmatch(rule)):
            span = int(piece[3]), int(piece[4] or piece[3])
            return cls(name, piece[1].lower(), (_bare(piece[2]),), span)
        if name and is_formula(rule):
            return cls(name, "measure", (rule,))
        if name and re.search(".[<>=]", signs):
            condition = Condition.parse(rule)
            return cls(name, "compare", (condition.name,), condition=condition)
        if name and "+" in signs and all(sources := _joined_names(rule)):
            return cls(name, "join", sources)
        raise ValueError(f"a name and a rule, as in Year=year(Date). The rules are like {RULES}")

    def in_words(self) -> str:
        """Return what the factor is, to follow "Year was"."""
        source = "the sample's label" if self.sources[0].casefold() == "sample" else self.sources[0]
        first, last = self.span
        if self.function in _ARITHMETIC:
            return _ARITHMETIC[self.function][1].format(source)
        if self.function in ("part", "letters"):
            noun = "part" if self.function == "part" else "character"
            return (
                f"{noun} {first} of {source}" if first == last else f"{noun}s {first} to {last} of {source}"
            )
        if self.condition:
            return f"whether {self.condition.name} {self.condition.sign} {self.condition.value}"
        if self.function == "join":
            return f"the combination of {' and '.join(self.sources)}"
        return f"the measure {source}" if self.function == "measure" else f"the {self.function} of {source}"


def _bare(name: str) -> str:
    return name.strip().strip("`")


def _joined_names(rule: str) -> tuple[str, ...]:
    return tuple(map(_bare, re.split(r"\+(?=(?:[^`]*`[^`]*`)*[^`]*$)", rule)))


def derived(factors: Factors, labels: Labels, rules: Sequence[str]) -> tuple[Factors, list[Notice]]:
    """Return the factors with each rule's added in turn, in place of any of its name, and any warnings.

    A value is missing where one that it comes from is. "Sample" stands for the label.
    """
    made, notices = dict(factors), []
    for rule in map(Rule.parse, rules):
        sources = [variable(with_label(made, "Sample", labels), name) for name in rule.sources]
        if rule.function in ("join", "compare"):
            notices += similar_levels(sources)
        values = _values(rule, sources, labels)
        name = next((known for known in made if known.casefold() == rule.name.casefold()), rule.name)
        made[FactorHeading(name, _MEANINGS.get(rule.function))] = tuple(
            "" if any(source.missing[sample] for source in sources) else value
            for sample, value in enumerate(values)
        )
    return made, notices


def _values(rule: Rule, sources: list[Variable], labels: Labels) -> list[str]:
    source = sources[0]
    if rule.condition:
        require_value(rule.condition, source.texts, "sample")
        return ["yes" if meets else "no" for meets in rule.condition.test(source)]
    if rule.function == "measure":
        return list(source.texts)
    if rule.function == "join":
        return [" ".join(map(level_key, row)) for row in zip(*(each.texts for each in sources), strict=True)]
    if rule.function in ("year", "month"):
        dates = dates_of(source, year_only=rule.function == "year")
        return [str(getattr(date, rule.function) or "") if date else "" for date in dates]
    if rule.function in _ARITHMETIC:
        numbers = source.numbers(labels).tolist()
        return [_calculated(rule, number, label) for number, label in zip(numbers, labels, strict=True)]
    pieces = [_piece(rule, text) for text in source.texts]
    if not any(pieces):
        raise DataError(
            f'{rule.name} cannot be {rule.in_words()}: "{source.texts[0]}" has too few. Choose another.'
        )
    return pieces


def _calculated(rule: Rule, number: float, label: str) -> str:
    try:
        return exact_number(_ARITHMETIC[rule.function][0](number))
    except ValueError:
        advice = f"log1p({rule.sources[0]}) allows for zeros." if number == 0 else "Choose another rule."
        raise DataError(
            f"{rule.sources[0]} is {number:g} for {label}, which has no {rule.function}. {advice}"
        ) from None


def _piece(rule: Rule, text: str) -> str:
    first, last = rule.span
    if rule.function == "letters":
        return text[first - 1 : last].strip()
    parts = list(PART.finditer(text))[first - 1 : last]
    return text[parts[0].start() : parts[-1].end()] if parts else ""
