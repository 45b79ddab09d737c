"""The consensus m: which NESSm weighs abundant and rare species alike?"""

from dataclasses import dataclass

from compahtui.analyses.consensus.views import consensus_chart, consensus_listing
from compahtui.analyses.inputs import Inputs
from compahtui.analyses.json_output import documented
from compahtui.analyses.result import AnalysisResult
from compahtui.analyses.spec import REAL, AnalysisSpec, MenuEntry
from compahtui.core.ordination.pcah import cness_options
from compahtui.core.runtime import Runtime
from compahtui.core.settings import Settings


@dataclass(frozen=True, kw_only=True)
class ConsensusSettings(Settings):
    """The search has no settings but the run's options, among them Largest m."""


def _compute(inputs: Inputs, settings: ConsensusSettings, runtime: Runtime) -> AnalysisResult:
    inputs.need_table()
    options = inputs.options if inputs.options.uses_m else cness_options(inputs.options)
    pipeline = inputs.pipeline(runtime, "prepared", options.changed({"nessm": "auto"}))
    consensus = pipeline.consensus
    assert consensus
    json = (
        documented("The consensus m.", nessm=consensus.m)
        | documented("The index whose matrices were ranked.", index=consensus.index.name)
        | documented("The largest m considered.", largest_m=consensus.largest_m)
        | documented("Each m that was tried.", m=consensus.tried)
        | documented("Kendall's τ-b of each with the matrix at m = 1.", tau_with_one=consensus.tau_with_one)
        | documented(
            "The same with the matrix at the largest m.", tau_with_largest=consensus.tau_with_largest
        )
    )
    return inputs.result(
        (consensus_chart(consensus), consensus_listing(consensus)), json, consensus.notices, (), pipeline
    )


SPEC = AnalysisSpec(
    "consensus",
    "Consensus m",
    "Find the NESSm at which CNESS, NNESS or NESS weighs abundant and rare species alike.",
    ConsensusSettings,
    _compute,
    "options",
    entries=(MenuEntry("Consensus m", question=REAL, aliases=("findcnm",)),),
)
