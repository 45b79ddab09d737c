"""Random work in batches. Each batch has its own random numbers, so threads cannot change a result."""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import replace
from typing import TypeVar

import numpy as np

from compahtui.core.runtime import Runtime
from compahtui.core.runtime.threads import in_threads, single_threaded_blas

T = TypeVar("T")

_THREADS_FROM = 64
"""With fewer objects the arrays are so small that threads only wait for one another."""


def seeded_batches(
    work: Callable[[int, np.random.Generator], T],
    total: int,
    size: int,
    seed: Sequence[int],
    runtime: Runtime,
    stage: str,
    *,
    items: int,
) -> Generator[T]:
    """Yield `work(count, random)` for `total` draws, `size` at a time, in order.

    `items` is the number of objects worked on, which decides whether threads are worth using.
    """
    starts = range(0, total, size)

    def batch(start: int) -> T:
        return work(min(size, total - start), np.random.default_rng([*seed, start]))

    runtime.progress(stage, 0)
    threads = runtime.threads if items >= _THREADS_FROM else 1
    with single_threaded_blas(), closing(in_threads(batch, starts, threads)) as results:
        for done, result in enumerate(results, 1):
            runtime.progress(stage, done / len(starts))
            yield result


def part_of(runtime: Runtime, stage: str, part: int, parts: int) -> Runtime:
    """Return a runtime whose progress fills one of the equal parts, counted from 0, of a longer stage."""
    return replace(runtime, progress=lambda _, fraction: runtime.progress(stage, (part + fraction) / parts))
