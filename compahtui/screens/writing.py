"""Flows that write a file: an export, and the options as COMM.DAT."""

import os
from collections.abc import Sequence
from pathlib import Path

from compahtui.core.words import listed
from compahtui.files.source import Source
from compahtui.formats.compah import commdat
from compahtui.formats.writing.atomic import write_lines
from compahtui.screens.workbench import Workbench
from compahtui.session.export_choices import ExportChoice, write_choice
from compahtui.widgets.dialog import Prompt
from compahtui.widgets.settings_dialog import SettingsDialog
from compahtui.widgets.wording import in_app_words


async def export(bench: Workbench, offered: Sequence[ExportChoice]) -> None:
    from compahtui.screens.dialogs.export import ExportDialog

    session, flows = bench.session, bench.flows
    about = session.shown or session.opened
    stem = Path(about.source.name.removesuffix(".gz")).stem if about else "compahtui"
    dialog = ExportDialog(offered, stem, session.choices.look, lambda look: session.choose(look=look))
    if (chosen := await flows.ask(dialog)) is None:
        return
    choice, path = chosen
    if not await flows.may_write([path], session.inputs()):
        return
    flows.progress(f"Writing {path.name}")
    for notice in await session.jobs.run(flows.progress, write_choice, choice, path):
        flows.say(in_app_words(notice.template), warning=True)
    flows.say(f"Wrote {path}" + (" and its caption" if choice.look else ""))
    if choice.is_data and await flows.confirm("Open it?", f"{path} is a table of data.", "open it"):
        await bench.open(Source(path))


async def ask_look(bench: Workbench) -> None:
    from compahtui.screens.dialogs.export import look_dialog

    if look := await bench.flows.ask(look_dialog(bench.session.choices.look)):
        bench.session.choose(look=look)


async def name_files(bench: Workbench) -> None:
    if named := await bench.flows.ask(SettingsDialog("Output files", bench.session.choices.destinations)):
        bench.session.choose(destinations=named)


async def save_options(bench: Workbench) -> None:
    session, flows, options = bench.session, bench.flows, bench.session.options
    await bench.refuse_typing()
    explanation = (
        "A file named COMM.DAT sets the options whenever compahtui starts in its folder. "
        "ctrl+o loads one of any name."
    )
    if (name := await flows.ask(Prompt("Save the options", explanation, "COMM.DAT"))) is None:
        return
    path = Path(os.path.expanduser(name))  # noqa: PTH111 - it never raises
    if not await flows.may_write([path], session.inputs(options_too=False)):
        return
    m_used = None
    if session.opened and options.uses_m and options.nessm == "auto":
        flows.progress("Finding the consensus m")
        m_used = (await session.work.pipeline(session.opened, options, flows.progress, "prepared")).options.m
    write_lines(path, commdat.lines(options, m_used), newline="\r\n")
    beyond = commdat.beyond_compah96(options)
    caveat = f". COMPAH96 could not repeat this run from it: {listed(beyond)}." if beyond else ""
    flows.say(f"Wrote {path}{caveat}", warning=bool(beyond))
