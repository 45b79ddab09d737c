"""The consensus study: which NESSm heeds abundant and rare species alike?"""

from dataclasses import dataclass

from compahtui.analyses.consensus.views import consensus_chart, consensus_listing
from compahtui.analyses.spec import AnalysisResult, AnalysisSpec, Inputs
from compahtui.core.ordination.pcah import cness_options
from compahtui.core.pipeline import stage_key
from compahtui.core.resemblance.consensus import Consensus, consensus_m
from compahtui.core.runtime import Runtime
from compahtui.core.settings import Settings


@dataclass(frozen=True, kw_only=True)
class ConsensusSettings(Settings):
    """The search has no settings but the run's options, among them Largest m."""


def run(inputs: Inputs, settings: ConsensusSettings, runtime: Runtime) -> AnalysisResult:
    table = inputs.table
    options = inputs.options if inputs.options.uses_m else cness_options(inputs.options)
    options = options.changed({"nessm": "auto"})
    known = inputs.known.get(stage_key("consensus", options))
    consensus = known if isinstance(known, Consensus) else consensus_m(table, options, runtime)
    json = {
        "nessm": consensus.m,
        "largest_m": consensus.largest_m,
        "m": consensus.tried,
        "tau_with_one": consensus.tau_with_one,
        "tau_with_largest": consensus.tau_with_largest,
    }
    return AnalysisResult((consensus_chart(consensus), consensus_listing(consensus)), json, consensus.notices)


SPEC = AnalysisSpec(
    "consensus",
    "Consensus m",
    "Find the NESSm at which CNESS heeds abundant and rare species alike.",
    ConsensusSettings,
    run,
    "options",
)
