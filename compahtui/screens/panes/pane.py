"""A pane: some views, one showing at a time, over notes and a line on the cursor."""

from collections.abc import Collection, Sequence
from functools import partial
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.content import Content
from textual.style import Style
from textual.widget import Widget
from textual.widgets import Static

from compahtui.analyses.request import Request
from compahtui.analyses.result import AnalysisResult
from compahtui.analyses.run.grouping import Grouping
from compahtui.analyses.run.run import Run
from compahtui.core.data.matrix import Data
from compahtui.core.data.table import Factors
from compahtui.core.errors import CompahError
from compahtui.core.notice import Fix, Notice, is_note
from compahtui.core.options import Options
from compahtui.core.settings import Settings
from compahtui.core.words import counted
from compahtui.render.views import Chart, Document, Listing, NumberGrid, View
from compahtui.screens.controls import all_controls
from compahtui.screens.workbench import Workbench
from compahtui.session.analysis_state import Method, all_methods
from compahtui.session.changes import colours_as_in
from compahtui.session.export_choices import ExportChoice, run_choices, view_choices
from compahtui.widgets.bars import CHOSEN, Line, Words, spread, tabs
from compahtui.widgets.dialog import Page, Prompt
from compahtui.widgets.notices import FIX_BINDINGS, fixes, notices_text, warning_lines, within
from compahtui.widgets.settings_dialog import SettingsDialog
from compahtui.widgets.views.grid_sheet import GridSheet
from compahtui.widgets.views.lines import LineView
from compahtui.widgets.views.listing_sheet import ListingSheet
from compahtui.widgets.views.pager import Pager
from compahtui.widgets.views.plot import Plot
from compahtui.widgets.wording import in_app_words

_KEYS = [(controls.analyses, key) for controls in all_controls() for key in controls.keys]


class Blank(Static, can_focus=True):
    """Stands where there is no view, and says why."""

    DEFAULT_CSS = "Blank { height: 1fr; padding: 0 4; content-align: center middle; text-align: center; }"


class Pane(Vertical):
    """Subclasses give `views`, which is asked again only when `depends_on` has changed."""

    DEFAULT_CSS = """
    Pane > #notes { margin: 0 1; color: $text-muted; }
    Pane > #status {
        dock: bottom; height: 1; padding: 0 1; background: $surface;
        text-wrap: nowrap; text-overflow: ellipsis;
    }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("v", "view(1)", "View", tooltip="Show this pane's next view"),
        Binding("V", "view(-1)", "Previous view", show=False, tooltip="Show the view before"),
        Binding("slash", "find", "Find", tooltip="Find a label or a word"),
        Binding("n", "find_next", "Find next", show=False, tooltip="Find it again"),
        Binding("e", "export", "Export", tooltip="Write what is showing as a figure, a tree or a table"),
        Binding("w", "warnings", "Warnings", show=False, tooltip="Read the warnings and notes in full"),
        *FIX_BINDINGS,
        *(
            Binding(key.key, f"control({place})", key.title, tooltip=key.meaning)
            for place, (_, key) in enumerate(_KEYS)
        ),
    ]
    NAME: ClassVar[str] = ""
    TELLS_CHANGE: ClassVar[bool] = False
    """Whether its heading says which samples moved."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self.bench, self.session, self.flows = bench, bench.session, bench.flows
        self.chosen = 0
        self.wanted_view = ""
        """The title of the view to turn to, once there are views."""
        self.widget: LineView | None = None
        self.error: CompahError | None = None
        self._views: Sequence[View] = ()
        self._widgets: dict[int, LineView] = {}
        self._made_from: object = None
        self._sought = ""
        self._place_left = "", 0
        self._blank, self._notes, self._status = Blank(), Words(id="notes"), Words(id="status")
        self._settings = Line(self.settings_line, id="settings")

    @property
    def analysis(self) -> str:
        """The name of the analysis on show."""
        return "run"

    @property
    def result(self) -> AnalysisResult | None:
        return None

    @property
    def view_title(self) -> str:
        return self._views[self.chosen].title if self.chosen < len(self._views) else ""

    @property
    def settings(self) -> Settings:
        return self.session.shown.grouping if self.session.shown else Grouping()

    def set_settings(self, settings: Settings) -> None:
        assert isinstance(settings, Grouping)
        self.session.regroup(settings)

    async def ask_settings(self, heading: str, only: Collection[str] = ()) -> None:
        """The usual form, of all the settings or of some."""
        if settings := await self.flows.ask(
            SettingsDialog(heading, self.settings, self.factors(), only=only)
        ):
            self.set_settings(settings)

    def options(self) -> Options:
        """Those of the run on show, or the form's before there is one."""
        return self.session.run.options if self.session.run else self.session.options

    def data(self) -> Data:
        return self.session.need_data()

    def factors(self) -> Factors:
        return self.session.factors()

    def open(self, method: Method) -> None:
        """Turn to one of the entries that name this pane."""
        self.chosen, self.wanted_view, self.widget = 0, method.entry.view, None

    def showing(self) -> tuple[Request, str] | None:
        request = self.request()
        return (request, self.view_title) if request and self.widget else None

    def prepare(self) -> None:
        """Fetch or start what the views need. It comes before `depends_on`, which changes nothing."""

    def depends_on(self) -> object:
        return self.session.shown, self.session.run, self.session.opened

    def views(self) -> Sequence[View]:
        """May raise our own error, which is then shown in their place."""
        raise NotImplementedError

    def blank_text(self) -> Content:
        fix = self.error.fix if self.error else None
        offer = Content.assemble("\n\n", (f" F5 {fix.label} ", "reverse $text-warning")) if fix else Content()
        return (
            Content(
                in_app_words(
                    self.error.template if self.error else "There is nothing to show.", self.own_settings()
                )
            )
            + offer
        )

    def notices(self) -> Sequence[Notice]:
        session = self.session
        return session.run.notices if session.run else session.shown.notices if session.shown else ()

    def notes(self) -> Sequence[str]:
        own = getattr(self._views[self.chosen], "notes", ()) if self.chosen < len(self._views) else ()
        return getattr(self.widget, "notes", own)

    def request(self) -> Request | None:
        """What would repeat this pane's views."""
        run, shown = self.session.run, self.session.shown
        if run or not shown:
            return run.request if run else None
        return Request("run", shown.source, shown.options, shown.grouping)

    def own_settings(self) -> type[Settings] | None:
        """The kind of settings that `o` changes here."""
        return None

    def further_notes(self) -> Sequence[str]:
        """Shown only with the warnings."""
        return ()

    def status(self) -> Sequence[str]:
        return self.widget.status() if self.widget else ()

    def export_choices(self, run: Run | None) -> list[ExportChoice]:
        return [
            *(view_choices(self.widget.showing()) if self.widget else []),
            *(run_choices(run) if run else []),
        ]

    def widget_for(self, view: View) -> LineView:
        if isinstance(view, Listing):
            return ListingSheet(view)
        if isinstance(view, NumberGrid):
            return GridSheet(view)
        if isinstance(view, Chart):
            plot = Plot(view, ascii_only=self.bench.ascii_only)
            plot.recoloured = colours_as_in(self.session.tree_view(), view)
            return plot
        assert isinstance(view, Document)
        return Pager(view)

    def entry(self) -> Method | None:
        """The entry of the list of analyses that is showing."""
        own = [each for each in all_methods() if each.is_run and each.entry.pane == self.NAME]
        return min(
            own, key=lambda each: (each.entry.view != self.view_title, bool(each.entry.view)), default=None
        )

    def heading(self) -> str:
        return entry.entry.title if (entry := self.entry()) else self.NAME

    def details(self, width: int) -> Content:
        """What follows the heading: the views, if there are several."""
        if not self.has_tabs():
            return Content()
        titles, key = [view.title for view in self._views], Content.styled("  v", "bold $text-accent")
        return key + tabs(titles, self.chosen, width - 3, action="app.pane_view", look="bold underline")

    def heading_hints(self) -> list[Content]:
        """What may stand at the right of the heading."""
        return []

    def heading_line(self, width: int) -> Content:
        click = Style.from_meta({"@click": "app.analyses"})
        heading = Content(" ") + Content.styled(f" {self.heading()} ", CHOSEN).stylize(click)
        return spread(heading + self.details(width - heading.cell_length), [], width, self.heading_hints())

    def settings_line(self, width: int) -> Content:
        """Empty for a pane with no settings."""
        return Content()

    def warnings_text(self) -> Content:
        count = sum(not is_note(notice) for notice in self.notices())
        return Content.styled(f"! {counted(count, 'warning')} (w)" if count else "", "bold $text-warning")

    def has_tabs(self) -> bool:
        return len(self._views) > 1

    def compose(self) -> ComposeResult:
        yield from (
            Line(self.heading_line, id="heading"),
            self._settings,
            self._blank,
            self._notes,
            self._status,
        )

    async def sync(self) -> None:
        """Bring the pane up to date, and give it the focus."""
        self.prepare()
        if self._made_from != (made_from := self.depends_on()):
            self._made_from, self.error = made_from, None
            if self.widget:
                self._place_left = self.view_title, self.widget.position
                self.wanted_view = self.wanted_view or self.view_title
            try:
                self._views = self.views()
            except CompahError as error:
                self._views, self.error = (), error
            self._widgets = {}
        await self._show_chosen()

    async def _show_chosen(self) -> None:
        self.widget = None
        if self._views:
            titles = [view.title for view in self._views]
            if self.wanted_view in titles:
                self.chosen = titles.index(self.wanted_view)
            self.chosen = min(self.chosen, len(titles) - 1)
            self.wanted_view = self.wanted_view if self.is_provisional() else ""
            if self.chosen not in self._widgets:
                self._widgets[self.chosen] = self.widget_for(self._views[self.chosen])
            self.widget = self._widgets[self.chosen]
        else:
            self._blank.update(self.blank_text())
        showing: Widget = self.widget or self._blank
        with self.app.batch_update():
            self._settings.display = bool(self.settings_line(80))
            self._status.display = self.widget is not None
            if not showing.is_attached:
                await self.mount(showing, before=self._blank)
                self._return_to_place()
            views = [each for each in self.children if isinstance(each, LineView)]
            for each in (self._blank, *views):
                each.display = each is showing
            if not getattr(self.screen, "in_form", False):
                self.screen.set_focus(showing, scroll_visible=False)
            if old := [each for each in views if each not in self._widgets.values()]:
                await self.remove_children(old)
            self.on_line_view_moved()

    def is_provisional(self) -> bool:
        """Whether the views stand in for others that are on their way."""
        return False

    def _return_to_place(self) -> None:
        """The same view of a new result has its cursor where the old one's was."""
        if self.widget and self._place_left[0] == self.view_title and self._place_left[1]:
            self.widget.call_after_refresh(self.widget.go_to, self._place_left[1])

    def on_resize(self) -> None:
        """The notes get a line or two. A short table is followed at once by all of them that fit."""
        size = self.size if self.size.height else self.screen.size
        width, height = max(size.width - 2, 10), size.height - 2 - self._settings.display
        view = self._views[self.chosen] if self.chosen < len(self._views) else None
        spare, most = 0, 1
        if self.widget and isinstance(view, Listing):
            self.widget.styles.max_height = rows = getattr(self.widget, "rows_needed", len(view.rows) + 2)
            spare, most = height - rows, 3
        # The first warning always shows, for it may void the result; the others where there is room.
        lines = [
            line
            for notice in self.own_warnings()[: max(spare // 4, 1)]
            for line in warning_lines(notice, self._fixes(), self.own_settings(), width, most)
        ]
        lines += map(Content, within(self.notes(), width, max(spare - len(lines), (height + 1) // 8, 1)))
        self._notes.display = bool(lines)
        self._notes.say(Content("\n").join(lines))

    def own_warnings(self) -> Sequence[Notice]:
        """Those that stand on the pane itself."""
        return ()

    def on_line_view_moved(self) -> None:
        self.on_resize()
        self._status.say(Content("\n".join(self.status())), layout=False)

    def _all_notices(self) -> list[Notice]:
        """First why the form's options were not run, if so; then the warnings; then the notes."""
        refusal = self.session.refusal if self.session.stale else None
        refused = [Notice("", f"Not run: {refusal.template}", refusal.fix)] if refusal else []
        return sorted([*refused, *self.notices()], key=is_note)

    def _fixes(self) -> list[Fix]:
        return [self.error.fix] if self.error and self.error.fix else fixes(self._all_notices())

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "control":
            assert isinstance(parameters[0], int)
            analyses, key = _KEYS[parameters[0]]
            return self.analysis in analyses and (key.when(self) if key.when else self.widget is not None)
        if action == "fix":
            return parameters[0] in range(len(self._fixes()))
        if action in ("find", "find_next", "export"):
            return self.widget is not None
        return action != "view" or self.has_tabs()

    async def apply(self, fix: Fix) -> None:
        """Make this one change, and show what comes of it."""
        await self.bench.fix(fix)
        await self.bench.live.follow()

    def action_control(self, place: int) -> None:
        self.flows.start(partial(_KEYS[place][1].flow, self))

    def action_fix(self, place: int) -> None:
        self.flows.start(partial(self.apply, self._fixes()[place]))

    async def ready(self) -> bool:
        """Wait for views that are on their way, and say whether there is one."""
        return self.widget is not None

    async def choose_view(self, place: int) -> None:
        self.chosen, self.wanted_view = place, ""

    def action_view(self, step: int) -> None:
        async def turn() -> None:
            if await self.ready():
                await self.choose_view((self.chosen + step) % len(self._views))

        self.flows.start(turn)

    def action_find(self) -> None:
        async def find() -> None:
            prompt = Prompt("Find", "Any part of a name. Afterwards, n finds the next.", self._sought)
            if await self.ready() and (text := await self.flows.ask(prompt)):
                self._sought = text
                self.action_find_next()

        self.flows.start(find)

    def action_find_next(self) -> None:
        if self.widget and self._sought and not self.widget.search(self._sought):
            self.flows.say(f'Nothing here holds "{self._sought}".')

    def action_export(self) -> None:
        async def export() -> None:
            if not await self.ready():
                return
            await self.bench.live.settled()
            run = await self.session.whole_run(self.flows.progress) if self.session.run else None
            await self.bench.export(self.export_choices(run))

        self.flows.start(export)

    def action_warnings(self) -> None:
        async def read() -> None:
            parts = [
                notices_text(self._all_notices(), "\n\n", self.own_settings()),
                *map(Content, [*self.notes(), *self.further_notes()]),
            ]
            text = Content("\n\n").join(part for part in parts if part) or Content("There are no warnings.")
            fix = next(iter(fixes(self._all_notices())), None)
            if await self.flows.ask(Page("Warnings and notes", text, fix.label if fix else "", "F5")) and fix:
                await self.apply(fix)

        self.flows.start(read)
