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
from compahtui.core.pipeline import Analysis, Stages, analyse
from compahtui.core.runtime import Runtime
from compahtui.core.settings import Settings
from compahtui.render.views import Chart, Document, Listing

S = TypeVar("S", bound=Settings)


@dataclass(frozen=True, eq=False)
class Subject:
    """What a study looks at."""

    data: Data | None
    options: Options
    known: Stages = field(default_factory=dict)
    """Stages that need not be computed again."""
    groups: Ints | None = None
    """The groups showing in the app's tree, from 1, in the order of the analysis's labels."""
    other: Analysis | None = None
    """The run to compare with."""

    @property
    def table(self) -> Table:
        if not isinstance(self.data, Table):
            raise DataError(
                "This needs the species' abundances, and a ready matrix has none. Open the table."
            )
        return self.data

    def analysis(self, runtime: Runtime, *, tree: bool = False) -> Analysis:
        """The run under these options, always with its matrix, and with its tree if asked."""
        assert self.data is not None
        return analyse(self.data, self.options.changed({"prsmm": 2, "prncl": int(tree)}), runtime, self.known)

    def other_analysis(self) -> Analysis:
        if self.other is None:
            raise OptionError(
                "This needs a second run. In the app, press a to choose one; "
                "a command takes --versus simopt=6 or the like."
            )
        return self.other


@dataclass(frozen=True, eq=False)
class Findings:
    """What a study found. It crosses from the worker to the app, so it holds no functions."""

    views: tuple[Listing | Chart | Document, ...]
    """The most telling first."""
    facts: Mapping[str, Any]
    """The keys of `--json`. NumPy values are fine, and NaN or infinity becomes null."""
    notices: tuple[Notice, ...] = ()
    """A notice's fix may change the study's settings or the options."""
    product: Table | Document | None = None
    """What `--out` writes, for a study that declares one."""
    methods: str = ""
    """What was done, for a paper. It cites by the keys of `REFERENCES`."""


@dataclass(frozen=True)
class Study(Generic[S]):
    name: str
    """The command."""
    title: str
    summary: str
    settings: type[S]
    run: Callable[[Subject, S, Runtime], Findings]
    needs: Literal["nothing", "table", "options", "other run"]
    """Each includes those before it. Only the last two take the option flags; `--seed` is always there."""
    product: str = ""
    """What `--out` writes, in words; empty where there is no such flag."""

    @property
    def takes_options(self) -> bool:
        return self.needs in ("options", "other run")
