"""The entry point: it picks the command, and turns errors into messages."""

import gc
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from importlib import import_module
from typing import TYPE_CHECKING

from compahtui.analyses import ANALYSES
from compahtui.cli import console
from compahtui.cli.interrupt import CANCELLED, STATUS, stopping_promptly
from compahtui.cli.threads import limit_accelerate
from compahtui.core.errors import CompahError, OptionError
from compahtui.core.setting_refs import as_flag, worded
from compahtui.core.shell_words import unescaped

if TYPE_CHECKING:
    from compahtui.cli.flags import Command

COMMANDS = {
    **ANALYSES,
    "inspect": "how a file is read",
    "convert": "write the data as CSV, xlsx, COMPAH .dat or MATLAB .mat",
    "draft": "from a data file to a first project and its report",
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


def _carry_out(name: str, words: list[str]) -> None:
    from compahtui.cli.flags import parser_for

    command = load_command(name)
    parsed = parser_for(name, command).parse_args(words)
    console.choose_ascii(getattr(parsed, "ascii", None))
    command.execute(parsed)


def main(arguments: Sequence[str] | None = None) -> int:
    words = unescaped(sys.argv[1:] if arguments is None else arguments)
    name = words.pop(0) if words and words[0] in COMMANDS else ""
    if arguments is None:
        limit_accelerate(words)
        # A command makes many objects and few cycles, and so does the app while it loads, so frequent
        # collections only cost time.
        gc.set_threshold(100_000 if name else 20_000)
    console.set_up()
    try:
        try:
            # The app takes ctrl+c as a key, and a caller in Python keeps its own handler.
            with stopping_promptly() if name and arguments is None else nullcontext():
                _carry_out(name, words)
        finally:
            sys.stdout.flush()
    except CompahError as error:
        console.say(f"compahtui: {worded(error.template, as_flag)}")
        return 2 if isinstance(error, OptionError) else 1
    except MemoryError:
        console.say("compahtui: there is not enough memory. Select or pool samples, or use a larger machine.")
        return 1
    except KeyboardInterrupt:
        console.say(CANCELLED)
        return STATUS
    except OSError as error:
        # Files report their own errors, so this is standard output: a closed pipe or a full disk.
        console.discard_output()
        if not console.reader_has_gone(error):
            console.say(f"compahtui: cannot write the output: {error.strerror}.")
            return 1
    return 0
