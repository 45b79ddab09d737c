"""The groups of flags that several commands take."""

import argparse
from pathlib import Path

from compahtui.cli import console
from compahtui.cli.flags import Arguments, Parser, add_settings, given, settings_from
from compahtui.core.errors import OptionError
from compahtui.core.notice import Notice
from compahtui.core.options import Options
from compahtui.core.runtime import Runtime, usable_cores
from compahtui.files.option_sources import resolve_options
from compahtui.files.source import Selection, Source
from compahtui.formats.spreadsheet.layout import Layout


def add_data(parser: Parser, *, optional: bool = False) -> None:
    parser.add_argument(
        "data",
        metavar="DATA",
        type=Path,
        nargs="?" if optional else None,
        help="A spreadsheet, or a COMPAH, MATLAB, Cornell or CASDAT file."
        + ("" if optional else " - is standard input."),
    )


def add_input_flags(parser: Parser) -> None:
    add_settings(parser, "reading a spreadsheet", Layout)
    add_settings(parser, "selecting and pooling", Selection)


def source_from(arguments: Arguments) -> Source:
    return Source(arguments.data, settings_from(arguments, Layout), settings_from(arguments, Selection))


def add_option_flags(parser: Parser) -> None:
    group = add_settings(parser, "options (a CODE is COMPAH's number, or the name)", Options)
    group.add_argument(
        "--comm",
        metavar="FILE",
        type=Path,
        action="append",
        help="Take the options from this COMM.DAT; flags beat it. With run, each repeat is another run.",
    )
    group.add_argument("--no-comm", action="store_true", help="Ignore a COMM.DAT in the current folder.")


def options_from(arguments: Arguments) -> list[tuple[Options, tuple[Notice, ...]]]:
    """The options of each run that was asked for."""
    flags = given(arguments, Options)
    return [resolve_options(flags, comm, not arguments.no_comm) for comm in arguments.comm or [None]]


def only_options_from(arguments: Arguments) -> tuple[Options, tuple[Notice, ...]]:
    first, *others = options_from(arguments)
    if others:
        raise OptionError("Only compahtui run takes --comm more than once.")
    return first


def _threads(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError("give a whole number from 1 up")
    return min(int(text), usable_cores())


def add_terminal_flags(parser: Parser) -> None:
    parser.add_argument(
        "--threads", metavar="N", type=_threads, default=usable_cores(), help="Use at most this many cores."
    )
    parser.add_argument(
        "--ascii",
        action=argparse.BooleanOptionalAction,
        help="Show ASCII only. The default where the locale is not UTF-8.",
    )


def add_output_flags(parser: Parser, *, writes: bool = True) -> None:
    parser.add_argument("--json", action="store_true", help="Print one JSON object, and nothing else.")
    if writes:
        parser.add_argument("--force", action="store_true", help="Overwrite existing files.")
    add_terminal_flags(parser)


def add_export_flag(parser: Parser) -> None:
    parser.add_argument(
        "--export",
        metavar="[VIEW=]FILE",
        action="append",
        default=[],
        help="Write a figure (.svg, .pdf, .png), a tree (.nwk, .txt), a table (.csv) or everything (.xlsx). "
        "VIEW picks one by its title, as in matrix=m.csv. Repeatable.",
    )


def exports_from(arguments: Arguments) -> list[tuple[str | None, Path]]:
    """Each export's view, if one is named, and its path. `./a=b.csv` is a path alone."""
    from compahtui.files.exports import check_extension

    exports: list[tuple[str | None, Path]] = []
    for text in arguments.export:
        view, sign, path = text.partition("=")
        named = bool(sign) and view.replace("-", "").isalnum()
        exports.append((view.lower(), Path(path)) if named else (None, Path(text)))
        check_extension(exports[-1][1])
    return exports


def runtime_from(arguments: Arguments) -> Runtime:
    return Runtime(console.show_progress, arguments.threads)
