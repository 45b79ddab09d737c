"""Keeping the tree up with the form: previews, and SIMPROF on each new tree."""

import asyncio
from collections.abc import Awaitable, Callable
from functools import partial
from typing import Any

from textual.app import App
from textual.worker import Worker

from compahtui.core.errors import CompahError
from compahtui.core.runtime import QUIET
from compahtui.screens.flows import Flows
from compahtui.session.jobs.runner import Progress
from compahtui.session.session import Session, simprof_key
from compahtui.session.work import QUICK, effort
from compahtui.widgets.wording import in_app_words

_PAUSE = 0.25
"""Seconds on a tree before its SIMPROF starts, so that stepping through starts none."""


class Live:
    def __init__(
        self, app: App[Any], session: Session, flows: Flows, redraw: Callable[[], Awaitable[None]]
    ) -> None:
        self._app, self._session, self._flows = app, session, flows
        self._redraw = partial(app.call_later, redraw)
        self._preview: Worker[None] | None = None
        self._test: Worker[None] | None = None
        self._tested: object = None
        self.stage = ("SIMPROF", 0.0)

    @property
    def previewing(self) -> bool:
        return self._preview is not None

    @property
    def testing(self) -> bool:
        return self._test is not None

    def _is_quick(self) -> bool:
        return effort(self._session.need_opened().data, self._session.options) <= QUICK

    async def catch_up(self) -> None:
        """Do at once what takes no time, and start in the background what takes little."""
        session, idle = self._session, self._flows.stage is None
        if session.stale and not session.refusal:
            if session.work.at_hand(session.need_opened(), session.options):
                await session.preview(QUIET.progress)
            elif idle and self._preview is None and self._is_quick():
                # It is left to finish when the form changes again: that is quicker than a new worker.
                self._preview = self._app.screen_stack[0].run_worker(self._make_preview)
        wanted = simprof_key(session.run) if session.shown and session.shown.awaits_simprof else None
        if wanted != self._tested:
            self._drop_test()
        if wanted and idle and self._test is None:
            self._tested, self.stage = wanted, ("SIMPROF", 0.0)
            self._test = self._app.screen_stack[0].run_worker(self._test_splits)

    async def follow(self, *, only_if_quick: bool = False) -> None:
        """A flow: wait for the preview of the form's options, however long it takes."""
        session = self._session
        if not session.stale or session.refusal or (only_if_quick and not self._is_quick()):
            return
        if not session.work.at_hand(session.need_opened(), session.options):
            self._flows.progress("Starting")
            while self._preview:
                await asyncio.sleep(0.02)
        await session.preview(self._flows.progress)

    async def _make_preview(self) -> None:
        try:
            await self._session.preview(QUIET.progress)
        finally:
            self._preview = None
        self._redraw()

    async def _test_splits(self) -> None:
        def progress(stage: str, fraction: float) -> None:
            self.stage = stage, fraction
            self._app.screen.query("#heading").refresh()

        await asyncio.sleep(_PAUSE)
        try:
            await self._session.test_splits(progress, self._redraw)
        except CompahError as error:
            self._flows.say(f"No SIMPROF: {in_app_words(error.template)}", warning=True)
            self._turn_off()
        self._test = self._tested = None
        self._redraw()

    def _drop_test(self) -> None:
        if self._test:
            self._test.cancel()
        self._test = self._tested = None

    def _turn_off(self) -> None:
        grouping = self._session.choices.grouping
        self._session.regroup(
            simprof=False, cut=grouping.cut or ("auto" if grouping.cut_level is None else None)
        )

    async def cancel(self) -> None:
        self._drop_test()
        self._turn_off()
        self._flows.say("Cancelled.")

    async def settled(self, progress: Progress) -> None:
        """Wait for the groups, if SIMPROF has yet to give them."""
        await self.catch_up()
        while self._test:
            progress(*self.stage)
            await asyncio.sleep(0.05)
