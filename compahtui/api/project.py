"""Building a project."""

from os import PathLike
from pathlib import Path
from typing import Any

from compahtui.api.reporting import warn
from compahtui.core.errors import DataError
from compahtui.core.notice import Notice
from compahtui.project.build import build_project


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
    if check and built.changed_results:
        raise DataError("\n".join([f"The numbers no longer match those in {built.folder}.", *built.changes]))
    return {**built.results, "changes": built.changes}
