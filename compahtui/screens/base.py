"""What the main screens have in common: the title line, progress and the keys."""

import asyncio
import re
from collections.abc import Iterable

from textual.app import ComposeResult
from textual.binding import Binding
from textual.content import Content
from textual.screen import Screen
from textual.widget import Widget

from compahtui.analyses.request import Request
from compahtui.render.contents import size_text
from compahtui.render.text.widths import shorten_middle
from compahtui.screens.commands.actions import PLACES
from compahtui.screens.workbench import Workbench
from compahtui.widgets.bars import Line, progress_text, tabs
from compahtui.widgets.key_bar import KeyBar

CUT_BINDINGS = (
    Binding(
        "left_square_bracket",
        "move_cut(1)",
        "Cut",
        key_display="[ ]",
        tooltip="Move the cut: more groups, fewer",
    ),
    Binding("right_square_bracket", "move_cut(-1)", show=False),
)


class MainScreen(Screen[None]):
    DEFAULT_CSS = """
    MainScreen { layers: base progress; overflow: hidden; }
    MainScreen > #title { background: $panel; }
    MainScreen > #progress { layer: progress; dock: bottom; display: none; background: $panel; }
    """
    MODE: str
    """Which of the `PLACES` it is."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self.bench, self.session, self.flows = bench, bench.session, bench.flows
        self._syncing = asyncio.Lock()

    def enter(self, mode: str) -> None:
        """For a screen that serves several of the `PLACES`."""

    @property
    def in_form(self) -> bool:
        """Whether the keys are the form's, so that no pane may take the focus."""
        return False

    def showing(self) -> tuple[Request, str] | None:
        """The request that would repeat what is on this screen, and the title of its view."""
        return None

    def body(self) -> Iterable[Widget]:
        raise NotImplementedError

    async def update(self) -> None:
        """Show the session as it now stands."""
        raise NotImplementedError

    def compose(self) -> ComposeResult:
        yield Line(self._title, id="title")
        yield from self.body()
        yield KeyBar()
        yield Line(lambda width: progress_text(*(self.flows.stage or ("", 0.0)), width), id="progress")

    async def sync(self) -> None:
        async with self._syncing:
            if self.is_mounted:
                if self.session.file_changed:
                    self.flows.start(self.bench.follow_file)
                await self.update()
                self.query_one("#progress").display = self.flows.stage is not None
                for line in self.query(Line):
                    line.update()
                self.refresh_bindings()

    def subject(self) -> tuple[str, str]:
        """The name of the file that the screen is about, and its size."""
        opened = self.session.opened
        return (
            (opened.source.title, size_text(opened.data))
            if opened
            else ("No file is open", "ctrl+o opens one")
        )

    def _title(self, width: int) -> Content:
        names = [f"{each.key.upper()} {each.mode.title()}" for each in PLACES]
        here = [each.mode for each in PLACES].index(self.MODE)
        screens = tabs(names, here, width * 3 // 5, gap=width >= 100, action="app.go_to")
        name, size = self.subject()
        room = width - screens.cell_length - 1
        if len(name) + len(size) + 5 > room:
            size = re.sub(r"(?<=\d) (samples?|species)|a distance or similarity ", "", size)
        brand = " compahtui " if room >= len(name) + len(size) + 15 else ""
        about = Content.assemble(
            (brand, "bold $text-primary"),
            (" " + shorten_middle(name, max(room - len(size) - 4, 12)), "bold"),
            (f" · {size}", "$foreground-muted"),
        )
        return about.truncate(max(room, 0), ellipsis=True, pad=True) + screens
