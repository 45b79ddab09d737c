"""`compahtui convert`: the data in another form."""

from pathlib import Path

from compahtui.cli import common, console
from compahtui.cli.flags import Arguments, Command, Parser, add_settings, settings_from
from compahtui.core.options import Options
from compahtui.files.convert import write_data
from compahtui.files.opening import open_source
from compahtui.files.targets import check_targets


def add_flags(parser: Parser) -> None:
    common.add_data(parser)
    parser.add_argument("out", metavar="OUT", type=Path, help="A .csv, .tsv, .xlsx, .dat or .mat file.")
    common.add_output_flags(parser)
    add_settings(parser, "COMPAH files", Options, only=["save_order"])
    common.add_input_flags(parser)


def execute(arguments: Arguments) -> None:
    source, order = common.source_from(arguments), settings_from(arguments, Options).save_order
    check_targets([arguments.out], source.inputs(), arguments.force)
    opened = open_source(source, common.runtime_from(arguments))
    notices = (
        *opened.notices,
        *write_data(opened.data, arguments.out, order, common.runtime_from(arguments)),
    )
    console.say_record_choices([opened])
    console.warn(notices)
    console.wrote([arguments.out])
    if arguments.json:
        console.print_json({}, notices)


COMMAND = Command(
    "Write the data, as read and selected, in the form that OUT's extension names.", add_flags, execute
)
