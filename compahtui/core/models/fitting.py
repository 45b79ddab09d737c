"""Whether a model can be fitted, and if not, which cells are empty or which terms are confounded."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from compahtui.core.errors import DataError
from compahtui.core.models.cells import DroppedSamples, cell_count, emptied_by, empty_cells
from compahtui.core.models.formula import formula_text, quoted, term_name
from compahtui.core.models.linear import added_by
from compahtui.core.models.model import Model, lies_within
from compahtui.core.models.partition import Partition, constant_within
from compahtui.core.notice import Fix, Notice
from compahtui.core.runtime.memory import require_memory
from compahtui.core.setting_refs import ref
from compahtui.core.words import counted, listed

WARNINGS = {
    "no-replicates": "A model leaves no residual, so its highest term serves as one.",
    "empty-cells": "Under Type I sums of squares, a term has combinations of levels without a sample.",
    "confounded-terms": "Under Type I sums of squares, part of a term lies in the terms before it.",
    "uneven-effort": (
        "In a model with random factors, one level of a fixed factor has at least three times as many "
        "samples in a cell as another, so p can be too small."
    ),
}
_UNEVEN = 3


def fit(
    model: Model, sequential: bool, dropped: DroppedSamples | None = None
) -> tuple[Partition, tuple[Notice, ...]]:
    """Return a partition in which every term and the residual have degrees of freedom, and its warnings.

    Refuses a model that has none, naming the empty cells or the confounded terms.
    """
    _require_crossing(model)
    notices = list(_empty_cell_notices(model, sequential, dropped or {}))
    cells = sum(cell_count(model, term) for term in model.terms)
    require_memory(48 * cells * len(model.labels), f"A model of {cells:,} cells", "Use fewer terms.")
    partition = Partition(model, sequential)
    for row, term in enumerate(model.terms):
        df, columns = partition.df[row], partition.linear.columns[row].shape[1]
        if not df or (df < columns and not sequential):
            raise _confounded(partition, row)
        # A covariate that was measured once at each station is meant to take one of the stations' df.
        expected = model.is_random(term) and sum(constant_within(model, (n,), term) for n in model.covariates)
        if df < columns - expected and not empty_cells(model, term)[0]:
            notices.append(
                Notice(
                    "confounded-terms",
                    f"{term_name(term)} is partly confounded with {_confounders(partition, row)}. It keeps "
                    f"{df:.0f} of its {columns} degrees of freedom, and what they share counts as theirs.",
                )
            )
    if partition.df[-1]:
        return partition, tuple(notices)
    last = model.terms[-1]
    if len(model.terms) == 1:
        raise DataError(
            f"{term_name(last)} puts each of the {len(model.labels):,} samples in a group of its own, so "
            f"nothing shows how much they vary within groups. "
            f"Choose a factor with replicates ({ref('model')})."
        )
    message = f"Each cell holds one sample, so {term_name(last)} serves as the residual and is not tested."
    return partition.without(last), (*notices, Notice("no-replicates", message))


def _empty_cell_notices(model: Model, sequential: bool, dropped: DroppedSamples) -> Iterator[Notice]:
    for term in model.terms:
        count, names = empty_cells(model, term)
        if not count:
            continue
        more = f"; and {count - len(names):,} more" if count > len(names) else ""
        fault = f"{term_name(term)} has {counted(count, 'empty cell')}: {'; '.join(names)}{more}."
        if gone := emptied_by(model, term, dropped):
            fault += f" Dropping {listed(gone, 3)} left {'it' if count == 1 else 'cells'} empty."
        if not sequential:
            raise DataError(
                f"{fault} Type III sums of squares need a sample in every cell. Fit the terms in turn "
                f"({ref('ss', 1)}), or leave out the levels with gaps ({ref('where')}).",
                Fix("Use Type I sums of squares", {"ss": 1}),
            )
        yield Notice("empty-cells", f"{fault} The term is tested on the cells that have samples.")
        return


def uneven_effort(model: Model) -> Iterator[Notice]:
    """Yield a warning if the units of one level are centroids of far fewer samples than those of another.

    Such units stray further, which the test evens out only in part (docs/designs.md).
    """
    names = model.categories(model.formula.variables)
    cells = model.cells(names)
    first, sizes = np.unique(cells, return_index=True)[1], np.bincount(cells)
    for name in (name for name in names if model.random and name not in model.random):
        codes, levels = model.variables[name].codes[first], model.variables[name].levels
        effort = np.bincount(codes, sizes) / np.bincount(codes)
        if effort.max() >= _UNEVEN * effort.min():
            yield Notice(
                "uneven-effort",
                f"The replicates in a cell average {effort.min():.3g} in {name} {levels[effort.argmin()]} "
                f"but {effort.max():.3g} in {name} {levels[effort.argmax()]}. With counts, the tests of "
                "fixed terms then reject up to twice as often as they should, so a p just under 0.05 is "
                f"weak evidence. To check one, keep as many replicates in every cell ({ref('where')}).",
            )
            return


def _require_crossing(model: Model) -> None:
    """Refuse two factors that the model treats as crossed, where the data nest one in the other."""
    formula = model.formula
    for inner, outer in product(model.categories(formula.variables), repeat=2):
        if inner in formula.companions(outer) or outer in formula.companions(inner):
            continue
        codes = model.variables[inner].codes, model.variables[outer].codes
        if lies_within(*codes) and lies_within(*codes[::-1]):
            raise DataError(
                f"{inner} and {outer} are confounded: they divide the samples in the same way. "
                f"Keep one of them in the model ({ref('model')})."
            )
        if lies_within(*codes):
            right, random = _nested_text(model), sorted({*model.random, inner})
            raise DataError(
                f"{inner} and {outer} are confounded: each {inner} lies within one {outer}, but the model "
                f"does not nest it there. Use {ref('model', right)} with {ref('random', random)}.",
                Fix(f"Nest {inner} in {outer}", {"model": right, "random": tuple(random)}),
            )


def _nested_text(model: Model) -> str:
    """The full model of the same variables, with each factor nested wherever the data nest it."""
    names = model.categories(model.formula.variables)
    cells = {name: model.cells(model.categories(model.formula.companions(name))) for name in names}

    def nested(inner: str, outer: str) -> bool:
        return lies_within(cells[inner], cells[outer]) and not lies_within(cells[outer], cells[inner])

    parents = {inner: tuple(outer for outer in names if nested(inner, outer)) for inner in names}
    return " + ".join([*map(quoted, sorted(model.covariates)), formula_text(list(names), parents)])


def _confounders(partition: Partition, row: int) -> str:
    """The fewest other terms that together take the degrees of freedom that this one loses."""
    linear, terms = partition.linear, partition.model.terms
    needed = [other for other in range(row if partition.sequential else len(terms)) if other != row]
    for other in needed[::-1]:
        fewer = [each for each in needed if each != other]
        if added_by(linear.columns[row], linear.span(fewer))[0].shape[1] == partition.df[row]:
            needed = fewer
    return listed([term_name(terms[other]) for other in needed])


def _confounded(partition: Partition, row: int) -> DataError:
    model = partition.model
    term, edit = model.terms[row], f"({ref('model')})"
    if not partition.linear.columns[row].size:
        inner = model.formula.own_factors(term)[-1][0]
        return DataError(
            f"{term_name(term)} cannot be fitted: {inner} has one level within each "
            f"{term_name(model.formula.parents(inner))}, so the two are confounded. Take {inner} out of "
            f"the model {edit}; the samples then show only whether these particular places or times differ."
        )
    if not (others := _confounders(partition, row)):
        return DataError(
            f"{term_name(term)} cannot be fitted: {listed([n for n in term if n in model.covariates])} does "
            f"not vary within some of its cells. Take that term out of the model {edit}."
        )
    fault = f"{term_name(term)} is confounded with {others}: the data cannot tell their effects apart."
    if not partition.sequential and all(basis.size for basis in partition.linear.sequential):
        return DataError(
            f"{fault} Fit the terms in turn ({ref('ss', 1)}), or take one out of the model {edit}.",
            Fix("Use Type I sums of squares", {"ss": 1}),
        )
    return DataError(f"{fault} Take one of them out of the model {edit}.")
