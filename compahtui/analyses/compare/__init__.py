"""How far two runs agree."""

import math
from dataclasses import dataclass

from compahtui.analyses.compare.views import agreement_listings
from compahtui.analyses.spec import AnalysisResult, AnalysisSpec, Inputs
from compahtui.core.cluster.compare import agreement, matrix_correlation
from compahtui.core.runtime import Runtime
from compahtui.core.settings import Integer, Settings, setting

USUAL_CUT = 4


@dataclass(frozen=True, kw_only=True)
class CompareSettings(Settings):
    cut: int | None = setting(
        None,
        Integer(1),
        "Groups",
        f"Compare the trees at this many groups; else at the app's cut, or at {USUAL_CUT}.",
        "K",
    )

    def groups(self, inputs: Inputs, items: int) -> int:
        showing = USUAL_CUT if inputs.groups is None else int(inputs.groups.max())
        return self.cut or min(showing, items)


def compare(inputs: Inputs, settings: CompareSettings, runtime: Runtime) -> AnalysisResult:
    second, first = inputs.other_analysis(), inputs.pipeline(runtime, tree=True)
    assert first.tree and second.tree
    groups = settings.groups(inputs, min(len(first.labels), len(second.labels)))
    runtime.progress("Comparing", 0.0)
    agreed, correlation = agreement(first.tree, second.tree, groups), matrix_correlation(first, second)
    json = {
        "labels": agreed.labels,
        "cut": groups,
        "rank_correlation": correlation,
        "adjusted_rand": agreed.adjusted_rand,
        "membership": agreed.first,
        "versus_membership": agreed.second,
        "moved": [agreed.labels[item] for item in agreed.moved],
    }
    views = agreement_listings(agreed, None if math.isnan(correlation) else correlation)
    notices = {(notice.code, notice.message): notice for notice in (*first.notices, *second.notices)}
    return AnalysisResult(views, json, tuple(notices.values()))


SPEC = AnalysisSpec(
    "compare",
    "Compare",
    "Compare two runs on the same data: the rank correlation of their matrices, the adjusted Rand index "
    "of their groups, and the items that changed group.",
    CompareSettings,
    compare,
    needs="other run",
)
