"""What a long computation needs from its caller: `Runtime`, with progress, threads and memory.

batches   Seeded random work in batches
threads   Sharing work among threads without changing a result
memory    Refusing a job that cannot fit
progress  One progress bar over nested work
"""

import os
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from compahtui.core.numerics.arrays import Floats


def usable_cores() -> int:
    """Return how many cores this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _say_nothing(stage: str, fraction: float) -> None:
    pass


@dataclass(frozen=True)
class Runtime:
    """Nothing here changes a result. There is no cancel flag: a cancelled job's process is ended."""

    progress: Callable[[str, float], None] = _say_nothing
    """Takes the stage's name and the fraction of it that is done. Cheap, so call it often."""
    threads: int = field(default_factory=usable_cores)
    allocate: Callable[[int], Floats] = np.empty
    """Gives the memory for a lower triangle, which a worker shares with the app."""


QUIET = Runtime()
