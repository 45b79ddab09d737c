"""How far two runs agree."""

import math
from dataclasses import dataclass

from compahtui.analyses.compare.views import agreement_listings
from compahtui.analyses.spec import Findings, Study, Subject
from compahtui.core.cluster.compare import agreement, matrix_correlation
from compahtui.core.runtime import Runtime
from compahtui.core.settings import Settings, Whole, setting

USUAL_CUT = 4


@dataclass(frozen=True, kw_only=True)
class CompareSettings(Settings):
    cut: int | None = setting(
        None,
        Whole(1),
        "Groups",
        f"Compare the trees at this many groups; else at the app's cut, or at {USUAL_CUT}.",
        "K",
    )

    def groups(self, subject: Subject, items: int) -> int:
        showing = USUAL_CUT if subject.groups is None else int(subject.groups.max())
        return self.cut or min(showing, items)


def compare(subject: Subject, settings: CompareSettings, runtime: Runtime) -> Findings:
    second, first = subject.other_analysis(), subject.analysis(runtime, tree=True)
    assert first.tree and second.tree
    groups = settings.groups(subject, min(len(first.labels), len(second.labels)))
    runtime.progress("Comparing", 0.0)
    agreed, correlation = agreement(first.tree, second.tree, groups), matrix_correlation(first, second)
    facts = {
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
    return Findings(views, facts, tuple(notices.values()))


STUDY = Study(
    "compare",
    "Compare",
    "Compare two runs on the same data: the rank correlation of their matrices, the adjusted Rand index "
    "of their groups, and the items that changed group.",
    CompareSettings,
    compare,
    needs="other run",
)
