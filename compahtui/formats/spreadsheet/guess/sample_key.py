"""The columns that together name a sample in a list of records."""

import re
from collections.abc import Sequence

import numpy as np

from compahtui.core.data.variables import is_missing
from compahtui.core.numerics.arrays import Ints
from compahtui.formats.spreadsheet.cells import NUMBER, TEXT
from compahtui.formats.spreadsheet.grid import spread
from compahtui.formats.spreadsheet.guess import labels
from compahtui.formats.spreadsheet.guess.names import SAMPLE_NAMES, SPECIES_NAMES, kind, mentions, share
from compahtui.formats.spreadsheet.guess.weights import ramp, score
from compahtui.formats.spreadsheet.plan import Side

_ORDER = ("site", "time", "replicate", "sample", "sample_id")
"""The headings that are taken into a sample's name first, in the order in which they stand there."""
_NEVER = {*SPECIES_NAMES, "note", "unit", "total", "summary", "count"}
_OF_RECORDS = ("trait", "size", "rank", "taxonomy")
_MOST_CANDIDATES = 40
_DATE = re.compile(r"\d+[-/. ]\w+[-/. ]\d|\w+ \d+\w*, \d|\d{8}$")
_CLOCK = re.compile(r"(?:1899\S*T)?\d\d?:\d\d")


class Columns:
    """What is known of the columns, over the rows that could be records."""

    def __init__(self, side: Side, header: int | None, left_out: set[int]) -> None:
        grid, start = side.grid, 0 if header is None else header + 1
        self.side, self.body = side, start + np.flatnonzero(grid.filled[start:].sum(axis=1) > 1)
        self.size, self.some = len(self.body), spread(self.body, 2000)
        cells = grid.kinds[self.some]
        numbers, texts = (cells == NUMBER).sum(axis=0), (cells == TEXT).sum(axis=0)
        self.filled = (cells >= NUMBER).sum(axis=0) / max(len(cells), 1)
        lines = [line for line in np.flatnonzero(self.filled).tolist() if line not in left_out]
        self.kinds = {line: kind(side.headings[line]) for line in lines}
        self.wordy = [line for line in lines if texts[line] > numbers[line]]
        self.numeric = [line for line in lines if texts[line] <= numbers[line]]
        self.unexplained = [line for line in self.numeric if not self.kinds[line] and numbers[line]]
        self.forget()

    def forget(self) -> None:
        """Drop what was worked out, since a column's values are now carried down."""
        self._groups: dict[tuple[int, ...], Ints] = {(): np.zeros(self.size, dtype=np.intp)}
        self._sizes: dict[frozenset[int], Ints] = {}

    def texts(self, line: int) -> list[str]:
        return [text for text in set(self.side.values(line, spread(self.some, 200))) if not is_missing(text)]

    def groups(self, lines: Sequence[int]) -> Ints:
        """For each row, a number from 0 that it shares with the rows that agree with it in these columns."""
        if (key := tuple(lines)) not in self._groups:
            if len(key) == 1:
                self._groups[key] = self.side.codes(key[0], self.body)
            else:
                pairs = self.groups(key[:-1]) * self.levels(key[-1:]) + self.groups(key[-1:])
                self._groups[key] = (
                    np.unique(pairs, return_inverse=True)[1] if self.levels(key[-1:]) > 1 else pairs
                )
        return self._groups[key]

    def sizes(self, lines: Sequence[int]) -> Ints:
        if (key := frozenset(lines)) not in self._sizes:
            self._sizes[key] = np.bincount(self.groups(lines))
        return self._sizes[key]

    def levels(self, lines: Sequence[int]) -> int:
        return len(self.sizes(lines))

    def pairs(self, lines: Sequence[int]) -> float:
        """How many pairs of rows agree in these columns."""
        return float(self.sizes(lines) @ (self.sizes(lines) - 1)) / 2

    def parts(self, lines: Sequence[int], other: int) -> bool:
        """Whether any rows that agree in `lines` differ in `other`."""
        return self.levels([*lines, other]) > self.levels(lines)

    def describes(self, lines: Sequence[int], other: int) -> bool:
        """Whether rows that agree in `lines` seldom differ in `other`."""
        within, overall = (1 - self.pairs([*each, other]) / max(self.pairs(each), 1) for each in (lines, []))
        return within <= 0.12 * overall

    def repeats(self, key: Sequence[int], species: Sequence[int]) -> float:
        """The share of the rows that name a species that their sample already has."""
        return 1 - self.levels([*species, *key]) / self.size


class SampleKey:
    """Builds a sample's name a column at a time, taking each that earns points for parting the samples."""

    def __init__(self, columns: Columns, species: list[int], counts: list[int]) -> None:
        self.columns, self.species, self.kinds = columns, species, columns.kinds
        free = [k for k, each in self.kinds.items() if k not in (*species, *counts) and each not in _NEVER]
        free = list(filter(self._is_filled, free[:_MOST_CANDIDATES]))
        self._dates, self._clocks = ([k for k in free if self._holds(k, form)] for form in (_DATE, _CLOCK))
        self._whole = self._whole_name(free)
        self._free = sorted(filter(self._may_part, free), key=self._turn)
        self.lines = self._search(self._whole or self._first())
        self.headed = bool(self._whole) or any(self.kinds[line] in SAMPLE_NAMES for line in self.lines)

    def _search(self, key: list[int]) -> list[int]:
        """Add the columns that earn points, and then drop those that the later ones made needless."""
        for line in 2 * self._free if key else ():
            if self.columns.parts(key, line) and self.points(key, line) > 0:
                key = [*key, line]
        for line in key[len(self._whole) :]:
            others = [other for other in key if other != line]
            if others and not self.columns.parts(others, line):
                key = others if self.kinds[line] not in _ORDER or line > self.species[-1] > others[0] else key
            elif line != key[0] and self.points(others, line) < 0:
                key = others
        return key

    def runners_up(self) -> list[tuple[list[int], float]]:
        """The keys with one column more or one fewer, and the points by which each trails."""
        key, parts = self.lines, self.columns.parts
        found = [([*key, line], -self.points(key, line)) for line in self._free if parts(key, line)]
        for line in key[self.headed :]:
            if (others := [other for other in key if other != line]) and parts(others, line):
                found.append((others, self.points(others, line)))
        return [(lines, max(margin, 0)) for lines, margin in found]

    def _is_filled(self, line: int) -> bool:
        """Whether most rows have a value, if need be one that is written once for a run of records."""
        columns, side = self.columns, self.columns.side
        labelling = self.kinds[line] in ("", "design") and line in columns.wordy and line < self.species[0]
        if columns.filled[line] <= 0.7 and (labelling or self.kinds[line] in _ORDER):
            side.carried.update([line] * labels.is_written_once(side.values(line, columns.body)))
            columns.forget()
        return bool(columns.filled[line] > 0.5 or line in side.carried)

    def _holds(self, line: int, form: re.Pattern[str]) -> bool:
        return line in self.columns.wordy and share(form.match, self.columns.texts(line)) > 0.8

    def _whole_name(self, free: list[int]) -> list[int]:
        """A column that names the samples by itself. "Sample" may only number the replicates of a site."""
        columns, size = self.columns, self.columns.size
        for heading, covered in (("sample_id", ()), ("sample", ("site",)), ("id", _ORDER)):
            others = [line for line in free if self.kinds[line] in covered]
            # A name that no two records share is a specimen's.
            most = size / 2 * bool(others) if heading == "id" else size - (size >= 20 and len(free) > 1)
            for line in (line for line in free if self.kinds[line] == heading):
                if columns.levels([line, *others]) <= min(1.03 * columns.levels([line]), most):
                    return [line]
        return []

    def _may_part(self, line: int) -> bool:
        """Whether a column is neither a trait of the species nor another name for it."""
        columns = self.columns
        own, both = columns.levels([line]), columns.levels([*self.species, line])
        renames = own >= 10 and both <= 1.5 * own and mentions(columns.side.headings[line], "species")
        describes = both <= 1.05 * columns.levels(self.species)
        return self.kinds[line] in _ORDER or (1 < own < columns.size and not describes and not renames)

    def _turn(self, line: int) -> tuple[int, bool, int]:
        if (heading := self.kinds[line]) in _ORDER:
            # A date comes before any other time, which it may make needless.
            return _ORDER.index(heading), line not in self._dates, -self.columns.levels([line])
        return len(_ORDER) + (self._likely(line) not in (*_ORDER, "design")), heading == "measurement", line

    def _likely(self, line: int) -> str:
        return self.kinds[line] or kind(self.columns.side.headings[line], by_any_word=True)

    def _first(self) -> list[int]:
        if any(self.kinds[line] in SAMPLE_NAMES for line in self._free):
            return self._free[:1]
        free = [line for line in self._free if self._likely(line) not in (*_OF_RECORDS, "measurement")]
        return sorted(free, key=lambda k: (self.kinds[k] in _ORDER, self.points([], k) < -3, k))[:1]

    def _contradicts(self, line: int, date: int) -> bool:
        """Whether a column repeats the date's day or month, but where it was dragged down by mistake."""
        parts, dates = (self.columns.side.values(each, self.columns.some) for each in (line, date))
        agreeing = sum(part[:3] in whole for part, whole in zip(parts, dates, strict=True))
        return 2 * agreeing > len(parts) and self.columns.parts([date], line)

    def points(self, key: list[int], line: int) -> float:
        """The points for telling samples apart by this column as well as by `key`."""
        columns, species, longer, heading = self.columns, self.species, [*key, line], self._likely(line)
        before, after = columns.repeats(key, species), columns.repeats(longer, species)
        # Two samples share species about as often as any two records do. Two parts of one sample never do.
        by_chance = columns.pairs(species) / max(columns.pairs([]), 1)
        expected = by_chance * (columns.pairs(key) - columns.pairs(longer))
        shared = columns.pairs([*species, *key]) - columns.pairs([*species, *longer])
        few, changes = columns.levels(longer) <= 1.05 * columns.levels(key), self._changes(key, line, species)
        singles = [float((columns.sizes(each) == 1).mean()) for each in (key, longer)]
        firm = line in self._dates or self.kinds[line] in ("site", "replicate", "sample")
        timed = heading == "time" or line in self._clocks
        features = {
            "one_more": 1,
            "headed_as_sample": (heading in _ORDER) * (1 if self.kinds[line] and not few else 0.6),
            "headed_as_design": heading == "design",
            "headed_as_measurement": heading == "measurement",
            "headed_as_trait": heading in ("trait", "size"),
            "headed_as_rank": heading in ("rank", "taxonomy"),
            "clock_time": line in self._clocks,
            "date_is_known": timed and not all(columns.parts(key, date) for date in self._dates),
            "part_of_the_date": timed and any(self._contradicts(line, date) for date in self._dates),
            "name_is_known": not {*self._whole}.isdisjoint(key),
            "before_the_species": line < max(species),
            "beyond_the_species": max(key, default=line) < min(species) < line,
            "within_the_key": min(key, default=line) < line < max(key, default=line),
            "in_runs": changes < 0.55 or (line < max(species) and self._changes(key, line, []) < 0.55),
            "scattered": changes > 0.85 and self.kinds[line] not in _ORDER,
            "ends_repeats": (after <= 0.2 * before) * ramp(before, 0, 0.05),
            "parts_share_no_species": (shared <= 0.2 * expected) * ramp(expected, 2, 6),
            "parts_few": few,
            "parts_by_a_slip": not firm
            and columns.sizes(longer).min() == 1 == columns.levels(longer) - columns.levels(key),
            "single_records": ramp(singles[1] - singles[0], *((0.5, 0.8) if firm else (0.15, 0.5)))
            * (columns.size >= 20),
        }
        return float(score(**features))

    def _changes(self, key: list[int], line: int, differing: list[int]) -> float:
        """How often a column changes between rows of a sample that differ so, as a share of chance."""
        samples, parts = self.columns.groups(key), self.columns.groups([*key, line])
        apart = np.diff(self.columns.groups(differing)) != 0 if differing else True
        following = np.flatnonzero((np.diff(samples) == 0) & apart)
        sizes, shares = np.bincount(samples)[samples[following]], np.bincount(parts)[parts[following]]
        expected = (1 - (shares - 1) / (sizes - 1)).sum()
        return np.count_nonzero(np.diff(parts)[following]) / expected if expected >= 2 else 0.7
