"""The child process that does long work for the app."""

import multiprocessing
import os
import signal
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from multiprocessing.connection import Connection
from pathlib import Path

from compahtui.core.errors import CompahError
from compahtui.core.runtime import Runtime
from compahtui.core.runtime.progress import TimeLeft
from compahtui.session.jobs.sharing import allocate, receive, send

_PROGRESS_INTERVAL = 0.08


class JobFailed(CompahError):
    title = "The work did not finish"


class _Reporter:
    """Sends progress, from any thread, no faster than a person can read it."""

    def __init__(self, connection: Connection) -> None:
        self._connection, self._lock, self._due = connection, threading.Lock(), 0.0
        self._time_left = TimeLeft()

    def __call__(self, stage: str, fraction: float) -> None:
        if (now := time.monotonic()) >= self._due:
            with self._lock:
                self._due = now + _PROGRESS_INTERVAL
                send(self._connection, ("progress", (self._time_left.named(stage, fraction), fraction)))

    def show_partial(self, result: object) -> None:
        with self._lock:
            send(self._connection, ("partial", result))


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent
    parent.join()
    os._exit(0)


def serve(connection: Connection, threads: int) -> None:
    """Do one job after another until the app goes away, by whatever means."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for stream in (1, 2):
        # Anything printed here would land in the middle of the app's screen.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    import_module("compahtui.session.jobs.worker_jobs")
    while True:
        try:
            send(connection, _do(connection, threads, *receive(connection)))
        except (EOFError, OSError):
            return


def _do(
    connection: Connection,
    threads: int,
    task: object,
    arguments: tuple[object, ...],
    folder: Path,
    partial: bool,
) -> tuple[str, object]:
    assert callable(task)
    with suppress(OSError):
        os.chdir(folder)
    reporter = _Reporter(connection)
    runtime = Runtime(reporter, threads, allocate, reporter.show_partial if partial else None)
    try:
        with faults_as_errors():
            return "result", task(*arguments, runtime)
    except CompahError as error:
        return "error", error


@contextmanager
def faults_as_errors() -> Iterator[None]:
    """A fault of ours must not cost the user their session."""
    try:
        yield
    except CompahError:
        raise
    except MemoryError:
        raise JobFailed(
            "There is not enough memory. Select or pool samples, or use a larger machine."
        ) from None
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        raise JobFailed(
            f"compahtui met a fault of its own: {error!r} in {place.name}, line {place.lineno}. "
            "Nothing is lost. Please report it, with the options that were set."
        ) from error
