"""Other readings of a file, as they are offered to the user."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from compahtui.core.data.matrix import Data, Matrix
from compahtui.core.notice import Notice
from compahtui.core.setting_refs import ref
from compahtui.core.words import counted
from compahtui.formats.spreadsheet.layout import Layout

WARNINGS = {
    "doubtful-reading": (
        "Another reading of a sheet is nearly as likely, or this one summed or dropped much. "
        "The sizes and settings of the others are given."
    ),
}

MOST_ALTERNATIVES = 3


@dataclass(frozen=True)
class Size:
    """A matrix has no species and no total."""

    samples: int
    species: int | None
    total: float | None
    records: int = field(default=0, compare=False)
    """How many there are, in a list of records."""

    @classmethod
    def of(cls, data: Data, records: int = 0) -> "Size":
        if isinstance(data, Matrix):
            return cls(len(data.labels), None, None)
        with np.errstate(over="ignore", invalid="ignore"):
            return cls(len(data.samples), len(data.species), float(data.values.sum()), records)

    @property
    def brief(self) -> str:
        if self.records:
            each = f"{self.records / self.samples:,.1f} records"
            return f"{counted(self.samples, 'sample')} of {each}, total {self.total:,.8g}"
        return (
            str(self)
            if self.species is None
            else f"{self.samples:,} × {self.species:,}, total {self.total:,.8g}"
        )

    def __str__(self) -> str:
        if self.species is None:
            return f"a matrix of {counted(self.samples, 'sample')}"
        return (
            f"{counted(self.samples, 'sample')} × {counted(self.species, 'species')}, total {self.total:,.8g}"
        )


@dataclass(frozen=True)
class Alternative:
    """A reading that has been tried, and gives a table of this size."""

    what: str
    """How it differs, as it would follow "read it": "with the samples in columns"."""
    size: Size
    changes: Mapping[str, Any]
    """Settings to add to the layout in use."""
    where: tuple[str, ...] = ()
    """Conditions on the records, to add to the selection."""

    def applied_to(self, layout: Layout) -> Layout:
        return layout.extended(self.changes)

    @property
    def flags(self) -> list[str]:
        """The words to add to a command."""
        return [*Layout(**self.changes).flags(), *(word for each in self.where for word in ("--where", each))]

    @property
    def advice(self) -> str:
        """Its size and its settings, by reference."""
        settings = [
            ref(name, each)
            for name, value in {**self.changes, "where": self.where}.items()
            for each in (value if isinstance(value, list | tuple) else [value])
        ]
        return f"{self.what} ({self.size}): {' '.join(settings)}"

    def to_json(self) -> dict[str, Any]:
        size = {"samples": self.size.samples, "species": self.size.species, "total": self.size.total}
        return {**size, "flags": self.flags, "description": self.what}


def offer(alternatives: Sequence[Alternative]) -> str:
    """Return the lines of a message that list the alternatives."""
    return "It can also be read\n" + "\n".join(f"  {each.advice}" for each in alternatives)


def doubtful_reading(data: Data, alternatives: Sequence[Alternative], damage: Sequence[str]) -> Notice:
    """Return the warning that a reading is in doubt, with any damage that it did and the alternatives."""
    since = f", since {' and '.join(damage)}" * bool(damage)
    others = offer(alternatives) if alternatives else "Check how the file was read."
    return Notice("doubtful-reading", f"The reading is in doubt{since}: {Size.of(data)}. {others}")
