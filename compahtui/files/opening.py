"""Opening a source: each file's kind is told by its content, and then the selection is applied."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from compahtui.core.data.assignments import assignments, split_assignment
from compahtui.core.data.matrix import Data, Matrix, samples_of
from compahtui.core.data.pooling import pool_of_each
from compahtui.core.data.table import Factors, Labels, NoSuchFactor, Table
from compahtui.core.errors import DataError
from compahtui.core.notice import Notice
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.setting_refs import ref
from compahtui.core.words import counted
from compahtui.files.building.parts import (
    HoldsOptions,
    Part,
    PartReader,
    fixed_reader,
    one_table,
    read_fixed,
    record_conditions,
)
from compahtui.files.building.records import RecordFilter
from compahtui.files.building.species_file import SpeciesMatch
from compahtui.files.building.steps import AddedFactors, Steps
from compahtui.files.building.stored import StoredFiles, digest, read_bytes
from compahtui.files.source import IN_MEMORY, Selection, Source, file_stamp
from compahtui.formats.spreadsheet.reader import Reading
from compahtui.formats.vocabulary import with_meanings

__all__ = [
    "HoldsOptions",
    "Opened",
    "RecordFilter",
    "fixed_reader",
    "open_source",
    "opened_from",
    "opened_in_memory",
    "read_bytes",
    "read_fixed",
    "select",
    "with_groups",
]


@dataclass(frozen=True, eq=False)
class Opened:
    """A source's data after the selection, with an account of how they were read."""

    source: Source
    data: Data
    checksum: str
    """The SHA-256 of the file; with several files, that of their checksums."""
    reading: tuple[str, ...] = ()
    """Sentences on how the files were read."""
    notices: tuple[Notice, ...] = ()
    in_doubt: bool = False
    """Whether a guess at the first file's layout was weak enough that the user should look at it."""
    as_read: "Opened | None" = None
    """The files combined, before anything was renamed or selected but their records."""
    joined: Data | None = None
    sheets: tuple[str, ...] = ()
    stamp: tuple[object, ...] = ()
    """The source's, when it was read."""
    parts: tuple[Part, ...] = ()
    """Each file or sheet as it was read; none for data that no file holds."""
    checksums: Mapping[Path, str] = field(default_factory=dict)
    """The SHA-256 of every file that was read."""
    renamed: Mapping[str, str] = field(default_factory=dict)
    """The final name of each species that was renamed, merged or dropped."""
    filed_names: Mapping[str, str] = field(default_factory=dict)
    """What the names file says, whether or not the species are here."""
    pooled_by: Labels = ()
    """The factors that make the pools: those that were named, and any parents that the design adds."""
    averaged: Labels = ()
    """The variables of which each pool has the mean."""
    added_factors: AddedFactors | None = None
    species_match: SpeciesMatch | None = None
    measured_conditions: Labels = ()
    """Those that name a measure, and were applied last."""
    labels: Mapping[str, str] = field(default_factory=dict)
    """A project's names to print. `data` has them already; a setting's text or a measure asks `label`."""

    def label(self, name: str, factor: str = "") -> str:
        """Return the name to print for a factor, a species or a measure, or for a level of `factor`."""
        return self.labels.get(f"{factor}={name}", self.labels.get(name, name))

    @property
    def headings(self) -> tuple[Labels, ...]:
        """The names that the layouts may go by: the samples' only if a layout leaves lines out."""
        names: list[Labels] = []
        for data, layout in ((part.reading.data, part.source.layout) for part in self.parts):
            names += [tuple(data.factors), samples_of(data) if layout.ignore or layout.ignore_row else ()]
            names += [data.species, tuple(data.taxonomy)] if isinstance(data, Table) else []
        return tuple(names)

    @property
    def unselected(self) -> Data:
        """Every sample and species, under their final names and with all their factors."""
        return self.joined or self.data

    @property
    def record_columns(self) -> Factors:
        """The distinct values of each column that describes single records."""
        columns: dict[str, Labels] = {}
        for part in self.parts:
            for name, values in part.reading.record_columns.items():
                columns[name] = tuple(dict.fromkeys((*columns.get(name, ()), *values)))
        return columns

    def explained(self, error: NoSuchFactor) -> DataError:
        """The error, or a better one if the factor was there before pooling."""
        lost = [name for name in self.unselected.factors if name not in self.data.factors]
        for name in (name for name in lost if name.casefold() == error.name.casefold()):
            return DataError(
                f"{name} differs among the samples of a pool, so the pools have no {name}. "
                f"To keep it, pool by it as well, with {ref('pool_by', name)}."
            )
        return error


def open_source(source: Source, runtime: Runtime = QUIET) -> Opened:
    """Read files of any kind that compahtui knows."""
    files = StoredFiles()
    return _opened(source, PartReader(source, files, runtime).read(), files)


def opened_in_memory(data: Data, notices: tuple[Notice, ...] = (), *, second: bool = False) -> Opened:
    """Data that no file holds. Their checksum is that of their numbers."""
    data = replace(data, factors=with_meanings(data.factors))
    numbers = data.lower if isinstance(data, Matrix) else data.values
    return Opened(Source(IN_MEMORY[second]), data, digest(numbers.tobytes()), notices=notices)


def opened_from(reading: Reading, source: Source, stored: bytes) -> Opened:
    """The source, of which the first file has been read already, from the bytes `stored`."""
    files = StoredFiles()
    files.hold(source.path, stored, file_stamp(source.path))
    return _opened(source, PartReader(source, files, QUIET).read(reading), files)


def select(opened: Opened, selection: Selection) -> Opened:
    """The same files under another selection. They are read again only to add one, or to choose records."""
    whole, source = opened.as_read or opened, replace(opened.source, selection=selection)
    if _for_reading(selection, whole.parts) != whole.source.selection:
        return open_source(source)
    stamps = dict(zip(whole.source.inputs(), whole.stamp, strict=False))
    return _selected(whole, source, StoredFiles(dict(whole.checksums), stamps))


def with_groups(opened: Opened, name: str, labels: Labels, levels: Labels) -> Selection:
    """The selection with these groups of the analysed samples as a factor, in place of any of that name.

    A pool's level goes to the samples in it, so that the factor outlasts the pooling.
    """
    selection, whole = opened.source.selection, opened.unselected
    if selection.pool_by:
        of_pool = dict(zip(labels, levels, strict=True))
        pairs = zip(samples_of(whole), pool_of_each(whole.factors, opened.pooled_by), strict=True)
        members = {sample: of_pool[pool] for sample, pool in pairs if pool in of_pool}
        labels, levels = tuple(members), tuple(members.values())
    others = [each for each in selection.assign if split_assignment(each)[0].casefold() != name.casefold()]
    return selection.changed(assign=[*others, *assignments(name, labels, levels)])


def _for_reading(selection: Selection, parts: tuple[Part, ...]) -> Selection:
    """As much of a selection as has a part in reading and combining."""
    if not (spent := record_conditions(parts, selection)):
        return Selection(add=selection.add)
    return Selection(
        add=selection.add,
        where=tuple(spent),
        real_level=selection.real_level,
        merge_levels=selection.merge_levels,
    )


def _opened(source: Source, parts: list[Part], files: StoredFiles) -> Opened:
    data, notices = one_table(parts, source.selection)
    first, sentences = parts[0].reading, list[str]()
    for part in parts if len(parts) > 1 else ():
        table = part.reading.data
        assert isinstance(table, Table)
        size = f"{counted(len(table.samples), 'sample')} × {counted(len(table.species), 'species')}"
        sentences.append(" ".join([f"{part.label} ({part.source.name}): {size}.", *part.reading.sentences]))
    for part in parts:
        named = f"{part.source.name}: " * (len(parts) > 1)
        notices += [
            each if part.source.name in each.template else replace(each, template=named + each.template)
            for each in part.reading.notices
        ]
    whole = Opened(
        replace(source, selection=_for_reading(source.selection, tuple(parts))),
        data,
        "",
        tuple(sentences) or first.sentences,
        tuple(notices),
        first.in_doubt,
        sheets=first.sheets,
        parts=tuple(parts),
    )
    return _selected(_with_files(whole, files), source, files)


def _with_files(opened: Opened, files: StoredFiles) -> Opened:
    # A file counts each time that it is named, as it does in the checksums of stored runs.
    named = [opened.source.path, *opened.source.selection.files()]
    digests = [files.checksums[path] for path in named if path in files.checksums]
    whole = digests[0] if len(digests) == 1 else digest(" ".join(digests).encode("ascii"))
    stamp = tuple(files.stamps.get(path) for path in opened.source.inputs())
    return (
        replace(opened, checksum=whole, checksums=dict(files.checksums), stamp=stamp) if digests else opened
    )


def _selected(whole: Opened, source: Source, files: StoredFiles) -> Opened:
    steps = Steps(source, files, whole.record_columns, list(whole.source.selection.where))
    joined = steps.described(whole.data)
    data = steps.selected(joined)
    opened = replace(
        whole,
        source=source,
        data=data,
        reading=(*whole.reading, *steps.sentences),
        notices=tuple({notice.template: notice for notice in (*steps.notices, *whole.notices)}.values()),
        as_read=whole,
        joined=joined,
        renamed=steps.renamed,
        filed_names=steps.filed_names,
        pooled_by=steps.pooled_by,
        averaged=steps.averaged,
        added_factors=steps.added_factors,
        species_match=steps.species_match,
        measured_conditions=steps.on_measures.conditions,
    )
    return _with_files(opened, files)
