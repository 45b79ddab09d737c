"""The project that the app has open. Its file is the only copy: each change is made there, and read back."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from compahtui.core.errors import CompahError
from compahtui.files.source import Source, file_stamp

if TYPE_CHECKING:
    from compahtui.analyses.request import Request
    from compahtui.files.opening import Opened
    from compahtui.project.reading import Project


def _settled(source: Source, opened: "Opened", declared: Source | None) -> Source:
    """With every guess at the layout spelled out, so that a later release reads the files the same.

    The project's own files stay as it has them, or a file that is added there would not reach this entry.
    """
    theirs = [part.to_json() for part in declared.parts()] if declared else []
    # The source may name more parts than were read: a later mention of an added file replaces an earlier.
    parts = [(read.given, read.settled) for read in opened.parts]
    return source.with_parts(
        [ours if ours.to_json() in theirs else Source(ours.path, settled) for ours, settled in parts]
    )


class OpenProject:
    def __init__(self) -> None:
        self._path: Path | None = None
        self._read: tuple[object, Project | CompahError] | None = None

    @property
    def path(self) -> Path | None:
        return self._path

    @property
    def changed(self) -> bool:
        """Whether the file is no longer as it was last read."""
        return bool(self._path and self._read and self._read[0] != file_stamp(self._path))

    def use(self, path: Path) -> None:
        self._path, self._read = path.absolute(), None

    def current(self) -> "Project | None":
        """As the file now stands; None if there is none. Raises our own error if it has a mistake."""
        from compahtui.project.reading import parse_project, project_text

        if self._path is None or not self._path.exists():
            self._read = None
            return None
        if self._read is None or self._read[0] != file_stamp(self._path):
            stamp = file_stamp(self._path)
            try:
                self._read = stamp, parse_project(project_text(self._path), self._path)
            except CompahError as error:
                self._read = stamp, error
        if isinstance(found := self._read[1], CompahError):
            raise found
        return found

    def _to_change(self) -> Path:
        assert self._path
        self._read = None
        return self._path

    def add(self, name: str, request: "Request", show: Sequence[str], opened: Sequence["Opened"]) -> str:
        """`opened` has the data of each of the request's sources. Gives the entry's name."""
        from compahtui.project.editing import add_entry

        declared = project.source if (project := self.current()) else None
        sources = [
            _settled(source, each, declared) for source, each in zip(request.sources(), opened, strict=True)
        ]
        versus = request.versus and replace(request.versus, source=sources[1])
        settled = replace(request, source=sources[0] if sources else None, versus=versus)
        return add_entry(self._to_change(), name, settled, show)

    def set_text(self, name: str | None, key: str, text: str) -> None:
        from compahtui.project.editing import set_text

        set_text(self._to_change(), name, key, text)

    def move(self, name: str, step: int) -> None:
        from compahtui.project.editing import move_entry

        move_entry(self._to_change(), name, step)

    def remove(self, name: str) -> None:
        from compahtui.project.editing import remove_entry

        remove_entry(self._to_change(), name)
