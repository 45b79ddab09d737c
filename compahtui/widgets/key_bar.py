"""The bottom line of a screen: as many of its keys as fit, or for a moment a message in their place."""

import time
from typing import Any, NamedTuple

from textual.app import App
from textual.content import Content
from textual.style import Style
from textual.timer import Timer
from textual.widget import Widget

from compahtui.render.text.widths import wrap

_SMALLEST_USEFUL = (50, 14)
_USUAL = (
    *("Run", "Find anything", "Cut", "Factor", "Export", "To report", "Leave out", "Fold", "Settings"),
    *("Open", "Zoom in", "Scale", "Shades", "Sort", "Find", "Save COMM.DAT", "Quit"),
)
"""The keys of many screens, the most needed first. They follow a screen's own, as far as there is room."""
_MOST_LINES, _MANY, _WIDE = 3, 7, 110
_SECONDS, _SECONDS_OF_WARNING, _LEAST_SECONDS_OF_WARNING = 5.0, 15.0, 1.5


class Said(NamedTuple):
    text: str
    warning: bool
    when: float


class Messages:
    """What the app has to say. A message covers no result, and goes at the next key."""

    def __init__(self, app: App[Any]) -> None:
        self._app = app
        self.log: list[Said] = []
        self.showing: list[Said] = []
        self._timer: Timer | None = None

    def say(self, text: str, *, warning: bool = False) -> None:
        said = Said(text, warning, time.monotonic())
        self.log = [*self.log[-99:], said]
        self._show([*(each for each in self.showing if each.warning and each.text != text), said])
        if self._timer:
            self._timer.stop()
        seconds = _SECONDS_OF_WARNING if any(each.warning for each in self.showing) else _SECONDS
        self._timer = self._app.set_timer(seconds, lambda: self._show([]))

    def key_pressed(self) -> None:
        """A key that was typed ahead must not take away a warning that no one has seen."""
        if self.showing:
            since = time.monotonic() - _LEAST_SECONDS_OF_WARNING
            self._show([each for each in self.showing if each.warning and each.when > since])

    def _show(self, messages: list[Said]) -> None:
        self.showing = messages
        for screen in self._app.screen_stack:
            for bar in screen.query(KeyBar):
                bar.update()


class KeyBar(Widget):
    DEFAULT_CSS = "KeyBar { dock: bottom; height: 1; background: $panel; text-wrap: nowrap; }"
    ALLOW_SELECT = False
    _text = Content()

    def on_mount(self) -> None:
        self.auto_links = False
        self.screen.bindings_updated_signal.subscribe(
            self, lambda _: self.update() if self.screen.is_active else None
        )

    def on_resize(self) -> None:
        self.update()

    def update(self) -> None:
        lines = self._message_lines() or [self._keys()]
        if not (text := Content("\n").join(lines)).is_same(self._text):
            self._text, self.styles.height = text, len(lines)
            self.refresh()

    def render(self) -> Content:
        return self._text

    def _message_lines(self) -> list[Content]:
        messages: Messages = self.app.messages  # type: ignore[attr-defined]
        width = max(self.size.width - 2, 20)
        lines = [
            Content.styled(f" {line}", "bold $text-warning" if said.warning else "bold")
            for said in messages.showing
            for paragraph in (("! " if said.warning else "") + said.text).splitlines()
            for line in wrap(paragraph, width)
        ]
        if len(lines) > _MOST_LINES:
            lines[_MOST_LINES - 1 :] = [Content(" … ctrl+p, Messages has the rest.")]
        return lines

    def _keys(self) -> Content:
        if any(have < least for have, least in zip(self.screen.size, _SMALLEST_USEFUL, strict=True)):
            return Content.styled(" Small window: use 80×24", "$text-warning")
        hints: dict[str, Content] = {}
        for _, binding, enabled, _ in self.screen.active_bindings.values():
            if binding.show and enabled and binding.description not in hints:
                key = (f" {self.app.get_key_display(binding)}", "bold $text-accent")
                click = Style.from_meta({"@click": f"app.simulate_key({binding.key!r})"})
                hints[binding.description] = Content.assemble(key, f" {binding.description} ").stylize(click)
        last = hints.pop("Help", Content())
        names = ["Questions", *(name for name in hints if name not in _USUAL), *_USUAL]
        hints = {name: hints[name] for name in names if name in hints}
        room = self.size.width - last.cell_length
        if len(hints) > _MANY and "Find anything" in hints and room < _WIDE:
            hints["Find anything"] = hints["Find anything"][: -len("anything ")]
        while hints and sum(hint.cell_length for hint in hints.values()) > room:
            hints.popitem()
        return Content("").join(hints.values()).truncate(max(room, 1), pad=True) + last
