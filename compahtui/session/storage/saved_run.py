"""A run as it is kept: enough to draw its tree, and to make the rest again from the data file."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import numpy as np

from compahtui.analyses.run.grouping import Grouping, tree_view
from compahtui.analyses.run.run import Run
from compahtui.core.cluster.tree import Tree
from compahtui.core.data.matrix import Data
from compahtui.core.data.table import Factors, Labels
from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Bools, Ints
from compahtui.core.options import Options
from compahtui.core.prepare.dropping import Dropped
from compahtui.core.words import clean_text
from compahtui.files.source import Source
from compahtui.render.views import TreeView

FORMAT_VERSION = 2
PREVIEW = "preview-"
"""How the name of a run that is not kept begins."""


@dataclass(frozen=True)
class SavedAnalysis:
    """An analysis that was made on a run. Its settings are checked only when the run is opened."""

    analysis: str
    entry: str
    """The title of its entry in the list of analyses."""
    settings: Mapping[str, Any]
    """Those that are not the defaults."""
    against: str = ""
    """The name of the run that it was set against."""
    of_tree: bool = False


@dataclass(frozen=True, eq=False)
class SavedRun:
    name: str
    """The stem of its file: its number, then letters that tell it from any other."""
    made: datetime
    source: Source
    checksum: str
    options: Options
    nessm: int
    """The m that was used, which matters where the options say "auto"."""
    grouping: Grouping
    labels: Labels
    tree: Tree | None
    cophenetic_r: float | None
    supported: Bools | None
    dropped: tuple[Dropped, ...]
    notices: tuple[Notice, ...]
    analyses: tuple[SavedAnalysis, ...] = ()

    @classmethod
    def of(cls, run: Run, name: str, made: datetime) -> Self:
        pipeline = run.pipeline
        return cls(
            name,
            made,
            Source.from_json(run.opened.source.to_json()),
            run.opened.checksum,
            run.options,
            pipeline.options.m,
            run.grouping,
            pipeline.labels,
            pipeline.tree,
            pipeline.clustering.cophenetic_r if pipeline.clustering else None,
            run.simprof.supported if run.simprof else None,
            pipeline.dropped,
            run.notices,
        )

    @property
    def number(self) -> int:
        return number_of(self.name)

    @property
    def kept(self) -> bool:
        """False for a preview, which is never written."""
        return not self.name.startswith(PREVIEW)

    @property
    def title(self) -> str:
        return f"Run {self.number}" if self.kept else "Preview"

    @property
    def by_simprof(self) -> bool:
        """Whether its groups are SIMPROF's. A cut wins over those."""
        return self.supported is not None and self.grouping.cut is None and self.grouping.cut_level is None

    @property
    def awaits_simprof(self) -> bool:
        return self.grouping.simprof and self.supported is None and self.tree is not None

    def is_of(self, data: Path) -> bool:
        return bool(self.source.to_json()["path"] == Source(data).to_json()["path"])

    @cached_property
    def groups(self) -> Ints | None:
        view = self.tree_view({})
        return None if view is None else view.groups

    def tree_view(self, factors: Factors, study: Data | None = None) -> TreeView | None:
        if self.tree is None:
            return None
        return tree_view(
            self.tree, self.options, self.grouping.within(factors), factors, self.supported, study
        )

    def to_json(self) -> dict[str, Any]:
        tree = self.tree
        fusions = zip(tree.levels.tolist(), (tree.pairs + 1).tolist(), strict=True) if tree else ()
        return {
            "made": self.made.isoformat(timespec="seconds"),
            "source": self.source.to_json(),
            "checksum": self.checksum,
            "options": asdict(self.options),
            "nessm": self.nessm,
            "grouping": asdict(self.grouping),
            "labels": self.labels,
            "fusions": [{"level": level, "groups": groups} for level, groups in fusions] or None,
            "cophenetic_r": self.cophenetic_r,
            "supported": None if self.supported is None else self.supported.tolist(),
            "dropped": [asdict(each) for each in self.dropped],
            "warnings": [{"code": each.code, "message": each.message} for each in self.notices],
            "analyses": [asdict(each) for each in self.analyses],
        }

    @classmethod
    def from_json(cls, name: str, stored: Mapping[str, Any]) -> Self:
        """Raises ValueError, TypeError, LookupError or our own error if the record is damaged."""
        stored = _migrated(stored)
        options, labels = Options(**stored["options"]), tuple(map(clean_text, stored["labels"]))
        tree = None if stored["fusions"] is None else _tree(stored["fusions"], labels, options)
        supported = None if stored["supported"] is None else np.array(stored["supported"], dtype=bool)
        if supported is not None and supported.shape != (len(labels) - 1,):
            raise ValueError("SIMPROF's marks do not fit the tree")
        saved = cls(
            name,
            datetime.fromisoformat(stored["made"]).astimezone(),
            Source.from_json(stored["source"]),
            str(stored["checksum"]),
            options,
            int(stored["nessm"]),
            Grouping(**stored["grouping"]),
            labels,
            tree,
            None if stored["cophenetic_r"] is None else float(stored["cophenetic_r"]),
            supported,
            tuple(
                Dropped(each["kind"], clean_text(each["label"]), clean_text(each["reason"]))
                for each in stored["dropped"]
            ),
            tuple(
                Notice(clean_text(each["code"]), clean_text(each["message"])) for each in stored["warnings"]
            ),
            tuple(
                SavedAnalysis(
                    clean_text(each["analysis"]),
                    clean_text(each["entry"]),
                    dict(each["settings"]),
                    clean_text(each["against"]),
                    bool(each["of_tree"]),
                )
                for each in stored["analyses"]
            ),
        )
        if (saved.grouping.count or 0) > len(labels):
            raise ValueError("the cut does not fit the tree")
        return saved


def _migrated(stored: Mapping[str, Any]) -> Mapping[str, Any]:
    """Version 1 kept no analyses. The options and settings that it lacks have their defaults."""
    return {**stored, "analyses": []} if stored["version"] == 1 else stored


def number_of(name: str) -> int:
    digits = name.partition("-")[0]
    return int(digits) if digits.isdecimal() else 0


def _tree(fusions: list[dict[str, Any]], labels: Labels, options: Options) -> Tree:
    pairs = np.array([each["groups"] for each in fusions], dtype=np.intp).reshape(len(labels) - 1, 2) - 1
    levels = np.array([float(each["level"]) for each in fusions])
    unfused = set(range(len(labels)))
    for first, second in pairs.tolist():
        if not (first < second and {first, second} <= unfused):
            raise ValueError("the fusions do not make a tree")
        unfused.remove(second)
    if not len(levels) or not np.isfinite(levels).all():
        raise ValueError("a level is not a number")
    return Tree(pairs, levels, labels, options.index.similarity)
