"""How a finished tree is cut, labelled and scaled. None of this needs the tree made again."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from compahtui.analyses.marking import study_values
from compahtui.core.cluster.silhouette import best_cut
from compahtui.core.cluster.tree import Tree
from compahtui.core.data.matrix import Data
from compahtui.core.data.table import Factors, find_factor, find_name
from compahtui.core.errors import OptionError
from compahtui.core.numerics.arrays import Bools, Ints
from compahtui.core.options import Options
from compahtui.core.output_choices import TREE_STYLES
from compahtui.core.pipeline import Pipeline
from compahtui.core.setting_refs import ref
from compahtui.core.settings import FactorName, Integer, Real, Settings, Switch, Word, setting
from compahtui.render.views import Scale, TreeView

_LETTERINGS = {
    "file": "Group A holds the file's first sample, as the JSON's group 1 always does.",
    "tree": "A, B, C run along the tree.",
}


def letter_by_setting() -> str:
    """Return the field of `--letter-by`."""
    return setting("file", Word(_LETTERINGS), "Letter by", "The order in which the groups get their letters.")


@dataclass(frozen=True, kw_only=True)
class Grouping(Settings):
    cut: int | Literal["auto"] | None = setting(
        None,
        Integer(1, word="auto"),
        "Groups",
        "Cut the tree into this many groups; auto takes the most distinct, by silhouette width.",
        "K|auto",
    )
    cut_level: float | None = setting(
        None, Real(), "Cut level", "Cut the tree at this level of the index.", "X"
    )
    simprof: bool = setting(
        False, Switch(), "SIMPROF", "Test which splits are real; without a cut, these give the groups."
    )
    permutations: int = setting(
        999, Integer(19, 10**6), "Permutations", "How many SIMPROF makes for each split.", "N"
    )
    alpha: float = setting(0.05, Real(above=0, below=1), "Alpha", "SIMPROF's level of significance.", "P")
    label_by: str | None = setting(
        None, FactorName(), "Label by", "Name the leaves by this factor.", "FACTOR"
    )
    mark_by: str | None = setting(None, FactorName(), "Mark by", "Mark the leaves by this factor.", "FACTOR")
    letter_by: str = letter_by_setting()
    cross_by: str | None = setting(
        None,
        FactorName(),
        "Cross with",
        "Cross the groups with this factor; else with the likeliest.",
        "FACTOR",
    )
    top: int = setting(
        30, Integer(2), "Top species", "The two-way table shows this many of the most abundant species.", "N"
    )

    ALTERNATIVES = ("cut", "cut_level")
    MINOR = ("permutations", "alpha", "letter_by", "cross_by", "top")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.cut is not None and self.cut_level is not None:
            raise OptionError(
                f"A tree is cut into a number of groups ({ref('cut')}) or at a level "
                f"({ref('cut_level')}), not both."
            )

    @property
    def count(self) -> int | None:
        """The number of groups, where the cut gives one. Ask `resolved` first if it may be "auto"."""
        return None if self.cut == "auto" else self.cut

    def resolved(self, pipeline: Pipeline) -> "Grouping":
        """Return the same with a cut of "auto" replaced by its number of groups."""
        if self.cut != "auto" or not (pipeline.matrix and pipeline.tree):
            return self
        return self.changed(cut=best_cut(pipeline.matrix, pipeline.options.index, pipeline.tree)[0])

    def within(self, factors: Factors) -> "Grouping":
        """The same, without any factor that is not among these."""
        known = {name.casefold() for name in factors}
        named = {"label_by": self.label_by, "mark_by": self.mark_by, "cross_by": self.cross_by}
        return self.changed(
            {key: None for key, name in named.items() if name and name.casefold() not in known}
        )


def scale_of(options: Options) -> Scale:
    """Return the scale on which the options draw a tree's levels."""
    return "log10" if options.tree_style.log else "sqrt" if options.sqrt_levels else "linear"


def on_scale(options: Options, scale: Scale) -> Options:
    """The options that draw the same style of tree on another scale."""
    now = options.tree_style
    wanted = (now.box, now.double_spaced, scale == "log10")
    style = next(
        each for each in TREE_STYLES if each.code and (each.box, each.double_spaced, each.log) == wanted
    )
    return options.changed({"ptree": style.code, "sqrt_levels": scale == "sqrt"})


def renumbered(groups: Ints, order: Ints | None = None) -> Ints:
    """The groups numbered from 1 as they are met in this order of their members; by default, the file's."""
    _, firsts = np.unique(groups if order is None else groups[order], return_index=True)
    return np.argsort(np.argsort(firsts))[groups - 1] + 1


def tree_view(
    tree: Tree,
    options: Options,
    grouping: Grouping,
    factors: Factors,
    supported: Bools | None,
    study: Data | None = None,
) -> TreeView:
    """Return the tree with its groups, labels and marks.

    `study` is the data before any selection, by which a factor's levels keep their colours.
    """
    count, level, groups = grouping.count, grouping.cut_level, None
    if level is not None:
        count = tree.groups_at(level)
    if count is not None:
        groups = tree.cut(count)
        if level is None and 1 < count < len(tree.labels):
            level = float(np.mean(tree.levels[-count:][:2]))
    elif supported is not None:
        groups = tree.groups_without(supported)
    if groups is not None and grouping.letter_by == "tree":
        groups = renumbered(groups, tree.order)
    mark_name = find_name(factors, grouping.mark_by) if grouping.mark_by else ""
    return TreeView(
        "Tree",
        tree,
        options.index,
        find_factor(factors, grouping.label_by) if grouping.label_by else tree.labels,
        scale=scale_of(options),
        roots=options.sqrt_levels,
        species=options.r_mode,
        groups=groups,
        cut_level=level,
        supported=supported,
        mark_name=mark_name,
        marks=factors[mark_name] if mark_name else (),
        method=f"{options.index.title} (linkage: {options.strategy.title.removesuffix(' linkage')})",
        study_marks=study_values(study, mark_name) if study else (),
    )
