"""Finding the row that names the columns, among titles, notes and other rows of headings."""

from dataclasses import dataclass, replace

import numpy as np

from compahtui.core.errors import DataError
from compahtui.core.numerics.arrays import Bools, Ints
from compahtui.core.setting_refs import ref
from compahtui.formats.spreadsheet.cells import MARK, NUMBER, TEXT
from compahtui.formats.spreadsheet.grid import Grid, block
from compahtui.formats.spreadsheet.guess.names import NAMES, SPECIES_NAMES, is_latin, kind
from compahtui.formats.spreadsheet.guess.weights import DOUBT, ranked, score
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.formats.spreadsheet.plan import Rival, make_side, ranges
from compahtui.formats.vocabulary import stem

_MOST_ROWS_ABOVE = 60
_SAYS_WHICH = {"sample_id", "sample", "species"}


@dataclass(frozen=True, eq=False)
class Header:
    row: int | None
    headings: list[str]
    body: Ints
    """The rows below that look like data, by which the columns are judged."""
    doubt: str = ""
    """Why the choice may be wrong."""
    rivals: tuple[Rival, ...] = ()
    beside: tuple[int, ...] = ()
    """The columns of any other tables that stand beside this one."""


def find_header(grid: Grid, given: int | None, layout: Layout | None = None) -> Header:
    """Return the header. `given` counts from 1, and 0 is none. With a layout, tables may be side by side."""
    if given and (given > grid.height or not grid.filled[given - 1].any()):
        raise DataError(f"{grid.name} has nothing in row {given:,}. Give another {ref('header_row')}.")
    tables = _tables(grid) if layout else []
    if layout and len(tables) > 1:
        return _header_of_first(grid, given, tables, layout)
    sheet = _Sheet(grid, given - 1 if given else 0)
    row, doubt = sheet.guess() if given is None else (given - 1 if given else None, "")
    headings, body = [""] * grid.width if row is None else sheet.headings(row), sheet.body(row)
    other = 0 if row is not None or not len(body) else int(body[0]) + 1
    rival = Rival(f"with row {other} as the header" if other else "with no header", {"header_row": other})
    return Header(row, headings, body, doubt, (rival,) * bool(doubt))


def _tables(grid: Grid) -> list[Ints]:
    """The columns of each table. One starts after a blank column, with its own labels and height."""
    used = np.flatnonzero(grid.filled.sum(axis=0) > 1)
    first, *blocks = np.split(used, np.flatnonzero(np.diff(used) > 1) + 1)
    tables = [first]
    for columns in blocks:
        ours, theirs = (grid.filled[:, each].sum(axis=1) > 1 for each in (tables[-1], columns))
        names = grid.codes[:, columns[0]][grid.kinds[:, columns[0]] == TEXT]
        labelled = theirs.any() and ours.sum() > 2 and 2 * len(set(names.tolist())) > theirs.sum()
        # A wide table may repeat its names after a blank column. A second one repeats the headings too.
        top = int(np.argmax(theirs))
        again = (
            np.isin(grid.codes[top, columns], grid.codes[top, tables[-1]]).mean() > 0.7
            and len(set(grid.codes[top, columns])) > 2
        )
        if labelled and (again or (ours & theirs).sum() < 0.7 * (ours | theirs).sum()):
            tables.append(columns)
        else:
            tables[-1] = np.append(tables[-1], columns)
    return tables


def _header_of_first(grid: Grid, given: int | None, tables: list[Ints], layout: Layout) -> Header:
    """The header of the first table that is neither tiny nor ignored. The next is its rival."""
    placed = [each for each in layout.ignore if each.replace("-", "").isdecimal()]
    ignored = make_side(grid, "column", [""] * grid.width).find_all(placed, ref("ignore"))
    sizes = [(grid.kinds[:, np.setdiff1d(each, ignored)] == NUMBER).sum() for each in tables]
    first = int(np.argmax(4 * np.array(sizes) >= max(sizes)))
    beside = np.concatenate([each for place, each in enumerate(tables) if place != first])
    kept = ~np.isin(np.arange(grid.width), beside)
    header = find_header(replace(grid, codes=grid.codes * kept, merged=grid.merged * kept), given)
    headings = np.where(
        kept | (header.row is None), header.headings, grid.row_texts(header.row or 0)
    ).tolist()
    margin = DOUBT * all(2 * size <= sizes[first] for size in sizes[first + 1 :])
    rival = Rival("from the next table in the sheet", {"ignore": ranges(tables[first].tolist())}, margin)
    return replace(header, headings=headings, rivals=(*header.rivals, rival), beside=tuple(beside.tolist()))


class _Sheet:
    """What the rules below share: the rows that hold more than a title, and the columns of numbers."""

    def __init__(self, grid: Grid, start: int) -> None:
        self.grid = grid
        self.fill = grid.filled.sum(axis=1)
        rows = start + np.flatnonzero(self.fill[start:] >= min(2, int(self.fill[start:].max())))
        comments = [row for row in rows[: 20 * _MOST_ROWS_ABOVE].tolist() if self._is_comment(row)]
        self.rows = np.setdiff1d(rows, comments, assume_unique=True) if len(comments) < len(rows) else rows
        head = self.rows[:_MOST_ROWS_ABOVE]
        self.top = int(head[np.argmax(2 * self.fill[head] >= self.fill[head].max())])
        below = grid.kinds[self.rows[self.rows > self.top]]
        texts, numbers = (below == TEXT).sum(axis=0), ((below == NUMBER) | (below == MARK)).sum(axis=0)
        self.wordy: Bools = (texts > numbers) & (2 * texts >= len(below))
        self.numeric = np.flatnonzero(~self.wordy & (numbers > 0))
        if not len(self.numeric):
            self.numeric = np.flatnonzero(grid.filled.any(axis=0))

    def _is_comment(self, row: int) -> bool:
        """A line of prose after "#", which separators may have split. "#OTU ID" and a label "#3" are not."""
        first = self.grid.text(row, 0)
        if not first.startswith("#") or self.fill[row] == self.fill[-1] == self.grid.width:
            return False
        return first.startswith(("# ", "##")) or (first == "#" and self.grid.separator == " ")

    def guess(self) -> tuple[int | None, str]:
        points, above = {}, score(corner_is_blank=1)
        for row in self._candidates():
            # A row with a blank corner goes on from the one above it.
            corner = max(self._corner(row), above * self._has_blank_corner(row))
            above = max(corner, score(corner_is_blank=1))
            filled = self.fill[row] / self.fill[self.top :].max()
            points[row] = corner + score(
                all_different=self._distinct(row), all_words=self._is_words(row), all_filled=filled
            )
        best = ranked({row: round(each, 6) for row, each in points.items()})[0][0] if points else self.top
        if self._is_words(best) or self._corner(best) or self._has_blank_corner(best):
            return best, ""
        if self._numbers_are_names(best):
            return best, f"Row {best + 1} holds numbers, and was taken to name the columns."
        return None, "No row names the columns, so they are numbered."

    def _candidates(self) -> list[int]:
        """The rows down to the first row of data, and any early row that is plainly a header."""
        rows = self.rows[self.rows >= self.top][:_MOST_ROWS_ABOVE].tolist()
        candidates, covered, ended = [], False, False
        for place, row in enumerate(rows):
            covers = self.grid.filled[row, self.numeric].mean() >= 0.6
            ended = ended or (place > 0 and (covered or covers) and self._is_data(row))
            covered |= covers
            plain = ended and 3 * place < len(self.rows) and self._is_words(row) and self._corner(row) > DOUBT
            if not ended or plain:
                candidates.append(row)
        return candidates

    def _is_data(self, row: int) -> bool:
        kinds = self.grid.kinds[row, self.numeric]
        if (kinds == TEXT).sum() > ((kinds == NUMBER) | (kinds == MARK)).sum():
            return False
        labels = [self.grid.text(row, column) for column in np.flatnonzero(self.wordy)[:12]]
        return not self._has_blank_corner(row) and all(not kind(label) for label in labels)

    def _is_words(self, row: int) -> bool:
        kinds = self.grid.kinds[row, self.numeric]
        return bool((kinds == TEXT).any() and (kinds >= MARK).sum() >= (kinds == NUMBER).sum())

    def _distinct(self, row: int) -> float:
        codes = set(self.grid.merged[row, self.numeric].tolist()) - {0}
        return len(codes) / len(self.numeric)

    def _corner(self, row: int) -> float:
        """How strongly the row's first cells, and those over columns of text, read as headings."""
        columns = np.append(np.flatnonzero(self.grid.filled[row])[:2], np.flatnonzero(self.wordy)[:300])
        kinds = set(map(kind, self.grid.turned.column_texts(row, columns)))
        which, named = bool(kinds & _SAYS_WHICH), bool(kinds & NAMES)
        return float(score(corner_says_which=which, corner_is_a_name=named and not which))

    def _has_blank_corner(self, row: int) -> bool:
        if self.wordy.any():
            return not self.grid.filled[row, self.wordy].any()
        filled = self.grid.filled[self.rows[self.rows > row], self.numeric[0]]
        return not self.grid.filled[row, self.numeric[0]] and bool(filled.sum() > 0.9 * len(filled))

    def _numbers_are_names(self, row: int) -> bool:
        """Years and sample numbers rise, or at least differ and follow a label unlike those below."""
        numbers = self.grid.rough_numbers(np.array([row]), self.numeric)[0]
        if not ((numbers > 0) & (numbers == np.round(numbers))).all() or self._distinct(row) < 1:
            return False
        steps = np.diff(numbers)
        if not self.wordy.any():
            return len(numbers) > 2 and bool((steps == 1).all())
        label, *below = self.grid.column_texts(int(np.argmax(self.wordy)), self.rows[self.rows >= row][:6])
        if is_latin(label) or stem(label) in map(stem, below):
            return False
        odd_one_out = all(map(is_latin, below)) or len(set(map(stem, below))) == 1
        return odd_one_out or bool(kind(label)) or (len(numbers) > 1 and bool((steps > 0).all()))

    def headings(self, row: int) -> list[str]:
        """The header's cells, completed from the rows around it as a reader's eye would."""
        headings = self.grid.row_texts(row)
        for above in range(row - 1, max(row - 4, -1), -1):
            if self.fill[above] < 2:
                break
            for column, text in enumerate(self.grid.row_texts(above)):
                if text and not headings[column] and kind(text):
                    headings[column] = text
        wordy = np.flatnonzero(self.wordy)[:40].tolist()
        if any(kind(headings[column]) in SPECIES_NAMES for column in wordy):
            return headings
        for near in range(row + 1, min(row + 12, self.grid.height)):
            texts = {column: self.grid.text(near, column) for column in wordy}
            has_numbers = (self.grid.kinds[near, self.numeric] == NUMBER).any()
            if not has_numbers and "species" in map(kind, texts.values()):
                return [texts.get(column) or heading for column, heading in enumerate(headings)]
        return headings

    def body(self, header: int | None) -> Ints:
        start = self.top if header is None else header + 1
        rows = start + np.flatnonzero(self.fill[start:])
        kinds = block(self.grid.kinds, rows, self.numeric)
        numbers = ((kinds == NUMBER) | (kinds == MARK)).sum(axis=1)
        data = (numbers > 0) & (numbers >= (kinds == TEXT).sum(axis=1))
        return rows[data] if data.any() else rows


def title_above(grid: Grid, row: int) -> str:
    """The first text that stands alone in a row above this one."""
    for above in np.flatnonzero(grid.filled[:row].sum(axis=1) == 1).tolist():
        text = grid.text(above, int(np.argmax(grid.filled[above])))
        if not text.startswith(("#", "```")) and kind(text) not in NAMES:
            return text
    return ""
