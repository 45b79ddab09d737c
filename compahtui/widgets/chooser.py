"""A list to choose from, which narrows as one types."""

import unicodedata
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, ClassVar, TypeVar

from textual.binding import Binding, BindingType
from textual.content import Content
from textual.widget import Widget
from textual.widgets import Input, OptionList, Static
from textual.widgets.option_list import Option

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
    names: tuple[str, ...] = ()
    """Its other names. One that is typed in full puts the entry first."""
    group: str = ""
    """The heading that it stands under, until something is typed."""

    def is_named(self, text: str) -> bool:
        return squeezed(text) in map(squeezed, (self.label, *self.names))

    def starts_with(self, text: str) -> bool:
        return any(squeezed(name).startswith(squeezed(text)) for name in (self.label, *self.names))


@lru_cache(4096)
def squeezed(text: str) -> str:
    """A name without its case, accents, blanks or hyphens: "heat map" is "heatmap"."""
    return "".join(
        each
        for each in unicodedata.normalize("NFKD", text.casefold())
        if each not in " -_…" and not unicodedata.combining(each)
    )


class _SearchLine(Input):
    def check_consume_key(self, key: str, character: str | None) -> bool:
        """A dialog may have a use of its own for space."""
        return key != "space" and super().check_consume_key(key, character)


class ListDialog(Dialog[T]):
    """A line to type in over a list. The arrows move in the list while the line keeps the focus."""

    DEFAULT_CSS = """
    ListDialog > #frame { height: 100%; max-height: 30; }
    ListDialog OptionList { height: 1fr; max-height: 100%; text-wrap: nowrap; text-overflow: ellipsis; }
    ListDialog #meaning { height: 4; border-top: solid $panel; }
    ListDialog #hints { margin-top: 0; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "move(-1)", show=False),
        Binding("down", "move(1)", show=False),
        Binding("pageup", "move(-10)", show=False),
        Binding("pagedown", "move(10)", show=False),
    ]
    placeholder = "Type to search"
    text = ""
    """What stands typed at the start."""
    shown: Sequence[Entry] = ()
    _rows: Sequence[int] = ()
    """The list's row for each entry that is shown. The other rows are headings."""

    def body(self) -> Iterable[Widget]:
        choices = OptionList()
        choices.can_focus = False
        yield from (
            _SearchLine(self.text, self.placeholder, compact=True, select_on_focus=False),
            choices,
            Static(id="meaning", classes="quiet"),
        )

    @property
    def current(self) -> Entry | None:
        place = self.query_one(OptionList).highlighted
        return self.shown[self._rows.index(place)] if place in self._rows else None

    def prompt(self, entry: Entry) -> Content:
        return Content.assemble(f" {entry.label}", (f"  {entry.aside}", "dim"))

    def fill(self, entries: Sequence[Entry], place: int = 0, *, grouped: bool = False) -> None:
        self.shown, options, rows, group = entries[:_MOST_SHOWN], list[Option](), [], ""
        for entry in self.shown:
            if grouped and entry.group != group:
                group = entry.group
                options.append(Option(Content.styled(group, "bold $text-accent"), disabled=True))
            rows.append(len(options))
            options.append(Option(self.prompt(entry)))
        self._rows = rows
        choices = self.query_one(OptionList).set_options(options)
        choices.highlighted = rows[min(place, len(rows) - 1)] if entries else None
        self._more = len(entries) - len(self.shown)
        self.on_option_list_option_highlighted()

    def on_option_list_option_highlighted(self) -> None:
        meaning = self.current.meaning if self.current else "Nothing matches."
        more = f" {self._more:,} more are not listed: type to narrow the list." if self._more else ""
        self.query_one("#meaning", Static).update(Content((meaning + more).strip()))

    def action_move(self, steps: int) -> None:
        choices = self.query_one(OptionList)
        if choices.highlighted in self._rows:
            place = min(max(self._rows.index(choices.highlighted) + steps, 0), len(self.shown) - 1)
            choices.highlighted = self._rows[place]
            if place == 0:
                choices.scroll_home(animate=False)

    def choose(self) -> None:
        raise NotImplementedError

    def on_input_submitted(self) -> None:
        self.choose()

    def on_option_list_option_selected(self) -> None:
        self.choose()


def matching(entries: Sequence[Entry], text: str) -> list[Entry]:
    """The entries that hold every word: first those named so, then those whose name or words start so."""
    words, merits = text.casefold().split(), []
    if not words:
        return list(entries)
    for place, entry in enumerate(entries):
        whole = f" {entry.label} {' '.join(entry.names)} {entry.keywords} ".casefold().replace(",", " ")
        if (starts := entry.starts_with(text)) or all(word in whole for word in words):
            hits = 0 if starts else sum((f" {word}" in whole) + (f" {word} " in whole) for word in words)
            own = squeezed(entry.label)
            named = (own != squeezed(text), not entry.is_named(text))
            merits.append((*named, not starts, not own.startswith(squeezed(text)), -hits, place))
    return [entries[merit[-1]] for merit in sorted(merits)]


class Chooser(ListDialog[list[Any]]):
    """Gives the values chosen: one, or with `several` those that are ticked."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("space", "tick", show=False, priority=True)]

    def __init__(
        self,
        heading: str,
        entries: Sequence[Entry],
        chosen: Collection[Any] = (),
        *,
        several: bool = False,
        text: str = "",
    ) -> None:
        hints = [("space", "Tick"), ("enter", "Done")] if several else [("enter", "Choose")]
        super().__init__(heading, [("↑↓", "Move"), *hints, ("esc", "Cancel")])
        self._entries = sorted(entries, key=lambda entry: entry.value not in chosen) if several else entries
        self._chosen, self._several, self.text, self._touched = list(chosen), several, text, False

    def on_mount(self) -> None:
        rows = len(self._entries) + len({entry.group for entry in self._entries if entry.group})
        self.query_one("#frame").styles.max_height = min(rows + 8, 36)
        self._list()

    def found(self, text: str) -> list[Entry]:
        return matching(self._entries, text)

    def _list(self) -> None:
        if self.text.strip():
            self.fill(self.found(self.text))
        else:
            place = next((k for k, each in enumerate(self._entries) if each.value in self._chosen), 0)
            self.fill(self._entries, place, grouped=True)

    def prompt(self, entry: Entry) -> Content:
        tick = (" [x]" if entry.value in self._chosen else " [ ]") if self._several else ""
        return Content(tick) + super().prompt(entry)

    def on_input_changed(self, event: Input.Changed) -> None:
        if event.value.strip() != self.text.strip():
            self.text = event.value
            self._list()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        """Where only one can be chosen, space chooses it, unless it is a part of what is being typed."""
        return action != "tick" or self._several or not self.text

    def action_tick(self) -> None:
        if not self._several:
            self.choose()
        elif entry := self.current:
            self._touched = True
            ticked = entry.value in self._chosen
            self._chosen = [each for each in self._chosen if each != entry.value]
            self._chosen += [] if ticked else [entry.value]
            self.query_one(OptionList).replace_option_prompt_at_index(
                self._rows[self.shown.index(entry)], self.prompt(entry)
            )
            # The next letters start a new search.
            self.query_one(Input).select_all()

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:  # type: ignore[override]
        event.prevent_default()
        self.action_tick()

    def choose(self) -> None:
        """If nothing was ticked, the row under the cursor is what the user means."""
        current = [self.current.value] if self.current and not self._touched else []
        if self._several:
            self.dismiss([*self._chosen, *(each for each in current if each not in self._chosen)])
        elif current:
            self.dismiss(current)
