"""The app without a terminal, driven by keys: for the pictures in the docs, the tests and the benchmarks."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache
from itertools import zip_longest

from rich.segment import Segment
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


class Driver:
    def __init__(self, app: CompahApp, pilot: Pilot[None]) -> None:
        self.app, self.pilot, self.session = app, pilot, app.bench.session

    @property
    def text(self) -> str:
        return "\n".join(strip.text.rstrip() for strip in self.app.screen._compositor.render_strips())

    @property
    def words(self) -> str:
        """The screen's text with its lines run together, for a sentence that may be wrapped."""
        return " ".join(self.text.split())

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
        return not app.is_running or (app.bench.flows.keys.idle and not working)

    def type_ahead(self, *keys: str) -> None:
        """Send keys in one burst. A key is a character, or its name in Textual."""
        for key in keys:
            character = " " if key == "space" else key if len(key) == 1 else None
            self.app.post_message(Key(_character_to_key(character) if character else key, character))

    async def _rest(self) -> None:
        async with asyncio.timeout(_PATIENCE):
            # The end of one piece of work may start the next.
            for _ in range(2):
                await self.pilot._wait_for_screen()
                while not self._at_rest():
                    await asyncio.sleep(0.002)

    async def keys(self, *keys: str) -> None:
        """Press each key once all that the one before started is done. A dialog's line takes text at once."""
        for key, following in zip_longest(keys, keys[1:], fillvalue="the end"):
            self.type_ahead(key)
            if not (len(key) == len(following) == 1 and isinstance(self.app.focused, Input)):
                await self._rest()

    async def press(self, *keys: str) -> str:
        """The same, and give the screen's text once it is drawn."""
        await self.keys(*keys)
        for _ in range(2):
            await self._rest()
            await self.pilot.pause()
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

    async def settled(self) -> str:
        """The screen's text, once no layout or drawing is due, and scrollbars have stopped moving things."""
        async with asyncio.timeout(_PATIENCE):
            before = None
            while (now := (await self.press(), self._geometry())) != before or self._layout_due():
                before = now
        return self.text

    def _geometry(self) -> list[object]:
        return [
            (each.region, each.virtual_size, each.scrollbars_enabled) for each in self.app.screen.query("*")
        ]

    def _layout_due(self) -> bool:
        screen = self.app.screen
        shown = [screen, *screen._compositor.visible_widgets]
        return bool(
            screen._dirty_widgets or screen._callbacks or any(each._layout_required for each in shown)
        )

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
    arguments = parser_for("", launch.COMMAND).parse_args([str(word) for word in words])
    options, notices, option_files = common.only_options_from(arguments)
    source = common.source_from(arguments) if arguments.data else None
    session = Session(_jobs(arguments.threads), options, option_files)
    app = CompahApp(session, source, notices, ascii_only=bool(arguments.ascii))
    async with app.run_test(size=size) as pilot:
        driver = Driver(app, pilot)
        await driver.press()
        yield driver
