"""The terminal app: wiring only."""

import asyncio
import os
import re
import signal
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from importlib import import_module
from typing import Any, ClassVar

from textual.app import App
from textual.binding import Binding, BindingType
from textual.events import DescendantFocus, Event
from textual.filter import LineFilter
from textual.theme import Theme

from compahtui.core.errors import OutputError
from compahtui.core.notice import Notice
from compahtui.files.source import Source
from compahtui.screens.base import MODES, MainScreen
from compahtui.screens.options import OptionsScreen
from compahtui.screens.workbench import Workbench
from compahtui.session.session import Session
from compahtui.session.storage import preferences
from compahtui.widgets.ascii_filter import AsciiFilter
from compahtui.widgets.chooser import Chooser, Entry

_ON_MAIN_SCREENS = ("run", "sweep", "open", "save_comm", "selection", "reading", "go_to")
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
    ToastRack { margin-bottom: 3; }
    Toast { padding: 0 1; width: auto; max-width: 90%; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("ctrl+r", "run", "Run", show=False, tooltip="Run the analysis with the form's options"),
        Binding("ctrl+g", "sweep", "Sweep", show=False, tooltip="Run one option over several values"),
        Binding("ctrl+o", "open", "Open", show=False, tooltip="Open a data file"),
        Binding(
            "ctrl+s", "save_comm", "Save COMM.DAT", show=False, tooltip="Save the options as COMPAH would"
        ),
        Binding(
            "ctrl+t",
            "selection",
            "Select",
            show=False,
            tooltip="Choose samples and species, pool, add factors",
        ),
        Binding(
            "ctrl+u", "reading", "Import preview", show=False, tooltip="See and change how the file is read"
        ),
        Binding("f2", "go_to(0)", "Options", show=False, tooltip="Go to the options form"),
        Binding("f3", "go_to(1)", "Results", show=False, tooltip="Go to the tree and the other results"),
        Binding("f4", "go_to(2)", "Runs", show=False, tooltip="Go to the list of runs"),
        Binding("ctrl+p", "palette", "Commands", tooltip="Find any action by name"),
        Binding("f1", "help", "Help", tooltip="Explain this screen and its keys"),
        Binding("ctrl+q", "quit", "Quit", tooltip="Quit; your runs are kept", priority=True),
    ]

    def __init__(
        self,
        session: Session,
        source: Source | None,
        notices: tuple[Notice, ...] = (),
        *,
        ascii_only: bool = False,
    ) -> None:
        super().__init__()
        self.bench = Workbench(self, session, ascii_only=ascii_only)
        self._source, self._notices = source, notices
        self._extra_filters = [AsciiFilter()] if ascii_only else []
        self.animation_level = "none"
        for theme in _THEMES:
            self.register_theme(theme)
        self.theme = preferences.theme() if preferences.theme() in self.available_themes else _THEMES[0].name

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [*super().get_line_filters(), *self._extra_filters]

    async def on_mount(self) -> None:
        self.add_mode("options", partial(OptionsScreen, self.bench, self._notices))
        for mode in MODES[1:]:
            self.add_mode(mode, partial(self._later_screen, mode))
        await self.bench.go("options")
        self.theme_changed_signal.subscribe(self, lambda theme: preferences.remember_theme(theme.name))
        self.run_worker(self.bench.flows.keys.deliver())
        self.bench.flows.start(
            partial(self.bench.open, self._source) if self._source else self.bench.pick_file
        )
        if os.name == "posix" and not self.is_headless:
            loop = asyncio.get_running_loop()
            loop.add_signal_handler(signal.SIGHUP, self._hang_up)
            loop.add_signal_handler(signal.SIGTERM, partial(self.exit, return_code=128 + signal.SIGTERM))

    def _later_screen(self, mode: str) -> MainScreen:
        """These load when they are first shown, so that the first frame does not wait for them."""
        screen: MainScreen = getattr(import_module(f"compahtui.screens.{mode}"), f"{mode.title()}Screen")(
            self.bench
        )
        return screen

    def _hang_up(self) -> None:
        """There is no terminal left to restore, and writing to it could block. The workers end with us."""
        self.on_unmount()
        os._exit(128 + signal.SIGHUP)

    def on_unmount(self) -> None:
        with suppress(OutputError):
            self.bench.session.save()

    async def on_event(self, event: Event) -> None:
        if not self.bench.flows.keys.takes(event):
            await super().on_event(event)

    def on_descendant_focus(self, event: DescendantFocus) -> None:
        # A blinking cursor would keep an idle connection busy.
        if hasattr(event.widget, "cursor_blink"):
            event.widget.cursor_blink = False

    def get_key_display(self, binding: Binding) -> str:
        display = super().get_key_display(binding)
        return {"⏎": "enter"}.get(display, display.upper() if re.fullmatch(r"f\d+", display) else display)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action not in _ON_MAIN_SCREENS or len(self.screen_stack) == 1

    def action_palette(self) -> None:
        from compahtui.screens.help import palette

        def do(chosen: list[Any] | None) -> None:
            if chosen:
                self.call_later(self.run_action, *chosen[0])

        self.push_screen(palette(self.screen), do)

    def action_theme(self) -> None:
        def use(chosen: list[Any] | None) -> None:
            self.theme = chosen[0] if chosen else self.theme

        ours = [theme.name for theme in _THEMES]
        themes = sorted(self.available_themes.values(), key=lambda theme: theme.name not in ours)
        entries = [Entry(theme.name, theme.name, aside="dark" if theme.dark else "light") for theme in themes]
        self.push_screen(Chooser("Theme", entries, [self.theme]), use)

    def action_help(self) -> None:
        from compahtui.screens.help import help_page

        self.push_screen(help_page(self.screen))

    def action_go_to(self, place: int) -> None:
        self.bench.flows.start(partial(self.bench.go, MODES[place]))

    def action_run(self) -> None:
        self.bench.flows.start(self.bench.run)

    def action_open(self) -> None:
        self.bench.flows.start(self.bench.pick_file)

    def action_save_comm(self) -> None:
        self.bench.flows.start(self.bench.save_comm)

    def action_selection(self) -> None:
        from compahtui.screens.selecting import ask_selection

        self.bench.flows.start(partial(ask_selection, self.bench))

    def action_reading(self) -> None:
        self.bench.flows.start(lambda: self.bench.preview(self.bench.session.need_opened().source))

    def action_sweep(self) -> None:
        from compahtui.screens.sweep import SweepScreen

        self.bench.push(SweepScreen(self.bench))
