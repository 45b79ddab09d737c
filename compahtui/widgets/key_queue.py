"""Keys in the order in which they were typed.

Over a slow link keys arrive in bursts. Textual would hand them all to the widget that has the focus now,
although the first may move the focus or start a run. Here each key waits for the one before.
"""

import asyncio
from collections import deque
from collections.abc import Callable
from typing import Any

from textual.app import App
from textual.events import Event, Key, Paste
from textual.message_pump import MessagePump


class KeyQueue:
    def __init__(self, app: App[Any], interrupt: Callable[[], bool]) -> None:
        """`interrupt` is called for esc while keys are held, and says whether it cancelled anything."""
        self._app, self._interrupt = app, interrupt
        self._waiting: deque[Key | Paste] = deque()
        self._released: Event | None = None
        self._held = self._delivering = False
        self._changed = asyncio.Event()

    @property
    def idle(self) -> bool:
        return not (self._waiting or self._held or self._delivering)

    def takes(self, event: Event) -> bool:
        """Whether the event is queued, in which case the app must leave it alone for now."""
        if not isinstance(event, Key | Paste) or event.is_forwarded or event is self._released:
            return False
        if isinstance(event, Key) and event.key == "ctrl+q" and self._held:
            return False
        self._waiting.append(event)
        self._changed.set()
        return True

    def hold(self, held: bool = True) -> None:
        self._held = held
        self._changed.set()

    def discard(self) -> None:
        """Forget keys that were meant for something that did not happen."""
        self._waiting.clear()

    async def deliver(self) -> None:
        """Runs for as long as the app does."""
        while True:
            await self._changed.wait()
            self._changed.clear()
            while self._waiting and not self._held:
                self._delivering = True
                await self._settle()
                if self._waiting and not self._held:
                    self._released = self._waiting.popleft()
                    self._app.post_message(self._released)
                    await _drained(self._app)
                    await self._settle()
                self._delivering = False
            keys = [event.key if isinstance(event, Key) else "" for event in self._waiting]
            if "escape" in keys and self._interrupt():
                for _ in range(keys.index("escape") + 1):
                    self._waiting.popleft()

    async def _settle(self) -> None:
        """Wait until messages have bubbled from the focus up to the app, and the focus has stopped moving."""
        app, before = self._app, None
        while app.screen_stack and before != (now := (app.screen, app.focused)):
            before = now
            for node in (app.focused or app.screen).ancestors_with_self:
                await _drained(node)


async def _drained(node: MessagePump) -> None:
    """Wait until a node has handled what is in its queue now, or has closed."""
    done = asyncio.get_running_loop().create_future()
    # Textual reads each callback's signature, and that of a built-in method takes it far longer.
    if node.is_running and node.call_later(lambda: done.set_result(None)):
        closing = [] if isinstance(node, App) else [node.task]
        await asyncio.wait([done, *closing], return_when=asyncio.FIRST_COMPLETED)
