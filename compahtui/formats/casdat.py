"""CASDAT.DAT, the input of Goldman's program for Caswell's neutral model: N and k, then k counts.

His program has two list-directed READs, so whatever follows k on its line, or follows the last count, is a
remark.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from compahtui.core.data.table import Table, numbered
from compahtui.core.errors import DataError
from compahtui.core.notice import Notice
from compahtui.core.words import counted, exact_number, listed
from compahtui.formats.compah import reader as compah
from compahtui.formats.fortran.dos_text import first_lines, quoted, text_lines
from compahtui.formats.fortran.listed import leading_values
from compahtui.formats.limits import MOST_LABELS
from compahtui.formats.parsed import Parsed

WARNINGS = {
    "total-mismatch": "The N of a CASDAT file is not the sum of its counts, and the sum is used.",
}

_LONGEST = 1_000_000
"""Bytes: room for far more species than any one sample has."""


class _Line(NamedTuple):
    number: int
    text: str
    values: list[float]
    remark: list[str]


@dataclass(frozen=True)
class _Sample:
    """One reading of a file. `lines` hold the counts, and the text that ends them."""

    individuals: int
    species: int
    lines: list[_Line]

    @property
    def values(self) -> list[float]:
        return [value for line in self.lines for value in line.values]

    @property
    def k_fits(self) -> bool:
        return len(self.values) == self.species

    @property
    def n_fits(self) -> bool:
        return math.isclose(sum(self.values[: self.species]), self.individuals, rel_tol=1e-14)


def _lines(texts: list[str]) -> list[_Line]:
    lines, room = [], MOST_LABELS
    for number, text in enumerate(texts, 1):
        values, remark = leading_values(text, room)
        room -= len(values)
        if values or remark:
            lines.append(_Line(number, text, values, remark))
    return lines


def _sample(lines: list[_Line]) -> _Sample | None:
    """None unless the lines open with an N and a k."""
    last = 1 if lines and len(lines[0].values) == 1 and not lines[0].remark else 0
    opening = [value for line in lines[: last + 1] for value in line.values]
    if len(opening) < 2 or not all(1 <= value < 1e15 and value.is_integer() for value in opening[:2]):
        return None
    individuals, species = map(int, opening[:2])
    below = _Sample(individuals, species, _counts(lines[last + 1 :], species))
    if len(opening) == 2 or (below.k_fits and below.n_fits):
        return below
    # Fortran would skip counts that share the line of k, but they are plainly meant.
    run_on = _Sample(
        individuals, species, _counts([lines[last]._replace(values=opening[2:]), *lines[last + 1 :]], species)
    )
    return below if lines[last].remark and below.values and not run_on.k_fits else run_on


def _counts(lines: list[_Line], species: int) -> list[_Line]:
    """The lines up to the first with text. Once there are k counts, such a line is a note, as "4 May" is."""
    found = 0
    for place, line in enumerate(lines):
        if line.remark and (line.remark[0] != "/" or len(line.remark) > 1):
            return lines[: place + (found < species)]
        found += len(line.values)
    return lines


def recognises(content: bytes) -> bool:
    """The more a file looks like a grid or a triangle of numbers, the better N and k must fit the rest."""
    if len(content) > _LONGEST or not _sample(_lines(first_lines(content, 20))):
        return False
    lines = _lines(text_lines(content))
    sample = _sample(lines)
    if sample is None or not sample.values or min(sample.values) < 0:
        return False
    rows = [line for line in lines if line.values]
    grid = _looks_like_a_grid(rows)
    if grid and len(rows) > 2 and all(row.remark for row in rows):
        return False
    if sample.k_fits and sample.n_fits and all(sample.values):
        return True
    if sample.species > sample.individuals or (lines[0].remark and compah.recognises(content)):
        return False
    return _is_counts_in_pairs(sample, lines[0]) if grid else _is_mistyped(sample, lines)


def _is_counts_in_pairs(sample: _Sample, first: _Line) -> bool:
    """Counts typed two to a line are a grid too, but one whose k is right."""
    typed = len(first.values) == 2 and not first.text.endswith((",", "\t"))
    return typed and sample.k_fits and sample.species >= 3 and all(sample.values)


def _is_mistyped(sample: _Sample, lines: list[_Line]) -> bool:
    """Whether a file that is no grid is a CASDAT file with a wrong N, k or count."""
    if sample.k_fits or sample.n_fits:
        return True
    # Text may stand on a line or two of the counts, but not on most.
    return len(lines[0].values) == 2 and sum(bool(line.remark and line.values) for line in lines[1:]) <= 2


def _looks_like_a_grid(lines: list[_Line]) -> bool:
    widths, texts = [len(line.values) + len(line.remark) for line in lines], [line.text for line in lines]
    if len(widths) < 2 or set(widths) == {1}:
        return False
    cells_alike = any(len({text.count(mark) for text in texts}) == 1 and mark in texts[0] for mark in ",\t")
    triangle = widths == list(range(widths[0], widths[0] + len(widths)))
    under_short_heading = set(widths[1:]) == {widths[0] + 1}
    return cells_alike or len(set(widths)) == 1 or (len(widths) > 2 and (triangle or under_short_heading))


def read(content: bytes, name: str, sheet: str | None = None) -> Parsed:
    """One sample, whose total is the sum of its k counts whatever N says."""
    sample = _sample(_lines(text_lines(content)))
    if sample is None or not sample.values or not 0 <= min(sample.values) <= max(sample.values) < 1e15:
        raise DataError(f"{name} is not a CASDAT file. It takes N and k, then k counts, all whole numbers.")
    species, values, last = sample.species, sample.values, sample.lines[-1]
    if len(values) < species:
        stop = ""
        if last.remark and last.remark[0] != "/":
            stop = f" Line {last.number} has {quoted(last.remark[0])}, which is not a number."
        raise DataError(
            f"{name} gives k = {species:,} species, but ends after {counted(len(values), 'count')}: fewer "
            f"than k.{stop} Add or correct the counts, or correct k, the file's second number."
        )
    counts, unread = values[:species], [exact_number(value) for value in values[species:]]
    left = (
        f" Left unread after the k counts: {listed(unread, 12)}. If these are counts too, k should be "
        f"{len(values):,}."
    )
    notices = []
    if not sample.n_fits:
        message = (
            f"{name} gives N = {sample.individuals:,}, but its {counted(species, 'count')} add up to "
            f"{sum(counts):,.15g}, which is used." + (left if unread else " Check N, k and the counts.")
        )
        notices.append(Notice("total-mismatch", message))
    elif unread:
        notices.append(Notice("unread-data", f"{name} gives k = {species:,}.{left}"))
    table = Table(np.array([counts], dtype=np.float64), numbered(1), numbered(species))
    return Parsed(table, f"A CASDAT file: one sample of {counted(species, 'species')}.", tuple(notices))
