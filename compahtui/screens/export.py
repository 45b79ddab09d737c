"""The export dialog: a kind of file, and its name."""

import os
from collections.abc import Sequence
from pathlib import Path

from textual.content import Content
from textual.widgets import Input, OptionList, Static

from compahtui.session.export_choices import ExportChoice
from compahtui.widgets.chooser import Entry, ListDialog


class ExportDialog(ListDialog[tuple[ExportChoice, Path]]):
    """Moving in the list changes the name's ending, and typing an ending moves in the list."""

    DEFAULT_CSS = "ExportDialog > #frame { max-height: 20; }"
    placeholder = "The file's name"

    def __init__(self, export_choices: Sequence[ExportChoice], stem: str) -> None:
        super().__init__("Export", [("↑↓", "Kind of file"), ("enter", "Write"), ("esc", "Cancel")])
        self._choices, self._stem, self._own_name = export_choices, stem, False

    def _usual_name(self, choice: ExportChoice) -> str:
        return f"{self._stem}-{choice.what}{choice.extension}"

    def on_mount(self) -> None:
        where = f"A plain name goes in {os.path.realpath('.')}"
        self.fill(
            [
                Entry(choice, f"{choice.what + choice.extension:<20}", where, choice.words)
                for choice in self._choices
            ]
        )
        self._rename()

    def action_move(self, steps: int) -> None:
        super().action_move(steps)
        self._rename()

    def _rename(self) -> None:
        assert self.current
        choice, line = self.current.value, self.query_one(Input)
        own = line.value.rpartition(".")[0] or line.value
        with line.prevent(Input.Changed):
            line.value = own + choice.extension if self._own_name and own else self._usual_name(choice)
        line.select_all()

    def _choice_for(self, name: str) -> ExportChoice | None:
        """The offer with this name's ending, of the same subject as the highlighted one if possible."""
        assert self.current
        now = self.current.value
        suited = [choice for choice in self._choices if name.lower().endswith(choice.extension)]
        return min(suited, key=lambda choice: (choice is not now, choice.what != now.what), default=None)

    def on_input_changed(self, event: Input.Changed) -> None:
        self._own_name = True
        if choice := self._choice_for(event.value):
            self.query_one(OptionList).highlighted = self._choices.index(choice)

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:  # type: ignore[override]
        event.prevent_default()
        self._rename()

    def choose(self) -> None:
        assert self.current
        name = self.query_one(Input).value.strip()
        choice, path = self._choice_for(name), Path(os.path.expanduser(name))  # noqa: PTH111 - it never raises
        if choice is None and (not name or os.path.isdir(path)):  # noqa: PTH112
            choice, path = self.current.value, path / self._usual_name(self.current.value)
        elif choice is None and not path.suffix:
            choice, path = self.current.value, Path(f"{path}{self.current.value.extension}")
        if choice:
            self.dismiss((choice, path))
        else:
            endings = " ".join(dict.fromkeys(each.extension for each in self._choices))
            self.query_one("#meaning", Static).update(
                Content.styled(f"! End the name in one of: {endings}", "$text-error")
            )
