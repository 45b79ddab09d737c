"""A spreadsheet's bytes as a table or a ready matrix."""

import csv
from dataclasses import dataclass

import numpy as np

from compahtui.core.errors import DataError
from compahtui.core.matrix import Data
from compahtui.core.notice import Notice
from compahtui.core.table import Factors, Labels, Table, unique_labels
from compahtui.formats.spreadsheet.layout import Layout


@dataclass(frozen=True, eq=False)
class Reading:
    data: Data
    sentences: tuple[str, ...]
    notices: tuple[Notice, ...] = ()
    in_doubt: bool = False


def read_spreadsheet(content: bytes, name: str, layout: Layout) -> Reading:
    try:
        head, *rows = csv.reader(content.decode("utf-8-sig").splitlines())
        first = next(place for place in range(1, len(head)) if rows[0][place][:1] in "-0123456789")
        values = np.array([row[first:] for row in rows], dtype=float)
    except (ValueError, StopIteration, IndexError):
        raise DataError(f"{name} is not a clean CSV table.") from None
    factors = {head[place]: tuple(row[place] for row in rows) for place in range(1, first)}
    return Reading(
        Table(values, unique_labels(row[0] for row in rows), unique_labels(head[first:]), factors), ()
    )


def read_factors(content: bytes, name: str, sheet: str | None, labels: Labels) -> tuple[Labels, Factors]:
    raise DataError(f"{name} cannot be read as factors.")
