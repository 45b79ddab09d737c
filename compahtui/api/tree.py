"""`analyse`: the matrix and the tree, in the forms that NumPy and SciPy take."""

from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from compahtui.analyses.execute import Store, execute
from compahtui.analyses.json_output import json_object
from compahtui.analyses.run.grouping import Grouping, tree_view
from compahtui.analyses.run.json_output import simprof_json
from compahtui.analyses.run.run import Run, run_of
from compahtui.api.calling import carry_out
from compahtui.api.data import options_from
from compahtui.api.reporting import in_python_words, warn
from compahtui.api.results import Analysis
from compahtui.core.cluster.tree import Tree
from compahtui.core.data.matrix import Matrix
from compahtui.core.errors import OptionError
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.options import Options
from compahtui.files.exports import export_view
from compahtui.files.targets import check_targets
from compahtui.render.look import Look
from compahtui.render.text.dendrogram import tree_lines
from compahtui.render.views import TreeView


class Result:
    """What `analyse` gives. Values follow `labels`: the samples, or in R mode the species."""

    def __init__(self, run: Run) -> None:
        self._run, self._pipeline = run, run.pipeline

    def __repr__(self) -> str:
        options = self.options
        return f"<Result: {len(self.labels)} items, {options.index.short_title}, {options.strategy.name}>"

    @property
    def options(self) -> Options:
        """With NESSm as the number that was used."""
        return self._pipeline.options

    @property
    def labels(self) -> tuple[str, ...]:
        return self._pipeline.labels

    @property
    def matrix(self) -> Floats:
        """The square matrix in the index's own units, as a new array."""
        return self._matrix.square(self.options.index.identical)

    @property
    def lower_triangle(self) -> Floats:
        """The same row by row: (2,1), (3,1), (3,2)… That is not SciPy's condensed order."""
        return self._matrix.lower

    @property
    def distances(self) -> Floats:
        """The matrix as SciPy's `pdist` would give it, in the units of `linkage`."""
        return self._for_scipy(self._matrix.condensed())

    @property
    def fusions(self) -> list[tuple[int, int, float]]:
        """The tree: for each fusion, the lowest member (from 0) of each side, and the level."""
        tree = self._tree
        return [
            (a, b, level) for (a, b), level in zip(tree.pairs.tolist(), tree.levels.tolist(), strict=True)
        ]

    @property
    def linkage(self) -> Floats:
        """The tree for `scipy.cluster.hierarchy`. A similarity is turned into a distance."""
        tree = self._tree
        heights = self._for_scipy(tree.levels)
        return np.column_stack([tree.children, heights, tree.sizes[len(tree.labels) :]])

    @property
    def cophenetic_r(self) -> float | None:
        return self._pipeline.clustering.cophenetic_r if self._pipeline.clustering else None

    def cut(self, groups: int | None = None, *, level: float | None = None) -> Ints:
        """Each item's group, from 1, for a number of groups or at a level."""
        found = self._view(Grouping(cut=groups, cut_level=level)).groups
        if found is None:
            raise OptionError("Give a number of groups or a level, as in cut(4) or cut(level=0.6).")
        return found

    def simprof(self, permutations: int = 999, alpha: float = 0.05) -> dict[str, Any]:
        """Test the tree's splits. The keys are those under `simprof` in `run --simprof --json`."""
        grouping = Grouping(simprof=True, permutations=permutations, alpha=alpha)
        assert self._tree
        tested = self._regrouped(grouping).simprof
        assert tested
        warn(tested.notices)
        return json_object(simprof_json(tested), in_python_words(tested.notices))

    def text(self, width: int = 100) -> str:
        """The tree in box characters."""
        return "\n".join(tree_lines(self._view(Grouping()), max(width, 30)))

    def export(
        self,
        path: str | PathLike[str],
        *,
        cut: int | None = None,
        cut_level: float | None = None,
        label_by: str | None = None,
        mark_by: str | None = None,
        letter_by: str = "file",
        overwrite: bool = False,
        **look: Any,
    ) -> None:
        """Write the tree as a figure, Newick or text, or its fusions as a table, as the extension says.

        `look` takes the settings of figures, such as width=85, greyscale=True or upright=True.
        """
        check_targets([Path(path)], self._run.request.inputs(), overwrite)
        grouping = Grouping(
            cut=cut, cut_level=cut_level, label_by=label_by, mark_by=mark_by, letter_by=letter_by
        )
        warn(export_view(self._view(grouping), Path(path), Look().changed(look)))

    def to_dict(self) -> dict[str, Any]:
        """What `compahtui run --json` prints, with what was dropped and the warnings."""
        return json_object(self._run.result().json, in_python_words(self._run.notices))

    @property
    def methods(self) -> str:
        """What was done, as a paragraph for a paper."""
        return self._run.result().methods.text

    def _repr_html_(self) -> str:
        return Analysis(self._run.result())._repr_html_()

    def _regrouped(self, grouping: Grouping) -> Run:
        store = Store()
        store.add(self._run.opened, self._pipeline.stages)
        return run_of(execute(replace(self._run.request, settings=grouping), store=store))

    @property
    def _matrix(self) -> Matrix:
        if self._pipeline.matrix is None:
            raise OptionError("PrSmM 3 computes no matrix. Use prsmm=2.")
        return self._pipeline.matrix

    @property
    def _tree(self) -> Tree:
        if self._pipeline.tree is None:
            raise OptionError("PrSmM 3 or PrnCl 0 makes no tree. Use prsmm=2, prncl=1.")
        return self._pipeline.tree

    def _for_scipy(self, values: Floats) -> Floats:
        index = self.options.index
        return index.distance(values) if index.similarity else values

    def _view(self, grouping: Grouping) -> TreeView:
        return tree_view(
            self._tree, self.options, grouping, self._pipeline.factors, None, self._run.opened.unselected
        )


def analyse(data: Any, options: Options | None = None, **changes: Any) -> Result:
    """Cluster a table, a matrix, an array or a DataFrame. `changes` are options that beat `options`."""
    result = carry_out("run", data, options_from(options, changes), None, None, {})
    warn(result.notices)
    return Result(run_of(result))
