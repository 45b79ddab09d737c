"""Which of the lines of numbers are counts, by how much each is like the block that surely is.

Each line gets points for or against, from its values and from its heading. Counts stand together, so the
block is the run of lines with the most points, and a weak line is carried by its neighbours.
"""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from compahtui.core.data.variables import is_missing
from compahtui.core.numerics.arrays import Bools, Floats, Ints
from compahtui.core.setting_refs import ref
from compahtui.formats.spreadsheet.cells import BLANK, MARK
from compahtui.formats.spreadsheet.grid import block, spread
from compahtui.formats.spreadsheet.guess.labels import IN_ORDER
from compahtui.formats.spreadsheet.guess.roles import MEASUREMENT, WORDS
from compahtui.formats.spreadsheet.guess.totals import TOTALS
from compahtui.formats.spreadsheet.guess.vocabulary import (
    is_latin,
    is_taxon,
    speaks_of_counts,
    speaks_of_measurement,
    stem,
)
from compahtui.formats.spreadsheet.plan import Plan, Rival, Role, Side, Verdict

WARNINGS = {
    "doubtful-species": "A row or column unlike the others was counted, though it may be a measurement.",
}

APART = "numbers apart from the counts"
_NEVER_ZERO, _STEADY, _MISFIT = (
    "never zero, in a sparse table",
    "too steady for counts",
    "headed unlike the counts",
)
_CLEARLY_NOT = -2.5
"""The points at which lines are set aside. Between this and about 0 they are counted, and doubted."""
_BARRIER = -2.0
"""The points of a factor that stands between lines of numbers."""
_UNIDENTIFIED = re.compile(r"(?i)unid|unknown|other|indet")
_LETTERS = re.compile(r"[^\W\d_]+")


def _pattern(heading: str) -> str:
    """What codes of one kind share: "Vel.pal" and "Tes.min" are both "Aa.a", and "ACRU" is "A4"."""
    text = stem(heading)
    kinds = _LETTERS.sub(lambda word: "A" if word[0].isupper() else "a" if word[0].islower() else "Aa", text)
    return kinds + str(len(text)) * text.isalpha()


def _best_run(points: Floats) -> slice:
    """The run with the greatest sum; of equals, the longest."""
    running = np.append(0, np.cumsum(points + 1e-6))
    end = int(np.argmax(running - np.minimum.accumulate(running)))
    return slice(int(np.argmin(running[: end + 1])), end)


class _Lines:
    """The lines that are counts so far, and the evidence on each."""

    def __init__(self, side: Side, across: Ints, are_species: bool) -> None:
        self.side, self.are_species, self.across = (
            side,
            are_species,
            spread(across, 300 if len(side.verdicts) < 1000 else 100),
        )
        self.lines = side.having(Role.COUNTS)
        self.values = np.clip(np.nan_to_num(side.grid.rough_numbers(self.across, self.lines)), -1e100, 1e100)
        self.headings = [side.headings[line] for line in self.lines.tolist()]
        self.stems = list(map(stem, self.headings))
        self.missing, marks = self._marks()
        self.zeros = ((self.values == 0) & ~self.missing & ~marks).sum(axis=0) / np.maximum(
            (~self.missing).sum(axis=0), 1
        )
        self.marked = marks.any(axis=0)
        self.whole = (self.values == np.round(self.values)).all(axis=0)
        self.taxa = self.test(is_taxon) & are_species
        genera = {self.headings[place].partition(" ")[0] for place in np.flatnonzero(self.taxa).tolist()}
        self.taxa |= np.array([heading.partition(" ")[0] in genera for heading in self.headings])
        self.barriers = np.isin(np.arange(len(side.verdicts)), side.having(Role.FACTOR, Role.LABEL))
        # The core is found first, by what marks counts in any table. The rest are compared with it.
        marked = self.taxa | (self.zeros >= 0.2)
        self.core = self.best_run(np.where(marked, 1.0, -0.7))
        size = (marked & self.core).sum()
        found = self.taxa.sum() >= 2 or size >= 10 or size >= max(4, 0.4 * len(marked))
        self.core |= not found
        self.is_community = bool(found or self.whole.mean() >= 0.75)
        """If not, it is a table of measurements, each of which is unlike the others."""
        if not self.is_community:
            self.barriers &= np.array([verdict is WORDS for verdict in side.verdicts])
        self.section = np.cumsum(self.barriers)[self.lines]
        """The same for lines that no factor separates."""
        self.latin = self.test(is_latin) & are_species
        self.latin_core = bool(self.latin[self.core].mean() >= 0.65)
        self.against: dict[str, NDArray[np.floating[Any]]] = {}

    def test(self, test: Callable[[str], object]) -> Bools:
        """Headings that differ only in their numbers are tested once."""
        passed = {
            key for key, heading in dict(zip(self.stems, self.headings, strict=True)).items() if test(heading)
        }
        return np.array([key in passed for key in self.stems])

    def best_run(self, points: Floats) -> Bools:
        every = np.where(self.barriers, _BARRIER, 0.0)
        every[self.lines] = points
        run = _best_run(every)
        return np.asarray((self.lines >= run.start) & (self.lines < run.stop))

    def mostly(self, holds: Bools) -> bool:
        return bool(holds[self.core].mean() >= 0.85)

    def _weigh_values(self) -> None:
        values, size, against = self.values, len(self.values), self.against
        sparseness, dense = float(self.zeros[self.core].mean()), (self.zeros <= 0.02) & ~self.marked
        negative, missing = values.min(axis=0) < 0, self.missing.mean(axis=0) > 0.1
        against["negative, unlike the counts"] = 4.0 * negative * self.mostly(~negative)
        fractions = ~self.whole * self.mostly(self.whole) * min(1, size / 4)
        against["fractions, beside whole counts"] = fractions * (3.5 - 2.5 * self.zeros)
        against["missing values, unlike the counts"] = 2.0 * missing * self.mostly(~missing)
        gappy = (block(self.side.grid.kinds, self.across, self.lines) == BLANK).mean(axis=0) > 0.3
        against["blank, where the counts have zeros"] = 2.0 * gappy * self.mostly(~gappy) * (sparseness > 0.3)
        # Some species are in every sample, but hardly a sample has every species.
        surprise = min(1, size * sparseness / 6) * (sparseness >= 0.15)
        against[_NEVER_ZERO] = dense * surprise * (1.2 if self.are_species else 3.5)
        if size >= 6:
            scatter = values.std(axis=0) / np.maximum(np.abs(values.mean(axis=0)), 1e-300)
            steady = dense & (scatter < 0.45) & (np.median(scatter[self.core]) > 0.8)
            steps = np.diff(values, axis=0)
            cycling = ((steps == 1) | ((values[1:] == values.min(axis=0)) & (steps < 0))).all(axis=0)
            changes = (steps != 0).mean(axis=0)
            in_runs = (changes == 0) | ((size >= 8) & ((steps >= 0).all(axis=0) | (changes <= 0.3)))
            # On a scale of classes, or of presence, a dominant species stays at the top.
            at_top = (values.max(axis=0) == (top := values[:, self.core].max())) & (top <= 10) & ~cycling
            ordered = dense & (cycling | in_runs) & ~at_top
            against[_STEADY] = 1.0 * steady
            against[IN_ORDER] = 2.5 * ordered * self.mostly(~ordered)
        if not self.are_species:
            copies = Counter(
                keys := [
                    (name, column.tobytes()) for name, column in zip(self.headings, values.T, strict=True)
                ]
            )
            against["the same in several places"] = 4.0 * dense * np.array([copies[key] > 1 for key in keys])

    def _marks(self) -> tuple[Bools, Bools]:
        """The cells that say that a value is missing, and those with other marks, such as "+"."""
        cells, codes = self.side.grid.cells, block(self.side.grid.codes, self.across, self.lines)
        marks = cells.kinds[codes] == MARK
        missing = np.isin(
            codes, [code for code in np.unique(codes[marks]).tolist() if is_missing(cells.text(code))]
        )
        # They are absences where most lines have some, and in a line of nothing else or named as most are.
        usual, times = Counter(self.stems).most_common(1)[0]
        absent = missing.all(axis=0) | (missing.any(axis=0).mean() > 0.5)
        absent |= (np.array(self.stems) == usual) & (2 * times > len(self.stems))
        return missing & ~absent, marks & ~missing

    def _weigh_headings(self) -> Bools:
        """Which headings are of the same kind as the core's."""
        unlike = sum(self.against.values(), np.zeros(len(self.lines))) > 0
        if self.latin_core:
            genus = self.test(lambda heading: " " in heading and is_latin(heading.split()[0].capitalize()))
            fits, misfit = self.latin | genus | self.test(_UNIDENTIFIED.search), 1.5
            misfit += 0.7 * self.mostly(self.taxa)
        else:
            patterns = Counter(_pattern(self.headings[k]) for k in spread(np.flatnonzero(self.core), 200))
            usual, times = patterns.most_common(1)[0]
            misfit = 0.8 * (times >= max(4, 0.6 * patterns.total()))
            fits = self.test(lambda heading: _pattern(heading) == usual) & bool(misfit)
        odd, measured = ~(fits | self.taxa), self.test(speaks_of_measurement) & unlike & self.are_species
        self.against[_MISFIT] = misfit * odd
        self.against["headed and valued like a measurement"] = 1.5 * (measured & odd)
        summing = self.test(speaks_of_counts)
        self.against["headed like a summary"] = (
            1.5 * (summing & odd) * (self.are_species and self.mostly(~summing))
        )
        # Measurements keep company too.
        after = [line > 0 and self.side.verdicts[line - 1] is MEASUREMENT for line in self.lines.tolist()]
        self.against[APART] = 1.0 * (odd & unlike & after)
        return fits

    def points(self) -> Floats:
        if not self.is_community:
            return np.ones(len(self.lines))
        self._weigh_values()
        named = np.maximum(3.0 * self.taxa, 2.0 * self._weigh_headings())
        rare = np.where(self.marked | (self.zeros >= 0.7), 1.5, 1.0 * (self.zeros >= 0.2))
        return np.asarray(1 + named + rare - sum(self.against.values()))

    def points_from_totals(self, added_up: Ints) -> Floats:
        """What a total adds up is counts, and what lies beyond the total or a factor is probably not."""
        covered = np.isin(self.lines, added_up)
        covered &= self.section == np.bincount(self.section, covered).argmax()
        if covered.mean() < 1 / 3:
            return np.zeros(len(self.lines))
        totals = np.cumsum([verdict in TOTALS for verdict in self.side.verdicts])[self.lines]
        section = self.section + totals * (covered.mean() > 0.7)
        return np.where(
            covered, 4.0, np.where(np.isin(section, section[covered]), -1.0, -5.5 + 2.5 * self.taxa)
        )

    def has_more_against_it(self) -> Bools:
        """More, that is, than a dominant species with a common name may have."""
        weak = (_NEVER_ZERO, _STEADY, _MISFIT) if self.are_species else ()
        strong = [points >= (2 if why in weak else 1) for why, points in self.against.items()]
        return np.asarray(np.any([np.zeros(len(self.lines), dtype=bool), *strong], axis=0))

    def too_many_alike(self, aside: Bools) -> Bools:
        """A few lines that are named as the counted ones are may be something else, but dozens are not."""
        kinds = np.array(
            ["taxon" if taxon else key for taxon, key in zip(self.taxa, self.stems, strict=True)]
        )
        counted, doubted = Counter(kinds[~aside].tolist()), Counter(kinds[aside].tolist())
        return np.isin(kinds, [kind for kind, times in doubted.items() if times >= 10 and counted[kind] >= 3])

    def why(self, place: int) -> str:
        reasons = [why for why, points in self.against.items() if points[place] >= 1]
        return max(reasons, key=lambda why: self.against[why][place], default=APART)


def find_block(plan: Plan, side: Side, across: Ints, added_up: Ints, told: set[int]) -> None:
    """Set aside the lines that are not counts, and offer the close calls the other way.

    `added_up` are lines that a total covers, and `told` those whose role the user chose.
    """
    if len(side.having(Role.COUNTS)) < 3:
        return
    lines = _Lines(side, across, (side is plan.columns) == (plan.samples_in == "rows"))
    alone, places = lines.points(), np.arange(len(lines.lines))
    points = alone + lines.points_from_totals(added_up)
    inside = lines.best_run(points)
    if inside.sum() < (2 if lines.is_community else 0.75 * len(places)):
        return
    (first, last), section = places[inside][[0, -1]], lines.section
    aside = inside & (points < _CLEARLY_NOT - (1.5 if lines.are_species else 0.5))
    strong = lines.has_more_against_it() | (points < alone)
    for edge, outside in ((first, places < first), (last, places > last)):
        adjoining = outside & (section == section[edge])
        if points[adjoining].sum() <= _CLEARLY_NOT and strong[adjoining].mean() >= 0.25:
            aside |= adjoining & (points < 3)
        # A species found late may be added after the notes, but none stands among the leading factors.
        enough = 1 if side is plan.rows or not lines.are_species else 3 if edge == last else np.inf
        aside |= outside & ~adjoining & (points < enough)
    free = np.array([line not in told and not side.verdicts[line].warn for line in lines.lines.tolist()])
    aside &= free & ~lines.too_many_alike(aside & free)
    for place in places[aside].tolist():
        side.verdicts[lines.lines[place]] = Verdict(Role.FACTOR, lines.why(place), warn=True)
    unsure = points < (0.75 if lines.latin_core else -0.3)
    # Doubt about the last line spreads inward, as far as the headings are unlike the others.
    odd = aside | unsure | (lines.against.get(_MISFIT, 0) > 0)
    at_ends = np.zeros_like(aside)
    for end in (np.logical_and.accumulate(odd), np.logical_and.accumulate(odd[::-1])[::-1]):
        at_ends |= end & (end & unsure & ~aside).any() & ~end.all()
    _offer(plan, side, lines.lines[free & ~aside & (at_ends | (points < -2.1))].tolist(), "factor")
    near = np.isin(places, (first - 1, last + 1)) & np.isin(section, section[[first, last]])
    close = (alone > np.where(near | inside, -3.5, 1)) | (inside & lines.are_species)
    _offer(plan, side, lines.lines[aside & close].tolist(), "counts")


def _offer(plan: Plan, side: Side, lines: Sequence[int], setting: str) -> None:
    if not lines:
        return
    what = "counting" if setting == "counts" else "without counting"
    for some in [lines, *([[lines[0]], [lines[-1]]] if len(lines) > 1 and setting == "factor" else [])]:
        plan.rivals.append(
            Rival(f"{what} {side.names(some)}", {side.setting(setting): side.briefly(some)}, some is lines)
        )
    if setting == "factor":
        advice = ref(side.setting("factor"), list(side.briefly(lines)))
        plan.warn(
            "doubtful-species",
            f"Counted, though unlike the others: {side.names(lines)}. If they are not counts, use {advice}.",
        )
