"""The analyses, by the question that they answer."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.content import Content
from textual.events import Click, Key
from textual.geometry import Region, Size
from textual.message import Message
from textual.widget import Widget
from textual.widgets import Static

from compahtui.render.text.widths import cell_width
from compahtui.session.analysis_state import Method, by_question
from compahtui.widgets.dialog import Dialog

_BESIDE_FROM = 70
"""With this many columns, the names stand beside their question and not under it."""


class AnalysisList(Widget):
    DEFAULT_CSS = "AnalysisList { height: auto; text-wrap: nowrap; }"
    ALLOW_SELECT = False

    @dataclass
    class Clicked(Message):
        method: Method

    def __init__(self, made: Callable[[], Collection[Method]]) -> None:
        """`made` gives those that have been made on the run on show."""
        super().__init__()
        self.current: Method | None = None
        self._made = made
        self._marked: object = None

    def mark(self, current: Method | None) -> None:
        if self.display and self._marked != (marked := (current, [*self._made()])):
            self.current, self._marked = current, marked
            self.refresh()

    def places(self, width: int) -> dict[str | Method, tuple[int, int]]:
        """The row and the column of each question and each analysis."""
        beside = width >= _BESIDE_FROM
        indent = max(map(cell_width, by_question())) + 1 if beside else 1
        places: dict[str | Method, tuple[int, int]] = {}
        row = 0
        for question, methods in by_question().items():
            places[question] = row, 0
            row, column = row + (not beside), indent
            for method in methods:
                size = cell_width(method.entry.title) + 2
                if column + size > width and column > indent:
                    row, column = row + 1, indent
                places[method] = row, column
                column += size
            row += 1
        return places

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return max(row for row, _ in self.places(width).values()) + 1

    def render(self) -> Content:
        lines: dict[int, Content] = {}
        made = self._made()
        for each, (row, column) in self.places(self.size.width).items():
            if isinstance(each, str):
                text = Content.styled(each, "$foreground-muted")
            elif each == self.current:
                text = Content.styled(f" {each.entry.title} ", "bold reverse $text-primary")
            else:
                text = Content.assemble(" ", (each.entry.title, "underline" if each in made else ""), " ")
            line = lines.get(row, Content())
            lines[row] = line.pad_right(column - line.cell_length) + text
        return Content("\n").join(lines.values())

    def nearest(self, row: int, column: int) -> Method | None:
        starts = {
            each: start
            for each, (at, start) in self.places(self.size.width).items()
            if at == row and isinstance(each, Method)
        }
        return min(
            starts,
            key=lambda each: max(starts[each] - column, column - starts[each] - len(each.entry.title) - 1),
            default=None,
        )

    def on_click(self, event: Click) -> None:
        if method := self.nearest(event.y, event.x):
            self.post_message(self.Clicked(method))


class AnalysisDialog(Dialog[Method | str]):
    """Gives the analysis that was chosen, or a character that was typed instead."""

    DEFAULT_CSS = """
    AnalysisDialog > #frame { width: 100; }
    AnalysisDialog #page { max-height: 14; }
    AnalysisDialog #meaning { height: 4; border-top: solid $panel; }
    AnalysisDialog #hints { margin-top: 0; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left,shift+tab", "along(-1)", show=False),
        Binding("right,tab", "along(1)", show=False),
        Binding("up", "down(-1)", show=False),
        Binding("down", "down(1)", show=False),
        Binding("enter", "choose", show=False),
    ]

    def __init__(self, current: Method | None, made: Collection[Method]) -> None:
        super().__init__(
            "Analyses", [("arrows", "Move"), ("enter", "Show"), ("a-z", "Search"), ("esc", "Back")]
        )
        self._methods = [method for methods in by_question().values() for method in methods]
        self._list = AnalysisList(lambda: made)
        self._at, self._made = current or self._methods[0], made

    def body(self) -> Iterable[Widget]:
        yield VerticalScroll(self._list, id="page", can_focus=False)
        yield Static(id="meaning")

    def on_mount(self) -> None:
        self._move(self._at)

    def _move(self, method: Method) -> None:
        self._at = self._list.current = method
        self._list.refresh()
        entry = method.entry
        also = f" Also called {', '.join(entry.aliases)}." if entry.aliases else ""
        made = " Made on this run." if method in self._made else ""
        self.query_one("#meaning", Static).update(
            Content.assemble((f"{entry.title}  ", "bold"), method.meaning, (made + also, "$foreground-muted"))
        )
        if width := self._list.size.width:
            row, _ = self._list.places(width)[method]
            self.query_one("#page").scroll_to_region(Region(0, row, 1, 1), animate=False)

    def action_along(self, step: int) -> None:
        self._move(self._methods[(self._methods.index(self._at) + step) % len(self._methods)])

    def action_down(self, step: int) -> None:
        places = self._list.places(self._list.size.width)
        rows = sorted({places[method][0] for method in self._methods})
        row, column = places[self._at]
        self._move(self._list.nearest(rows[(rows.index(row) + step) % len(rows)], column + 2) or self._at)

    def action_choose(self) -> None:
        self.dismiss(self._at)

    def on_analysis_list_clicked(self, event: AnalysisList.Clicked) -> None:
        self.dismiss(event.method)

    def on_key(self, event: Key) -> None:
        if event.character and event.character.isalnum():
            event.stop()
            self.dismiss(event.character)
