"""Drafting and building a project."""

from os import PathLike
from pathlib import Path
from typing import Any

from compahtui.api.data import shared_out
from compahtui.api.reporting import warn
from compahtui.core.errors import DataError, OptionError
from compahtui.core.notice import Notice
from compahtui.core.options import Options
from compahtui.files.source import Selection, Source
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.project.build import build_project
from compahtui.project.draft import draft_project


def build(
    project: str | PathLike[str],
    out: str | PathLike[str] | None = None,
    *,
    check: bool = False,
    overwrite: bool = False,
) -> dict[str, Any]:
    """Build a project's report. Gives what results.json holds, and `changes`: sentences on the last build.

    An analysis that fails gives the warning `analysis-failed`. With `check`, nothing is written, and numbers
    that differ from the last build's raise `CompahError`.
    """
    built = build_project(Path(project), None if out is None else Path(out), check, overwrite)
    warn(Notice(each["code"], each["message"]) for each in built.results["warnings"])
    if check and built.numbers_differ:
        raise DataError("\n".join([f"The numbers no longer match those in {built.folder}.", *built.changes]))
    return {**built.results, "changes": built.changes}


def draft(
    data: str | PathLike[str], out: str | PathLike[str] | None = None, *, by: str | None = None, **how: Any
) -> dict[str, Any]:
    """Write a project of the usual analyses of a data file into the folder `out`, and build its report there.

    `by` is the factor of most interest. `how` takes the input flags, and any options in place of those
    that suit the data. Gives what results.json holds, and `project`: the file to edit. It replaces none.
    """
    if not isinstance(data, str | PathLike):
        raise OptionError("A project reads its data from a file. Give draft the file's name.")
    options, layout, selection = shared_out(how, Options, Layout, Selection)
    path, built = draft_project(
        Source.given(Path(data), layout | selection), None if out is None else Path(out), by, options
    )
    warn(Notice(each["code"], each["message"]) for each in built.results["warnings"])
    return {**built.results, "project": str(path)}
