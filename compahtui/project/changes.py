"""What differs from the last build: which inputs, and which conclusions.

It goes by the keys of the JSON, which are promises, and so knows no analysis by name.
"""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from compahtui.core.cluster.compare import cross_table
from compahtui.core.words import clean_text, counted, listed

_TOLERANCE = 1e-6
"""Numbers this close are the same: machines differ in the last digits of an ordination."""
_HEADLINES = {
    "p": "p",
    "stress": "stress",
    "cophenetic_r": "cophenetic r",
    "rho": "ρ",
    "r2": "R²",
    "chao2": "Chao2",
}
_CONTAINERS = ("terms", "fits")


def same(before: Any, now: Any) -> bool:
    """A key that an earlier release did not give is no difference."""
    if isinstance(before, dict) and isinstance(now, dict):
        return all(
            key == "warnings" or (key in now and same(value, now[key])) for key, value in before.items()
        )
    if isinstance(before, list) and isinstance(now, list):
        return len(before) == len(now) and all(map(same, before, now))
    if isinstance(before, int | float) and isinstance(now, int | float):
        return math.isclose(before, now, rel_tol=_TOLERANCE, abs_tol=1e-9)
    return bool(before == now)


def _headlines(result: Mapping[str, Any], lead: str = "") -> dict[str, float]:
    """For example {"Zone: p": 0.03}."""
    found: dict[str, float] = {}
    for key, value in result.items():
        if isinstance(value, dict):
            found |= _headlines(value, lead if key in _CONTAINERS else f"{lead}{key}: ")
        elif key in _HEADLINES and isinstance(value, int | float):
            found[lead + _HEADLINES[key]] = value
    return found


def _moved(before: Mapping[str, Any], now: Mapping[str, Any]) -> Iterator[str]:
    from scipy.optimize import linear_sum_assignment

    then, groups = (dict(zip(each["labels"], each["membership"], strict=True)) for each in (before, now))
    if (had := len(set(then.values()))) != (has := len(set(groups.values()))):
        yield f"{had} → {counted(has, 'group')}"
    if shared := [label for label in groups if label in then]:
        first, second = (
            np.unique([each[label] for label in shared], return_inverse=True)[1] for each in (then, groups)
        )
        pairs = set(zip(*linear_sum_assignment(cross_table(first, second), maximize=True), strict=True))
        if moved := [
            label for label, *pair in zip(shared, first, second, strict=True) if tuple(pair) not in pairs
        ]:
            yield f"{counted(len(moved), 'sample')} changed group ({listed(moved)})"


def _conclusions(before: Mapping[str, Any], now: Mapping[str, Any]) -> Iterator[str]:
    had, has = before.get("labels"), now.get("labels")
    if isinstance(had, list) and isinstance(has, list):
        if len(had) != len(has):
            yield f"{len(had):,} → {counted(len(has), 'sample')}"
        if (
            now.get("membership")
            and isinstance(before.get("membership"), list)
            and len(before["membership"]) == len(had)
        ):
            yield from _moved(before, now)
    then, headlines = _headlines(before), _headlines(now)
    for name, value in headlines.items():
        # Where there are tests, their p is the conclusion.
        minor = name.endswith("R²") and name.removesuffix("R²") + "p" in headlines
        if name in then and not minor and f"{then[name]:.3g}" != f"{value:.3g}":
            yield f"{name} {then[name]:.3g} → {value:.3g}"


def changed_inputs(before: Mapping[str, str], now: Mapping[str, str]) -> list[str]:
    """From each build's checksums, by file."""
    lines = [
        f"{name} is new." if name not in before else f"{name} has changed."
        for name in now
        if before.get(name) != now[name]
    ]
    return [
        clean_text(line)
        for line in lines + [f"{name} is no longer read." for name in before if name not in now]
    ]


def changed_results(
    before: Mapping[str, Any],
    now: Mapping[str, Any],
    reworded: set[str],
    shown: Mapping[str, list[str]] | None = None,
) -> list[str]:
    """A line for each analysis whose numbers differ. `reworded` are those whose settings do.

    Where the report shows only a part of an analysis that has a key of its own, only that part is told.
    """
    lines = [f"{name}: no longer has a result." for name in before if name not in now]
    for name, result in now.items():
        if not isinstance(before.get(name), dict):
            lines.append(f"{name}: new.")
        elif not same(before[name], result):
            parts = [key for key in (shown or {}).get(name, ()) if key in result and key in before[name]]
            then = {key: before[name][key] for key in parts} or before[name]
            found = list(_conclusions(then, result))
            differing = [key for key, value in then.items() if not same({key: value}, result)] or [
                "parts that are not shown"
            ]
            cause = " (its settings changed)" if name in reworded else ""
            lines.append(
                f"{name}{cause}: {'; '.join(found) or f'numbers changed in {listed(differing, 4)}'}."
            )
    return [clean_text(line) for line in lines]


def new_warnings(before: Any, now: list[dict[str, str]]) -> list[str]:
    """Those of a kind that the last build did not have, and any change in the names that look alike."""
    known = [each for each in before if isinstance(each, dict)] if isinstance(before, list) else []
    codes = [each.get("code") for each in known if each.get("code") != "similar-names"]
    return [
        f"New warning: {each['message']}" for each in now if each["code"] not in codes and each not in known
    ]
