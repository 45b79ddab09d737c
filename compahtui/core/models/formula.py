"""Models written as in R (Wilkinson and Rogers 1973). The text is parsed, never evaluated."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NoReturn

from compahtui.core.data.table import Factors, find_name
from compahtui.core.errors import OptionError
from compahtui.core.setting_refs import ref

Term = tuple[str, ...]
"""A term's variables, in order of first mention in the model."""
Parents = Mapping[str, Term]
"""For each factor, all those that it is nested in."""
_Terms = list[frozenset[str]]

_OPERATORS = "+:*/()"
_TOKEN = re.compile(r"\s*(`(?:[^`]|``)+`|[+:*/()`]|[^+:*/()`]+)")
_MOST_TERMS = 255
_MOST_BRACKETS = 50


@dataclass(frozen=True)
class Formula:
    """The terms of a model, in order of degree and then of mention."""

    variables: tuple[str, ...]
    terms: tuple[Term, ...]

    def companions(self, name: str) -> Term:
        """Return the variables that this one never appears without, itself among them."""
        return self._companions[name]

    @cached_property
    def _companions(self) -> dict[str, Term]:
        return {
            name: tuple(o for o in self.variables if all(o in term for term in self.terms if name in term))
            for name in self.variables
        }

    def parents(self, name: str) -> Term:
        """Return the variables that this one is nested in. Two that only appear together are one factor."""
        return tuple(other for other in self.companions(name) if name not in self.companions(other))

    def own_factors(self, term: Term) -> list[Term]:
        """Return the variables of a term that are no parent in it, with those that act as one together."""
        parents = {parent for name in term for parent in self.parents(name)}
        own = [name for name in term if name not in parents]
        return list(dict.fromkeys(tuple(o for o in own if o in self.companions(name)) for name in own))

    def keep(self, terms: Iterable[Term]) -> "Formula":
        """Return the model of these terms alone."""
        kept = tuple(terms)
        return Formula(tuple(name for name in self.variables if any(name in term for term in kept)), kept)

    @property
    def text(self) -> str:
        """The model with every term written out."""
        return " + ".join(":".join(map(quoted, term)) for term in self.terms)


def term_name(term: Term) -> str:
    """Return the name of a term in results, such as Zone:Station."""
    return ":".join(term)


def quoted(name: str) -> str:
    """Return a variable's name as it is written in a model."""
    return name if re.fullmatch(r"[\w.]+", name) else "`" + name.replace("`", "``") + "`"


def _nested_sets(names: list[str], inside: dict[str, set[str]]) -> list[list[str]]:
    """Return the factors in sets that nesting connects."""
    families: list[list[str]] = []
    for name in names:
        related = [f for f in families if any(name in inside[o] or o in inside[name] for o in f)]
        joined = {name, *(other for family in related for other in family)}
        families = [*(f for f in families if f not in related), [other for other in names if other in joined]]
    return families


def formula_text(names: list[str], parents: Parents) -> str:
    """Return the full model of these factors, such as Zone/Station * Year, without any other parents."""
    inside = {name: {parent for parent in parents[name] if parent in names} for name in names}
    families = _nested_sets(names, inside)
    if len(families) > 1:
        first, *rest = (
            formula_text(f, parents) for f in sorted(families, key=lambda f: (-len(f), names.index(f[0])))
        )
        return " * ".join([first, *map(_bracketed, rest)])
    if len(names) == 1:
        return quoted(names[0])
    by_depth = sorted(names, key=lambda name: len(inside[name]))
    for cut in range(1, len(names)):
        if all(inside[name] >= set(by_depth[:cut]) for name in by_depth[cut:]):
            outer, inner = formula_text(by_depth[:cut], parents), formula_text(by_depth[cut:], parents)
            return f"{_bracketed(outer)}/{_bracketed(inner) if ' ' in inner else inner}"
    # No brackets can say it, so each factor is joined to its parents.
    return " * ".join(":".join(map(quoted, [*(o for o in by_depth if o in inside[n]), n])) for n in by_depth)


def _bracketed(text: str) -> str:
    return text if re.fullmatch(r"[\w.]+|`[^`]+`", text) else f"({text})"


def parse_formula(text: str, factors: Factors, setting: str = "model") -> Formula:
    """Parse a model of `+`, `:`, `*`, `/` and brackets, whose names are those of `factors` in any case.

    Returns its terms as R's `terms` orders them (Wilkinson and Rogers 1973). A refusal names `setting`.
    """
    parser = _Parser(text, factors, setting)
    terms = parser.whole()
    variables = tuple(dict.fromkeys(parser.mentioned))
    ordered = (tuple(name for name in variables if name in term) for term in sorted(terms, key=len))
    return Formula(variables, tuple(ordered))


class _Parser:
    """Recursive descent: `:` binds first, then `*` and `/` from the left, then `+`."""

    def __init__(self, text: str, factors: Factors, setting: str) -> None:
        self.text, self.factors, self.setting = text.strip(), factors, setting
        # R's users write the response before a tilde. Here it is always the run's matrix.
        body = re.sub(r"^[\w.\s]*~", "", self.text)
        self.tokens = [token.strip() for token in _TOKEN.findall(body) if token.strip()][::-1]
        self.mentioned: list[str] = []

    def whole(self) -> _Terms:
        if not self.tokens:
            self._refuse("names no variable")
        if "`" in self.tokens:
            self._refuse("has a backtick without its partner")
        if self.tokens.count("(") > _MOST_BRACKETS:
            self._refuse("has too many brackets")
        terms = self._sum()
        if self.tokens:
            last = self.tokens[-1]
            self._refuse("closes a bracket that was never opened" if last == ")" else _no_operator(last))
        return terms

    def _sum(self) -> _Terms:
        terms = self._product()
        while self._take("+"):
            terms = self._distinct(terms + self._product())
        return terms

    def _product(self) -> _Terms:
        terms = self._interaction()
        while operator := self._take("*", "/"):
            right = self._interaction()
            if operator == "*":
                terms = self._distinct(terms + right + [a | b for a in terms for b in right])
            else:
                terms = self._distinct(terms + [inner.union(*terms) for inner in right])
        return terms

    def _interaction(self) -> _Terms:
        terms = self._operand()
        while self._take(":"):
            right = self._operand()
            terms = self._distinct([a | b for a in terms for b in right])
        return terms

    def _operand(self) -> _Terms:
        if self._take("("):
            terms = self._sum()
            if not self._take(")"):
                self._refuse(
                    _no_operator(self.tokens[-1]) if self.tokens else "opens a bracket that is never closed"
                )
            return terms
        if not self.tokens or self.tokens[-1] in _OPERATORS:
            self._refuse("lacks a name " + (f'before "{self.tokens[-1]}"' if self.tokens else "at its end"))
        name = self.tokens.pop()
        if name.startswith("`"):
            name = name[1:-1].replace("``", "`")
        elif (sign := re.search(r"[-^|~]|%in%", name)) and name.casefold() not in map(
            str.casefold, self.factors
        ):
            self._refuse(f'has "{sign[0]}", which is not one of + : * / and brackets')
        self.mentioned.append(find_name(self.factors, name))
        return [frozenset(self.mentioned[-1:])]

    def _take(self, *operators: str) -> str:
        return self.tokens.pop() if self.tokens and self.tokens[-1] in operators else ""

    def _distinct(self, terms: _Terms) -> _Terms:
        if len(distinct := list(dict.fromkeys(terms))) > _MOST_TERMS:
            self._refuse(f"has more than {_MOST_TERMS} terms")
        return distinct

    def _refuse(self, fault: str) -> NoReturn:
        raise OptionError(
            f'The {self.setting} "{self.text}" {fault}. Write it like '
            f"{ref(self.setting, 'Zone/Station * Year')}, where / "
            "nests, * crosses and + adds. Put backticks round a name that holds such signs."
        )


def _no_operator(token: str) -> str:
    return f'lacks +, *, / or : before "{token}"'
