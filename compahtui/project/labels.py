"""A project's [labels]. The analysis is made again of the data under their printed names.

So every sentence, table and figure has them from the start, and results.json keeps the names of the files.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from compahtui.analyses.execute import Store, execute
from compahtui.analyses.result import AnalysisResult
from compahtui.core.data.matrix import Data
from compahtui.core.data.meanings import FactorHeading, meaning_of
from compahtui.core.data.pooling import pool_of_each
from compahtui.core.data.table import Labels, Table
from compahtui.core.data.variables import Variable, level_key, relabelled
from compahtui.core.errors import CompahError, DataError
from compahtui.core.notice import Notice
from compahtui.core.runtime import Runtime
from compahtui.core.words import listed
from compahtui.files.opening import Opened

WARNINGS = {
    "labels-unused": (
        "A project's label names nothing in its data, or would change an analysis, which then goes without."
    )
}
MEASURES = ("S", "N", "H", "J")


def _renamed(names: Sequence[str], labels: Mapping[str, str], within: str = "") -> Labels:
    printed = {labels.get(f"{within}={name}", labels.get(name, name)): name for name in names}
    if len(printed) < len(names):
        twice = next(name for name in names if name not in printed.values())
        raise DataError(f"{twice} and another would be printed under one name. Give each its own label.")
    return tuple(printed)


def _keyed(label: str, name: str) -> str:
    return name if label == name else FactorHeading(label, meaning_of(name), key=name)


def _with_labels(data: Data, labels: Mapping[str, str], pool_by: Labels) -> Data:
    factors: dict[str, Labels] = {}
    for (name, texts), printed in zip(
        data.factors.items(), _renamed(list(data.factors), labels), strict=True
    ):
        levels = Variable(name, texts).levels
        new = dict(zip(levels, _renamed(levels, labels, name), strict=True))
        factors[_keyed(printed, name)] = tuple(
            text if new.get(key := level_key(text), key) == key else relabelled(text, new[key])
            for text in texts
        )
    if not isinstance(data, Table):
        return replace(data, factors=factors)
    samples = pool_of_each(factors, pool_by) if pool_by else data.samples
    return replace(
        data,
        factors=factors,
        samples=samples,
        species=tuple(map(_keyed, _renamed(data.species, labels), data.species)),
    )


def labelled(opened: Opened, labels: Mapping[str, str]) -> Opened:
    """Return the data with their factors, levels and species under the names to print."""
    return replace(
        opened,
        data=_with_labels(opened.data, labels, opened.pooled_by),
        joined=replace(opened.unselected, factors=_with_labels(opened.unselected, labels, ()).factors),
        labels=labels,
    )


def _numbers(value: Any) -> Iterator[float]:
    if isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _numbers(each)
    elif isinstance(value, int | float):
        yield float(f"{value:.6g}")


def labelled_result(
    result: AnalysisResult, labels: Mapping[str, str], stores: tuple[Store, Store], runtime: Runtime
) -> tuple[AnalysisResult, tuple[Notice, ...]]:
    """Return the result as it is printed. `stores` hold the data as read, and as labelled.

    A label must not change a number. If one would, the result goes without labels, and a warning says why.
    """
    if not labels:
        return result, ()
    try:
        for source in result.request.sources():
            stores[1].add(labelled(stores[0].open(source, runtime)[0], labels))
        printed = execute(result.request, runtime, stores[1])
        if sorted(_numbers(printed.to_dict())) == sorted(_numbers(result.to_dict())):
            return printed, ()
        cause = (
            "With them its numbers differ. Declare the survey's design under [data], or label fewer levels."
        )
    except CompahError as error:
        cause = error.template
    return result, (Notice("labels-unused", f"This is printed without [labels]. {cause}"),)


def unused_labels(labels: Mapping[str, str], sources: Sequence[Opened]) -> list[Notice]:
    """Return a warning of the labels that name nothing, as a mistyped one does."""
    known = set(MEASURES)
    for data in (each.unselected for each in sources):
        known.update(getattr(data, "species", ()))
        for name, texts in data.factors.items():
            levels = Variable(name, texts).levels
            known.update((name, *levels, *(f"{name}={level}" for level in levels)))
    unused = [key for key in labels if key not in known]
    message = (
        f"[labels]: no factor, level, species or measure is called {listed(unused)}. Check the spelling."
    )
    return [Notice("labels-unused", message)] if unused else []
