"""The base of the views that draw only their visible lines, so that size costs nothing."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from types import MappingProxyType
from typing import ClassVar

from rich.segment import Segment
from rich.style import Style
from textual.binding import Binding, BindingType
from textual.color import Color
from textual.events import Click
from textual.geometry import Region, Size
from textual.message import Message
from textual.scroll_view import ScrollView
from textual.strip import Strip

from compahtui.render.terminal_plots.canvas import OnShade, Role
from compahtui.render.views import View

# Okabe and Ito's colours, which stay apart for the colour-blind; darker ones suit a light background.
_ON_DARK = ("#56b4e9", "#e69f00", "#20c997", "#cc79a7", "#f0e442", "#ff7043", "#8c9eff", "#bcaaa4")
_ON_LIGHT = ("#0072b2", "#b86e00", "#007a59", "#a8457c", "#7a7a00", "#c43e00", "#5345c9", "#6d4c41")
CURSOR, BOLD, PLAIN = Style(reverse=True), Style(bold=True), Style()
Piece = tuple[str, Style]
_FEW_LINES = 6


class LineView(ScrollView, can_focus=True):
    """A fixed head over scrolling rows. Subclasses give `pieces`; for a cursor, `position` and `go_to`."""

    DEFAULT_CSS = """
    LineView {
        height: 1fr; background: $background; scrollbar-size: 1 1;
        scrollbar-background: $background; scrollbar-corner-color: $background;
    }
    LineView > .line-view--quiet { color: $text-muted; }
    LineView > .line-view--accent { color: $text-accent; }
    LineView > .line-view--finding { color: $text-primary; }
    """
    COMPONENT_CLASSES: ClassVar[set[str]] = {"line-view--quiet", "line-view--accent", "line-view--finding"}
    ALLOW_MAXIMIZE = ALLOW_SELECT = False
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up,k", "step(0, -1)", show=False),
        Binding("down,j", "step(0, 1)", show=False),
        Binding("left,h", "step(-1, 0)", show=False),
        Binding("right,l", "step(1, 0)", show=False),
        Binding("pageup", "page(-1)", show=False),
        Binding("pagedown", "page(1)", show=False),
        Binding("home", "go_to(0)", show=False),
        Binding("end", "go_to(-1)", show=False),
    ]
    head = 0
    """How many lines at the top stay put."""
    rows_apart = 1
    has_cursor = True
    """Whether a line under it is kept for its `status`."""
    _base = PLAIN
    recoloured: Mapping[int, int] = MappingProxyType({})
    """Colours to use in place of others, so that groups look as they do in the tree."""

    @dataclass
    class Moved(Message):
        """The cursor has moved, or what it is on has changed."""

        sender: "LineView"

    @cached_property
    def _painted(self) -> dict[int, list[Piece]]:
        """Each line as it was last drawn."""
        return {}

    def pieces(self, y: int) -> Iterable[Piece]:
        """The text of the screen's line `y`."""
        raise NotImplementedError

    def showing(self) -> View:
        """The view as it stands, for export."""
        raise NotImplementedError

    def in_sight(self) -> Sequence[View]:
        """That view, and any that are drawn with it."""
        return [self.showing()]

    @property
    def position(self) -> int:
        """The cursor's place among the rows; without a cursor, the first row in sight."""
        return self.scroll_offset.y

    def go_to(self, position: int) -> None:
        """Put the cursor on a row; any number will do."""
        self.scroll_to(y=position, animate=False, immediate=True)
        self.reveal(self.position)

    def action_step(self, across: int, down: int) -> None:
        self.go_to(self.position + down)

    def search(self, text: str) -> bool:
        """Move on to the next name that holds this text."""
        return False

    def status(self) -> Sequence[str]:
        """One or two lines on what the cursor is on."""
        return ()

    def render_lines(self, crop: Region) -> list[Strip]:
        # Textual works a style out anew each time that it is asked.
        self._base = self.rich_style
        self._colours_in_use = _ON_DARK if self.app.current_theme.dark else _ON_LIGHT
        self._parts: dict[str, Style] = {}
        return super().render_lines(crop)

    def render_line(self, y: int) -> Strip:
        base = self._base
        self._painted[y] = pieces = list(self.pieces(y))
        strip = Strip([Segment(text, base + style) for text, style in pieces])
        return strip.adjust_cell_length(self.size.width, base)

    def part_style(self, part: str) -> Style:
        if part not in self._parts:
            self._parts[part] = Style(color=self.get_component_rich_style(f"line-view--{part}").color)
        return self._parts[part]

    def role_style(self, role: Role | OnShade) -> Style:
        if isinstance(role, OnShade):
            ink, paper = map(Color.from_rich_color, (self.role_style(role.shade).color, self._base.bgcolor))
            return self.role_style(role.role) + Style(bgcolor=paper.blend(ink, role.depth).rich_color)
        if isinstance(role, int):
            return self.colour(role)
        part = {"heading": "accent", "finding": "finding", "title": "", "label": ""}.get(role, "quiet")
        bold = role in ("title", "heading", "finding")
        return (self.part_style(part) if part else PLAIN) + Style(bold=bold)

    def colour(self, number: int) -> Style:
        colours = self._colours_in_use
        return Style.parse(colours[self.recoloured.get(number, number) % len(colours)])

    @property
    def window(self) -> Size:
        """The room for rows, without the head and the scroll bars."""
        width, height = self.scrollable_content_region.size
        return Size(max(width, 1), max(height - self.head, 1))

    def reveal(self, row: int, left: int | None = None, right: int = 0, margin: int = 0) -> None:
        """Scroll as little as brings a row, and the columns from `left` to `right`, into view."""
        x, y = self.scroll_offset
        y = min(max(y, row - self.window.height + 1), row)
        if left is not None:
            x = min(max(x, right - (self.window.width - margin)), left)
        if self.size.height:  # A view that is out of sight has no window to go by.
            self.scroll_to(x, y, animate=False, force=True, immediate=True)
        self.call_later(self._repaint)
        self.post_message(self.Moved(self))

    def _repaint(self) -> None:
        """Only the lines that have changed, since each costs bytes over SSH."""
        lines = range(self.size.height) if self._painted else ()
        stale = (y for y in lines if list(self.pieces(y)) != self._painted.get(y))
        changed = list(islice(stale, _FEW_LINES + 1))
        if len(changed) > _FEW_LINES or not lines:
            self.refresh()
        elif changed:
            self.refresh(*(Region(0, y, self.size.width, 1) for y in changed))

    def on_click(self, event: Click) -> None:
        if event.y >= self.head:
            self.go_to((event.y - self.head + self.scroll_offset.y) // self.rows_apart)

    def action_page(self, direction: int) -> None:
        self.scroll_to(y=self.scroll_offset.y + direction * self.window.height, animate=False)
        self.go_to(self.position + direction * max(self.window.height // self.rows_apart, 1))

    def action_go_to(self, end: int) -> None:
        self.go_to(0 if end == 0 else 1 << 40)


def next_match(names: Sequence[str], text: str, after: int) -> int | None:
    """The first name after this place that holds the text, going round the end."""
    wanted = text.casefold()
    places = ((after + 1 + offset) % len(names) for offset in range(len(names)))
    return next((place for place in places if wanted in names[place].casefold()), None)
