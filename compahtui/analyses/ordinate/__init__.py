"""The ordinate study: PCA-H, PCoA or NMDS."""

from dataclasses import dataclass
from typing import Any

from compahtui.analyses.inputs import index_words, without_matrix
from compahtui.analyses.ordinate import views
from compahtui.analyses.ordinate.compute import Ordinated, OrdinationSettings, ordinate
from compahtui.analyses.ordinate.views import Marks
from compahtui.analyses.references import CNESS
from compahtui.analyses.spec import AnalysisResult, AnalysisSpec, Inputs
from compahtui.core.data.table import find_factor
from compahtui.core.errors import OptionError
from compahtui.core.notice import Fix
from compahtui.core.ordination.nmds import Nmds
from compahtui.core.ordination.pcah import PcaH
from compahtui.core.ordination.pcoa import Pcoa
from compahtui.core.pipeline import item_factors
from compahtui.core.runtime import Runtime
from compahtui.core.setting_refs import ref
from compahtui.core.settings import FactorName, Integer, setting
from compahtui.core.stats.design import group_letters
from compahtui.core.words import counted
from compahtui.render.views import Chart, Listing


@dataclass(frozen=True, kw_only=True)
class OrdinateSettings(OrdinationSettings):
    mark_by: str | None = setting(
        None,
        FactorName(),
        "Mark by",
        "Mark the points by this factor; a numeric one by size and shade.",
        "FACTOR",
    )
    cut: int | None = setting(None, Integer(1), "Cut", "Mark the points by the tree's K groups.", "K")
    arrows: int = setting(8, Integer(1), "Arrows", "How many leading species the biplots of PCA-H show.", "N")


def run(inputs: Inputs, settings: OrdinateSettings, runtime: Runtime) -> AnalysisResult:
    if settings.mark_by and settings.cut:
        raise OptionError(
            f"Points are marked by a factor ({ref('mark_by')}) or by a cut ({ref('cut')}). Leave one out.",
            Fix(f"Mark by {settings.mark_by}", {"cut": None}),
        )
    found = ordinate(inputs, settings, runtime)
    result, marks = found.result, _marks(inputs, settings, found, runtime)
    made_from = index_words(found.options) + (
        f"; seed {found.options.seed}." if found.method == "nmds" else "."
    )
    shown: list[Listing | Chart] = [*views.score_charts(result, marks, made_from)]
    if isinstance(result, PcaH):
        shown += [views.contributions_listing(result), *views.biplots(result, marks, settings.arrows)]
    if isinstance(result, PcaH | Pcoa):
        shown.append(views.axes_listing(result))
    if isinstance(result, Nmds):
        shown.append(views.shepard_chart(result, found.options.index.short_title))
    shown.append(views.scores_listing(result, marks, found.options.item))
    return AnalysisResult(tuple(shown), _json(found), found.notices, methods=_methods(found, settings))


def _methods(found: Ordinated, settings: OrdinateSettings) -> str:
    result = found.result
    items = counted(len(result.labels), found.options.item)
    start = f"The {items} ({index_words(found.options)}) were ordinated by"
    if isinstance(result, Nmds):
        return (
            f"{start} non-metric multidimensional scaling (Kruskal 1964) from a PCoA start and "
            f"{settings.starts:,} random ones, to a stress of {result.stress:.3f}."
        )
    if isinstance(result, PcaH):
        return f"{start} PCA-H ({CNESS}), and shown with their species in biplots (Gabriel 1971)."
    return f"{start} principal coordinates analysis (Gower 1966)."


def _marks(inputs: Inputs, settings: OrdinateSettings, found: Ordinated, runtime: Runtime) -> Marks:
    assert inputs.data is not None
    labels = found.result.labels
    if settings.mark_by:
        return Marks(
            settings.mark_by, find_factor(item_factors(inputs.data, found.options, labels), settings.mark_by)
        )
    if found.options.mode != inputs.options.mode:
        if settings.cut:
            raise OptionError(
                "In R mode the tree's groups are of species, and PCA-H shows samples. Leave out "
                f"{ref('cut')}."
            )
        return Marks()
    if settings.cut:
        tree = inputs.pipeline(runtime, tree=True).tree
        assert tree
        in_tree, groups = tree.labels, tree.cut(settings.cut)
    elif inputs.groups is not None:
        in_tree, groups = without_matrix(inputs, inputs.options, runtime).labels, inputs.groups
    else:
        return Marks()
    # PCA-H may keep samples that the run dropped, and the reverse.
    letters = dict(zip(in_tree, group_letters(groups), strict=True))
    return Marks("Group", tuple(letters.get(label, "") for label in labels))


def _json(found: Ordinated) -> dict[str, Any]:
    result = found.result
    return {
        "method": found.method,
        "labels": result.labels,
        "scores": result.scores,
        "percent": result.percent if isinstance(result, PcaH | Pcoa) else None,
        "eigenvalues": result.eigenvalues if isinstance(result, PcaH | Pcoa) else None,
        "negative_eigenvalues": result.negative if isinstance(result, Pcoa) else None,
        "stress": result.stress if isinstance(result, Nmds) else None,
        "seed": found.options.seed if isinstance(result, Nmds) else None,
        "nessm": found.options.nessm if found.options.uses_m else None,
        "species_labels": result.species if isinstance(result, PcaH) else None,
        "contribution": result.contribution if isinstance(result, PcaH) else None,
        "contribution_by_axis": result.contribution_by_axis if isinstance(result, PcaH) else None,
        "loadings": result.loadings if isinstance(result, PcaH) else None,
    }


SPEC = AnalysisSpec(
    "ordinate",
    "Ordination",
    "Draw the items as points, by PCA-H, PCoA or NMDS.",
    OrdinateSettings,
    run,
    "options",
)
