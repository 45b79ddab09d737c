"""Small dialogs: a frame, a question, a line of text, and a page to read."""

from collections.abc import Iterable, Sequence
from typing import ClassVar, TypeVar

from rich.console import RenderableType
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical, VerticalScroll
from textual.content import Content
from textual.events import Key
from textual.screen import ModalScreen
from textual.widget import Widget
from textual.widgets import Input, OptionList, Static

from compahtui.core.words import clean_text
from compahtui.widgets.bars import KEY

T = TypeVar("T")


class Dialog(ModalScreen[T | None]):
    """A framed `body` over a line of keys. Esc closes it with None."""

    DEFAULT_CSS = """
    Dialog { align: center middle; background: $background 60%; }
    Dialog > #frame {
        width: 80; max-width: 100%; height: auto; max-height: 100%; padding: 0 1;
        border: round $primary; border-title-style: bold; border-title-color: $text-primary;
        background: $surface;
    }
    Dialog #hints { dock: bottom; height: auto; margin-top: 1; }
    Dialog #page { height: auto; max-height: 100%; scrollbar-size: 1 1; }
    Dialog OptionList, Dialog OptionList:focus {
        border: none; padding: 0; background: $surface; background-tint: transparent; scrollbar-size: 1 1;
    }
    Dialog OptionList > .option-list--option-highlighted,
    Dialog OptionList:focus > .option-list--option-highlighted {
        color: $foreground; background: $primary 35%; text-style: bold;
    }
    Dialog .quiet { color: $text-muted; }
    Dialog Input, Dialog Input:focus { background: $panel; background-tint: transparent; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "dismiss", show=False)]

    def __init__(self, heading: str, hints: Iterable[tuple[str, str]]) -> None:
        super().__init__()
        self._heading = heading
        self._hints = Content("  ").join(Content.assemble((key, KEY), f" {what}") for key, what in hints)

    def body(self) -> Iterable[Widget]:
        raise NotImplementedError

    def compose(self) -> ComposeResult:
        frame = Vertical(*self.body(), Static(self._hints, id="hints"), id="frame")
        frame.border_title = Content(self._heading)
        yield frame


class Page(Dialog[bool]):
    """Text to read. If `fix` names one, F5 takes it."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter,f1", "dismiss", show=False),
        Binding("f5", "fix", show=False),
    ]

    def __init__(self, heading: str, text: RenderableType | Content, fix: str = "") -> None:
        super().__init__(heading, [*[("F5", fix)] * bool(fix), ("esc", "Close")])
        self._text, self._fix = Content(text) if isinstance(text, str) else text, fix

    def body(self) -> Iterable[Widget]:
        yield VerticalScroll(Static(self._text), id="page")

    def action_fix(self) -> None:
        if self._fix:
            self.dismiss(True)


class Question(Dialog[int]):
    """Gives the place of the answer, which is typed by its number or its first letter, or moved to."""

    DEFAULT_CSS = "Question OptionList { margin-top: 1; height: auto; }"

    def __init__(self, heading: str, text: str, answers: Sequence[tuple[str, str]], at: int = 0) -> None:
        """Each answer has a label and a detail."""
        super().__init__(heading, [("number", "Answer"), ("↑↓ enter", "Choose"), ("esc", "Cancel")])
        self._text, self._answers, self._at = text, answers, at

    def body(self) -> Iterable[Widget]:
        choices = OptionList(
            *(
                Content.assemble((f" {number} ", "bold"), label, (f"\n   {detail}" * bool(detail), "dim"))
                for number, (label, detail) in enumerate(self._answers, 1)
            )
        )
        choices.highlighted = self._at
        yield from (Static(Content(self._text)), choices)

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.dismiss(event.option_index)

    def on_key(self, event: Key) -> None:
        names = [(str(number), label[:1].lower()) for number, (label, _) in enumerate(self._answers, 1)]
        if len(typed := [place for place, each in enumerate(names) if event.character in each]) == 1:
            event.stop()
            self.dismiss(typed[0])


class Prompt(Dialog[str]):
    def __init__(self, heading: str, explanation: str, value: str = "") -> None:
        super().__init__(heading, [("enter", "Done"), ("esc", "Cancel")])
        self._explanation, self._value = explanation, value

    def body(self) -> Iterable[Widget]:
        yield Static(Content(self._explanation), classes="quiet")
        yield Input(self._value, compact=True)

    def on_input_submitted(self, event: Input.Submitted) -> None:
        self.dismiss(clean_text(event.value) or None)
