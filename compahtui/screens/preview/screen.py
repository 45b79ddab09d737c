"""The import preview: how a file is read, and the keys that change it."""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from typing import Any, ClassVar

from textual.app import ComposeResult
from textual.binding import BindingType
from textual.content import Content
from textual.events import Key
from textual.screen import Screen
from textual.widgets import Static

from compahtui.core.errors import CompahError
from compahtui.core.words import counted, listed
from compahtui.files.opening import Opened
from compahtui.files.preview import Preview, Previewer, treatment_text
from compahtui.files.source import Source
from compahtui.formats.spreadsheet.counts import OddText
from compahtui.formats.spreadsheet.layout import ANY_TEXT, SHAPES, Layout
from compahtui.formats.spreadsheet.plan import Role, shortened
from compahtui.screens.preview import keys, lines
from compahtui.widgets.bars import Line
from compahtui.widgets.chooser import Chooser, Entry
from compahtui.widgets.dialog import Page, Prompt
from compahtui.widgets.key_bar import KeyBar
from compahtui.widgets.settings_dialog import SettingsDialog
from compahtui.widgets.views.preview_grid import PreviewGrid
from compahtui.widgets.views.preview_remarks import alternative_lines, in_preview_words, remarks

Change = Callable[[Preview], Layout]


class PreviewScreen(Screen[Opened | None]):
    HELP = keys.HELP
    DEFAULT_CSS = """
    PreviewScreen { overflow: hidden; }
    PreviewScreen > #title, PreviewScreen > #summary { background: $panel; }
    PreviewScreen > #remarks { height: 4; padding: 0 1; }
    PreviewScreen.offering > #remarks { height: 2; }
    PreviewScreen > #alternatives { height: auto; padding: 0 1; text-wrap: nowrap; text-overflow: ellipsis; }
    PreviewScreen > #no-cells { height: 1fr; padding: 1; color: $text-muted; }
    PreviewScreen > #cursor, PreviewScreen > #flags { padding: 0 1; }
    """
    BINDINGS: ClassVar[list[BindingType]] = keys.BINDINGS

    def __init__(self, source: Source) -> None:
        super().__init__()
        self._name_shown, self._previewer = source.name, Previewer(source)
        self.preview = Preview(source.layout)
        self._earlier: list[tuple[Layout, tuple[str, ...]]] = []
        self._undone: list[tuple[Layout, tuple[str, ...]]] = []
        self._where: tuple[str, ...] = ()
        self._grid = PreviewGrid()
        self._turns = asyncio.Lock()
        self._complaint = ""
        """Why the last key did nothing."""

    def compose(self) -> ComposeResult:
        yield Line(lambda width: lines.title(self.preview, self._name_shown, width), id="title")
        yield self._grid
        yield Static(id="no-cells")
        yield Line(lambda _: lines.cursor(self.preview, self._grid), id="cursor")
        yield Line(lambda _: lines.summary(self.preview, self._turns.locked()), id="summary")
        yield Static(id="remarks")
        yield Static(id="alternatives")
        yield Line(lambda _: lines.flags(self.preview), id="flags")
        yield KeyBar()

    def on_mount(self) -> None:
        self._show()
        self._change(lambda preview: preview.layout, undoable=False)

    def _change(
        self, change: Change, *, undoable: bool = True, then: Callable[[], object] | None = None
    ) -> None:
        """Changes take their turns, so a key pressed while a large file is being read waits for it."""

        async def apply() -> None:
            async with self._turns:
                self._complaint = ""
                try:
                    layout = change(self.preview)
                except CompahError as error:
                    self._complaint = in_preview_words(error.template)
                else:
                    before = self.preview.layout, self.preview.where
                    if undoable and (layout, self._where) != before:
                        self._earlier.append(before)
                        self._undone.clear()
                    self.query_one("#summary").refresh()
                    self.preview = await _in_background(partial(self._previewer.under, layout, self._where))
            self._show()
            if then and self.is_current and not self._complaint:
                then()

        self.run_worker(apply())

    def _show(self) -> None:
        preview = self.preview
        self._grid.show(preview)
        self._grid.display = preview.grid is not None
        sentences = self.query_one("#no-cells", Static)
        sentences.display = preview.grid is None
        sentences.update(Content("\n".join(preview.opened.reading if preview.opened else ())))
        self.query_one("#remarks", Static).update(remarks(preview, self._complaint))
        self.set_class(bool(preview.alternatives) or preview.to_confirm, "offering")
        choices = self.query_one("#alternatives", Static)
        choices.display = self.has_class("offering")
        choices.update(alternative_lines(preview))
        self.set_focus(self._grid if preview.grid else None)
        self.query(Line).refresh()
        self.refresh_bindings()

    def on_line_view_moved(self) -> None:
        self.query_one("#cursor").refresh()

    def on_key(self, event: Key) -> None:
        if event.key in map(str, range(1, len(self.preview.alternatives) + 1)):
            event.stop()
            self._take_alternative(int(event.key))

    def action_change(self) -> None:
        entries = list(keys.changes(self.preview, self._grid.chosen("column"), self._grid.chosen("row")))
        self._choose("Change how the file is read", entries, None, partial(self.call_later, self.run_action))

    def action_mark(self) -> None:
        self._grid.start_range()

    def action_factor(self) -> None:
        self.action_role("column", Role.FACTOR.value)

    def action_accept(self) -> None:
        async def accept() -> None:
            async with self._turns:
                if self.preview.opened and self.is_current:
                    self.dismiss(self.preview.opened)
                elif self.is_current and not self._next_text():
                    self.action_why()

        self.run_worker(accept())

    def action_leave(self) -> None:
        if not self._grid.drop_range():
            self.dismiss(None)

    def action_turn(self) -> None:
        self._change(Preview.turned)

    def action_role(self, noun: str, role: str) -> None:
        if self.preview.grid:
            self._change(
                partial(Preview.with_role, noun=noun, lines=self._grid.chosen(noun), role=Role(role))
            )
            self._grid.drop_range()

    def action_header(self) -> None:
        if self.preview.grid:
            self._change(partial(Preview.with_header, row=self._grid.row))

    def _take_alternative(self, number: int) -> None:
        chosen, shown = self.preview.alternatives[number - 1], self.preview

        def change(preview: Preview) -> Layout:
            self._where = (*shown.where, *chosen.where)
            return chosen.applied_to(shown.layout)

        self._change(change)

    def action_undo(self, back: bool) -> None:
        def change(preview: Preview) -> Layout:
            source, other = (self._earlier, self._undone) if back else (self._undone, self._earlier)
            if not source:
                return preview.layout
            other.append((preview.layout, preview.where))
            layout, self._where = source.pop()
            return layout

        self._change(change, undoable=False)

    def action_reset(self) -> None:
        def change(preview: Preview) -> Layout:
            self._where = ()
            return Layout(sheet=preview.layout.sheet if preview.sheet else None)

        self._change(change)

    def _choose(self, heading: str, entries: list[Entry], now: object, use: Callable[[Any], Any]) -> None:
        self.app.push_screen(Chooser(heading, entries, [now]), lambda chosen: chosen and use(chosen[0]))

    def _set(self, method: Callable[[Preview, Any], Layout], value: object) -> None:
        self._change(lambda preview: method(preview, value))

    def action_sheet(self) -> None:
        entries = [Entry(sheet, sheet) for sheet in self.preview.sheets]
        self._choose("Sheet", entries, self.preview.sheet, partial(self._set, Preview.with_sheet))

    def action_shape(self) -> None:
        entries = [Entry(shape, lines.SHAPE_NAMES[shape], meaning) for shape, meaning in SHAPES.items()]
        now = self.preview.plan and self.preview.plan.shape
        self._choose("Read as", entries, now, partial(self._set, Preview.with_shape))

    def action_settings(self) -> None:
        dialog = SettingsDialog("Layout", self.preview.layout)
        self.app.push_screen(dialog, lambda layout: self._change(lambda _: layout) if layout else None)

    def action_texts(self) -> None:
        """Goes through the texts that are still open; once none is, offers them all."""
        if not self._next_text():
            entries = [
                Entry(odd, odd.text, f"First in {odd.place}.", f"counts as {treatment_text(odd)}")
                for odd in self.preview.odd_texts
            ]
            self._choose("Texts among the counts", entries, None, self._ask_value)

    def action_all_texts(self) -> None:
        texts = listed([shortened(odd.text, 12) for odd in self.preview.untreated])
        self._ask_count(ANY_TEXT, "Count all other text as", f"{texts}. " * bool(texts))

    def _next_text(self) -> bool:
        odd = next(iter(self.preview.untreated), None)
        if odd:
            self._ask_value(odd)
        return odd is not None

    def _ask_value(self, odd: OddText) -> None:
        where = f"It stands in {counted(odd.times, 'cell')}, first in {odd.place}. "
        self._ask_count(odd.text, f'Count "{shortened(odd.text)}" as', where, treatment_text(odd))

    def _ask_count(self, text: str, heading: str, where: str, now: str = "") -> None:
        """Ask how to count a text, and go on to the next that is still open."""

        def use(value: str | None) -> None:
            if value:
                self._change(lambda preview: preview.with_treatment(text, value), then=self._next_text)

        self.app.push_screen(Prompt(heading, f"{where}Type a number; 0 for none.", now), use)

    def action_why(self) -> None:
        self.app.push_screen(Page("How the file is read", lines.account(self.preview)))


async def _in_background(work: Callable[[], Preview]) -> Preview:
    """In a daemon thread, which unlike Textual's thread workers does not hold up quitting."""
    result: Future[Preview] = Future()

    def run() -> None:
        if result.set_running_or_notify_cancel():
            try:
                result.set_result(work())
            except BaseException as error:  # noqa: BLE001 - raised again in the task that waits
                result.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return await asyncio.wrap_future(result)
