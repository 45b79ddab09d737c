"""Ordination: PCA-H, PCoA or NMDS."""

from dataclasses import dataclass
from functools import partial
from typing import Any, Self

from compahtui.analyses.common import index_words
from compahtui.analyses.inputs import Inputs
from compahtui.analyses.methods import Part, Sentence, aside, paper, sentence
from compahtui.analyses.ordinate import views
from compahtui.analyses.ordinate.compute import (
    Ordinated,
    OrdinationSettings,
    conversion_sentences,
    method_words,
    ordinate,
    usual_method,
)
from compahtui.analyses.ordinate.views import Marks
from compahtui.analyses.result import AnalysisResult
from compahtui.analyses.run.grouping import Grouping
from compahtui.analyses.run.tree_groups import TreeGroups
from compahtui.analyses.spec import ALIKE, AnalysisSpec, MenuEntry
from compahtui.core.data.matrix import Data
from compahtui.core.data.table import find_factor
from compahtui.core.errors import OptionError
from compahtui.core.notice import Fix, Notice
from compahtui.core.options import Options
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
class _PlotSettings(OrdinationSettings):
    mark_by: str | None = setting(
        None,
        FactorName(),
        "Mark by",
        "Mark the points by this factor; a numeric one by size and shade.",
        "FACTOR",
    )
    arrows: int = setting(8, Integer(1), "Arrows", "How many leading species the biplots of PCA-H show.", "N")


@dataclass(frozen=True, kw_only=True)
class OrdinateSettings(TreeGroups, _PlotSettings):
    ALTERNATIVES = ("mark_by", "cut", "simprof")

    def following(self, grouping: Grouping) -> Self:
        """Points are marked as the tree's leaves are, unless they have marks of their own."""
        if self.mark_by or self.takes_tree_groups:
            return self
        return self.changed(mark_by=grouping.mark_by) if grouping.mark_by else self.with_groups_of(grouping)


def _compute(inputs: Inputs, settings: OrdinateSettings, runtime: Runtime) -> AnalysisResult:
    if settings.mark_by and settings.takes_tree_groups:
        raise OptionError(
            f"Points are marked by a factor ({ref('mark_by')}) or by a cut ({ref('cut')}). Leave one out.",
            Fix(f"Mark by {settings.mark_by}", {"cut": None, "simprof": False}),
        )
    found = ordinate(inputs, settings, runtime)
    result, (marks, marking) = found.result, _marks(inputs, settings, found, runtime)
    made_from = index_words(found.pipeline) + (
        f"; seed {found.pipeline.options.seed}." if found.method == "nmds" else "."
    )
    shown: list[Listing | Chart] = [*views.score_charts(result, marks, made_from)]
    if isinstance(result, PcaH):
        shown += [views.contributions_listing(result), *views.biplots(result, marks, settings.arrows)]
    if isinstance(result, PcaH | Pcoa):
        shown.append(views.axes_listing(result))
    if isinstance(result, Nmds):
        shown.append(views.shepard_chart(result, found.pipeline.options.index.short_title))
    shown.append(views.scores_listing(result, marks, found.pipeline.options.item))
    methods: list[Part] = [
        *conversion_sentences(found),
        sentence(
            f"The {counted(len(result.labels), found.pipeline.options.item)} were ordinated by ",
            method_words(found, settings),
            ".",
        ),
        *(
            [sentence("Species were shown in biplots", aside(paper("Gabriel 1971")), ".")]
            if isinstance(result, PcaH)
            else []
        ),
        *marking,
    ]
    notices = list(found.notices)
    if settings.takes_tree_groups and not marks.name:
        notices.append(
            Notice(
                "no-effect",
                "In R mode the tree's groups are of species, so they cannot mark PCA-H's samples.",
            )
        )
    return inputs.result(tuple(shown), _json(found), notices, methods, found.pipeline)


def _marks(
    inputs: Inputs, settings: OrdinateSettings, found: Ordinated, runtime: Runtime
) -> tuple[Marks, list[Sentence]]:
    """The marks, and the sentences on where they come from."""
    labels, options = found.result.labels, found.pipeline.options
    if settings.mark_by:
        return Marks(
            settings.mark_by, find_factor(item_factors(inputs.data, options, labels), settings.mark_by)
        ), []
    if not settings.takes_tree_groups:
        return Marks(), []
    if options.mode != inputs.options.mode:
        return Marks(), []
    cut = settings.tree_groups(inputs, runtime)
    # PCA-H may keep samples that the run dropped, and the reverse.
    letters = dict(zip(cut.labels, group_letters(cut.membership), strict=True))
    return Marks("Group", tuple(letters.get(label, "") for label in labels)), cut.sentences


def _is_usual(method: str, data: Data, options: Options, samples: int) -> bool:
    return usual_method(data, options, samples) == method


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
        "seed": found.pipeline.options.seed if isinstance(result, Nmds) else None,
        "nessm": found.pipeline.options.nessm if found.pipeline.options.uses_m else None,
        "species_labels": result.species if isinstance(result, PcaH) else None,
        "contribution": result.contribution if isinstance(result, PcaH) else None,
        "contribution_by_axis": result.contribution_by_axis if isinstance(result, PcaH) else None,
        "loadings": result.loadings if isinstance(result, PcaH) else None,
    }


SPEC = AnalysisSpec(
    "ordinate",
    "Ordination",
    "Draw the samples as points, by PCA-H, PCoA or NMDS.",
    OrdinateSettings,
    _compute,
    "options",
    json_keys={
        "method": "The ordination that was made.",
        "labels, scores": "The samples, and a list of scores for each.",
        "percent, eigenvalues": "For each axis.",
        "negative_eigenvalues": "Those of a PCoA.",
        "stress, seed": "Of NMDS; stress is on 0 to 1.",
        "nessm": "The m that was used.",
        "species_labels, loadings": "The species, and their loadings on each axis.",
        "contribution, contribution_by_axis": "Each species' percent of the CNESS distances, in PCA-H.",
    },
    entries=tuple(
        MenuEntry(
            title,
            "Ordination",
            {"method": method},
            partial(_is_usual, method),
            question=ALIKE,
            aliases=aliases,
            factor="mark_by",
        )
        for method, title, aliases in (
            ("pcah", "PCA-H", ()),
            ("pcoa", "PCoA", ("PCO", "metric MDS")),
            ("nmds", "NMDS", ("MDS", "metaMDS")),
        )
    ),
    follow_tree=OrdinateSettings.following,
)
