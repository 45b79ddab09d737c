"""The terminal app: wiring only."""

import asyncio
import os
import re
import signal
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any, ClassVar

from textual.app import App
from textual.binding import Binding, BindingType
from textual.events import DescendantFocus, Event, Key
from textual.filter import LineFilter
from textual.reactive import var
from textual.theme import Theme

from compahtui.core.errors import OutputError
from compahtui.core.notice import Notice
from compahtui.files.source import Source
from compahtui.screens.base import MainScreen
from compahtui.screens.navigation import choose_question, open_file
from compahtui.screens.runs import RunsScreen
from compahtui.screens.work import WorkScreen
from compahtui.screens.workbench import PLACES, Workbench
from compahtui.screens.writing import save_options
from compahtui.session.choices import Choices
from compahtui.session.session import Session
from compahtui.session.storage import preferences
from compahtui.widgets.ascii_filter import AsciiFilter
from compahtui.widgets.chooser import Chooser, Entry
from compahtui.widgets.escape_key import escape_keeping_driver
from compahtui.widgets.fields import FormField

_ON_MAIN_SCREENS = ("questions", "run", "open", "save", "undo", "go_to")
_THEMES = (
    Theme(
        "harbour-night",
        "#4aa3d8",
        accent="#e69f00",
        warning="#e6b800",
        error="#ff6b5e",
        success="#20c997",
        foreground="#dde4ea",
        background="#0f161d",
        surface="#16212b",
        panel="#22313f",
    ),
    Theme(
        "harbour-day",
        "#0a6ea8",
        accent="#b05c00",
        warning="#946c00",
        error="#c0281c",
        success="#007a59",
        foreground="#1b252e",
        background="#ffffff",
        surface="#f1f5f8",
        panel="#dbe5ec",
        dark=False,
    ),
)


class CompahApp(App[None]):
    TITLE = "compahtui"
    ENABLE_COMMAND_PALETTE = False
    CSS = """
    * { scrollbar-color: $primary 45%; scrollbar-background: $background; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding(
            "0", "questions", "Questions", tooltip="List the questions, and the analyses that answer them"
        ),
        Binding("ctrl+r", "run", "Run", tooltip="Run the form's options, and keep the run"),
        Binding("ctrl+p", "palette", "Find anything", tooltip="Find anything by name"),
        Binding("ctrl+o", "open", "Open", tooltip="Open a data file, options or a project"),
        Binding("ctrl+s", "save", "Save COMM.DAT", tooltip="Save the options as COMPAH would"),
        Binding("ctrl+z", "undo(True)", "Undo", show=False, tooltip="Take the last change back"),
        Binding("ctrl+y", "undo(False)", "Redo", show=False, tooltip="Make that change again"),
        *(
            Binding(key, f"go_to({number})", place.title(), show=False, tooltip=f"Go to the {place}")
            for number, (place, key) in enumerate(PLACES.items())
        ),
        Binding("f1", "help", "Help", tooltip="List the keys, and explain this screen"),
        Binding("ctrl+q", "quit", "Quit", tooltip="Quit; your runs are kept", priority=True),
    ]
    choices: var[Choices | None] = var(None)
    """The session's, which the screens follow."""

    def __init__(
        self,
        session: Session,
        source: Source | None,
        notices: tuple[Notice, ...] = (),
        *,
        ascii_only: bool = False,
    ) -> None:
        super().__init__(driver_class=escape_keeping_driver())
        self.bench = Workbench(self, session, notices, ascii_only=ascii_only)
        self.messages = self.bench.flows.messages
        self._source, session.on_change = source, partial(setattr, self, "choices")
        self._extra_filters = [AsciiFilter()] if ascii_only else []
        self.animation_level = "none"
        for theme in _THEMES:
            self.register_theme(theme)
        self.theme = preferences.theme() if preferences.theme() in self.available_themes else _THEMES[0].name

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [*super().get_line_filters(), *self._extra_filters]

    async def on_mount(self) -> None:
        self.add_mode("options", partial(WorkScreen, self.bench))
        self.add_mode("runs", partial(RunsScreen, self.bench))
        self.add_mode("report", self._report_screen)
        await self.bench.go("options")
        self.theme_changed_signal.subscribe(self, lambda theme: preferences.remember_theme(theme.name))
        # The shell has had the terminal, so all of it is drawn again.
        self.app_resume_signal.subscribe(self, lambda _: self.screen.refresh(layout=True))
        self.run_worker(self.bench.flows.keys.deliver())
        self.bench.flows.start(open_file, self.bench, self._source)
        if os.name == "posix" and not self.is_headless:
            loop = asyncio.get_running_loop()
            loop.add_signal_handler(signal.SIGHUP, self._hang_up)
            loop.add_signal_handler(signal.SIGTERM, partial(self.exit, return_code=128 + signal.SIGTERM))

    def _report_screen(self) -> MainScreen:
        from compahtui.screens.project.screen import ProjectScreen

        return ProjectScreen(self.bench)

    def _hang_up(self) -> None:
        """There is no terminal left to restore, and writing to it could block. The workers end with us."""
        self.on_unmount()
        os._exit(128 + signal.SIGHUP)

    def on_unmount(self) -> None:
        with suppress(OutputError):
            self.bench.session.save()

    async def on_event(self, event: Event) -> None:
        if not self.bench.flows.keys.takes(event):
            if isinstance(event, Key) and not event.is_forwarded:
                self.messages.key_pressed()
                if not (
                    self.bench.flows.busy or (isinstance(self.focused, FormField) and self.focused.typing)
                ):
                    self.bench.session.timeline.end_step()
            await super().on_event(event)

    def notify(self, message: str, *, severity: str = "information", **_: Any) -> None:
        """Textual's toasts would cover the results."""
        self.messages.say(message, warning=severity != "information")

    def on_descendant_focus(self, event: DescendantFocus) -> None:
        # A blinking cursor would keep an idle connection busy.
        if hasattr(event.widget, "cursor_blink"):
            event.widget.cursor_blink = False

    def get_key_display(self, binding: Binding) -> str:
        display = super().get_key_display(binding)
        return {"⏎": "enter"}.get(display, display.upper() if re.fullmatch(r"f\d+", display) else display)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action not in _ON_MAIN_SCREENS or isinstance(self.screen, MainScreen)

    def action_palette(self, text: str = "") -> None:
        from compahtui.screens.commands.palette import Palette

        def do(chosen: list[Any] | None) -> None:
            if chosen:
                self.call_later(chosen[0])

        self.push_screen(Palette(self.bench, self.screen, text), do)

    def action_theme(self) -> None:
        def use(chosen: list[Any] | None) -> None:
            self.theme = chosen[0] if chosen else self.theme

        ours = [theme.name for theme in _THEMES]
        themes = sorted(self.available_themes.values(), key=lambda theme: theme.name not in ours)
        entries = [
            Entry(theme.name, theme.name, aside=shade, keywords=shade)
            for theme in themes
            for shade in ["dark" if theme.dark else "light"]
        ]
        self.push_screen(Chooser("Theme", entries, [self.theme]), use)

    def action_help(self) -> None:
        from compahtui.screens.dialogs.help import help_page

        self.push_screen(help_page(self.screen))

    def action_go_to(self, number: int) -> None:
        """F2 in the form turns to all the options, and back."""
        screen, place = self.screen, list(PLACES)[number]
        if isinstance(screen, WorkScreen) and place == self.bench.place == "options":
            self.bench.flows.start(screen.form.turn)
        else:
            self.bench.flows.start(self.bench.go, place)

    def action_questions(self) -> None:
        self.bench.flows.start(choose_question, self.bench)

    def action_run(self) -> None:
        self.bench.flows.start(self.bench.run)

    def action_open(self) -> None:
        self.bench.flows.start(open_file, self.bench)

    def action_save(self) -> None:
        self.bench.flows.start(save_options, self.bench)

    def action_undo(self, back: bool) -> None:
        self.bench.flows.start(self.bench.undo, back)

    def action_pane_view(self, place: int) -> None:
        """For a click on the title of a view."""
        if isinstance(self.screen, MainScreen) and self.screen.pane:
            self.bench.flows.start(self.screen.pane.choose_view, place)
