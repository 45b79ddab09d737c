"""Going to a question, an analysis or a file."""

from compahtui.files.source import Source
from compahtui.screens.compare import compare
from compahtui.screens.workbench import Workbench
from compahtui.session.analysis_state import Method, method_of
from compahtui.widgets.analysis_list import AnalysisDialog


async def show(bench: Workbench, method: Method, factor: str = "") -> None:
    """Turn to an entry. A factor becomes the current one, or else what the entry's own setting takes."""
    session, choices = bench.session, bench.session.choices
    if factor and (method.takes_variables or factor not in choices.factors_for(method)):
        session.set_settings(method, choices.settings_of(method).changed({method.entry.factor: factor}))
    elif factor:
        session.choose(choices.with_factor(factor))
    await (compare(bench) if method.name == "compare" else bench.show(method))


async def choose_question(bench: Workbench) -> None:
    shown = bench.session.shown
    made = [method for each in (shown.analyses if shown else ()) if (method := method_of(each))]
    chosen = await bench.flows.ask(AnalysisDialog(bench.visit.method, made))
    if isinstance(chosen, Method):
        await show(bench, chosen)
    elif chosen and chosen != "0":
        await bench.app.run_action(f"palette({chosen!r})")


async def open_file(bench: Workbench, source: Source | None = None) -> None:
    """Open a data file, a file of options or a project. Without one, ask which."""
    if source is None and (path := await bench.ask_file("Open a data file")):
        source = Source(path)
    if source and source.path.suffix.lower() == ".toml":
        from compahtui.screens.project.adding import open_project

        await open_project(bench, source.path)
    elif source:
        await bench.open(source)
