"""The sentences on a tree and its groups."""

from collections.abc import Iterator

from compahtui.analyses.methods import Sentence, aside, cited, paper, sentence
from compahtui.analyses.methods.opening import source_of
from compahtui.analyses.run.grouping import Grouping
from compahtui.analyses.run.simprof_table import simprof_sentence
from compahtui.core.cluster.silhouette import MOST_GROUPS
from compahtui.core.options import Options
from compahtui.core.pipeline import Pipeline
from compahtui.core.stats.simprof import Simprof
from compahtui.core.words import counted, exact_number
from compahtui.render.views import TreeView

_LINKAGES = {
    "upgma": "group-average (UPGMA) linkage",
    "wpgma": "simple-average (WPGMA) linkage",
    "single": "single linkage",
    "complete": "complete linkage",
    "issq": "incremental sums of squares, applied to the values as they are",
}


def linkage_words(options: Options) -> Sentence:
    """Return the linkage as the methods name it, with its paper."""
    strategy = options.strategy
    beta = f"β = {exact_number(options.beta).replace('-', '−')}" if strategy.uses_beta else ""
    name = _LINKAGES.get(strategy.name, f"{strategy.title.lower()} linkage")
    # Only on squared Euclidean distances is it Ward's own criterion.
    after = "after " if strategy.name == "issq" and options.index.scale.power == 1 else ""
    return sentence(name, aside(beta, sentence(after, source_of(strategy))))


def clustering_sentences(pipeline: Pipeline) -> Iterator[Sentence]:
    """Yield the methods' sentences on the linkage and the cophenetic correlation."""
    if pipeline.clustering is None:
        return
    what = "species" if pipeline.options.r_mode else "samples"
    yield sentence(f"The {what} were clustered by ", linkage_words(pipeline.options), ".")
    if (r := pipeline.clustering.cophenetic_r) is not None:
        yield sentence("The cophenetic correlation", aside(paper("Sokal and Rohlf 1962")), f" was {r:.3f}.")


def grouping_sentences(
    grouping: Grouping, view: TreeView | None, simprof: Simprof | None, options: Options
) -> Iterator[Sentence]:
    """Yield the methods' sentences on SIMPROF and the cut."""
    if simprof:
        yield simprof_sentence(simprof, options)
    if view is None or view.groups is None:
        return
    groups = counted(int(view.groups.max()), "group")
    if grouping.cut_level is not None:
        yield sentence(f"The tree was cut at {exact_number(grouping.cut_level)}, into {groups}.")
    elif grouping.cut == "auto":
        yield cited(
            f"The tree was cut into {groups}, the number from 2 to {MOST_GROUPS} with the largest mean "
            "silhouette width",
            paper("Rousseeuw 1987"),
        )
    else:
        yield sentence(
            f"The tree was cut into {groups}." if grouping.cut else f"The significant splits gave {groups}."
        )
