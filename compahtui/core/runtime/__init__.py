"""What a long computation needs from its caller: `Runtime`, with progress, threads and memory.

batches   Seeded random work in batches
threads   Sharing work among threads without changing a result, and stopping it
memory    Refusing a job that cannot fit
progress  One progress bar over nested work
"""

import os
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from compahtui.core.numerics.arrays import Floats

# glibc returns freed memory to the system at once, until it has seen a larger block freed. After this one,
# arrays of a few megabytes reuse their pages, which saves a third of the time of work that makes many.
np.empty(31 * 2**20, np.uint8)


def usable_cores() -> int:
    """Return how many cores this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _no_progress(stage: str, fraction: float) -> None:
    pass


@dataclass(frozen=True)
class Runtime:
    """Nothing here changes a result. The app cancels a job by ending its process, and a command by ctrl+c."""

    progress: Callable[[str, float], None] = _no_progress
    """Takes the stage's name and the fraction of it that is done. Cheap, so call it often."""
    threads: int = field(default_factory=usable_cores)
    allocate: Callable[[int], Floats] = np.empty
    """Gives the memory for a lower triangle, which a worker shares with the app."""
    show_partial: Callable[[object], None] | None = None
    """Takes the result so far, of the type that the work will return: a `Simprof` after each split that is
    found, and an `Nmds` for each better map. Without it, no such result is made."""


QUIET = Runtime()
