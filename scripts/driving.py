"""The app without a terminal, driven by keys: for the pictures in the docs, the tests and the benchmarks."""

import asyncio
import gc
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache
from itertools import zip_longest
from typing import Any

from rich.segment import Segment
from textual.app import App
from textual.events import Key
from textual.keys import _character_to_key
from textual.pilot import Pilot
from textual.widgets import Input

from compahtui.app import CompahApp
from compahtui.cli import common, launch
from compahtui.cli.flags import parser_for
from compahtui.screens.navigation import show
from compahtui.session.analysis_state import method_named
from compahtui.session.jobs.runner import JobRunner
from compahtui.session.session import Session
from compahtui.widgets.fields import FormField

_PATIENCE = 90
"""Seconds, after which the app is taken to hang."""


def send_keys(app: App[Any], *keys: str) -> None:
    """Send keys in one burst. A key is a character, or its name in Textual."""
    for key in keys:
        character = " " if key == "space" else key if len(key) == 1 else None
        app.post_message(Key(_character_to_key(character) if character else key, character))


def screen_text(app: App[Any]) -> str:
    return "\n".join(strip.text.rstrip() for strip in app.screen._compositor.render_strips())


async def handled() -> None:
    """Wait until every message is handled: that is, until the loop has no task that could go on.

    Textual's pilot instead sleeps until the processor is idle, which is slower and less sure.
    """
    await asyncio.sleep(0)
    while asyncio.get_running_loop()._ready:  # type: ignore[attr-defined]
        await asyncio.sleep(0)


def _frame_due(app: App[Any]) -> bool:
    screen = app.screen
    wanted = screen._layout_required or screen._scroll_required or screen._repaint_required
    return bool(wanted or screen._dirty_widgets or screen._callbacks)


async def drawn(app: App[Any]) -> None:
    """Draw each frame that is due, without waiting for the screen's timer."""
    async with asyncio.timeout(_PATIENCE):
        await handled()
        while app.is_running and _frame_due(app):
            app.screen._on_timer_update()
            await handled()


class Driver:
    def __init__(self, app: CompahApp, pilot: Pilot[None]) -> None:
        self.app, self.pilot, self.session = app, pilot, app.bench.session

    @property
    def text(self) -> str:
        return screen_text(self.app)

    def styled(self) -> list[list[Segment]]:
        """Each line's pieces of text, with their colours."""
        return [list(strip.simplify()) for strip in self.app.screen._compositor.render_strips()]

    @property
    def said(self) -> str:
        """The messages that the app has given."""
        return "\n".join(each.text for each in self.app.messages.log)

    def _at_rest(self) -> bool:
        app = self.app
        working = any(worker.node is not app and not worker.is_finished for worker in app.workers)
        # Textual passes a resize on to the screen by a timer.
        return not app.is_running or (app.bench.flows.keys.idle and not working and not app._resize_event)

    def type_ahead(self, *keys: str) -> None:
        send_keys(self.app, *keys)

    async def _rest(self) -> None:
        async with asyncio.timeout(_PATIENCE):
            await handled()
            while not self._at_rest():
                await asyncio.sleep(0.002)
                await handled()

    async def keys(self, *keys: str) -> None:
        """Press each key once all that the one before started is done. A dialog's line takes text at once."""
        for key, following in zip_longest(keys, keys[1:], fillvalue="the end"):
            self.type_ahead(key)
            if not (len(key) == len(following) == 1 and isinstance(self.app.focused, Input)):
                await self._rest()

    async def press(self, *keys: str) -> str:
        """The same, and give the screen's text once it is drawn."""
        await self.keys(*keys)
        # A frame may start work, and the end of that calls for another frame.
        for _ in range(2):
            await self._rest()
            await drawn(self.app)
        return self.text

    async def show(self, title: str, factor: str = "") -> str:
        """Go to a pane or an analysis by its name, and give it a factor."""
        self.app.bench.flows.start(show, self.app.bench, method_named(title), factor)
        return await self.press()

    async def view(self, title: str) -> str:
        """Turn to this view of the page on show."""
        bench = self.app.bench
        bench.flows.start(bench.show, bench.visit.method, title)
        return await self.press()

    async def fill(self, setting: str, text: str) -> str:
        """Go down to a dialog's field, and type in it."""
        for _ in self.app.screen.query(FormField):
            if not (isinstance(self.app.focused, FormField) and self.app.focused.setting.name == setting):
                await self.keys("down")
        self.type_ahead(*text)
        return await self.press()

    async def command(self, text: str) -> str:
        """ctrl+p, the text, enter."""
        self.type_ahead("ctrl+p", *text, "enter")
        return await self.press()

    async def resize(self, width: int, height: int) -> str:
        await self.pilot.resize_terminal(width, height)
        return await self.press()

    async def until(self, *texts: str) -> str:
        """Wait for the screen to show all of these."""
        async with asyncio.timeout(_PATIENCE):
            while not all(text in self.text for text in texts):
                await asyncio.sleep(0.01)
        return self.text


@cache
def _jobs(threads: int) -> JobRunner:
    """One worker serves each app in turn, since starting it takes longer than most of their work."""
    return JobRunner(threads)


@asynccontextmanager
async def driving(*words: object, size: tuple[int, int] = (80, 24)) -> AsyncIterator[Driver]:
    """The app as `compahtui WORDS` would open it."""
    gc.set_threshold(20_000)  # As the command sets it.
    arguments = parser_for("", launch.COMMAND).parse_args([str(word) for word in words])
    options, notices, option_files = common.only_options_from(arguments)
    source = common.source_from(arguments) if arguments.data else None
    session = Session(_jobs(arguments.threads), options, option_files)
    app = CompahApp(session, source, notices, ascii_only=bool(arguments.ascii))
    async with app.run_test(size=size) as pilot:
        driver = Driver(app, pilot)
        await driver.press()
        yield driver
