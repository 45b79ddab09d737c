"""The stage cache: finished stages, kept within a number of bytes, the least recently used going first."""

from collections.abc import Hashable
from dataclasses import fields, is_dataclass

import numpy as np

from compahtui.analyses.inputs import parent_key
from compahtui.core.options import Options
from compahtui.core.pipeline import Stages, planned_keys
from compahtui.files.opening import Opened

_MOST_STAGES = 96
"""Labels take room that is not counted, and each large matrix holds files open."""


def bytes_held(stage: object) -> int:
    """The size of the distinct arrays in a stage."""
    sizes: dict[int, int] = {}
    waiting: list[object] = [stage]
    while waiting:
        value = waiting.pop()
        if isinstance(value, np.ndarray):
            sizes[id(value)] = value.nbytes
        elif is_dataclass(value):
            waiting += [getattr(value, each.name) for each in fields(value)]
    return sum(sizes.values())


class StageCache:
    """The stages of the latest run stay whatever their size, since the screen shows them anyway."""

    def __init__(self, most_bytes: int = 1 << 30) -> None:
        self._most_bytes = most_bytes
        self._stages: dict[tuple[Hashable, Hashable], tuple[object, int]] = {}

    @property
    def size(self) -> int:
        return sum(size for _, size in self._stages.values())

    def known(self, opened: Opened, options: Options) -> Stages:
        """The stages at hand that these options would use, and the work that was derived from those."""
        data = identity(opened)
        stages = {key: stage for (owner, key), (stage, _) in self._stages.items() if owner == data}
        planned = planned_keys(opened.data, options, stages, "clustering")
        return {key: stage for key, stage in stages.items() if key in planned or parent_key(key) in planned}

    def keep(self, opened: Opened, stages: Stages) -> None:
        data = identity(opened)
        for key, stage in stages.items():
            held = self._stages.pop((data, key), None)
            self._stages[data, key] = held if held and held[0] is stage else (stage, bytes_held(stage))
        while len(self._stages) > len(stages) and (
            self.size > self._most_bytes or len(self._stages) > _MOST_STAGES
        ):
            del self._stages[next(iter(self._stages))]


def identity(opened: Opened) -> Hashable:
    return opened.checksum, *opened.source.flags()
