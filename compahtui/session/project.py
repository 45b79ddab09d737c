"""The report that the app is collecting. Its text is one of the choices, and is on disk at every change."""

import hashlib
from pathlib import Path
from typing import NamedTuple

from compahtui.formats.writing.atomic import cannot_write, replacing
from compahtui.session.storage.state import state_folder


class OpenProject(NamedTuple):
    path: Path
    """Its file; or until it is saved, the usual place for that, from which its paths start."""
    text: str
    saved: bool

    @classmethod
    def collected_for(cls, data: Path) -> "OpenProject":
        """Return what was collected for this data file and never saved, which is usually nothing."""
        return cls(data.absolute().with_name(f"{data.name.partition('.')[0]}.toml"), "", False).on_disk()

    @property
    def kept_in(self) -> Path:
        name = hashlib.sha256(bytes(self.path)).hexdigest()[:16]
        return self.path if self.saved else state_folder() / "reports" / f"{name}.toml"

    def on_disk(self) -> "OpenProject":
        """Return it as its file now stands, which an editor may have changed."""
        from compahtui.project.reading import project_text

        return self._replace(text=project_text(self.kept_in)) if self.kept_in.exists() else self

    def write(self) -> None:
        try:
            self.kept_in.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise cannot_write(self.kept_in, error) from error
        with replacing(self.kept_in) as stream:
            stream.write(self.text.encode("utf-8"))

    def follow(self, before: "OpenProject | None") -> None:
        """Write a change, or its undoing. Nothing is written over an edit that the app has not seen."""
        same_file = before and before.kept_in == self.kept_in
        if before and same_file and before.text != self.text and before.on_disk() == before:
            self.write()
