"""The Python API: the same code as the app and the commands. It reads no COMM.DAT unasked."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from compahtui.analyses import ANALYSES, load_spec
from compahtui.analyses.execute import make_subject
from compahtui.analyses.json_output import json_object, run_json, simprof_json
from compahtui.analyses.run.grouping import Grouping, tree_view
from compahtui.analyses.run.run import simprof_of
from compahtui.core import pipeline
from compahtui.core.cluster.tree import Tree
from compahtui.core.data.matrix import Matrix
from compahtui.core.data.table import Table
from compahtui.core.errors import OptionError
from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.options import Options
from compahtui.core.runtime import QUIET
from compahtui.core.settings import Settings
from compahtui.files.exports import export_view
from compahtui.files.opening import open_source
from compahtui.files.option_sources import read_comm
from compahtui.files.python_tables import data_from_python, matrix_from_python, table_from_python
from compahtui.files.source import Selection, Source
from compahtui.files.targets import check_targets
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.render.text.dendrogram import tree_lines
from compahtui.render.views import TreeView

_INPUTS: WeakKeyDictionary[Table | Matrix, list[Path]] = WeakKeyDictionary()
"""The files that data were read from, which no export may replace."""


class CompahWarning(UserWarning):
    """What a command would print as a warning. `code` is its stable name."""

    code = ""


def _warn(notices: Iterable[Notice]) -> None:
    """Call it straight from a public function, so that the warning points at the user's line."""
    for notice in notices:
        warning = CompahWarning(f"{notice.code}: {notice.message}")
        warning.code = notice.code
        warnings.warn(warning, stacklevel=3)


def _shared_out(given: Mapping[str, Any], *kinds: type[Settings]) -> list[dict[str, Any]]:
    """Keyword arguments, sorted by the kind of settings that each belongs to."""
    known = [name for kind in kinds for name in kind.declared()]
    if unknown := [name for name in given if name not in known]:
        raise OptionError(f'There is no setting "{unknown[0]}". Choose from: {", ".join(known)}.')
    return [kind.own(given) for kind in kinds]


def _options(options: object, changes: Mapping[str, Any]) -> Options:
    if not isinstance(options, Options | None):
        raise OptionError("options must be an Options. Or give each as a keyword, as in simopt=6.")
    return (options or Options()).changed(changes)


def read(path: str | PathLike[str], **how: Any) -> Table | Matrix:
    """Open a data file. `how` takes the input flags, as in `sheet="Counts"` or `pool_by="Station"`."""
    layout, selection = _shared_out(how, Layout, Selection)
    opened = open_source(Source(Path(path), Layout(**layout), Selection(**selection)))
    _warn(opened.notices)
    _INPUTS[opened.data] = [each.absolute() for each in opened.source.inputs()]
    return opened.data


def read_options(path: str | PathLike[str]) -> Options:
    """The options in a COMM.DAT file."""
    return read_comm(Path(path))


def make_table(
    values: Any,
    samples: Sequence[str] | None = None,
    species: Sequence[str] | None = None,
    factors: Mapping[str, Sequence[Any]] | None = None,
) -> Table:
    """A table from an array or a pandas DataFrame, samples in rows. A frame's text columns become factors."""
    notices: list[Notice] = []
    table = table_from_python(values, samples, species, factors, notices.append)
    _warn(notices)
    return table


def make_matrix(
    values: Any, labels: Sequence[str] | None = None, factors: Mapping[str, Sequence[Any]] | None = None
) -> Matrix:
    """A ready matrix from a symmetric square, or from a vector as SciPy's `pdist` gives it."""
    return matrix_from_python(values, labels, factors)


def _as_data(data: Any, notices: list[Notice]) -> Table | Matrix:
    if isinstance(data, str | PathLike):
        raise OptionError(f"Open the file first: compahtui.read({str(data)!r}).")
    return data_from_python(data, notices.append)


class Result:
    """What `analyse` gives. Items are the samples, or in R mode the species, in the order of `labels`."""

    def __init__(self, pipeline: pipeline.Pipeline) -> None:
        self._analysis = pipeline

    def __repr__(self) -> str:
        options = self.options
        return f"<Result: {len(self.labels)} items, {options.index.short_title}, {options.strategy.name}>"

    @property
    def options(self) -> Options:
        """With NESSm as the number that was used."""
        return self._analysis.options

    @property
    def labels(self) -> tuple[str, ...]:
        return self._analysis.labels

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
        return self._for_scipy(self.matrix[np.triu_indices(len(self.labels), 1)])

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
        return self._analysis.clustering.cophenetic_r if self._analysis.clustering else None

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
        tested = simprof_of(self._analysis, grouping, QUIET)
        _warn(tested.notices)
        return json_object(simprof_json(tested), tested.notices)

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
        overwrite: bool = False,
    ) -> None:
        """Write the tree as a figure, Newick or text, or its fusions as a table, as the extension says."""
        check_targets([Path(path)], _INPUTS.get(self._analysis.data, []), overwrite)
        grouping = Grouping(cut=cut, cut_level=cut_level, label_by=label_by, mark_by=mark_by)
        _warn(export_view(self._view(grouping), Path(path)))

    def to_dict(self) -> dict[str, Any]:
        """What `compahtui run --json` prints, with what was dropped and the warnings."""
        return json_object(run_json(self._analysis), self._analysis.notices)

    @property
    def _matrix(self) -> Matrix:
        if self._analysis.matrix is None:
            raise OptionError("PrSmM 3 computes no matrix. Use prsmm=2.")
        return self._analysis.matrix

    @property
    def _tree(self) -> Tree:
        if self._analysis.tree is None:
            raise OptionError("PrSmM 3 or PrnCl 0 makes no tree. Use prsmm=2, prncl=1.")
        return self._analysis.tree

    def _for_scipy(self, values: Floats) -> Floats:
        index = self.options.index
        return index.distance(values) if index.similarity else values

    def _view(self, grouping: Grouping) -> TreeView:
        return tree_view(self._tree, self.options, grouping, self._analysis.factors, None)


def analyse(data: Any, options: Options | None = None, **changes: Any) -> Result:
    """Cluster a table, a ready matrix, an array or a DataFrame. `changes` are options that beat `options`."""
    notices: list[Notice] = []
    stages = pipeline.analyse(_as_data(data, notices), _options(options, changes))
    _warn([*notices, *stages.notices])
    return Result(stages)


def study(
    name: str,
    data: Any = None,
    options: Options | None = None,
    *,
    versus: Mapping[str, Any] | Options | None = None,
    versus_data: Any = None,
    **settings: Any,
) -> dict[str, Any]:
    """What a command such as "diversity" or "groups" prints under `--json`. `settings` takes its flags.

    For a second run, `versus` has the options that differ, or is its whole `Options`.
    """
    if name not in ANALYSES:
        raise OptionError(f'There is no study "{name}". Choose from: {", ".join(ANALYSES)}.')
    chosen = load_spec(name)
    if data is None and chosen.needs != "nothing":
        raise OptionError(f'"{name}" needs data: study("{name}", table).')
    own, changes = _shared_out(settings, chosen.settings, Options)
    options = _options(options, changes)
    notices: list[Notice] = []
    if (versus is not None or versus_data is not None) and chosen.needs != "other run":
        raise OptionError(f'"{name}" takes no second run. Leave out versus.')
    if not isinstance(versus, Mapping | Options | None):
        raise OptionError('versus takes the options that differ, as in versus={"simopt": 6}.')
    first, second = (None if each is None else _as_data(each, notices) for each in (data, versus_data))
    versus = options.changed(versus) if isinstance(versus, Mapping) else versus
    subject = make_subject(first, options, versus, QUIET, second)
    findings = chosen.run(subject, chosen.settings(**own), QUIET)
    notices += findings.notices
    _warn(notices)
    return json_object(findings.json, notices)
