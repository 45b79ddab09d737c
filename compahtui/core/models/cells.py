"""The cells of a model's terms: how many there should be, how full they are, and which are empty."""

import math
from collections.abc import Iterator, Mapping
from itertools import islice, product

import numpy as np

from compahtui.core.data.variables import level_key
from compahtui.core.models.formula import Term
from compahtui.core.models.model import Model
from compahtui.core.words import counted, listed

_CELLS_NAMED, _CELLS_SEARCHED = 4, 10_000

DroppedSamples = Mapping[str, Mapping[str, str]]
"""The factors' values in each sample that the run dropped, by its label and the reason."""


def cell_count(model: Model, term: Term) -> int:
    """Return how many cells a term would have if none were empty."""
    return sum(math.prod(map(len, levels)) for _, levels in _crossings(model, term))


def empty_cells(model: Model, term: Term) -> tuple[int, list[str]]:
    """Return how many of a term's cells have no sample, and the names of the first few."""
    count = cell_count(model, term) - int(model.cells(model.categories(term)).max() + 1)
    first = islice(_empty_cell_levels(model, term), _CELLS_NAMED if count else 0)
    return count, [" × ".join(f"{name} {level}" for name, level in cell) for cell in first]


def emptied_by(model: Model, term: Term, dropped: DroppedSamples) -> list[str]:
    """Return those of the dropped samples that would have filled an empty cell of a term."""
    empty = set(map(frozenset, islice(_empty_cell_levels(model, term), _CELLS_SEARCHED if dropped else 0)))
    return [
        words
        for words, values in dropped.items()
        if frozenset((name, level_key(values[name])) for name in model.categories(term)) in empty
    ]


def _crossings(model: Model, term: Term) -> Iterator[tuple[list[int], list[list[int]]]]:
    """For each cell of a term's parents: its samples, and for each factor a sample of every level due."""
    own = model.own_categories(term)
    outer = model.cells(name for name in model.categories(term) if not any(name in f for f in own))
    parents = [model.cells(model.categories(model.formula.parents(factor[0]))) for factor in own]
    codes = [model.cells(factor) for factor in own]
    for cell in range(outer.max() + 1):
        samples, levels = np.flatnonzero(outer == cell), []
        for parent, code in zip(parents, codes, strict=True):
            siblings = np.flatnonzero(parent == parent[samples[0]])
            levels.append(siblings[np.unique(code[siblings], return_index=True)[1]].tolist())
        yield samples.tolist(), levels


def _empty_cell_levels(model: Model, term: Term) -> Iterator[list[tuple[str, str]]]:
    own = model.own_categories(term)

    def level(name: str, sample: int) -> tuple[str, str]:
        return name, model.level(name, sample)

    for samples, levels in _crossings(model, term):
        filled = {tuple(level(name, sample) for f in own for name in f) for sample in samples}
        outer = [
            level(name, samples[0]) for name in model.categories(term) if not any(name in f for f in own)
        ]
        for chosen in product(*levels):
            cell = tuple(level(name, sample) for f, sample in zip(own, chosen, strict=True) for name in f)
            if cell not in filled:
                yield [*outer, *cell]


def describe(model: Model) -> str:
    """Return a design in words: Station (12) within Zone (3), crossed with Year (2); 3 replicates."""
    formula = model.formula
    names = model.categories(formula.variables)
    parents = {name: model.categories(formula.parents(name)) for name in names}

    def chain(name: str) -> str:
        nearest = [p for p in parents[name] if not any(p in parents[other] for other in parents[name])]
        own = f"{name} ({model.cells([*parents[name], name]).max() + 1:,})"
        return f"{own} within {' × '.join(map(chain, nearest))}" if nearest else own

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
