"""A form for any kind of settings."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import ClassVar, TypeVar

from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.content import Content
from textual.widget import Widget
from textual.widgets import Static

from compahtui.core.errors import CompahError
from compahtui.core.settings import FactorName, Settings
from compahtui.widgets.dialog import Dialog
from compahtui.widgets.fields import FormField
from compahtui.widgets.wording import in_app_words

S = TypeVar("S", bound=Settings)


class SettingsDialog(Dialog[S]):
    DEFAULT_CSS = """
    SettingsDialog #page { max-height: 14; }
    SettingsDialog #explanation { height: 4; border-top: solid $panel; }
    SettingsDialog #hints { margin-top: 0; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "app.focus_previous", show=False, priority=True),
        Binding("down", "app.focus_next", show=False, priority=True),
        Binding("enter", "apply", show=False),
    ]

    def __init__(
        self,
        heading: str,
        settings: S,
        factors: Collection[str] = (),
        suggestions: Mapping[str, Sequence[str]] | None = None,
        only: Collection[str] = (),
    ) -> None:
        super().__init__(
            heading, [("enter", "Apply"), ("space", "List"), ("del", "Reset"), ("esc", "Cancel")]
        )
        self._settings = settings
        declared = settings.declared()
        offered = {name: list(factors) for name in declared if isinstance(declared[name].single, FactorName)}
        offered |= {name: list(values) for name, values in (suggestions or {}).items() if values}
        self._fields = [
            FormField(each, getattr(settings, name), offered.get(name, ()), enter_lists=False)
            for name, each in declared.items()
            if name in only or not only
        ]
        for field in self._fields:
            field.label_width = max(len(each.label) for each in self._fields) + 1

    def body(self) -> Iterable[Widget]:
        yield VerticalScroll(*self._fields, id="page", can_focus=False)
        yield Static(id="explanation")

    def _say(self, text: Content) -> None:
        self.query_one("#explanation", Static).update(text)

    def on_descendant_focus(self) -> None:
        if isinstance(self.focused, FormField):
            self._say(self.focused.explanation())

    def on_form_field_edited(self, event: FormField.Edited) -> None:
        rivals = [field for field in self._fields if field.setting.name in self._settings.ALTERNATIVES]
        if event.field in rivals and event.field.value != event.field.setting.default:
            for field in set(rivals) - {event.field}:
                field.show(field.setting.default)
        self.on_descendant_focus()

    def _filled_in(self) -> S:
        return self._settings.changed({field.setting.name: field.value for field in self._fields})

    def action_apply(self) -> None:
        if wrong := next((field for field in self._fields if field.problem), None):
            wrong.focus()
            return
        try:
            self.dismiss(self._filled_in())
        except CompahError as error:
            problem = in_app_words(error.template, type(self._settings))
            self._say(Content.styled(f"! {problem}", "bold $text-error"))
