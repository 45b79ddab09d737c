"""The palette's entries that change an option: `jaccard`, `linkage`, `m 20`, `cut 4`."""

from collections.abc import Awaitable, Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

from compahtui.analyses.run.grouping import Grouping
from compahtui.core.errors import OptionError
from compahtui.core.options import PLAIN_NAMES, Options
from compahtui.core.settings import Coded, Setting, Switch
from compahtui.render.summaries import value_text
from compahtui.screens.workbench import Workbench
from compahtui.session.analysis_state import tree_method
from compahtui.session.form.field_parsing import parse_field
from compahtui.session.form.recipes import BUILT_IN
from compahtui.widgets.chooser import Chooser, Entry, squeezed
from compahtui.widgets.dialog import Prompt
from compahtui.widgets.fields import setting_entries

_KNOWN_ALONE = ("simopt", "trans", "clusm", "stand")
"""Their values are found without the option's name, in this order."""
_OTHER_NAMES = {"nessm": ("m",), "simopt": ("similarity", "distance"), "clusm": ("sorting strategy",)}


def _plain(setting: Setting) -> str:
    return PLAIN_NAMES.get(setting.name, setting.label)


def _names(setting: Setting) -> tuple[str, ...]:
    return _plain(setting), setting.label, setting.name, *_OTHER_NAMES.get(setting.name, ())


def _command(bench: Workbench, flow: Callable[..., Awaitable[object]], *arguments: Any) -> Callable[[], None]:
    return partial(bench.flows.start, flow, *arguments)


def option_entries(bench: Workbench) -> Iterator[Entry]:
    """One for each option, which asks for its value."""
    for name, setting in Options.declared().items():
        now = value_text(setting, getattr(bench.session.options, name))
        command = _command(bench, _ask, bench, setting)
        aside = f"{setting.label} {now}" if name in PLAIN_NAMES else now
        yield Entry(command, f"{_plain(setting)}…", setting.meaning, aside, "", _names(setting), "Options")


def value_entries(bench: Workbench) -> Iterator[Entry]:
    """One for each value that has a name, and one for each recipe."""
    declared = Options.declared()
    for name in dict.fromkeys((*_KNOWN_ALONE, *declared)):
        setting = declared[name]
        for each in setting_entries(setting):
            alone = [word for word in each.names if not word.isdigit()] if name in _KNOWN_ALONE else []
            after = [
                f"{option} {word}" for option in _names(setting)[:2] for word in each.names or [each.label]
            ]
            after += [f"{word} mode" for word in each.names] if name == "mode" else []
            title = value_text(
                setting, setting.parse(each.value) or (0,) if setting.repeats else each.value, coded=False
            )
            command = _command(bench, bench.change, {name: each.value})
            aside = f"{setting.label} {each.value}" if isinstance(setting.single, Coded) else ""
            yield Entry(command, f"{_plain(setting)}: {title}", each.meaning, aside, "", (*alone, *after))
    for recipe in BUILT_IN:
        command = _command(bench, bench.change, recipe.changes)
        yield Entry(command, recipe.title, recipe.meaning, recipe.method, "set-up recipe")


def typed_entries(bench: Workbench, text: str) -> Iterator[Entry]:
    """For the name of an option and then a number, or a chain of them."""
    name, _, value = text.replace("=", " ").strip().rpartition(" ")
    if squeezed(name) in ("cut", "groups", "cutlevel"):
        cut = Grouping.declared()["cut_level" if squeezed(name) == "cutlevel" else "cut"]
        with suppress(OptionError):
            at = parse_field(cut, value)
            how = (
                f"at {at:g}"
                if cut.name == "cut_level"
                else f"into {'the most distinct' if at == 'auto' else at} groups"
            )
            yield Entry(_command(bench, _cut, bench, {cut.name: at}), f"Cut the tree {how}", cut.meaning)
    for setting in Options.declared().values():
        if name and squeezed(name) in map(squeezed, _names(setting)):
            try:
                parsed = parse_field(setting, value)
            except OptionError:
                continue
            title = f"{_plain(setting)}: {value_text(setting, parsed, coded=False)}"
            yield Entry(_command(bench, bench.change, {setting.name: parsed}), title, setting.meaning)


async def _cut(bench: Workbench, cut: dict[str, Any]) -> None:
    await bench.show(tree_method())
    if isinstance(groups := cut.get("cut"), int):
        bench.session.need_tree().tree.cut(groups)
    bench.session.regroup(**{"cut": None, "cut_level": None, **cut})


async def _ask(bench: Workbench, setting: Setting) -> None:
    now, heading = getattr(bench.session.options, setting.name), _plain(setting)
    if isinstance(setting.single, Switch):
        await bench.change({setting.name: not now})
    elif entries := setting_entries(setting):
        if chosen := await bench.flows.ask(Chooser(heading, entries, now if setting.repeats else [now])):
            await bench.change({setting.name: chosen[0]})
    elif text := await bench.flows.ask(Prompt(heading, setting.meaning, setting.text(now))):
        await bench.change({setting.name: parse_field(setting, text)})
