"""Diversity and the neutral models. They need no cluster run, and take typed counts too."""

from collections.abc import Iterable, Sequence
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.content import Content
from textual.widget import Widget
from textual.widgets import Static, TextArea

from compahtui.analyses.request import Request
from compahtui.core.data.matrix import Data
from compahtui.core.errors import CompahError, NotReadyError
from compahtui.formats.typed_counts import parse_counts
from compahtui.screens.panes.analysis import AnalysisPane
from compahtui.session.analysis_state import Method
from compahtui.widgets.dialog import Dialog


class CountsDialog(Dialog[str]):
    DEFAULT_CSS = "CountsDialog TextArea { height: 8; background: $panel; }"
    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter", "done", show=False, priority=True)]

    def __init__(self, text: str) -> None:
        super().__init__("One sample's counts", [("enter", "Done"), ("esc", "Cancel")])
        self._text = text

    def body(self) -> Iterable[Widget]:
        how = (
            "Type or paste the counts, apart by blanks or commas, or paste lines of a name and a count. "
            "Leave it empty to go back to the file."
        )
        yield from (Static(how, classes="quiet"), TextArea(self._text, compact=True), Static(id="problem"))

    def on_mount(self) -> None:
        self.query_one(TextArea).select_all()

    def action_done(self) -> None:
        text = self.query_one(TextArea).text.strip()
        try:
            if text:
                parse_counts(text)
        except CompahError as error:
            self.query_one("#problem", Static).update(Content.styled(f"! {error}", "$text-error"))
        else:
            self.dismiss(text)


class _CountsPane(AnalysisPane):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("t", "type_counts", "Type counts", tooltip="Type or paste one sample's counts"),
    ]

    def data(self) -> Data:
        if self.session.typed_counts:
            return parse_counts(self.session.typed_counts)
        if self.session.opened is None and self.session.shown is None:
            raise NotReadyError(
                "No file is open. Press ctrl+o to choose one, or t to type one sample's counts."
            )
        return super().data()

    def make_request(self, method: Method) -> Request:
        if method.spec.needs != "nothing":
            self.data()
        return super().make_request(method)

    def notes(self) -> Sequence[str]:
        typed = self.session.typed_counts and self.widget and self.spec and self.spec.needs != "nothing"
        return [*(["These are the counts that you typed (t)."] if typed else []), *super().notes()]

    def action_type_counts(self) -> None:
        async def ask() -> None:
            if (text := await self.flows.ask(CountsDialog(self.session.typed_counts))) is not None:
                self.session.type_counts(text)

        self.flows.start(ask)


class DiversityPane(_CountsPane):
    NAME = "Diversity"
    HELP = """\
Diversity indices and curves, of the counts as they were read. **o** pools the samples, or averages by a
factor."""


class NeutralPane(_CountsPane):
    NAME = "Neutral"
    HELP = """\
**Caswell** asks whether each sample is more or less even than a neutral one. **Etienne** fits θ and m.
**Urn** simulates neutral samples; export them (**e**) to open them as data."""
