"""Finding totals by their values: lines that add up a run of others, or that count the species in it."""

from collections.abc import Iterator

import numpy as np

from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.formats.spreadsheet.grid import block, spread
from compahtui.formats.spreadsheet.guess.names import is_taxon
from compahtui.formats.spreadsheet.guess.sorting import SUMMARY
from compahtui.formats.spreadsheet.plan import COUNTED, TOTAL, Role, Side, Verdict

SUM = Verdict(Role.IGNORED, "the sum of others", warn=True)
RICHNESS = Verdict(Role.IGNORED, "the number of others that are not zero", warn=True)
COMPANION = Verdict(Role.IGNORED, "the same heading after each total", warn=True)
TOTALS = (SUM, RICHNESS, COMPANION, TOTAL, SUMMARY)
_MOST_BETWEEN = 4
"""Other figures may stand between a total and what it adds up."""
_MOST_CHECKED = 60
_ENOUGH_BITS = 22


def find_totals(side: Side, other: Side) -> Ints:
    """Leave out the totals, whatever their headings, and return the lines that any total adds up."""
    across = spread(other.having(Role.COUNTS), 200 if len(side.verdicts) < 1000 else 40)
    covered = np.empty(0, dtype=np.intp)
    # A second round finds the total of lines among which subtotals stood.
    for _ in range(2):
        before = side.having(Role.COUNTS)
        if len(before) >= 3 and len(across) >= 3:
            covered = np.union1d(covered, _mark_totals(side, other, across))
        if len(side.having(Role.COUNTS)) == len(before):
            break
    _leave_out_companions(side, covered)
    return covered


def _mark_totals(side: Side, other: Side, across: Ints) -> Ints:
    counts, covered = side.having(Role.COUNTS), [np.empty(0, dtype=np.intp)]
    stated = [
        k for k, each in enumerate(side.verdicts) if each in TOTALS or (each.doubt and not side.headings[k])
    ]
    lines = np.union1d(counts, stated[:_MOST_CHECKED]).astype(np.intp)
    values, counted = (
        np.clip(np.nan_to_num(side.grid.rough_numbers(across, lines)), 0, 1e100),
        np.isin(lines, counts),
    )
    written = counted & block(side.grid.filled, across, lines).any(axis=0)
    for verdict, parts in ((SUM, values * counted), (RICHNESS, 1.0 * (values > 0) * counted)):
        for place, first, end in _candidates(values, parts):
            line = int(lines[place])
            # A few cases show the sum of all the rest, but some run or other will fit them by chance.
            heading, whole = side.headings[line], end - first >= len(lines) - 3
            inherited = bool(other.labels) and not side.grid.filled[other.labels, line].any()
            lenient = whole and (inherited or not (is_taxon(heading) or heading[-1:].isdigit()))
            if _adds_up(
                values[:, place],
                parts[:, first:end],
                lenient and verdict is SUM,
                side.verdicts[line] is TOTAL,
            ):
                covered.append(lines[first:end][written[first:end]])
                if side.verdicts[line] is COUNTED or side.verdicts[line].doubt:
                    side.verdicts[line] = verdict
        for run, subtotals in _subtotal_candidates(values * counted, parts):
            if _adds_up((values * counted)[:, subtotals].sum(axis=1), parts[:, run], False, False):
                covered.append(lines[run][written[run]])
                for line in lines[subtotals][counted[subtotals]].tolist():
                    side.verdicts[line] = verdict
                break
    return np.concatenate(covered)


def _leave_out_companions(side: Side, covered: Ints) -> None:
    """Among lines with names of their own, one that recurs after each subtotal is a figure like it."""
    by_heading: dict[str, list[int]] = {}
    for line in (counts := side.having(Role.COUNTS).tolist()):
        by_heading.setdefault(side.headings[line], []).append(line)
    if 3 * len(by_heading) < 2 * len(counts):
        return
    for lines in [lines for lines in by_heading.values() if len(lines) > 1]:
        following = (side.verdicts[line] is COUNTED and side.verdicts[line - 1] in TOTALS for line in lines)
        if lines[0] and all(following) and not np.isin(lines, covered).any():
            for line in lines:
                side.verdicts[line] = COMPANION


def _weighted(values: Floats) -> Floats:
    """Return each line's sum under irrational weights, in which unequal lines hardly ever agree."""
    return np.asarray(np.sqrt(np.arange(2, len(values) + 2) + np.pi) @ values)


def _subtotal_candidates(values: Floats, parts: Floats) -> Iterator[tuple[slice, slice]]:
    """Yield each run of lines with a shorter one beside it that may hold its subtotals, as by phylum.

    The members of a group may stand anywhere in the run, so only all the subtotals together add it up.
    """
    size = values.shape[1]
    for step in (1, -1):
        totals, running = (np.append(0, np.cumsum(_weighted(each)[::step])) for each in (values, parts))
        for first in range(min(_MOST_BETWEEN, size)):
            targets, slack = totals + running - running[first], 1e-9 * totals[-1]
            ends = np.minimum(np.searchsorted(totals, targets - slack), size)
            counts, lengths = ends - np.arange(size + 1), np.arange(size + 1) - first
            fits = (np.abs(totals[ends] - targets) < slack) & (counts > 1) & (2 * counts <= lengths)
            # An absent species at the end of the run is still a species.
            for middle in np.flatnonzero(fits)[-1:].tolist():
                spans = (first, middle), (middle, ends[middle])
                run, subtotals = (slice(a, b) if step > 0 else slice(size - b, size - a) for a, b in spans)
                yield run, subtotals


def _candidates(values: Floats, parts: Floats) -> Iterator[tuple[int, int, int]]:
    """Each line with a run that may add up to it, in linear time: they must agree in one weighted sum."""
    size = values.shape[1]
    for place in range(min(3, size - 2)):
        yield place, place + 1, size
        yield size - 1 - place, 0, size - 1 - place
    targets, running = _weighted(values), np.append(0, np.cumsum(_weighted(parts)))
    places, slack, hits = np.arange(size), 1e-7 * targets, []
    # With a few slips a total matches no run exactly, but is still about all that follows or precedes it.
    for firsts, ends in ((places + 1, np.full(size, size)), (np.zeros(size, dtype=np.intp), places)):
        fits = (ends - firsts > 3) & (np.abs(running[ends] - running[firsts] - targets) < 0.1 * targets)
        hits += np.column_stack([places, firsts, ends])[fits].tolist()
    for gap in range(_MOST_BETWEEN):
        first, end = np.minimum(places + 1 + gap, size), np.maximum(places - gap, 0)
        onward = np.searchsorted(running, running[first] + targets + slack) - 1
        back = np.searchsorted(running, running[end] - targets - slack)
        for firsts, ends in ((first, onward), (back, end)):
            fits = (ends - firsts > 1) & (np.abs(running[ends] - running[firsts] - targets) < slack)
            hits += np.column_stack([places, firsts, ends])[fits].tolist()
    yield from map(tuple, sorted(hits, key=lambda hit: -targets[hit[0]])[:_MOST_CHECKED])


def _adds_up(total: Floats, parts: Floats, lenient: bool, headed: bool) -> bool:
    agreeing = np.isclose(total, parts.sum(axis=1), rtol=1e-6, atol=0)
    several = (parts != 0).sum(axis=1) > 1
    telling = agreeing & several
    if headed and agreeing.all() and np.count_nonzero(total) >= 3:
        return True
    if lenient and agreeing.all():
        return bool(telling.sum() >= 3)
    # Totals that were typed by hand have a few slips.
    bits = np.log2(1 + np.where(total % 1 == 0, total, 100)[telling]).sum()
    varied = len(set(total[telling].tolist())) > 2
    return bool(
        telling.sum() >= max(5, 0.85 * several.sum())
        and agreeing.mean() >= 0.85
        and bits >= _ENOUGH_BITS
        and varied
    )
