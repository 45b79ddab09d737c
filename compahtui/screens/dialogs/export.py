"""The export dialog: a kind of file, its name, and the look of a figure."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.content import Content
from textual.widgets import Input, OptionList, Static

from compahtui.render.look import COLUMNS, Look
from compahtui.session.export_choices import ExportChoice
from compahtui.widgets.chooser import Entry, ListDialog
from compahtui.widgets.settings_dialog import SettingsDialog


def look_dialog(look: Look) -> SettingsDialog[Look]:
    return SettingsDialog("Exported figures", look, suggestions={"width": list(COLUMNS)})


class ExportDialog(ListDialog[tuple[ExportChoice, Path]]):
    """Moving in the list changes the name's ending, and typing an ending moves in the list."""

    DEFAULT_CSS = "ExportDialog > #frame { max-height: 20; }"
    placeholder = "The file's name"

    BINDINGS: ClassVar[list[BindingType]] = [Binding("tab", "look", show=False, priority=True)]

    def __init__(
        self, export_choices: Sequence[ExportChoice], stem: str, look: Look, keep_look: Callable[[Look], None]
    ) -> None:
        """`keep_look` is told of each change to the look, which outlasts the dialog."""
        self._has_figures = any(choice.look for choice in export_choices)
        sizing = [("tab", "Figure size and look")] if self._has_figures else []
        super().__init__("Export", [("↑↓", "Kind"), *sizing, ("enter", "Write"), ("esc", "Cancel")])
        self._choices, self._stem, self._own_name = export_choices, stem, False
        self._look, self._keep_look = look, keep_look

    def _usual_name(self, choice: ExportChoice) -> str:
        return f"{self._stem}-{choice.what}{choice.extension}"

    def on_mount(self) -> None:
        self._list_choices()
        self._rename()

    def _list_choices(self) -> None:
        where = f"A plain name goes in {os.path.realpath('.')}. P adds a result to the report."
        figure = f"{self._look.summary()}; its caption goes beside it. {where}"
        entries = [
            Entry(each, f"{each.what + each.extension:<20}", figure if each.look else where, each.words)
            for each in self._choices
        ]
        self.fill(entries, self.query_one(OptionList).highlighted or 0)

    def action_look(self) -> None:
        def take(look: Look | None) -> None:
            if look:
                self._look = look
                self._list_choices()
                self._keep_look(look)

        if self._has_figures:
            self.app.push_screen(look_dialog(self._look), take)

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
            self.dismiss((replace(choice, look=self._look) if choice.look else choice, path))
        else:
            endings = " ".join(dict.fromkeys(each.extension for each in self._choices))
            self.query_one("#meaning", Static).update(
                Content.styled(f"! End the name in one of: {endings}", "$text-error")
            )
