"""One sample's counts, as typed or pasted."""

import math
import re

import numpy as np

from compahtui.core.data.table import Table, unique_labels
from compahtui.core.errors import DataError
from compahtui.core.words import clean_text
from compahtui.formats.limits import check_size

_NUMBER = re.compile(r"[-+−]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_FIELD = re.compile(r"[^\s,;:=]+")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+", re.ASCII)
# A number may end a name, as in "Capitella sp. 1" or "OTU 7". Any other before the count is a count too.
_NUMBERED_NAME = re.compile(r"\b(spp?|species|taxon|otu|asv|type|morph|form|no)\.?\s+\d+\b", re.IGNORECASE)
_ADVICE = 'Type counts with blanks, commas or lines between them, or one "name count" to a line.'


def parse_counts(text: str) -> Table:
    """A table of one sample, from bare counts or from lines that each hold a name and then its count.

    A name that comes again is the same species, and its counts are summed. Fractions are kept,
    so that the analysis can offer to round them.
    """
    # Tabs separate the cells of a pasted spreadsheet, so they must outlive the cleaning.
    lines = dict(enumerate((clean_text(line.replace("\t", "; ")) for line in text.splitlines()), 1))
    lines = {number: line for number, line in lines.items() if _FIELD.search(line)}
    if not lines:
        raise DataError(f"There are no counts. {_ADVICE}")
    if any(_NUMBER.fullmatch(_FIELD.findall(line)[0]) for line in lines.values()):
        counts = [count for number, line in lines.items() for count in _bare_counts(line, number, len(lines))]
        named = {f"Species {place}": count for place, count in enumerate(counts, 1)}
    else:
        _refuse_missing_counts(lines)
        named = {}
        for number, line in lines.items():
            name, count = _named_count(line, number)
            named[name] = named.get(name, 0.0) + count
    check_size(1, len(named), "The typed counts")
    if not 0 < sum(named.values()) < math.inf:
        raise DataError(f"The counts add up to {sum(named.values()):g}. {_ADVICE}")
    return Table(np.array([list(named.values())]), ("Typed",), unique_labels(named), title="Typed counts")


def _bare_counts(line: str, number: int, lines: int) -> list[float]:
    # Alone, "120,300" is a list of two. Among counts separated in another way, it may be one count.
    words = [word.strip(",") for word in re.split(r"[\s;]+", line)]
    if lines > 1 or len(words) > 1:
        for word in filter(_THOUSANDS.fullmatch, words):
            raise _doubtful_comma(word, number)
    return [_count(field, number) for field in _FIELD.findall(line)]


def _refuse_missing_counts(lines: dict[int, str]) -> None:
    """The 4 of "Tharyx sp. 4" is a count, unless the other lines suggest that it is part of the name."""
    after_name = {
        number: line[name.end() :].strip(" ,;")
        for number, line in lines.items()
        if (name := _NUMBERED_NAME.search(line))
    }
    if any(after_name.values()) or any(map(_name_is_marked, lines.values())):
        for number in (number for number, rest in after_name.items() if not rest):
            raise DataError(
                f'Line {number}: "{lines[number]}" may be a name without its count. '
                "Put a colon before the count."
            )


def _named_count(line: str, number: int) -> tuple[str, float]:
    fields = list(_FIELD.finditer(line))
    count, name = _count(fields[-1].group(), number), line[: fields[-1].start()].rstrip(" ,;:=")
    if _THOUSANDS.fullmatch(last_word := line.split()[-1]):
        raise _doubtful_comma(last_word, number)
    if any(map(_NUMBER.fullmatch, _FIELD.findall(_NUMBERED_NAME.sub("", name)))) and not _name_is_marked(
        line
    ):
        raise DataError(
            f'Line {number}: "{line}" holds more than one count. Keep one, or, if a number is part of '
            "the name, put a colon before the count."
        )
    return name, count


def _name_is_marked(line: str) -> bool:
    """Whether one tab, colon or the like says where the name ends, as in "Lumbrineris 2: 14"."""
    cells = re.split(r"[;:=]", line.rstrip(";"))
    return len(cells) == 2 and bool(_NUMBER.fullmatch(cells[1].strip()))


def _doubtful_comma(word: str, number: int) -> DataError:
    return DataError(
        f'Line {number}: "{word}" could be one count or several. '
        f"Write {word.replace(',', '')} or {word.replace(',', ', ')}."
    )


def _count(field: str, number: int) -> float:
    if not _NUMBER.fullmatch(field):
        raise DataError(f'Line {number}: "{field}" is not a count. {_ADVICE}')
    count = float(field.replace("−", "-"))
    if count < 0:
        raise DataError(f'Line {number}: "{field}" is below 0, so it cannot be a count. Correct it.')
    return count
