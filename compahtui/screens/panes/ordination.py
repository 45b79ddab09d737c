"""The samples as points."""

from typing import ClassVar

from textual.binding import Binding, BindingType

from compahtui.core.notice import Fix
from compahtui.screens.panes.analysis import AnalysisPane
from compahtui.session.recipes import contributing_species


class OrdinationPane(AnalysisPane):
    NAME = "Ordination"
    HELP = """\
**PCA-H** shows CNESS distances and the species behind them; **PCoA** and **NMDS** suit any index. Points
are marked by the cut, or by a factor (**o**). **Procrustes** lays another run's ordination (**a**) over
this one."""
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding(
            "r", "species", "Cluster species", tooltip="Cluster, in R mode, the species that contribute most"
        ),
    ]

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "species":
            return self.place == 0 and self.result is not None
        return super().check_action(action, parameters)

    def action_species(self) -> None:
        async def cluster() -> None:
            if await self.bench.run_with(
                self.options(), Fix("Cluster species", contributing_species(self.options()))
            ):
                await self.screen.run_action("show_named('Tree')")

        self.flows.start(cluster)
