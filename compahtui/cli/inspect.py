"""`compahtui inspect`: how a file is read."""

from compahtui.analyses.json_output import data_json
from compahtui.cli import common, console
from compahtui.cli.flags import Arguments, Command, Parser
from compahtui.cli.printing import print_views
from compahtui.files.opening import open_source
from compahtui.files.overview import sources_views
from compahtui.formats.spreadsheet.alternatives import Alternative
from compahtui.render.contents import contents_views
from compahtui.render.text.command_lines import one_line
from compahtui.render.text.widths import wrap
from compahtui.render.views import Document

JSON_KEYS = {
    "samples, species, total": "The size of the table as selected, before anything is dropped.",
    "sample_labels, species_labels": "Their names.",
    "factors": "For each factor, its text for each sample.",
    "alternatives": (
        "At most three other plausible readings, best first: the `samples`, `species` and `total` of "
        "each as read, its `description`, and the `flags` to add for it."
    ),
}


def add_flags(parser: Parser) -> None:
    common.add_data(parser)
    common.add_output_flags(parser, writes=False)
    common.add_input_flags(parser)


def _described(alternative: Alternative) -> list[str]:
    what = wrap(f"{alternative.size}, {alternative.what}:", console.width() - 2)
    return [
        *(f"  {line}" for line in what),
        f"    {one_line(alternative.flags, ascii_only=console.ascii_only())}",
    ]


def execute(arguments: Arguments) -> None:
    opened = open_source(common.source_from(arguments), common.runtime_from(arguments))
    alternatives = opened.parts[0].reading.alternatives
    if arguments.json:
        offered = {"alternatives": [each.to_json() for each in alternatives]}
        console.print_json({**data_json(opened.data), **offered}, opened.notices)
    else:
        views = contents_views(opened.source.title, opened.data, opened.reading, console.width())
        views += sources_views(opened) if len(opened.parts) > 1 else []
        # A doubtful reading's warning lists them already.
        if alternatives and all(notice.code != "doubtful-reading" for notice in opened.notices):
            lines = [line for each in alternatives for line in _described(each)]
            views.append(Document("Less likely readings", ["Less likely readings", *lines]))
        print_views(views)
    console.warn(opened.notices)


COMMAND = Command(
    "Show how a file is read, and what it holds before anything is dropped.", add_flags, execute
)
