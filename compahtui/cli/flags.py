"""Flags, made from the declarations of settings."""

import argparse
import textwrap
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any, NoReturn, TypeVar

from compahtui.core.settings import Coded, FactorName, Kind, Setting, Settings, Switch, Word

S = TypeVar("S", bound=Settings)
Parser = argparse.ArgumentParser
Arguments = argparse.Namespace


@dataclass(frozen=True)
class Command:
    description: str
    add_flags: Callable[[Parser], None]
    execute: Callable[[Arguments], None]


class _Parser(Parser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}\nSee {self.prog} --help.\n")


class _Help(argparse.Action):
    """`--help` shows the flags that most calls need, and `--help-all` shows every one."""

    def __call__(
        self, parser: Parser, namespace: Arguments, values: Any, option_string: str | None = None
    ) -> None:
        if option_string != "--help-all":
            for action in parser._actions:
                action.help = vars(action).get("short_help", action.help)
            if any(action.help == argparse.SUPPRESS and action.option_strings for action in parser._actions):
                parser.epilog = "--help-all shows every flag, with its values and its default."
        parser.print_help()
        parser.exit()


def brief(action: argparse.Action, text: str = "") -> None:
    """Give a flag this text under --help, or with none leave it to --help-all."""
    vars(action)["short_help"] = text.replace("%", "%%") or argparse.SUPPRESS


class _Once(argparse.Action):
    """Of two factors where one is wanted, the last must not win in silence."""

    def __call__(
        self, parser: Parser, namespace: Arguments, values: Any, option_string: str | None = None
    ) -> None:
        if getattr(namespace, self.dest, values) != values:
            parser.error(f"{option_string} takes one factor, and was given two")
        setattr(namespace, self.dest, values)


class _Formatter(argparse.RawDescriptionHelpFormatter):
    def __init__(self, prog: str) -> None:
        super().__init__(prog, max_help_position=26)

    def _format_action_invocation(self, action: argparse.Action) -> str:
        """A switch's --no- form is left unsaid."""
        if isinstance(action, argparse.BooleanOptionalAction):
            return action.option_strings[0]
        return super()._format_action_invocation(action)

    def _split_lines(self, text: str, width: int) -> list[str]:
        return textwrap.wrap(text, width, break_on_hyphens=False)


def parser_for(name: str, command: Command) -> Parser:
    # Abbreviations would become promises that any new flag could break.
    parser = _Parser(
        prog=f"compahtui {name}".strip(),
        description=textwrap.fill(command.description, 78),
        formatter_class=_Formatter,
        allow_abbrev=False,
        add_help=False,
    )
    for flags, text in ((("-h", "--help"), "Show the usual flags."), (("--help-all",), "Show every flag.")):
        brief(parser.add_argument(*flags, action=_Help, nargs=0, default=argparse.SUPPRESS, help=text))
    command.add_flags(parser)
    takes = [action.metavar or action.dest for action in parser._actions if not action.option_strings]
    parser.usage = parser.usage or " ".join(["%(prog)s", *map(str, takes), "[flags]"])
    return parser


def add_settings(
    parser: Parser,
    title: str,
    settings: type[Settings],
    only: Collection[str] = (),
    usual: Mapping[str, str] | None = None,
) -> Any:
    """Add a group with a flag for each setting. A flag that is not given leaves no value behind.

    With `usual`, --help shows only those settings, by those texts. Otherwise it shows all but the minor ones.
    """
    group = parser.add_argument_group(title)
    for name, each in settings.declared().items():
        if only and name not in only:
            continue
        action = group.add_argument(
            each.flag, default=argparse.SUPPRESS, help=flag_help(each).replace("%", "%%"), **_how(each)
        )
        vars(action)["words"] = words_of(each.single)
        brief(
            action, ("" if name in settings.MINOR else each.meaning) if usual is None else usual.get(name, "")
        )
    return group


def _how(setting: Setting) -> dict[str, Any]:
    if isinstance(setting.kind, Switch):
        return {"action": argparse.BooleanOptionalAction}
    if isinstance(setting.kind, FactorName):
        return {"action": _Once, "metavar": metavar(setting)}
    return {"action": "append" if _repeats(setting) else "store", "metavar": metavar(setting)}


def _repeats(setting: Setting) -> bool:
    """A layout is of one sheet, but `Source.given` takes several, and combines them."""
    return setting.repeats or setting.name == "sheet"


def given(arguments: Arguments, settings: type[Settings]) -> dict[str, Any]:
    """The settings that were given as flags, as text."""
    return settings.own(vars(arguments))


def settings_from(arguments: Arguments, settings: type[S]) -> S:
    return settings().changed(given(arguments, settings))


def words_of(kind: Kind) -> list[str]:
    """The names that a flag takes, where they can be listed."""
    if isinstance(kind, Coded):
        return [choice.name for choice in kind.choices]
    return list(kind.meanings) if isinstance(kind, Word) else []


def metavar(setting: Setting) -> str:
    kind = setting.single
    if isinstance(kind, Word) and not setting.metavar:
        return "|".join(kind.meanings)
    return setting.metavar or ("CODE" if isinstance(kind, Coded) else "VALUE")


def flag_help(setting: Setting) -> str:
    parts, kind = [setting.meaning], setting.single
    if isinstance(kind, Coded):
        parts.append(", ".join(f"{choice.code} {choice.name}" for choice in kind.choices) + ".")
    if _repeats(setting):
        parts.append("Repeatable.")
    if setting.default not in (None, (), "") and setting.default is not False:
        parts.append(f"Default: {setting.text(setting.default)}.")
    return " ".join(parts)
