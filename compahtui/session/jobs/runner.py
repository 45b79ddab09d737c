"""The job runner. Work is done in child processes, since a thread cannot be cancelled."""

import multiprocessing
import os
from collections.abc import Callable
from contextlib import suppress
from multiprocessing import resource_tracker
from pathlib import Path
from typing import Any, Self, TypeVar, TypeVarTuple

from compahtui.core.runtime import Runtime
from compahtui.files.targets import leave_deleted_folder
from compahtui.session.jobs.sharing import receive, send
from compahtui.session.jobs.worker import JobFailed, serve

T = TypeVar("T")
Ts = TypeVarTuple("Ts")
Progress = Callable[[str, float], None]
ShowPartial = Callable[[object], None]


class _Worker:
    def __init__(self, threads: int) -> None:
        context = multiprocessing.get_context("spawn")
        self._connection, theirs = context.Pipe()
        self.process = context.Process(target=serve, args=(theirs, threads), daemon=True)
        self.process.start()
        theirs.close()

    def call(self, job: tuple[object, ...], relay: Callable[[str, Any], None]) -> tuple[str, Any]:
        """Wait for the outcome, which is a result or an error."""
        try:
            send(self._connection, job)
            while (message := receive(self._connection))[0] in ("progress", "partial"):
                relay(*message)
        except (EOFError, OSError):
            return "lost", None
        return message[0], message[1]

    def end(self) -> None:
        self.process.kill()
        self.process.join()


class JobRunner:
    """Keeps one worker ready, and starts more while jobs overlap. Make it before the app starts."""

    def __init__(self, threads: int) -> None:
        if os.name == "posix":
            # It inherits standard error, which Textual is about to replace.
            resource_tracker.ensure_running()
        self._threads = threads
        self._ready: _Worker | None = _Worker(threads)
        self._busy: set[_Worker] = set()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        for worker in [*self._busy, *filter(None, [self._ready])]:
            worker.end()
        self._ready = None

    async def run(
        self,
        progress: Progress,
        task: Callable[[*Ts, Runtime], T],
        *arguments: *Ts,
        so_far: ShowPartial | None = None,
    ) -> T:
        """`task(*arguments, runtime)` in a worker. Cancelling this ends the worker at once.

        `so_far` is given the partial results.
        """
        import asyncio

        folder = leave_deleted_folder() or Path.cwd()
        loop, worker, live = asyncio.get_running_loop(), self._take(), True
        caller = asyncio.current_task()

        def tell(kind: str, news: Any) -> None:
            if not live or (caller and caller.cancelling()):
                return
            if kind == "progress":
                progress(*news)
            elif so_far:
                so_far(news)

        def relay(kind: str, news: Any) -> None:
            with suppress(RuntimeError):  # The loop has closed.
                loop.call_soon_threadsafe(tell, kind, news)

        kind = "cancelled"
        try:
            kind, outcome = await asyncio.to_thread(
                worker.call, (task, arguments, folder, bool(so_far)), relay
            )
        finally:
            live = False
            self._put_back(worker, sound=kind in ("result", "error"))
        if kind == "lost":
            raise JobFailed(
                "The process doing the work was ended from outside, most often for want of memory. "
                "Nothing is lost. Run again, or select or pool samples to make the job smaller."
            )
        if kind == "error":
            raise outcome
        result: T = outcome
        return result

    def _take(self) -> _Worker:
        worker, self._ready = self._ready, None
        if worker is None or not worker.process.is_alive():
            worker = _Worker(self._threads)
        self._busy.add(worker)
        return worker

    def _put_back(self, worker: _Worker, *, sound: bool) -> None:
        self._busy.discard(worker)
        if sound and self._ready is None:
            self._ready = worker
        else:
            worker.end()
