"""What every screen shares: where the user is, and opening, selecting, fixing and running."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

from textual.app import App
from textual.screen import Screen

from compahtui.analyses import load_spec
from compahtui.analyses.inputs import data_design
from compahtui.analyses.request import Request
from compahtui.core.data.matrix import samples_of
from compahtui.core.design.declaration import Declaration
from compahtui.core.errors import CompahError, DataError, OptionError, OutputError
from compahtui.core.finding import DesignQuestion
from compahtui.core.notice import Fix, Notice
from compahtui.core.options import Options
from compahtui.core.words import listed
from compahtui.files.opening import HoldsOptions, Opened, open_source
from compahtui.files.option_sources import read_comm
from compahtui.files.source import Selection, Source
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.screens.background import Background
from compahtui.screens.flows import Flows
from compahtui.screens.live import Live
from compahtui.session.analysis_state import Method, method_for, method_named, tree_method
from compahtui.session.choices import same_file
from compahtui.session.clipboard import to_system_clipboard
from compahtui.session.form.field_parsing import amended
from compahtui.session.jobs.worker_jobs import reselect
from compahtui.session.session import Session
from compahtui.session.storage import designs, layouts, preferences
from compahtui.widgets.dialog import Question

Place = Literal["options", "results", "runs", "report"]
"""The first two are one screen, and say whether the form or the page has the keys."""
PLACES: dict[Place, str] = {"options": "f2", "results": "f3", "runs": "f4", "report": "f9"}


@dataclass(frozen=True, eq=False)
class Visit:
    """A turn to a page, which then opens on the view of this title, or else on its first."""

    method: Method
    view: str = ""


class Workbench:
    """Its coroutines are flows: start them with `flows.start`."""

    def __init__(
        self, app: App[Any], session: Session, first_notices: tuple[Notice, ...], *, ascii_only: bool
    ) -> None:
        self.app, self.session, self.ascii_only = app, session, ascii_only
        self.first_notices, self.first_options = first_notices, session.options
        self.flows = Flows(app, self.redraw, self.fix, self._keep_up)
        self.live, self.background = Live(app, session, self.flows, self.redraw), Background(app, self.redraw)
        self.place: Place = "options"
        self.visit = Visit(tree_method())
        self.form_problem = ""
        """What is wrong with a value that stands typed in the form."""

    # Moving about

    async def redraw(self) -> None:
        """Bring the topmost of our screens up to date, under whatever dialog is open."""
        for screen in reversed(self.app.screen_stack):
            if sync := getattr(screen, "sync", None):
                await sync()
                return

    async def push(self, screen: Screen[None]) -> None:
        """Show a screen over the present one, which is brought up to date when the new one closes."""
        await self.app.push_screen(screen, lambda _: self.flows.start(self.redraw))

    async def go(self, place: Place) -> None:
        while len(self.app.screen_stack) > 1:
            await self.app.pop_screen()
        self.place = place
        await self.app.switch_mode("options" if place == "results" else place)
        if place == "results":
            await self.live.follow(only_if_quick=True)

    async def show(self, method: Method, view: str = "") -> None:
        """Turn to an entry's page."""
        if method.entry.preset:
            settings = self.session.choices.settings_of(method)
            self.session.set_settings(method, settings.changed(method.entry.preset))
        self.visit = Visit(method, view or method.entry.view)
        await self.go("results")

    async def show_request(self, request: Request, view: str = "") -> None:
        """Open a request's data, take over its options and settings, and turn to the view of this title."""
        session, progress = self.session, self.flows.progress
        method = method_for(request.analysis, request.settings, view)
        if request.source:
            progress(f"Reading {request.source.name}")
            self.save_run()
            session.use(await session.work.open(request.source, session.opened, progress))
        if request.spec.takes_options:
            session.set_options(request.options)
        session.change_options({"seed": request.options.seed})
        other = await session.second_run(request.versus, progress) if request.versus else None
        named = getattr(request.settings, "mark_by", None) or getattr(request.settings, "by", None)
        choices = session.choices.with_factor(named if isinstance(named, str) else "")
        states = choices.analyses.changed(method, settings=request.settings, other=other)
        session.choose(choices, analyses=states, look=request.look, scale=None, stepped="simopt")
        self.visit = Visit(method, view)
        await self.go("results")

    def showing(self) -> tuple[Request, str] | None:
        """Return the request that would repeat what is on the screen, and the title of its view."""
        showing = getattr(self.app.screen, "showing", None)
        shown = showing() if showing else None
        return shown and (replace(shown[0], look=self.session.choices.look), shown[1])

    def copy(self, text: str, what: str) -> None:
        if not self.app.is_headless and to_system_clipboard(text):
            self.flows.say(f"{what} is on the clipboard.")
        else:
            self.app.copy_to_clipboard(text)
            self.flows.say(
                f"{what} was offered to the terminal's clipboard. If it is not there, export it (e)."
            )

    # The data

    async def ask_file(self, heading: str) -> Path | None:
        from compahtui.screens.dialogs.file_picker import FilePicker

        return await self.flows.ask(FilePicker(heading))

    async def read(self, source: Source) -> Opened:
        self.flows.progress(f"Reading {source.name}")
        return await self.session.jobs.run(self.flows.progress, open_source, source)

    async def open(self, source: Source) -> None:
        """The preview opens by itself when the reading is in doubt or refused."""
        recalled = layouts.recall(source.path) if source.layout == Layout() else None
        source = replace(source, layout=recalled or source.layout)
        opened = None
        try:
            opened = await self.read(source)
        except HoldsOptions:
            self.session.set_options(read_comm(source.path))
            self.flows.say(f"{source.name} holds options, which are now in the form.")
            await self.go("options")
            return
        except DataError:
            if not source.path.is_file():
                raise
        if opened is None or (opened.in_doubt and recalled is None):
            await self.preview(source, surprise=True)
        else:
            await self.use(opened)
        await self._recall_design()

    async def _recall_design(self) -> bool:
        """Declare the design that is remembered for the open file, if it has none and that one still fits."""
        opened = self.session.opened
        known = designs.recall(opened.source.path) if opened and not designs.declared(opened.source) else {}
        if not (opened and known):
            return False
        source = replace(opened.source, selection=opened.source.selection.changed(known))
        try:
            data_design(again := replace(opened, source=source))
        except CompahError:
            return False
        self.session.choose(opened=again)
        return True

    async def settle(self, question: DesignQuestion) -> None:
        """Ask the question on which a finding turns, and declare the answer's design."""
        if await self._recall_design():
            return
        answers = [(each.label, each.detail) for each in question.answers]
        text = f"{question.text}\n\nThe finding depends on this. Your answer is remembered with the file."
        place = await self.flows.ask(Question("One question about the survey", text, answers), surprise=True)
        if place is not None:
            await self.select(
                self.session.need_opened().source.selection.changed(question.answers[place].changes)
            )

    async def preview(self, source: Source, *, surprise: bool = False) -> None:
        from compahtui.screens.preview.screen import PreviewScreen

        if opened := await self.flows.ask(PreviewScreen(source), surprise=surprise):
            layouts.remember(source.path, opened.source.layout)
            await self.use(opened)

    async def reread(self) -> None:
        await self.preview(self.session.need_opened().source)

    async def use(self, opened: Opened) -> None:
        """Turn to these data. If they are of the file that was open, the user stays with its results."""
        stays = same_file(self.session.opened, opened)
        self.save_run()
        self.session.use(opened)
        preferences.remember_file(opened.source.path)
        if len(samples_of(opened.data)) == 1:
            # One sample, as in CASDAT.DAT, can only be meant for the neutral models.
            await self.show(method_named("caswell"))
            return
        self.visit = self.visit if stays else Visit(tree_method())
        await self.go("results" if stays and self.place == "results" else "options")

    async def select(self, selection: Selection) -> None:
        opened = self.session.need_opened()
        if selection != opened.source.selection:
            self.flows.progress("Selecting")
            await self.use(await self.session.jobs.run(self.flows.progress, reselect, opened, selection))
            self._remember_design(opened)

    def _remember_design(self, before: Opened | None) -> None:
        now = self.session.opened
        same = same_file(now, before)
        if now and before and same and designs.declared(now.source) != designs.declared(before.source):
            designs.remember(now.source)

    async def follow_file(self) -> bool:
        """Take up a change of the open file. False if the user had to check it, so that no run follows."""
        session = self.session
        self.save_run()
        change = await session.file_watch.read_again(session.need_opened(), session.jobs, self.flows.progress)
        if change.opened:
            session.choose(session.choices.with_data(change.opened), undoable=False)
        if change.message:
            self.flows.say(change.message, warning=True)
        if change.needs_preview:
            await self.preview(session.need_opened().source, surprise=True)
        return not change.needs_preview

    async def _keep_up(self) -> None:
        if self.session.file_changed:
            await self.follow_file()

    # Changing and running

    async def change(self, changes: Mapping[str, object]) -> None:
        """Change options, and unless the user is in the form, show the result."""
        self.session.change_options(changes, hold_cut=self.place != "options")
        if self.place != "options":
            await self.go("results")
            if self.visit.method.is_run:
                await self.live.follow()

    async def fix(self, fix: Fix) -> None:
        """Apply a fix, and show its result. With the key "analysis" it leads to another page."""
        session, method, changes = self.session, self.visit.method, dict(fix.changes)
        if isinstance(question := changes.get("question"), DesignQuestion):
            await self.settle(question)
            return
        if name := changes.pop("analysis", None):
            kind = load_spec(str(name)).settings
            method = method_for(str(name), kind().changed(kind.own(changes)))
        if own := method.spec.settings.own(changes):
            session.set_settings(method, session.choices.settings_of(method).changed(own))
        changes = {key: value for key, value in changes.items() if key not in own}
        if reading := Layout.own(changes):
            source = session.need_opened().source
            source = replace(source, layout=source.layout.changed(reading))
            await self.use(await self.read(source))
            layouts.remember(source.path, source.layout)
        if selecting := Selection.own(changes):
            selection = amended(session.need_opened().source.selection, selecting)
            await self.select(selection.changed(Declaration.own(changes)))
        if name or (not method.is_run and (own or selecting)):
            self.visit = Visit(method)
        await self.change(Options.own(changes))
        self.flows.say(f"Done: {fix.label}. ctrl+z undoes it.")

    async def refuse_typing(self) -> None:
        """Go back to a field whose value is wrong, if there is one, and say so."""
        if problem := self.form_problem:
            await self.go("options")
            raise OptionError(f"{problem} Correct it, or take it back with esc.")

    def save_run(self) -> None:
        try:
            self.session.save()
        except OutputError as error:
            self.flows.say(f"This run will not outlast the app. {error}", warning=True)

    async def run(self) -> None:
        """Make a run that is kept, and write its files."""
        session, flows = self.session, self.flows
        await self.refuse_typing()
        session.refuse_stop()
        if not await self.follow_file():
            return
        hint = " To give other names, press ctrl+p and choose Output files."
        if not await flows.may_write(session.run_files.planned(session.choices), session.inputs(), hint):
            return
        if not session.work.at_hand(session.need_opened(), session.options):
            flows.progress("Starting")
        await session.make_run(flows.progress)
        self.save_run()
        await self.go("results")
        if session.run_files.are_due(session.choices):
            await self.redraw()
            run = await session.whole_run(flows.progress)
            if files := await session.run_files.write(run, session.choices, session.jobs, flows.progress):
                flows.say(f"Wrote {listed([str(path) for path in files])}")

    async def undo(self, back: bool) -> None:
        """Take the last change back, or make it again."""
        before, (verb, done) = self.session.choices, ("undo", "Undone") if back else ("redo", "Redone")
        self.save_run()
        if self.session.travel(back=back):
            self._remember_design(before.opened)
            self.flows.say(f"{done}: {self.session.choices.changes_from(before)}.")
        else:
            self.flows.say(f"There is nothing to {verb}.")
