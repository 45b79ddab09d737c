"""Recognising a survey's design from its factors, and writing the model for it."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from compahtui.core.data.combining import LABEL, SOURCE
from compahtui.core.data.table import Factors, Labels
from compahtui.core.data.variables import Variable, variables
from compahtui.core.errors import CompahError
from compahtui.core.models.cells import cell_count, empty_cells
from compahtui.core.models.formula import Term, parse_formula, quoted
from compahtui.core.models.model import Model, build_model, lies_within
from compahtui.core.models.roles import (
    Nests,
    assumed_nests,
    can_group,
    groupings,
    lineage,
    names_a_place,
    names_cells,
    nests_in,
    told_apart,
)
from compahtui.core.setting_refs import ref
from compahtui.core.words import counted, listed

_FILLED = 0.75
"""A factor is proposed only if this share of the cells that it makes have samples."""
_MOST_PROPOSED = 4

Parents = Mapping[str, Term]
"""For each factor, all those that it is nested in."""


@dataclass(frozen=True, eq=False)
class Proposal:
    """A model that fits the way the samples were taken."""

    text: str
    random: tuple[str, ...]
    covariates: tuple[str, ...]
    sequential: bool
    """Whether it needs Type I sums of squares."""
    model: Model
    assumed: Nests = field(default_factory=dict)
    """The nesting that only headings and labels suggest."""

    @property
    def settings(self) -> dict[str, object]:
        """The settings of `permanova` that fit it."""
        ss = 1 if self.sequential else 3
        return {"model": self.text, "random": self.random, "covariate": self.covariates, "ss": ss}

    @property
    def advice(self) -> str:
        """The same settings, for a message."""
        more = [
            *([ref("random", self.random)] if self.random else []),
            *([ref("covariate", self.covariates)] if self.covariates else []),
            *([ref("ss", 1)] if self.sequential else []),
        ]
        return ref("model", self.text) + (f" with {listed(more, len(more))}" if more else "")


def recognise(
    labels: Labels, factors: Factors, first: Sequence[str] = (), crossed: Collection[str] = ()
) -> Proposal | None:
    """Return the model of the factors that make up the design, or None if no factor groups the samples.

    Those in `first` are always in it, and those in `crossed` are not assumed to be nested. Measurements,
    replicates' numbers and other names for a factor are left out, and so is a factor that would leave many
    cells empty.
    """
    candidates = groupings(factors)
    nests = assumed_nests(candidates, crossed)
    distinct = told_apart(factors, nests)
    usable = [v for each in candidates if can_group(v := Variable(each.name, distinct[each.name]))]
    lone = nests.keys() - {each.name for each in usable}
    # Of two names for one thing the first is kept, so the user's own go before those made by joining files.
    usable = sorted(usable, key=lambda each: (each.name in (SOURCE, LABEL), names_cells(each, usable)))
    chosen = list(dict.fromkeys(outer for name in first for outer in lineage(name, nests)))
    for each in usable:
        known = [Variable(name, distinct[name]) for name in chosen]
        if len(chosen) >= _MOST_PROPOSED or any(nests_in(each, o) and nests_in(o, each) for o in known):
            continue
        if names_cells(each, usable) and not names_a_place(each.name):
            continue
        more = list(dict.fromkeys([*chosen, *lineage(each.name, nests)]))
        try:
            model = propose(labels, distinct, more).model
        except CompahError:
            continue
        filled = all(model.cells(term).max() + 1 >= _FILLED * cell_count(model, term) for term in model.terms)
        if filled and not any(names_cells(other, [*known, each]) for other in [*known, each]):
            chosen = more
    if not chosen:
        return None
    found = propose(labels, factors, [name for name in factors if name in chosen], declared=nests)
    return replace(found, assumed={n: o for n, o in nests.items() if n in {*chosen, *lone} and o in chosen})


def nesting(factors: Factors, names: Sequence[str], declared: Nests | None = None) -> Parents:
    """Return what each factor is nested in: by the data, or as `declared` where parents reuse its labels."""
    used = variables(told_apart({name: factors[name] for name in names}, declared or {}))
    parents = {
        inner.name: {o.name for o in used if nests_in(inner, o) and not nests_in(o, inner)} for inner in used
    }
    for inner, outer in (declared or {}).items():
        if inner in parents and outer in parents and inner != outer and inner not in parents[outer]:
            for name, found in parents.items():
                if name == inner or inner in found:
                    found |= {outer, *parents[outer]}
    return {name: tuple(other for other in names if other in found) for name, found in parents.items()}


def propose(
    labels: Labels,
    factors: Factors,
    names: Iterable[str],
    covariates: Collection[str] = (),
    random: Collection[str] | None = None,
    declared: Nests | None = None,
) -> Proposal:
    """Return the full model of these variables, nested where the data nest them and otherwise crossed.

    Unless `random` is given, nested factors are random, and so are places beside another factor.
    """
    names = list(names)
    numbers = tuple(name for name in names if name in covariates)
    parents = nesting(factors, [name for name in names if name not in covariates], declared)
    if random is None:
        tested = [name for name in parents if not parents[name] and not names_a_place(name)]
        random = [name for name in parents if name not in tested and (parents[name] or tested)]
    text = " + ".join([*map(quoted, numbers), *([_crossed(list(parents), parents)] if parents else [])])
    formula = parse_formula(text, factors)
    model = build_model(formula, labels, factors, covariates=numbers, random=random)[0]
    cells = model.cells(parents)
    # A covariate with one value in each cell can only be fitted before the factors.
    first = any(lies_within(cells, model.variables[name].codes) for name in numbers if parents)
    sequential = first or any(empty_cells(model, term)[0] for term in model.terms)
    return Proposal(text, tuple(name for name in parents if name in random), numbers, sequential, model)


def _crossed(names: list[str], parents: Parents) -> str:
    """Write a model of these factors, such as Zone/Station * Year, ignoring parents outside `names`."""
    inside = {name: {parent for parent in parents[name] if parent in names} for name in names}
    families: list[list[str]] = []
    for name in names:
        related = [f for f in families if any(name in inside[o] or o in inside[name] for o in f)]
        joined = {name, *(other for family in related for other in family)}
        families = [*(f for f in families if f not in related), [other for other in names if other in joined]]
    if len(families) > 1:
        first, *rest = (
            _crossed(f, parents) for f in sorted(families, key=lambda f: (-len(f), names.index(f[0])))
        )
        return " * ".join([first, *map(_bracketed, rest)])
    if len(names) == 1:
        return quoted(names[0])
    by_depth = sorted(names, key=lambda name: len(inside[name]))
    for cut in range(1, len(names)):
        if all(inside[name] >= set(by_depth[:cut]) for name in by_depth[cut:]):
            outer, inner = _crossed(by_depth[:cut], parents), _crossed(by_depth[cut:], parents)
            return f"{_bracketed(outer)}/{_bracketed(inner) if ' ' in inner else inner}"
    # No brackets can say it, so each factor is joined to its parents.
    return " * ".join(":".join(map(quoted, [*(o for o in by_depth if o in inside[n]), n])) for n in by_depth)


def _bracketed(text: str) -> str:
    return text if re.fullmatch(r"[\w.]+|`[^`]+`", text) else f"({text})"


def describe(model: Model, assumed: Collection[str] = ()) -> str:
    """Return a design in words: Station (12) within Zone (3), crossed with Year (2); 3 replicates."""
    formula = model.formula
    names = model.categories(formula.variables)
    parents = {name: model.categories(formula.parents(name)) for name in names}

    def chain(name: str) -> str:
        nearest = [p for p in parents[name] if not any(p in parents[other] for other in parents[name])]
        own = f"{name} ({model.cells([*parents[name], name]).max() + 1:,})"
        within = "assumed within" if name in assumed else "within"
        return f"{own} {within} {' × '.join(map(chain, nearest))}" if nearest else own

    innermost = [name for name in names if not any(name in found for found in parents.values())]
    parts = [", crossed with ".join(map(chain, innermost))] if names else []
    if numbers := [name for name in formula.variables if name in model.covariates]:
        parts.append(f"covariate{'s' if len(numbers) > 1 else ''} {listed(numbers)}")
    return "; ".join([*parts, replication(model) if names else counted(len(model.labels), "sample")])


def replication(model: Model) -> str:
    """Return how many samples the model's smallest cells hold, in words."""
    sizes = np.bincount(model.cells(model.categories(model.formula.variables)))
    if sizes.min() < sizes.max():
        return f"{sizes.min():,} to {sizes.max():,} replicates"
    return counted(int(sizes[0]), "replicate") if sizes[0] > 1 else "one sample in each cell"
