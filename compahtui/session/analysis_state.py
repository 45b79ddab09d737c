"""What the user has set for each of the app's ways into an analysis."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple

from compahtui.analyses import ANALYSES, load_spec
from compahtui.analyses.spec import QUESTIONS, AnalysisSpec, MenuEntry
from compahtui.core.errors import CompahError
from compahtui.core.settings import Settings
from compahtui.session.storage.saved_run import SavedAnalysis, SavedRun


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
    """Under each question, the run's own views come first, and those that take no factor last."""
    methods = sorted(all_methods(), key=lambda each: not (each.is_run or each.entry.factor))
    listed = {
        question: [method for method in methods if method.entry.question == question]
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


def method_of(saved: SavedAnalysis) -> Method | None:
    """If the entry has been renamed since, the analysis's first that fits the settings."""
    fitting = [
        each
        for each in all_methods()
        if each.name == saved.analysis
        and all(saved.settings.get(name, value) == value for name, value in each.entry.preset.items())
    ]
    named = (each for each in all_methods() if (each.name, each.entry.title) == (saved.analysis, saved.entry))
    return next(named, fitting[0] if fitting else None)


class AnalysisStates:
    """What is set for each analysis of the open file."""

    def __init__(self) -> None:
        self._states: dict[tuple[str, str], MethodState] = {}
        self.last_factor = ""
        """The one that an analysis was last given, which the next will most likely want."""

    def of(self, method: Method) -> MethodState:
        return self._states.get(method.key) or MethodState(
            method.spec.settings().changed(method.entry.preset)
        )

    def set_settings(self, method: Method, settings: Settings) -> None:
        self._states[method.key] = replace(self.of(method), settings=settings)
        if isinstance(named := getattr(settings, method.entry.factor, None), str):
            # Of a model, the first term.
            self.last_factor = re.split(r"[*/+:]", named)[0].strip()

    def compare_with(self, method: Method, other: SavedRun | None) -> None:
        self._states[method.key] = replace(self.of(method), other=other)

    def others(self) -> list[SavedRun]:
        return [state.other for state in self._states.values() if state.other]

    def _rivals(self, method: Method) -> Sequence[str]:
        """The setting that takes the factor, and those that can stand in its place."""
        name, alternatives = method.entry.factor, method.spec.settings.ALTERNATIVES
        return alternatives if name in alternatives else (name,)

    def set_factor(self, method: Method, factor: str | None) -> None:
        """Give an analysis the factor that its entry names; with None, the tree's groups instead."""
        state = self.of(method)
        changes = {name: state.settings.declared()[name].default for name in self._rivals(method)}
        changes |= {method.entry.factor: factor} if factor else {}
        self._states[method.key] = replace(
            state, settings=state.settings.changed(changes), of_tree=not factor
        )
        self.last_factor = factor or self.last_factor

    def lacks_factor(self, method: Method) -> bool:
        state = self.of(method)
        given = state.of_tree or state.settings.differences().keys() & self._rivals(method)
        return bool(method.entry.asks) and not given

    def saved(self, method: Method) -> SavedAnalysis:
        state = self.of(method)
        settings = json.loads(json.dumps(state.settings.differences()))
        against = state.other.name if state.other else ""
        return SavedAnalysis(method.name, method.entry.title, settings, against, state.of_tree)

    def restore(self, analyses: Sequence[SavedAnalysis], runs: Sequence[SavedRun]) -> None:
        """One whose settings this release does not take is passed over."""
        for saved in analyses:
            if method := method_of(saved):
                other = next((run for run in runs if run.name == saved.against), None)
                try:
                    settings = method.spec.settings().changed(saved.settings)
                except (CompahError, TypeError):
                    continue
                self._states[method.key] = MethodState(settings, other, saved.of_tree)
