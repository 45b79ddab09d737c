"""The palette: every question, analysis, factor, action and value of an option, by any of its names.

Textual's own palette searches in the background, so that keys typed ahead could choose amiss.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from textual.content import Content
from textual.screen import Screen

from compahtui.analyses.run.outputs import Destinations
from compahtui.core.settings import Settings
from compahtui.files.source import Selection
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.render.look import Look
from compahtui.render.text.widths import pad
from compahtui.screens.base import MainScreen
from compahtui.screens.commands.options import option_entries, typed_entries, value_entries
from compahtui.screens.dialogs.help import read_messages
from compahtui.screens.navigation import show
from compahtui.screens.options import LINKS
from compahtui.screens.panes.choosing import ask_settings
from compahtui.screens.panes.pane import Pane
from compahtui.screens.tidying.files import add_file, ask_files
from compahtui.screens.workbench import Workbench
from compahtui.screens.writing import ask_look
from compahtui.session.analysis_state import Method, by_question, method_named
from compahtui.session.choices import grouping_factors
from compahtui.widgets.chooser import Chooser, Entry, matching, squeezed
from compahtui.widgets.dialog import Page
from compahtui.widgets.keys import Command
from compahtui.widgets.wording import OWN_SCREENS


async def _draft(bench: Workbench) -> None:
    from compahtui.screens.project.building import draft_report

    await draft_report(bench)


_FLOWS = (
    *LINKS,
    ("Draft a report", "The usual analyses of these data, written up for Word and the browser", _draft),
    ("Add a file", "Combine another survey with this one", add_file),
    ("Files", "See which species are in which file or sheet", ask_files),
    ("Figure size and look", "For exported figures", ask_look),
    ("Messages", "Read again what the app has said", read_messages),
)
_DIALOGS: dict[type[Settings], str] = {
    Selection: "Select",
    Layout: "Import",
    Destinations: "Output files",
    Look: "Figure size and look",
}
_APP_COMMANDS = (
    Command("Theme", "theme", "Choose light or dark", ("light", "dark", "colours", "colors")),
    Command("Suspend", "suspend_process", "Go to the shell; fg comes back"),
)
_LACKING = (
    (
        ("GLMM", "GLM", "mixed model", "mvabund"),
        "lme4, glmmTMB or mvabund",
        "One measure, or PERMANOVA",
    ),
    (("GAM", "smoother"), "mgcv", "One measure, against a variable"),
    (("CAP", "canonical analysis of principal coordinates"), "BiodiversityR", "dbRDA"),
    (("DCA", "DECORANA", "detrended correspondence analysis"), "vegan", "CA or NMDS"),
    (("TWINSPAN",), "twinspan", "the shade plot, with IndVal"),
)
"""What people ask for and this program does not do: its names, R's packages for it, and the nearest here."""
_FILLERS = {"a", "are", "by", "do", "does", "in", "is", "my", "of", "the", "among", "between", "which"}
_NAME_WIDTH = 32


class Palette(Chooser):
    """The value of an entry is what to call."""

    placeholder = "A question, a factor, an analysis or an option: differ, nmds, jaccard"

    def __init__(self, bench: Workbench, screen: Screen[Any], text: str = "") -> None:
        self._bench, self._on_main = bench, isinstance(screen, MainScreen)
        questions = by_question() if self._on_main else {}
        # Here each entry's value is its method.
        self._pages = [
            Entry(first, question, first.meaning, first.entry.title, group="Questions")
            for question, (first, *_) in questions.items()
        ] + [
            Entry(each, entry.title, each.meaning, entry.question, entry.question, entry.aliases, "Analyses")
            for methods in questions.values()
            for each in methods
            for entry in [each.entry]
        ]
        self._unlisted = [*value_entries(bench), *self._lacking(), *self._fields()] if self._on_main else []
        self._views = list(self._views_of(screen.pane)) if isinstance(screen, MainScreen) else []
        entries = [*map(self._leading_to, self._pages), *self._actions(screen)]
        super().__init__(
            "Find anything", [*entries, *(option_entries(bench) if self._on_main else ())], text=text
        )

    def prompt(self, entry: Entry) -> Content:
        return Content.assemble(f" {pad(entry.label, _NAME_WIDTH)}  ", (entry.aside, "dim"))

    def _actions(self, screen: Screen[Any]) -> Iterator[Entry]:
        app, start = screen.app, self._bench.flows.start
        for title, meaning, flow in _FLOWS if self._on_main else ():
            yield Entry(partial(start, flow, self._bench), title, meaning, "", meaning, (), "Actions")
        for node in (screen.focused or screen).ancestors_with_self:
            for each in _APP_COMMANDS if node is app else getattr(node, "ACTIONS", ()):
                if node.check_action(each.action.partition("(")[0], (None,)):
                    call = partial(app.run_action, each.action, node)
                    yield Entry(call, each.title, each.meaning, "", each.meaning, each.names, "Actions")
        for node, binding, enabled, _ in screen.active_bindings.values():
            if binding.tooltip and enabled and binding.action != "palette":
                call, key = partial(app.run_action, binding.action, node), app.get_key_display(binding)
                yield Entry(call, binding.description, binding.tooltip, key, binding.tooltip, (), "Actions")

    def _views_of(self, pane: Pane | None) -> Iterator[Entry]:
        """Yield the views of the page on show, since the row of tabs has room for only some."""
        for place, title in enumerate(pane.titles if pane else ()):
            turn = partial(self._bench.app.run_action, f"pane_view({place})")
            yield Entry(turn, title, "Turn to this view, as tab does.", "a view of this page")

    def _fields(self) -> Iterator[Entry]:
        """Yield every setting of the dialogs and of the page on show. Each opens its dialog."""
        bench, flows = self._bench, {title: flow for title, _, flow in _FLOWS}
        flows["Settings"] = ask_settings
        places = {**_DIALOGS, bench.visit.method.spec.settings: "Settings"}
        for kind, usual in places.items():
            for name, each in kind.declared().items():
                place = OWN_SCREENS.get(name, usual) if kind is Selection else usual
                call = partial(bench.flows.start_at, name, flows[place], bench)
                yield Entry(call, f"{each.label}…", each.meaning, f"in {place}", names=(name,))

    def _lacking(self) -> Iterator[Entry]:
        for names, packages, nearest in _LACKING:
            text = (
                f"compahtui has no {names[0]}. That needs R ({packages}): export the Data view with e, and "
                f"read it there. The nearest here is {nearest}."
            )
            page = partial(self._bench.flows.start, self._bench.flows.ask, Page(names[0], text))
            yield Entry(page, names[0], text, "not here: it needs R", names=names)

    def _leading_to(self, page: Entry, factor: str = "") -> Entry:
        method: Method = page.value
        if method.name == "permanova" and factor in self._bench.session.choices.factors_for(method):
            # The page of one factor has the same test, under the whole design, and the pairs as well.
            method = method_named("groups")
        by = "By" if page.label.endswith("?") else "by"
        call = partial(self._bench.flows.start, show, self._bench, method, factor)
        return replace(page, value=call, label=f"{page.label} {by} {factor}" if factor else page.label)

    def found(self, text: str) -> list[Entry]:
        """Where names tie, an analysis comes before an action, an option and a view, in that order."""
        every = [*self._entries, *self._unlisted]
        plain = matching(every, text) or matching(every, " ".join(_key_words(text)))
        exact = [entry for entry in plain if entry.is_named(text)]
        typed = typed_entries(self._bench, text) if self._on_main and not exact else ()
        views = matching(self._views, text)
        named = [entry for entry in views if entry.is_named(text)]
        rest = [*self._with_factor(text), *typed, *plain[len(exact) :], *views[len(named) :]]
        return [*exact, *named, *rest]

    def _with_factor(self, text: str) -> Iterator[Entry]:
        """Yield analyses by a factor: "permanova zone", "do the zones differ", or the factor's name alone."""
        choices, words = self._bench.session.choices, _key_words(text)
        factors = choices.opened.data.factors if choices.opened and self._on_main else {}
        takers = [each for each in self._pages if each.value.entry.factor]
        spans = [(start, end) for start in range(len(words)) for end in range(len(words), start, -1)]
        for start, end in spans:
            typed, rest = squeezed("".join(words[start:end])), " ".join([*words[:start], *words[end:]])
            least = 3 if start == 0 else 1
            for name in factors:
                if len(typed) >= least and (
                    f"{squeezed(name)}s".startswith(typed) or f"{squeezed(name)}es" == typed
                ):
                    asked = rest or ("differ" if name in grouping_factors(factors) else "explains")
                    yield from (self._leading_to(each, name) for each in matching(takers, asked))
        name, _, model = text.strip().partition(" ")
        for taker in takers:
            if taker.is_named(name) and taker.value.entry.factor == "model" and set(model) & set("*/+:"):
                yield self._leading_to(taker, model)


def _key_words(text: str) -> list[str]:
    return [word for word in text.replace("?", " ").split() if word.casefold() not in _FILLERS][:8] or [text]
