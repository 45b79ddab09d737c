"""What the user can do from any screen: open, select, run, export. The screens share one `Workbench`."""

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from textual.app import App
from textual.screen import Screen

from compahtui.core.errors import DataError, OptionError, OutputError
from compahtui.core.notice import Fix
from compahtui.core.options import Options
from compahtui.core.output_choices import STOP
from compahtui.core.words import listed
from compahtui.formats import commdat
from compahtui.formats.atomic import write_lines
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.screens.flows import Flows
from compahtui.widgets.dialog import Page, Prompt
from compahtui.workflow import preferences, remembered
from compahtui.workflow.entering import amended
from compahtui.workflow.opening import Opened, open_source
from compahtui.workflow.saved_run import SavedRun
from compahtui.workflow.session import Session
from compahtui.workflow.source import Selection, Source
from compahtui.workflow.tasks import reselect

if TYPE_CHECKING:
    from compahtui.workflow.offers import Offer


class Workbench:
    """Its coroutines are flows: start them with `flows.start`."""

    def __init__(self, app: App[Any], session: Session, *, ascii_only: bool) -> None:
        self.app, self.session, self.ascii_only = app, session, ascii_only
        self.flows = Flows(app, self.redraw, self.fix_and_run)
        self.form_problem = ""
        """What is wrong with a value that stands typed in the form."""

    async def redraw(self) -> None:
        """Bring the topmost of our screens up to date, under whatever dialog is open."""
        for screen in reversed(self.app.screen_stack):
            if sync := getattr(screen, "sync", None):
                await sync()
                return

    def push(self, screen: Screen[None]) -> None:
        """Show a screen over the present one, which is brought up to date when the new one closes."""

        async def show() -> None:
            await self.app.push_screen(screen, lambda _: self.flows.start(self.redraw))

        self.flows.start(show)

    async def go(self, mode: str) -> None:
        await self.app.switch_mode(mode)
        await self.redraw()

    def save_run(self) -> None:
        try:
            self.session.save()
        except OutputError as error:
            self.flows.say(f"This run will not outlast the app. {error}", warning=True)

    async def pick_file(self) -> None:
        from compahtui.screens.file_picker import FilePicker

        if path := await self.flows.ask(FilePicker()):
            await self.open(Source(path))

    async def open(self, source: Source) -> None:
        """The preview opens by itself when the reading is in doubt or refused."""
        self.flows.progress(f"Reading {source.name}")
        recalled = remembered.recall(source.path) if source.layout == Layout() else None
        source = replace(source, layout=recalled or source.layout)
        opened = None
        try:
            opened = await self.session.jobs.run(self.flows.progress, open_source, source)
        except DataError:
            if not source.path.is_file():
                raise
        if opened is None or (opened.in_doubt and recalled is None):
            await self.preview(source, surprise=True)
        else:
            await self._use(opened)

    async def preview(self, source: Source, *, surprise: bool = False) -> None:
        from compahtui.screens.preview import PreviewScreen

        if opened := await self.flows.ask(PreviewScreen(source), surprise=surprise):
            with suppress(OutputError):
                remembered.remember(source.path, opened.source.layout)
            await self._use(opened)

    async def _use(self, opened: Opened) -> None:
        self.save_run()
        self.session.use(opened)
        preferences.remember_file(opened.source.path)
        await self.go("options")

    async def select(self, selection: Selection) -> None:
        opened = self.session.need_opened()
        if selection != opened.source.selection:
            self.flows.progress("Selecting")
            await self._use(await self.session.jobs.run(self.flows.progress, reselect, opened, selection))

    async def fix(self, fix: Fix) -> None:
        """A fix changes options, or how the data are selected, or both."""
        session = self.session
        session.options = session.options.changed(Options.own(fix.changes))
        if selecting := Selection.own(fix.changes):
            await self.select(amended(session.need_opened().source.selection, selecting))

    async def fix_and_run(self, fix: Fix) -> None:
        await self.fix(fix)
        await self.run()

    async def run(self) -> None:
        session, flows = self.session, self.flows
        if self.form_problem:
            await self.go("options")
            raise OptionError(f"{self.form_problem} Correct it, or take it back with esc.")
        if session.options.runs == STOP:
            raise OptionError(
                "#Runs is 0, which means stop: nothing is run.", Fix("Run with #Runs 1", {"runs": 1})
            )
        if not await flows.may_write(session.files_to_write(), session.need_opened().source.inputs()):
            return
        self.save_run()
        flows.progress("Starting")
        await session.make_run(flows.progress)
        self.save_run()
        await self.go("results")
        flows.progress("Writing files")
        if files := await session.write_files(flows.progress):
            flows.say(f"Wrote {listed([str(path) for path in files])}")

    async def reopen(self, saved: SavedRun) -> None:
        self.save_run()
        self.session.show_saved(saved)
        await self.go("results")
        self.flows.progress(f"Reading {saved.source.name}")
        await self.session.revive(self.flows.progress)

    async def restore(self, saved: SavedRun) -> None:
        """Put a run's options in the form."""
        self.session.options = saved.options
        if self.session.opened is None:
            await self.open(saved.source)
        await self.go("options")
        self.flows.say(f"The form has the options of run {saved.number}.")

    def _inputs(self) -> list[Path]:
        sources = [each.source for each in (self.session.opened, self.session.shown) if each]
        return [path for source in sources for path in source.inputs()]

    async def export(self, offers: Sequence["Offer"]) -> None:
        from compahtui.screens.export import ExportDialog
        from compahtui.workflow.offers import write_offer

        about = self.session.shown or self.session.opened
        stem = Path(about.source.name.removesuffix(".gz")).stem if about else "compahtui"
        if (chosen := await self.flows.ask(ExportDialog(offers, stem))) is None:
            return
        offer, path = chosen
        if not await self.flows.may_write([path], self._inputs()):
            return
        self.flows.progress(f"Writing {path.name}")
        for notice in await self.session.jobs.run(self.flows.progress, write_offer, offer, path):
            self.flows.say(notice.message, warning=True)
        self.flows.say(f"Wrote {path}")
        if offer.is_data and await self.flows.ask(
            Page("Open it?", f"{path} is a table of data.", "Open"), surprise=True
        ):
            await self.open(Source(path))

    async def save_comm(self) -> None:
        if self.form_problem:
            raise OptionError(f"{self.form_problem} Correct it, or take it back with esc.")
        session, explanation = (
            self.session,
            "A file named COMM.DAT sets the options whenever compahtui starts in its folder.",
        )
        if (name := await self.flows.ask(Prompt("Save the options", explanation, "COMM.DAT"))) is None:
            return
        path = Path(os.path.expanduser(name))  # noqa: PTH111 - it never raises
        if not await self.flows.may_write([path], self._inputs()):
            return
        m_used = session.shown.nessm if session.shown and session.shown.options == session.options else None
        write_lines(path, commdat.lines(session.options, m_used), newline="\r\n")
        beyond = commdat.beyond_compah96(session.options)
        caveat = f". COMPAH96 could not repeat this run from it: {listed(beyond)}." if beyond else ""
        self.flows.say(f"Wrote {path}{caveat}", warning=bool(beyond))
