"""Opening, changing and saving the report's project, and adding what is showing to it."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from compahtui.analyses.request import Request
from compahtui.core.errors import DataError, NotReadyError
from compahtui.files.exports import slug
from compahtui.files.samples import outside_samples
from compahtui.files.source import IN_MEMORY
from compahtui.project.editing import ProjectText, settled_source
from compahtui.project.reading import ProjectError, is_project, parse_project
from compahtui.screens.workbench import Workbench
from compahtui.session.analysis_state import method_for
from compahtui.session.project import OpenProject
from compahtui.session.session import Session
from compahtui.session.storage import preferences
from compahtui.widgets.dialog import Prompt


def current_report(session: Session) -> OpenProject:
    """Return the report as it now stands. An edit in another program is a step of its own for undo."""
    report = session.choices.report
    if session.opened and not (report and (report.text or report.saved)):
        session.choose(
            report=(report := OpenProject.collected_for(session.opened.source.path)), undoable=False
        )
    if report is None:
        raise NotReadyError("No file is open. Press ctrl+o to choose data, or a project.")
    if (edited := report.on_disk()) != report:
        session.timeline.end_step()
        session.choose(report=edited)
        session.timeline.end_step()
    return edited


@contextmanager
def changing(session: Session) -> Iterator[ProjectText]:
    report = current_report(session)
    yield (project := ProjectText.of(report.text, report.path))
    (changed := report._replace(text=project.text())).write()
    session.choose(report=changed)


async def save_report(bench: Workbench, *, ask: bool = True) -> Path | None:
    """Give the project a file, and return that. Without `ask`, one that it has will do."""
    report = current_report(bench.session)
    if report.saved and not ask:
        return report.path
    why = "A project file, which is then saved as it changes. Keep it near the data."
    prompt = Prompt("Save the report's project", why, str(outside_samples(report.path)))
    if (name := await bench.flows.ask(prompt)) is None:
        return None
    path = Path(name if is_project(Path(name)) else f"{name}.toml").expanduser().absolute()
    if path != report.kept_in and not await bench.flows.may_write([path], bench.session.inputs()):
        return None
    (project := ProjectText.of(current_report(bench.session).text, report.path)).relocate(path)
    (saved := OpenProject(path, project.text(), saved=True)).write()
    if not report.saved:
        report.kept_in.unlink(missing_ok=True)
    bench.session.choose(report=saved)
    preferences.remember_file(path)
    return path


async def open_project(bench: Workbench, path: Path, *, with_data: bool = True) -> None:
    """Open a project, and its data too, so that the work can go on."""
    if not path.is_file():
        raise DataError(f"{path}: no such file. Open your data, and press P on a result to start a report.")
    bench.session.choose(report=(report := OpenProject(path.absolute(), "", saved=True).on_disk()))
    preferences.remember_file(path)
    try:
        # The Report screen shows any mistake.
        with suppress(ProjectError):
            if (project := parse_project(report.text, report.path)).source and with_data:
                bench.session.set_options(project.options)
                await bench.open(project.source)
    finally:
        await bench.go("report")


def _name_of(request: Request, view: str) -> str:
    """As the app's list names it, with its factor or model: "NMDS", or "ANOSIM by Zone"."""
    entry = method_for(request.analysis, request.settings, view).entry
    fits = request.settings.changed(entry.preset) == request.settings
    factor = getattr(request.settings, entry.factor) if fits and entry.factor else None
    factor = ", ".join(factor) if isinstance(factor, tuple) else factor
    return (entry.title if fits else request.spec.title) + (f" by {factor}" if factor else "")


def _views_to_name(bench: Workbench, request: Request, view: str) -> list[str]:
    """From its leading view, an analysis is reported with its usual tables. From another, by that alone."""
    run, pane = bench.session.run, getattr(bench.app.screen, "pane", None)
    result = run.result() if run and request.analysis == "run" else pane and pane.result
    others = [*(each.title for each in result.views[1:]), *result.on_request] if result else []
    return [view] if slug(view) in map(slug, others) else []


async def add_showing(bench: Workbench) -> None:
    session, flows = bench.session, bench.flows
    if (showing := bench.showing()) is None:
        flows.say("P adds the result that is showing, and none is. Make one with ctrl+r, or 0.")
        return
    request, view = showing
    if any(source.path in IN_MEMORY for source in request.sources()):
        raise DataError(
            "Typed counts are in no file, so a report cannot hold them. Put them in a file, and open it."
        )
    opened = [await session.work.open(source, session.opened, flows.progress) for source in request.sources()]
    with changing(session) as project:
        declared = parse_project(project.text(), project.path).source
        sources = [settled_source(*each, declared) for each in zip(request.sources(), opened, strict=True)]
        versus = request.versus and replace(request.versus, source=sources[1])
        settled = replace(request, source=sources[0] if sources else None, versus=versus)
        name = project.add(_name_of(request, view), settled, _views_to_name(bench, request, view))
    flows.say(f'Added "{name}" to the report, which F9 shows.')
