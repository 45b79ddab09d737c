"""CASDAT.DAT, the input of Goldman's program for Caswell's neutral model: N and k, then k counts."""

import re

import numpy as np

from compahtui.core.data.table import Table, numbered
from compahtui.core.errors import DataError
from compahtui.core.notice import Notice
from compahtui.core.words import counted, listed
from compahtui.formats.fortran.dos_text import first_lines, text_lines
from compahtui.formats.limits import MOST_LABELS
from compahtui.formats.parsed import Parsed

WARNINGS = {
    "total-mismatch": "The N of a CASDAT file is not the sum of its counts, and the sum is used.",
}

_LONGEST = 1_000_000
"""Bytes: room for far more species than any one sample has."""
_VALUE = re.compile(r"(?:([0-9]{1,6})\*)?([0-9]{1,15})(?:\.0*)?")


def _numbers_by_line(lines: list[str]) -> list[list[int]] | None:
    """None unless the lines hold whole numbers and nothing else."""
    rows, total = [], 0
    for line in lines:
        row: list[int] = []
        for word in line.rstrip().removesuffix("/").replace(",", " ").split():
            match = _VALUE.fullmatch(word)
            if not match or (total := total + int(match[1] or 1)) > MOST_LABELS:
                return None
            row += [int(match[2])] * int(match[1] or 1)
        if row:
            rows.append(row)
    return rows


def recognises(content: bytes) -> bool:
    """The more a file looks like a grid or a triangle of numbers, the better N and k must fit the rest."""
    if len(content) > _LONGEST or not _numbers_by_line(first_lines(content, 20)):
        return False
    lines = [line for line in text_lines(content) if line.strip()]
    rows = _numbers_by_line(lines) or []
    numbers = [number for row in rows for number in row]
    if len(numbers) < 3 or not 1 <= numbers[1] <= numbers[0]:
        return False
    individuals, species, *counts = numbers
    k_fits, n_fits = len(counts) == species, sum(counts) == individuals
    if _looks_like_a_grid(lines, [len(row) for row in rows]):
        return k_fits and n_fits and all(counts)
    return len(rows[0]) == 2 or k_fits or n_fits


def _looks_like_a_grid(lines: list[str], widths: list[int]) -> bool:
    if len(widths) < 2 or set(widths) == {1}:
        return False
    cells_alike = any(len({line.count(mark) for line in lines}) == 1 and mark in lines[0] for mark in ",\t")
    triangle = widths == list(range(widths[0], widths[0] + len(widths)))
    under_short_heading = set(widths[1:]) == {widths[0] + 1}
    return cells_alike or len(set(widths)) == 1 or (len(widths) > 2 and (triangle or under_short_heading))


def read(content: bytes, name: str, sheet: str | None = None) -> Parsed:
    """One sample, whose total is the sum of its k counts whatever N says."""
    numbers = [number for row in _numbers_by_line(text_lines(content)) or [] for number in row]
    if len(numbers) < 3 or not numbers[1]:
        raise DataError(f"{name} is not a CASDAT file. It takes N and k, then k counts, all whole numbers.")
    individuals, species, *values = numbers
    if len(values) < species:
        raise DataError(
            f"{name} gives k = {species:,} species, but ends after {counted(len(values), 'count')}: fewer "
            "than k. Add the missing counts, or correct k, the file's second number."
        )
    counts, unread = values[:species], [str(value) for value in values[species:]]
    left = (
        f" Left unread after the k counts: {listed(unread, 12)}. If these are counts too, k should be "
        f"{len(values):,}."
    )
    notices = []
    if sum(counts) != individuals:
        message = (
            f"{name} gives N = {individuals:,}, but its {counted(species, 'count')} add up to "
            f"{sum(counts):,}, "
            "which is used." + (left if unread else " Check N, k and the counts.")
        )
        notices.append(Notice("total-mismatch", message))
    elif unread:
        notices.append(Notice("unread-data", f"{name} gives k = {species:,}.{left}"))
    table = Table(np.array([counts], dtype=np.float64), numbered(1), numbered(species))
    return Parsed(table, f"A CASDAT file: one sample of {counted(species, 'species')}.", tuple(notices))
