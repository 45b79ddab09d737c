"""The Project screen: the entries, and building them."""

from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.content import Content
from textual.widget import Widget

from compahtui.analyses.request import Request
from compahtui.core.errors import CompahError, DataError
from compahtui.core.notice import Notice
from compahtui.core.words import counted
from compahtui.files.targets import WouldOverwrite
from compahtui.project.build import Build, build_project
from compahtui.project.folder import remove_drafts
from compahtui.project.reading import Entry, Project
from compahtui.render.summaries import changes_text, method_text
from compahtui.render.views import Listing
from compahtui.screens.base import MainScreen
from compahtui.screens.panes.pane import Pane, Tab
from compahtui.screens.workbench import Workbench
from compahtui.widgets.dialog import Page, Prompt
from compahtui.widgets.keys import Command
from compahtui.widgets.views.listing_sheet import ListingSheet

_EMPTY = (
    "A project remembers your analyses, and builds a report of them, again and again.\n\n"
    "Press P on any result to add it, with its settings. ctrl+o opens a project that you have."
)


def _settings_text(request: Request) -> str:
    parts = changes_text(request.settings, request.spec.settings())
    return " · ".join([*parts, *([method_text(request.options)] if request.spec.takes_options else [])])


def _build_text(built: Build, *, check: bool) -> str:
    parts = (
        []
        if check
        else [f"report.html, report.docx, tables.xlsx, figures and results.json are in\n{built.folder}"]
    )
    parts += [f'! "{name}" failed: {cause}' for name, cause in built.failures.items()]
    parts += (
        ["\n".join(["Since the last build:", *(f"  {line}" for line in built.changes)])]
        if built.changes
        else []
    )
    parts += (
        [f"The report holds {counted(len(built.notices), 'warning')}."] if built.notices and not check else []
    )
    return "\n\n".join(parts)


class ProjectPane(Pane):
    HELP = """\
A project is a list of analyses, each with its data and settings. **P** on any result adds one, and **ctrl+r**
builds a report of them all, for the browser and for Word. Correct the data or add a year, build again, and it
tells what changed. The project is a text file that you may also edit; your comments and edits are kept."""
    DEFAULT_CSS = "ProjectPane #status { height: 2; }"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("ctrl+r", "build(False)", "Build", tooltip="Make every analysis, and write the report"),
        Binding("enter", "open", "Open", tooltip="Show this entry's result", priority=True),
        Binding("o", "settings", "Rename", tooltip="Name this entry, which heads its section"),
        Binding("less_than_sign", "reorder(-1)", "Up", tooltip="Move this entry up"),
        Binding("greater_than_sign", "reorder(1)", "Down", tooltip="Move this entry down"),
        Binding("delete", "remove", "Remove", tooltip="Take this entry out of the project"),
    ]
    ACTIONS = (
        Command("Note", "annotate", "Write a note that stands above this entry in the report"),
        Command("Title", "title", "Give the report its title"),
        Command("Introduction", "introduce", "Write the note that opens the report"),
        Command("Check", "build(True)", "Compare with the last build, and write nothing"),
    )

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self.project: Project | None = None
        self._problem: CompahError | None = None
        self._wanted = ""
        """The entry to put the cursor on."""
        self._folders: dict[Path, Path] = {}

    @property
    def current(self) -> Entry | None:
        row = self.widget.source_row if isinstance(self.widget, ListingSheet) else None
        return None if row is None or self.project is None else self.project.entries[row]

    def heading(self, width: int) -> Content:
        return Content.styled(f" {self.project.title if self.project else 'Report'}", "bold")

    def tabs(self) -> Sequence[Tab]:
        try:
            self.project, self._problem = self.session.project.current(), None
        except CompahError as error:
            self.project, self._problem = None, error
        if self._problem:
            raise DataError(
                f"{self._problem.template}\n\nCorrect the file in an editor; it is read again when "
                "you save it."
            )
        if not (self.project and self.project.entries):
            raise DataError(_EMPTY)
        rows = [
            (
                number,
                entry.name,
                entry.request.analysis,
                "yes" if entry.note else None,
                _settings_text(entry.request),
            )
            for number, entry in enumerate(self.project.entries, 1)
        ]
        listing = Listing("Report", ("No.", "Entry", "Command", "Note", "Settings"), rows)
        return [Tab("Report", partial(ListingSheet, listing), rows)]

    async def sync(self, *, focus: bool = True) -> None:
        self._wanted = self._wanted or (self.current.name if self.current else "")
        await super().sync()
        names = [entry.name for entry in self.project.entries] if self.project else []
        if isinstance(self.widget, ListingSheet) and self._wanted in names:
            self.widget.call_after_refresh(self.widget.go_to, names.index(self._wanted))
        self._wanted = ""

    def status(self) -> Sequence[str]:
        if (entry := self.current) is None:
            return ()
        files = ", ".join(path.name for path in entry.request.inputs())
        return " · ".join(filter(None, (files, _settings_text(entry.request)))), " ".join(entry.note.split())

    def notices(self) -> Sequence[Notice]:
        return self.current.notices if self.current else ()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action in ("open", "settings", "annotate", "reorder", "remove", "build", "title", "introduce"):
            return self.current is not None
        return super().check_action(action, parameters)

    def action_open(self) -> None:
        assert self.current
        self.flows.start(
            partial(self.bench.show_request, self.current.request, "".join(self.current.show[:1]))
        )

    def _ask_text(self, entry: str | None, key: str, prompt: Prompt) -> None:
        async def ask() -> None:
            if (text := await self.flows.ask(prompt)) is not None:
                self.session.project.set_text(entry, key, "" if text == "-" else text)
                self._wanted = text if key == "name" else ""

        self.flows.start(ask)

    def _ask_note(self, entry: str | None, heading: str, note: str) -> None:
        if "\n" in note.strip():
            self.flows.say(
                "This note has several lines. Edit it in the project's file, so that they are kept."
            )
        else:
            self._ask_text(
                entry,
                "note",
                Prompt(heading, "It stands in the report as you type it. A - removes it.", note),
            )

    def action_settings(self) -> None:
        assert self.current
        self._ask_text(
            self.current.name, "name", Prompt("Rename", "The heading of its section.", self.current.name)
        )

    def action_annotate(self) -> None:
        assert self.current
        self._ask_note(self.current.name, f"Note on {self.current.name}", self.current.note)

    def action_title(self) -> None:
        assert self.project
        self._ask_text(None, "title", Prompt("Title", "The title of the report.", self.project.title))

    def action_introduce(self) -> None:
        assert self.project
        self._ask_note(None, "Introduction", self.project.note)

    def action_reorder(self, step: int) -> None:
        async def move(name: str) -> None:
            self.session.project.move(name, step)

        assert self.current
        self.flows.start(partial(move, self.current.name))

    def action_remove(self) -> None:
        async def remove(name: str) -> None:
            if await self.flows.confirm(f'Remove "{name}"?', "Its note goes with it.", "remove it"):
                self.session.project.remove(name)

        assert self.current
        self.flows.start(partial(remove, self.current.name))

    def action_build(self, check: bool) -> None:
        async def build(project: Project) -> None:
            why = "The folder for the report. A build replaces only what an earlier build wrote there."
            usual = self._folders.get(project.path, project.usual_folder)
            prompt = Prompt("Check the last build" if check else "Build the report", why, str(usual))
            if (name := await self.flows.ask(prompt)) is None:
                return
            folder = self._folders[project.path] = Path(name).expanduser()
            try:
                built = await self._build(project, folder, check, False)
            except WouldOverwrite as existing:
                if not await self.flows.confirm("Overwrite?", existing.question, "overwrite"):
                    return
                built = await self._build(project, folder, check, True)
            await self.flows.ask(
                Page("Checked" if check else "Built", _build_text(built, check=check)), surprise=True
            )

        assert self.project
        self.flows.start(partial(build, self.project))

    async def _build(self, project: Project, folder: Path, check: bool, overwrite: bool) -> Build:
        self.flows.progress("Building")
        try:
            return await self.session.jobs.run(
                self.flows.progress, build_project, project.path, folder, check, overwrite
            )
        finally:
            # Cancelling ends the worker where it stands.
            if not check:
                remove_drafts(folder)


class ProjectScreen(MainScreen):
    pane: ProjectPane
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "app.go_to(1)", show=False)]
    _WATCH_EVERY = 1.0
    """Seconds between looks at the file, which an editor may change."""

    def body(self) -> Iterable[Widget]:
        self.pane = ProjectPane(self.bench)
        yield self.pane

    def on_mount(self) -> None:
        self.set_interval(self._WATCH_EVERY, self._watch)

    async def _watch(self) -> None:
        if self.is_current and not self.flows.busy and self.session.project.changed:
            await self.sync()

    def subject(self) -> tuple[str, str]:
        path, project = self.session.project.path, self.pane.project
        if path is None:
            return "No project yet", "P starts one"
        return path.name, counted(len(project.entries), "entry", "entries") if project else "not read"
