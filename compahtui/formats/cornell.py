"""Cornell condensed files, as DECORANA and TWINSPAN read them, and CANOCO's full and free formats.

A title, a format, a count, the samples' records, and then the names of species and of samples, ten to a line.
"""

import re

import numpy as np

from compahtui.core.data.table import Table, unique_labels
from compahtui.core.errors import DataError
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.words import clean_text, listed
from compahtui.formats import couplets
from compahtui.formats.fortran.dos_text import Deck, first_lines, quoted, text_lines
from compahtui.formats.fortran.fixed import format_on
from compahtui.formats.fortran.listed import read_exactly
from compahtui.formats.fortran.statement import Format
from compahtui.formats.limits import MOST_LABELS, check_size
from compahtui.formats.parsed import Parsed

_NAME_WIDTH, _NAMES_TO_A_LINE = 8, 10
_FORMAT_LINE = re.compile(r"\s*\([\s0-9XT,BNZ(]*I\s*[0-9]+\s*[,/]", re.IGNORECASE)
_TWO_COUNTS = re.compile(r"\s*([0-9]{1,12})[\s,]+([0-9]{1,12})\s*")
_RECORD = re.compile(r"\s*[0-9]+\s+[-.0-9][-.0-9\s]*")
_SAMPLES = couplets.Side("sample", MOST_LABELS)


def recognises(content: bytes) -> bool:
    _, second, third = (*first_lines(content, 3), "", "", "")[:3]
    return bool(_FORMAT_LINE.match(second) or (_is_free(second) and _TWO_COUNTS.fullmatch(third)))


def _is_free(line: str) -> bool:
    return line.strip().upper() in ("FREE", "(FREE)")


def read(content: bytes, name: str, sheet: str | None = None) -> Parsed:
    """Sample numbers that have no record are gaps in the numbering, not empty samples."""
    deck = Deck(name, text_lines(content))
    title, line = clean_text(deck.take("its title")), deck.take("its format")
    if _is_free(line):
        (values, rows), description = _read_free(deck), "A CANOCO file in free format."
    else:
        statement, rest = format_on(line, deck)
        fields = [field for record in statement.first for field in record]
        condensed = len(fields) > 2 and fields[1].style.whole
        count = _count_after(rest, deck)
        if condensed:
            values, rows = _read_condensed(deck, statement, count or (len(fields) - 1) // 2)
        else:
            values, rows = _read_full(deck, statement, count)
        description = (
            f"A {'Cornell condensed' if condensed else 'full CANOCO'} file, format {statement.text}."
        )
    return Parsed(_named(deck, values, rows, title), description, tuple(deck.notices.values()))


def _count_after(rest: str, deck: Deck) -> int | None:
    """The count stands after the format or, since CANOCO 3, alone on the next line."""
    count = couplets.entries_per_line(rest, deck)
    if count is None and deck.left and re.fullmatch(r"\s*[0-9]+\s*", deck.lines[deck.taken]):
        return couplets.entries_per_line(deck.take("its count"), deck)
    return count


def _read_free(deck: Deck) -> tuple[Floats, Ints]:
    counts = _TWO_COUNTS.fullmatch(deck.take("its counts"))
    species, samples = (int(counts[1]), int(counts[2])) if counts else (0, 0)
    if not species or not samples:
        raise deck.error("the numbers of species and of samples should stand here. Type them in.")
    check_size(samples, species, deck.name)
    values = read_exactly(deck, samples * species, "the end of its data")
    return np.asarray(values).reshape(samples, species), np.arange(samples)


def _read_condensed(deck: Deck, statement: Format, count: int) -> tuple[Floats, Ints]:
    entries = couplets.Entries(deck, _SAMPLES, couplets.Side("species", MOST_LABELS))
    for record in couplets.fixed_records(deck, statement, 1 + 2 * count):
        entries.add(record)
    return _table_of_entries(entries, int(entries.columns.max(initial=-1)) + 1)


def _read_full(deck: Deck, statement: Format, species: int | None) -> tuple[Floats, Ints]:
    if species is None:
        raise deck.error("the number of species should follow the format, on a line of its own. Type it in.")
    entries = couplets.Entries(deck, _SAMPLES, couplets.Side("species", species))
    for number, *values in couplets.fixed_records(deck, statement, 1 + species):
        found = [(float(column), value) for column, value in enumerate(values, 1) if value]
        entries.add([number, *(part for couplet in found for part in couplet)])
    # The closing sample 0 may have as many lines as any other.
    for_names = _name_lines(species, max(entries.seen_rows, default=0) + 1)
    while deck.left > for_names and re.fullmatch(r"[\s0.]*", deck.lines[deck.taken]):
        deck.taken += 1
    return _table_of_entries(entries, species)


def _table_of_entries(entries: couplets.Entries, species: int) -> tuple[Floats, Ints]:
    rows = np.array(sorted(entries.seen_rows), dtype=np.intp)
    if not len(rows) or not species:
        raise entries.deck.error("the data end before any abundance. Check the format on line 2.")
    check_size(len(rows), species, entries.deck.name)
    return entries.table(rows, species), rows


def _name_lines(*counts: int) -> int:
    return sum(-(-count // _NAMES_TO_A_LINE) for count in counts)


def _names(lines: list[str]) -> list[str]:
    starts = range(0, _NAME_WIDTH * _NAMES_TO_A_LINE, _NAME_WIDTH)
    return [clean_text(line[start : start + _NAME_WIDTH]) for line in lines for start in starts]


def _named(deck: Deck, values: Floats, rows: Ints, title: str) -> Table:
    species_count, highest_sample = values.shape[1], int(rows[-1]) + 1
    species_names, sample_names = _read_names(deck, species_count, highest_sample)
    recorded = set(rows.tolist())
    if unused := [text for row, text in enumerate(sample_names) if text and row not in recorded]:
        deck.warn(
            "unread-data",
            f"the file names samples that have no record, which were left out: {listed(unused)}.",
        )
    samples = [sample_names[row] or str(row + 1) for row in rows.tolist()]
    occurs = np.count_nonzero(values, axis=0).tolist()
    columns = [column for column in range(species_count) if occurs[column] or species_names[column]]
    if not columns:
        raise deck.error("the file holds no abundance. Check the format on line 2.")
    species = [species_names[column] or str(column + 1) for column in columns]
    return Table(values.take(columns, axis=1), unique_labels(samples), unique_labels(species), title=title)


def _read_names(deck: Deck, species: int, samples: int) -> tuple[list[str], list[str]]:
    """A name for every number up to the highest of each kind; blank where the file gives none."""
    lines = deck.lines[deck.taken :]
    if lines and not deck.lines[deck.taken - 1].strip() and _RECORD.fullmatch(lines[0]):
        raise deck.error("this blank line ends the data, but more records follow it. Delete it.")
    filled = max((place for place, line in enumerate(lines, 1) if line.strip()), default=0)
    for_species, for_both = _name_lines(species), _name_lines(species, samples)
    if filled > for_both:
        raise deck.error(
            f"{filled:,} lines follow the data, where the names of {species:,} species and {samples:,} "
            f"samples take {for_both:,}; the first too many is {quoted(lines[for_both])}. Remove the names "
            "of species or samples beyond the highest in the data, or a stray blank line among the records.",
            deck.taken + for_both + 1,
        )
    if filled not in (0, for_species) and len(lines) < for_both:
        raise DataError(
            f"{deck.name} ends at line {len(deck.lines):,}, short of the names of {species:,} species and "
            f"{samples:,} samples, ten to a line. Supply the missing lines, or delete all the names."
        )
    lines = (lines + [""] * for_both)[:for_both]
    return _names(lines[:for_species]), _names(lines[for_species:])
