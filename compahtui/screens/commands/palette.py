"""The palette: every action, analysis and value of an option, by any of its names.

Textual's own palette searches in the background, so that keys typed ahead could choose amiss.
"""

from collections.abc import Awaitable, Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

from textual.content import Content
from textual.screen import Screen

from compahtui.core.errors import CompahError
from compahtui.core.settings import FactorName
from compahtui.render.text.widths import pad
from compahtui.screens.base import MainScreen
from compahtui.screens.commands.actions import ACTIONS
from compahtui.screens.commands.options import option_entries, typed_entries, value_entries
from compahtui.screens.dialogs.help import named_actions
from compahtui.screens.workbench import Workbench
from compahtui.session.analysis_state import Method, by_question
from compahtui.widgets.chooser import Chooser, Entry, matching

Command = Callable[[], Awaitable[object] | None]
"""The value of an entry."""
_NAME_WIDTH = 30


class Palette(Chooser):
    placeholder = "An action, an analysis or an option: nmds, jaccard, permanova zone"

    def __init__(self, bench: Workbench, screen: Screen[Any], text: str = "") -> None:
        self._bench, self._on_main = bench, isinstance(screen, MainScreen)
        entries = list(self._actions(screen))
        self._methods = [each for methods in by_question().values() for each in methods if self._on_main]
        self._values = list(value_entries(bench)) if self._on_main else []
        if self._on_main:
            analyses = [self._analysis(method) for method in self._methods]
            known = {name for each in self._methods for name in (each.entry.title, f"{each.entry.pane} pane")}
            actions = [entry for entry in entries if entry.label not in known]
            entries = [*analyses, *actions, *option_entries(bench)]
        super().__init__("Find anything", entries, text=text)

    def prompt(self, entry: Entry) -> Content:
        return Content.assemble(f" {pad(entry.label, _NAME_WIDTH)}  ", (entry.aside, "dim"))

    def _flow(self, flow: Callable[..., Awaitable[object]], *arguments: object) -> Command:
        return partial(self._bench.flows.start, partial(flow, *arguments))

    def _actions(self, screen: Screen[Any]) -> Iterator[Entry]:
        app = screen.app
        aliases = {action.title: action.aliases for action in ACTIONS}
        for keys, (node, binding, *_) in named_actions(screen):
            if binding.action != "palette":
                command, title = partial(app.run_action, binding.action, node), binding.description
                yield Entry(
                    command, title, binding.tooltip, keys, binding.tooltip, aliases.get(title, ()), "Actions"
                )
        for each in ACTIONS:
            if not each.key and self._on_main:
                command = partial(app.run_action, f"do({each.title!r})")
                yield Entry(command, each.title, each.meaning, "", each.meaning, each.aliases, "Actions")
        names = ("light", "dark", "colours", "colors")
        yield Entry(
            partial(app.run_action, "theme"), "Theme", "Choose light or dark", names=names, group="Actions"
        )

    def _analysis(self, method: Method, factor: str = "") -> Entry:
        entry = method.entry
        title = f"{entry.title} by {factor}" if factor else entry.title
        hint = " A factor may follow the name." if entry.factor and not factor else ""
        command = self._flow(self._bench.show, method, factor)
        return Entry(command, title, method.meaning + hint, entry.question, "", entry.aliases, "Analyses")

    def found(self, text: str) -> list[Entry]:
        """Where names tie, an analysis comes before an action, and that before an option."""
        plain = matching([*self._entries, *self._values], text)
        exact = [entry for entry in plain if entry.is_named(text)]
        typed = typed_entries(self._bench, text) if self._on_main and not exact else ()
        return [*exact, *self._with_factor(text), *typed, *plain[len(exact) :]]

    def _with_factor(self, text: str) -> Iterator[Entry]:
        """For "permanova zone": the name of an analysis, and then a factor or a model."""
        words = text.split()
        takers = [Entry(each, each.entry.title, names=each.entry.aliases) for each in self._methods]
        for split in range(len(words) - 1, 0, -1):
            name, rest = " ".join(words[:split]), " ".join(words[split:]).removeprefix("by ")
            for taker in matching(takers, name):
                method: Method = taker.value
                if not (method.entry.factor and len(name) > 1 and taker.starts_with(name)):
                    continue
                factors: list[Entry] = []
                with suppress(CompahError):
                    factors = matching(
                        [Entry(each, each) for each in self._bench.session.factors_for(method)], rest
                    )
                yield from (self._analysis(method, factor.value) for factor in factors)
                kind = method.spec.settings.declared()[method.entry.factor].single
                if not isinstance(kind, FactorName) and not factors and taker.is_named(name):
                    yield self._analysis(method, rest)
