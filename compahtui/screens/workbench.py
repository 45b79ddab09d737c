"""What the user can do from any screen: open, select, run, export. The screens share one `Workbench`."""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from textual.app import App
from textual.screen import Screen

from compahtui.core.data.matrix import samples_of
from compahtui.core.errors import CompahError, DataError, OptionError, OutputError
from compahtui.core.notice import Fix, Notice
from compahtui.core.options import Options
from compahtui.core.words import listed
from compahtui.files.opening import HoldsOptions, Opened, open_source
from compahtui.files.option_sources import read_comm
from compahtui.files.source import Selection, Source
from compahtui.formats.compah import commdat
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.formats.writing.atomic import write_lines
from compahtui.screens.commands.actions import OPENERS, PLACES, load
from compahtui.screens.flows import Flows
from compahtui.screens.live import Live
from compahtui.session.analysis_state import method_named
from compahtui.session.clipboard import to_system_clipboard
from compahtui.session.form.field_parsing import amended
from compahtui.session.jobs.worker_jobs import reselect
from compahtui.session.session import Session
from compahtui.session.storage import layouts, preferences
from compahtui.session.storage.saved_run import SavedRun
from compahtui.widgets.dialog import Page, Prompt
from compahtui.widgets.wording import in_app_words

if TYPE_CHECKING:
    from compahtui.analyses.request import Request
    from compahtui.session.analysis_state import Method
    from compahtui.session.export_choices import ExportChoice


class Workbench:
    """Its coroutines are flows: start them with `flows.start`."""

    def __init__(
        self, app: App[Any], session: Session, first_notices: tuple[Notice, ...], *, ascii_only: bool
    ) -> None:
        self.first_notices = first_notices
        self.app, self.session, self.ascii_only = app, session, ascii_only
        self.flows = Flows(app, self.redraw, self.fix_and_run, self._keep_up)
        self.live = Live(self)
        self.form_problem = ""
        """What is wrong with a value that stands typed in the form."""

    async def redraw(self) -> None:
        """Bring the topmost of our screens up to date, under whatever dialog is open."""
        for screen in reversed(self.app.screen_stack):
            if sync := getattr(screen, "sync", None):
                await sync()
                return

    async def push(self, screen: Screen[None]) -> None:
        """Show a screen over the present one, which is brought up to date when the new one closes."""
        await self.app.push_screen(screen, lambda _: self.flows.start(self.redraw))

    async def go(self, mode: str, *, draw: bool = True) -> None:
        """Turn to one of the `PLACES`."""
        while len(self.app.screen_stack) > 1:
            await self.app.pop_screen()
        await self.app.switch_mode(next(place.screen for place in PLACES if place.mode == mode))
        self.app.screen.enter(mode)  # type: ignore[attr-defined]
        if mode == "results":
            await self.live.follow(only_if_quick=True)
        if draw:
            await self.redraw()

    async def change(self, changes: Mapping[str, object], *, only_if_quick: bool = False) -> None:
        """Change options, and unless the user is in the form, show the result."""
        self.session.change_options(changes)
        if self._mode() != "options":
            await self.go("results", draw=False)
            await self.live.follow(only_if_quick=only_if_quick)

    def _mode(self) -> str:
        return str(getattr(self.app.screen_stack[0], "MODE", ""))

    def pin(self, saved: SavedRun) -> None:
        if self.session.pin(saved):
            self.flows.say(f"{saved.title} is the baseline: other results are set against it.")
        else:
            self.flows.say(f"{saved.title} is no longer the baseline.")

    def showing(self) -> "tuple[Request, str] | None":
        """The request that would repeat what is on the screen, and the title of its view."""
        showing = getattr(self.app.screen, "showing", None)
        shown = showing() if showing else None
        return shown and (replace(shown[0], look=self.session.look), shown[1])

    async def show(self, method: "Method", factor: str = "") -> None:
        """Go to an analysis, asking for its factor if it needs one."""
        await load("navigation:show")(self, method, factor)

    async def show_named(self, name: str, factor: str = "") -> None:
        await self.show(method_named(name), factor)

    async def show_request(self, request: "Request", view: str = "") -> None:
        """Open the request's data, take over its options and settings, and go to the view of this title."""
        await load("navigation:show_request")(self, request, view)

    def save_run(self) -> None:
        try:
            self.session.save()
        except OutputError as error:
            self.flows.say(f"This run will not outlast the app. {error}", warning=True)

    def copy(self, text: str, what: str) -> None:
        if not self.app.is_headless and to_system_clipboard(text):
            self.flows.say(f"{what} is on the clipboard.")
        else:
            self.app.copy_to_clipboard(text)
            self.flows.say(
                f"{what} was offered to the terminal's clipboard. If it is not there, export it (e)."
            )

    async def pick_file(self) -> None:
        from compahtui.screens.dialogs.file_picker import FilePicker

        if path := await self.flows.ask(FilePicker()):
            await self.open(Source(path))

    async def open(self, source: Source) -> None:
        """The preview opens by itself when the reading is in doubt or refused."""
        if opener := OPENERS.get(source.path.suffix.lower()):
            await load(opener)(self, source.path)
            return
        self.flows.progress(f"Reading {source.name}")
        recalled = layouts.recall(source.path) if source.layout == Layout() else None
        source = replace(source, layout=recalled or source.layout)
        opened = None
        try:
            opened = await self.session.jobs.run(self.flows.progress, open_source, source)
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

    async def preview(self, source: Source, *, surprise: bool = False) -> None:
        from compahtui.screens.preview import PreviewScreen

        if opened := await self.flows.ask(PreviewScreen(source), surprise=surprise):
            with suppress(OutputError):
                layouts.remember(source.path, opened.source.layout)
            await self.use(opened)

    async def reread(self) -> None:
        await self.preview(self.session.need_opened().source)

    async def use(self, opened: Opened) -> None:
        """Turn to these data. If they are of the file that was open, the user stays with its results."""
        before = self.session.opened
        self.save_run()
        self.session.use(opened)
        preferences.remember_file(opened.source.path)
        if len(samples_of(opened.data)) == 1:
            # One sample, as in CASDAT.DAT, can only be meant for the neutral models.
            await self.show_named("Neutral")
        elif before and before.source.path == opened.source.path:
            await self.go("results" if self._mode() == "results" else "options")
        else:
            await self.go("options", draw=False)
            await self.app.screen.start_afresh()  # type: ignore[attr-defined]

    async def select(self, selection: Selection) -> None:
        opened = self.session.need_opened()
        if selection != opened.source.selection:
            self.flows.progress("Selecting")
            await self.use(await self.session.jobs.run(self.flows.progress, reselect, opened, selection))

    async def fix(self, fix: Fix) -> None:
        """A fix changes options, or how the data are read or selected."""
        session = self.session
        session.change_options(Options.own(fix.changes))
        if reading := Layout.own(fix.changes):
            source = session.need_opened().source
            source = replace(source, layout=source.layout.changed(reading))
            self.flows.progress(f"Reading {source.name}")
            await self.use(await session.jobs.run(self.flows.progress, open_source, source))
            with suppress(OutputError):
                layouts.remember(source.path, source.layout)
        if selecting := Selection.own(fix.changes):
            await self.select(amended(session.need_opened().source.selection, selecting))

    async def fix_and_run(self, fix: Fix) -> bool:
        await self.fix(fix)
        return await self.run()

    async def run_with(self, options: Options, fix: Fix) -> bool:
        """Run these options with a change. If the user declines or cancels, the form is left as it was."""
        session, form = self.session, self.session.options
        session.set_options(options)
        ran = refused = False
        try:
            ran = await self.fix_and_run(fix)
        except CompahError:
            # The error may offer a fix, which is to these options.
            refused = True
            raise
        finally:
            if not (ran or refused):
                session.set_options(form)
        return ran

    async def follow_file(self, *, rerun: bool = True) -> bool:
        """Take up a change of the open file. False if the user had to check it, so that no run follows."""
        self.save_run()
        change = await self.session.follow_file(self.flows.progress, rerun=rerun)
        if change:
            self.flows.say(change.message, warning=True)
        if change and change.needs_preview:
            await self.preview(self.session.need_opened().source, surprise=True)
        return not (change and change.needs_preview)

    async def _keep_up(self) -> None:
        if self.session.file_changed:
            await self.follow_file()

    async def run(self) -> bool:
        """Make a run that is kept, and write its files. False if the user thought better of it."""
        session, flows = self.session, self.flows
        if self.form_problem:
            await self.go("options")
            raise OptionError(f"{self.form_problem} Correct it, or take it back with esc.")
        session.refuse_stop()
        if not await self.follow_file(rerun=False):
            return False
        hint = " To give other names, press esc, and then ctrl+e."
        if not await flows.may_write(session.files_to_write(), session.inputs(), hint):
            return False
        self.save_run()
        if not session.work.at_hand(session.need_opened(), session.options):
            flows.progress("Starting")
        await session.make_run(flows.progress)
        self.save_run()
        await self.go("results")
        if files := await session.write_files(flows.progress):
            flows.say(f"Wrote {listed([str(path) for path in files])}")
        return True

    async def reopen(self, saved: SavedRun) -> None:
        self.save_run()
        self.session.show_saved(saved)
        await self.show_named("Tree")
        self.flows.progress(f"Reading {saved.source.name}")
        await self.redraw()
        await self.session.revive(self.flows.progress)
        if self.session.run and saved.analyses:
            self.flows.say(
                f"Made on this run: {listed([each.entry for each in saved.analyses])}. 0 lists them."
            )

    async def restore(self, saved: SavedRun) -> None:
        """Put a run's options in the form."""
        self.session.set_options(saved.options)
        if self.session.opened is None:
            await self.open(saved.source)
        await self.go("options")
        self.flows.say(f"The form has the options of run {saved.number}.")

    async def export(self, export_choices: Sequence["ExportChoice"]) -> None:
        from compahtui.screens.dialogs.export import ExportDialog
        from compahtui.session.export_choices import write_choice

        about = self.session.shown or self.session.opened
        stem = Path(about.source.name.removesuffix(".gz")).stem if about else "compahtui"
        if (
            chosen := await self.flows.ask(
                ExportDialog(export_choices, stem, self.session.look, self.session.set_look)
            )
        ) is None:
            return
        choice, path = chosen
        if not await self.flows.may_write([path], self.session.inputs()):
            return
        self.flows.progress(f"Writing {path.name}")
        for notice in await self.session.jobs.run(self.flows.progress, write_choice, choice, path):
            self.flows.say(in_app_words(notice.template), warning=True)
        self.flows.say(f"Wrote {path}" + (" and its caption" if choice.look else ""))
        if choice.is_data and await self.flows.ask(
            Page("Open it?", f"{path} is a table of data.", "Open"), surprise=True
        ):
            await self.open(Source(path))

    async def ask_look(self) -> None:
        from compahtui.screens.dialogs.export import look_dialog

        self.session.set_look(await self.flows.ask(look_dialog(self.session.look)) or self.session.look)

    async def save_comm(self) -> None:
        if self.form_problem:
            raise OptionError(f"{self.form_problem} Correct it, or take it back with esc.")
        session, explanation = (
            self.session,
            "A file named COMM.DAT sets the options whenever compahtui starts in its folder. "
            "ctrl+o loads one of any name.",
        )
        if (name := await self.flows.ask(Prompt("Save the options", explanation, "COMM.DAT"))) is None:
            return
        path = Path(os.path.expanduser(name))  # noqa: PTH111 - it never raises
        if not await self.flows.may_write([path], session.inputs(options_too=False)):
            return
        m_used = None
        if session.opened and session.options.uses_m and session.options.nessm == "auto":
            self.flows.progress("Finding the consensus m")
            m_used = (
                await session.work.pipeline(session.opened, session.options, self.flows.progress, "prepared")
            ).options.m
        write_lines(path, commdat.lines(session.options, m_used), newline="\r\n")
        beyond = commdat.beyond_compah96(session.options)
        caveat = f". COMPAH96 could not repeat this run from it: {listed(beyond)}." if beyond else ""
        self.flows.say(f"Wrote {path}{caveat}", warning=bool(beyond))
