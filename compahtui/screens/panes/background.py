"""Panes whose views are worked out in the background, while every key goes on working."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.content import Content
from textual.worker import Worker

from compahtui.analyses.result import AnalysisResult
from compahtui.core.data.matrix import samples_of
from compahtui.core.errors import CompahError
from compahtui.render.so_far import view_so_far
from compahtui.render.views import Document, View
from compahtui.screens.panes.pane import Pane
from compahtui.session.jobs.runner import Progress, ShowPartial
from compahtui.widgets.bars import progress_text

_PAUSE = 0.15
"""Seconds on a pane before its work starts, so that passing through starts none."""
_MOST_UNASKED = 2_000
"""With more samples than this, the work waits for enter."""
Work = Callable[[Progress, ShowPartial], Awaitable[AnalysisResult | Document]]


@dataclass(eq=False)
class Task:
    """One piece of background work, for one state of what it depends on."""

    made_from: object
    work: Work
    worker: Worker[None] | None = None
    stage: tuple[str, float] = ("Starting", 0.0)
    outcome: AnalysisResult | Document | CompahError | None = None
    waits: bool = False
    so_far: View | None = None
    """What stands in for the outcome until that comes."""

    def cancel(self) -> None:
        if self.worker:
            self.worker.cancel()
        self.worker = self.so_far = None


class BackgroundPane(Pane):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "cancel", "Cancel", tooltip="Stop this calculation"),
        Binding("enter", "start", "Calculate", tooltip="Start this calculation"),
    ]
    job: Task | None = None
    _refusal: CompahError | None = None

    def current_task(self) -> Task | None:
        """The task whose result is wanted now, if any. May raise our own error."""
        raise NotImplementedError

    def renewed(
        self,
        old: Task | None,
        made_from: object,
        work: Work,
        *,
        quick: bool = False,
    ) -> Task:
        """The old task if it is for the same things, else a new one."""
        if old and old.made_from == made_from:
            return old
        if old:
            old.cancel()
        opened = self.session.opened
        items = len(samples_of(opened.data)) if opened else 0
        return Task(made_from, work, waits=items > _MOST_UNASKED and not quick)

    @property
    def result(self) -> AnalysisResult | None:
        return self.job.outcome if self.job and isinstance(self.job.outcome, AnalysisResult) else None

    def prepare(self) -> None:
        try:
            self.job, self._refusal = self.current_task(), None
        except CompahError as error:
            self.job, self._refusal = None, error

    def depends_on(self) -> object:
        if self._refusal:
            return self._refusal.template
        return (self.job, self.job.outcome or self.job.so_far) if self.job else super().depends_on()

    def views(self) -> Sequence[View]:
        outcome = self._refusal or (self.job.outcome if self.job else None)
        if isinstance(outcome, CompahError):
            raise outcome
        if outcome is None:
            return [self.job.so_far] if self.job and self.job.so_far else ()
        return [outcome] if isinstance(outcome, Document) else outcome.views

    def is_provisional(self) -> bool:
        return self.job is not None and self.job.outcome is None

    def status(self) -> Sequence[str]:
        if self.job and self.is_provisional():
            return [progress_text(*self.job.stage, self.size.width - 2).plain.strip()]
        return super().status()

    async def after_simprof(self, progress: Progress) -> None:
        """Wait for the tree's own SIMPROF, whose result the cache then has."""
        while self.bench.live.testing:
            progress(*self.bench.live.stage)
            await asyncio.sleep(0.05)

    async def sync(self) -> None:
        await super().sync()
        if self.job and not self.job.waits:
            self._begin(self.job, _PAUSE)

    def _begin(self, job: Task, pause: float) -> None:
        if job.worker is None and job.outcome is None:
            job.waits, job.worker = False, self.run_worker(partial(self._work, job, pause))
            self.refresh_bindings()

    async def _work(self, job: Task, pause: float) -> None:
        def progress(stage: str, fraction: float) -> None:
            job.stage = stage, fraction
            if job is self.job and self.display:
                self._blank.update(self.blank_text(), layout=False)
                self.on_line_view_moved()

        def so_far(result: object) -> None:
            if view := view_so_far(result):
                job.so_far = view
                self.app.call_later(self.bench.redraw)

        await asyncio.sleep(pause)
        if self.display and job is self.job:
            try:
                job.outcome = await job.work(progress, so_far)
            except CompahError as error:
                job.outcome = error
            self.app.call_later(self.bench.redraw)
        job.worker = None

    def blank_text(self) -> Content:
        if self.job is None or self.job.outcome:
            return super().blank_text()
        if self.job.waits:
            return Content.assemble("Press ", ("enter", "bold $text-accent"), " to calculate.")
        return progress_text(*self.job.stage, (self.size.width or 80) - 8)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action in ("cancel", "start"):
            return bool(self.job and not self.job.outcome and self.job.waits == (action == "start"))
        if action in ("find", "export", "view") and self.job and self.job.worker:
            return True
        return super().check_action(action, parameters)

    async def ready(self) -> bool:
        """Keys typed after one that needs a view wait with it, and are dropped if none comes."""
        while (job := self.job) and job.worker:
            self.flows.progress(*job.stage)
            await asyncio.sleep(0.05)
        await self.sync()
        if self.widget is None:
            self.flows.keys.discard()
        return self.widget is not None

    def action_cancel(self) -> None:
        assert self.job
        self.job.cancel()
        self.job.waits, self.job.stage = True, ("Starting", 0.0)
        self.app.call_later(self.bench.redraw)

    def action_start(self) -> None:
        assert self.job
        self._begin(self.job, 0.0)
        self._blank.update(self.blank_text())
