"""The fields of a form, each made from the declaration of its setting."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from textual.content import Content
from textual.events import Click, Key, Paste
from textual.message import Message
from textual.widget import Widget

from compahtui.core.errors import OptionError
from compahtui.core.resemblance import Index
from compahtui.core.settings import Choice, Coded, Setting, Switch, Word
from compahtui.core.words import clean_text
from compahtui.render.summaries import value_text
from compahtui.render.text.widths import cell_width, pad
from compahtui.session.form.field_parsing import parse_field
from compahtui.session.form.stepping import listed_choices, stepped
from compahtui.widgets.chooser import Chooser, Entry
from compahtui.widgets.wording import in_app_words

_STEPS: dict[str | None, int] = {"<": -1, ">": 1}


class Cell(Widget, can_focus=True):
    """A label and a value on one line of a form."""

    DEFAULT_CSS = "Cell { height: 1; text-wrap: nowrap; text-overflow: ellipsis; padding-right: 1; }"
    ALLOW_SELECT = False
    label_width = code_width = 0

    def __init__(self, label: str, code: str = "") -> None:
        """`code` stands quietly after the label: COMPAH's name for it, or its key."""
        super().__init__()
        self.label, self.code = label, code

    def explanation(self) -> Content:
        raise NotImplementedError

    def keys(self) -> str:
        """What else than typing the cell takes."""
        raise NotImplementedError

    def line(self, value: str, look: str, *, dimmed: bool = False) -> Content:
        if self.has_focus:
            look = f"{look or '$text-primary'} bold reverse"
        elif dimmed:
            look = "$foreground-disabled"
        label_look = "bold" if self.has_focus else "$foreground-disabled" if dimmed else ""
        code = f" {pad(self.code, self.code_width)}" if self.code_width else ""
        return Content.assemble(
            (pad(self.label, self.label_width), label_look),
            (code, "$foreground-disabled" if dimmed else "$foreground-muted"),
            (f" {value} ", look),
        )

    def on_focus(self) -> None:
        self.refresh()


class Link(Cell):
    """Opens a dialog, and may tell what is set there."""

    def __init__(self, label: str, go: Callable[[], object], meaning: str, text: str = "") -> None:
        super().__init__(label)
        self._go, self._meaning, self._text = go, meaning, text

    def render(self) -> Content:
        if self._text:
            return self.line(f"{self._text} …", "" if self.has_focus else "$foreground-muted")
        return Content.styled(f"▸ {self.label} ", "$text-primary" + " bold reverse" * self.has_focus)

    def explanation(self) -> Content:
        return Content.assemble((f"{self.label}  ", "bold"), self._meaning)

    def keys(self) -> str:
        return "enter: open"

    def on_key(self, event: Key) -> None:
        if event.key in ("enter", "space"):
            event.stop()
            self._go()

    def on_click(self) -> None:
        self._go()


def _choice_entry(choice: Choice) -> Entry:
    label, names = f"{choice.code:>2} {choice.title}", (str(choice.code), choice.name, *choice.aliases)
    if not isinstance(choice, Index):
        return Entry(choice.code, label, choice.meaning, names=(*names, choice.title))
    names += (choice.title, choice.short_title, *choice.shared_names)
    label, use = f"{choice.code:>2} {choice.short_title:<21}", choice.use.removeprefix("Use it ")
    return Entry(choice.code, label, f"{choice.use} {choice.meaning}", use, names=names, group=choice.group)


def setting_entries(setting: Setting) -> list[Entry]:
    """The values of a setting that takes one of a list."""
    kind = setting.single
    if isinstance(kind, Coded):
        return [_choice_entry(each) for each in listed_choices(kind)]
    meanings = kind.meanings if isinstance(kind, Word) else {}
    return [Entry(word, word, meaning) for word, meaning in meanings.items()]


class FormField(Cell):
    """Typing replaces the value, which is checked at each key. Space lists the choices, or turns a switch."""

    @dataclass
    class Edited(Message):
        field: "FormField"

    def __init__(
        self,
        setting: Setting,
        value: Any,
        suggestions: Sequence[str] = (),
        *,
        enter_lists: bool,
        plain_name: str = "",
    ) -> None:
        super().__init__(
            plain_name or setting.label, setting.label if plain_name not in ("", setting.label) else ""
        )
        self.setting, self.value, self.suggestions = setting, value, suggestions
        self.problem = self.idle = ""
        self._kind, self._enter_lists = setting.single, enter_lists
        self._typed: str | None = None
        self._before = value

    def show(self, value: Any, *, idle: str = "") -> None:
        """`idle` says why the field has no effect, if it has none."""
        if (value, idle) != (self.value, self.idle):
            self.refresh()
        if value != self.value:
            self.value, self._typed, self.problem = value, None, ""
        self.idle = idle

    def render(self) -> Content:
        text = value_text(self.setting, self.value)
        if self._typed is not None:
            room = max(self.size.width - self.label_width - self.code_width - 4, 2)
            typed = self._typed if cell_width(self._typed) <= room else "…" + self._typed[1 - room :]
            understood = "" if self.problem or text == self._typed else f" {text}"
            if self.problem:
                return self.line(f"{typed}_ !", "$text-error")
            return self.line(f"{typed}_", "") + Content.styled(understood, "$text-success")
        changed = self.value != self.setting.default and not self.has_focus
        return self.line(text, "$text-accent" * changed, dimmed=bool(self.idle))

    def entries(self) -> list[Entry]:
        return setting_entries(self.setting) or [Entry(name, name) for name in self.suggestions]

    def explanation(self) -> Content:
        if self.problem:
            return Content.styled(f"! {self.problem}", "bold $text-error")
        values = self.value if self.setting.repeats else (self.value,)
        meanings = {entry.value: entry.meaning for entry in self.entries()}
        meaning = " ".join(meanings.get(value, "") for value in values).strip() or self.setting.meaning
        name = value_text(self.setting, self.value, coded=False) if values and meanings else self.label
        idle = f"No effect: {self.idle}. " if self.idle else ""
        return Content.assemble((f"{name}  ", "bold"), (idle, "$text-warning"), meaning)

    def keys(self) -> str:
        if self._typed is not None:
            return "esc: take it back"
        if isinstance(self._kind, Switch):
            return "space: turn on or off"
        chain = isinstance(self._kind, Coded) and self.setting.repeats
        listing = "space: list · " * bool(self.entries())
        return listing + ("+: add a step" if chain else "< >: step")

    def _settle(self, value: Any) -> None:
        self.value = self._before = value
        self._typed, self.problem = None, ""
        self.refresh()
        self.post_message(self.Edited(self))

    def _type(self, text: str) -> None:
        if self._typed is None:
            self._before = self.value
        self._typed, self.problem = text, ""
        try:
            self.value = parse_field(self.setting, text, self.suggestions)
        except OptionError as error:
            self.value, self.problem = self._before, in_app_words(error.template)
        self.refresh()
        self.post_message(self.Edited(self))

    def finish_typing(self) -> None:
        if self._typed is not None and not self.problem:
            self._settle(self.value)

    def on_blur(self) -> None:
        self.finish_typing()

    def on_paste(self, event: Paste) -> None:
        self._type((self._typed or "") + clean_text(event.text))

    def on_click(self, event: Click) -> None:
        self._open()

    @property
    def typing(self) -> bool:
        return self._typed is not None

    def check_consume_key(self, key: str, character: str | None) -> bool:
        """A few of the app's keys pass through a field of the options, if no value of it begins so."""
        if not (character and character.isprintable()):
            return False
        if self.typing or not self._enter_lists or character not in "0w[]":
            return True
        try:
            parse_field(self.setting, character)
        except OptionError:
            return False
        return True

    def on_key(self, event: Key) -> None:
        typing, key = self.typing, event.key
        if key == "escape" and typing:
            self._settle(self._before)
        elif key == "enter" and self._enter_lists:
            self.finish_typing() if typing else self._open()
        elif key == "space" and (not typing or (self.problem and self.entries())):
            self._open()
        elif key == "plus" and not typing and self.setting.repeats:
            self._open(adding=True)
        elif event.character in _STEPS and self._enter_lists:
            self._settle(stepped(self.setting, self.value, _STEPS[event.character]))
        elif key == "delete":
            self._settle(self.setting.default)
        elif key == "backspace":
            self._type(self._text_to_edit()[:-1])
        elif event.character and self.check_consume_key(key, event.character):
            self._type((self._typed or "") + event.character)
        else:
            return
        event.stop()

    def _text_to_edit(self) -> str:
        if self._typed is not None:
            return self._typed
        return "" if self.entries() or isinstance(self._kind, Switch) else self.setting.text(self.value)

    def _open(self, *, adding: bool = False) -> None:
        if isinstance(self._kind, Switch):
            self._settle(not self.value)
        elif entries := self.entries():
            is_list = self.setting.repeats
            ticks = is_list and not isinstance(self._kind, Coded)
            if self.setting.default is None:
                entries = [Entry(None, "none"), *entries]

            def take(chosen: list[Any] | None) -> None:
                if chosen is not None:
                    kept = self.value if adding and not ticks else ()
                    self._settle((*kept, *chosen) if is_list else chosen[0])

            self.app.push_screen(
                Chooser(self.label, entries, self.value if is_list else [self.value], several=ticks), take
            )
