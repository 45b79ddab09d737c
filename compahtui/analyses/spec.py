"""A study is an analysis beside the tree. Declared once, it is both a command and a part of a pane."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, Literal, TypeVar

from compahtui.core.data.matrix import Data
from compahtui.core.data.table import Table
from compahtui.core.errors import DataError, OptionError
from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Ints
from compahtui.core.options import Options
from compahtui.core.pipeline import Pipeline, Stages, analyse
from compahtui.core.runtime import Runtime
from compahtui.core.setting_refs import ref
from compahtui.core.settings import Settings
from compahtui.render.views import Chart, Document, Listing

S = TypeVar("S", bound=Settings)


@dataclass(frozen=True, eq=False)
class Inputs:
    """What a study looks at."""

    data: Data | None
    options: Options
    known: Stages = field(default_factory=dict)
    """Stages that need not be computed again."""
    groups: Ints | None = None
    """The groups showing in the app's tree, from 1, in the order of the analysis's labels."""
    other: Pipeline | None = None
    """The run to compare with."""

    @property
    def table(self) -> Table:
        if not isinstance(self.data, Table):
            raise DataError(
                "This needs the species' abundances, and a ready matrix has none. Open the table."
            )
        return self.data

    def pipeline(self, runtime: Runtime, *, tree: bool = False) -> Pipeline:
        """The run under these options, always with its matrix, and with its tree if asked."""
        assert self.data is not None
        return analyse(self.data, self.options.changed({"prsmm": 2, "prncl": int(tree)}), runtime, self.known)

    def other_analysis(self) -> Pipeline:
        if self.other is None:
            raise OptionError(f"This needs a second run. Name one with {ref('versus')}.")
        return self.other


@dataclass(frozen=True, eq=False)
class AnalysisResult:
    """What a study found. It crosses from the worker to the app, so it holds no functions."""

    views: tuple[Listing | Chart | Document, ...]
    """The most telling first."""
    json: Mapping[str, Any]
    """The keys of `--json`. NumPy values are fine, and NaN or infinity becomes null."""
    notices: tuple[Notice, ...] = ()
    """A notice's fix may change the study's settings or the options."""
    product: Table | Document | None = None
    """What `--out` writes, for a study that declares one."""
    methods: str = ""
    """What was done, for a paper. It cites by the keys of `REFERENCES`."""


@dataclass(frozen=True)
class AnalysisSpec(Generic[S]):
    name: str
    """The command."""
    title: str
    summary: str
    settings: type[S]
    run: Callable[[Inputs, S, Runtime], AnalysisResult]
    needs: Literal["nothing", "table", "options", "other run"]
    """Each includes those before it. Only the last two take the option flags; `--seed` is always there."""
    product: str = ""
    """What `--out` writes, in words; empty where there is no such flag."""

    @property
    def takes_options(self) -> bool:
        return self.needs in ("options", "other run")
