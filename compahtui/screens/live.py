"""Keeping the result up with the form: previews, and SIMPROF on each new tree."""

import asyncio
from functools import partial
from typing import TYPE_CHECKING

from textual.worker import Worker

from compahtui.analyses.run.grouping import Grouping
from compahtui.core.errors import CompahError
from compahtui.core.runtime import QUIET
from compahtui.session.work import QUICK, effort
from compahtui.widgets.wording import in_app_words

if TYPE_CHECKING:
    from compahtui.screens.workbench import Workbench

_PAUSE = 0.25
"""Seconds on a tree before its SIMPROF starts, so that stepping through starts none."""


class Live:
    def __init__(self, bench: "Workbench") -> None:
        self._bench, self._session, self._flows = bench, bench.session, bench.flows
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
                self._preview = self._bench.app.screen_stack[0].run_worker(self._make_preview)
        shown, run = session.shown, session.run
        wanted = None
        if shown and run and shown.awaits_simprof:
            wanted = (shown.tree, run.options.seed, run.grouping.permutations, run.grouping.alpha)
        if wanted != self._tested:
            self._drop_test()
        if wanted and idle and self._test is None:
            self._tested, self.stage = wanted, ("SIMPROF", 0.0)
            self._test = self._bench.app.screen_stack[0].run_worker(self._test_splits)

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
            for line in self._bench.app.screen.query("#run"):
                line.refresh()

        await asyncio.sleep(_PAUSE)
        try:
            if self._flows.stage is None:
                await self._session.test_splits(progress, self._redraw)
        except CompahError as error:
            self._flows.say(f"No SIMPROF: {in_app_words(error.template)}", warning=True)
            self._turn_off()
        self._test = self._tested = None
        self._redraw()

    def _redraw(self) -> None:
        self._bench.app.call_later(partial(self._bench.redraw))

    def _drop_test(self) -> None:
        if self._test:
            self._test.cancel()
        self._test = self._tested = None

    def _turn_off(self) -> None:
        if (shown := self._session.shown) and shown.tree:
            self._session.regroup(shown.grouping.changed(simprof=False))

    async def cancel(self) -> None:
        self._drop_test()
        self._turn_off()
        self._flows.say("Cancelled.")

    async def settled(self) -> None:
        """A flow: wait for the groups, if SIMPROF has yet to give them."""
        session = self._session
        while self._test and self.stage[1]:
            self._flows.progress(*self.stage)
            await asyncio.sleep(0.05)
        if session.run and session.shown and session.shown.awaits_simprof:
            self._drop_test()
            await session.test_splits(self._flows.progress, self._redraw)

    async def group(self, grouping: Grouping) -> None:
        """A flow: cut or label the tree anew. If SIMPROF is refused or cancelled, the old cut comes back."""
        session = self._session
        assert session.shown
        before = session.shown.grouping
        if grouping.simprof and not before.simprof:
            session.need_run()
        session.regroup(grouping)
        try:
            await self.settled()
        except (CompahError, asyncio.CancelledError):
            self._drop_test()
            session.regroup(before.changed(simprof=False))
            raise
