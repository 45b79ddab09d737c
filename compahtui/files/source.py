"""Where data come from: a file, how it is laid out, and which part of it is wanted."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from compahtui.core.data.assignments import split_assignment
from compahtui.core.errors import DataError
from compahtui.core.settings import FactorName, Kind, Repeated, Settings, Word, setting
from compahtui.core.words import clean_text
from compahtui.formats.spreadsheet.layout import Layout

STANDARD_INPUT = Path("-")
IN_MEMORY = (Path("<data>"), Path("<second data>"))
"""The paths that stand for data that no file holds."""
POOLINGS = {"sum": "Add up the samples of a pool.", "mean": "Average the samples of a pool."}


class Condition(Kind):
    def parse(self, value: Any) -> str:
        if "=" not in str(value)[1:]:
            raise ValueError("a factor and a value, such as Zone=Inner or Zone!=Outer")
        return str(value)


class Assignment(Kind):
    def parse(self, value: Any) -> str:
        split_assignment(str(value))
        return str(value)


@dataclass(frozen=True, kw_only=True)
class Selection(Settings):
    """Which samples and species are wanted. Factors are added first, and the rest applied in order."""

    factors_file: str | None = setting(
        None, Kind(), "Factors file", "A sheet of more factors, matched to the samples by label.", "FILE"
    )
    factors_sheet: str | None = setting(
        None, Kind(), "Factors sheet", "The sheet that holds them, in that file or in the data's.", "NAME"
    )
    where: tuple[str, ...] = setting(
        (),
        Repeated(Condition()),
        "Where",
        "Keep the samples with this value (!= for without); values of one factor are alternatives.",
        "FACTOR=VALUE",
    )
    keep: tuple[str, ...] = setting((), Repeated(Kind()), "Keep", "Keep only these species.", "SPECIES")
    leave_out: tuple[str, ...] = setting(
        (), Repeated(Kind()), "Leave out", "Leave out this species.", "SPECIES"
    )
    multiply_by: str | None = setting(
        None,
        FactorName(),
        "Multiply by",
        "Turn densities back into counts with the area sampled: a number, or a factor that holds it.",
        "NUMBER|FACTOR",
    )
    aggregate_by: str | None = setting(
        None, Kind(), "Aggregate by", "Sum the species by a taxonomy column, or by genus.", "COLUMN"
    )
    pool_by: tuple[str, ...] = setting(
        (), Repeated(FactorName()), "Pool by", "Pool the samples that share this factor's value.", "FACTOR"
    )
    pool: str = setting("sum", Word(POOLINGS), "Pool", "Whether pooled samples are summed or averaged.")
    assign: tuple[str, ...] = setting(
        (),
        Repeated(Assignment()),
        "Assign",
        "Give these samples a level of a new factor. The app keeps a cut in this way.",
        "FACTOR=LEVEL:SAMPLE|SAMPLE",
    )
    category: tuple[str, ...] = setting(
        (),
        Repeated(FactorName()),
        "Category",
        "Take this factor's numbers as the levels of a category.",
        "NAME",
    )
    real_level: tuple[str, ...] = setting(
        (),
        Repeated(Kind()),
        "Real level",
        "A factor's value, such as NA, that does not mean missing.",
        "TEXT",
    )


@dataclass(frozen=True)
class Source:
    """The path "-" is standard input."""

    path: Path
    layout: Layout = field(default_factory=Layout)
    selection: Selection = field(default_factory=Selection)

    @property
    def name(self) -> str:
        """What messages call the file."""
        return (
            "standard input" if self.path == STANDARD_INPUT else clean_text(self.path.name or str(self.path))
        )

    def flags(self) -> list[str]:
        """The command-line words, after the path, that read the file in this way."""
        return self.layout.flags() + self.selection.flags()

    def inputs(self) -> list[Path]:
        """The files that are read, which no output may replace."""
        paths = [self.path, *([Path(self.selection.factors_file)] if self.selection.factors_file else [])]
        return [path for path in paths if path not in (STANDARD_INPUT, *IN_MEMORY)]

    def stamp(self) -> tuple[tuple[int, int] | None, ...]:
        """What changes when one of the files does; None for one that is gone."""
        return tuple(map(_stamp, self.inputs()))

    def to_json(self) -> dict[str, Any]:
        """With absolute paths, so that it opens again from any folder."""
        selection = self.selection.differences()
        if self.selection.factors_file:
            selection["factors_file"] = str(_absolute(Path(self.selection.factors_file)))
        return {
            "path": str(_absolute(self.path)),
            "layout": self.layout.differences(),
            "selection": selection,
        }

    @classmethod
    def from_json(cls, stored: Any) -> Self:
        """The inverse of `to_json`. Raises a `CompahError` if `stored` is anything else."""
        match stored:
            case {"path": str(path), "layout": Mapping() as layout, "selection": Mapping() as selection}:
                return cls(Path(path), Layout().changed(layout), Selection().changed(selection))
        raise DataError("The record of the data file and its layout is damaged. Open the file again.")


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size


def _absolute(path: Path) -> Path:
    return path if path == STANDARD_INPUT else path.absolute()
