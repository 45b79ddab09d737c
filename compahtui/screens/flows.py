"""Flows: steps that may wait for a worker or for an answer. One runs at a time, and keys wait for it."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from functools import partial, wraps
from pathlib import Path
from typing import Any, TypeVar, TypeVarTuple

from textual.app import App
from textual.screen import Screen
from textual.worker import Worker

from compahtui.core.errors import CompahError
from compahtui.core.notice import Fix
from compahtui.core.words import listed
from compahtui.files.targets import WouldOverwrite, check_targets, leave_deleted_folder
from compahtui.widgets.dialog import Page, Question
from compahtui.widgets.fields import FormField
from compahtui.widgets.key_bar import Messages
from compahtui.widgets.key_queue import KeyQueue
from compahtui.widgets.wording import in_app_words

T = TypeVar("T")
Ts = TypeVarTuple("Ts")
Flow = Callable[[], Awaitable[object]]


def as_flow(method: Callable[[Any, *Ts], Awaitable[object]]) -> Callable[[Any, *Ts], None]:
    """Make an action start as a flow, on a widget that has `flows`."""

    @wraps(method)
    def start(widget: Any, *arguments: *Ts) -> None:
        widget.flows.start(method, widget, *arguments)

    return start


class Flows:
    def __init__(
        self,
        app: App[Any],
        redraw: Callable[[], Awaitable[None]],
        fix: Callable[[Fix], Awaitable[object]],
        after: Flow,
    ) -> None:
        """`redraw` brings the screen up to date after each flow; `fix` applies one that an error offered.

        `after` follows every flow.
        """
        self._app, self._redraw, self._fix, self._after = app, redraw, fix, after
        self.keys = KeyQueue(app, self._cancel)
        self.stage: tuple[str, float] | None = None
        """What is being waited for, and how far it has come."""
        self._worker: Worker[None] | None = None
        self._field = ""
        self.messages = Messages(app)

    @property
    def busy(self) -> bool:
        return self._worker is not None

    def start(self, flow: Callable[[*Ts], Awaitable[object]], *arguments: *Ts) -> None:
        if not self.busy:
            self.keys.hold()
            self._worker = self._app.run_worker(self._run(lambda: flow(*arguments)))

    def start_at(self, field: str, flow: Callable[[*Ts], Awaitable[object]], *arguments: *Ts) -> None:
        """Start a flow whose first dialog opens on the field of this setting."""
        self._field = field
        self.start(flow, *arguments)

    async def _run(self, flow: Flow) -> None:
        if moved_to := leave_deleted_folder():
            self.say(f"The current folder was deleted. Files now go to {moved_to}.", warning=True)
        try:
            await self._report_errors(flow)
            await self._report_errors(self._after)
        except asyncio.CancelledError:
            if not self._app.is_running or self.stage is not None:
                raise
            self.say("Cancelled.")
        self._show_stage(None)
        await self._redraw()
        self._worker, self._field = None, ""
        self.keys.hold(False)

    async def _report_errors(self, flow: Flow) -> None:
        while True:
            try:
                await flow()
                return
            except CompahError as error:
                if not (await self.tell(error, error.fix) and error.fix):
                    return
                flow = partial(self._fix, error.fix)

    async def tell(self, error: CompahError, fix: Fix | None = None) -> bool | None:
        """Show an error, and return whether the user takes the fix that is offered."""
        page = Page(error.title, in_app_words(error.template), fix.label if fix else "")
        return await self.ask(page, surprise=True)

    def _cancel(self) -> bool:
        if self._worker is None or self.stage is None:
            return False
        self._show_stage(None)
        self._worker.cancel()
        return True

    def progress(self, stage: str, fraction: float = 0.0) -> None:
        """Say what is being waited for, which also lets esc cancel it."""
        if self._worker and self._worker.is_cancelled:
            # A late report would make esc look like the app's closing, and the keys would stay held.
            return
        self._show_stage((stage, fraction))
        self.keys.hold()

    def _show_stage(self, stage: tuple[str, float] | None) -> None:
        self.stage = stage
        for line in self._app.screen.query("#progress"):
            line.display = stage is not None
            line.refresh()

    def say(self, message: str, *, warning: bool = False) -> None:
        self.messages.say(message, warning=warning)

    async def ask(self, screen: Screen[T | None], *, surprise: bool = False) -> T | None:
        """Keys typed ahead go to the dialog, unless it is a `surprise`, which they were not meant for."""
        self._show_stage(None)
        answer: asyncio.Future[Any] = asyncio.get_running_loop().create_future()

        def answered(result: T | None) -> None:
            self.keys.hold()
            answer.set_result(result)

        await self._redraw()
        await self._app.push_screen(screen, answered)
        for field in (each for each in screen.query(FormField) if each.setting.name == self._field):
            screen.set_focus(field)
        self._field = ""
        if surprise:
            self.keys.discard()
        self.keys.hold(False)
        result: T | None = await answer
        return result

    async def confirm(self, heading: str, text: str, deed: str) -> bool:
        answers = [(f"Yes, {deed}", ""), ("No", "")]
        return await self.ask(Question(heading, text, answers, 1), surprise=True) == 0

    async def may_write(self, paths: Sequence[Path], inputs: Sequence[Path], hint: str = "") -> bool:
        """Check the paths, and ask before any file is overwritten."""
        try:
            check_targets(paths, inputs, overwrite=False)
        except WouldOverwrite as existing:
            names = listed([str(path) for path in existing.paths])
            exist = "exists" if len(existing.paths) == 1 else "exist"
            return await self.confirm("Overwrite?", f"{names} already {exist}.{hint}", "overwrite")
        return True
