"""`compahtui inspect`: how a file is read."""

from compahtui.analyses.json_output import data_json
from compahtui.cli import common, console
from compahtui.cli.flags import Arguments, Command, Parser
from compahtui.cli.printing import print_views
from compahtui.files.opening import open_source
from compahtui.render.contents import contents_views

JSON_KEYS = {
    "samples, species, total": "The size of the table as selected, before anything is dropped.",
    "sample_labels, species_labels": "Their names.",
    "factors": "For each factor, its text for each sample.",
}


def add_flags(parser: Parser) -> None:
    common.add_data(parser)
    common.add_output_flags(parser, writes=False)
    common.add_input_flags(parser)


def execute(arguments: Arguments) -> None:
    opened = open_source(common.source_from(arguments), common.runtime_from(arguments))
    if arguments.json:
        console.print_json(data_json(opened.data), opened.notices)
    else:
        print_views(contents_views(opened.source.name, opened.data, opened.reading, console.width()))
    console.warn(opened.notices)


COMMAND = Command(
    "Show how a file is read, and what it holds before anything is dropped.", add_flags, execute
)
