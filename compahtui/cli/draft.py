"""`compahtui draft`: from a data file to a first report."""

import json
from pathlib import Path

from compahtui.cli import build, common, console
from compahtui.cli.flags import Arguments, Command, Parser, add_settings, given
from compahtui.core.options import Options
from compahtui.project.draft import draft_project
from compahtui.project.reading import read_project
from compahtui.render.text.command_lines import one_line

JSON_KEYS = {**build.JSON_KEYS, "project": "The project file that was written."}


def add_flags(parser: Parser) -> None:
    common.add_data(parser)
    parser.add_argument(
        "--by", metavar="FACTOR", help="The factor of most interest; else the design's first."
    )
    parser.add_argument(
        "--out",
        metavar="FOLDER",
        type=Path,
        help="Write and build here; by default in NAME-draft beside DATA.",
    )
    common.add_output_flags(parser, writes=False)
    add_settings(parser, "options, in place of those that suit the data", Options, usual={})
    common.add_input_flags(parser)


def execute(arguments: Arguments) -> None:
    path, built = draft_project(
        common.source_from(arguments),
        arguments.out,
        arguments.by,
        given(arguments, Options),
        common.runtime_from(arguments),
    )
    console.warn(built.notices)
    if arguments.json:
        console.print_lines([json.dumps({**built.results, "project": str(path)}, allow_nan=False)])
    else:
        console.print_lines(build.wrapped([*built.doubts, read_project(path).why, *built.summary]))
    console.say(
        f"{built.written}\nEdit {path.name} there, and then: {one_line(['compahtui', 'build', str(path)])}"
    )


COMMAND = Command(
    "Choose a set-up that suits the data, write a project of the usual analyses, and build its report.",
    add_flags,
    execute,
)
