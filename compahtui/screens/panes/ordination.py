"""The samples as points."""

from compahtui.screens.panes.analysis import AnalysisPane


class OrdinationPane(AnalysisPane):
    NAME = "Ordination"
    HELP = """\
**PCA-H** shows CNESS distances and the species behind them; **PCoA** and **NMDS** suit any index. Points
are marked by the cut, or by a factor (**o**). **Procrustes** lays another run's ordination (**a**) over
this one."""
