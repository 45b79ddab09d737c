"""Choosing the columns that name the samples or the species."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from compahtui.core.numerics.arrays import Ints
from compahtui.formats.spreadsheet.cells import NUMBER
from compahtui.formats.spreadsheet.guess.names import is_epithet, is_latin, is_taxon, kind, mentions, share
from compahtui.formats.spreadsheet.guess.numbers import IN_ORDER
from compahtui.formats.spreadsheet.guess.weights import score
from compahtui.formats.spreadsheet.plan import Role, Side, Verdict
from compahtui.formats.vocabulary import stem

_SAMPLE_RANKS = {"sample_id": 3, "sample": 2, "site": 1, "name": 1, "id": 1}
_GROUPING = ("sample", "site", "time", "design")
_MOST_CANDIDATES = 40
_MISSING = frozenset({"", "NA", "N/A", "-"})


def _is_numeric(side: Side, line: int, across: Ints) -> bool:
    return bool((side.grid.kinds[across, line] == NUMBER).mean() > 0.5)


def numbers_rows(side: Side, line: int, across: Ints) -> bool:
    """Return whether a first column of numbers names its rows: they rise, or read 007, or have no heading."""
    heading, values, others = side.headings[line], side.values(line, across), side.headings[line + 1 :]
    if is_taxon(heading) or len(set(values)) < max(len(values), 2) or not all(map(str.isdecimal, values)):
        return False
    if any(len(value) > 1 and value.startswith("0") for value in values) or (not heading and any(others)):
        return True
    if is_latin(heading) or (heading and stem(heading) in map(stem, others[:20])):
        return False
    steps = np.diff(side.grid.rough_numbers(across, np.array([line]))[:, 0])
    if share(is_latin, others) >= 0.7 or len(values) > 7:
        return bool((steps > 0).all())
    return bool(len(values) > (2 if len(heading) > 3 else 3) and (steps == 1).all())


def sample_label(side: Side, candidates: Sequence[int], across: Ints) -> tuple[list[int], str]:
    """Return the column headed as a name, at best one whose values all differ; else the first of text."""
    values = {line: set(side.values(line, across)) for line in candidates[:_MOST_CANDIDATES]}
    unique = [line for line, texts in values.items() if len(texts - _MISSING) == len(across)]
    kinds = {line: kind(side.headings[line]) for line, texts in values.items() if texts != {""}}
    wordy = [line for line, each in kinds.items() if each != "note" and not _is_numeric(side, line, across)]
    # One value throughout, such as mothur's "label", names nothing.
    least = 1 + (len(across) > 1 and len(kinds) > 1)
    if named := [
        line for line, each in kinds.items() if each in _SAMPLE_RANKS and len(values[line]) >= least
    ]:
        return [
            max(named, key=lambda k: (k in unique, _SAMPLE_RANKS[kinds[k]], k in wordy))
        ], "headed as a name"
    if wordy and (not unique or wordy[0] in unique or wordy[0] < unique[0] or side.headings[unique[0]]):
        return wordy[:1], "the first column of text"
    return unique[:1], "the first column whose values all differ"


def species_points(side: Side, candidates: Sequence[int], across: Ints) -> dict[int, float]:
    """Return each column's points as the names of the species. It earns them only where it is filled."""
    sample, points = across[:: len(across) // 2000 + 1], {}
    lines = sorted(candidates, key=lambda line: kind(side.headings[line]) != "species")[:_MOST_CANDIDATES]
    values = {line: [text for text in side.values(line, sample) if text not in _MISSING] for line in lines}
    most = max((len(set(texts)) for texts in values.values()), default=0)
    for line, texts in values.items():
        heading = kind(side.headings[line])
        hinted = heading not in ("taxonomy", "species") and mentions(side.headings[line], "species")
        if texts:
            points[line] = (len(texts) / len(sample)) * score(
                filled=1,
                headed_as_species=heading == "species",
                headed_as_name=hinted or heading in ("name", "common_name"),
                holds_taxa=share(is_taxon, texts),
                holds_latin=share(is_latin, texts),
                holds_numbers=_is_numeric(side, line, sample),
                many_names=len(set(texts)) / most,
            )
    return points


def species_label(side: Side, candidates: Sequence[int], across: Ints) -> tuple[list[int], str]:
    """Return the column that best names the species. One of bare epithets takes the genus before it."""
    if not (points := species_points(side, candidates, across)):
        return [], ""
    best = max(points, key=points.__getitem__)
    if best in (pair := binomial(side, list(points), across)):
        return pair, "a genus and its epithet"
    return [best], "headed as a name" if kind(side.headings[best]) else "the text most like names of species"


def binomial(side: Side, lines: Sequence[int], across: Ints) -> list[int]:
    """Return a column of genera and one of their epithets, or [] if there are not both."""
    sample = across[:: len(across) // 300 + 1]
    values = {line: list(set(side.values(line, sample)) - _MISSING) for line in lines[:_MOST_CANDIDATES]}
    genera = [line for line in values if side.headings[line].casefold() == "genus"]
    for line, texts in values.items():
        headed = kind(side.headings[line]) == "species" or "epithet" in side.headings[line].casefold()
        if genera and headed and line != genera[0] and share(lambda text: text[0].islower(), texts) > 0.6:
            return [genera[0], line]
        before = values.get(line - 1, [])
        if len(before) > 3 and share(is_epithet, texts) > 0.7 and share(_is_genus, before) > 0.6:
            return [line - 1, line]
    return []


def _is_genus(name: str) -> bool:
    return name.isalpha() and is_latin(name)


def is_written_once(values: Sequence[str]) -> bool:
    """Return whether each value stands at the head of its run, with blanks below."""
    filled = [value for value in values if value]
    if not values or not values[0] or 3 * len(filled) > 2 * len(values):
        return False
    return all(one != other for one, other in pairwise(filled))


def carry_groups(side: Side, lines: Sequence[int], across: Ints) -> None:
    """Mark the columns that are written once for a run: by their headings, or since a number restarts."""
    some = across[:2000]
    for line in lines:
        written = side.grid.filled[some, line]
        if written.all() or not is_written_once(side.values(line, across)):
            continue
        after = side.grid.rough_numbers(some, np.arange(line + 1, min(line + 5, side.grid.width)))
        falls = np.diff(after, axis=0) < 0
        restarts = (
            falls[written[1:]].all(axis=0) & (falls.sum(axis=0) < len(some) / 2 + 1)
        ).any() and written.sum() > 2
        if restarts or line in side.labels or kind(side.headings[line]) in _GROUPING:
            side.carried.add(line)


def tell_apart(side: Side, across: Ints) -> None:
    """If the samples' labels repeat, take the fewest leading lines that make them differ."""

    def differ(lines: Sequence[int]) -> bool:
        return len(set(side.joined(lines, across))) == len(across)

    if side.labels and differ(side.labels):
        return
    leading = side.having(Role.LABEL, Role.FACTOR)[:_MOST_CANDIDATES].tolist()
    leading = [line for line in leading if kind(side.headings[line]) != "note"]
    leading = leading if side.labels else [line for line in leading if side.verdicts[line] is IN_ORDER]
    # A measurement tells samples apart only by accident, so it is the last resort.
    leading.sort(key=lambda line: kind(side.headings[line]) == "measurement")
    if not (
        chosen := next((leading[:end] for end in range(1, len(leading) + 1) if differ(leading[:end])), [])
    ):
        return
    for line in sorted(chosen, key=lambda line: (line in side.labels, -line)):
        if len(chosen) > 1 and differ([other for other in chosen if other != line]):
            chosen.remove(line)
    for line in side.labels:
        side.verdicts[line] = Verdict(Role.FACTOR, "a name that repeats")
    side.name_by(sorted(chosen), "needed to tell the samples apart")
