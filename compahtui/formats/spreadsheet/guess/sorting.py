"""Sorting a table's columns, and then its rows, by what they hold: numbers, text or nothing.

Those that hold numbers are counted for now, unless a heading says otherwise. `numbers` then weighs them.
"""

from collections import Counter
from functools import cached_property

import numpy as np

from compahtui.core.numerics.arrays import Bools, Ints
from compahtui.formats.spreadsheet.cells import BLANK, DASH, MARK, NUMBER, TEXT
from compahtui.formats.spreadsheet.grid import block
from compahtui.formats.spreadsheet.guess.names import SPECIES_NAMES, is_latin, is_prose, is_taxon, kind
from compahtui.formats.spreadsheet.plan import (
    BLANK_LINE,
    COUNTED,
    HEADINGS,
    NOTE,
    SUBHEADING,
    TOTAL,
    Role,
    Side,
    Verdict,
)
from compahtui.formats.vocabulary import stem

SUMMARY = Verdict(Role.IGNORED, "a summary of the counts", warn=True)
MEASUREMENT = Verdict(Role.FACTOR, "headed like a measurement, a date or an ID", warn=True)
WORDS = Verdict(Role.FACTOR, "text")
_IN_LINE = Verdict(Role.COUNTS, "in line with the counts, though it holds text")
_SCORED_IN_WORDS = Verdict(Role.FACTOR, "text, though named like a species", warn=True, doubt=True)
_NOT_SAMPLES = SPECIES_NAMES | {
    "taxonomy",
    "rank",
    "trait",
    "size",
    "name",
    "id",
    "total",
    "summary",
    "note",
    "unit",
}


class Lines:
    """What one side's `lines` hold, where they cross the lines `across`."""

    def __init__(self, side: Side, lines: Ints, across: Ints, are_species: bool) -> None:
        self.side, self.lines, self.across, self.are_species = side, lines, across, are_species
        kinds = side.grid.kinds.take(across, axis=0)
        self.blanks, self.dashes, self.numbers, marks, self.texts = (
            (kinds == each).sum(axis=0) for each in (BLANK, DASH, NUMBER, MARK, TEXT)
        )
        self.marks = marks - side.grid.missing.take(across, axis=0).sum(axis=0) if marks.any() else marks
        self.empty: Bools = self.blanks == len(across)
        self.wordy: Bools = (marks + self.texts > self.numbers) & (self.texts > self.marks)
        self.known = self._known()
        named = [
            line for line in lines.tolist() if side.headings[line].strip("-:") and line not in self.known
        ]
        self.plain = np.array(named, dtype=np.intp)
        self.marked: Bools = (marks > self.numbers) & ~self.wordy
        self.plain = self.plain[~(self.wordy | self.marked | self.empty)[self.plain]]
        """The lines that are counts on their face."""

    def _known(self) -> dict[int, str]:
        """The kinds of the headings that set a line apart. A sample may well be called Lake, Year 2 or SD."""
        headings = self.side.headings
        found = {line: each for line in self.lines.tolist() if (each := kind(headings[line]))}
        lettered = any(len(headings[line]) == 1 and line not in found for line in self.lines.tolist())
        summed = any(each in ("total", "summary") and len(headings[line]) > 3 for line, each in found.items())

        def holds(line: int, heading: str) -> bool:
            if found[line] == "summary" and len(heading) <= 3 and heading != "%":
                return summed
            if self.are_species or (lettered and len(heading) == 1):
                return not (lettered and len(heading) == 1)
            numbered = found[line] != "total" and any(map(str.isdigit, heading))
            return not numbered and (found[line] in _NOT_SAMPLES or bool(self.wordy[line]))

        return {line: each for line, each in found.items() if holds(line, headings[line])}

    def among_counts(self, line: int) -> bool:
        return bool(len(self.plain) and self.plain[0] < line < self.plain[-1])

    @cached_property
    def stems(self) -> Counter[str]:
        return Counter(stem(self.side.headings[line]) for line in self.plain.tolist())

    def is_named_as_counts(self, line: int) -> bool:
        heading = self.side.headings[line]
        return (self.are_species and is_taxon(heading)) or self.stems[stem(heading)] > (line in self.plain)

    @cached_property
    def end(self) -> int:
        """The blank line after which hardly any counts follow; past the last line if there is none."""
        last = self.plain[len(self.plain) * 9 // 10] if len(self.plain) else len(self.empty)
        blank = (k for k in range(last, len(self.empty)) if self.empty[k] and not self.side.headings[k])
        return next(blank, len(self.empty))

    def _is_appended(self, line: int) -> bool:
        """Whether a line stands after the end of the table. For a taxon, it takes a total to mark the end."""
        if line <= self.end:
            return False
        closed = self.side.verdicts[self.end - 1].role is Role.IGNORED and self.numbers[self.end - 1]
        return bool(closed or not self.is_named_as_counts(line))

    def of_numbers(self, line: int) -> Verdict:
        known = self.known.get(line)
        if known == "total":
            return TOTAL
        # Numbers headed "Species" or "Individuals" say how many there are.
        if known == "summary" or (known in ("species", "count") and self.are_species and self.numbers[line]):
            return SUMMARY
        if known:
            return MEASUREMENT if self.numbers[line] else WORDS
        if self.side.headings[line].strip("-:"):
            return self._of_marks(line) if self.marked[line] else COUNTED
        if not self.numbers[line]:
            return HEADINGS if self.side.noun == "row" else BLANK_LINE
        if not len(self.plain):
            return COUNTED
        numbers = np.nan_to_num(self.side.grid.rough_numbers(self.across, np.array([line])))
        if self.are_species and not numbers.any():
            return BLANK_LINE
        role = Role.COUNTS if self.among_counts(line) else Role.IGNORED
        return Verdict(role, "numbers with no name", warn=True, doubt=True)

    def _of_marks(self, line: int) -> Verdict:
        """A rare species may hold only "+" or "P", and must not slip away as a factor, as TRUE or NA may."""
        grid, heading = self.side.grid, self.side.headings[line]
        if self._is_appended(line):
            return _SCORED_IN_WORDS if self.are_species and self._may_be_scored(line) else WORDS
        if self.side.noun == "row" or not len(self.plain) or self._is_in_line(line) or is_latin(heading):
            return COUNTED
        codes = np.unique(grid.codes[self.across, line])
        codes = codes[grid.cells.kinds[codes] == MARK]
        shared = np.isin(codes, block(grid.codes, self.across[:300], self.plain)).any()
        return COUNTED if shared or any("+" in grid.cells.text(code) for code in codes) else WORDS

    def of_nothing(self, line: int) -> Verdict:
        """A heading with no cells is an absent species or an empty sample, unless it is something else."""
        heading = self.side.headings[line]
        if not heading:
            return BLANK_LINE
        if line in self.known:
            return Verdict(Role.IGNORED, "a heading with no values")
        if stem(heading) not in self.stems:
            if is_prose(heading) or self._is_appended(line):
                return NOTE
            if self.side.noun == "row" and (self.plain > line).any() and self._heads_a_group(heading):
                return SUBHEADING
        if self._zeros_written and not (self.are_species and is_taxon(heading)):
            return Verdict(Role.IGNORED, "wholly blank, where the sheet writes its zeros", warn=True)
        return COUNTED

    @cached_property
    def _zeros_written(self) -> bool:
        return bool(len(self.plain)) and self.blanks[self.plain].mean() < 0.01 * len(self.across)

    def _heads_a_group(self, heading: str) -> bool:
        names = [self.side.headings[line] for line in self.plain[:100].tolist()]
        *lengths, own = (len(name.replace("_", " ").split()) for name in (*names, heading))
        stands_out = self.are_species and own == 1 and (self._zeros_written or np.median(lengths) > 1)
        return bool(heading.endswith(":") or (heading.isupper() and not names[0].isupper()) or stands_out)

    def of_words(self, line: int) -> Verdict:
        heading, known, is_row = self.side.headings[line], self.known.get(line), self.side.noun == "row"
        if is_row:
            variety = len(set(self.side.values(line, self.across)) - {""})
            if known == "unit" or (variety < 2 and (known in SPECIES_NAMES or not heading)):
                return HEADINGS
            if not known and line < self.end and self._is_in_line(line):
                return _IN_LINE if heading else HEADINGS
        if not known and self.are_species and self._may_be_scored(line):
            return _SCORED_IN_WORDS
        return NOTE if is_row and not known and 3 * self.blanks[line] > 2 * len(self.across) else WORDS

    def _is_in_line(self, line: int) -> bool:
        return self.among_counts(line) or self.is_named_as_counts(line)

    def _may_be_scored(self, line: int) -> bool:
        """Whether a line of text could be a species that was scored as "present" or "common"."""
        heading = self.side.headings[line]
        if self.among_counts(line) and self.numbers[line]:
            return True
        gappy = self.side.noun == "row" and self.texts[line] + self.marks[line] < len(self.across)
        few_words = len(set(self.side.values(line, self.across[:300]))) <= 4
        return bool((self.plain < line).any() and few_words and (is_latin(heading) or (gappy and heading)))


def sort_lines(side: Side, lines: Ints, across: Ints, are_species: bool) -> None:
    """Give each of these lines its first verdict."""
    found = Lines(side, lines, across, are_species)
    plain = set(found.plain.tolist())
    for line in lines.tolist():
        if line in plain:
            side.verdicts[line] = COUNTED
        elif found.empty[line]:
            side.verdicts[line] = found.of_nothing(line)
        else:
            side.verdicts[line] = found.of_words(line) if found.wordy[line] else found.of_numbers(line)
