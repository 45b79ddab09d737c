"""Opening a file: its kind is told by its content, and then the selection is applied."""

import hashlib
import sys
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO

import numpy as np

from compahtui.core.data import reshape
from compahtui.core.data.assignments import assigned_factors
from compahtui.core.data.matrix import Data, Matrix, samples_of
from compahtui.core.data.table import Factors, Labels, Table
from compahtui.core.data.variables import declare_levels
from compahtui.core.errors import DataError
from compahtui.core.notice import Notice
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.setting_refs import ref
from compahtui.core.words import counted, listed
from compahtui.files.source import IN_MEMORY, STANDARD_INPUT, Selection, Source
from compahtui.formats.archives import CHUNK, unpacked
from compahtui.formats.compah import commdat
from compahtui.formats.limits import check_bytes
from compahtui.formats.recognise import Reader, reader_of
from compahtui.formats.spreadsheet.factor_sheet import read_factors
from compahtui.formats.spreadsheet.reader import Reading, read_spreadsheet

WARNINGS = {
    "layout-unused": "Flags for spreadsheets were given for a file that is none.",
}


class HoldsOptions(DataError):
    """A COMM.DAT was opened as data."""


@dataclass(frozen=True, eq=False)
class Opened:
    """A file's data after the selection, with an account of how they were read."""

    source: Source
    data: Data
    checksum: str
    """The SHA-256 of the file; with a factors file, that of the two files' checksums."""
    reading: tuple[str, ...] = ()
    """Sentences on how the file was read."""
    notices: tuple[Notice, ...] = ()
    in_doubt: bool = False
    """Whether a guess was weak enough that the user should look at it."""
    as_read: "Opened | None" = None
    """The file alone, if a selection was applied to it."""
    joined: Data | None = None
    sheets: tuple[str, ...] = ()
    stamp: tuple[object, ...] = ()
    """The source's, when it was read."""

    @property
    def headings(self) -> tuple[Labels, ...]:
        """The names that the layout may go by: the samples' only if it leaves lines out."""
        data, layout = (self.as_read or self).data, self.source.layout
        species = (data.species, tuple(data.taxonomy)) if isinstance(data, Table) else ()
        return tuple(data.factors), *species, samples_of(data) if layout.ignore or layout.ignore_row else ()

    @property
    def unselected(self) -> Data:
        """Every sample and species of the file, with the factors of the factors file."""
        return self.joined or self.data


def open_source(source: Source, runtime: Runtime = QUIET) -> Opened:
    """Read a file of any kind that compahtui knows."""
    runtime.progress(f"Reading {source.name}", 0.0)
    stored = read_bytes(source)
    content = unpacked(stored, source.name)
    if commdat.recognises(content):
        raise HoldsOptions(
            f"{source.name} holds options, not data. Name a data file, and give this one to {ref('comm')}."
        )
    if reader := fixed_reader(content, source):
        reading = read_fixed(reader, content, source)
    else:
        reading = read_spreadsheet(content, source.name, source.layout)
    runtime.progress(f"Reading {source.name}", 1.0)
    return opened_from(reading, source, stored)


def opened_in_memory(data: Data, notices: tuple[Notice, ...] = (), *, second: bool = False) -> Opened:
    """Data that no file holds. Their checksum is that of their numbers."""
    numbers = data.lower if isinstance(data, Matrix) else data.values
    return Opened(Source(IN_MEMORY[second]), data, _digest(numbers.tobytes()), notices=notices)


def opened_from(reading: Reading, source: Source, stored: bytes) -> Opened:
    """What was read from the bytes `stored`, with the source's selection applied."""
    whole = replace(source, selection=Selection())
    opened = Opened(
        whole,
        reading.data,
        _digest(stored),
        reading.sentences,
        reading.notices,
        reading.in_doubt,
        sheets=reading.sheets,
        stamp=whole.stamp(),
    )
    return _selected(opened, source.selection, stored)


def select(opened: Opened, selection: Selection) -> Opened:
    """The same data under another selection. Only a sheet of factors is read again."""
    return _selected(opened.as_read or opened, selection, None)


def read_bytes(source: Source) -> bytes:
    """The file as it is stored."""
    try:
        if source.path == STANDARD_INPUT:
            if sys.stdin is None or sys.stdin.isatty():
                raise DataError('"-" reads standard input, but nothing is piped in. Name a file instead.')
            return _whole_stream(sys.stdin.buffer, source.name)
        if source.path.is_dir():
            raise DataError(f"{source.path} is a folder. Name a data file in it.")
        check_bytes(source.path.stat().st_size, source.name)
        with source.path.open("rb") as stream:
            return _whole_stream(stream, source.name)
    except FileNotFoundError:
        raise DataError(f"{source.path}: no such file. {_near_files(source.path)}") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise DataError(f"Cannot read {source.path}: {cause}. Check its name and permissions.") from None


def _whole_stream(stream: IO[bytes], name: str) -> bytes:
    """A pipe or a device may never end, so the limit is checked on the way."""
    chunks, size = [], 0
    while chunk := stream.read(CHUNK):
        size += len(chunk)
        check_bytes(size, name)
        chunks.append(chunk)
    return b"".join(chunks)


def _near_files(path: Path) -> str:
    from difflib import get_close_matches

    try:
        names = {other.name.casefold(): other.name for other in path.parent.iterdir()}
    except OSError:
        names = {}
    near = get_close_matches(path.name.casefold(), names, 1, 0.8)
    return f"Did you mean {names[near[0]]}?" if near else "Check its name and folder."


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _combined(digests: list[str]) -> str:
    return digests[0] if len(digests) == 1 else _digest(" ".join(digests).encode("ascii"))


def fixed_reader(content: bytes, source: Source) -> Reader | None:
    """None for a sheet. Naming a separator says that a file is one, whatever else it resembles."""
    return None if source.layout.separator else reader_of(content)


def read_fixed(reader: Reader, content: bytes, source: Source) -> Reading:
    """A file in a format that leaves no layout to guess."""
    parsed = reader.read(content, source.name, source.layout.sheet)
    notices = list(parsed.notices)
    if unused := [ref(name) for name in source.layout.differences() if name != "sheet"]:
        message = f"{source.name} is not a spreadsheet, so {listed(unused)} had no effect."
        notices.append(Notice("layout-unused", message))
    return Reading(parsed.data, (parsed.description,), tuple(notices))


def _selected(whole: Opened, selection: Selection, stored: bytes | None) -> Opened:
    if selection == Selection():
        return whole
    joined, notices, sentences, digests = whole.data, list[Notice](), [], [whole.checksum]
    if selection.factors_file or selection.factors_sheet:
        origin = Source(Path(selection.factors_file)) if selection.factors_file else whole.source
        if selection.factors_file or stored is None:
            stored = read_bytes(origin)
        digests += [_digest(stored)] if selection.factors_file else []
        factors, unmatched = _factors_in(stored, origin.name, selection.factors_sheet, joined)
        joined = replace(joined, factors=reshape.merged_factors(joined.factors, factors))
        notices += unmatched
        sentences.append(f"Factors from {origin.name}: {listed(list(factors))}.")
    assigned = assigned_factors(selection.assign, samples_of(joined))
    factors = declare_levels({**joined.factors, **assigned}, selection.category, selection.real_level)
    joined = replace(joined, factors=factors)
    data = _reshaped(joined, selection, sentences, notices)
    # A cut of pooled samples names the pools.
    of_pools = assigned_factors(selection.assign, samples_of(data))
    data = replace(data, factors={**data.factors, **of_pools}) if of_pools else data
    source = replace(whole.source, selection=selection)
    reading = (*whole.reading, *sentences)
    return Opened(
        source,
        data,
        _combined(digests),
        reading,
        (*notices, *whole.notices),
        whole.in_doubt,
        whole,
        joined,
        whole.sheets,
        (*whole.stamp, *source.stamp()[len(whole.stamp) :]),
    )


def _factors_in(stored: bytes, name: str, sheet: str | None, data: Data) -> tuple[Factors, list[Notice]]:
    labels, their_labels, factors = read_factors(
        unpacked(stored, name), name, sheet, samples_of(data), data.factors
    )
    return reshape.matched_factors(labels, their_labels, factors, name)


def _reshaped(data: Data, selection: Selection, sentences: list[str], notices: list[Notice]) -> Data:
    """Apply the selection, adding what it did to `sentences` and `notices`."""
    if selection.where:
        kept = np.flatnonzero(reshape.meeting(selection.where, samples_of(data), data.factors))
        total = counted(len(samples_of(data)), "sample")
        sentences.append(f"Kept {len(kept):,} of {total}: {listed(selection.where)}.")
        data = data.keep_samples(kept) if isinstance(data, Table) else data.keep_items(kept)
    if isinstance(data, Matrix):
        for name in selection.differences().keys() - {
            "factors_file",
            "factors_sheet",
            "assign",
            "category",
            "real_level",
            "where",
        }:
            raise DataError(
                f"{ref(name)} needs abundances, and a distance matrix has none. Open the table instead."
            )
        return data
    if selection.keep or selection.leave_out:
        total = counted(len(data.species), "species")
        data = reshape.choose_species(data, selection.keep, selection.leave_out)
        sentences.append(f"Kept {len(data.species):,} of {total}.")
    if selection.multiply_by:
        data = reshape.multiplied(data, selection.multiply_by)
        sentences.append(f"Multiplied by {selection.multiply_by}.")
    if selection.aggregate_by:
        data, unplaced = reshape.aggregated(data, selection.aggregate_by)
        notices += unplaced
        sentences.append(
            f"Summed by {selection.aggregate_by} into {counted(len(data.species), 'taxon', 'taxa')}."
        )
    if selection.pool_by:
        data, unequal = reshape.pooled(data, selection.pool_by, selection.pool == "mean")
        notices += unequal
        pools = counted(len(data.samples), "sample")
        sentences.append(f"Pooled by {listed(selection.pool_by)} ({selection.pool}) into {pools}.")
    return data
