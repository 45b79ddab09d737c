"""The values that `<` and `>` take an option through."""

from collections.abc import Sequence
from typing import Any

from compahtui.core.options import Options
from compahtui.core.resemblance import GROUPS, Index
from compahtui.core.settings import Choice, Coded, Setting, Switch, Word

_LADDERS: dict[str, Sequence[float | None]] = {
    "nessm": (1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 75, 100, 150, 200, 300, 500, 1000),
    "beta": (-1, -0.75, -0.5, -0.25, -0.1, 0, 0.25, 0.5, 0.75),
    "ndrop": (0, 1, 2, 3, 4, 5, 7, 10, 15, 20, 30, 50),
    "dummy": (None, 0.1, 0.5, 1, 2, 5, 10),
    "min_contribution": (None, 0.1, 0.5, 1, 2, 3, 5, 10),
    "nessm_max": (None, 10, 20, 50, 100, 200, 500, 1000),
    "classes": (5, 10, 15, 20, 25, 30, 35),
}
_RESCALES = {
    **dict.fromkeys((2, 14), 1),
    **dict.fromkeys((17, 18, 19), 6),
    **dict.fromkeys((13, 20, 22), 7),
    **dict.fromkeys((12, 25), 11),
    **dict.fromkeys((21, 23), 15),
    30: 29,
}
"""By their SIMOPT codes: indices that put all pairs in the same order as another does."""
_LIKE_CNESS = (26, 27, 31)
"""The fractional forms, which on whole counts are CNESS and NNESS, and the outdated NESS."""


def ranks_alike(first: Options, second: Options) -> bool:
    """Whether they differ only in the index, and one index is only a rescaling of the other."""
    ours, theirs = (_RESCALES.get(each.index.code, each.index.code) for each in (first, second))
    return ours == theirs and first.differences(second).keys() == {"simopt"}


def listed_choices(kind: Coded[Any]) -> list[Choice]:
    """In the order of the app's lists, where the indices stand in their groups."""
    return sorted(kind.choices, key=lambda each: GROUPS.index(each.group) if isinstance(each, Index) else 0)


def stepped(setting: Setting, value: Any, step: int) -> Any:
    """The next value, or with -1 the one before. Lists go round, and numbers stop at their ends."""
    kind = setting.single
    if isinstance(kind, Switch):
        return not value
    if isinstance(kind, Coded | Word):
        values: list[Any] = (
            [each.code for each in listed_choices(kind)] if isinstance(kind, Coded) else list(kind.meanings)
        )
        if setting.name == "simopt":
            # An index that only rescales another would seem to show that the index does not matter.
            values.sort(key=lambda code: code in _RESCALES or code in _LIKE_CNESS)
        # Of a chain of standardizations, the last is stepped.
        now = (value[-1] if value else values[0]) if setting.repeats else value
        then = values[(values.index(now) + step) % len(values)]
        return (*value[:-1], then) if setting.repeats else then
    if setting.name not in _LADDERS:
        return max(value + step, 0)
    now = getattr(Options, setting.name) if isinstance(value, str) else value
    beyond = [each for each in _LADDERS[setting.name][::step] if ((each or 0) - (now or 0)) * step > 0]
    return beyond[0] if beyond else value
