"""`compahtui samples`: the bundled sample files."""

from pathlib import Path

from compahtui.cli import common, console
from compahtui.cli.flags import Arguments, Command, Parser
from compahtui.cli.printing import print_views
from compahtui.core.errors import OutputError
from compahtui.files.samples import bundled_samples, samples_folder
from compahtui.files.targets import check_targets
from compahtui.formats.writing.atomic import replacing
from compahtui.render.views import Listing

JSON_KEYS = {"files": "The names of the sample files."}


def add_flags(parser: Parser) -> None:
    parser.add_argument("folder", metavar="FOLDER", type=Path, nargs="?", help="Copy the samples here.")
    parser.usage = "%(prog)s [FOLDER] [flags]"
    common.add_output_flags(parser)


def execute(arguments: Arguments) -> None:
    samples = bundled_samples()
    if arguments.folder:
        _copy([*samples], arguments.folder, arguments.force)
    if arguments.json:
        console.print_json({"files": [path.name for path in samples]}, ())
    else:
        note = f"They are in {arguments.folder or samples_folder()}."
        print_views(
            [
                Listing(
                    "Samples",
                    ("File", "What it is"),
                    [(p.name, what) for p, what in samples.items()],
                    (note,),
                )
            ]
        )


def _copy(files: list[Path], folder: Path, force: bool) -> None:
    # The credits go along, under a name that will not be the user's own README.
    copies = {folder / path.name: path for path in files} | {
        folder / "SAMPLES.md": samples_folder() / "README.md"
    }
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise OutputError(f"Cannot make the folder {folder}: {error.strerror}. Choose another.") from None
    check_targets(copies, files, force)
    for copy, original in copies.items():
        with replacing(copy) as stream:
            stream.write(original.read_bytes())


COMMAND = Command("List the bundled sample files, or copy them to a folder.", add_flags, execute)
