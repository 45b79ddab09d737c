"""`compahtui build`: a project's report."""

import json
from collections.abc import Iterable
from pathlib import Path

from compahtui.cli import common, console
from compahtui.cli.flags import Arguments, Command, Parser
from compahtui.core.errors import DataError
from compahtui.core.words import listed
from compahtui.project.build import build_project
from compahtui.render.text.widths import wrap

JSON_KEYS = {
    "format": "The version of results.json, which this object is.",
    "analyses": (
        "By name, what each analysis's command prints. One that failed is missing, and is in `warnings`."
    ),
}


def add_flags(parser: Parser) -> None:
    parser.add_argument("project", metavar="PROJECT", type=Path, help="A project file, such as harbour.toml.")
    parser.add_argument(
        "--out", metavar="FOLDER", type=Path, help="Build here; by default in NAME-report beside it."
    )
    parser.add_argument(
        "--check",
        action="store_true",
        help="Write nothing, and fail if the numbers differ from the last build's.",
    )
    common.add_output_flags(parser)


def wrapped(paragraphs: Iterable[str]) -> list[str]:
    return [
        f"{'  ' * bool(place)}{line}"
        for text in paragraphs
        for place, line in enumerate(wrap(text, console.width() - 2))
    ]


def execute(arguments: Arguments) -> None:
    built = build_project(
        arguments.project, arguments.out, arguments.check, arguments.force, common.runtime_from(arguments)
    )
    console.warn(built.notices)
    if arguments.json:
        console.print_lines([json.dumps(built.results, allow_nan=False)])
        console.say("\n".join(built.changes))
    else:
        console.print_lines(wrapped([*built.doubts, *built.changes]))
    if not arguments.check:
        console.say(built.written)
    for name, cause in built.failures.items():
        console.say(f'"{name}" failed: {cause}')
    if built.failures:
        raise DataError(f"{listed(list(built.failures))} could not be made. The other analyses were.")
    if arguments.check and built.numbers_differ:
        raise DataError(
            f"the numbers no longer match those in {built.folder}. Build again to bring them up to date."
        )


COMMAND = Command(
    "Make every analysis of a project, and write its report, tables and figures. Say what changed "
    "since the last build.",
    add_flags,
    execute,
)
