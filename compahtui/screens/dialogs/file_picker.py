"""The file picker: recent files, the bundled samples, and the folders."""

# Unlike those of pathlib, the functions of os.path never raise on a path that is half typed.
# ruff: noqa: PTH111, PTH112, PTH113

import os
import re
from pathlib import Path
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.widgets import Input

from compahtui.core.words import clean_text
from compahtui.files.samples import bundled_samples
from compahtui.session.form.recipes import COMM_FILES
from compahtui.session.storage import preferences
from compahtui.widgets.chooser import Entry, ListDialog, matching

_DATA_SUFFIXES = {".csv", ".tsv", ".xlsx", ".xls", ".ods", ".dat", ".mat", ".cep", ".spe", ".shared", ".toml"}
"""Listed first. Any file can be opened, since its content tells its kind."""


def _is_data(path: Path) -> bool:
    return path.suffix.lower() in _DATA_SUFFIXES and not path.match(COMM_FILES)


def unquoted(text: str) -> str:
    """A path as it was pasted or dropped: in quotes, with a shell's backslashes, or as a file: URL."""
    if os.path.lexists(text):
        return text
    bare = text.strip().removeprefix("& ")  # PowerShell's.
    if bare.startswith("file://"):
        from urllib.request import url2pathname

        return url2pathname(bare.removeprefix("file://").removeprefix("localhost"))
    if bare[:1] in ("'", '"'):
        return bare[1:].removesuffix(bare[0]).replace("'\\''", "'")
    unescaped = bare if os.sep == "\\" else re.sub(r"\\(.)", r"\1", bare)
    return unescaped if unescaped != bare or os.path.lexists(bare) else text


def _folder_entries(folder: Path, hidden: bool) -> list[Entry]:
    try:
        found = sorted(
            (each.is_dir(), Path(each.name).stem.casefold(), each.name) for each in os.scandir(folder)
        )
    except (OSError, ValueError):
        return []
    return [
        Entry(
            folder / name, clean_text(name) + os.sep * is_folder, clean_text(str((folder / name).absolute()))
        )
        for is_folder, _, name in found
        # Excel keeps a file named ~$… beside each workbook that it has open.
        if (hidden or not name.startswith(".")) and not name.startswith("~$")
    ]


class FilePicker(ListDialog[Path]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("tab", "complete", show=False)]
    placeholder = "Type a name or a path"

    def __init__(self, heading: str) -> None:
        super().__init__(heading, [("↑↓", "Move"), ("enter", "Open"), ("tab", "Complete"), ("esc", "Cancel")])
        samples = bundled_samples()
        self._recent = [
            Entry(path, clean_text(path.name), clean_text(str(path)), "recent")
            for path in preferences.recent_files()
            if os.path.isfile(path) and path not in samples
        ]
        self._samples = [
            Entry(path, path.name, what, f"sample · {what}", "sample")
            for path, what in samples.items()
            if _is_data(path)
        ]

    def on_mount(self) -> None:
        self._list("")

    def on_input_changed(self, event: Input.Changed) -> None:
        self._list(event.value)

    def _list(self, text: str) -> None:
        typed_folder, name = os.path.split(os.path.expanduser(unquoted(text)))
        folder = Path(typed_folder)
        entries = _folder_entries(folder, hidden=name.startswith("."))
        entries.append(Entry(folder / "..", ".." + os.sep, "The folder above."))
        if not typed_folder:
            # In a folder of data the user's own files come first; elsewhere, the samples.
            own = [entry for entry in entries if _is_data(entry.value)]
            others = [entry for entry in entries if not _is_data(entry.value)]
            entries = [*self._recent, *own, *self._samples, *others]
        self.fill(sorted(matching(entries, name), key=lambda entry: entry.value != folder / name))

    def action_complete(self) -> None:
        if self.current:
            path = self.current.value
            line = self.query_one(Input)
            line.value = os.path.normpath(path) + os.sep * os.path.isdir(path)
            line.cursor_position = len(line.value)
            self._list(line.value)

    def choose(self) -> None:
        if self.current and os.path.isdir(self.current.value):
            self.action_complete()
        elif self.current:
            self.dismiss(self.current.value)
