"""An analysis is declared once. Its command, function, place in the app and reference all come from that."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, Literal, TypeVar

from compahtui.core.data.matrix import Data
from compahtui.core.options import Options
from compahtui.core.runtime import Runtime
from compahtui.core.settings import Settings

S = TypeVar("S", bound=Settings)

ALIKE, REAL, DIFFER, SPECIES, EXPLAINS, DIVERSE = QUESTIONS = (
    "Which samples are alike?",
    "Are the groups real?",
    "Do my zones or years differ?",
    "Which species are responsible?",
    "What explains the pattern?",
    "How diverse are they?",
)


@dataclass(frozen=True, eq=False)
class MenuEntry:
    """One way into an analysis in the app."""

    title: str
    pane: str
    """The name of the pane of the Results screen that shows it. Any other name gets a pane of its own."""
    question: str = field(default="", kw_only=True)
    """Which of the `QUESTIONS` it answers."""
    aliases: tuple[str, ...] = field(default=(), kw_only=True)
    """The other names that people know it by."""
    view: str = field(default="", kw_only=True)
    """The title of the view to open on, if not the first."""
    factor: str = field(default="", kw_only=True)
    """The setting that takes a factor typed after its name."""
    asks: str = field(default="", kw_only=True)
    """If it is no use without that factor, the question with which the app asks for one."""
    meaning: str = field(default="", kw_only=True)
    """A sentence for the list of analyses, where the analysis's summary is too wide."""
    preset: Mapping[str, object] = field(default_factory=dict)
    """The settings that make the analysis this entry."""
    suits: Callable[[Data, Options, int], bool] | None = None
    """Whether the pane should open on it, given the data, the options and the number of samples."""


@dataclass(frozen=True)
class AnalysisSpec(Generic[S]):
    name: str
    """The command, and the function."""
    title: str
    summary: str
    settings: type[S]
    compute: Callable[[Any, S, Runtime], Any]
    """From `Inputs` to an `AnalysisResult`. Both hold a request, and so import this module."""
    needs: Literal["nothing", "table", "options", "other run"]
    """Each includes those before it. Only the last two take the options; the seed is always there."""
    entries: tuple[MenuEntry, ...] = ()
    product: str = ""
    """What `--out` writes, in words; empty where there is no such flag."""
    follow_tree: Callable[[S, Any], S] | None = None
    """Given the settings of the tree that the app is showing, returns settings with its cut and marks."""
    compah_output: bool = False
    """Whether it respects COMPAH's options for what to print, save and draw."""

    @property
    def takes_options(self) -> bool:
        return self.needs in ("options", "other run")
