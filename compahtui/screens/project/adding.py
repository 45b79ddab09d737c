"""Opening a project, and adding what is showing to it."""

from pathlib import Path

from compahtui.analyses.request import Request
from compahtui.core.errors import DataError
from compahtui.files.exports import slug
from compahtui.files.source import IN_MEMORY
from compahtui.project.reading import ProjectError, is_project
from compahtui.screens.workbench import Workbench
from compahtui.session.analysis_state import all_methods
from compahtui.session.storage import preferences
from compahtui.widgets.dialog import Prompt


async def open_project(bench: Workbench, path: Path) -> None:
    """Its data are opened too, so that the work can go on."""
    if not path.is_file():
        raise DataError(f"{path}: no such file. Open your data, and press P on a result to start a project.")
    bench.session.project.use(path)
    preferences.remember_file(path)
    try:
        if (project := bench.session.project.current()) and project.source:
            bench.session.set_options(project.options)
            await bench.open(project.source)
    except ProjectError:
        pass  # Its screen shows the mistake.
    finally:
        await bench.go("report")


async def _choose_file(bench: Workbench) -> bool:
    opened = bench.session.opened
    usual = (
        opened.source.path.with_name(f"{opened.source.path.name.partition('.')[0]}.toml")
        if opened
        else Path("project.toml")
    )
    why = (
        "The project is saved in this file as it changes. If it exists, it is added to. Keep it near "
        "the data."
    )
    if (name := await bench.flows.ask(Prompt("Start a project", why, str(usual)))) is None:
        return False
    path = Path(name).expanduser()
    bench.session.project.use(path if is_project(path) else path.with_name(f"{path.name}.toml"))
    return True


def _name_of(request: Request, view: str) -> str:
    """As the app's list names it, with its factor or model: "NMDS", or "ANOSIM by Zone"."""
    entries = [
        method.entry
        for method in all_methods()
        if method.name == request.analysis
        and request.settings.changed(method.entry.preset) == request.settings
    ]
    entry = next((each for each in entries if each.view == view), entries[0] if entries else None)
    factor = getattr(request.settings, entry.factor) if entry and entry.factor else None
    factor = ", ".join(factor) if isinstance(factor, tuple) else factor
    return (entry.title if entry else request.spec.title) + (f" by {factor}" if factor else "")


def _views_to_name(bench: Workbench, request: Request, view: str) -> list[str]:
    """From its leading view, an analysis is reported with its usual tables. From another, by that alone."""
    run = bench.session.run
    result = (
        run.result()
        if run and request.analysis == "run"
        else getattr(getattr(bench.app.screen, "pane", None), "result", None)
    )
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
            "Typed counts are in no file, so a project cannot hold them. Put them in a file, and open it."
        )
    if session.project.path is None and not await _choose_file(bench):
        return
    opened = [await session.work.open(source, session.opened, flows.progress) for source in request.sources()]
    name = session.project.add(_name_of(request, view), request, _views_to_name(bench, request, view), opened)
    project = session.project.current()
    assert project
    preferences.remember_file(project.path)
    flows.say(
        f'Added "{name}" to {project.path.name}, as entry {len(project.entries)}. F9 shows the project.'
    )
