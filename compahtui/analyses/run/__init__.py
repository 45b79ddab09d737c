"""The cluster analysis: COMPAH's run.

run            `Run`, and its result
grouping       its settings: how the tree is cut and labelled
tree_groups    the same cut, as a setting of other analyses
views          its views, in order
group_tables   the groups' members, species and cross-table
simprof_table  SIMPROF's table and sentence
two_way        the shade plot
methods        its sentences
json_output    its JSON
report         COMPAH's report
outputs        the files that COMPAH's options save
"""

from compahtui.analyses.inputs import Inputs
from compahtui.analyses.result import AnalysisResult
from compahtui.analyses.run.grouping import Grouping
from compahtui.analyses.run.json_output import JSON_KEYS
from compahtui.analyses.run.run import make_run
from compahtui.analyses.spec import AnalysisSpec
from compahtui.core.runtime import Runtime


def _compute(inputs: Inputs, grouping: Grouping, runtime: Runtime) -> AnalysisResult:
    return make_run(inputs, runtime).result()


SPEC = AnalysisSpec(
    "run",
    "Cluster analysis",
    "Cluster the samples or species of a table, and print COMPAH's report.",
    Grouping,
    _compute,
    "options",
    JSON_KEYS,
    compah_output=True,
)
