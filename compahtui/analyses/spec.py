"""An analysis is declared once. Its command, function, place in the app and reference all come from that."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Generic, Literal, TypeVar

from compahtui.core.runtime import Runtime
from compahtui.core.settings import Settings

S = TypeVar("S", bound=Settings)

ALIKE, REAL, DIFFER, SPECIES, EXPLAINS, DIVERSE, MEASURE, NEUTRAL = QUESTIONS = (
    "Which samples are alike?",
    "Does the tree hold up?",
    "Do my groups differ?",
    "Which species matter?",
    "What explains the pattern?",
    "How diverse are they?",
    "Does one measure change?",
    "Is the community neutral?",
)


@dataclass(frozen=True, eq=False)
class MenuEntry:
    """One way into an analysis in the app."""

    title: str
    _: KW_ONLY
    preset: Mapping[str, object] = field(default_factory=dict)
    """The settings that make the analysis this entry."""
    question: str
    """Which of the `QUESTIONS` it answers."""
    place: int = 0
    """Its place in the question's list; the question opens on 1. Without one it is found by its name."""
    aliases: tuple[str, ...] = ()
    """The other names that people know it by."""
    view: str = ""
    """The title of the view to open on, if not the answer."""
    factor: str = ""
    """The setting that takes a factor typed after its name."""
    meaning: str = ""
    """A sentence for the list of questions, where the analysis's summary is too wide."""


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
