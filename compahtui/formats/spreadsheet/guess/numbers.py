"""Which rows or columns of numbers are counts.

Each gets points from its heading and its values, compared with the lines that surely are counts. A reading
earns the points of the lines that it counts, and pays for each separate run of them, since counts stand
together. A line's margin is what the best reading loses by treating it the other way.
"""

import re
from collections import Counter
from collections.abc import Callable
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from compahtui.core.numerics.arrays import Bools, Floats, Ints
from compahtui.core.setting_refs import ref
from compahtui.formats.spreadsheet.cells import MARK
from compahtui.formats.spreadsheet.grid import block, spread
from compahtui.formats.spreadsheet.guess.names import contains, is_latin, is_taxon, kind, mentions, pattern
from compahtui.formats.spreadsheet.guess.sorting import MEASUREMENT, SUMMARY, WORDS
from compahtui.formats.spreadsheet.guess.totals import TOTALS
from compahtui.formats.spreadsheet.guess.weights import DOUBT, OFFER, WEIGHTS, ramp, score
from compahtui.formats.spreadsheet.plan import BLANK_LINE, COUNTED, Plan, Rival, Role, Side, Verdict
from compahtui.formats.vocabulary import has_unit, stem

WARNINGS = {
    "doubtful-species": "A row or column unlike the others was counted, though it may be a measurement.",
}

IN_ORDER = Verdict(Role.FACTOR, "in order, as a station's number is", warn=True)
_APART = Verdict(Role.FACTOR, "numbers apart from the counts", warn=True)
_VERDICTS = {
    "in_order": IN_ORDER,
    **{
        feature: Verdict(Role.FACTOR, why, warn=True)
        for feature, why in {
            "beyond_a_blank": "numbers beyond a blank row or column",
            "unit_in_heading": "headed with a unit",
            "negative": "negative, unlike the counts",
            "fractions": "fractions, beside whole counts",
            "gaps": "missing values, unlike the counts",
            "never_zero": "never zero, in a sparse table",
            "repeated": "the same in several places",
            "named_unlike_taxa": "headed unlike the counts",
            "word_of_counting": "headed like a summary",
            "outweighs_the_rest": "far larger than the counts",
        }.items()
    },
}
"""Why a line is set aside, by the feature that weighs most against it."""
Features = dict[str, NDArray[Any]]


class _Numbers:
    """The lines of numbers on one side, and the core of them that are counts by the look of it."""

    def __init__(self, side: Side, lines: Ints, across: Ints, are_species: bool) -> None:
        self.side, self.lines, self.are_species, grid = side, lines, are_species, side.grid
        across = spread(across, 300 if len(lines) < 1000 else 100)
        # Where zeros are written out, a lost sample is blank even in the lines that are never zero.
        gaps = (~block(grid.filled, across, lines)).mean(axis=1)
        if are_species and (lost := gaps > 0.5).mean() < 0.5 and gaps[~lost].mean() < 0.02:
            across = across[~lost]
        self.values = np.clip(np.nan_to_num(grid.rough_numbers(across, lines)), -1e100, 1e100)
        self.headings = [side.headings[line] for line in lines.tolist()]
        self.stems = list(map(stem, self.headings))
        self.known = np.array([side.verdicts[line] is not COUNTED for line in lines.tolist()])
        missing = block(grid.missing, across, lines)
        self.marked = ((block(grid.kinds, across, lines) == MARK) & ~missing).any(axis=0)
        # NA stands for zero where most lines have some, or in a line that has nothing else.
        alike = np.array(self.stems) == max(set(self.stems), key=Counter(self.stems).__getitem__)
        alike &= 2 * alike.sum() > len(lines)
        self.missing = missing & ~(missing.all(axis=0) | alike | (missing.any(axis=0).mean() > 0.5))
        blank = ~block(grid.filled, across, lines)
        if blank.any(axis=0).mean() < 0.15 and (self.values == 0)[~blank].mean() > 0.2:
            self.missing |= blank & ~blank.all(axis=0)
        self.zeros = ((self.values == 0) & ~self.missing).sum(axis=0) / np.maximum(
            (~self.missing).sum(axis=0), 1
        )
        self.whole = (self.values == np.round(self.values)).all(axis=0)
        self.taxa = self.test(is_taxon) & are_species
        sure = (self.taxa | (self.zeros >= np.where(self.whole, 0.05, 0.2))) & ~self.known
        core = self.margins(np.where(sure, 1.0, -0.7), WEIGHTS["new_run"]) > 0
        found = self.taxa.sum() >= 2 or (sure & core).sum() >= min(10, max(4, 0.4 * (~self.known).sum()))
        self.core = (core if found and core.any() else np.ones_like(core)) & ~self.known
        self.is_community = self.core.sum() >= 2 and bool(found or self.whole[self.core].mean() >= 0.75)
        """If not, it is a table of measurements, each of which is unlike the others."""

    def test(self, test: Callable[[str], object]) -> Bools:
        """Which headings pass. Those that differ only in their numbers are tested once."""
        passed = {
            key for key, name in dict(zip(self.stems, self.headings, strict=True)).items() if test(name)
        }
        return np.array([key in passed for key in self.stems])

    def unusual(self, holds: Bools) -> Floats:
        """The lines of which something holds, as far as it does not hold of the rest of the core."""
        others = (holds[self.core].sum() - (holds & self.core)) / max(self.core.sum() - 1, 1)
        return np.asarray(holds * np.clip((0.3 - others) / 0.2, 0, 1) * ramp(self.core.sum(), 1, 4))

    def sections(self, divides: Callable[[Verdict], bool]) -> Ints:
        """A number for each line, the same for those with no such line between them."""
        return np.asarray(np.cumsum(list(map(divides, self.side.verdicts)))[self.lines])

    def margins(self, points: Floats, new_run: float) -> Floats:
        """For each line, the best reading that counts it, less the best that does not."""
        parted = np.diff(self.sections(_is_text)) > 0

        def sweep(points: Floats, parted: Bools) -> Floats:
            counted, aside, best = -np.inf, 0.0, []
            for own, apart in zip(points.tolist(), [True, *parted.tolist()], strict=True):
                aside = max(counted, aside)
                counted = own + (aside + new_run if apart else max(counted, aside + new_run))
                best.append(counted - aside)
            return np.array(best)

        return np.asarray(sweep(points, parted) + sweep(points[::-1], parted[::-1])[::-1] - points - new_run)

    def of_values(self) -> Features:
        values, size, dense = self.values, len(self.values), (self.zeros <= 0.02) & ~self.marked
        features: Features = {
            "often_zero": np.where(self.marked, 1.0, np.clip(self.zeros / 0.3, 0, 1)),
            "negative": self.unusual(values.min(axis=0) < 0),
            "fractions": self.unusual(~self.whole) * (1 - 0.6 * self.zeros) * min(1, size / 4),
            "gaps": self.unusual(self.missing.mean(axis=0) > 0.1),
        }
        if size >= 6:
            scatter = values.std(axis=0) / np.maximum(np.abs(values.mean(axis=0)), 1e-300)
            steps = np.diff(values, axis=0)
            cycling = ((steps == steps.max(axis=0)) | ((values[1:] == values.min(axis=0)) & (steps < 0))).all(
                axis=0
            )
            changes = (steps != 0).mean(axis=0)
            in_runs = (changes == 0) | ((size >= 8) & ((steps >= 0).all(axis=0) | (changes <= 0.35)))
            # On a scale of classes, or of presence, a dominant species stays at the top.
            at_top = values.max(axis=0) == (top := values[:, self.core].max())
            at_top &= (top <= 10) & (at_top.sum() > 1)
            # Nor is one that is always present any odder, with rarer species on both sides of it.
            rarer = self.core & ~dense
            flanked = (np.cumsum(rarer) > 0) & (np.cumsum(rarer[::-1])[::-1] > 0)
            at_top |= flanked & self.whole & (values.max(axis=0) <= top) & (top <= 10)
            features["in_order"] = self.unusual((cycling & (changes > 0.5)) | (dense & in_runs & ~at_top))
            features["never_zero"] = dense * ~at_top * ramp(float(np.median(self.zeros[self.core])), 0.1, 0.4)
            features["steady"] = dense & ~at_top & (scatter < 0.55) & (np.median(scatter[self.core]) > 0.8)
        if not self.are_species:
            keys = [(name, column.tobytes()) for name, column in zip(self.headings, values.T, strict=True)]
            times = Counter(keys)
            features["repeated"] = dense & np.array([times[key] > 1 for key in keys])
        return features

    def _named_alike(self) -> tuple[Bools, str]:
        """The lines that are named as the core is, and the feature that the others have, if any."""
        firsts = [name.replace("_", " ").partition(" ")[0].capitalize() for name in self.headings]
        genera = {first for first, taxon in zip(firsts, self.taxa, strict=True) if taxon}
        latin = np.array([self.are_species and (first in genera or is_latin(first)) for first in firsts])
        if latin[self.core].mean() >= 0.65:
            return latin | self.test(lambda name: contains(name, "unidentified")), "named_unlike_taxa"
        patterns = Counter(pattern(self.headings[k]) for k in spread(np.flatnonzero(self.core), 200))
        usual, times = patterns.most_common(1)[0]
        common = times >= max(4, 0.6 * patterns.total())
        return self.test(lambda name: common and pattern(name) == usual), "named_unlike_the_rest" * common

    def _outweighs(self) -> Bools:
        """The lines of fractions that reach ten times as high as any of a dozen or more in the core."""
        tops = np.abs(self.values).max(axis=0)
        core = np.sort(tops[self.core])
        return np.asarray(~self.whole & (len(core) > 12 and tops > 10 * core[-2]))

    def of_headings(self, odd_values: Bools) -> Features:
        (fits, misfit), plain = self._named_alike(), ~self.taxa & ~self.known & self.are_species
        counting = self.unusual(self.test(lambda name: contains(name, "counting"))) * plain
        fits, unit = fits & (counting == 0), self.unusual(self.test(has_unit)) * plain
        measured = self.test(lambda name: mentions(name, "measurement", "size", "time", "summary", "id"))
        fits &= ~(measured & plain & odd_values & ~self.whole)
        return {
            "named_as_taxon": self.taxa,
            "named_like_the_rest": fits & ~self.taxa,
            "unit_in_heading": unit * ~fits * np.where(odd_values | ~self.whole, 1, 0.5),
            "word_of_measurement": measured & plain & odd_values,
            "word_of_counting": counting,
            "outweighs_the_rest": self._outweighs() & plain & ~fits,
        } | ({misfit: ~(fits | self.taxa)} if misfit else {})

    def of_places(self, added_up: Ints) -> Features:
        """What a total adds up is counts. What stands among the factors, or beyond a total, is not."""
        parts, zones = self.sections(_is_text), self.sections((MEASUREMENT, SUMMARY).__contains__)
        main, sizes = np.bincount(parts[self.core]).argmax(), np.bincount(zones, ~self.known)
        leading = (parts < main) * (self.side.noun == "column") * (1 if self.are_species else 0.6)
        stray = (2 * sizes[zones] < sizes.max()) & ~self.known & (leading == 0)
        features = {"among_the_factors": leading, "among_measurements": stray}
        covered = np.isin(self.lines, added_up) & (parts == main) & ~stray
        if covered.sum() < self.core.sum() / 3:
            return features
        parts = parts + self.sections(TOTALS.__contains__) * (covered.sum() > 0.7 * self.core.sum())
        beyond = ~np.isin(parts, parts[covered])
        return features | {
            "in_a_total": covered,
            "beyond_the_total": beyond,
            "not_in_the_total": ~covered & ~beyond,
        }

    def beyond_a_blank(self) -> Bools:
        """The few lines after a blank one, as PRIMER has its factors, unless they are like those before."""
        side, blank = self.side, self.sections(lambda verdict: verdict is BLANK_LINE)
        after: Bools = blank > blank[np.argmax(~self.known)]
        new, stems = after & ~self.known, np.array(self.stems)
        if (
            len(set(blank[new].tolist())) != 1
            or self.taxa[new].any()
            or np.isin(stems[new], stems[~after]).any()
        ):
            return after & False
        described = WORDS in side.verdicts[self.lines[~after][-1] :] or self.known[after].any()
        dense = self.are_species and self.zeros[new].mean() < 0.1 and not self.test(is_latin)[new].any()
        primer = self.are_species and side.noun == "column" and side.headings[0] == "Sample"
        return after & bool(primer or (new.sum() < (~after).sum() and (described or dense)))


def _is_text(verdict: Verdict) -> bool:
    return verdict is WORDS or verdict.role is Role.LABEL


def _is_short(heading: str) -> bool:
    """Among codes of its own length, "EC" or "An_de" may be a species like them."""
    return bool(re.fullmatch(r".{1,3}|\w{2,3}[_.]\w{2,3}", heading))


def weigh_numbers(plan: Plan, side: Side, across: Ints, added_up: Ints, told: set[int]) -> None:
    """Decide which lines of numbers are counts, and offer the close calls the other way.

    `added_up` are the lines that a total covers, and `told` those whose role the user chose.
    """
    lines = [
        line
        for line, each in enumerate(side.verdicts)
        if line not in told
        and (each is COUNTED or each is MEASUREMENT or (each is SUMMARY and _is_short(side.headings[line])))
    ]
    if COUNTED not in side.verdicts or len(lines) < 2:
        return
    found = _Numbers(side, np.array(lines), across, (side is plan.columns) == (plan.samples_in == "rows"))
    short = found.test(_is_short)
    # In a table of measurements, a length or a mass is one of them.
    known = found.known & (found.is_community | ~found.test(lambda name: kind(name) == "size"))
    features: Features = {
        "known_heading": known & ~short,
        "known_abbreviation": known & short,
        "beyond_a_blank": found.beyond_a_blank(),
    }
    weighed = found.is_community and (found.are_species or side is plan.columns)
    if weighed:
        features |= (values := found.of_values())
        features |= found.of_headings(score(**values) < 0) | found.of_places(added_up)
    points = score(numbers=1, **features)
    margins = found.margins(points, WEIGHTS["new_run"] * (weighed and len(lines) > 2))
    if (margins >= 0).sum() < min(2, found.core.sum()):
        return
    for place, line in enumerate(lines):
        if margins[place] >= 0:
            side.verdicts[line] = COUNTED
        elif not found.known[place]:
            side.verdicts[line] = _verdict_against(features, place)
    if len(lost := found.lines[found.taxa & (margins < 0)].tolist()):
        plan.damage.append(f"{side.names(lost)} may be counts, and not factors")
    _offer(plan, side, found.lines, points, margins)


def _verdict_against(features: Features, place: int) -> Verdict:
    against = {name: WEIGHTS[name] * each[place] for name, each in features.items() if name in _VERDICTS}
    worst = min(against, key=against.__getitem__)
    return _VERDICTS[worst] if against[worst] < 0 else _APART


def _offer(plan: Plan, side: Side, lines: Ints, points: Floats, margins: Floats) -> None:
    """Each run of close calls is offered the other way: whole, and then only its closest."""
    signs = np.where(margins >= 0, 1, -1)
    # A line that only its neighbours carry is as doubtful as one at the edge.
    margins = np.where(margins >= 0, np.minimum(margins, np.maximum(points + DOUBT / 2, 0)), margins)
    close = signs * ((np.abs(margins) < DOUBT) | (signs * points < 2 * DOUBT))
    for sign, places in groupby(range(len(lines)), close.tolist().__getitem__):
        run = list(places)
        closest = min(run, key=lambda place: abs(margins[place]))
        if not sign or (margin := abs(margins[closest])) >= OFFER:
            continue
        what, setting = ("without counting", "factor") if sign > 0 else ("counting", "counts")
        for some in dict.fromkeys([tuple(lines[run].tolist()), (int(lines[closest]),)]):
            plan.rivals.append(
                Rival(f"{what} {side.names(some)}", {side.setting(setting): side.briefly(some)}, margin)
            )
        if sign > 0 and margin < DOUBT:
            advice = ref(side.setting("factor"), list(side.briefly(lines[run].tolist())))
            message = f"Counted, though unlike the others: {side.names(lines[run].tolist())}."
            plan.warn("doubtful-species", f"{message} If they are not counts, use {advice}.")
