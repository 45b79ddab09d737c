"""A dialog that fills the screen, with a table in it."""

from collections.abc import Iterable
from typing import ClassVar, TypeVar

from textual.binding import Binding, BindingType
from textual.content import Content
from textual.widgets import Static

from compahtui.widgets.dialog import Dialog, Prompt
from compahtui.widgets.views.listing_sheet import ListingSheet

T = TypeVar("T")


class TableDialog(Dialog[T]):
    DEFAULT_CSS = """
    TableDialog > #frame { width: 100%; max-width: 130; height: 100%; }
    TableDialog ListingSheet { background: $surface; scrollbar-background: $surface; }
    TableDialog .caption { height: 1; text-wrap: nowrap; text-overflow: ellipsis; }
    TableDialog #explanation { height: 3; border-top: solid $panel; }
    TableDialog #hints { margin-top: 0; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [Binding("slash", "find", show=False)]

    def __init__(self, heading: str, hints: Iterable[tuple[str, str]]) -> None:
        super().__init__(heading, hints)
        self._sought = ""

    @property
    def searched(self) -> ListingSheet:
        """The table that / searches."""
        raise NotImplementedError

    def say(self, text: str, *, problem: bool = False) -> None:
        content = Content.styled(f"! {text}", "bold $text-error") if problem else Content(text)
        self.query_one("#explanation", Static).update(content)

    def action_find(self) -> None:
        def find(text: str | None) -> None:
            self._sought = text or self._sought
            if text and not self.searched.focus().search(text):
                self.say(f'No name here holds "{text}".', problem=True)

        self.app.push_screen(Prompt("Find", "A part of a species' name.", self._sought), find)
