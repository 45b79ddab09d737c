"""Trying values of an option before choosing one: sweeps, and the consensus m."""

from collections.abc import Iterable
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.content import Content
from textual.widget import Widget

from compahtui.analyses.request import Request
from compahtui.analyses.spec import MenuEntry
from compahtui.analyses.sweep import SWEPT, SweepSettings
from compahtui.core.data.matrix import Data
from compahtui.core.notice import Fix
from compahtui.core.options import Options
from compahtui.core.settings import Settings
from compahtui.render.summaries import method_text
from compahtui.screens.base import MainScreen
from compahtui.screens.panes.analysis import AnalysisPane
from compahtui.screens.workbench import Workbench
from compahtui.session.analysis_state import Method
from compahtui.widgets.bars import Line, spread
from compahtui.widgets.views.listing_sheet import ListingSheet

_SWEEPS = [Method("sweep", MenuEntry(Options.declared()[name].label, "", {"vary": name})) for name in SWEPT]
_CONSENSUS = Method("consensus", MenuEntry("Consensus m", ""))


class _SweepingPane(AnalysisPane):
    """An analysis of the form's options, whichever run is on show."""

    REMEMBERED = False

    def options(self) -> Options:
        return self.session.options

    def make_request(self, method: Method) -> Request:
        return self.session.request(method, self.options())

    def data(self) -> Data:
        return self.session.need_opened().data

    async def apply(self, fix: Fix) -> None:
        self.session.change_options(Options.own(fix.changes))

    def choice(self) -> dict[str, object] | None:
        """The change of options that enter would make."""
        raise NotImplementedError


class _SweepPane(_SweepingPane):
    HELP = """\
Each row is a run with one option changed, set against the form's options. **m** sweeps another option,
**o** chooses the values, and **enter** puts the row's value in the form."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench, _SWEEPS)
        self.place = 0 if self.session.options.uses_m else 1

    def choice(self) -> dict[str, object] | None:
        if not (self.result and isinstance(self.widget, ListingSheet)) or self.widget.source_row is None:
            return None
        return {self.result.json["option"]: self.result.json["values"][self.widget.source_row]}


class _ConsensusPane(_SweepingPane):
    HELP = """\
At the consensus m, CNESS agrees as well with m = 1 (abundant species) as with the largest m (rare ones)."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench, [_CONSENSUS])

    def choice(self) -> dict[str, object] | None:
        return {"nessm": self.result.json["nessm"]} if self.result else None


class _SweepingScreen(MainScreen):
    MODE = "options"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "adopt", "Use this value", tooltip="Put the value in the form"),
        Binding("escape", "dismiss", "Back", tooltip="Go back, leaving the form as it is"),
    ]

    def __init__(self, bench: Workbench, heading: str, pane: _SweepingPane) -> None:
        super().__init__(bench)
        self._heading, self.pane = heading, pane

    def body(self) -> Iterable[Widget]:
        yield from (Line(self._summary), self.pane)

    def _summary(self, width: int) -> Content:
        about = Content.assemble((f" {self._heading}", "bold"), f" · {method_text(self.session.options)}")
        return spread(about, [self.pane.warnings_text()], width)

    async def update(self) -> None:
        await self.pane.sync()

    def showing(self) -> tuple[Request, str] | None:
        return self.pane.showing()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "adopt" or self.pane.choice() is not None

    def action_adopt(self) -> None:
        async def adopt() -> None:
            self.session.change_options(self.pane.choice() or {})
            await self.bench.go("options")

        self.flows.start(adopt)


class SweepScreen(_SweepingScreen):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench, "Sweep", _SweepPane(bench))


class ConsensusScreen(_SweepingScreen):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench, "Consensus m", _ConsensusPane(bench))


async def sweep(bench: Workbench, settings: Settings | None = None) -> None:
    screen = SweepScreen(bench)
    if isinstance(settings, SweepSettings):
        method = _SWEEPS[list(SWEPT).index(settings.vary) if settings.vary else screen.pane.place]
        bench.session.analyses.set_settings(method, settings.changed(method.entry.preset))
        screen.pane.open(method)
    await bench.push(screen)


async def consensus(bench: Workbench, settings: Settings | None = None) -> None:
    if settings:
        bench.session.analyses.set_settings(_CONSENSUS, settings)
    await bench.push(ConsensusScreen(bench))
