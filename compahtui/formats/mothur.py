"""mothur's compressed count table, in which "2,20" is 20 reads in the second group.

Its full count table and its shared file are plain tables, and are read as sheets.
"""

import re

import numpy as np

from compahtui.core.data.table import Table, unique_labels
from compahtui.core.errors import DataError
from compahtui.core.words import clean_text
from compahtui.formats.decoding import decode
from compahtui.formats.limits import check_size
from compahtui.formats.parsed import Parsed

_SIGNATURE = re.compile(rb"(\xef\xbb\xbf)?#\s*Compressed Format", re.IGNORECASE)
_PAIR = re.compile(r"([0-9]{1,9}),([0-9]{1,15})")


def recognises(content: bytes) -> bool:
    return bool(_SIGNATURE.match(content))


def read(content: bytes, name: str, sheet: str | None = None) -> Parsed:
    lines = decode(content, name).text.splitlines()
    rows = [(number, line.split()) for number, line in enumerate(lines, 1) if line.strip() and line[0] != "#"]
    if len(rows) < 2:
        raise DataError(f"{name} is a mothur count table with no sequences. Check that it is whole.")
    groups, rows = rows[0][1][2:], rows[1:]
    check_size(len(groups), len(rows), name)
    values = np.zeros((max(len(groups), 1), len(rows)))
    for sequence, (number, (_, *cells)) in enumerate(rows):
        place = f"{name}, line {number:,}"
        total = cells[0] if cells else ""
        # With no groups, the total is the one sample.
        for cell in cells[1:] if groups else [f"1,{total}"]:
            if not (pair := _PAIR.fullmatch(cell)) or not 1 <= int(pair[1]) <= len(values):
                raise DataError(
                    f'{place}: "{clean_text(cell[:40])}" is not a group from 1 to {len(values):,} and '
                    "its count, such as 1,20. Have mothur write the table again."
                )
            values[int(pair[1]) - 1, sequence] += int(pair[2])
        if total != f"{values[:, sequence].sum():.0f}":
            raise DataError(
                f"{place}: the counts add up to {values[:, sequence].sum():.0f}, not "
                f'"{clean_text(total[:40])}". The file may be cut short; copy it again.'
            )
    table = Table(values, unique_labels(groups or ["total"]), unique_labels(row[0] for _, row in rows))
    return Parsed(table, "A compressed count table from mothur: its groups are the samples.")
