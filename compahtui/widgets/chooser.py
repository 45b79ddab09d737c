"""A list to choose from, which narrows as one types."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, TypeVar

from textual.binding import Binding, BindingType
from textual.content import Content
from textual.widget import Widget
from textual.widgets import Input, OptionList, Static

from compahtui.widgets.dialog import Dialog

T = TypeVar("T")
_MOST_SHOWN = 200


@dataclass(frozen=True)
class Entry:
    value: Any
    label: str
    meaning: str = ""
    """Shown under the list, for the entry that the cursor is on."""
    aside: str = ""
    """Shown quietly after the label."""
    keywords: str = ""


class ListDialog(Dialog[T]):
    """A line to type in over a list. The arrows move in the list while the line keeps the focus."""

    DEFAULT_CSS = """
    ListDialog > #frame { height: 100%; max-height: 30; }
    ListDialog OptionList, ListDialog OptionList:focus {
        height: 1fr; max-height: 100%; border: none; padding: 0; background: $surface; scrollbar-size: 1 1;
        text-wrap: nowrap; text-overflow: ellipsis;
    }
    ListDialog OptionList > .option-list--option-highlighted {
        color: $text-primary; background: $surface; text-style: bold reverse;
    }
    ListDialog #meaning { height: 3; border-top: solid $panel; }
    ListDialog #hints { margin-top: 0; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "move(-1)", show=False),
        Binding("down", "move(1)", show=False),
        Binding("pageup", "move(-10)", show=False),
        Binding("pagedown", "move(10)", show=False),
    ]
    placeholder = "Type to search"
    shown: Sequence[Entry] = ()

    def body(self) -> Iterable[Widget]:
        choices = OptionList()
        choices.can_focus = False
        yield from (
            Input(placeholder=self.placeholder, compact=True),
            choices,
            Static(id="meaning", classes="quiet"),
        )

    @property
    def current(self) -> Entry | None:
        place = self.query_one(OptionList).highlighted
        return None if place is None else self.shown[place]

    def prompt(self, entry: Entry) -> Content:
        return Content.assemble(f" {entry.label}", (f"  {entry.aside}", "dim"))

    def fill(self, entries: Sequence[Entry], place: int = 0) -> None:
        self.shown = entries[:_MOST_SHOWN]
        choices = self.query_one(OptionList).set_options([self.prompt(entry) for entry in self.shown])
        choices.highlighted = min(place, len(self.shown) - 1) if entries else None
        self._more = len(entries) - len(self.shown)
        self.on_option_list_option_highlighted()

    def on_option_list_option_highlighted(self) -> None:
        meaning = self.current.meaning if self.current else "Nothing matches."
        more = f" {self._more:,} more are not listed: type to narrow the list." if self._more else ""
        self.query_one("#meaning", Static).update(Content((meaning + more).strip()))

    def action_move(self, steps: int) -> None:
        choices = self.query_one(OptionList)
        if choices.highlighted is not None:
            choices.highlighted = min(max(choices.highlighted + steps, 0), len(self.shown) - 1)

    def choose(self) -> None:
        raise NotImplementedError

    def on_input_submitted(self) -> None:
        self.choose()

    def on_option_list_option_selected(self) -> None:
        self.choose()


def matching(entries: Sequence[Entry], text: str) -> list[Entry]:
    """The entries that hold every word, those with a word that starts so coming first."""
    words = text.casefold().split()
    held = [(f" {entry.label} {entry.keywords} ".casefold(), entry) for entry in entries]
    held = [(whole, entry) for whole, entry in held if all(word in whole for word in words)]

    def merit(whole: str, entry: Entry) -> tuple[bool, int]:
        whole = whole.replace(",", " ")
        exact = entry.label.casefold().split() == words
        return not exact, -sum((f" {word}" in whole) + (f" {word} " in whole) for word in words)

    return [entry for _, entry in sorted(held, key=lambda each: merit(*each))]


class Chooser(ListDialog[list[Any]]):
    """Gives the values chosen: one, or with `several` those that are ticked."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("space", "tick", show=False, priority=True)]

    def __init__(
        self, heading: str, entries: Sequence[Entry], chosen: Collection[Any] = (), *, several: bool = False
    ) -> None:
        hints = [("space", "Tick"), ("enter", "Done")] if several else [("enter", "Choose")]
        super().__init__(heading, [("↑↓", "Move"), *hints, ("esc", "Cancel")])
        self._entries, self._chosen, self._several = entries, list(chosen), several

    def on_mount(self) -> None:
        if self._several:
            self.fill(sorted(self._entries, key=lambda entry: entry.value not in self._chosen))
        else:
            self.fill(
                self._entries,
                next((k for k, each in enumerate(self._entries) if each.value in self._chosen), 0),
            )
        self._touched = False

    def prompt(self, entry: Entry) -> Content:
        tick = (" [x]" if entry.value in self._chosen else " [ ]") if self._several else ""
        return Content(tick) + super().prompt(entry)

    def on_input_changed(self, event: Input.Changed) -> None:
        self.fill(matching(self._entries, event.value))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "tick" or self._several

    def action_tick(self) -> None:
        if entry := self.current:
            self._touched = True
            ticked = entry.value in self._chosen
            self._chosen = [each for each in self._chosen if each != entry.value] + [entry.value] * (
                not ticked
            )
            self.query_one(OptionList).replace_option_prompt_at_index(
                self.shown.index(entry), self.prompt(entry)
            )
            # The next letters start a new search.
            self.query_one(Input).select_all()

    def choose(self) -> None:
        if self._several and (self._touched or self._chosen):
            self.dismiss(self._chosen)
        elif self.current:
            self.dismiss([self.current.value])
