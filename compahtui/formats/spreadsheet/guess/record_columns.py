"""Which columns of a list of records hold the species and the count, and whether it is such a list at all."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from compahtui.core.numerics.arrays import Floats
from compahtui.formats.spreadsheet.cells import DASH
from compahtui.formats.spreadsheet.guess import labels
from compahtui.formats.spreadsheet.guess.names import contains, is_numbered_sample, is_taxon, mentions, share
from compahtui.formats.spreadsheet.guess.sample_key import Columns, SampleKey
from compahtui.formats.spreadsheet.guess.weights import DOUBT, OFFER, ramp, ranked, score
from compahtui.formats.spreadsheet.long_form import Records
from compahtui.formats.spreadsheet.plan import Rival, Side, long_setting
from compahtui.formats.vocabulary import meaning

_DARWIN_CORE = frozenset({"occurrenceid", "basisofrecord", "individualcount", "organismquantity"})
_MOST_UNEXPLAINED = 60
_DIGIT = re.compile(r"\d")
RunnersUp = list[tuple[list[int], float]]


def guess_records(side: Side, header: int | None, left_out: set[int], sure: bool) -> Records | None:
    """Return the likeliest columns if the sheet may be a list of records, as it is known to be if `sure`."""
    columns = Columns(side, header, left_out)
    darwin = not _DARWIN_CORE.isdisjoint(map(str.casefold, side.headings))
    spare, sure = [side.headings[line] for line in columns.unexplained], sure or darwin
    if not columns.size or (not sure and _is_block_of_counts(spare)):
        return None
    species, marked, other_names = _species(columns)
    if not species or not (marked or sure or len(spare) <= 8):
        return None
    # A count is never part of a sample's name, but it takes the samples to tell which column it is.
    likely = _count_points(columns, species, [], darwin)
    enough = min(2, max(likely.values(), default=0))
    key = SampleKey(
        columns, species, [k for k in likely if likely[k] >= (enough if k > species[-1] else OFFER)]
    )
    if not key.lines:
        return None
    none = score(no_column=1, species_repeat=ramp(columns.repeats(key.lines, species), 0.05, 0.4))
    (count, _), *counts = ranked(
        dict([*_count_points(columns, species, key.lines, darwin).items(), (None, none)])
    )
    features = _as_records(columns, key, species, count, marked) | {"darwin_core": darwin}
    doubt = not (features["all_are_headed"] or (darwin and marked and key.headed))
    records = Records(key.lines, species, count, doubt, score(**features), carried=frozenset(side.carried))
    return replace(records, rivals=tuple(_rivals(side, records, key, counts[:2], other_names)))


def _is_block_of_counts(headings: list[str]) -> bool:
    named = share(lambda name: is_taxon(name) or is_numbered_sample(name), headings) * len(headings)
    return len(headings) > _MOST_UNEXPLAINED or named >= max(2, len(headings) / 2)


def _rivals(
    side: Side, records: Records, key: SampleKey, counts: list[tuple[int | None, float]], names: RunnersUp
) -> Iterator[Rival]:
    """The same records with one of their three parts chosen otherwise."""
    sample, species, count = records.sample, records.species, records.count
    for lines, margin in key.runners_up():
        differing = side.names(sorted({*sample} ^ {*lines}))
        what = f"with samples {'also' if len(lines) > len(sample) else 'not'} told apart by {differing}"
        yield Rival(what, {"long": long_setting(side, lines, species, count)}, margin)
    for line, margin in counts:
        what = "with each record as 1" if line is None else f"with {side.name(line)} as the count"
        yield Rival(what, {"long": long_setting(side, sample, species, line)}, margin)
    for lines, margin in names:
        # A column of the sample's name changes places with the species.
        swapped = [species[0] if line in lines else line for line in sample]
        if swapped == sample or not key.headed:
            what = f"with {side.names(lines)} as the species"
            yield Rival(what, {"long": long_setting(side, swapped, lines, count)}, margin)


def _species(columns: Columns) -> tuple[list[int], bool, RunnersUp]:
    """The columns that name the species, whether a heading or their look marks them so, and a runner-up."""
    side, body, kinds = columns.side, columns.body, columns.kinds
    unknown = [line for line in columns.wordy if kinds[line] in ("", "name", "id", "rank", "trait")]
    marked = {line for line in kinds if kinds[line] in ("species", "common_name", "taxonomy")}
    marked |= {line for line in unknown if mentions(side.headings[line], "species")}
    marked |= {line for line in columns.wordy if share(is_taxon, columns.texts(line)) >= 0.4}
    marked |= {*labels.binomial(side, columns.wordy, body)}
    if species := labels.species_label(side, sorted(marked), body)[0]:
        others = [line for line in columns.wordy if line not in species]
        finer, margin = _finer_names(columns, species, others), 0.0
        if finer is None:
            finer, margin = _fuller_names(columns, species, others), DOUBT
        return (species, True, []) if finer is None else ([finer], True, [(species, margin)])
    found = [([line], margin) for line, margin in ranked(_unmarked_points(columns, unknown))]
    return found[0][0] if found else [], False, found[1:2]


def _unmarked_points(columns: Columns, lines: list[int]) -> dict[int, float]:
    """Species are many, change from row to row, and unlike samples and dates have no digits."""
    side = columns.side
    lines += [
        k for k in columns.wordy if meaning(side.headings[k]) == "treatment" and columns.levels([k]) > 4
    ]
    lines = [
        line for line in lines if 1 < columns.levels([line]) < columns.size and columns.filled[line] > 0.5
    ]
    points = labels.species_points(side, sorted(lines, reverse=True), columns.body)
    for line in points:
        changes = np.count_nonzero(np.diff(columns.groups([line]))) / columns.size
        points[line] += score(
            changes_each_row=changes, holds_digits=share(_DIGIT.search, columns.texts(line))
        )
    return points


def _finer_names(columns: Columns, species: list[int], others: list[int]) -> int | None:
    """Families give way to the names beside them that part them, whatever those look like."""
    for line in others if columns.kinds[species[0]] in ("", "taxonomy") and len(species) == 1 else ():
        may_name = columns.kinds[line] in ("", "name", "id")
        finer = may_name and columns.levels(species) < columns.levels([line]) < columns.size / 2
        if finer and not columns.parts([line], species[0]) and not share(_DIGIT.search, columns.texts(line)):
            return line
    return None


def _fuller_names(columns: Columns, species: list[int], others: list[int]) -> int | None:
    """A column that names the records that these names leave blank, or all alike."""
    side, levels = columns.side, columns.levels(species)
    ranks = [k for k in others if columns.kinds[k] == "taxonomy" and columns.filled[k] > 0.5]
    if levels == 1 and (ranks := [line for line in ranks if columns.levels([line]) > 2]):
        return max(ranks, key=lambda line: columns.levels([line]))
    named = (side.grid.kinds[columns.body] > DASH) & ~side.grid.missing[columns.body]
    blank = ~named[:, species].any(axis=1)
    for line in others:
        # Darwin Core's name may be blank in many records, for which the higher ranks then stand in.
        if side.headings[line].casefold() == "scientificname" and columns.kinds[species[0]] == "taxonomy":
            return line
        fills = (
            blank.mean() > 0.01
            and named[blank, line].mean() > 0.9
            and named[:, line].mean() > 1 - blank.mean() / 2
        )
        if (
            fills
            and levels / 2 < columns.levels([line]) < 2 * levels
            and columns.describes([line], species[0])
        ):
            return line
    return None


def _as_records(
    columns: Columns, key: SampleKey, species: list[int], count: int | None, marked: bool
) -> dict[str, float]:
    """The features that speak for a list of records, or for a table."""
    spare = [line for line in columns.unexplained if line not in (*species, *key.lines, count)]
    values = np.nan_to_num(columns.side.grid.rough_numbers(columns.some, np.array(spare, dtype=np.intp)))
    # Beside records stand measurements, which unlike counts are seldom whole and zero or small.
    counts = int((((values == 0).mean(axis=0) > 0.1) & (values == values.round()).all(axis=0)).sum())
    headed = 0.0 if count is None else ramp(score(**_count_heading(columns, count)), 0, 3)
    recur = 8 <= columns.levels(species) <= columns.size / 3 and columns.repeats(key.lines, species) > 0.15
    return {
        "count_is_headed": headed,
        "all_are_headed": marked and key.headed and headed == 1,
        "many_taxa_recur": recur * (1 if marked else 0.5),
        "species_unmarked": not marked,
        "count_is_missing": count is None,
        "spare_numbers": min(len(spare), 4 if marked else 8),
        "spare_counts": min(counts, 2 if headed else 5) * (2 - marked),
        "key_of_bare_numbers": not key.headed and set(key.lines) <= set(columns.unexplained),
        "species_seldom_recur": ramp(columns.levels(species) / columns.size, 0.6, 0.9)
        * (1 + (columns.levels(species) == columns.size)),
        "samples_seldom_recur": ramp(columns.levels(key.lines) / columns.size, 0.6, 0.9),
        "few_unmarked_species": not marked
        and (not headed) * ((columns.levels(species) < 4) + (count is None and bool(spare) and not recur)),
    }


def _count_heading(columns: Columns, line: int) -> dict[str, bool]:
    heading, found = columns.side.headings[line], columns.kinds[line]
    size = found == "size" or (found in ("", "total") and mentions(heading, "size"))
    return {
        "headed_as_count": found == "count",
        "headed_as_total": found == "total" and not size,
        "headed_as_size": size,
        "mentions_a_count": found != "count"
        and (contains(heading, "counting") or mentions(heading, "count")),
        "mentions_individuals": contains(heading, "individuals"),
    }


def _may_count(columns: Columns, darwin: bool) -> list[int]:
    if darwin:
        return [line for line in columns.numeric if columns.kinds[line] == "count"]
    kinds = ("count", "total", "summary", "size", "")
    return [k for k in columns.numeric if columns.kinds[k] in kinds or len(columns.side.headings[k]) == 1]


def _count_points(columns: Columns, species: list[int], key: list[int], darwin: bool) -> dict[int, float]:
    """For each column that could be the count, its points."""
    lines, points = [line for line in _may_count(columns, darwin) if line not in (*species, *key)], {}
    values = columns.side.grid.rough_numbers(columns.some, np.array(lines, dtype=np.intp))
    groups = [
        group
        for group, enough in ((key, 4), (species, 12))
        if group and columns.size - columns.levels(group) >= enough
    ]
    # Zeros belong in a list only if it names every species for every sample.
    complete = not key or 2 * columns.size >= columns.levels(key) * columns.levels(species)
    individuals = bool(key) and columns.repeats(key, species) > 0.15
    for place, line in enumerate(lines):
        own, varied = values[:, place][~np.isnan(values[:, place])], columns.levels([line]) > 1
        points[line] = score(
            **_count_heading(columns, line),
            **_count_values(values, place),
            among_the_labels=(line < min(species)) * (not columns.kinds[line]),
            blank=1 - len(own) / len(values),
            constant=not varied and columns.size > 5 and (own != 1).any(),
            needless_zeros=not complete and (own == 0).sum() > len(own) / 2,
            describes_a_group=varied and any(columns.describes(group, line) for group in groups),
            never_one=individuals and columns.kinds[line] != "count" and not (own == 1).any(),
        )
    return points


def _count_values(values: Floats, place: int) -> dict[str, bool]:
    """Counts are whole and mostly small, may be the sum of others, and are not derived from another."""
    own = values[:, place][~np.isnan(values[:, place])]
    positive = own[own > 0]
    running = len(own) > 8 and ((np.diff(own) > 0).all() or (np.diff(own) == 1).mean() > 0.7)
    if not len(positive) or (own < 0).mean() > 0.1 or running:
        return {"not_a_quantity": True}
    whole, values = bool((own == np.round(own)).all()), np.nan_to_num(values)
    ones, twos, threes = ((positive == each).mean() for each in (1, 2, 3))
    with np.errstate(all="ignore"):
        column, before = values[:, place], values[:, max(place - 8, 0) : place][:, ::-1]
        sums = np.isclose(before.cumsum(axis=1), column[:, None]).mean(axis=0)
        ratios = values[column > 0] / column[column > 0, None]
        smaller = (ratios[0] > 0) & (ratios[0] < 1) & (values == np.round(values)).all(axis=0)
        derived = smaller & np.isclose(ratios, ratios[0], rtol=0.01).all(axis=0)
        return {
            "whole": whole,
            "skewed": positive.mean() > 1.3 * np.median(positive),
            "often_one": whole and ones >= 0.08,
            "ones_before_twos": whole and ones > twos > threes > 0 and positive.max() > 4,
            "sum_of_others": len(sums) > 1 and sums[0] < 0.9 < sums.max(),
            "multiple_of_another": len(set(positive.tolist())) > 2 and derived.any(),
        }
