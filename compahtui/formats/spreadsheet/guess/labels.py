"""Choosing the line that names the samples or the species."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from compahtui.core.numerics.arrays import Ints
from compahtui.formats.spreadsheet.cells import NUMBER
from compahtui.formats.spreadsheet.guess.vocabulary import (
    Meaning,
    is_epithet,
    is_latin,
    is_taxon,
    meaning,
    mentions,
    share,
    stem,
)
from compahtui.formats.spreadsheet.plan import Role, Side, Verdict

_SAMPLE_RANKS = {Meaning.SAMPLE_ID: 4, Meaning.SAMPLE: 3, Meaning.SITE: 2, Meaning.NAME: 2, Meaning.ID: 2}
_SPECIES_RANKS = {Meaning.SPECIES: 3, Meaning.NAME: 1.5, Meaning.SPECIES_CODE: 1.5, Meaning.ID: 0.5}
_GROUPING = {Meaning.SAMPLE, Meaning.SITE, Meaning.DATE, Meaning.DESIGN}
IN_ORDER = "in order, as a station's number is"
_MOST_CANDIDATES = 40
_MISSING = frozenset({"", "NA", "N/A", "-"})


def _is_numeric(side: Side, line: int, across: Ints) -> bool:
    return bool((side.grid.kinds[across, line] == NUMBER).mean() > 0.5)


def _variety(values: Sequence[str]) -> float:
    return len(set(values) - _MISSING) / len(values)


def numbered_line(side: Side, line: int, across: Ints) -> bool:
    """Whether a first column of numbers names its rows: they rise, or read 007, or have no heading."""
    heading, values = side.headings[line], side.values(line, across)
    if is_taxon(heading) or len(set(values)) < max(len(values), 2) or not all(map(str.isdecimal, values)):
        return False
    if any(len(value) > 1 and value.startswith("0") for value in values):
        return True
    if not heading and any(side.headings):
        return True
    others = side.headings[line + 1 :]
    if is_latin(heading) or (heading and stem(heading) in map(stem, others[:20])):
        return False
    steps = np.diff(side.grid.rough_numbers(across, np.array([line]))[:, 0])
    if share(is_latin, others) >= 0.7 or len(values) > 7:
        return bool((steps > 0).all())
    return bool(len(values) > (2 if len(heading) > 3 else 3) and (steps == 1).all())


def sample_label(side: Side, candidates: Sequence[int], across: Ints) -> tuple[list[int], str]:
    """The column headed as a name, the best being one whose values all differ; else the first of text."""
    candidates = [line for line in candidates if side.grid.filled[across, line].any()][:_MOST_CANDIDATES]

    def merit(line: int) -> tuple[bool, int, bool]:
        rank = _SAMPLE_RANKS[meaning(side.headings[line])]
        return _variety(side.values(line, across)) == 1, rank, not _is_numeric(side, line, across)

    named = [line for line in candidates if meaning(side.headings[line]) in _SAMPLE_RANKS]
    if len(across) > 1 and len(candidates) > 1:
        # One value throughout, such as mothur's "label", names nothing.
        named = [line for line in named if len(set(side.values(line, across))) > 1]
    if named:
        return [max(named, key=merit)], "headed as a name"
    wordy = [line for line in candidates if not _is_numeric(side, line, across)]
    wordy = [line for line in wordy if meaning(side.headings[line]) is not Meaning.NOTE]
    others = [line for line in candidates if _variety(side.values(line, across)) == 1]
    if wordy and (wordy[0] in others or not others or wordy[0] < others[0] or side.headings[others[0]]):
        return wordy[:1], "the first column of text"
    return others[:1], "the first column whose values all differ"


def species_label(side: Side, candidates: Sequence[int], across: Ints) -> tuple[list[int], str]:
    """The column that best names the species. A column of bare epithets takes the genus before it."""
    sample = across[:: len(across) // 2000 + 1]
    candidates = [line for line in candidates if side.grid.filled[sample, line].any()]
    candidates = sorted(candidates, key=lambda line: meaning(side.headings[line]) not in _SPECIES_RANKS)
    if not candidates:
        return [], ""
    values = {line: side.values(line, sample) for line in candidates[:_MOST_CANDIDATES]}
    most = max(len(set(texts)) for texts in values.values())

    def merit(line: int) -> float:
        known = [value for value in values[line] if value not in _MISSING]
        heading = side.headings[line]
        hinted = meaning(heading) is not Meaning.TAXONOMY and mentions(heading, Meaning.SPECIES)
        rank = max(_SPECIES_RANKS.get(meaning(heading), 0), 1.5 * hinted)
        latin = share(is_taxon, known) + 0.5 * share(is_latin, known) - 0.5 * _is_numeric(side, line, sample)
        return (1 + rank + latin + 3 * len(set(known)) / most) * len(known) / len(sample)

    best = max(values, key=merit)
    if best in (pair := binomial(side, list(values), sample)):
        return pair, "a genus and its epithet"
    named = meaning(side.headings[best]) in _SPECIES_RANKS
    return [best], "headed as a name" if named else "the text most like names of species"


def binomial(side: Side, lines: Sequence[int], across: Ints) -> list[int]:
    """A column of genera and one of their epithets, or [] if there are not both."""
    sample = across[:: len(across) // 300 + 1]
    values = {line: list(set(side.values(line, sample)) - _MISSING) for line in lines[:_MOST_CANDIDATES]}
    genera = [line for line in values if side.headings[line].casefold() == "genus"]
    for line, texts in values.items():
        heading = side.headings[line]
        headed = meaning(heading) is Meaning.SPECIES or "epithet" in heading.casefold()
        if genera and headed and line != genera[0] and share(lambda text: text[0].islower(), texts) > 0.6:
            return [genera[0], line]
        before = values.get(line - 1, [])
        if len(before) > 3 and share(is_epithet, texts) > 0.7 and share(_is_genus, before) > 0.6:
            return [line - 1, line]
    return []


def _is_genus(name: str) -> bool:
    return is_latin(name) and name.istitle() and name.isalpha()


def is_written_once(values: Sequence[str]) -> bool:
    """Whether each value stands at the head of its run, with blanks below, as merged cells leave it."""
    filled = [value for value in values if value]
    if not values or not values[0] or 3 * len(filled) > 2 * len(values):
        return False
    return all(one != other for one, other in pairwise(filled))


def carry_groups(side: Side, lines: Sequence[int], across: Ints) -> None:
    """Mark the labels, sites and dates that are written once for a run of samples."""
    for line in lines:
        grouping = line in side.labels or meaning(side.headings[line]) in _GROUPING
        if grouping and is_written_once(side.values(line, across)):
            side.carried.add(line)


def tell_apart(side: Side, across: Ints) -> None:
    """If the samples' labels repeat, take the fewest leading lines that make them differ."""

    def differ(lines: Sequence[int]) -> bool:
        return len(set(side.joined(lines, across))) == len(across)

    if side.labels and differ(side.labels):
        return
    leading = side.having(Role.LABEL, Role.FACTOR)[:_MOST_CANDIDATES].tolist()
    leading = [line for line in leading if meaning(side.headings[line]) is not Meaning.NOTE]
    if not side.labels:
        leading = [line for line in leading if side.verdicts[line].why == IN_ORDER]
    # A measurement tells samples apart only by accident, so it is the last resort.
    leading.sort(key=lambda line: meaning(side.headings[line]) is Meaning.COVARIATE)
    chosen = next((leading[:end] for end in range(1, len(leading) + 1) if differ(leading[:end])), None)
    if chosen is None:
        return
    for line in sorted(chosen, key=lambda line: (line in side.labels, -line)):
        if len(chosen) > 1 and differ([other for other in chosen if other != line]):
            chosen.remove(line)
    for line in side.labels:
        side.verdicts[line] = Verdict(Role.FACTOR, "a name that repeats")
    name_by(side, sorted(chosen), "needed to tell the samples apart")


def name_by(side: Side, lines: Sequence[int], why: str) -> None:
    side.labels = list(lines)
    for line in lines:
        side.verdicts[line] = Verdict(Role.LABEL, why)
