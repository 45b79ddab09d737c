"""What the user says about how a sheet is laid out. Whatever is left unsaid is guessed."""

import codecs
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from compahtui.core.data import cover
from compahtui.core.settings import Integer, Kind, Repeated, Settings, Switch, Word, setting

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " "}
DECIMAL_MARKS = {"point": ".", "comma": ","}
ORIENTATIONS = {"rows": "Each row is a sample.", "columns": "Each column is a sample."}
SHAPES = {
    "table": "Samples by species.",
    "long": "One row for each record of a species in a sample.",
    "matrix": "A distance or similarity matrix.",
}
HIDDEN = {"read": "Hidden rows and columns are read.", "skip": "Hidden rows and columns are left out."}
UNNAMED = {
    "read": "Rows and columns with no name are judged as any others.",
    "skip": "Rows and columns with no name are not counted.",
}
TRIANGLE_ORDERS = {
    "rows": "The lower triangle row by row, as COMPAH writes it.",
    "pdist": "The lower triangle column by column, as MATLAB's and SciPy's pdist give it.",
}


@dataclass(frozen=True)
class Mark(Word):
    """A punctuation mark, given as itself or by its name and kept as the name."""

    def parse(self, value: Any) -> str:
        names = {mark: name for name, mark in self.meanings.items()}
        return super().parse(names.get(str(value).replace("\\t", "\t"), value))


class Encoding(Kind):
    def parse(self, value: Any) -> str:
        try:
            "a".encode(str(value))
            return codecs.lookup(str(value)).name
        except (LookupError, ValueError):
            raise ValueError("the name of an encoding, such as utf-8, cp1252, cp1250 or mac-roman") from None


class LongColumns(Kind):
    def parse(self, value: Any) -> str:
        text = ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
        parts = text.split(",")
        if len(parts) not in (2, 3) or not all(part.strip() for part in parts):
            raise ValueError("three columns with commas between, such as Station+Replicate,Taxon,Count")
        return text


ANY_TEXT = "*"
"""In a treatment, all the text that no other treatment names."""


def split_treatment(treatment: str) -> tuple[str, float]:
    """The text and the number in "frag=0"."""
    text, _, value = treatment.rpartition("=")
    try:
        number = float(value)
    except ValueError:
        number = math.nan
    if not text.strip() or not math.isfinite(number):
        raise ValueError("a text and the number that it counts as, such as frag=0")
    return text.strip(), number


class Treatment(Kind):
    def parse(self, value: Any) -> str:
        split_treatment(str(value))
        return str(value)


_PLACES = Repeated(Kind())


@dataclass(frozen=True, kw_only=True)
class Layout(Settings):
    """How to read a sheet.

    A column is named by its heading, its position from 1, or a range of positions such as "2-7".
    A row is named in the same ways, by its label or its number in the sheet.
    """

    sheet: str | None = setting(None, Kind(), "Sheet", "The sheet of a workbook to read.", "NAME")
    samples_in: str | None = setting(
        None, Word(ORIENTATIONS), "Samples in", "Whether the samples are the rows or the columns."
    )
    header_row: int | None = setting(
        None, Integer(), "Header row", "The row that names the columns; 0 if there is none.", "N"
    )
    label: tuple[str, ...] = setting(
        (), _PLACES, "Label", "The column that names the rows; several are joined.", "COLUMN"
    )
    factor: tuple[str, ...] = setting(
        (), _PLACES, "Factor", "A column that describes the rows: a heading, a position or a range.", "COLUMN"
    )
    ignore: tuple[str, ...] = setting((), _PLACES, "Ignore", "A column to leave out.", "COLUMN")
    counts: tuple[str, ...] = setting(
        (), _PLACES, "Counts", "A column that holds abundances, whatever it looks like.", "COLUMN"
    )
    fill_down: tuple[str, ...] = setting(
        (), _PLACES, "Fill down", "A column in which a value holds until the next one.", "COLUMN"
    )
    label_row: tuple[str, ...] = setting(
        (), _PLACES, "Label row", "The rows that, joined, name the columns; by default the header.", "ROW"
    )
    factor_row: tuple[str, ...] = setting(
        (), _PLACES, "Factor row", "A row that describes the columns: a label, a number or a range.", "ROW"
    )
    ignore_row: tuple[str, ...] = setting((), _PLACES, "Ignore row", "A row to leave out.", "ROW")
    counts_row: tuple[str, ...] = setting(
        (), _PLACES, "Counts row", "A row that holds abundances, whatever it looks like.", "ROW"
    )
    subheading_row: tuple[str, ...] = setting(
        (), _PLACES, "Subheading row", "A row that names the group of the rows below it.", "ROW"
    )
    fill_right: tuple[str, ...] = setting(
        (), _PLACES, "Fill right", "A row in which a value holds until the next one.", "ROW"
    )
    long: str | None = setting(
        None,
        LongColumns(),
        "Long form",
        "The columns of a list of records. Join several with +; with no COUNT each record counts 1.",
        "SAMPLE,SPECIES,COUNT",
    )
    shape: str | None = setting(
        None,
        Word(SHAPES),
        "Shape",
        "Whether the sheet is a table, a list of records or a distance or similarity matrix.",
    )
    treat: tuple[str, ...] = setting(
        (),
        Repeated(Treatment()),
        "Treat",
        "The number that a text among the counts stands for; the text * is all other text.",
        "TEXT=VALUE",
    )
    cover_scale: str | None = setting(
        None,
        Word(cover.MEANINGS),
        "Cover scale",
        "The scale whose classes the values are, to read as percent cover.",
    )
    hidden: str | None = setting(
        None, Word(HIDDEN), "Hidden cells", "Whether a workbook's hidden rows and columns are read."
    )
    unnamed: str | None = setting(
        None,
        Word(UNNAMED),
        "Unnamed lines",
        "Whether to count rows and columns with no name, as totals often are.",
    )
    triangle_order: str | None = setting(
        None,
        Word(TRIANGLE_ORDERS),
        "Triangle order",
        "The order of the pairs in a MATLAB vector of distances.",
    )
    separator: str | None = setting(
        None, Mark(SEPARATORS), "Separator", "What stands between the cells of a text file."
    )
    decimal: str | None = setting(
        None, Mark(DECIMAL_MARKS), "Decimal mark", "The decimal mark; the other then groups thousands."
    )
    encoding: str | None = setting(
        None, Encoding(), "Encoding", "The encoding of a text file, such as utf-8 or cp1250.", "NAME"
    )
    guess: bool = setting(
        True,
        Switch(),
        "Guess",
        "Guess the roles that are not given. Without it, every other row and column of a table holds counts.",
    )

    def extended(self, changes: Mapping[str, Any]) -> "Layout":
        """A copy with these settings as well. Those that repeat are added to, as by further flags."""
        declared = self.declared()
        return self.changed(
            {
                name: (*getattr(self, name), *value) if declared[name].repeats else value
                for name, value in changes.items()
            }
        )
