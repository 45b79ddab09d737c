"""Sharing blocks of work among threads, in a way that cannot change a result."""

import threading
from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import AbstractContextManager
from functools import cache
from itertools import islice
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from threadpoolctl import ThreadpoolController

Job = TypeVar("Job")
Result = TypeVar("Result")

_AHEAD = 4
"""Jobs queued for each thread. A longer queue would hold more results, and more to finish on leaving."""
_job = threading.local()


@cache
def _libraries() -> "ThreadpoolController":
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def single_threaded_blas() -> AbstractContextManager[object]:
    """Return a context that keeps each of NumPy's matrix products on one thread.

    A product's last digit depends on how it is split among threads.
    """
    limit: AbstractContextManager[object] = _libraries().limit(limits=1, user_api="blas")
    return limit


class _Cancelled(BaseException):
    """Ends a job whose result nobody waits for. It is no error, so no handler of errors may catch it."""


def stop_if_cancelled() -> None:
    """End the calling job of `in_threads` if its caller has gone, as after ctrl+c. Elsewhere it does nothing.

    Only the main thread hears ctrl+c, so a job that can take over a tenth of a second calls this as it goes.
    """
    if any(stop.is_set() for stop in getattr(_job, "stops", ())):
        raise _Cancelled


def in_threads(work: Callable[[Job], Result], jobs: Sequence[Job], threads: int) -> Generator[Result]:
    """Yield the result of each job, in order. If the caller fails or stops early, so do the jobs."""
    if threads < 2 or len(jobs) < 2:
        for job in jobs:
            stop_if_cancelled()
            yield work(job)
        return
    from concurrent.futures import ThreadPoolExecutor, wait

    stop = threading.Event()
    stops, waiting = (*getattr(_job, "stops", ()), stop), iter(jobs)
    pool = ThreadPoolExecutor(threads, initializer=lambda: setattr(_job, "stops", stops))
    try:
        begun = deque(pool.submit(work, job) for job in islice(waiting, _AHEAD * threads))
        while begun:
            # On Windows, ctrl+c cannot break into a wait that has no limit.
            while not begun[0].done():
                wait([begun[0]], timeout=0.1)
            stop_if_cancelled()
            result = begun.popleft().result()
            begun.extend(pool.submit(work, job) for job in islice(waiting, 1))
            yield result
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)
