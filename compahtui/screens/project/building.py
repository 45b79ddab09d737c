"""Drafting and building the report."""

from collections.abc import Sequence
from itertools import count
from pathlib import Path

from compahtui.core.words import counted
from compahtui.files.samples import outside_samples
from compahtui.files.targets import WouldOverwrite
from compahtui.project.build import Build, build_project
from compahtui.project.draft import draft_folder, draft_project
from compahtui.project.folder import remove_drafts
from compahtui.project.reading import read_project
from compahtui.screens.project.adding import open_project, save_report
from compahtui.screens.workbench import Workbench
from compahtui.widgets.dialog import Page


async def _tell(
    bench: Workbench, heading: str, built: Build, news: Sequence[str], wrote: bool = True
) -> None:
    parts = [built.written * wrote, *(f"! {each}" for each in built.doubts), *news]
    parts += [f'! "{name}" failed: {cause}' for name, cause in built.failures.items()]
    parts += [f"The Warnings view has {counted(len(built.notices), 'warning')} to check."] * bool(
        built.notices
    )
    await bench.flows.ask(Page(heading, "\n\n".join(filter(None, parts))), surprise=True)


async def build_report(bench: Workbench, check: bool) -> None:
    async def run(path: Path, folder: Path, overwrite: bool) -> Build:
        bench.flows.progress("Building")
        try:
            return await bench.session.jobs.run(
                bench.flows.progress, build_project, path, folder, check, overwrite
            )
        finally:
            remove_drafts(folder)  # Cancelling ends the worker where it stands.

    if (path := await save_report(bench, ask=False)) is None:
        return
    folder = read_project(path).usual_folder
    try:
        built = await run(path, folder, False)
    except WouldOverwrite as existing:
        if not await bench.flows.confirm("Overwrite?", existing.question, "overwrite"):
            return
        built = await run(path, folder, True)
    await _tell(bench, "Checked" if check else "Built", built, ["\n".join(built.changes)], not check)


async def draft_report(bench: Workbench) -> None:
    """Draft in a new folder beside the data, by the current factor and any options that the user has set."""
    session, source = bench.session, bench.session.need_opened().source
    usual = outside_samples(draft_folder(source))
    folders = (usual.with_name(usual.name + f"-{number}" * (number > 1)) for number in count(1))
    folder = next(each for each in folders if not each.exists())
    options = {name: value for name, value in session.options.differences().items() if name != "mode"}
    factor = session.choices.factor if session.choices.factor in session.need_data().factors else None
    bench.flows.progress("Drafting")
    try:
        path, built = await session.jobs.run(
            bench.flows.progress, draft_project, source, folder, factor, options
        )
    finally:
        remove_drafts(folder)
    await open_project(bench, path, with_data=False)
    await _tell(bench, "Drafted", built, built.summary)
