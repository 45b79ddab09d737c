"""`compahtui [DATA]`: the terminal app."""

import argparse
import os
import sys

from compahtui.cli import common, console
from compahtui.cli.flags import Arguments, Command, Parser
from compahtui.cli.main import COMMANDS
from compahtui.core.errors import CompahError, OptionError
from compahtui.files.source import STANDARD_INPUT
from compahtui.version import __version__


def add_flags(parser: Parser) -> None:
    parser.usage = "%(prog)s [DATA] [flags]\n       %(prog)s COMMAND ..."
    commands = "\n".join(f"  {name:<11} {summary}" for name, summary in COMMANDS.items())
    parser.description = f"{parser.description}\n\ncommands (each has --help):\n{commands}"
    common.add_data(parser, optional=True)
    # A mistyped command is followed by its data, and the command is what should be blamed.
    parser.add_argument("more", nargs="*", help=argparse.SUPPRESS)
    parser.add_argument("--version", action="version", version=f"compahtui {__version__}")
    common.add_terminal_flags(parser)
    common.add_option_flags(parser)
    common.add_input_flags(parser)


def execute(arguments: Arguments) -> None:
    options, notices, option_files = common.only_options_from(arguments)
    source = common.source_from(arguments) if arguments.data else None
    if source and (source.path == STANDARD_INPUT or not os.path.lexists(source.path)):
        _refuse(str(source.path))
    if arguments.more:
        raise OptionError(
            f"the app opens one file, and was given {len(arguments.more) + 1}. Quote a name with spaces."
        )
    if not (sys.stdin and sys.stdin.isatty() and sys.stdout.isatty()) or os.environ.get("TERM") == "dumb":
        raise CompahError(
            "the app needs a terminal, and there is none (over SSH, use ssh -t). "
            f"For a report instead: compahtui run {arguments.data or 'DATA'}"
        )
    from compahtui.session.jobs.runner import JobRunner

    # The first worker starts up on another core while Textual loads.
    with JobRunner(arguments.threads) as jobs:
        from compahtui.app import CompahApp
        from compahtui.session.session import Session

        # These would pin Textual to one size, whatever the window does.
        for name in ("COLUMNS", "LINES"):
            os.environ.pop(name, None)
        app = CompahApp(
            Session(jobs, options, option_files), source, notices, ascii_only=console.ascii_only()
        )
        app.run()
    if app.return_code:
        sys.exit(app.return_code)


def _refuse(word: str) -> None:
    from difflib import get_close_matches

    if word == "-":
        raise OptionError("the app cannot read standard input. Name a file, or use compahtui run -.")
    near = get_close_matches(word, COMMANDS, 1, 0.7)
    advice = (
        f"Did you mean compahtui {near[0]}?" if near else "Without a name, compahtui offers a list of files."
    )
    raise CompahError(f"{word}: no such file or command. {advice}")


COMMAND = Command(
    "A terminal workbench for community ecologists. Without a command, this opens the app: "
    "on DATA, or on a list of files and bundled samples.",
    add_flags,
    execute,
)
