"""The cluster analysis: COMPAH's run.

run            `Run`, its result and its views
grouping       its settings: how the tree is cut and labelled
tree_groups    the same cut, as a setting of other analyses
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
from compahtui.analyses.run.run import make_run
from compahtui.analyses.spec import ALIKE, REAL, SPECIES, AnalysisSpec, MenuEntry
from compahtui.core.runtime import Runtime


def _compute(inputs: Inputs, grouping: Grouping, runtime: Runtime) -> AnalysisResult:
    return make_run(inputs, runtime).result()


_ENTRIES = (
    MenuEntry(
        "Tree",
        question=ALIKE,
        place=1,
        factor="mark_by",
        aliases=("dendrogram", "cluster analysis"),
        meaning="Joins the most alike samples first, then the most alike groups.",
    ),
    MenuEntry(
        "Matrix",
        view="Matrix",
        question=ALIKE,
        aliases=("resemblance", "similarities", "distances"),
        meaning="The index between every two samples, as numbers or as shades.",
    ),
    MenuEntry(
        "SIMPROF",
        question=REAL,
        place=1,
        aliases=("similarity profile",),
        meaning="Tests each split of the tree, and takes the groups that are real.",
        preset={"simprof": True, "cut": None, "cut_level": None},
    ),
    MenuEntry(
        "Shade plot",
        question=SPECIES,
        place=3,
        view="Shade plot",
        aliases=("heat map", "two-way table"),
        meaning="The leading species against the samples, each in the order of its own tree.",
    ),
    MenuEntry(
        "Groups",
        question=ALIKE,
        view="Groups",
        factor="cross_by",
        aliases=("members", "cross-table"),
        meaning="The groups of the cut: their members, their species, and how they fall against a factor.",
    ),
    MenuEntry("Fusions", question=ALIKE, view="Fusions", aliases=("levels",), meaning="The exact levels."),
    MenuEntry("Data", question=ALIKE, view="Data", aliases=("table",), meaning="The table at each step."),
    MenuEntry("Printout", question=ALIKE, view="Printout", meaning="What COMPAH printed."),
)

SPEC = AnalysisSpec(
    "run",
    "Cluster analysis",
    "Cluster the samples or species of a table, and print COMPAH's report.",
    Grouping,
    _compute,
    "options",
    _ENTRIES,
    compah_output=True,
)
