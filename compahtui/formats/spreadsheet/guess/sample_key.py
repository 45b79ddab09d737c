"""The columns that together name a sample in a list of records."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from compahtui.core.data.variables import is_missing
from compahtui.core.numerics.arrays import Ints
from compahtui.formats.spreadsheet.cells import NUMBER, TEXT
from compahtui.formats.spreadsheet.grid import spread
from compahtui.formats.spreadsheet.guess import labels
from compahtui.formats.spreadsheet.guess.vocabulary import (
    SAMPLE_NAMES,
    SPECIES_NAMES,
    Meaning,
    meaning,
    mentions,
)
from compahtui.formats.spreadsheet.plan import Side

_DESIGN = (Meaning.SITE, Meaning.DATE, Meaning.REPLICATE, Meaning.SAMPLE)
_NEVER = {
    *SPECIES_NAMES,
    Meaning.TAXONOMY,
    Meaning.TRAIT,
    Meaning.NOTE,
    Meaning.UNIT,
    Meaning.TOTAL,
    Meaning.SUMMARY,
}
_MOST_CANDIDATES = 40


class Columns:
    """What is known of the columns, over the rows that could be records."""

    def __init__(self, side: Side, header: int | None, left_out: set[int]) -> None:
        grid, start = side.grid, 0 if header is None else header + 1
        self.side, self.body = side, start + np.flatnonzero(grid.filled[start:].sum(axis=1) > 1)
        self.some = spread(self.body, 2000)
        kinds = grid.kinds[self.some]
        numbers, texts = (kinds == NUMBER).sum(axis=0), (kinds == TEXT).sum(axis=0)
        self.filled = (kinds >= NUMBER).sum(axis=0) / max(len(kinds), 1)
        lines = [line for line in np.flatnonzero(self.filled).tolist() if line not in left_out]
        self.meanings = {line: meaning(side.headings[line]) for line in lines}
        self.wordy = [line for line in lines if texts[line] > numbers[line]]
        self.numeric = [line for line in lines if texts[line] <= numbers[line]]
        self.unexplained = [
            line for line in self.numeric if self.meanings[line] is Meaning.NONE and numbers[line]
        ]
        self._groups: dict[tuple[int, ...], Ints] = {(): np.zeros(len(self.body), dtype=np.intp)}

    def headed(self, *senses: Meaning) -> list[int]:
        return [line for line, sense in self.meanings.items() if sense in senses]

    def texts(self, line: int) -> list[str]:
        return [text for text in self.side.values(line, spread(self.some, 300)) if not is_missing(text)]

    def groups(self, lines: Sequence[int]) -> Ints:
        """For each row, a number from 0 that it shares with the rows that agree with it in these columns."""
        if (key := tuple(lines)) not in self._groups:
            if len(key) == 1:
                self._groups[key] = self.side.codes(key[0], self.body)
            else:
                pairs = self.groups(key[:-1]) * self.levels(key[-1:]) + self.groups(key[-1:])
                self._groups[key] = np.unique(pairs, return_inverse=True)[1]
        return self._groups[key]

    def levels(self, lines: Sequence[int]) -> int:
        return int(self.groups(lines).max()) + 1

    def runs(self, lines: Sequence[int]) -> int:
        return int(np.count_nonzero(np.diff(self.groups(lines)))) + 1

    def determines(self, lines: Sequence[int], other: int) -> bool:
        """Whether `other` has one value wherever `lines` have one."""
        groups, values = self.groups(lines), self.groups([other])
        one = np.empty(self.levels(lines), dtype=np.intp)
        one[groups] = values
        return bool((one[groups] == values).all())

    def describes(self, lines: Sequence[int], other: int) -> bool:
        """As `determines`, but allowing for slips: rows that agree in `lines` seldom differ in `other`."""

        def differing(within: Sequence[int]) -> float:
            pairs, alike = (
                np.bincount(self.groups(each)).astype(float) for each in (within, [*within, other])
            )
            return float(1 - (alike @ (alike - 1)) / max(pairs @ (pairs - 1), 1))

        return differing(lines) <= 0.12 * differing([])

    def repeats(self, key: Sequence[int], species: Sequence[int]) -> int:
        """How many rows name a species that their sample already has."""
        return len(self.body) - len(np.unique(self.groups(key) * self.levels(species) + self.groups(species)))

    def is_filled(self, line: int) -> bool:
        """Whether most rows have a value, if need be one that is written once for a run of records."""
        if self.filled[line] <= 0.5 and line not in self.side.carried:
            labels.carry_groups(self.side, [line], self.body)
            self._groups.pop((line,), None)
        return bool(self.filled[line] > 0.5 or line in self.side.carried)


@dataclass
class Key:
    lines: list[int]
    headed: bool
    """Whether the headings alone said that these columns name a sample."""
    rivals: list[tuple[list[int], bool]] = field(default_factory=list)
    """Other keys, each with whether it is nearly as likely."""


def sample_key(columns: Columns, species: list[int], counts: list[int]) -> Key:
    """The columns headed as the sample, and those that the values show to be missing from them."""
    free = [
        line
        for line, sense in columns.meanings.items()
        if line not in (*species, *counts) and sense not in _NEVER
    ]
    free = [line for line in free[:_MOST_CANDIDATES] if columns.is_filled(line)]
    key = _headed_key(columns, free, species)
    free = [line for line in free if line not in key.lines and 1 < columns.levels([line]) < len(columns.body)]
    of_samples = [line for line in free if not _goes_with(columns, species, line)]
    if not key.headed:
        unknown = [
            line
            for line in free
            if columns.meanings[line] not in (*_DESIGN, Meaning.COVARIATE, Meaning.COUNT)
        ]
        first = (
            [line for line in unknown if line in of_samples] or unknown or ([] if key.lines else of_samples)
        )
        key.lines = [*first[:1], *key.lines]
    start = list(key.lines)
    _lengthen(columns, key, of_samples, species)
    if key.lines:
        _weigh_labels(columns, key, of_samples, species, guessed=key.lines != start)
    return key


def _goes_with(columns: Columns, species: list[int], line: int) -> bool:
    """Whether a column is nearly a trait of the species, or another name for it, and so names no sample."""
    pairs = columns.levels([*species, line])
    renames = columns.levels([line]) >= 10 and pairs <= 1.5 * columns.levels([line])
    return pairs <= 1.05 * columns.levels(species) or (
        renames and mentions(columns.side.headings[line], Meaning.SPECIES)
    )


def _headed_key(columns: Columns, free: list[int], species: list[int]) -> Key:
    def headed(*senses: Meaning) -> list[int]:
        return [line for line in free if columns.meanings[line] in senses]

    size, design = len(columns.body), headed(*_DESIGN)
    # "Sample" may number the replicates of each station, and then it is not the whole name.
    whole = headed(Meaning.SAMPLE_ID) + [
        line
        for line in headed(Meaning.SAMPLE)
        if all(columns.determines([line], site) for site in headed(Meaning.SITE))
    ]
    whole += [
        line
        for line in (headed(Meaning.ID) if design else ())
        if columns.levels([line]) <= size / 2 and all(columns.determines([line], other) for other in design)
    ]
    # A name that no two records share is a specimen's.
    if whole := [line for line in whole if columns.levels([line]) < size or size < 20 or len(free) == 1]:
        return Key(whole[:1], True)
    key = Key([], False)
    if size >= 30:
        design, key.rivals = _without_splinters(columns, design, species)
    for line in sorted(
        design, key=lambda line: (_DESIGN.index(columns.meanings[line]), -columns.levels([line]))
    ):
        if not key.lines or not columns.determines(key.lines, line):
            key.lines.append(line)
    key.headed = not SAMPLE_NAMES.isdisjoint(columns.meanings[line] for line in key.lines)
    return key


def _without_splinters(
    columns: Columns, design: list[int], species: list[int]
) -> tuple[list[int], list[tuple[list[int], bool]]]:
    """The columns of the design, less any that only splinter the samples; and the rival choice.

    The time of each sighting breaks samples into single records. A slip in typing splits a few into parts
    with hardly a species in common, unlike two samples from one place.
    """
    size, most = len(columns.body), columns.levels(design)
    dates = [line for line in design if columns.meanings[line] is Meaning.DATE]
    for line in sorted(dates, key=lambda line: -columns.levels([line])) if most > 0.6 * size else ():
        others = [other for other in design if other != line]
        if (len(dates) > 1 or columns.levels([line]) > 0.6 * size) and 1 < columns.levels(
            others
        ) < 0.35 * size:
            return others, [(design, True)]
    for end in range(2, len(design)):
        first, rest = design[:end], {columns.meanings[line] for line in design[end:]}
        senses, fewer = {columns.meanings[line] for line in first}, columns.levels(first)
        if Meaning.DATE not in senses or SAMPLE_NAMES.isdisjoint(senses) or Meaning.REPLICATE in rest:
            continue
        if fewer < most <= 1.03 * fewer:
            shared = columns.repeats(first, species) - columns.repeats(design, species)
            return (first, [(design, True)]) if shared < most - fewer else (design, [(first, True)])
    return design, []


def _lengthen(columns: Columns, key: Key, candidates: list[int], species: list[int]) -> None:
    """Species that repeat within samples suggest that a column is missing from the key.

    It may instead be their sex or size that differs. What tells a sample's column is its heading, its place
    among the others, its coming in runs, and its removing every repeat.
    """
    size, start = len(columns.body), list(key.lines)
    if not start or (repeats := columns.repeats(start, species)) < 0.05 * size:
        return
    leading = [line for line in candidates if line < max(*species, max(start) + 2)]
    together = columns.repeats(
        [*start, *filter(lambda line: _keeps_samples(columns, [*start, line]), leading)], species
    )

    def is_design(line: int) -> bool:
        heading = columns.side.headings[line]
        named = columns.meanings[line] in (*_DESIGN, Meaning.DESIGN, Meaning.SAMPLE_ID)
        return named or any(
            mentions(heading, sense) for sense in (Meaning.SAMPLE, Meaning.SITE, Meaning.REPLICATE)
        )

    weak, missed = False, []
    for line in sorted(
        candidates, key=lambda line: (not is_design(line), columns.meanings[line] is Meaning.COVARIATE)
    ):
        longer, left = [*key.lines, line], columns.repeats(key.lines, species)
        if columns.determines(key.lines, line) or not _keeps_samples(columns, longer):
            continue
        if (after := columns.repeats(longer, species)) >= min(0.95 * left, left - 0.01 * size):
            continue
        clears = min(after, together if line in leading else after) <= 0.1 * repeats
        in_runs = _comes_in_runs(columns, key.lines, line)
        signs = is_design(line) + (line in leading) + clears + in_runs
        # A column that is headed as the whole name is overruled only by one that leaves no repeat.
        named = len(start) == 1 and columns.meanings[start[0]] in (Meaning.SAMPLE_ID, Meaning.SAMPLE)
        if signs >= 2 and (is_design(line) or line in leading) and (clears or not named or signs > 2):
            key.lines, weak = longer, weak or (signs == 2 and not is_design(line))
        elif signs:
            missed.append((line, signs >= 2))
    if key.lines != start:
        key.lines = _fewest(columns, key.lines, start if key.headed else [])
        shorter = key.lines[:-1] if len(key.lines) > len(start) + 1 else start
        key.rivals += [(shorter, weak or not key.headed)]
    key.rivals += [([*key.lines, line], close) for line, close in missed if line not in key.lines][:2]


def _weigh_labels(
    columns: Columns, key: Key, candidates: list[int], species: list[int], guessed: bool
) -> None:
    """A label before the species may part samples and yet remove few repeats, as in a list of specimens.

    If it comes in runs it is offered, and if it also stands within a key that was `guessed`, it is taken.
    """
    for line in candidates:
        longer = [*key.lines, line]
        if (
            line > min(species)
            or line in key.lines
            or columns.meanings[line] in (Meaning.COVARIATE, Meaning.COUNT)
            or any(line in lines for lines, _ in key.rivals)
            or not _keeps_samples(columns, longer)
            or columns.repeats(longer, species) == columns.repeats(key.lines, species)
            or not _comes_in_runs(columns, key.lines, line)
        ):
            continue
        if guessed and min(key.lines) < line < max(key.lines):
            key.lines, longer = sorted(longer), key.lines
            key.rivals.insert(0, (longer, True))
        else:
            key.rivals.append((longer, True))


def _comes_in_runs(columns: Columns, key: list[int], line: int) -> bool:
    """Whether a column changes from one record of a sample to the next much less often than by chance."""
    samples, parts = columns.groups(key), columns.groups([*key, line])
    sizes, shares = np.bincount(samples), np.bincount(parts)[parts]
    following = np.flatnonzero(np.diff(samples) == 0)
    expected = (1 - (shares[following] - 1) / (sizes[samples[following]] - 1)).sum()
    return bool(np.count_nonzero(np.diff(parts)[following]) < 0.55 * expected)


def _keeps_samples(columns: Columns, lines: list[int]) -> bool:
    """Whether samples so named would still hold several records each."""
    return columns.levels(lines) <= 0.7 * len(columns.body)


def _fewest(columns: Columns, lines: list[int], kept: list[int]) -> list[int]:
    for line in [line for line in lines if line not in kept]:
        if (others := [other for other in lines if other != line]) and columns.determines(others, line):
            lines = others
    return lines
