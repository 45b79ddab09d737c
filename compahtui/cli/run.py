"""`compahtui run`: the COMPAH analysis and its report."""

from collections.abc import Iterator
from itertools import takewhile
from pathlib import Path

from compahtui.analyses.json_output import json_object, run_json
from compahtui.analyses.run.grouping import Grouping
from compahtui.analyses.run.outputs import Destinations, planned_files, unused_destinations, write_outputs
from compahtui.analyses.run.report import report_lines
from compahtui.analyses.run.run import make_run
from compahtui.analyses.run.two_way import TwoWaySettings
from compahtui.analyses.run.views import export_run
from compahtui.cli import common, console
from compahtui.cli.flags import Arguments, Command, Parser, add_settings, settings_from
from compahtui.core.notice import Notice
from compahtui.core.options import Options
from compahtui.core.output_choices import STOP
from compahtui.core.pipeline import Stages, planned_keys
from compahtui.files.opening import open_source
from compahtui.files.targets import check_targets

_STOPPED = Notice("stopped", "#Runs is 0, so nothing more was run. Use --runs 1.")


def add_flags(parser: Parser) -> None:
    common.add_data(parser)
    common.add_output_flags(parser)
    common.add_export_flag(parser)
    add_settings(parser, "cutting and labelling the tree", Grouping)
    add_settings(parser, "the two-way table (--export two-way=FILE)", TwoWaySettings)
    add_settings(parser, "where files go", Destinations)
    common.add_option_flags(parser)
    common.add_input_flags(parser)


def execute(arguments: Arguments) -> None:
    asked = common.options_from(arguments)
    series = list(takewhile(lambda each: each[0].runs != STOP, asked))
    shared = [_STOPPED] if len(series) < len(asked) else []
    shared += unused_destinations([options for options, _ in series], settings_from(arguments, Destinations))
    console.warn(shared)
    results = list(_runs(arguments, series))
    if arguments.json and len(asked) > 1:
        console.print_json({"runs": [json_object(*result) for result in results]}, shared)
    elif arguments.json:
        details, notices = results[0] if results else (run_json(None), ())
        console.print_json(details, (*notices, *shared))


def _runs(
    arguments: Arguments, series: list[tuple[Options, tuple[Notice, ...]]]
) -> Iterator[tuple[dict[str, object], tuple[Notice, ...]]]:
    """Make each run and write its files; give its JSON, if that is wanted."""
    source, runtime = common.source_from(arguments), common.runtime_from(arguments)
    grouping, destinations = settings_from(arguments, Grouping), settings_from(arguments, Destinations)
    two_way, exports = settings_from(arguments, TwoWaySettings), common.exports_from(arguments)

    planned: list[Path] = []
    for options, _ in series:
        planned += planned_files(source.path, options, destinations, planned)
    planned += [_numbered(path, number) for _, path in exports for number in range(1, len(series) + 1)]
    check_targets(planned, [*source.inputs(), *(arguments.comm or [])], arguments.force)

    opened, known, written = open_source(source, runtime), Stages(), list[Path]()
    for number, (options, notices) in enumerate(series, 1):
        console.warn(notices)
        known = {key: known[key] for key in planned_keys(opened.data, options, known) if key in known}
        run = make_run(opened, options, grouping, runtime, known)
        known, view = run.pipeline.stages, run.tree_view()
        if not arguments.json and destinations.out is None:
            console.print_lines([""] if number > 1 else [])
            console.print_lines(report_lines(run))
        files = write_outputs(run, destinations, written)
        written += files
        exported: tuple[Notice, ...] = ()
        for pick, path in exports:
            files.append(_numbered(path, number))
            exported += export_run(run, files[-1], pick, two_way)
        console.warn((*run.notices, *exported))
        console.wrote(files)
        if arguments.json:
            yield (
                run_json(run.pipeline, view.groups if view else None, run.simprof),
                (*notices, *run.notices, *exported),
            )


def _numbered(path: Path, run: int) -> Path:
    """Figures cannot be appended to, so each later run's gets its number."""
    return path if run == 1 else path.with_stem(f"{path.stem}-{run}")


COMMAND = Command("Cluster the samples or species of a table, and print COMPAH's report.", add_flags, execute)
