"""The entry point: it picks the command, and turns errors into messages."""

import sys
from collections.abc import Sequence
from importlib import import_module
from typing import TYPE_CHECKING

from compahtui.analyses import ANALYSES
from compahtui.core.errors import CompahError, OptionError
from compahtui.core.setting_refs import as_flag, worded

if TYPE_CHECKING:
    from compahtui.cli.flags import Command

COMMANDS = {
    **ANALYSES,
    "inspect": "how a file is read",
    "convert": "write the data as CSV, xlsx, COMPAH .dat or MATLAB .mat",
    "build": "write a project's report, tables and figures",
    "samples": "list the bundled samples, or copy them to a folder",
    "completion": "print a script that completes commands in bash, zsh or tcsh",
}


def load_command(name: str) -> "Command":
    """A command's module is loaded only when it is called. The empty name is the app."""
    if name in ANALYSES and name != "run":
        from compahtui.cli.analysis import analysis_command

        return analysis_command(name)
    command: Command = import_module(f"compahtui.cli.{name or 'launch'}").COMMAND
    return command


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    name = words.pop(0) if words and words[0] in COMMANDS else ""
    from compahtui.cli import console
    from compahtui.cli.flags import parser_for

    console.set_up()
    try:
        try:
            command = load_command(name)
            parsed = parser_for(name, command).parse_args(words)
            console.choose_ascii(getattr(parsed, "ascii", None))
            command.execute(parsed)
        finally:
            sys.stdout.flush()
    except CompahError as error:
        console.say(f"compahtui: {worded(error.template, as_flag)}")
        return 2 if isinstance(error, OptionError) else 1
    except MemoryError:
        console.say("compahtui: there is not enough memory. Select or pool samples, or use a larger machine.")
        return 1
    except KeyboardInterrupt:
        console.say("compahtui: cancelled.")
        return 130
    except OSError as error:
        # Files report their own errors, so this is standard output: a closed pipe or a full disk.
        console.discard_output()
        if not isinstance(error, BrokenPipeError):
            console.say(f"compahtui: cannot write the output: {error.strerror}.")
            return 1
    return 0
