"""The Report screen: the report's sections, its labels and its warnings."""

from collections.abc import Iterable, Sequence
from functools import lru_cache, partial
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.content import Content
from textual.widget import Widget
from textual.widgets import Input, Static, TextArea

from compahtui.core.errors import DataError
from compahtui.core.words import clean_text, counted
from compahtui.files.source import file_stamp
from compahtui.project.listings import labels_listing, sections_listing, warnings_listing
from compahtui.project.reading import Entry, Project, ProjectError, TextEntry, parse_project
from compahtui.render.views import Listing
from compahtui.screens.base import MainScreen
from compahtui.screens.flows import as_flow
from compahtui.screens.panes.pane import Pane, Tab
from compahtui.screens.project.adding import changing, current_report, save_report
from compahtui.screens.project.building import build_report, draft_report
from compahtui.screens.workbench import Workbench
from compahtui.widgets.dialog import Dialog, Prompt
from compahtui.widgets.keys import Command
from compahtui.widgets.views.listing_sheet import ListingSheet

_EMPTY = (
    "Press enter to draft a whole report of these data.\n\nOr collect your own: P adds any result, with "
    "its settings."
)
_KEYS = {
    "Sections": "o edits heading and text · < > move · del removes · P adds text · ^s saves",
    "Labels": "enter sets the name that the report prints · del removes it",
    "Warnings": "enter marks it as checked, and it then stands only in record.html",
}
_parsed = lru_cache(1)(parse_project)


class TextDialog(Dialog[tuple[str, str]]):
    """Gives a heading, and a note of any number of lines."""

    DEFAULT_CSS = "TextDialog TextArea { height: 12; margin-top: 1; background: $panel; }"
    BINDINGS: ClassVar[list[BindingType]] = [Binding("ctrl+s", "save", show=False)]

    def __init__(self, heading: str, text: TextEntry) -> None:
        super().__init__(heading, [("tab", "Heading or text"), ("^s", "Done"), ("esc", "Cancel")])
        self._name_line, self._note = Input(text.name, compact=True), TextArea(text.note, compact=True)

    def body(self) -> Iterable[Widget]:
        how = "*Italics*, **bold**, - for a list, and a blank line for a new paragraph."
        yield from (self._name_line, self._note, Static(Content(how), classes="quiet"))

    def on_input_submitted(self) -> None:
        self._note.focus()

    def action_save(self) -> None:
        self.dismiss((clean_text(self._name_line.value), self._note.text.strip()))


class ProjectPane(Pane):
    HELP = """\
**P** on any result adds it to the report, and **ctrl+r** builds that for the browser and for Word. Correct
the data, build again, and it tells what changed. **Labels** are the names to print. A warning that you have
checked stands only in record.html. All this is kept in a project, a text file that you may also edit."""
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("ctrl+r", "build(False)", "Build", tooltip="Make every analysis, and write the report"),
        Binding("enter", "draft", "Draft", priority=True),
        Binding("o", "settings", "Edit", tooltip="Edit this heading and its text, or this label"),
        Binding("enter", "open", "Open", tooltip="Show this result, or edit this row", priority=True),
        Binding(
            "P", "add_to_report", "Add text", tooltip="Add a section of your own words, such as a Discussion"
        ),
        Binding("ctrl+s", "save", "Save", tooltip="Save the report's project under a name"),
        Binding("less_than_sign", "step(-1)", "Move", key_display="< >", tooltip="Move this section up"),
        Binding("greater_than_sign", "step(1)", "Move down", show=False, tooltip="Move this section down"),
        Binding("delete", "remove", "Remove", tooltip="Take this section or label out of the report"),
    ]
    ACTIONS = (Command("Check", "build(True)", "Compare with the last build, and write nothing"),)

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self.project: Project | None = None
        self._listings: dict[str, Listing] = {}

    @property
    def _section(self) -> TextEntry | None:
        """The one under the cursor. The first row is the title."""
        row = self.row if self.view_title == "Sections" else None
        return self.project.sections[row - 1] if self.project and row else None

    @property
    def _key(self) -> str:
        """The first cell of the cursor's row."""
        return str(self._listings[self.view_title].rows[self.row or 0][0])

    def heading(self, width: int) -> Content:
        return Content.styled(f" {self.project.title if self.project else 'Report'}", "bold")

    def tabs(self) -> Sequence[Tab]:
        self.project = None
        try:
            report = current_report(self.session)
            project = _parsed(report.text, report.path) if report.text else None
        except ProjectError as error:
            raise DataError(
                f"{error.template}\n\nCorrect the file in an editor; it is then read again."
            ) from None
        if not (project and project.sections):
            raise DataError(_EMPTY)
        self.project, opened = project, self.session.opened
        listings = (
            sections_listing(project),
            labels_listing(project, opened),
            warnings_listing(project, opened),
        )
        self._listings = {each.title: each for each in listings if each.rows}
        return [Tab(title, partial(ListingSheet, each), each.rows) for title, each in self._listings.items()]

    def status(self) -> Sequence[str]:
        return [_KEYS.get(self.view_title, "")]

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "draft":
            return self.error is not None and self.error.template == _EMPTY
        if action in ("step", "remove"):
            return self._section is not None or (action == "remove" and self.view_title == "Labels")
        if action in ("open", "settings", "add_to_report", "save", "build"):
            return self.project is not None
        return super().check_action(action, parameters)

    def action_draft(self) -> None:
        self.flows.start(draft_report, self.bench)

    def action_build(self, check: bool) -> None:
        self.flows.start(build_report, self.bench, check)

    def action_save(self) -> None:
        self.flows.start(save_report, self.bench)

    def action_open(self) -> None:
        if isinstance(entry := self._section, Entry):
            self.flows.start(self.bench.show_request, entry.request, "".join(entry.show[:1]))
        else:
            self.action_settings()

    def action_settings(self) -> None:
        edit = {"Labels": partial(self._label, self._key), "Warnings": partial(self._check, self._key)}
        self.flows.start(edit.get(self.view_title, partial(self._write, self._section)))

    async def _write(self, section: TextEntry | None) -> None:
        assert self.project
        before = section or TextEntry(self.project.title, self.project.note)
        if typed := await self.flows.ask(
            TextDialog("Heading and text" if section else "Title and introduction", before)
        ):
            note = typed[1] or ("" if type(section) is TextEntry else None)
            with changing(self.session) as project:
                project.set_keys(
                    section.name if section else None,
                    {"name" if section else "title": typed[0] or before.name, "note": note},
                )

    async def _label(self, key: str) -> None:
        assert self.project
        prompt = Prompt(
            f"Label for {key}", "The name to print in the report.", self.project.labels.get(key, "")
        )
        if label := await self.flows.ask(prompt):
            with changing(self.session) as project:
                project.set_label(key, label)

    async def _check(self, code: str) -> None:
        assert self.project
        with changing(self.session) as project:
            project.set_section("report", {"checked": sorted({*self.project.checked} ^ {code}) or None})

    @as_flow
    async def action_add_to_report(self) -> None:
        if typed := await self.flows.ask(TextDialog("A section of text", TextEntry("Discussion", ""))):
            with changing(self.session) as project:
                project.add_text(typed[0] or "Discussion", {"note": typed[1]})

    @as_flow
    async def action_step(self, step: int) -> None:
        assert self._section and self.widget and self.project and self.row
        with changing(self.session) as project:
            project.move(self._section.name, step)
        self.widget.go_to(min(max(self.row + step, 1), len(self.project.sections)))

    @as_flow
    async def action_remove(self) -> None:
        with changing(self.session) as project:
            project.remove(self._section.name) if self._section else project.set_label(self._key, None)
        self.flows.say("Removed. ctrl+z brings it back.")


class ProjectScreen(MainScreen):
    pane: ProjectPane
    _stamp: object = None

    def body(self) -> Iterable[Widget]:
        self.pane = ProjectPane(self.bench)
        yield self.pane

    def on_mount(self) -> None:
        self.set_interval(1.0, self._watch_file)

    async def _watch_file(self) -> None:
        """Follow the edits of another program."""
        report = self.session.choices.report
        stamp = file_stamp(report.kept_in) if report else None
        if self._stamp != stamp and self.is_current and not self.flows.busy:
            self._stamp = stamp
            await self.sync()

    def subject(self) -> tuple[str, str]:
        report, project = self.session.choices.report, self.pane.project
        if not (report and report.text):
            return super().subject()
        size = counted(len(project.sections) if project else 0, "section")
        return report.path.name if report.saved else "Report, not yet in a file", size
