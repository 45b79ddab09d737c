"""How far two runs agree."""

import math
from dataclasses import dataclass
from typing import Self

from compahtui.analyses.compare.views import agreement_listings
from compahtui.analyses.inputs import Inputs
from compahtui.analyses.json_output import documented
from compahtui.analyses.methods import Part, aside, paper, sentence
from compahtui.analyses.result import AnalysisResult
from compahtui.analyses.run.grouping import Grouping
from compahtui.analyses.run.methods import linkage_words
from compahtui.analyses.spec import REAL, AnalysisSpec, MenuEntry
from compahtui.core.cluster.compare import agreement, matrix_correlation, require_memory_to_compare
from compahtui.core.data.matrix import Matrix
from compahtui.core.runtime import Runtime
from compahtui.core.settings import Integer, Settings, setting
from compahtui.core.words import counted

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

    def groups(self, samples: int) -> int:
        return self.cut or min(USUAL_CUT, samples)

    def following(self, grouping: Grouping) -> Self:
        return self.changed(cut=self.cut or grouping.count)


def agreement_sentence(groups: int) -> Part:
    """Return the methods' sentence on how two runs were compared."""
    return sentence(
        "Agreement was measured by Spearman's correlation of the matrices, and by the adjusted Rand index",
        aside(paper("Hubert and Arabie 1985")),
        f" of the trees cut into {counted(groups, 'group')}.",
    )


def _compute(inputs: Inputs, settings: CompareSettings, runtime: Runtime) -> AnalysisResult:
    data = inputs.data
    require_memory_to_compare(
        len(data.labels) if isinstance(data, Matrix) else data.values.shape[inputs.options.r_mode]
    )
    second, first = (side.pipeline(runtime, "clustering") for side in (inputs.second_run(), inputs))
    assert first.tree and second.tree
    groups = settings.groups(min(len(first.labels), len(second.labels)))
    runtime.progress("Comparing", 0.0)
    agreed, correlation = agreement(first.tree, second.tree, groups), matrix_correlation(first, second)
    json = (
        documented("The samples that both runs have.", labels=agreed.labels)
        | documented("The number of groups.", cut=groups)
        | documented("Spearman's, between the matrices.", rank_correlation=correlation)
        | documented("Between the two sets of groups.", adjusted_rand=agreed.adjusted_rand)
        | documented(
            "Each sample's group in each run.", membership=agreed.first, versus_membership=agreed.second
        )
        | documented("The samples that changed group.", moved=[agreed.labels[item] for item in agreed.moved])
    )
    views = agreement_listings(agreed, None if math.isnan(correlation) else correlation, first.options.item)
    methods: list[Part] = [
        sentence(
            "The first run was clustered by ",
            linkage_words(first.options),
            " and the second by ",
            linkage_words(second.options),
            ".",
        ),
        agreement_sentence(groups),
    ]
    return inputs.result(views, json, (*first.notices, *second.notices), methods, first, other_basis=second)


SPEC = AnalysisSpec(
    "compare",
    "Compare",
    "Compare two runs on the same data: the rank correlation of their matrices, the adjusted Rand index "
    "of their groups, and the samples that changed group.",
    CompareSettings,
    _compute,
    needs="other run",
    entries=(MenuEntry("Compare runs", question=REAL, place=3, aliases=("adjusted Rand",)),),
    follow_tree=CompareSettings.following,
)
