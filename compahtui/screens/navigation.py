"""Going to an analysis: from the list under 0, from the palette, or from a request."""

from compahtui.analyses.request import Request, options_read
from compahtui.analyses.run.grouping import Grouping
from compahtui.core.settings import Settings
from compahtui.files.opening import open_source
from compahtui.screens.commands.actions import load
from compahtui.screens.panes.analysis import AnalysisPane
from compahtui.screens.panes.pane import Pane
from compahtui.screens.panes.tree import need_tree
from compahtui.screens.results import PANES
from compahtui.screens.work import WorkScreen
from compahtui.screens.workbench import Workbench
from compahtui.session.analysis_state import Method, method_for, method_named
from compahtui.widgets.analysis_list import AnalysisDialog

_OWN_SCREENS = {"Compare": "compare:compare", "Sweep": "sweep:sweep", "Consensus m": "sweep:consensus"}
"""Where an entry's pane is one of these, an `async def flow(bench, settings)` shows it."""


async def _turn_to(bench: Workbench, method: Method, settings: Settings | None = None) -> Pane | None:
    if flow := _OWN_SCREENS.get(method.entry.pane):
        await load(flow)(bench, settings)
        return None
    await bench.go("results", draw=False)
    screen = bench.app.screen
    assert isinstance(screen, WorkScreen)
    return await (await screen.results()).open(method)


async def show(bench: Workbench, method: Method, factor: str = "") -> None:
    session, entry = bench.session, method.entry
    if factor and not method.is_run:
        session.analyses.set_factor(method, factor)
    pane = await _turn_to(bench, method)
    if method.is_run and (changes := {**entry.preset, **({entry.factor: factor} if factor else {})}):
        need_tree(session)
        grouping = session.need_run().grouping.changed(changes)
        await bench.redraw()
        await bench.live.group(grouping)
    elif isinstance(pane, AnalysisPane) and session.analyses.lacks_factor(method):
        await pane.ask_factor()


async def choose_analysis(bench: Workbench) -> None:
    screen, panes = bench.app.screen, [pane.NAME for pane in PANES]
    current = (await screen.results()).current() if isinstance(screen, WorkScreen) else None
    chosen = await bench.flows.ask(AnalysisDialog(current, bench.session.analyses_made(), panes))
    if isinstance(chosen, Method):
        await show(bench, chosen)
    elif chosen and chosen in "123456789":
        await show(bench, method_named(panes[int(chosen) - 1]))
    elif chosen and chosen != "0":
        await bench.app.run_action(f"palette({chosen!r})")


async def show_request(bench: Workbench, request: Request, view: str = "") -> None:
    session, progress = bench.session, bench.flows.progress
    method = method_for(request.analysis, request.settings, view)
    session.set_look(request.look)
    if source := request.source:
        progress(f"Reading {source.name}")
        if not (session.opened and session.opened.source.to_json() == source.to_json()):
            bench.save_run()
            session.use(await session.jobs.run(progress, open_source, source))
    session.change_options({name: getattr(request.options, name) for name in options_read(request.spec)})
    if request.spec.takes_options:
        grouping = request.settings if isinstance(request.settings, Grouping) else Grouping()
        await session.make_run(progress, grouping, keep=False)
    if not method.is_run:
        session.analyses.set_settings(method, request.settings)
        other = await session.stand_in(request.versus, progress) if request.versus else None
        session.analyses.compare_with(method, other)
    if pane := await _turn_to(bench, method, request.settings):
        pane.wanted_view = view
