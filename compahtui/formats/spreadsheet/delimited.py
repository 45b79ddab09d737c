"""Text with commas, semicolons, tabs, bars or spaces between its cells, as a grid."""

import csv
import io
import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

import numpy as np

from compahtui.core.errors import DataError
from compahtui.core.setting_refs import ref
from compahtui.core.words import clean_text
from compahtui.formats.decoding import decode
from compahtui.formats.limits import LONGEST_CELL, MOST_CELLS, check_size
from compahtui.formats.spreadsheet.cells import NUMBER, number_in
from compahtui.formats.spreadsheet.grid import Grid, make_grid
from compahtui.formats.spreadsheet.guess.names import NAMES, kind
from compahtui.formats.spreadsheet.layout import SEPARATORS, Layout
from compahtui.formats.unreadable import why_unreadable

_EXCEL_HINT = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_SPACED_CELL = re.compile(r'"((?:[^"\\]|\\.|"")*)"(?=\s|$)|(\S+)')
_WIDE_GAP = re.compile(r"\s{2,}|\t")
_NAMES = {mark: name + "s" for name, mark in SEPARATORS.items()}
_SAMPLE_LINES, _SAMPLE_LINE_LENGTH = 60, 240


def read_delimited(content: bytes, name: str, layout: Layout) -> Grid:
    if refusal := why_unreadable(content, name):
        raise DataError(refusal)
    decoded = decode(content, name, given=layout.encoding)
    text = _without_empty_end(decoded.text)
    if not text:
        raise DataError(f"{name} is empty. Check that it was saved or copied whole.")
    lines = max(text.count("\n"), text.count("\r")) + 1
    check_size(lines, 1, name)
    hint = _EXCEL_HINT.match(text)
    text = text[hint.end() :] if hint else text
    separator = SEPARATORS[layout.separator] if layout.separator else hint[1] if hint else ""
    separator = separator if separator in _NAMES else guess_separator(text)
    if (marks := text.count(separator)) > MOST_CELLS * (8 if separator == " " else 1):
        check_size(lines, marks // lines + 1, name)
    grid = _spaced_grid(text, name) if separator == " " else _separated_grid(text, name, separator)
    sentence = f"Text in {decoded.encoding}, with {_NAMES[separator]} between the cells."
    grid = replace(
        grid, separator=separator, encoding=decoded.encoding, sentences=(sentence, *grid.sentences)
    )
    return _with_corner(replace(grid, notices=decoded.notices))


def _without_empty_end(text: str) -> str:
    """Spreadsheets may save a million rows of bare separators, and DOS a Ctrl-Z."""
    end = len(text.rstrip(",;\t \r\n\x1a\x00"))
    rest = re.match(r"[,;\t]*", text[end : end + 10**6])
    return text[: end + (rest.end() if rest and end else 0)]


def guess_separator(text: str) -> str:
    """The separator that splits the most lines and lays bare the most numbers."""
    lines = (line.strip("\r\n") for line in io.StringIO(text[:4_000_000], newline=""))
    filled = list(islice((line[:_SAMPLE_LINE_LENGTH] for line in lines if line.strip()), 10 * _SAMPLE_LINES))
    filled = [line for line in filled if not line.startswith("#")] or filled
    sample = filled[:: len(filled) // _SAMPLE_LINES + 1]
    splits = {
        mark: [next(csv.reader([line], delimiter=mark, skipinitialspace=True)) for line in sample]
        for mark in "\t;,|"
    }
    spaced = [_spaced_cells(line) for line in sample]
    plausible = any(2 * sum(len(row) > 1 for row in rows) > len(rows) for rows in splits.values())
    padded = sum(cell[-1:] in ",;|" for row in spaced for cell in row) > len(spaced) // 2
    if not plausible or (_is_regular(spaced) and not padded):
        splits[" "] = spaced
    return max(splits, key=lambda mark: _separator_score(splits[mark]))


def _separator_score(rows: list[list[str]]) -> int:
    cells = Counter(cell for row in rows if len(row) > 1 for cell in row)
    numbers = sum(times for cell, times in cells.items() if not cell or _is_number(cell))
    return numbers + 2 * sum(len(row) > 1 for row in rows)


def _is_number(text: str) -> bool:
    return not (math.isnan(number_in(text, ".")) and math.isnan(number_in(text, ",")))


def _is_regular(rows: list[list[str]]) -> bool:
    lengths = Counter(len(row) for row in rows if row)
    return any(length > 1 and times >= 0.8 * (lengths.total() - 1) for length, times in lengths.items())


def _separated_grid(text: str, name: str, separator: str) -> Grid:
    try:
        return make_grid(_records(text, name, separator), name)
    except _OpenQuote as error:
        if separator != "\t":
            raise DataError(
                f'{name}, line {error.args[0]:,}: a cell opens with a quote (") that is not closed. '
                "Close or remove it; the file may also be cut short."
            ) from None
    # Many programs write tabs with no quoting at all, and then a quote is just a character.
    return make_grid((line.rstrip("\r\n").split("\t") for line in io.StringIO(text, newline="")), name)


class _OpenQuote(ValueError):
    """Holds the line's number."""


def _records(text: str, name: str, separator: str) -> Iterator[list[str]]:
    # An unclosed quote swallows the lines after it without complaint, so a last line is added to tell.
    lines = chain(io.StringIO(text, newline=""), ["\n"])
    csv.field_size_limit(max(LONGEST_CELL, csv.field_size_limit()))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line, usual, waiting = 0, 2, None
    try:
        for record in reader:
            spanned, start = reader.line_num - line, line + 1
            if spanned > 1 and any(_holds_rows(cell, separator, usual) for cell in record):
                raise _OpenQuote(start)
            if waiting is not None:
                yield waiting
            line, usual, waiting = reader.line_num, max(usual, len(record)), record
    except csv.Error:
        if '"' in text:
            raise _OpenQuote(line + 1) from None
        raise DataError(
            f"{name}, line {line + 1:,}: a cell is far too long. Check {ref('separator')}."
        ) from None
    if waiting:
        raise _OpenQuote(start)


def _holds_rows(cell: str, separator: str, width: int) -> bool:
    return ("\n" in cell or "\r" in cell) and cell.count(separator) >= max(2, width - 1)


def _spaced_cells(line: str) -> list[str]:
    if '"' not in line:
        return line.split()
    cells = _SPACED_CELL.findall(line)
    return [bare or quoted.replace('\\"', '"').replace('""', '"') for quoted, bare in cells]


def _spaced_grid(text: str, name: str) -> Grid:
    """Names may hold spaces: they are quoted, or the columns are wider apart, or the name leads its row."""
    lines = [line.strip() for line in io.StringIO(text, newline="")]
    wide = [_WIDE_GAP.split(line) if line else [] for line in lines[:_SAMPLE_LINES]]
    run_together = any(" " in cell and all(map(_is_number, cell.split())) for row in wide for cell in row)
    if '"' not in text and _is_regular(wide) and not run_together:
        return make_grid((_WIDE_GAP.split(line) if line else [] for line in lines), name)
    rows = [_spaced_cells(line) for line in lines]
    return make_grid(rows, name) if '"' in text else _with_names_joined(rows, name)


def _with_names_joined(rows: list[list[str]], name: str) -> Grid:
    """Return the grid, in which the extra words that start a row are one name."""
    header = next((row for row in rows if len(row) > 1 and not row[0].startswith("#")), [])
    width = len(header)
    long = [row for row in rows if len(row) > width and not _is_number(row[0])]
    if not long or kind(header[0] if header else "") not in NAMES:
        return make_grid(rows, name)
    for row in long:
        row[: len(row) - width + 1] = [" ".join(row[: len(row) - width + 1])]
    sentence = f'The words that start a row are one name, as in "{clean_text(long[0][0])}".'
    return replace(make_grid(rows, name), sentences=(sentence,))


def _with_corner(grid: Grid) -> Grid:
    """R's write.table gives the row names no heading, so its first line is one cell short."""
    rows = np.flatnonzero(grid.filled.any(axis=1) & (grid.lengths > 1))
    if len(rows) < 2 or grid.lengths[rows[0]] != grid.width - 1:
        return grid
    header, body = int(rows[0]), rows[1:]
    if (grid.lengths[body] != grid.width).any() or not grid.filled[body, -1].any():
        return grid
    numeric = (grid.kinds[body, :2] == NUMBER).all(axis=0)
    if numeric[0] and (grid.kinds[header, :-1] == NUMBER).all():
        return grid
    if kind(grid.text(header, 0)) in NAMES and numeric[1] and not numeric[0]:
        return grid
    codes, lengths = grid.codes.copy(), grid.lengths.copy()
    codes[header], lengths[header] = np.roll(codes[header], 1), grid.width
    sentence = "The headings are one short, as R writes them, so they start over the second column."
    return replace(grid, codes=codes, merged=codes, lengths=lengths, sentences=(*grid.sentences, sentence))
