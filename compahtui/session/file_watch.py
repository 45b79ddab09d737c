"""Noticing that the open file has changed, since whoever has corrected a count expects to see it."""

from typing import NamedTuple

from compahtui.core.words import listed
from compahtui.files.opening import Opened, open_source
from compahtui.session.jobs.runner import JobRunner, Progress


class FileChange(NamedTuple):
    message: str = ""
    opened: Opened | None = None
    """The data as they now are, if they can be used."""
    needs_preview: bool = False
    """Whether the headings changed so that the user must check their roles."""


class FileWatch:
    def __init__(self) -> None:
        self._seen: object = None

    def has_changed(self, opened: Opened) -> bool:
        """Return whether there is a change that `read_again` has not yet met."""
        stamp = opened.source.stamp()
        return stamp != opened.stamp and (opened, stamp) != self._seen

    async def read_again(self, opened: Opened, jobs: JobRunner, progress: Progress) -> FileChange:
        source = opened.source
        self._seen = opened, (stamp := source.stamp())
        if stamp == opened.stamp:
            return FileChange()
        if gone := [path.name for path, each in zip(source.inputs(), stamp, strict=True) if each is None]:
            verb = "are" if gone[1:] else "is"
            return FileChange(f"{listed(gone)} {verb} gone. The data are used as they were read.")
        progress(f"Reading {source.name}", 0.0)
        again = await jobs.run(progress, open_source, source)
        if again.headings != opened.headings and (again.in_doubt or source.layout.differences()):
            # Roles were chosen by position, and other columns may stand there now.
            return FileChange(f"The headings of {source.name} have changed. Check their roles.", None, True)
        if again.checksum == opened.checksum:
            return FileChange("", again)
        names = [path.name for path, sha in again.checksums.items() if opened.checksums.get(path) != sha]
        what = "have changed, and were" if names[1:] else "has changed, and was"
        return FileChange(f"{listed(names or [source.name])} {what} read again.", again)
