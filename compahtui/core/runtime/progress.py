"""One steady progress bar over nested pieces of work."""

import threading
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.runtime.threads import stop_if_cancelled


def part(runtime: Runtime, start: float, stop: float) -> Runtime:
    """Return a runtime for a piece of work that fills the bar from `start` to `stop`."""
    return replace(
        runtime, progress=lambda stage, done: runtime.progress(stage, start + done * (stop - start))
    )


def in_steps(
    work: Callable[[Ints], Floats], step: int, total: float, runtime: Runtime, stage: str
) -> tuple[Callable[[Ints], Floats], Runtime]:
    """Return `work` made to take `step` rows at a time and to report each, of `total` rows in all.

    This is for work so slow that the bar would stand still for a whole batch. The runtime that comes with
    it reports nothing, and is for whoever hands out the batches.
    """
    done, lock = 0, threading.Lock()

    def stepped(rows: Ints) -> Floats:
        nonlocal done
        values = []
        for start in range(0, len(rows), step):
            stop_if_cancelled()
            values.append(work(rows[start : start + step]))
            with lock:
                done += len(values[-1])
                runtime.progress(stage, min(1.0, done / total))
        return np.concatenate(values)

    runtime.progress(stage, 0)
    return stepped, replace(runtime, progress=QUIET.progress)
