"""Reading COMPAH's data files: full, condensed, presence/absence and lower triangular (Gallagher 1999)."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from compahtui.core.data.direction import with_kind
from compahtui.core.data.matrix import Data, Matrix, triangle_size
from compahtui.core.data.table import Labels, Table, numbered, unique_labels
from compahtui.core.errors import DataError
from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Floats
from compahtui.core.setting_refs import ref
from compahtui.core.words import clean_text, counted, listed
from compahtui.formats import couplets
from compahtui.formats.compah.header import Header, lacks_only_its_order, readings
from compahtui.formats.fortran.dos_text import Deck, first_lines, quoted, text_lines
from compahtui.formats.fortran.fixed import RowReader, format_on
from compahtui.formats.fortran.listed import read_exactly
from compahtui.formats.fortran.statement import Format, parse_format
from compahtui.formats.limits import check_bytes, check_size, check_triangle
from compahtui.formats.parsed import Parsed

WARNINGS = {
    "several-matrices": "A COMPAH or MATLAB file holds several data sets, and the first was opened.",
    "labels-changed": "A label in a COMPAH file or a DataFrame is blank or repeated, and was given a number.",
}

DEFAULT_FORMAT = "(8F9.2)"
_FORMS = {"C": "condensed form", "P": "presence/absence form", "L": "lower triangle"}
_FORMAT_OF_REALS = re.compile(r"\s*\([ 0-9XTBNZ,/(]*[FEG][0-9]+\.[0-9][ 0-9XTBNZFEG.,/()]*\)\s*")
_FORMAT_START = re.compile(r"\s*\([ 0-9XTBNZP,/(]*[FEDGI][0-9]", re.IGNORECASE)
_STAR = re.compile(r"\s*\*\s*[0-9]*\s*")
_ONLY_NUMBERS = re.compile(r"[-+.,*/\s]*[0-9][-+.,*/\s0-9EeDd]*")


def recognises(content: bytes) -> bool:
    """Also a file with a spoilt header, if a format follows: read as a grid, it would give nonsense."""
    first, second = (*filter(str.strip, first_lines(content, 20)), "", "")[:2]
    if lacks_only_its_order(first) and _ONLY_NUMBERS.fullmatch(second):
        return True
    return bool(readings(first) or _FORMAT_OF_REALS.fullmatch(second) or _STAR.fullmatch(second))


def read(content: bytes, name: str, sheet: str | None = None) -> Parsed:
    """Where runs have appended several data sets to a file, `sheet` is the number of one; else the first."""
    deck = Deck(name, text_lines(content), unfinished=content.rstrip(b"\0")[-1:] not in b"\r\n\x1a")
    chosen, titles, size = None, list[str](), 0
    while _skip_blank_lines(deck) or not titles:
        parsed = _read_data_set(deck)
        titles.append(parsed.data.title)
        size += (parsed.data.values if isinstance(parsed.data, Table) else parsed.data.lower).nbytes
        check_bytes(size, name)
        if (sheet or "1") == str(len(titles)):
            chosen = parsed
    held = listed([f"{number} {title}".strip() for number, title in enumerate(titles, 1)])
    if chosen is None:
        raise DataError(
            f"{name} has no data set {quoted(sheet or '')}. Give {ref('sheet')} one of these numbers: {held}."
        )
    if len(titles) == 1:
        return chosen
    several = Notice(
        "several-matrices",
        f"{name} holds {len(titles)} data sets, one after another: {held}. "
        f"The first was opened; choose another by its number, as in {ref('sheet', 2)}.",
    )
    description = f"{chosen.description} It is data set {sheet or 1} of {len(titles)}."
    return Parsed(chosen.data, description, chosen.notices if sheet else (several, *chosen.notices))


def _skip_blank_lines(deck: Deck) -> bool:
    """Whether any line follows them."""
    while deck.left and not deck.lines[deck.taken].strip():
        deck.taken += 1
    return deck.left > 0


def _read_data_set(deck: Deck) -> Parsed:
    """A slipped header may have two readings. The data must bear out one of them alone."""
    line = deck.take("its header")
    fitting, errors = [], []
    for header in readings(line):
        trial = replace(deck, notices={})
        try:
            fitting.append((_read_after(header, trial), trial.taken))
        except DataError as error:
            errors.append(error)
    if len(fitting) == 1:
        parsed, deck.taken = fitting[0]
        return parsed
    if errors:
        raise errors[-1]
    raise deck.error(
        f"the header {quoted(line)} has {'two readings' if fitting else 'no reading'}. Put the number of "
        "species in columns 1–5, of samples in 6–10, and the order and form, such as SV, in 71–72."
    )


def _read_after(header: Header, deck: Deck) -> Parsed:
    data: Data
    if header.form == "L":
        data, statement = _read_triangle(header, deck), None
    else:
        data, statement = _read_table(header, deck)
    _check_the_rest(deck, header)
    parts = [_FORMS.get(header.form, "full form")]
    if header.form != "L":
        parts.append(
            "transposed order (samples as rows)" if header.transposed else "standard order (species as rows)"
        )
    parts.append(f"format {statement.text}" if statement else "list-directed")
    description = f"A COMPAH file: {', '.join(parts)}."
    if header.slipped:
        description += " Its header is out of its columns, and was read by its counts and its closing code."
    return Parsed(data, description, tuple(deck.notices.values()))


def _read_triangle(header: Header, deck: Deck) -> Matrix:
    items = header.species
    if items < 2 or header.samples not in (1, items):
        raise deck.error(
            "a lower triangle's header gives the number of samples, at least 2, and then 1. Correct it."
        )
    check_triangle(items, deck.name)
    if _format_is_next(deck):
        deck.taken += 1
    lower = read_exactly(deck, triangle_size(items), f"the triangle between {items:,} samples")
    labels = _read_labels(deck, items, header.sample_labels, "sample", 70)
    return with_kind(Matrix(np.asarray(lower), labels, title=header.title))


def _read_table(header: Header, deck: Deck) -> tuple[Table, Format | None]:
    if not header.species or not header.samples:
        raise deck.error("the header gives 0 species or 0 samples. Put the counts in columns 1–5 and 6–10.")
    check_size(header.samples, header.species, deck.name)
    sides = (couplets.Side("species", header.species), couplets.Side("sample", header.samples))
    down, across = reversed(sides) if header.transposed else sides
    statement, rest = _read_format(header, deck)
    if header.form in "CP":
        entries = couplets.Entries(deck, down, across, presence=header.form == "P")
        for record in _condensed_records(deck, statement, rest, 1 if entries.presence else 2):
            entries.add(record)
        values = entries.table(np.arange(down.highest), across.highest)
    else:
        values = _full_values(deck, statement, down, across)
    species = _read_labels(deck, header.species, header.species_labels, "species", 69)
    samples = _read_labels(deck, header.samples, header.sample_labels, "sample", 70)
    values = np.ascontiguousarray(values if header.transposed else values.T)
    return Table(values, samples, species, title=header.title), statement


def _format_is_next(deck: Deck) -> bool:
    return deck.left > 0 and deck.lines[deck.taken].lstrip().startswith(("(", "*"))


def _asks_for_listed(line: str) -> bool:
    """A * anywhere in columns 1–60 does, unless it stands in a remark after a format."""
    before, star, _ = line.partition("*")
    return bool(star) and (len(before) < 60 or not before.strip()) and not _FORMAT_START.match(before)


def _read_format(header: Header, deck: Deck) -> tuple[Format | None, str]:
    """The statement, or None for list-directed input, and what follows it on its line."""
    if header.form == "S":
        return parse_format(DEFAULT_FORMAT), ""
    # Before 1995 a * meant what V means now, so a format may follow it.
    if header.form == "*" and not _format_is_next(deck):
        return None, ""
    line = deck.take("its format")
    if _asks_for_listed(line):
        rest = line.partition("*")[2].lstrip(") ")
        return None, line[60:] if line[60:].strip()[:1].isdigit() and line[59].isspace() else rest
    return format_on(line, deck)


def _full_values(deck: Deck, statement: Format | None, down: couplets.Side, across: couplets.Side) -> Floats:
    rows, columns = down.highest, across.highest
    if statement is None:
        return np.asarray(read_exactly(deck, rows * columns, "the end of its data")).reshape(rows, columns)
    reader = RowReader(statement, columns, deck)
    values = np.zeros((rows, columns))
    for row in range(rows):
        found = reader.read(f"the end of {down.noun} {row + 1:,} of {rows:,}")
        values[row, : len(found)] = found
    if not deck.left and deck.unfinished and reader.fell_short:
        deck.warn(
            "no-end-mark",
            "the file stops within this line, so it may have been cut short; the missing fields were read "
            "as 0. If it is whole, end the line.",
        )
    return values


def _condensed_records(
    deck: Deck, statement: Format | None, rest: str, size: int
) -> Iterator[Sequence[float]]:
    """`size` is the number of values in an entry."""
    entries = couplets.entries_per_line(rest, deck)
    if statement:
        entries = entries or max(1, (sum(map(len, statement.first)) - 1) // size)
        return couplets.fixed_records(deck, statement, 1 + size * entries)
    if entries is None:
        raise deck.error("the most entries on a line must follow the *. Put that number in columns 61–70.")
    return couplets.listed_records(deck, 1 + size * entries)


def _read_labels(deck: Deck, count: int, present: bool, noun: str, column: int) -> Labels:
    if not present:
        return numbered(count)
    if deck.left < count:
        raise DataError(
            f"{deck.name} ends at line {len(deck.lines):,}, with {deck.left:,} of its "
            f"{counted(count, noun + ' label')}. Supply the missing lines, check the counts in the header, "
            f"or put an X in its column {column} if there are no such labels."
        )
    texts = deck.lines[deck.taken : deck.taken + count]
    labels = unique_labels(texts)
    for line, (text, label) in enumerate(zip(texts, labels, strict=True), deck.taken + 1):
        if label != clean_text(text):
            cause = "a second use of its label" if clean_text(text) else "blank"
            deck.warn("labels-changed", f'this {noun} is called "{label}", since the line is {cause}.', line)
    deck.taken += count
    return labels


def _check_the_rest(deck: Deck, header: Header) -> None:
    """After a data set comes another, or nothing. Remarks may follow where they cannot be a shifted label."""
    end = deck.taken
    if not _skip_blank_lines(deck) or readings(deck.lines[deck.taken]):
        return
    rest = deck.lines[deck.taken :]
    labelled = header.sample_labels or (header.species_labels and header.form != "L")
    shifted = labelled and (deck.taken == end or "labels-changed" in deck.notices)
    left_over = f"{counted(sum(bool(line.strip()) for line in rest), 'line')} from {quoted(rest[0])} on"
    blank = next((line for line in range(end, 0, -1) if not deck.lines[line - 1].strip()), 0)
    if shifted and blank and "labels-changed" in deck.notices:
        raise deck.error(
            f"this blank line was taken for a label, which leaves {left_over} unread. Delete it.", blank
        )
    if shifted or _ONLY_NUMBERS.fullmatch(rest[0]):
        raise deck.error(
            f"the header leaves {left_over} unread. Check its counts, its order (S or T) and its X marks, "
            "and look for a stray line above. Remarks may follow the data after a blank line.",
            deck.taken + 1,
        )
    deck.warn(
        "unread-data",
        f"the header leaves {left_over} unread. If they are labels, take the X from its column 69 or 70.",
        deck.taken + 1,
    )
    deck.taken = len(deck.lines)
