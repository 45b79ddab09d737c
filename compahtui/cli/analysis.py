"""The command of any study, made from its declaration."""

from functools import partial
from pathlib import Path
from typing import Any

from compahtui.analyses import load_spec
from compahtui.analyses.execute import make_subject, write_product
from compahtui.analyses.references import cited_in
from compahtui.analyses.spec import AnalysisSpec
from compahtui.cli import common, console
from compahtui.cli.flags import Arguments, Command, Parser, add_settings, settings_from
from compahtui.cli.printing import print_views
from compahtui.core.errors import OptionError
from compahtui.core.notice import Notice
from compahtui.core.options import Options
from compahtui.files.opening import open_source
from compahtui.files.source import Source
from compahtui.files.targets import check_targets
from compahtui.render.text.widths import wrap
from compahtui.render.views import Document


def analysis_command(name: str) -> Command:
    study = load_spec(name)
    return Command(study.summary, partial(add_flags, study), partial(execute, study))


def add_flags(study: AnalysisSpec[Any], parser: Parser) -> None:
    if study.needs != "nothing":
        common.add_data(parser)
    common.add_output_flags(parser)
    common.add_export_flag(parser)
    group = add_settings(parser, study.title, study.settings)
    if study.product:
        group.add_argument("--out", metavar="FILE", type=Path, help=f"Write {study.product}.")
    if study.needs == "other run":
        group.add_argument(
            "--versus",
            metavar="OPTION=VALUE",
            action="append",
            help="How the second run's options differ, as in simopt=6 or stand=1,8. Repeatable.",
        )
        group.add_argument(
            "--versus-data",
            metavar="FILE",
            type=Path,
            help="The second run's data. No input flag applies to it: prepare it with convert.",
        )
    if study.takes_options:
        common.add_option_flags(parser)
    else:
        add_settings(parser, "random numbers", Options, only=["seed"])
    if study.needs != "nothing":
        common.add_input_flags(parser)


def _versus(arguments: Arguments, options: Options) -> Options | None:
    changes: dict[str, object] = {}
    for text in getattr(arguments, "versus", None) or []:
        name, sign, value = text.partition("=")
        if not sign:
            raise OptionError(f'--versus takes an option and its value, such as simopt=6, not "{text}".')
        name = name.strip("- ").lower().replace("-", "_")
        changes[name] = value.split(",") if name == "stand" else value or None
    return options.changed(changes) if changes else None


def execute(study: AnalysisSpec[Any], arguments: Arguments) -> None:
    from compahtui.files.exports import export_views

    settings, runtime = settings_from(arguments, study.settings), common.runtime_from(arguments)
    notices: tuple[Notice, ...] = ()
    options = settings_from(arguments, Options)
    if study.takes_options:
        options, notices = common.only_options_from(arguments)
    versus, exports = _versus(arguments, options), common.exports_from(arguments)
    source = None if study.needs == "nothing" else common.source_from(arguments)
    out: Path | None = getattr(arguments, "out", None)
    files = [*([out] if out else []), *(path for _, path in exports)]
    second: Path | None = getattr(arguments, "versus_data", None)
    check_targets(files, [*(source.inputs() if source else []), *filter(None, [second])], arguments.force)

    opened = open_source(source, runtime) if source else None
    other = open_source(Source(second), runtime) if second else None
    subject = make_subject(
        opened.data if opened else None, options, versus, runtime, other.data if other else None
    )
    result = study.run(subject, settings, runtime)
    notices += (*(notice for each in (opened, other) if each for notice in each.notices), *result.notices)
    if not arguments.json:
        methods = [result.methods, *cited_in(result.methods)]
        lines = [line for text in methods for line in wrap(text, min(console.width(), 78))]
        print_views([*result.views, *([Document("Methods", ["Methods", *lines])] if result.methods else [])])
    if out:
        notices += write_product(result, out)
    for pick, path in exports:
        notices += export_views(result.views, path, pick)
    console.warn(notices)
    console.wrote(files)
    if arguments.json:
        console.print_json(result.json, notices)
