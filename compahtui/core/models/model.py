"""A formula with its variables' values, and the columns that code each of its terms."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from compahtui.core.data.table import Factors, Labels, pick
from compahtui.core.data.variables import Variable, complete_samples, variable
from compahtui.core.errors import DataError, OptionError
from compahtui.core.models.formula import Formula, Term, term_name
from compahtui.core.notice import Fix, Notice
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.setting_refs import ref
from compahtui.core.words import counted, listed


@dataclass(frozen=True, eq=False)
class Model:
    """A model of some samples, none of which lacks a value."""

    formula: Formula
    labels: Labels
    variables: Mapping[str, Variable]
    covariates: frozenset[str] = frozenset()
    """The variables that are taken as numbers. The rest are categories."""
    random: frozenset[str] = frozenset()

    @property
    def terms(self) -> tuple[Term, ...]:
        return self.formula.terms

    def is_random(self, term: Term) -> bool:
        """Return whether any of the term's factors is random."""
        return not self.random.isdisjoint(term)

    def role(self, name: str) -> str:
        """Return how a variable is taken: "fixed", "random" or "covariate"."""
        return "covariate" if name in self.covariates else "random" if name in self.random else "fixed"

    def among(self, samples: Ints) -> "Model":
        """Return the same model of these samples alone."""
        kept = {name: each.among(samples) for name, each in self.variables.items()}
        return replace(self, labels=pick(self.labels, samples), variables=kept)

    def categories(self, names: Iterable[str]) -> Term:
        """Return those of the variables that are not covariates."""
        return tuple(name for name in names if name not in self.covariates)

    def own_categories(self, term: Term) -> list[Term]:
        """Return the factors of a term that get contrasts: neither its parents nor its covariates."""
        return [factor for factor in self.formula.own_factors(term) if self.covariates.isdisjoint(factor)]

    def level(self, name: str, sample: int) -> str:
        """Return a variable's level in one sample."""
        return self.variables[name].levels[int(self.variables[name].codes[sample])]

    def cells(self, names: Iterable[str]) -> Ints:
        """Return each sample's cell, from 0, among the combinations of these variables' values."""
        if (key := tuple(names)) not in self._cells:
            self._cells[key] = cell_codes([self.variables[name].codes for name in key], len(self.labels))
        return self._cells[key]

    @cached_property
    def _cells(self) -> dict[Term, Ints]:
        return {}

    def columns(self, term: Term, uncentred: Collection[str] = ()) -> Floats:
        """Return samples × columns for a term, under sum-to-zero contrasts within each parent's level.

        The contrasts are orthonormal, and covariates are z-scores. A factor in `uncentred` gets a column
        for each level instead, as a random factor does in the expected mean squares.
        """
        own = self.own_categories(term)
        outer = self.cells(name for name in self.categories(term) if not any(name in f for f in own))
        coded = [
            (*self.levels_within_parents(factor), any(name in uncentred for name in factor)) for factor in own
        ]
        blocks = []
        for cell in range(outer.max() + 1):
            rows = np.flatnonzero(outer == cell)
            block = np.ones((len(rows), 1))
            for places, counts, whole in coded:
                coding = np.eye(counts[rows[0]]) if whole else _contrasts(counts[rows[0]])
                block = (block[:, :, None] * coding[places[rows]][:, None, :]).reshape(len(rows), -1)
            blocks.append((rows, block))
        columns, start = np.zeros((len(outer), sum(block.shape[1] for _, block in blocks))), 0
        for rows, block in blocks:
            columns[rows, start : start + block.shape[1]] = block
            start += block.shape[1]
        for name in term:
            if name in self.covariates:
                columns *= _z_scores(self.variables[name].numbers(self.labels))[:, None]
        return columns

    def levels_within_parents(self, factor: Term) -> tuple[Ints, Ints]:
        """Return each sample's level among those of its parents' cell, and how many that cell has."""
        parents = self.categories(self.formula.parents(factor[0]))
        outer, inner = self.cells(parents), self.cells(parents + factor)
        # Cells are numbered by their first variables first, so those of one parent are consecutive.
        counts = np.bincount(outer[np.unique(inner, return_index=True)[1]])
        return inner - (np.cumsum(counts) - counts)[outer], counts[outer]


def cell_codes(codes: Iterable[Ints], samples: int) -> Ints:
    """Return each sample's place among the combinations of several codes that occur, in sorted order."""
    cells = np.zeros(samples, dtype=np.intp)
    for each in codes:
        cells = cells * (each.max(initial=0) + 1) + each
        if cells.min(initial=0) >= 0 and cells.max(initial=0) < 8 * samples:
            cells = (np.cumsum(np.bincount(cells) > 0) - 1)[cells]  # Quicker than sorting.
        else:
            cells = np.unique(cells, return_inverse=True)[1]
    return cells


def cell_means(values: Floats, codes: Ints) -> Floats:
    """Return each cell's mean of `values`, which has a row for each sample. No code may be unused."""
    sizes = np.bincount(codes)
    sums = np.add.reduceat(values[np.argsort(codes, kind="stable")], np.cumsum(sizes) - sizes)
    return np.asarray((sums.T / sizes).T)


def lies_within(inner: Ints, outer: Ints) -> bool:
    """Return whether the samples of each cell of `inner` all belong to one cell of `outer`."""
    owner = np.empty(inner.max(initial=0) + 1, dtype=np.intp)
    owner[inner] = outer
    return bool((owner[inner] == outer).all())


def _contrasts(levels: int) -> Floats:
    """Helmert's contrasts, scaled to length 1."""
    steps = np.arange(1, levels)
    contrasts = np.triu(np.ones((levels, levels - 1)))
    contrasts[steps, steps - 1] = -steps
    return np.asarray(contrasts / np.sqrt(steps * (steps + 1)))


def _z_scores(numbers: Floats) -> Floats:
    if not np.ptp(numbers):
        return np.zeros(len(numbers))
    # On a range of 1, the squares neither overflow nor vanish.
    centred: Floats = (numbers - numbers.mean()) / np.ptp(numbers)
    return centred / float(centred.std(ddof=1))


def build_model(
    formula: Formula,
    labels: Labels,
    factors: Factors,
    *,
    covariates: Iterable[str] = (),
    random: Iterable[str] = (),
    also: Iterable[Variable] = (),
) -> tuple[Model, Ints, tuple[Notice, ...]]:
    """Join a formula to its variables, leaving out the samples that lack one of them or one of `also`.

    Returns the model, the places of its samples among `labels`, and warnings of those left out.
    """
    _require_margins(formula)
    used = {name: variable(factors, name) for name in formula.variables}
    samples, notices = complete_samples(labels, [*used.values(), *also])
    blanks = "".join(f" {notice.template}" for notice in notices)
    if len(samples) < 3:
        raise DataError(f"The model has {counted(len(samples), 'sample')}, and a test needs 3.{blanks}")
    model = Model(
        formula, labels, used, frozenset(used.keys() & covariates), frozenset(used.keys() & random)
    ).among(samples)
    for name, each in model.variables.items():
        if len(np.unique(each.numbers(model.labels)) if name in model.covariates else each.levels) < 2:
            raise DataError(
                f'{name} is "{each.levels[0]}" in every sample, so it can explain nothing. '
                f"Take it out of the model ({ref('model')}).{blanks}"
            )
    return model, samples, notices


def _require_margins(formula: Formula) -> None:
    """Programs disagree on what an interaction means without the terms beneath it, so none is guessed."""
    terms = list(formula.terms)
    for term in terms:
        for factor in formula.own_factors(term):
            if (margin := tuple(name for name in term if name not in factor)) and margin not in terms:
                terms.append(margin)
    if lacking := terms[len(formula.terms) :]:
        whole = formula.keep(sorted(terms, key=len)).text
        raise OptionError(
            f"The model has an interaction without {listed([term_name(term) for term in lacking])}, on "
            f"which it rests. Use {ref('model', whole)}. If a factor is nested, name its parent wherever "
            "it appears, as Zone/Station * Year does.",
            Fix("Add the missing terms", {"model": whole}),
        )
