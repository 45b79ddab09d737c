"""Results that are worked out while every key goes on working. The latest are kept, so going back is free."""

import asyncio
from collections.abc import Awaitable, Callable, Hashable
from dataclasses import dataclass
from functools import partial
from typing import Any

from textual.app import App
from textual.worker import Worker

from compahtui.analyses.result import AnalysisResult
from compahtui.core.errors import CompahError
from compahtui.render.views import Document, View
from compahtui.session.jobs.runner import Progress, ShowPartial

_PAUSE = 0.15
"""Seconds on a page before its work starts, so that passing through starts none."""
_MOST_KEPT = 12

Work = Callable[[Progress, ShowPartial], Awaitable[AnalysisResult | Document]]


@dataclass(eq=False)
class Job:
    work: Work
    waits: bool
    """Whether it starts only on enter."""
    worker: Worker[None] | None = None
    stage: tuple[str, float] = ("Starting", 0.0)
    outcome: AnalysisResult | Document | CompahError | None = None
    so_far: View | None = None
    """What stands in for the outcome until that comes."""

    def cancel(self) -> None:
        if self.worker:
            self.worker.cancel()
        self.worker, self.so_far, self.stage = None, None, ("Starting", 0.0)


class Background:
    """One job runs at a time."""

    def __init__(self, app: App[Any], redraw: Callable[[], Awaitable[None]]) -> None:
        self._app, self._redraw = app, redraw
        self._jobs: dict[Hashable, Job] = {}

    def job(self, key: Hashable, work: Work, *, waits: bool = False) -> Job:
        """Return the job with this key, started if it is not done. A refusal is not kept for later."""
        job = self._jobs.pop(key, None) or Job(work, waits)
        kept = [each for each in self._jobs.items() if not isinstance(each[1].outcome, CompahError)]
        self._jobs = dict([*kept[-_MOST_KEPT:], (key, job)])
        for _, other in kept:
            other.cancel()
        if not (job.waits or job.worker or job.outcome):
            job.worker = self._app.screen_stack[0].run_worker(partial(self._work, job))
        return job

    async def _work(self, job: Job) -> None:
        def progress(stage: str, fraction: float) -> None:
            job.stage = stage, fraction
            self._app.screen.query(".-progress").refresh()

        def so_far(result: object) -> None:
            from compahtui.render.so_far import view_so_far

            if view := view_so_far(result):
                job.so_far = view
                self._app.call_later(self._redraw)

        await asyncio.sleep(_PAUSE)
        try:
            job.outcome = await job.work(progress, so_far)
        except CompahError as error:
            job.outcome = error
        job.worker = None
        self._app.call_later(self._redraw)
