"""One steady progress bar over nested pieces of work, and the time left."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.runtime.threads import stop_if_cancelled

_LONG_WAIT, _ENOUGH_TO_JUDGE = 10, 2
"""Seconds of all the work, and of one stage, before the time left is told."""


def part(runtime: Runtime, start: float, stop: float) -> Runtime:
    """Return a runtime for a piece of work that fills the bar from `start` to `stop`."""
    return replace(
        runtime, progress=lambda stage, done: runtime.progress(stage, start + done * (stop - start))
    )


def counter(runtime: Runtime, stage: str, total: float) -> Callable[[int], None]:
    """Return a function by which any thread reports so many more of `total` steps. It stops on ctrl+c."""
    done, lock = 0, threading.Lock()

    def advance(steps: int) -> None:
        nonlocal done
        stop_if_cancelled()
        with lock:
            done += steps
            runtime.progress(stage, min(1.0, done / total))

    runtime.progress(stage, 0)
    return advance


def in_steps(
    work: Callable[[Ints], Floats], step: int, total: float, runtime: Runtime, stage: str
) -> tuple[Callable[[Ints], Floats], Runtime]:
    """Return `work` made to take `step` rows at a time and to report each, of `total` rows in all.

    This is for work so slow that the bar would stand still for a whole batch. The runtime that comes with
    it reports nothing, and is for whoever hands out the batches.
    """
    advance = counter(runtime, stage, total)

    def stepped(rows: Ints) -> Floats:
        values = []
        for start in range(0, len(rows), step):
            values.append(work(rows[start : start + step]))
            advance(len(values[-1]))
        return np.concatenate(values)

    return stepped, replace(runtime, progress=QUIET.progress)


class TimeLeft:
    """Adds the time left to the name of a stage that is slow, as in "SIMPROF, about 40 s left"."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock, self._began = clock, clock()
        self._stage, self._last, self._first = "", 0.0, (0.0, 0.0)

    def named(self, stage: str, fraction: float) -> str:
        """Return the stage's name, with the time that the rest will take at its pace so far."""
        now = self._clock()
        if stage != self._stage or fraction < self._last:
            self._stage, self._first = stage, (now, fraction)
        self._last, seconds, gained = fraction, now - self._first[0], fraction - self._first[1]
        if now - self._began < _LONG_WAIT or seconds < _ENOUGH_TO_JUDGE or gained <= 0 or fraction >= 1:
            return stage
        left = seconds * (1 - fraction) / gained
        if left < 55:
            return f"{stage}, about {5 * math.ceil(left / 5)} s left"
        return f"{stage}, about {f'{left / 60:.0f} min' if left < 5400 else f'{left / 3600:.1f} h'} left"
