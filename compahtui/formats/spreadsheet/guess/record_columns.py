"""Which columns of a list of records hold the species and the count, by their headings and their values."""

import math

import numpy as np

from compahtui.core.errors import DataError
from compahtui.core.numerics.arrays import Floats
from compahtui.core.setting_refs import ref
from compahtui.formats.spreadsheet.guess import labels
from compahtui.formats.spreadsheet.guess.long_form import Records
from compahtui.formats.spreadsheet.guess.sample_key import Columns, Key, sample_key
from compahtui.formats.spreadsheet.guess.vocabulary import (
    SPECIES_NAMES,
    Meaning,
    is_numbered_sample,
    is_taxon,
    mentions,
    share,
    speaks_of_counts,
)
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.formats.spreadsheet.plan import Rival, Side, long_setting

_DARWIN_CORE = frozenset({"occurrenceid", "basisofrecord", "individualcount", "organismquantity"})
_PLAIN_COUNTS = ("count", "abund", "individ", "number", "anzahl", "aantal")
_HEADED = 4.0
"""The points for a heading that means a count. Other points are on the same scale."""
_MOST_UNEXPLAINED = 60
_HOPELESS = -9.0


def guess_records(side: Side, header: int | None, layout: Layout) -> Records | None:
    """The likeliest columns if the sheet is a list of records, or None if it cannot well be one."""
    columns = Columns(side, header, set(side.find_all(layout.ignore, ref("ignore"))))
    darwin = not _DARWIN_CORE.isdisjoint(map(str.casefold, side.headings))
    sure = layout.shape == "long" or darwin
    species, named = _species(columns) if sure or not _has_block_of_counts(columns) else ([], False)
    others = [line for line in columns.unexplained if line not in species]
    if species and (sure or named or len(others) <= 8):
        # A count is never part of a sample's name, but it takes the samples to tell which column it is.
        likely = _count_points(columns, species, [], darwin)
        enough = min(2, max(likely.values(), default=0))
        taken = [line for line, points in likely.items() if points >= (enough if line > species[-1] else 3)]
        if (key := sample_key(columns, species, taken)).lines:
            records = _records(columns, species, key, named, darwin)
            if sure or named or records.support > _HOPELESS:
                return records
    if layout.shape == "long":
        raise DataError(
            f"{side.grid.name}: name the records' columns with {ref('long', 'SAMPLE,SPECIES,COUNT')}."
        )
    return None


def _has_block_of_counts(columns: Columns) -> bool:
    headings = [columns.side.headings[line] for line in columns.unexplained]
    named = share(lambda heading: is_taxon(heading) or is_numbered_sample(heading), headings)
    return not len(columns.body) or len(headings) > _MOST_UNEXPLAINED or named >= 0.5


def _species(columns: Columns) -> tuple[list[int], bool]:
    """The columns that name the species, and whether their heading or their values say that they do."""
    side, body = columns.side, columns.body
    named = {*columns.headed(*SPECIES_NAMES, Meaning.TAXONOMY), *labels.binomial(side, columns.wordy, body)}
    unknown = [
        line
        for line in columns.wordy
        if columns.meanings[line] in (Meaning.NONE, Meaning.NAME, Meaning.ID, Meaning.TRAIT)
    ]
    named |= {line for line in unknown if mentions(side.headings[line], Meaning.SPECIES)}
    named |= {line for line in columns.wordy if share(is_taxon, columns.texts(line)) >= 0.4}
    if species := labels.species_label(side, sorted(named), body)[0]:
        # One name throughout is that of the whole group, and the lowest rank given then tells its taxa apart.
        ranks = [line for line in columns.headed(Meaning.TAXONOMY) if line in columns.wordy]
        ranks = [line for line in ranks if columns.filled[line] > 0.5 and columns.levels([line]) > 2]
        if ranks and columns.levels(species) == 1:
            return [max(ranks, key=lambda line: columns.levels([line]))], True
        # Darwin Core's name may be blank in many records, for which the higher ranks then stand in.
        proper = [line for line in columns.wordy if side.headings[line].casefold() == "scientificname"]
        return proper[:1] if proper and columns.meanings[species[0]] is Meaning.TAXONOMY else species, True

    def points(line: int) -> tuple[float, int]:
        """Species are many, change from row to row, and unlike samples and dates have no digits."""
        digits = share(lambda text: any(map(str.isdigit, text)), columns.texts(line))
        return math.log2(columns.levels([line])) + 2 * columns.runs([line]) / len(body) - 4 * digits, line

    repeating = [
        line for line in unknown if 1 < columns.levels([line]) < len(body) and columns.filled[line] > 0.5
    ]
    return sorted(repeating, key=points)[-1:], False


def _records(columns: Columns, species: list[int], key: Key, named: bool, darwin: bool) -> Records:
    side, size = columns.side, len(columns.body)
    points = _count_points(columns, species, key.lines, darwin)
    # A list that names a species many times in a sample has a row for each individual, and needs no count.
    repeats = columns.repeats(key.lines, species) / size
    choices = [*points.items(), (None, 1 + 2.5 * repeats if repeats > 0.15 else -0.5)]
    (count, best), *rest = sorted(choices, key=lambda choice: -choice[1])
    by_heading = 0 if count is None else _heading_points(columns, count)
    headed = min(best, by_heading) >= _HEADED - 1

    def rival(what: str, sample: list[int], names: list[int], count: int | None, close: bool) -> Rival:
        return Rival(what, {"long": long_setting(side, sample, names, count)}, close)

    rivals = [
        rival(_other_key(side, key.lines, lines), lines, species, count, close)
        for lines, close in key.rivals
        if count not in lines
    ]
    for other, its in [choice for choice in rest if choice[1] > max(best - 3.5, 0)][:2]:
        what = "with each record as 1" if other is None else f"with {side.name(other)} as the count"
        rivals.append(rival(what, key.lines, species, other, not headed and its > best - 1.25))
    if not named and not key.headed:
        rivals.append(rival(f"with {side.names(key.lines)} as the species", species, key.lines, count, True))

    # Columns of numbers that the records leave unexplained speak for a table, as do names that seldom repeat.
    spare = [line for line in columns.unexplained if line not in (*species, *key.lines, count)]
    unexplained = sum(1 if points.get(line, 0) > 0 else 0.3 for line in spare)
    lone_species, lone_samples = (columns.levels(lines) > 0.8 * size for lines in (species, key.lines))
    support = min(1.5, by_heading / 2) - (
        min(3 if headed else 5, unexplained / 2) if named else 1 + unexplained
    )
    # Any sheet has some text that repeats, but few records have no count, or numbers alone to name a sample.
    support -= (count is None) + 4 * (not key.headed and set(key.lines) <= set(columns.unexplained))
    support -= 3 * (lone_species + lone_samples)
    sure = named and headed and key.headed
    plain = darwin or (sure and (not spare or (len(spare) <= 2 and not lone_species and not lone_samples)))
    few = not headed and columns.levels(species) < 4
    # Beside individuals stand their measurements, which unlike counts are seldom zero.
    if size >= 100 and columns.levels(species) >= 8 and repeats > 0.15:
        zeros = (
            np.nan_to_num(side.grid.rough_numbers(columns.some, np.array(spare, dtype=np.intp))) == 0
        ).mean(axis=0)
        spare = [line for line, share_of_zeros in zip(spare, zeros, strict=True) if share_of_zeros > 0.1]
    unlikely = lone_samples or (
        not named and (count is None or few) and (bool(spare) or (count is None and few))
    )
    if not plain and ((unlikely and not sure) or columns.levels(species) == size):
        support = _HOPELESS
    doubt = not (sure or (darwin and named and key.headed))
    return Records(key.lines, species, count, doubt, plain, support, tuple(rivals), frozenset(side.carried))


def _other_key(side: Side, ours: list[int], other: list[int]) -> str:
    if set(other) > set(ours):
        return f"with samples also told apart by {side.names(line for line in other if line not in ours)}"
    if set(other) < set(ours):
        return f"with samples not told apart by {side.names(line for line in ours if line not in other)}"
    return f"with samples named by {side.names(other)}"


def _heading_points(columns: Columns, line: int) -> float:
    heading, sense = columns.side.headings[line], columns.meanings[line]
    if sense is Meaning.COUNT:
        return _HEADED + 1.5 * any(word in heading.casefold() for word in _PLAIN_COUNTS)
    if sense is Meaning.TOTAL:
        return _HEADED - 1
    if sense in (Meaning.NONE, Meaning.SUMMARY) or len(heading) == 1:
        return 2.0 * (speaks_of_counts(heading) or mentions(heading, Meaning.COUNT))
    return -math.inf


def _count_points(columns: Columns, species: list[int], key: list[int], darwin: bool) -> dict[int, float]:
    """For each column that could be the count, the evidence that it is."""
    lines = [line for line in columns.numeric if line not in (*species, *key)]
    lines = [line for line in lines if _heading_points(columns, line) >= (_HEADED if darwin else 0)]
    values = columns.side.grid.rough_numbers(columns.some, np.array(lines, dtype=np.intp))
    size, points = len(columns.body), {}
    for place, line in enumerate(lines):
        points[line] = (
            _heading_points(columns, line) + _value_points(values, place) + 3 * (columns.filled[line] - 1)
        )
        varied = columns.levels([line]) > 1
        if not varied and np.nan_to_num(values[:, place]).max() != 1 and size > 5:
            points[line] -= 4
        # Zeros belong in a list only if it names every species for every sample.
        if key and (values[:, place] == 0).mean() > 0.5:
            points[line] -= 3 * (2 * size < columns.levels(key) * columns.levels(species))
        # What is the same throughout each sample, or for each species, describes it.
        for group, enough in ((key, 4), (species, 12)) if varied else ():
            if group and size - columns.levels(group) >= enough and columns.describes(group, line):
                points[line] -= 6
    return points


def _value_points(values: Floats, place: int) -> float:
    """Counts are whole and mostly small, may be the sum of others, and are not derived from another."""
    own = values[:, place][~np.isnan(values[:, place])]
    positive = own[own > 0]
    if not len(positive) or (own < 0).mean() > 0.1 or (len(own) > 8 and (np.diff(own) > 0).all()):
        return -4
    whole = bool((own == np.round(own)).all())
    with np.errstate(all="ignore"):
        ones, twos, threes = ((positive == each).mean() for each in (1, 2, 3))
        points = 0.5 * whole + 0.7 * (positive.mean() > 1.3 * np.median(positive))
        points += whole * (int(ones >= 0.08) + int(ones > twos > threes > 0 and positive.max() > 4))
        values = np.nan_to_num(values)
        column, before = values[:, place], values[:, max(place - 8, 0) : place][:, ::-1]
        sums = np.isclose(before.cumsum(axis=1), column[:, None]).mean(axis=0)
        points += 1.5 * bool(len(sums) > 1 and sums[0] < 0.9 < sums.max())
        ratios = values[column > 0] / column[column > 0, None]
        smaller = (ratios[0] > 0) & (ratios[0] < 1) & (values == np.round(values)).all(axis=0)
        derived = smaller & np.isclose(ratios, ratios[0], rtol=0.01).all(axis=0)
    return float(points - 3 * (len(set(positive.tolist())) > 2 and derived.any()))
