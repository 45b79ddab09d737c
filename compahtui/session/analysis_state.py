"""What the user has set for each of the app's ways into an analysis."""

from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from compahtui.analyses import ANALYSES, load_spec
from compahtui.analyses.spec import QUESTIONS, AnalysisSpec, MenuEntry
from compahtui.core.settings import Settings
from compahtui.session.storage.saved_run import SavedRun


class Method(NamedTuple):
    """An analysis by one of its entries."""

    name: str
    entry: MenuEntry

    @property
    def spec(self) -> AnalysisSpec[Any]:
        return load_spec(self.name)

    @property
    def meaning(self) -> str:
        return self.entry.meaning or self.spec.summary

    @property
    def key(self) -> tuple[str, str]:
        """Entries that differ only in the view that they open on have one key, and share their settings."""
        return self.name, repr(sorted(self.entry.preset.items()))

    @property
    def is_run(self) -> bool:
        """Whether it shows a part of the run itself, and so has no result of its own."""
        return self.name == "run"


@cache
def all_methods() -> tuple[Method, ...]:
    return tuple(Method(name, entry) for name in ANALYSES for entry in load_spec(name).entries)


@cache
def by_question() -> dict[str, list[Method]]:
    listed = {
        question: [method for method in all_methods() if method.entry.question == question]
        for question in (*QUESTIONS, "")
    }
    return {question or "What did the run do?": methods for question, methods in listed.items() if methods}


def method_named(name: str) -> Method:
    """By its title, or else by its pane or one of its other names."""
    return min(
        (each for each in all_methods() if name in (each.entry.title, each.entry.pane, *each.entry.aliases)),
        key=lambda each: (each.entry.title != name, each.entry.pane != name),
    )


def method_for(analysis: str, settings: Settings, view: str = "") -> Method:
    """The entry that best shows an analysis with these settings."""

    def misfit(method: Method) -> tuple[bool, int, bool]:
        entry = method.entry
        other = sum(getattr(settings, name) != value for name, value in entry.preset.items())
        return method.is_run and view not in (entry.view, entry.title), other, entry.view != view

    return min((each for each in all_methods() if each.name == analysis), key=misfit)


@dataclass(frozen=True)
class MethodState:
    settings: Settings
    other: SavedRun | None = None
    """The run to compare with."""
    of_tree: bool = False
    """Whether the user chose the tree's groups where a factor was asked for."""
