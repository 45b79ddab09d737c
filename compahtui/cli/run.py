"""`compahtui run`: the COMPAH analysis and its report."""

from collections.abc import Iterator, Mapping
from itertools import takewhile
from pathlib import Path

from compahtui.analyses.execute import Store, execute
from compahtui.analyses.json_output import json_object
from compahtui.analyses.request import Request
from compahtui.analyses.run import SPEC
from compahtui.analyses.run.grouping import Grouping
from compahtui.analyses.run.json_output import run_json
from compahtui.analyses.run.outputs import Destinations, planned_files, unused_destinations, write_outputs
from compahtui.analyses.run.report import report_lines
from compahtui.analyses.run.run import run_of
from compahtui.cli import common, console
from compahtui.cli.flags import Arguments, Command, Parser, add_settings, settings_from
from compahtui.core.notice import Notice
from compahtui.core.output_choices import STOP
from compahtui.core.pipeline import planned_keys
from compahtui.core.setting_refs import ref
from compahtui.files.option_sources import ResolvedOptions
from compahtui.files.targets import check_targets, with_captions
from compahtui.render.look import Look

WARNINGS = {"stopped": "#Runs is 0, which in COMPAH means stop."}
_STOPPED = Notice("stopped", f"#Runs is 0, so nothing more was run. Use {ref('runs', 1)}.")


def add_flags(parser: Parser) -> None:
    common.add_data(parser)
    common.add_output_flags(parser)
    common.add_export_flag(parser)
    add_settings(parser, "cutting and labelling the tree", Grouping)
    add_settings(parser, "where files go", Destinations, usual={"out": "Write the report to this file."})
    common.add_option_flags(parser)
    common.add_input_flags(parser)


def run_command(arguments: Arguments) -> None:
    asked = common.options_from(arguments)
    series = list(takewhile(lambda each: each.options.runs != STOP, asked))
    shared = [_STOPPED] if len(series) < len(asked) else []
    shared += unused_destinations([each.options for each in series], settings_from(arguments, Destinations))
    console.warn(shared)
    results = list(_runs(arguments, series))
    if arguments.json and len(asked) > 1:
        console.print_json({"runs": [json_object(*result) for result in results]}, shared)
    elif arguments.json:
        details, notices = results[0] if results else (run_json(None), ())
        console.print_json(details, (*notices, *shared))


def _runs(
    arguments: Arguments, series: list[ResolvedOptions]
) -> Iterator[tuple[Mapping[str, object], tuple[Notice, ...]]]:
    """Make each run and write its files; give its JSON, if that is wanted."""
    source, runtime = common.source_from(arguments), common.runtime_from(arguments)
    grouping, destinations = settings_from(arguments, Grouping), settings_from(arguments, Destinations)
    look = settings_from(arguments, Look)
    requests = [
        Request("run", source, each.options, grouping, option_files=each.files, look=look) for each in series
    ]
    exports, planned = common.exports_from(arguments), list[Path]()
    for request in requests:
        planned += planned_files(source.path, request.options, destinations, planned)
    planned += [_numbered(path, number) for _, path in exports for number in range(1, len(series) + 1)]
    check_targets(planned, [path for request in requests for path in request.inputs()], arguments.force)

    store, written = Store(), list[Path]()
    opened, stages = store.open(source, runtime)
    for number, (request, (_, notices, _)) in enumerate(zip(requests, series, strict=True), 1):
        console.warn(notices)
        # A long series must not hold every matrix.
        for key in stages.keys() - planned_keys(opened.data, request.options, stages):
            del stages[key]
        result = execute(request, runtime, store)
        if not arguments.json and destinations.out is None:
            console.print_lines([""] if number > 1 else [])
            console.print_lines(report_lines(run_of(result), ascii_only=console.ascii_only()))
        files = write_outputs(run_of(result), destinations, written)
        written += files
        exported: tuple[Notice, ...] = ()
        for pick, path in exports:
            files.append(_numbered(path, number))
            exported += result.export(files[-1], pick, runtime=runtime)
        console.warn((*result.notices, *exported))
        console.wrote(with_captions(files))
        if arguments.json:
            yield result.json, (*notices, *result.notices, *exported)


def _numbered(path: Path, run: int) -> Path:
    """Figures cannot be appended to, so each later run's gets its number."""
    return path if run == 1 else path.with_stem(f"{path.stem}-{run}")


COMMAND = Command(SPEC.summary, add_flags, run_command)
