"""The role of each column, and then of each row, of a table of samples by species.

A rule looks at one line and gives a verdict with its reason, or None to pass. The first verdict stands,
and a line that no rule objects to holds counts.
"""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from compahtui.core.data.variables import is_missing
from compahtui.core.numerics.arrays import Bools, Ints
from compahtui.formats.spreadsheet.cells import BLANK, DASH, MARK, NUMBER, TEXT
from compahtui.formats.spreadsheet.grid import block
from compahtui.formats.spreadsheet.guess.vocabulary import (
    SPECIES_NAMES,
    Meaning,
    is_latin,
    is_taxon,
    meaning,
    stem,
)
from compahtui.formats.spreadsheet.plan import BLANK_LINE, COUNTED, Role, Side, Verdict

TOTAL = Verdict(Role.IGNORED, "a total", warn=True)
SUMMARY = Verdict(Role.IGNORED, "a summary of the counts", warn=True)
MEASUREMENT = Verdict(Role.FACTOR, "headed like a measurement, a date or an ID", warn=True)
SUBHEADING = Verdict(Role.IGNORED, "a subheading with no counts", warn=True)
NOTE = Verdict(Role.IGNORED, "a title or note")
HEADINGS = Verdict(Role.IGNORED, "headings or units")
WORDS = Verdict(Role.FACTOR, "text")

_DESCRIBE_SPECIES = SPECIES_NAMES | {
    Meaning.TAXONOMY,
    Meaning.TRAIT,
    Meaning.NAME,
    Meaning.ID,
    Meaning.DESIGN,
}
_SHORT_CODE = re.compile(r"\w{2,3}|\w\w_\w\w")
_PROSE = re.compile(r"[#*†`]|(?i:notes?|source|key|legend|n\.?b\.?)\b.*\w|.*\w\s*[:=] \S|(\S+ ){7}")


def is_prose(text: str) -> bool:
    """Whether a cell reads as a footnote or a comment."""
    return bool(_PROSE.match(text[:200])) and not is_taxon(text)


class Lines:
    """What the rules know of one side's lines, over the lines `across` them."""

    def __init__(self, side: Side, lines: Ints, across: Ints, are_species: bool) -> None:
        self.side, self.lines, self.across, self.are_species = side, lines, across, are_species
        kinds = side.grid.kinds.take(across, axis=0)
        self.blanks, self.dashes, self.numbers, self.marks, self.texts = (
            (kinds == kind).sum(axis=0) for kind in (BLANK, DASH, NUMBER, MARK, TEXT)
        )
        self.empty: Bools = self.blanks == len(across)
        self.wordy: Bools = self.marks + self.texts > self.numbers
        self.meanings = self._meanings()
        ordinary = [line for line in lines.tolist() if side.headings[line].strip("-:")]
        ordinary = [line for line in ordinary if line not in self.meanings]
        self.plain = np.array(ordinary, dtype=np.intp)
        self.plain = self.plain[~self.wordy[self.plain] & ~self.empty[self.plain]]
        """The lines that are counts on their face."""

    def _meanings(self) -> dict[int, Meaning]:
        """Of the headings that set a line apart from the counts."""
        headings = self.side.headings
        found = {line: meaning(headings[line]) for line in self.lines.tolist()}
        lettered = any(len(headings[line]) == 1 and sense is Meaning.NONE for line, sense in found.items())
        found = {line: sense for line, sense in found.items() if sense is not Meaning.NONE}
        summed = any(
            found[line] in (Meaning.TOTAL, Meaning.SUMMARY) and len(headings[line]) > 3 for line in found
        )

        def holds(heading: str, sense: Meaning) -> bool:
            if sense is Meaning.SUMMARY and len(heading) <= 3 and heading != "%":
                return summed
            if self.are_species:
                return not (lettered and len(heading) == 1)
            return sense is Meaning.TOTAL or not any(map(str.isdigit, heading))

        telling = _DESCRIBE_SPECIES | {Meaning.TOTAL, Meaning.SUMMARY, Meaning.NOTE, Meaning.UNIT}
        return {
            line: sense
            for line, sense in found.items()
            if (self.are_species or sense in telling or self.wordy[line])
            and holds(headings[line], sense)
            and not (self.are_species and self._is_code(line, found))
        }

    def _is_code(self, line: int, known: dict[int, Meaning]) -> bool:
        """Between codes of its own length, and with absences, "EC" or "An_de" is a species like them."""
        headings, heading = self.side.headings, self.side.headings[line]
        if self.wordy[line] or known[line] is Meaning.TOTAL or not _SHORT_CODE.fullmatch(heading):
            return False
        beside = [
            other for other in range(line - 3, line + 4) if 0 <= other < len(headings) and other not in known
        ]
        alike = [other for other in beside if len(headings[other]) == len(heading)]
        if not ({line - 1, line + 1} <= set(alike) and len(alike) >= 4):
            return False
        return not np.nan_to_num(self.side.grid.rough_numbers(self.across, np.array([line]))).all()

    def among_counts(self, line: int) -> bool:
        return bool(len(self.plain)) and self.plain[0] < line < self.plain[-1]

    @cached_property
    def zeros_written(self) -> bool:
        """Whether the sheet writes its zeros, so that a wholly blank line is not a line of zeros."""
        return bool(len(self.plain)) and not self.blanks[self.plain].any()

    @cached_property
    def marks_among_counts(self) -> set[int]:
        codes = block(self.side.grid.codes, self.across, self.plain[self.marks[self.plain] > 0])
        return set(codes[self.side.grid.cells.kinds[codes] == MARK].tolist())

    @cached_property
    def stems(self) -> Counter[str]:
        return Counter(stem(self.side.headings[line]) for line in self.plain.tolist())

    @cached_property
    def mostly_binomials(self) -> bool:
        sample = [self.side.headings[line] for line in self.plain[:100].tolist()]
        return 2 * sum(len(name.replace("_", " ").split()) > 1 for name in sample) > len(sample)

    @cached_property
    def gap(self) -> int:
        """The blank line that ends the counts, as in PRIMER's sheets; past the last line if there is none."""
        end = len(self.side.headings)
        if not len(self.plain):
            return end
        blank = self.side.grid.filled.sum(axis=0) == 0 if self.side.noun == "row" else self.empty
        gaps = [
            line
            for line in np.flatnonzero(blank[:-1] & ~blank[1:]).tolist()
            if line > self.plain[0] and not self.side.headings[line]
        ]
        # Blank lines between groups of counts come in numbers; the one that ends them stands alone.
        inner = [line for line in gaps if line < self.plain[-1]]
        if len(inner) == 1 and self._describes(inner[0]):
            return inner[0]
        return next((line for line in gaps if line > self.plain[-1]), end)

    def _describes(self, gap: int) -> bool:
        """Whether the numbers after a blank line are factors, rather than more counts."""
        headings, before, after = (
            self.side.headings,
            self.plain[self.plain < gap],
            self.plain[self.plain > gap],
        )
        stems = {stem(headings[line]) for line in before.tolist()}
        if any(is_taxon(headings[line]) or stem(headings[line]) in stems for line in after.tolist()):
            return False
        if self.side.noun == "column" and self.are_species and headings[0] == "Sample":
            return True
        if len(after) >= len(before):
            return False
        later = self.lines[self.lines > gap]
        if any(self.texts[line] > self.numbers[line] and headings[line] for line in later.tolist()):
            return self.are_species or not any(map(str.isdigit, "".join(headings[line] for line in after)))
        absences = ~(self.side.grid.rough_numbers(self.across, after) != 0) | (self.blanks[after] > 0)
        return (
            self.are_species and absences.mean() < 0.1 and not any(is_latin(headings[line]) for line in after)
        )


Rule = Callable[[Lines, int], Verdict | None]


def _blank(lines: Lines, line: int) -> Verdict | None:
    return BLANK_LINE if lines.empty[line] and not lines.side.headings[line] else None


def _total_or_summary(lines: Lines, line: int) -> Verdict | None:
    sense = lines.meanings.get(line)
    if lines.texts[line] > lines.numbers[line] or (line > lines.gap and sense is not Meaning.TOTAL):
        return None
    if sense is Meaning.TOTAL:
        return TOTAL
    # A column of numbers headed "Species" or "Individuals" says how many there are.
    counts_them = lines.are_species and sense in (Meaning.SPECIES, Meaning.COUNT) and lines.numbers[line]
    return SUMMARY if sense is Meaning.SUMMARY or counts_them else None


def _heading_alone(lines: Lines, line: int) -> Verdict | None:
    """A heading with no cells is an absent species or an empty sample, unless it is something else."""
    if not lines.empty[line]:
        return None
    heading = lines.side.headings[line]
    if line in lines.meanings:
        return Verdict(Role.IGNORED, "a heading with no values")
    if is_prose(heading) and stem(heading) not in lines.stems:
        return NOTE
    if line > lines.gap and not is_taxon(heading) and stem(heading) not in lines.stems:
        return NOTE if lines.side.noun == "row" else WORDS
    if lines.side.noun == "row" and _is_subheading(lines, line):
        return SUBHEADING
    if lines.zeros_written and not (lines.are_species and is_taxon(heading)):
        return Verdict(Role.IGNORED, "wholly blank, where the sheet writes its zeros", warn=True)
    return None


def _is_subheading(lines: Lines, line: int) -> bool:
    heading = lines.side.headings[line]
    if not len(lines.plain) or line > lines.plain[-1] or stem(heading) in lines.stems:
        return False
    if heading.endswith(":"):
        return True
    one_word = len(heading.replace("_", " ").split()) == 1
    shouted = heading.isupper() and not lines.side.headings[lines.plain[0]].isupper()
    return shouted or (lines.are_species and one_word and (lines.mostly_binomials or lines.zeros_written))


def _cover_marks(lines: Lines, line: int) -> Verdict | None:
    """A rare species may hold only "+" or "P", and must not slip away as a factor."""
    heading = lines.side.headings[line]
    if not lines.wordy[line] or lines.texts[line] > lines.marks[line] or not heading:
        return None
    if line in lines.meanings or (line > lines.gap and not (lines.are_species and is_taxon(heading))):
        return None
    grid = lines.side.grid
    codes = set(grid.codes[lines.across, line].tolist())
    gappy = all(is_missing(grid.cells.text(code)) for code in codes if grid.cells.kinds[code] == MARK)
    if gappy and lines.texts[line] and lines.side.noun == "column" and not lines.numbers[line]:
        return None
    if lines.side.noun == "row" or is_latin(heading) or lines.among_counts(line) or not len(lines.plain):
        return Verdict(Role.COUNTS, "marks of abundance")
    alike = lines.stems[stem(heading)] > 1 or codes & lines.marks_among_counts
    if alike or any("+" in grid.cells.text(code) for code in codes):
        return Verdict(Role.COUNTS, "marks of abundance")
    beside = line in (lines.plain[0] - 1, lines.plain[-1] + 1) and line > lines.lines[0]
    return Verdict(Role.FACTOR, "text that could be marks of abundance", warn=beside)


def _row_of_words(lines: Lines, line: int) -> Verdict | None:
    if lines.side.noun != "row" or not (lines.wordy[line] or lines.dashes[line]):
        return None
    heading, values = lines.side.headings[line], lines.side.values(line, lines.across)
    if not lines.wordy[line]:
        ruled = not heading.strip("-:") and not lines.numbers[line]
        return HEADINGS if ruled else None
    if lines.meanings.get(line) is Meaning.UNIT or (not heading and len(set(values) - {""}) < 2):
        return HEADINGS
    if line in lines.meanings:
        return HEADINGS if lines.meanings[line] in SPECIES_NAMES and len(set(values)) == 1 else WORDS
    if line < lines.gap and (lines.among_counts(line) or is_taxon(heading) or stem(heading) in lines.stems):
        return Verdict(Role.COUNTS, "in line with the counts, though it holds text") if heading else HEADINGS
    return NOTE if 3 * lines.blanks[line] > 2 * len(lines.across) else None


def _words(lines: Lines, line: int) -> Verdict | None:
    if not lines.wordy[line]:
        return None
    heading = lines.side.headings[line]
    odd = line not in lines.meanings and line < lines.gap
    if odd and lines.are_species and is_taxon(heading):
        return Verdict(Role.FACTOR, "mostly text, though headed like a species", warn=True, doubt=True)
    if odd and lines.among_counts(line) and lines.numbers[line]:
        return Verdict(Role.FACTOR, "mostly text, though among the counts", warn=True, doubt=True)
    return WORDS


def _measurement(lines: Lines, line: int) -> Verdict | None:
    if line not in lines.meanings:
        return None
    return Verdict(Role.FACTOR, f"beyond a blank {lines.side.noun}") if line > lines.gap else MEASUREMENT


def _unnamed(lines: Lines, line: int) -> Verdict | None:
    if lines.side.headings[line] or not len(lines.plain):
        return None
    numbers = lines.side.grid.rough_numbers(lines.across, np.array([line]))
    if not lines.numbers[line] or (lines.are_species and not np.nan_to_num(numbers).any()):
        return BLANK_LINE
    if lines.among_counts(line):
        return Verdict(Role.COUNTS, "numbers with no name", warn=True, doubt=True)
    return Verdict(Role.IGNORED, "numbers with no name", warn=True, doubt=True)


def _beyond_a_blank(lines: Lines, line: int) -> Verdict | None:
    if line <= lines.gap:
        return None
    return Verdict(Role.FACTOR, f"numbers beyond a blank {lines.side.noun}", warn=True)


_RULES: Sequence[Rule] = (
    _blank,
    _total_or_summary,
    _heading_alone,
    _cover_marks,
    _row_of_words,
    _words,
    _measurement,
    _unnamed,
    _beyond_a_blank,
)


def judge(lines: Lines) -> None:
    """Give each line its verdict."""
    verdicts = lines.side.verdicts
    obvious = set(lines.plain[lines.plain < lines.gap].tolist())
    for line in lines.lines.tolist():
        ruled = () if line in obvious else (rule(lines, line) for rule in _RULES)
        verdicts[line] = next(filter(None, ruled), COUNTED)
