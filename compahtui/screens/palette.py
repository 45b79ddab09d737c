"""The palette: every action, analysis and value of an option, by any of its names.

Textual's own palette searches in the background, so that keys typed ahead could choose amiss.
"""

from collections.abc import Awaitable, Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from textual.screen import Screen

from compahtui.core.errors import CompahError
from compahtui.core.settings import FactorName
from compahtui.screens.actions import ACTIONS
from compahtui.screens.base import MainScreen
from compahtui.screens.help import named_actions
from compahtui.screens.workbench import Workbench
from compahtui.session.analysis_state import Method, by_question
from compahtui.widgets.chooser import Chooser, Entry, matching, squeezed

Command = Callable[[], Awaitable[object] | None]
"""The value of an entry."""
_NAME_WIDTH = 28


def _entry(command: Command, title: str, meaning: str, aside: str, names: Sequence[str] = ()) -> Entry:
    return Entry(command, f"{title:<{_NAME_WIDTH}}", meaning, aside, names=tuple(names))


class Palette(Chooser):
    placeholder = "An action, an analysis or an option: nmds, jaccard, permanova zone"

    def __init__(self, bench: Workbench, screen: Screen[Any], text: str = "") -> None:
        self._bench = bench
        entries = list(self._actions(screen))
        self._methods: list[Method] = []
        if isinstance(screen, MainScreen):
            self._methods = [method for methods in by_question().values() for method in methods]
            analyses = [self._analysis(method) for method in self._methods]
            titles = {entry.label for entry in analyses}
            entries = [*analyses, *(entry for entry in entries if entry.label not in titles)]
        super().__init__("Find anything", entries, text=text)

    def _flow(self, flow: Callable[..., Awaitable[object]], *arguments: object) -> Command:
        return partial(self._bench.flows.start, partial(flow, *arguments))

    def _actions(self, screen: Screen[Any]) -> Iterator[Entry]:
        app = screen.app
        aliases = {action.title: action.aliases for action in ACTIONS}
        for keys, (node, binding, *_) in named_actions(screen):
            if binding.action != "palette":
                command = partial(app.run_action, binding.action, node)
                title = binding.description
                entry = _entry(command, title, binding.tooltip, keys, aliases.get(title, ()))
                yield Entry(command, entry.label, entry.meaning, keys, binding.tooltip, entry.names)
        for action in ACTIONS:
            if not action.key and isinstance(screen, MainScreen):
                command = partial(app.run_action, f"do({action.title!r})")
                yield _entry(command, action.title, action.meaning, "", action.aliases)
        colours = ("light", "dark", "colours", "colors")
        yield _entry(partial(app.run_action, "theme"), "Theme", "Choose light or dark colours", "", colours)

    def _analysis(self, method: Method, factor: str = "") -> Entry:
        entry = method.entry
        title = f"{entry.title} by {factor}" if factor else entry.title
        hint = " A factor may follow the name." if entry.factor and not factor else ""
        command = self._flow(self._bench.show, method, factor)
        return _entry(command, title, method.meaning + hint, entry.question, entry.aliases)

    def found(self, text: str) -> list[Entry]:
        plain = super().found(text)
        exact = [entry for entry in plain if entry.is_named(text)]
        return [*exact, *self._with_factor(text), *plain[len(exact) :]]

    def _with_factor(self, text: str) -> Iterator[Entry]:
        """For "permanova zone": the name of an analysis, and then a factor or a model."""
        words = text.split()
        takers = [Entry(each, each.entry.title, names=each.entry.aliases) for each in self._methods]
        for split in range(len(words) - 1, 0, -1):
            name, rest = " ".join(words[:split]), " ".join(words[split:]).removeprefix("by ")
            for taker in matching(takers, name):
                method: Method = taker.value
                if not (method.entry.factor and taker.starts_with(name)):
                    continue
                factors: list[Entry] = []
                with suppress(CompahError):
                    factors = matching(
                        [Entry(each, each) for each in self._bench.session.factors_for(method)], rest
                    )
                yield from (self._analysis(method, factor.value) for factor in factors)
                kind = method.spec.settings.declared()[method.entry.factor].single
                if not isinstance(kind, FactorName) and not factors and squeezed(rest):
                    yield self._analysis(method, rest)
