"""The screen with the form and the results: side by side in a wide window, and else one at a time."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, ClassVar

from textual.containers import Horizontal
from textual.events import Click, Resize
from textual.widget import Widget

from compahtui.analyses.request import Request
from compahtui.screens.base import MainScreen
from compahtui.screens.options import OptionsForm
from compahtui.screens.workbench import Workbench
from compahtui.session.analysis_state import method_named

if TYPE_CHECKING:
    from compahtui.screens.panes.pane import Pane
    from compahtui.screens.results import Results

WIDE = 120


class WorkScreen(MainScreen):
    """Its MODE says which of the two has the keys."""

    MODE = "options"
    AUTO_FOCUS: ClassVar[str | None] = ""
    DEFAULT_CSS = "WorkScreen > #work { height: 1fr; }"

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self.form = OptionsForm(bench)
        self._results: Results | None = None
        self._window = bench.app.size

    def body(self) -> Iterable[Widget]:
        yield Horizontal(self.form, id="work")

    async def results(self) -> "Results":
        """They load when they are first wanted, so that the first frame does not wait for them."""
        if self._results is None:
            from compahtui.screens.results import Results

            self._results = Results(self.bench)
            await self.query_one("#work").mount(self._results)
        return self._results

    @property
    def pane(self) -> "Pane":
        assert self._results
        return self._results.pane

    async def start_afresh(self) -> None:
        """Another file opens on its tree."""
        if self._results:
            await self._results.open(method_named("Tree"))
        await self.sync()

    def enter(self, mode: str) -> None:
        self.MODE = mode

    @property
    def in_form(self) -> bool:
        return self.MODE == "options"

    def showing(self) -> tuple[Request, str] | None:
        return self._results.showing() if self._results and self._results.display else None

    def subject(self) -> tuple[str, str]:
        shown = self.session.shown
        if shown and not self.session.run and not self.in_form:
            return shown.source.title, "the saved tree only"
        return super().subject()

    async def update(self) -> None:
        session, wide = self.session, self._window.width >= WIDE
        with_results = not self.in_form or (wide and bool(session.opened or session.shown))
        if with_results:
            await self.bench.live.catch_up()
        with self.app.batch_update():
            self.form.display = wide or self.in_form
            if with_results or self._results:
                (await self.results()).display = with_results
            if self._results and with_results:
                await self._results.sync()
            if self.form.display:
                beside = self._window.width if wide and with_results else 0
                await self.form.sync(beside, self._results.current() if beside and self._results else None)
            if self.in_form:
                self.form.take_focus()

    async def on_resize(self, event: Resize) -> None:
        if event.size != self._window:
            self._window = event.size
            self.app.call_later(self.sync)

    async def on_click(self, event: Click) -> None:
        """The side that the mouse gave the focus to takes the keys."""
        if self.focused and (self.form in self.focused.ancestors) != self.in_form:
            self.enter("results" if self.in_form else "options")
            self.app.call_later(self.sync)

    def on_screen_suspend(self) -> None:
        self.form.finish_typing()
