"""`compahtui completion`: a script that completes commands, flags and names in a shell."""

import shtab

from compahtui.cli import console
from compahtui.cli.flags import Arguments, Command, Parser
from compahtui.cli.main import COMMANDS, load_command


def add_flags(parser: Parser) -> None:
    parser.add_argument("shell", metavar="SHELL", choices=("bash", "zsh", "tcsh"), help="bash, zsh or tcsh.")


def _offer_values(parser: Parser) -> None:
    for action in parser._actions:
        if words := vars(action).get("words"):
            action.choices = words
        elif action.metavar in ("DATA", "OUT", "FOLDER") or str(action.metavar).endswith("FILE"):
            vars(action)["complete"] = shtab.FILE


def execute(arguments: Arguments) -> None:
    whole = Parser(prog="compahtui")
    whole.add_argument("--version", action="store_true")
    commands = whole.add_subparsers()
    for name, summary in COMMANDS.items():
        parser = commands.add_parser(name, help=summary)
        load_command(name).add_flags(parser)
        _offer_values(parser)
    script = shtab.complete(whole, arguments.shell)
    # The first word may be a data file for the app, which bash offers when no command matches.
    console.print_lines([script, *(["compopt -o default compahtui"] if arguments.shell == "bash" else [])])


COMMAND = Command(
    'Print a completion script. For bash, put eval "$(compahtui completion bash)" in ~/.bashrc.',
    add_flags,
    execute,
)
