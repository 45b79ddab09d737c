"""Where data come from: the files, how each is laid out, and what is done to make one table of them."""

import os
import re
import shlex
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from compahtui.core.data.assignments import split_assignment
from compahtui.core.data.conditions import Condition
from compahtui.core.data.deriving import Rule
from compahtui.core.data.names import DROP, split_renaming
from compahtui.core.errors import DataError, OptionError
from compahtui.core.settings import FactorName, Kind, Repeated, SampleName, Settings, Switch, Word, setting
from compahtui.core.words import clean_text
from compahtui.formats.spreadsheet.layout import Layout

STANDARD_INPUT = Path("-")
IN_MEMORY = (Path("<data>"), Path("<second data>"))
"""The paths that stand for data that no file holds."""
POOLINGS = {"sum": "Add up the samples of a pool.", "mean": "Average the samples of a pool."}


@dataclass(frozen=True)
class Checked(Kind):
    """A text that is kept as typed, once `check` has raised no ValueError."""

    check: Callable[[str], object]

    def parse(self, value: Any) -> str:
        self.check(str(value))
        return str(value)


class FilePath(Kind):
    """The kind of every setting that names a file."""

    def path(self, text: str) -> Path:
        return Path(text)

    def with_path(self, text: str, path: Path) -> str:
        return str(path)


class AddedFile(FilePath):
    """A file and its own layout: "2024.xlsx --sheet Counts", or {"file": "2024.xlsx", "sheet": "Counts"}."""

    def parse(self, value: Any) -> str:
        if isinstance(value, Mapping):
            layout = {str(name).replace("-", "_"): each for name, each in value.items()}
            if not isinstance(path := layout.pop("file", None), str | os.PathLike):
                raise ValueError('a file, or a table of its "file" and its layout')
            return Source(Path(path), Layout().changed(layout)).as_added()
        return self.source(str(value)).as_added()

    def source(self, text: str) -> "Source":
        """A ValueError says what is expected."""
        by_flag = {each.flag: each for each in Layout.declared().values()}
        by_flag |= {each.flags(False)[0]: each for each in by_flag.values() if isinstance(each.kind, Switch)}
        start = re.search(rf"\s[\'\"]?({'|'.join(by_flag)})(?=[\s=]|$)", text)
        path, values = text[: start.start()] if start else text, dict[str, Any]()
        expected = ValueError("a file, and then any flags of its layout, such as '2024.xlsx --sheet Counts'")
        try:
            words = shlex.split(text[len(path) :])
            while words:
                flag, joined, value = words.pop(0).partition("=")
                if isinstance((each := by_flag[flag]).kind, Switch):
                    value = str(flag == each.flag)
                elif not joined:
                    value = words.pop(0)
                if each.name in values and not each.repeats:
                    raise expected
                values[each.name] = [*values.get(each.name, ()), value] if each.repeats else value
        except (ValueError, LookupError):
            raise expected from None
        if not path.strip():
            raise expected
        return Source(Path(path.strip()), Layout().changed(values))

    def path(self, text: str) -> Path:
        return self.source(text).path

    def with_path(self, text: str, path: Path) -> str:
        return replace(self.source(text), path=path).as_added()


class _AddedFiles(Repeated):
    def parse(self, value: Any) -> tuple[str, ...]:
        return super().parse([value] if isinstance(value, Mapping) else value)


class _Renamings(Repeated):
    def parse(self, value: Any) -> tuple[str, ...]:
        pairs = value.items() if isinstance(value, Mapping) else None
        return super().parse(value if pairs is None else [f"{old}={new or DROP}" for old, new in pairs])


@dataclass(frozen=True, kw_only=True)
class Selection(Settings):
    """What is done to make one table of what is read. Applied in the order given here."""

    add: tuple[str, ...] = setting(
        (),
        _AddedFiles(AddedFile()),
        "Add",
        "Add this file's samples. Flags for its layout go in the same quotes: '2024.xlsx --sheet Counts'.",
        "FILE",
    )
    tidy_names: bool = setting(
        False,
        Switch(),
        "Tidy names",
        "Merge the species whose names differ only in capitals, blanks, underscores or an authority.",
    )
    names_file: str | None = setting(
        None,
        FilePath(),
        "Names file",
        "A sheet of old names and new ones, in two columns under a header.",
        "FILE",
    )
    rename: tuple[str, ...] = setting(
        (),
        _Renamings(Checked(split_renaming)),
        "Rename",
        f"Rename a species, and add it to any that has the new name. {DROP} as the name leaves it out.",
        "OLD=NEW",
    )
    factors_file: str | None = setting(
        None, FilePath(), "Factors file", "A sheet of more factors, matched to the samples by label.", "FILE"
    )
    factors_sheet: str | None = setting(
        None, Kind(), "Factors sheet", "The sheet that holds them, in that file or in the data's.", "NAME"
    )
    assign: tuple[str, ...] = setting(
        (),
        Repeated(Checked(split_assignment)),
        "Assign",
        "Give these samples a level of a new factor. The app keeps a cut in this way.",
        "FACTOR=LEVEL:SAMPLE|SAMPLE",
    )
    real_level: tuple[str, ...] = setting(
        (),
        Repeated(Kind()),
        "Real level",
        "A factor's value, such as NA, that does not mean missing.",
        "TEXT",
    )
    merge_levels: tuple[str, ...] = setting(
        (),
        Repeated(FactorName()),
        "Merge levels",
        "Merge this factor's levels that differ only in capitals, blanks or a final full stop.",
        "FACTOR",
    )
    derive: tuple[str, ...] = setting(
        (),
        Repeated(Checked(Rule.parse)),
        "Derive",
        "Make a factor, as Year=year(Date), Cell=Zone+Year, Deep=Depth>10 or Site=part(Sample,1).",
        "NAME=RULE",
    )
    category: tuple[str, ...] = setting(
        (),
        Repeated(FactorName()),
        "Category",
        "Take this factor's numbers as the levels of a category.",
        "NAME",
    )
    where: tuple[str, ...] = setting(
        (),
        Repeated(Checked(Condition.parse)),
        "Where",
        "Keep the samples, species or records that meet this, as Zone=Inner, Stage!=larva or Depth>=10. "
        "Values of one column are alternatives.",
        "FACTOR=VALUE",
    )
    leave_out_sample: tuple[str, ...] = setting(
        (), Repeated(SampleName()), "Leave out sample", "Leave out this sample, or this pool.", "LABEL"
    )
    keep: tuple[str, ...] = setting(
        (),
        Repeated(Kind()),
        "Keep",
        "Keep only these species. * stands for any text, as in Nephtys*.",
        "SPECIES",
    )
    leave_out: tuple[str, ...] = setting(
        (),
        Repeated(Kind()),
        "Leave out",
        "Leave out this species. * stands for any text, as in *juv*.",
        "SPECIES",
    )
    multiply_by: str | None = setting(
        None,
        FactorName(),
        "Multiply by",
        "Turn densities back into counts with the area sampled: a number, or a factor that holds it.",
        "NUMBER|FACTOR",
    )
    divide_by: str | None = setting(
        None,
        FactorName(),
        "Divide by",
        "Scale subsamples up by the fraction that was sorted: a number, or a factor that holds it.",
        "NUMBER|FACTOR",
    )
    aggregate_by: str | None = setting(
        None, Kind(), "Aggregate by", "Sum the species by a taxonomy column, or by genus.", "COLUMN"
    )
    pool_by: tuple[str, ...] = setting(
        (), Repeated(FactorName()), "Pool by", "Pool the samples that share this factor's value.", "FACTOR"
    )
    pool: str = setting("sum", Word(POOLINGS), "Pool", "Whether pooled samples are summed or averaged.")

    def extended(self, changes: Mapping[str, Any]) -> Self:
        """As `changed`, but a setting that repeats gains the values and keeps those that it has."""
        changed = self.changed(changes)
        return changed.changed(
            {
                name: tuple(dict.fromkeys((*getattr(self, name), *getattr(changed, name))))
                for name in changes
                if self.declared()[name].repeats
            }
        )

    def files(self) -> list[Path]:
        """Every file that a setting names."""
        return [kind.path(text) for _, kind, texts in self._naming_files() for text in texts]

    def moved(self, move: Callable[[Path], Path]) -> Self:
        """With `move` applied to every path."""
        changes: dict[str, object] = {}
        for name, kind, texts in self._naming_files():
            moved = [kind.with_path(text, move(kind.path(text))) for text in texts]
            changes[name] = moved if self.declared()[name].repeats else moved[0]
        return self.changed(changes)

    def _naming_files(self) -> list[tuple[str, FilePath, tuple[str, ...]]]:
        return [
            (name, each.single, value if each.repeats else (value,))
            for name, each in self.declared().items()
            if isinstance(each.single, FilePath) and (value := getattr(self, name))
        ]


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
        return [Source(self.path, self.layout), *map(AddedFile().source, self.selection.add)]

    def with_parts(self, parts: "list[Source]") -> "Source":
        """The inverse of `parts`."""
        added = [part.as_added() for part in parts[1:]]
        return Source(parts[0].path, parts[0].layout, self.selection.changed(add=added))

    def as_added(self) -> str:
        """The file and its layout, as a value of `Selection.add`."""
        return f"{self.path} {' '.join(map(_quoted, self.layout.flags()))}".strip()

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


def _quoted(word: str) -> str:
    """In double quotes where that will do, since a shell's command puts single ones round the whole."""
    quoted = shlex.quote(word)
    return quoted if quoted == word or re.search(r'["\\]', word) else f'"{word}"'


def file_stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size
