"""A pane: some views, one showing at a time, over notes and a line on the cursor."""

import asyncio
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import ClassVar, NamedTuple

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.content import Content
from textual.widget import Widget

from compahtui.analyses.request import Request
from compahtui.analyses.result import AnalysisResult
from compahtui.core.errors import CompahError
from compahtui.core.notice import Notice
from compahtui.core.settings import Settings
from compahtui.render.views import Chart, Document, Listing, NumberGrid, View
from compahtui.screens.background import Job
from compahtui.screens.flows import as_flow
from compahtui.screens.workbench import Workbench
from compahtui.screens.writing import export
from compahtui.session.changes import colours_as_in
from compahtui.session.export_choices import ExportChoice, view_choices
from compahtui.widgets.bars import KEY, Line, Words, progress_text, tabs
from compahtui.widgets.dialog import Prompt
from compahtui.widgets.notices import within
from compahtui.widgets.views.grid_sheet import GridSheet
from compahtui.widgets.views.lines import LineView
from compahtui.widgets.views.listing_sheet import ListingSheet
from compahtui.widgets.views.pager import Pager
from compahtui.widgets.wording import in_app_words

_SPARE_FOR_A_PICTURE = 23
"""Lines of the window, beyond those of a table, that leave room for a picture under it."""


class Tab(NamedTuple):
    title: str
    make: Callable[[], LineView | None]
    """May raise our own error, which is then shown in the view's place. None waits for the pane's job."""
    made_from: object
    """The widget is kept for as long as this stays the same."""


class Blank(Widget, can_focus=True):
    """Stands where there is no view, and says why."""

    DEFAULT_CSS = "Blank { height: 1fr; padding: 0 4; content-align: center middle; text-align: center; }"

    def __init__(self, text: Callable[[], Content]) -> None:
        super().__init__(classes="-progress")
        self._text = text

    def render(self) -> Content:
        return self._text()


class Pane(Vertical):
    """Subclasses give `tabs` and `heading`."""

    DEFAULT_CSS = """
    Pane > #lead { padding: 0 1; max-width: 120; color: $text-primary; text-style: bold; }
    Pane > #notes { padding: 0 1; color: $text-muted; }
    Pane > #picture { margin-top: 1; padding: 0 1; text-style: bold; }
    Pane > #foot { dock: bottom; height: auto; background: $surface; }
    Pane #status { height: 1; padding: 0 1; text-wrap: nowrap; text-overflow: ellipsis; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("tab", "turn(1)", "Next view", show=False, tooltip="Show this page's next view"),
        Binding("shift+tab", "turn(-1)", show=False),
        Binding("e", "export", "Export", tooltip="Write what is showing as a figure, a tree or a table"),
        Binding("slash", "find", "Find", tooltip="Find a label or a word"),
        Binding("escape", "wait(True)", show=False),
        Binding("enter", "wait(False)", show=False),
    ]
    own_settings: type[Settings] | None = None
    """The kind of settings that `o` changes here."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self.bench, self.session, self.flows = bench, bench.session, bench.flows
        self.view_title = ""
        """The view on show, or the one to turn to once there are views."""
        self.widget: LineView | None = None
        self.error: CompahError | None = None
        self.job: Job | None = None
        self.titles: list[str] = []
        self._widgets: dict[str, tuple[object, LineView]] = {}
        self._sought = ""
        self._picture: LineView | None = None
        self._blank = Blank(self._blank_text)
        self._lead, self._picture_title = Words(id="lead"), Words(id="picture")
        self._notes, self._status = Words(id="notes"), Words(id="status")
        self._tabs = Line(self._tabs_line)
        self._tabs.add_class("-progress")
        self._foot = Vertical(self._status, self._tabs, id="foot")

    def tabs(self) -> Sequence[Tab]:
        """Return the views. This is asked at every change, and may raise our own error."""
        raise NotImplementedError

    def heading(self, width: int) -> Content:
        raise NotImplementedError

    @property
    def result(self) -> AnalysisResult | None:
        return self.job.outcome if self.job and isinstance(self.job.outcome, AnalysisResult) else None

    @property
    def row(self) -> int | None:
        """Which of a table's rows the cursor is on."""
        return self.widget.source_row if isinstance(self.widget, ListingSheet) else None

    def request(self) -> Request | None:
        """Return what would repeat this pane's views."""
        return None

    def notices(self) -> Sequence[Notice]:
        return ()

    def lead(self) -> str:
        """Return the answer in words that stands over the view."""
        return self.widget.showing().lead if isinstance(self.widget, ListingSheet) else ""

    def picture_title(self) -> str:
        """Return the title of the view that takes the room left under a short table."""
        return ""

    def notes(self) -> Sequence[str]:
        """Return the sentences that say how to read the view."""
        return getattr(self.widget, "notes", getattr(self.widget and self.widget.showing(), "notes", ()))

    def further_notes(self) -> Sequence[str]:
        """Return what is shown only with the warnings."""
        return ()

    def status(self) -> Sequence[str]:
        return self.widget.status() if self.widget else ()

    async def export_choices(self) -> list[ExportChoice]:
        """Offer every kind of file for the main view, and a figure of each picture that stands with it."""
        views = [view for widget in (self.widget, self._picture) if widget for view in widget.in_sight()]
        return [each for view in views for each in view_choices(view) if view is views[0] or each.look]

    def widget_for(self, view: View) -> LineView:
        if isinstance(view, Listing):
            return ListingSheet(view)
        if isinstance(view, NumberGrid):
            return GridSheet(view)
        if isinstance(view, Chart):
            from compahtui.widgets.views.plot import Plot

            plot = Plot(view, ascii_only=self.bench.ascii_only)
            plot.recoloured = colours_as_in(self.session.on_show.tree_view(), view)
            return plot
        assert isinstance(view, Document)
        return Pager(view)

    def tab_of(self, view: View) -> Tab:
        return Tab(view.title, partial(self.widget_for, view), view)

    def compose(self) -> ComposeResult:
        yield from (Line(self.heading, id="heading"), self._lead, self._blank, self._notes)
        yield from (self._picture_title, self._foot)

    async def sync(self, *, focus: bool = True) -> None:
        """Bring the pane up to date. Without the focus it is a preview, and shows the view alone."""
        self.error = self.job = self.widget = self._picture = None
        self.titles, position = [], 0
        try:
            if offered := {tab.title: tab for tab in self.tabs()}:
                self.titles = list(offered)
                self._widgets = {title: each for title, each in self._widgets.items() if title in offered}
                # Where there is no "Rarefaction of groups", "Rarefaction" serves.
                nearest = max(offered, key=lambda title: len(title) * self.view_title.startswith(title))
                self.view_title = self.view_title if self.is_waiting else nearest
                position = self._widgets[nearest][1].position if nearest in self._widgets else 0
                self.widget = self._widget_of(offered[nearest])
                if focus and self._has_room() and (picture := offered.get(self.picture_title())):
                    with suppress(CompahError):
                        self._picture = self._widget_of(picture)
        except CompahError as error:
            self.error = error
        with self.app.batch_update():
            await self._display(position, focus)

    def _has_room(self) -> bool:
        short = self.widget.rows_needed if isinstance(self.widget, ListingSheet) else None
        return short is not None and self.app.size.height - short >= _SPARE_FOR_A_PICTURE

    def _widget_of(self, tab: Tab) -> LineView | None:
        made_from, widget = self._widgets.pop(tab.title, (None, None))
        if widget is None or made_from != tab.made_from:
            widget = tab.make()
        self._widgets |= {tab.title: (tab.made_from, widget)} if widget else {}
        return widget

    async def _display(self, position: int, focus: bool) -> None:
        for view, place in ((self.widget, self._blank), (self._picture, self._foot)):
            if view:
                view.can_focus = view is self.widget
                if view.is_attached:
                    self.move_child(view, before=place)
                else:
                    await self.mount(view, before=place)
                    if position and view is self.widget:
                        view.call_after_refresh(view.go_to, position)
        showing: Widget = self.widget or self._blank.refresh()
        views = [each for each in self.children if isinstance(each, LineView)]
        for each in (self._blank, *views):
            each.display = each in (showing, self._picture)
        self._lead.say(Content(self.lead()))
        self._picture_title.say(Content(self.picture_title() if self._picture else ""))
        self._foot.display, self._status.display = focus, bool(self.widget and self.widget.has_cursor)
        self._tabs.display = len(self.titles) > 1 or bool(self.widget and self.is_waiting)
        if focus:
            self.screen.set_focus(showing, scroll_visible=False)
        if old := set(views) - {widget for _, widget in self._widgets.values()}:
            await self.remove_children(old)
        self.on_line_view_moved()

    @property
    def is_waiting(self) -> bool:
        return self.job is not None and self.job.outcome is None

    def _blank_text(self) -> Content:
        if self.job and self.is_waiting and self.job.waits:
            return Content.assemble("Press ", ("enter", KEY), " to calculate.")
        if self.job and self.is_waiting:
            return progress_text(*self.job.stage, self.size.width - 8)
        if self.error is None:
            return Content("There is nothing to show.")
        fix = Content.assemble(("\n\nF5 ", KEY), (self.error.fix.label, "bold")) if self.error.fix else ""
        return Content(in_app_words(self.error.template, self.own_settings)) + fix

    def _tabs_line(self, width: int) -> Content:
        if (self.job and self.view_title not in self.titles) or len(self.titles) < 2:
            return progress_text(*self.job.stage, width) if self.job else Content()
        chosen = self.titles.index(self.view_title) if self.view_title in self.titles else 0
        return Content.styled(" tab ", KEY) + tabs(self.titles, chosen, width - 6, action="app.pane_view")

    def on_resize(self) -> None:
        """A short table is followed by all the notes that fit. Other views get a line or two."""
        rows = getattr(self.widget, "rows_needed", None)
        spare = self.size.height - 4 - self._lead.size.height - rows if rows else 0
        if self.widget and rows:
            self.widget.styles.max_height = rows
            self.widget.styles.height = rows if self._picture else "1fr"
        most = max(spare, self.size.height // 16, 1)
        lines = within(self.notes(), max(self.size.width - 2, 10), most) if self._foot.display else []
        self._notes.say(Content("\n".join(lines)))

    def on_line_view_moved(self) -> None:
        self.on_resize()
        self._status.say(Content("\n".join(self.status())), layout=False)

    async def ready(self) -> bool:
        """Wait for the job, and return whether there is a view. If not, keys typed ahead are dropped."""
        while (job := self.job) and job.worker:
            self.flows.progress(*job.stage)
            await asyncio.sleep(0.05)
        await self.sync()
        if self.widget is None:
            self.flows.keys.discard()
        return self.widget is not None

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "wait":
            return bool(self.job and self.is_waiting and self.job.waits != parameters[0])
        return action not in ("find", "export") or self.widget is not None or self.is_waiting

    async def action_wait(self, waits: bool) -> None:
        assert self.job
        self.job.cancel()
        self.job.waits = waits
        await self.bench.redraw()

    async def choose_view(self, place: int) -> None:
        self.view_title = self.titles[place % len(self.titles)]

    @as_flow
    async def action_turn(self, step: int) -> None:
        if (len(self.titles) > 1 or await self.ready()) and self.view_title in self.titles:
            await self.choose_view(self.titles.index(self.view_title) + step)

    @as_flow
    async def action_find(self) -> None:
        prompt = Prompt("Find", "Any part of a name. / and enter then find the next.", self._sought)
        if await self.ready() and (text := await self.flows.ask(prompt)) and self.widget:
            self._sought = text
            if not self.widget.search(text):
                self.flows.say(f'Nothing here holds "{text}".')

    @as_flow
    async def action_export(self) -> None:
        if await self.ready():
            await export(self.bench, await self.export_choices())
