"""What the main screens have in common: the title line, progress, warnings and the keys."""

import asyncio
import re
from collections.abc import Iterable, Sequence
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.content import Content
from textual.screen import Screen
from textual.widget import Widget

from compahtui.analyses.request import Request
from compahtui.core.notice import Notice
from compahtui.render.contents import size_text
from compahtui.render.text.widths import shorten_middle
from compahtui.screens.flows import as_flow
from compahtui.screens.panes.pane import Pane
from compahtui.screens.workbench import PLACES, Workbench
from compahtui.widgets.bars import QUIET, Line, progress_text, tabs
from compahtui.widgets.dialog import Page
from compahtui.widgets.key_bar import KeyBar
from compahtui.widgets.notices import first_fix, in_order, notices_text

CUT_BINDINGS = (
    Binding("left_square_bracket", "move_cut(1)", "Cut", key_display="[ ]", tooltip="Cut into more groups"),
    Binding("right_square_bracket", "move_cut(-1)", show=False),
)


class MainScreen(Screen[None]):
    """It follows the app's `choices`, and is also brought up to date when a flow or a job ends."""

    DEFAULT_CSS = """
    MainScreen { layers: base progress; overflow: hidden; }
    MainScreen > #title { background: $panel; }
    MainScreen > #progress { layer: progress; dock: bottom; display: none; background: $panel; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("w", "why", "Why", show=False, tooltip="Read the warnings, notes and methods in full"),
        Binding("escape", "app.go_to(1)", show=False),
    ]
    pane: Pane | None = None

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self.bench, self.session, self.flows = bench, bench.session, bench.flows
        self._syncing = asyncio.Lock()

    def body(self) -> Iterable[Widget]:
        raise NotImplementedError

    async def update(self) -> None:
        """Show the session as it now stands."""
        assert self.pane
        await self.pane.sync()

    def showing(self) -> tuple[Request, str] | None:
        """Return the request that would repeat what is on this screen, and the title of its view."""
        request = self.pane.request() if self.pane and self.pane.widget else None
        return (request, self.pane.view_title) if request and self.pane else None

    def notices(self) -> Sequence[Notice]:
        return in_order(self.pane.notices()) if self.pane else ()

    def subject(self) -> tuple[str, str]:
        """Return the name of the file that the screen is about, and its size."""
        if opened := self.session.opened:
            return opened.source.title, size_text(opened.data)
        return "No file is open", "ctrl+o opens one"

    def compose(self) -> ComposeResult:
        yield Line(self._title, id="title")
        yield from self.body()
        yield KeyBar()
        yield Line(lambda width: progress_text(*(self.flows.stage or ("", 0.0)), width), id="progress")

    def on_mount(self) -> None:
        self.watch(self.app, "choices", self._follow, init=False)

    async def _follow(self) -> None:
        if self.is_current and not self.flows.busy:
            await self.sync()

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

    def _title(self, width: int) -> Content:
        names = [f"{key.upper()} {place.title()}" for place, key in PLACES.items()]
        here = list(PLACES).index(self.bench.place)
        screens = tabs(names, here, width * 3 // 5, gap=width >= 100, action="app.go_to")
        name, size = self.subject()
        room = width - screens.cell_length - 1
        if len(name) + len(size) + 4 > room:
            size = re.sub(r"(?<=\d) (samples?|species)|a distance or similarity ", "", size)
        name = shorten_middle(name, max(room - len(size) - 4, 12))
        about = Content.assemble((f" {name}", "bold"), (f" · {size}", QUIET))
        return about.truncate(max(room, 0), ellipsis=True, pad=True) + screens

    @as_flow
    async def action_why(self) -> None:
        pane, fix = self.pane, first_fix(notices := self.notices())
        parts = notices_text(notices, pane.own_settings if pane else None)
        parts += map(Content, [*pane.notes(), *pane.further_notes()] if pane else ())
        text = Content("\n\n").join(parts) or Content("There are no warnings.")
        if await self.flows.ask(Page("Why", text, fix.label if fix else "")) and fix:
            await self.bench.fix(fix)
