"""What the user has set for each of the app's ways into an analysis."""

from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from compahtui.analyses import ANALYSES, load_spec
from compahtui.analyses.spec import AnalysisSpec, MenuEntry
from compahtui.core.settings import Settings
from compahtui.session.storage.saved_run import SavedRun


class Method(NamedTuple):
    """An analysis by one of its entries."""

    name: str
    entry: MenuEntry

    @property
    def spec(self) -> AnalysisSpec[Any]:
        return load_spec(self.name)


@cache
def all_methods() -> tuple[Method, ...]:
    return tuple(Method(name, entry) for name in ANALYSES for entry in load_spec(name).entries)


@dataclass(frozen=True)
class MethodState:
    settings: Settings
    other: SavedRun | None = None
    """The run to compare with."""
