"""The child process that does long work for the app."""

import multiprocessing
import os
import signal
import threading
import time
import traceback
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection
from pathlib import Path

from compahtui.core.errors import CompahError
from compahtui.core.runtime import Runtime
from compahtui.session.jobs.sharing import allocate, receive, send

_PROGRESS_INTERVAL = 0.08


class JobFailed(CompahError):
    title = "The work did not finish"


class _Reporter:
    """Sends progress, from any thread, no faster than a person can read it."""

    def __init__(self, connection: Connection) -> None:
        self._connection, self._lock, self._due = connection, threading.Lock(), 0.0

    def __call__(self, stage: str, fraction: float) -> None:
        if (now := time.monotonic()) >= self._due:
            with self._lock:
                self._due = now + _PROGRESS_INTERVAL
                send(self._connection, ("progress", (stage, fraction)))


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
    connection: Connection, threads: int, task: object, arguments: tuple[object, ...], folder: Path
) -> tuple[str, object]:
    assert callable(task)
    with suppress(OSError):
        os.chdir(folder)
    try:
        return "result", task(*arguments, Runtime(_Reporter(connection), threads, allocate))
    except CompahError as error:
        return "error", error
    except MemoryError:
        return "error", JobFailed(
            "There is not enough memory. Select or pool samples, or use a larger machine."
        )
    except Exception as error:  # noqa: BLE001 - a fault of ours must not cost the user their session
        place = traceback.extract_tb(error.__traceback__)[-1]
        return "error", JobFailed(
            f"compahtui met a fault of its own: {error!r} in {place.name}, line {place.lineno}. "
            "Nothing is lost. Please report it, with the options that were set."
        )
