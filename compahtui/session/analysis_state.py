"""What the user has set for each of the app's ways into an analysis."""

import json
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, NamedTuple, Self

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
        return self.name, "" if self.is_run else repr(sorted(self.entry.preset.items()))

    @property
    def takes_variables(self) -> bool:
        """Whether it is of several variables, and not by the current factor."""
        return self.entry.factor in ("fit", "model", "against") and self.name != "permanova"

    @property
    def is_run(self) -> bool:
        """Whether it is a view of the run, of which there is only one."""
        return self.name == "run"

    def usual_settings(self) -> Settings:
        settings: Settings = self.spec.settings()
        return settings.changed(self.entry.preset)


@cache
def all_methods() -> tuple[Method, ...]:
    return tuple(Method(name, entry) for name in ANALYSES for entry in load_spec(name).entries)


@cache
def by_question() -> dict[str, list[Method]]:
    """Return each question's entries: those with a place in its list, in order, and then the others."""
    methods = sorted(all_methods(), key=lambda each: (not each.entry.place, each.entry.place))
    found = {
        question: [each for each in methods if each.entry.question == question] for question in QUESTIONS
    }
    return {question: methods for question, methods in found.items() if methods}


@cache
def tree_method() -> Method:
    """Return the entry that the app opens on, without loading any other analysis."""
    return Method("run", load_spec("run").entries[0])


def method_named(name: str) -> Method:
    """Return the entry with this title, or else with this other name, or else of this analysis."""
    return min(
        (each for each in all_methods() if name in (each.entry.title, *each.entry.aliases, each.name)),
        key=lambda each: (each.entry.title != name, name not in each.entry.aliases),
    )


def method_for(analysis: str, settings: Settings, view: str = "") -> Method:
    """The entry that best shows an analysis with these settings."""

    def misfit(method: Method) -> tuple[bool, int, bool]:
        entry = method.entry
        other = sum(getattr(settings, name) != value for name, value in entry.preset.items())
        return method.is_run and view not in (entry.view, entry.title), other, entry.view != view

    return min((each for each in all_methods() if each.name == analysis), key=misfit)


def method_at(method: Method, view: str) -> Method:
    """Return the entry that names a page on this view. An entry for one view names no other."""
    if method.entry.view in ("", view):
        return method
    return next(each for each in all_methods() if each.key == method.key)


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


def reset(settings: Settings, names: Collection[str]) -> Settings:
    """Return the settings with those of these names, where they have them, at their defaults."""
    return settings.changed(
        {name: each.default for name, each in settings.declared().items() if name in names}
    )


@dataclass(frozen=True)
class MethodState:
    settings: Settings
    other: SavedRun | None = None
    """The run to compare with."""


@dataclass(frozen=True)
class AnalysisStates:
    """What is set for each analysis of the open file."""

    states: dict[tuple[str, str], MethodState] = field(default_factory=dict)

    def of(self, method: Method) -> MethodState:
        return self.states.get(method.key) or MethodState(method.usual_settings())

    def changed(self, method: Method, **changes: Any) -> Self:
        state = replace(self.of(method), **changes)
        same = state == self.of(method) and (method.key in self.states or not method.is_run)
        return self if same else replace(self, states={**self.states, method.key: state})

    def without(self, names: Collection[str]) -> Self:
        """Return the same with these settings put back to their defaults, in every analysis."""

        states = {key: replace(old, settings=reset(old.settings, names)) for key, old in self.states.items()}
        return replace(self, states=states)

    def others(self) -> list[SavedRun]:
        return [state.other for state in self.states.values() if state.other]

    def restore(self, analyses: Sequence[SavedAnalysis], runs: Sequence[SavedRun]) -> None:
        """Fill a new value from a saved run. Settings that this release does not take are passed over."""
        for saved in analyses:
            if method := method_of(saved):
                other = next((run for run in runs if run.name == saved.against), None)
                with suppress(CompahError, TypeError):
                    settings = method.spec.settings().changed(saved.settings)
                    self.states[method.key] = MethodState(settings, other)


def as_saved(method: Method, settings: Settings, other: SavedRun | None) -> SavedAnalysis:
    plain = json.loads(json.dumps(settings.differences()))
    return SavedAnalysis(method.name, method.entry.title, plain, other.name if other else "")
