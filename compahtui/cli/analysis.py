"""The command of any analysis, made from its declaration."""

from functools import partial
from pathlib import Path
from typing import Any

from compahtui.analyses import load_spec
from compahtui.analyses.execute import Store, execute
from compahtui.analyses.request import Request, SecondRun, unread_options
from compahtui.analyses.spec import AnalysisSpec
from compahtui.cli import common, console
from compahtui.cli.flags import Arguments, Command, Parser, add_settings, given, settings_from
from compahtui.cli.printing import findings_document, print_views
from compahtui.core.notice import JSON_ONLY, Notice
from compahtui.core.options import Options
from compahtui.files.option_sources import ResolvedOptions
from compahtui.files.targets import check_targets, with_captions
from compahtui.render.look import Look
from compahtui.render.text.widths import wrap
from compahtui.render.views import Document


def analysis_command(name: str) -> Command:
    spec = load_spec(name)
    return Command(spec.summary, partial(add_flags, spec), partial(run_command, spec))


def add_flags(spec: AnalysisSpec[Any], parser: Parser) -> None:
    if spec.needs != "nothing":
        common.add_data(parser)
    common.add_output_flags(parser)
    common.add_export_flag(parser)
    group = add_settings(parser, spec.title, spec.settings)
    if spec.product:
        group.add_argument("--out", metavar="FILE", type=Path, help=f"Write {spec.product}.")
    if spec.needs == "other run":
        group.add_argument(
            "--versus",
            metavar="OPTION=VALUE",
            action="append",
            help="How the second run's options or input flags differ, as in simopt=6. Repeatable.",
        )
        group.add_argument(
            "--versus-data",
            metavar="FILE",
            type=Path,
            help="The second run's data. Its input flags go in --versus, as in sheet=2012.",
        )
    if spec.takes_options:
        common.add_option_flags(parser)
    else:
        add_settings(parser, "random numbers", Options, only=["seed"], usual={})
    if spec.needs != "nothing":
        common.add_input_flags(parser)


def request_from(spec: AnalysisSpec[Any], arguments: Arguments) -> tuple[Request, tuple[Notice, ...]]:
    """What the flags ask for, and what should be said of them."""
    options, notices, option_files = ResolvedOptions(settings_from(arguments, Options), (), ())
    if spec.takes_options:
        options, notices, option_files = common.only_options_from(arguments)
    source, versus = None if spec.needs == "nothing" else common.source_from(arguments), None
    changes, second_file = getattr(arguments, "versus", None), getattr(arguments, "versus_data", None)
    if source and (changes or second_file):
        versus = SecondRun.described(SecondRun(source, options), changes or (), second_file)
    request = Request(
        spec.name,
        source,
        options,
        settings_from(arguments, spec.settings),
        versus,
        option_files,
        look=settings_from(arguments, Look),
    )
    return request, (*notices, *unread_options(spec, given(arguments, Options)))


def run_command(spec: AnalysisSpec[Any], arguments: Arguments) -> None:
    (request, notices), exports = request_from(spec, arguments), common.exports_from(arguments)
    out: Path | None = getattr(arguments, "out", None)
    files = [*([out] if out else []), *(path for _, path in exports)]
    check_targets(files, request.inputs(), arguments.force)

    runtime, store = common.runtime_from(arguments), Store()
    result = execute(request, runtime, store)
    console.say_record_choices(opened for opened, _ in store.held())
    notices += result.notices
    if not arguments.json:
        methods = [result.methods.text, *result.methods.references]
        lines = [line for text in methods for line in wrap(text, min(console.width(), 78))]
        views = sorted(result.views, key=lambda view: view.title not in result.evidence)
        print_views([*findings_document(result.findings), *views, Document("Methods", ["Methods", *lines])])
    if out:
        notices += result.write_product(out)
    for pick, path in exports:
        notices += result.export(path, pick, runtime=runtime)
    console.warn([each for each in notices if arguments.json or each.about != (JSON_ONLY,)])
    console.wrote(with_captions(files))
    if arguments.json:
        console.print_json(result.json, notices)
