"""Building a project: every entry through `execute`, then the report, the workbook and the results."""

import json
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from compahtui.analyses.execute import Store, execute
from compahtui.analyses.json_output import json_object
from compahtui.core.errors import CompahError
from compahtui.core.notice import Notice
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.setting_refs import worded
from compahtui.core.words import clean_text, counted, listed
from compahtui.files.exports import excel_limit, sheet_rows, slug
from compahtui.formats.writing.atomic import write_lines
from compahtui.formats.writing.csv_out import Row
from compahtui.formats.writing.xlsx_out import write_sheets
from compahtui.project import changes, folder
from compahtui.project.figures import draw_figures
from compahtui.project.keys import as_key, relative
from compahtui.project.outcome import Outcome, views_to_show
from compahtui.project.reading import Entry, Project, ProjectError, read_project
from compahtui.project.report import Report, make_report
from compahtui.render.views import Listing, NumberGrid

RESULTS_VERSION = 1
WARNINGS = {"analysis-failed": "An analysis of a project could not be made; the others were."}
_LARGEST_GRID = 250_000
"""A matrix or a table of data with more cells than this is left out of the workbook, which it would slow."""


@dataclass(frozen=True)
class Build:
    folder: Path
    results: dict[str, Any]
    """What results.json holds."""
    failures: dict[str, str]
    notices: tuple[Notice, ...]
    """Those of the analyses, each after its name."""
    had_last: bool
    changed_inputs: list[str]
    changed_results: list[str]
    new_warnings: list[str]

    @property
    def changes(self) -> list[str]:
        """What to tell of the last build in the folder."""
        if not self.had_last:
            return []
        return [
            *self.changed_inputs,
            *(self.changed_results or ["The numbers are the same as in the last build."]),
            *self.new_warnings,
        ]


def build_project(
    path: Path, out: Path | None, check: bool = False, overwrite: bool = False, runtime: Runtime = QUIET
) -> Build:
    """With `check`, only compare with the last build, and write nothing."""
    project = read_project(path)
    out = out or project.usual_folder
    with nullcontext() if check else folder.holding(out):
        return _build(project, out, check, overwrite, runtime)


def _build(project: Project, out: Path, check: bool, overwrite: bool, runtime: Runtime) -> Build:
    path = project.path
    last, before = folder.last_record(out), folder.read_json(out / "results.json")
    last_results = before.get("analyses")
    if check and not isinstance(last_results, dict):
        raise ProjectError(f"{out} holds no results.json to check against. Build the project there first.")
    if not check:
        folder.check_folder(out, folder.FIXED_FILES, project.inputs(), overwrite)

    checksums, store, outcomes = _checksums(project), Store(), []
    for number, entry in enumerate(project.entries, 1):
        outcomes.append(
            _carry_out(
                entry, number + 1, store, _share(runtime, entry, number, len(project.entries)), draw=not check
            )
        )
    failures = {each.entry.name: each.failure for each in outcomes if not each.result}
    if len(failures) == len(outcomes):
        causes = {cause: name for name, cause in reversed(failures.items())}
        said = "\n".join(f'  "{name}": {cause}' for cause, name in reversed(causes.items()))
        raise ProjectError(f"No analysis of {path} could be made, so nothing was written.\n{said}")
    if _checksums(project) != checksums:
        raise ProjectError(f"A file of {path} changed during the build, so nothing was written. Build again.")

    results, commands = (
        _results(outcomes),
        {each.name: replace(each.portable, source=None, versus=None).words() for each in project.entries},
    )
    if not check:
        with folder.drafting(
            out, {"inputs": checksums, "entries": commands}, project.inputs(), overwrite
        ) as draft:
            _write(draft, make_report(project, outcomes, checksums), outcomes, results, runtime)
            (draft / folder.WORD_FILE).rename(draft / folder.word_name(out, project.inputs(), overwrite))
    shown = {each.name: list(map(slug, each.show)) for each in project.entries}
    reworded = {name for name, words in commands.items() if last["entries"].get(name, words) != words}
    return Build(
        out,
        results,
        failures,
        _named_notices(outcomes),
        isinstance(last_results, dict),
        changes.changed_inputs(last["inputs"], checksums) if last["inputs"] else [],
        changes.changed_results(last_results, results["analyses"], reworded, shown)
        if isinstance(last_results, dict)
        else [],
        changes.new_warnings(before.get("warnings"), results["warnings"]),
    )


def _checksums(project: Project) -> dict[str, str]:
    try:
        return {relative(each, project.path.parent): folder.digest(each) for each in project.inputs()}
    except OSError as error:
        raise ProjectError(
            f"Cannot read {error.filename}: {error.strerror}. Check its permissions."
        ) from None


def _share(runtime: Runtime, entry: Entry, number: int, entries: int) -> Runtime:
    def progress(stage: str, fraction: float) -> None:
        runtime.progress(
            f"{entry.heading} ({number} of {entries}): {stage}", 0.9 * (number - 1 + fraction) / entries
        )

    progress("starting", 0.0)
    return replace(runtime, progress=progress)


def _carry_out(entry: Entry, section: int, store: Store, runtime: Runtime, *, draw: bool) -> Outcome:
    try:
        opened = store.open(entry.request.source, runtime)[0] if entry.request.source else None
        result = execute(entry.request, runtime, store)
        shown = views_to_show(entry, result, opened)
        figures, notices = draw_figures(shown, entry, section, runtime) if draw else ((), ())
        return Outcome(entry, opened, result, "", shown, figures, notices)
    except CompahError as error:
        return Outcome(entry, failure=clean_text(worded(error.template, as_key)))
    except MemoryError:
        return Outcome(
            entry, failure="There is not enough memory. Select or pool samples, or use a larger machine."
        )


def _named_notices(outcomes: Sequence[Outcome]) -> tuple[Notice, ...]:
    owners: dict[tuple[str, str], list[str]] = {}
    for outcome in outcomes:
        for notice in outcome.notices:
            owners.setdefault((notice.code, worded(notice.template, as_key)), []).append(outcome.entry.name)
    return tuple(
        Notice(code, message if len(names) == len(outcomes) > 1 else f"In {listed(names, 3)}: {message}")
        for (code, message), names in owners.items()
    )


def _results(outcomes: Sequence[Outcome]) -> dict[str, Any]:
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
        **json_object({}, [*failed, *_named_notices(outcomes)]),
    }


def _write(
    draft: Path, report: Report, outcomes: Sequence[Outcome], results: dict[str, Any], runtime: Runtime
) -> None:
    from compahtui.project.html_report import report_html
    from compahtui.project.word_report import write_word

    runtime.progress("Writing the report", 0.9)
    for figure in (figure for each in outcomes for figure in each.figures):
        (draft / "figures" / f"{figure.name}.svg").write_bytes(figure.svg)
        (draft / "figures" / f"{figure.name}.png").write_bytes(figure.png)
    write_lines(draft / "results.json", [json.dumps(results, allow_nan=False)])
    write_lines(draft / "report.html", [report_html(report)])
    write_word(report, draft / "report.docx")
    runtime.progress("Writing the tables", 0.95)
    write_sheets(draft / "tables.xlsx", _sheets(report, outcomes))


def _sheets(report: Report, outcomes: Sequence[Outcome]) -> Iterator[tuple[str, Iterator[Row] | list[Row]]]:
    """A sheet's name starts with the number of its section in the report."""
    contents: list[Row] = [("Sheet", "Analysis", "Table")]
    sheets: list[tuple[str, Iterator[Row] | list[Row]]] = []
    seen: set[object] = set()
    for section, outcome in enumerate(outcomes, 2):
        for view in outcome.result.views if outcome.result else ():
            if isinstance(view, NumberGrid):
                cells, same = (
                    len(view.row_labels) * len(view.column_labels),
                    (view.title, outcome.entry.request.source, outcome.entry.request.options),
                )
                if same in seen:
                    continue
                seen.add(same)
                if cells > _LARGEST_GRID:
                    contents.append(
                        (
                            None,
                            outcome.entry.heading,
                            f"{view.title}: left out, as it has {counted(cells, 'cell')}",
                        )
                    )
                    continue
            if limit := excel_limit(view):
                contents.append(
                    (None, outcome.entry.heading, f"{view.title}: beyond Excel's limit of {limit}")
                )
            elif isinstance(view, NumberGrid) or (isinstance(view, Listing) and view.rows):
                sheets.append((f"{section} {view.title}", sheet_rows(view)))
                contents.append((sheets[-1][0], outcome.entry.heading, view.title))
    warnings: list[Row] = [(each.code, each.message) for each in _named_notices(outcomes)]
    about: list[Row] = [
        ("Title", report.title),
        ("compahtui", report.version),
        *report.checksums,
        *report.commands,
    ]
    yield "Contents", contents
    yield from sheets
    yield (
        "Warnings",
        [("Code", "Message"), *warnings, *(("analysis-failed", each) for each in report.failures)],
    )
    yield "About", [("What", "Value, checksum or command"), *about]
