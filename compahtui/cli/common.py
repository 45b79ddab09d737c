"""The groups of flags that several commands take."""

import argparse
from pathlib import Path

from compahtui.cli import console
from compahtui.cli.flags import Arguments, Parser, add_settings, brief, given
from compahtui.core.errors import OptionError
from compahtui.core.options import Options
from compahtui.core.runtime import Runtime, usable_cores
from compahtui.core.shell_words import UNESCAPE
from compahtui.files.option_sources import ResolvedOptions, resolve_options
from compahtui.files.source import Selection, Source
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.render.look import Look

_USUAL = {
    "trans": "Transformation: sqrt, fourth-root, log, presence…",
    "simopt": "Index: cness (default), bray-curtis, jaccard…",
    "clusm": "Linkage: upgma (default), complete, flexible…",
    "nessm": "Individuals drawn for CNESS; 10 by default.",
    "design": "The survey's design, as Zone/Station * Year, or none.",
    "random": "A factor of it whose levels stand for many.",
    "where": "Keep the samples with this value.",
    "pool_by": "Sum the samples that share this factor's value.",
}
"""The shared flags that --help shows."""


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
    add_settings(parser, "reading a spreadsheet", Layout, usual={})
    add_settings(parser, "the design, selecting and pooling", Selection, usual=_USUAL)


def source_from(arguments: Arguments) -> Source:
    return Source.given(arguments.data, given(arguments, Layout) | given(arguments, Selection))


def add_option_flags(parser: Parser) -> None:
    group = add_settings(parser, "options (a CODE is COMPAH's number, or the name)", Options, usual=_USUAL)
    comm = group.add_argument(
        "--comm",
        metavar="FILE",
        type=Path,
        action="append",
        help="Take the options from this COMM.DAT; flags beat it. With run, each repeat is another run.",
    )
    brief(comm)
    brief(
        group.add_argument("--no-comm", action="store_true", help="Ignore a COMM.DAT in the current folder.")
    )


def options_from(arguments: Arguments) -> list[ResolvedOptions]:
    """The options of each run that was asked for."""
    flags = given(arguments, Options)
    return [resolve_options(flags, comm, not arguments.no_comm) for comm in arguments.comm or [None]]


def only_options_from(arguments: Arguments) -> ResolvedOptions:
    first, *others = options_from(arguments)
    if others:
        raise OptionError("Only compahtui run takes --comm more than once.")
    return first


def _threads(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError("give a whole number from 1 up")
    return min(int(text), usable_cores())


def add_terminal_flags(parser: Parser) -> None:
    threads = parser.add_argument(
        "--threads", metavar="N", type=_threads, default=usable_cores(), help="Use at most this many cores."
    )
    ascii_only = parser.add_argument(
        "--ascii",
        action=argparse.BooleanOptionalAction,
        help="Show ASCII only. The default where the locale is not UTF-8.",
    )
    brief(threads)
    spelled = "Take {u+fc} as the character of that code. A printed command has this where it must."
    brief(parser.add_argument(UNESCAPE, action="store_true", help=spelled))
    brief(ascii_only)


def add_output_flags(parser: Parser, *, writes: bool = True) -> None:
    parser.add_argument("--json", action="store_true", help="Print one JSON object, and nothing else.")
    if writes:
        parser.add_argument("--force", action="store_true", help="Overwrite existing files.")
    add_terminal_flags(parser)


def add_export_flag(parser: Parser) -> None:
    export = parser.add_argument(
        "--export",
        metavar="[VIEW=]FILE",
        action="append",
        default=[],
        help="Write a figure (.svg, .pdf, .png), a tree (.nwk, .txt), a table (.csv) or everything (.xlsx). "
        "VIEW picks one by its title, as in matrix=m.csv. Repeatable.",
    )
    brief(export, "Write a figure, a tree, a table or a workbook.")
    add_settings(parser, "exported figures", Look, usual={"width": "In mm, or one-column or two-columns."})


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
