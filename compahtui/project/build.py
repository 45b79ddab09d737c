"""Building a project: every entry through `execute`, then the report, the workbook and the results."""

import json
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from compahtui.analyses.execute import Store
from compahtui.analyses.json_output import json_object
from compahtui.core.notice import Notice
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.words import listed
from compahtui.files.tally import Tally
from compahtui.formats.writing.atomic import write_lines
from compahtui.formats.writing.xlsx_out import write_sheets
from compahtui.project import changes, folder
from compahtui.project.keys import in_keys, relative
from compahtui.project.labels import unused_labels
from compahtui.project.outcome import Outcome, Reporting, Work, carry_out, check_show
from compahtui.project.overview import describe_survey
from compahtui.project.reading import Project, ProjectError, read_project
from compahtui.project.reasons import outdated
from compahtui.project.record import Record, make_record
from compahtui.project.report import Report, doubts, make_report
from compahtui.project.workbook import sheets

RESULTS_VERSION = 1
WARNINGS = {"analysis-failed": "An analysis of a project could not be made; the others were."}


@dataclass(frozen=True)
class Build:
    folder: Path
    results: dict[str, Any]
    """What results.json holds."""
    failures: dict[str, str]
    notices: tuple[Notice, ...]
    """Those of the analyses, each after its name."""
    changes: list[str]
    """What differs from the last build in the folder, the weightiest first."""
    numbers_differ: bool
    word_file: str
    doubts: list[str]
    """The questions on the reading or the design with which the report opens."""
    summary: list[str]

    @property
    def written(self) -> str:
        kept = f"\n{folder.WORD_FILE} is not as a build left it, so it was kept." * (
            self.word_file != folder.WORD_FILE
        )
        return (
            f"Wrote report.html, {self.word_file}, tables.xlsx, record.html and more in {self.folder}{kept}"
        )


def build_project(
    path: Path,
    out: Path | None,
    check: bool = False,
    overwrite: bool = False,
    runtime: Runtime = QUIET,
    work: Work | None = None,
) -> Build:
    """With `check`, only compare with the last build, and write nothing. `work` is that of an earlier try."""
    project = read_project(path)
    out = out or project.usual_folder
    with nullcontext() if check else folder.holding(out):
        return _build(project, out, check, overwrite, runtime, work or Work())


def _build(project: Project, out: Path, check: bool, overwrite: bool, runtime: Runtime, store: Work) -> Build:
    last, before = folder.last_record(out), folder.read_json(out / "results.json")
    if check and not isinstance(before.get("analyses"), dict):
        raise ProjectError(f"{out} holds no results.json to check against. Build the project there first.")
    if not check:
        from compahtui.project.word_styles import empty_document

        folder.check_folder(out, folder.FIXED_FILES, project.inputs(), overwrite)
        empty_document(project.template)  # A bad template is refused before any work.

    checksums = _checksums(project)
    outcomes = _carry_out_all(project, store, check, runtime)
    if _checksums(project) != checksums:
        raise ProjectError(
            f"A file of {project.path} changed during the build, so nothing was written. Build again."
        )
    sources = [each.opened for each in outcomes if each.opened]
    if stale := outdated(project):
        project = replace(project, why="")
    unused = [*unused_labels(project.labels, sources), *stale]
    notices = (*_named_notices(outcomes), *unused)
    results, word_file = _results(outcomes, notices), folder.word_name(out, project.inputs(), overwrite)
    record = {
        "inputs": checksums,
        "entries": {
            each.name: replace(each.portable, source=None, versus=None).words() for each in project.entries
        },
        "samples": changes.sample_digests(sources),
    }
    report = None if check else make_report(project, outcomes, describe_survey(project, outcomes, store))
    if report:
        with folder.drafting(out, record, project.inputs(), overwrite) as draft:
            runtime.progress("Writing the report", 0)
            made = make_record(project, outcomes, checksums, notices)
            _write(draft, word_file, report, made, outcomes, results, runtime)
    told = [
        each for each in (*_named_notices(outcomes, shown=True), *unused) if each.code not in project.checked
    ]
    quiet = {each.code for each in notices} - {each.code for each in told}
    return Build(
        out,
        results,
        {each.entry.name: each.failure for each in outcomes if not each.result},
        tuple(told),
        *changes.since_last_build((last, before), (record, results), quiet),
        word_file,
        [f"{each.lead} {each.text}" for each in doubts(project, outcomes)],
        report.summary if report else [],
    )


def _carry_out_all(project: Project, store: Work, check: bool, runtime: Runtime) -> list[Outcome]:
    entries, labelled = project.entries, Store()
    for entry in (each for each in entries if each.show and not check):
        check_show(entry, store, _named(runtime, f"Checking {entry.heading}"))
    outcomes = [
        carry_out(
            entry,
            store,
            _named(runtime, f"{entry.heading} ({number} of {len(entries)})"),
            None if check else Reporting(project.labels, labelled, number + 1),
        )
        for number, entry in enumerate(entries, 1)
    ]
    if not any(each.result for each in outcomes):
        causes = {each.failure: each.entry.name for each in reversed(outcomes)}
        said = "\n".join(f'  "{name}": {cause}' for cause, name in reversed(causes.items()))
        raise ProjectError(f"No analysis of {project.path} could be made, so nothing was written.\n{said}")
    return outcomes


def _checksums(project: Project) -> dict[str, str]:
    try:
        return {relative(each, project.path.parent): folder.digest(each) for each in project.inputs()}
    except OSError as error:
        raise ProjectError(
            f"Cannot read {error.filename}: {error.strerror}. Check its permissions."
        ) from None


def _named(runtime: Runtime, name: str) -> Runtime:
    """Each stage fills the bar by itself, since what share of a build it will take is not known."""
    runtime.progress(name, 0)
    return replace(runtime, progress=lambda stage, done: runtime.progress(f"{name}: {stage}", done))


def _named_notices(outcomes: Sequence[Outcome], *, shown: bool = False) -> tuple[Notice, ...]:
    """With `shown`, only those that bear on what the report shows."""
    owners: dict[tuple[str, str], list[str]] = {}
    for outcome in outcomes:
        for notice in (each for each in outcome.notices if not shown or outcome.shows(each.about)):
            owners.setdefault((notice.code, in_keys(notice.template)), []).append(outcome.entry.name)
    return tuple(
        Notice(code, message if len(names) == len(outcomes) > 1 else f"In {listed(names, 3)}: {message}")
        for (code, message), names in owners.items()
    )


def _results(outcomes: Sequence[Outcome], notices: Sequence[Notice]) -> dict[str, Any]:
    analyses = {
        each.entry.name: json_object(each.result.json, (*each.entry.notices, *each.result.notices))
        for each in outcomes
        if each.result
    }
    failed = [
        Notice("analysis-failed", f'"{each.entry.name}" could not be made. {each.failure}')
        for each in outcomes
        if not each.result
    ]
    return {
        "format": RESULTS_VERSION,
        "analyses": analyses,
        **json_object({}, [*failed, *notices]),
    }


def _write(
    draft: Path,
    word_file: str,
    report: Report,
    record: Record,
    outcomes: Sequence[Outcome],
    results: dict[str, Any],
    runtime: Runtime,
) -> None:
    from compahtui.project.html_report import record_html, report_html
    from compahtui.project.word_report import write_word

    for figure in (figure for each in outcomes for figure in each.figures):
        (draft / "figures" / f"{figure.name}.svg").write_bytes(figure.svg)
        (draft / "figures" / f"{figure.name}.png").write_bytes(figure.png)
    write_lines(draft / "results.json", [json.dumps(results, allow_nan=False)])
    write_lines(draft / "report.html", [report_html(report)])
    write_lines(draft / "record.html", [record_html(record)])
    write_word(report, draft / word_file)
    tables = partial(sheets, record, outcomes, results["warnings"])
    tally = Tally(runtime, "Writing tables.xlsx", sum(len(row) for _, rows in tables() for row in rows))
    write_sheets(draft / "tables.xlsx", ((name, tally.of(rows)) for name, rows in tables()))
