"""Reading each file or sheet of a source under its own layout, and combining them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from compahtui.core.data import combining
from compahtui.core.data.conditions import Condition, about, meeting, require_value
from compahtui.core.data.cover import SCALES, as_percent_cover
from compahtui.core.data.matching import normalize_label
from compahtui.core.data.matrix import Data, Matrix
from compahtui.core.data.table import Labels, Table, unique_labels
from compahtui.core.data.variables import is_missing, merge_levels
from compahtui.core.errors import DataError
from compahtui.core.notice import Notice
from compahtui.core.runtime import Runtime
from compahtui.core.setting_refs import ref
from compahtui.core.words import listed
from compahtui.files.building.inherit import (
    about_added,
    inherited_roles,
    inherited_values,
    notice_about_added,
)
from compahtui.files.building.records import RecordFilter
from compahtui.files.building.stored import StoredFiles
from compahtui.files.source import Selection, Source
from compahtui.formats.archives import unpacked
from compahtui.formats.compah import commdat
from compahtui.formats.decoding import DOS_OR_WINDOWS, decode
from compahtui.formats.fortran.dos_text import before_end_of_file
from compahtui.formats.limits import check_size
from compahtui.formats.matlab import reader as matlab
from compahtui.formats.recognise import Reader, reader_of
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.formats.spreadsheet.reader import Attempt, Reading
from compahtui.formats.spreadsheet.sheets import Sheets

_UNIT = "organismQuantityType"


class HoldsOptions(DataError):
    """A COMM.DAT was opened as data."""


class PartRefused(DataError):
    """An added file or sheet cannot be read under its layout."""


WARNINGS = {"layout-unused": "Flags for spreadsheets were given for a file that is none."}


@dataclass(frozen=True, eq=False)
class Part:
    """One file or sheet, as it was read."""

    given: Source
    source: Source
    """The same, with what its layout took from the first part's."""
    reading: Reading
    label: str = ""
    """Its level of the factor Source."""

    @property
    def settled(self) -> Layout:
        """A layout that leaves nothing to guess."""
        return self.reading.settled or self.source.layout


def fixed_reader(content: bytes, source: Source) -> Reader | None:
    """None for a sheet. Naming a separator says that a file is one, whatever else it resembles."""
    return None if source.layout.separator else reader_of(content)


def read_fixed(reader: Reader, content: bytes, source: Source) -> Reading:
    """A file in a format that leaves no layout to guess."""
    layout, used = source.layout, ["sheet", "guess"]
    if reader is matlab:
        parsed = matlab.read(content, source.name, layout.sheet, layout.triangle_order)
        used += ["triangle_order"] * isinstance(parsed.data, Matrix)
    else:
        decoded = decode(before_end_of_file(content), source.name, DOS_OR_WINDOWS, layout.encoding)
        parsed = reader.read(decoded.text.encode(), source.name, layout.sheet)
        parsed, used = replace(parsed, notices=(*decoded.notices, *parsed.notices)), [*used, "encoding"]
    data, notices = parsed.data, list(parsed.notices)
    if isinstance(data, Table):
        used.append("cover_scale")
        if scale := SCALES.get(layout.cover_scale or ""):
            data = as_percent_cover(data, scale)
    if unused := [ref(name) for name in layout.differences() if name not in used]:
        message = f"{source.name} is not a spreadsheet, so {listed(unused)} had no effect."
        notices.append(Notice("layout-unused", message))
    return Reading(data, (parsed.description,), tuple(notices))


class PartReader:
    """Reads the parts of a source, unpacking and parsing each file once."""

    def __init__(self, source: Source, files: StoredFiles, runtime: Runtime) -> None:
        self._source, self._files, self._runtime = source, files, runtime
        self._contents: dict[Path, bytes] = {}
        self._sheets: dict[Path, Sheets] = {}

    def read(self, first: Reading | None = None) -> list[Part]:
        """`first` is the first part's reading, if that is at hand."""
        main, *added = _without_superseded(self._source.parts())
        self._runtime.progress(f"Reading {main.name}", 0.0)
        parts = [Part(main, main, first or self._reading(main))]
        for part in added:
            self._runtime.progress(f"Reading {part.name}", len(parts) / (1 + len(added)))
            self._content(part)
            try:
                parts.append(self._added(part, parts))
            except DataError as error:
                template = error.template
                if main.layout.cover_scale in SCALES and not part.layout.cover_scale:
                    template += f"\nIf it is not on the first file's scale, use {ref('cover_scale', 'none')}."
                raise PartRefused(about_added(template, part)) from None
        self._runtime.progress(f"Reading {main.name}", 1.0)
        return [replace(part, label=label) for part, label in zip(parts, _labels(parts), strict=True)]

    def layout_of(self, part: Source) -> Layout:
        """An added part's layout, with what it takes from the first's."""
        main = self._source.parts()[0]
        if not (sheets := self._sheets_of(part)):
            return inherited_values(main.layout.changed(treat=()), part.layout)
        layout, first_sheets = inherited_values(main.layout, part.layout), self._sheets_of(main)
        return inherited_roles(main.layout, first_sheets, layout, sheets) if first_sheets else layout

    def _content(self, part: Source) -> bytes:
        if part.path not in self._contents:
            self._contents[part.path] = unpacked(self._files.read(part.path), part.name)
        return self._contents[part.path]

    def _sheets_of(self, part: Source) -> Sheets | None:
        if fixed_reader(self._content(part), part):
            return None
        if part.path not in self._sheets:
            self._sheets[part.path] = Sheets(self._content(part), part.name)
        return self._sheets[part.path]

    def _reading(self, part: Source) -> Reading:
        content = self._content(part)
        if commdat.recognises(content):
            raise HoldsOptions(
                f"{part.name} holds options, not data. Name a data file, and give this one to {ref('comm')}."
            )
        if reader := fixed_reader(content, part):
            return read_fixed(reader, content, part)
        sheets, choose = self._sheets_of(part), RecordFilter(self._source.selection)
        assert sheets
        reading = Attempt(sheets, part.layout, choose).read()
        return replace(reading, notices=(*reading.notices, *(choose.notices or ())))

    def _added(self, given: Source, earlier: Sequence[Part]) -> Part:
        part = replace(given, layout=self.layout_of(given))
        reading, known = self._reading(part), {name for each in earlier for name in _species(each.reading)}
        # Nothing shows which way round a table is as well as the species of the other files do.
        guessed = any(notice.code == "orientation-assumed" for notice in reading.notices)
        for way in ("rows", "columns") if guessed else ():
            with suppress(DataError):
                turned = replace(part, layout=part.layout.changed(samples_in=way))
                again = self._reading(turned)
                if 2 * len(known & _species(again)) > min(len(known), len(_species(again))):
                    part, reading = turned, again
                    break
        notices = (notice_about_added(notice, given) for notice in reading.notices)
        return Part(given, part, replace(reading, notices=tuple(notices)))


def _species(reading: Reading) -> set[str]:
    return set(map(normalize_label, reading.data.species)) if isinstance(reading.data, Table) else set()


def _without_superseded(parts: list[Source]) -> list[Source]:
    """Adding a file again with more said of its layout, as messages advise, replaces the earlier mention."""

    def superseded(part: Source, later: Source) -> bool:
        return part.path == later.path and set(_pairs(part.layout)) <= set(_pairs(later.layout))

    added = list(enumerate(parts))[1:]
    return [parts[0], *(part for k, part in added if not any(superseded(part, b) for b in parts[k + 1 :]))]


def _pairs(layout: Layout) -> list[tuple[str, object]]:
    said = layout.differences().items()
    return [(name, one) for name, value in said for one in (value if isinstance(value, tuple) else [value])]


def _labels(parts: Sequence[Part]) -> Labels:
    """Each file's stem or, for several sheets of one file, the sheet's name; more only if these clash."""
    paths = [part.source.path for part in parts]
    stems = [Path(part.source.name.removesuffix(".gz")).stem for part in parts]
    sheets = [part.settled.sheet or "" for part in parts]
    trios = list(zip(paths, stems, sheets, strict=True))
    ways = (
        [sheet if sheet and paths.count(path) > 1 else stem for path, stem, sheet in trios],
        [f"{stem} {sheet}" if paths.count(path) > 1 else stem for path, stem, sheet in trios],
        [part.source.name for part in parts],
        [f"{path.absolute().parent.name} {stem}" for path, stem, _ in trios],
    )
    return unique_labels(next((way for way in ways if len(set(way)) == len(way)), ways[0]))


def record_conditions(parts: Sequence[Part], selection: Selection) -> list[str]:
    """The conditions that are about a column of some part's records, and so are spent in reading."""
    return about(selection.where, [name for part in parts for name in part.reading.record_columns])


def one_table(parts: Sequence[Part], selection: Selection) -> tuple[Data, list[Notice]]:
    """The parts' data as one, and the warnings of combining them."""
    conditions = record_conditions(parts, selection)
    _require_values(parts, conditions)
    if len(parts) == 1:
        return parts[0].reading.data, []
    _require_one_unit(parts, conditions)
    tables, notices = {}, list[Notice]()
    for part in parts:
        if not isinstance(table := part.reading.data, Table):
            raise DataError(
                f"{part.source.name} is a distance or similarity matrix, and only tables can be combined. "
                f"Leave out {ref('add')}, or open the table that it came from."
            )
        rest = [text for text in conditions if not about([text], part.reading.record_columns)]
        tables[part.label] = _like_records(table, part.label, rest, selection, notices)
    factors = {normalize_label(name) for table in tables.values() for name in table.factors}
    for part in parts:
        table = tables[part.label]
        stray = [name for name in table.species if normalize_label(name) in factors]
        if stray and len(stray) < len(table.species):
            tables[part.label] = combining.with_species_as_factors(table, stray)
            message = f"In {part.label}, these are kept as factors, as they are elsewhere: {listed(stray)}."
            notices.append(Notice("set-aside", f"{message} If they are species, count them in every file."))
    species = {name for table in tables.values() for name in table.species}
    check_size(sum(len(table.samples) for table in tables.values()), len(species), "The combined files")
    table, more = combining.combined(tables)
    return table, [*notices, *more]


def _require_values(parts: Sequence[Part], conditions: Sequence[str]) -> None:
    """A value that no part has is a slip in typing."""
    columns: dict[str, Labels] = {}
    for reading in (part.reading for part in parts) if conditions else ():
        taxonomy = reading.data.taxonomy if isinstance(reading.data, Table) else {}
        for name, values in {
            **reading.data.factors,
            **taxonomy,
            **reading.record_columns,
        }.items():
            columns[name.casefold()] = (*columns.get(name.casefold(), ()), *values)
    for condition in (Condition.parse(text, columns) for text in conditions):
        require_value(condition, columns[condition.name.casefold()], "record")


def _require_one_unit(parts: Sequence[Part], conditions: Sequence[str]) -> None:
    """Each Darwin Core file may have one kind of quantity, and yet not the same as the others."""
    units = {
        unit.casefold(): f"{unit} in {part.label}"
        for part in reversed(parts)
        for name, values in part.reading.record_columns.items()
        for unit in values
        if name.casefold() == _UNIT.casefold() and not is_missing(unit)
    }
    if len(units) > 1 and not about(conditions, [_UNIT]):
        raise DataError(
            f"The files hold quantities that cannot be compared: {_UNIT} is "
            f"{listed(sorted(units.values()))}. Analyse them apart or, if these are one unit, spell it alike."
        )


def _like_records(
    table: Table, label: str, conditions: Sequence[str], selection: Selection, notices: list[Notice]
) -> Table:
    """What is a column of one file's records may describe whole samples or species in another."""
    if unknown := [text for text in conditions if not about([text], [*table.factors, *table.taxonomy])]:
        message = (
            f"{label} has no column for {listed(unknown)}, so all of it is kept. Check that it should be."
        )
        notices.append(Notice("sources-differ", message))
    for columns, keep in ((table.factors, Table.keep_samples), (table.taxonomy, Table.keep_species)):
        if ours := about(conditions, columns):
            meets, more = meeting(ours, merge_levels(columns, selection.merge_levels), "record", strict=False)
            table = keep(table, meets)
            notices += more
    return table
