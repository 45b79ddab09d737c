"""The questions, each with the analyses that answer it."""

from collections.abc import Collection, Iterable
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.content import Content
from textual.events import Key
from textual.style import Style
from textual.widget import Widget
from textual.widgets import Static

from compahtui.session.analysis_state import Method, by_question
from compahtui.widgets.bars import CHOSEN
from compahtui.widgets.dialog import Dialog


class AnalysisDialog(Dialog[Method | str]):
    """Gives the analysis that was chosen, or a letter that was typed instead."""

    DEFAULT_CSS = """
    AnalysisDialog > #frame { width: 86; }
    AnalysisDialog #questions { margin-top: 1; text-wrap: nowrap; text-overflow: ellipsis; }
    AnalysisDialog #meaning { height: 6; margin-top: 1; border-top: solid $panel; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left,shift+tab", "move(0, -1)", show=False),
        Binding("right,tab", "move(0, 1)", show=False),
        Binding("up", "move(-1, 0)", show=False),
        Binding("down", "move(1, 0)", show=False),
        Binding("enter", "choose", show=False),
    ]

    def __init__(self, current: Method | None, made: Collection[Method]) -> None:
        """`made` are those that have been run on the data on show."""
        self._rows = [[each for each in row if each.entry.place] or row[:1] for row in by_question().values()]
        hints = [(f"1-{len(self._rows)}", "Answer"), ("arrows, enter", "Choose"), ("a-z", "Search")]
        super().__init__("Questions", [*hints, ("esc", "Back")])
        self._made = made
        places = {
            each: (row, at) for row, methods in enumerate(self._rows) for at, each in enumerate(methods)
        }
        self._row, self._column = places.get(current, (0, 0)) if current else (0, 0)

    def body(self) -> Iterable[Widget]:
        questions = Static(id="questions")
        questions.auto_links = False
        yield from (questions, Static(id="meaning"))

    def on_mount(self) -> None:
        self.action_move(0, 0)

    def _line(self, row: int, question: str) -> Content:
        def clickable(text: str, look: str, column: int) -> Content:
            click = Style.from_meta({"@click": f"screen.choose({row}, {column})"})
            return Content.assemble((text, look)).stylize(click)

        here = row == self._row
        line = Content.styled(f"{row + 1} ", "bold $text-accent")
        line += clickable(question.ljust(max(map(len, by_question())) + 1), "bold" * here, 0)
        for column, method in enumerate(self._rows[row]):
            look = "$text-primary" if method in self._made else "" if here else "$foreground-muted"
            line += clickable(
                f" {method.entry.title} ", CHOSEN if here and column == self._column else look, column
            )
        return line

    def action_move(self, down: int, across: int) -> None:
        self._row = (self._row + down) % len(self._rows)
        self._column = 0 if down else (self._column + across) % len(self._rows[self._row])
        lines = [self._line(row, question) for row, question in enumerate(by_question())]
        self.query_one("#questions", Static).update(Content("\n").join(lines))
        method = self._rows[self._row][self._column]
        others = [each.entry.title for each in by_question()[method.entry.question] if not each.entry.place]
        more = f"\n\nType a name for more: {', '.join(others)}." if others else ""
        self.query_one("#meaning", Static).update(
            Content.assemble((f"{method.entry.title}  ", "bold"), method.meaning, (more, "$foreground-muted"))
        )

    def action_choose(self, row: int | None = None, column: int = 0) -> None:
        self.dismiss(self._rows[self._row][self._column] if row is None else self._rows[row][column])

    def on_key(self, event: Key) -> None:
        numbered = {str(row + 1): methods[0] for row, methods in enumerate(self._rows)}
        if (typed := event.character) and (typed in numbered or typed.isalpha()):
            event.stop()
            self.dismiss(numbered.get(typed, typed))
