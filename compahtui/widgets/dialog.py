"""Small dialogs: a frame, a question, a line of text, and a page to read."""

from collections.abc import Iterable
from typing import ClassVar, TypeVar

from rich.console import RenderableType
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical, VerticalScroll
from textual.content import Content
from textual.screen import ModalScreen
from textual.widget import Widget
from textual.widgets import Input, Static

from compahtui.core.words import clean_text

T = TypeVar("T")


def key_hints(hints: Iterable[tuple[str, str]]) -> Content:
    return Content("  ").join(Content.assemble((key, "bold $text-accent"), f" {what}") for key, what in hints)


class Dialog(ModalScreen[T | None]):
    """A framed `body` over a line of keys. Esc closes it with None."""

    DEFAULT_CSS = """
    Dialog { align: center middle; background: $background 60%; }
    Dialog > #frame {
        width: 76; max-width: 100%; height: auto; max-height: 100%; padding: 0 1;
        border: round $primary; border-title-style: bold; border-title-color: $text-primary;
        background: $surface;
    }
    Dialog #hints { dock: bottom; height: auto; margin-top: 1; }
    Dialog #page { height: auto; max-height: 100%; scrollbar-size: 1 1; }
    Dialog .quiet { color: $text-muted; }
    Dialog Input, Dialog Input:focus { background: $panel; background-tint: transparent; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "dismiss", show=False)]

    def __init__(self, heading: str, hints: Iterable[tuple[str, str]]) -> None:
        super().__init__()
        self._heading, self._hints = heading, key_hints(hints)

    def body(self) -> Iterable[Widget]:
        raise NotImplementedError

    def compose(self) -> ComposeResult:
        frame = Vertical(*self.body(), Static(self._hints, id="hints"), id="frame")
        frame.border_title = Content(self._heading)
        yield frame


class Page(Dialog[bool]):
    """Text to read. If `offer` names an action, `y` or F5 takes it."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter,q,n,f1", "dismiss", show=False),
        Binding("y,f5,ctrl+f", "accept", show=False),
    ]

    def __init__(self, heading: str, text: RenderableType | Content, offer: str = "", key: str = "y") -> None:
        leave = ("esc", "No" if offer and key == "y" else "Close")
        super().__init__(heading, [(key, offer), leave] if offer else [leave])
        self._text, self._offer = Content(text) if isinstance(text, str) else text, offer

    def body(self) -> Iterable[Widget]:
        yield VerticalScroll(Static(self._text), id="page")

    def action_accept(self) -> None:
        if self._offer:
            self.dismiss(True)


class Prompt(Dialog[str]):
    def __init__(self, heading: str, explanation: str, value: str = "") -> None:
        super().__init__(heading, [("enter", "Done"), ("esc", "Cancel")])
        self._explanation, self._value = explanation, value

    def body(self) -> Iterable[Widget]:
        yield Static(Content(self._explanation), classes="quiet")
        yield Input(self._value, compact=True)

    def on_input_submitted(self, event: Input.Submitted) -> None:
        self.dismiss(clean_text(event.value) or None)
