"""Where data come from: the files, how each is laid out, and what is done to make one table of them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from compahtui.core.errors import DataError, OptionError
from compahtui.core.words import clean_text
from compahtui.files.file_settings import FilePath, added_text, split_added
from compahtui.files.selection import Selection
from compahtui.formats.spreadsheet.layout import Layout

__all__ = ["IN_MEMORY", "STANDARD_INPUT", "FilePath", "Selection", "Source", "file_stamp"]

STANDARD_INPUT = Path("-")
IN_MEMORY = (Path("<data>"), Path("<second data>"))
"""The paths that stand for data that no file holds."""


@dataclass(frozen=True)
class Source:
    """The path "-" is standard input. `layout` is the first file's; the others are in `selection.add`."""

    path: Path
    layout: Layout = field(default_factory=Layout)
    selection: Selection = field(default_factory=Selection)

    @classmethod
    def given(cls, path: Path, values: Mapping[str, Any]) -> Self:
        """From settings of the layout and of the selection, by name. `sheet` may be several, to combine."""
        known = [*Layout.declared(), *Selection.declared()]
        if unknown := [name for name in values if name not in known]:
            raise OptionError(f'There is no setting "{unknown[0]}". Choose from: {", ".join(known)}.')
        named = values.get("sheet")
        first, *others = dict.fromkeys(named or [None]) if isinstance(named, list | tuple) else [named]
        layout = Layout().changed(Layout.own(values), sheet=first)
        selection = Selection().changed(Selection.own(values))
        sheets = [Source(path, layout.changed(sheet=sheet)).as_added() for sheet in others]
        return cls(path, layout, selection.changed(add=(*sheets, *selection.add)))

    @property
    def name(self) -> str:
        """What messages call the file."""
        return (
            "standard input" if self.path == STANDARD_INPUT else clean_text(self.path.name or str(self.path))
        )

    @property
    def title(self) -> str:
        """What headings call the data: "2023.csv + 2024.csv", or "2023.csv + 3 more"."""
        first, *others = dict.fromkeys(part.name for part in self.parts())
        return " + ".join([first, *(others if len(others) < 2 else [f"{len(others)} more"])])

    def parts(self) -> list["Source"]:
        """Each file or sheet that is read, with its own layout."""
        return [Source(self.path, self.layout), *(Source(*split_added(text)) for text in self.selection.add)]

    def with_parts(self, parts: "list[Source]") -> "Source":
        """The inverse of `parts`."""
        added = [part.as_added() for part in parts[1:]]
        return Source(parts[0].path, parts[0].layout, self.selection.changed(add=added))

    def as_added(self) -> str:
        """The file and its layout, as a value of `Selection.add`."""
        return added_text(self.path, self.layout)

    def flags(self) -> list[str]:
        """The command-line words, after the path, that read the files in this way."""
        sheets: list[str] = []
        for part in self.parts()[1:] if self.layout.sheet else ():
            if not part.layout.sheet or part != Source(
                self.path, self.layout.changed(sheet=part.layout.sheet)
            ):
                break
            sheets.append(part.layout.sheet)
        rest = self.selection.changed(add=self.selection.add[len(sheets) :]) if sheets else self.selection
        more = [word for sheet in sheets for word in Layout(sheet=sheet).flags()]
        return self.layout.flags() + more + rest.flags()

    def inputs(self) -> list[Path]:
        """The files that are read, which no output may replace."""
        paths = dict.fromkeys([self.path, *self.selection.files()])
        return [path for path in paths if path not in (STANDARD_INPUT, *IN_MEMORY)]

    def stamp(self) -> tuple[tuple[int, int] | None, ...]:
        """What changes when one of the files does; None for one that is gone."""
        return tuple(map(file_stamp, self.inputs()))

    def moved(self, move: Callable[[Path], Path]) -> Self:
        """With `move` applied to the path of every file."""

        def move_file(path: Path) -> Path:
            return path if path == STANDARD_INPUT else move(path)

        return replace(self, path=move_file(self.path), selection=self.selection.moved(move_file))

    def to_json(self) -> dict[str, Any]:
        """With absolute paths, so that it opens again from any folder."""
        whole = self.moved(Path.absolute)
        return {
            "path": str(whole.path),
            "layout": whole.layout.differences(),
            "selection": whole.selection.differences(),
        }

    @classmethod
    def from_json(cls, stored: Any) -> Self:
        """The inverse of `to_json`. Raises a `CompahError` if `stored` is anything else."""
        match stored:
            case {"path": str(path), "layout": Mapping() as layout, "selection": Mapping() as selection}:
                return cls(Path(path), Layout().changed(layout), Selection().changed(selection))
        raise DataError("The record of the data file and its layout is damaged. Open the file again.")


def file_stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size
