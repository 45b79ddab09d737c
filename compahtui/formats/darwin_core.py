"""A Darwin Core archive as one list of records, after the Darwin Core Text Guide (TDWG).

meta.xml says which files hold the events and the occurrences, how they are written, and each column's term.
"""

import csv
import io
import posixpath
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple
from xml.etree import ElementTree

from compahtui.core.errors import DataError
from compahtui.core.words import clean_text
from compahtui.formats.limits import LONGEST_CELL, check_rows, check_size

if TYPE_CHECKING:
    from zipfile import ZipFile

_MEASUREMENTS = ("MeasurementOrFact", "ExtendedMeasurementOrFact")
_EXTENSIONS_READ = ("Occurrence", "Event", *_MEASUREMENTS)
_MOST_MEASUREMENTS = 50
_MOST_KEPT = 1000
"""Characters of a value. Longer ones are outlines and remarks."""
_OF_THE_SPECIES = (
    r"(?:$| ?\(| per | of (?:biological entity|individuals|organisms|(?:the )?(?:species|taxon)))"
)
_QUANTITIES = [
    re.compile(f"(?:total )?(?:{words}){_OF_THE_SPECIES}", re.IGNORECASE)
    for words in (
        r"(?:individual ?)?counts?|number of (?:individuals|specimens)",
        r"abundance|density",
        r"(?:(?:percent|percentage|proportion|%) )?cover(?:age)?|[\w -]*biomass",
    )
]
"""The types of measurement that say how much of a species there was, the most wanted first."""


class _Row(NamedTuple):
    key: str
    """The id of the core's row that it is, or belongs to."""
    terms: dict[str, str]
    """The values that are not blank."""


def records_text(archive: "ZipFile", meta: str, name: str) -> bytes:
    """Tab-separated text with a row for each occurrence, which also has the columns of its event.

    An event without occurrences is a row that names no species. `meta` is the member that is meta.xml.
    """
    try:
        root = ElementTree.fromstring(archive.read(meta))
    except (ElementTree.ParseError, ValueError, LookupError):
        raise DataError(f"{name}: its meta.xml is damaged. Download the archive again.") from None
    tables = [*root.iterfind("{*}core"), *root.iterfind("{*}extension")]
    kinds = [_local(table.get("rowType", "")).replace("SimpleDarwinRecord", "Occurrence") for table in tables]
    if "Occurrence" not in kinds:
        raise DataError(
            f"{name} is a Darwin Core archive with no occurrences, so it holds no samples. "
            "Open an archive of occurrences, or of sampling events."
        )
    used = [0, *(k for k, kind in enumerate(kinds) if kind != kinds[0] and kind in _EXTENSIONS_READ)]
    rows: dict[str, list[_Row]] = defaultdict(list)
    for place in used:
        if len(used) > 1 and _key_column(tables[place]) is None:
            raise DataError(
                f"{name}: its meta.xml gives the {kinds[place]} table no <{'coreid' if place else 'id'}>, so "
                "its rows cannot be joined to the others. Ask its publisher for a valid archive."
            )
        rows[kinds[place]] += _rows(archive, posixpath.dirname(meta), tables[place], name)
    core, occurrences = rows[kinds[0]], rows["Occurrence"]
    if core is not occurrences:
        _refuse_repeated_ids(core, name)
    measurements = [row for kind in _MEASUREMENTS for row in rows[kind]]
    _add_quantities(occurrences, _add_measurements(measurements, occurrences, core))
    if kinds[0] == "Event":
        return _as_text(_joined(core, occurrences), name)
    return _as_text(_flattened(occurrences, [] if core is occurrences else core, rows["Event"]), name)


def _key_column(table: ElementTree.Element) -> int | None:
    """Some publishers write coreId."""
    keys = (each for each in table if each.tag.rpartition("}")[2].lower() in ("id", "coreid"))
    return next((int(index) for key in keys if (index := key.get("index") or "0").isdecimal()), None)


def _refuse_repeated_ids(core: list[_Row], name: str) -> None:
    seen: dict[str, dict[str, str]] = {}
    for key, terms in core:
        if seen.setdefault(key, terms) != terms:
            raise DataError(
                f'{name}: different rows of its core have the id "{clean_text(key)}", so it is not known '
                "which one an occurrence belongs to. Ask its publisher for a valid archive."
            )


def _local(term: str) -> str:
    return re.split("[/#:]", term)[-1]


def _rows(archive: "ZipFile", folder: str, table: ElementTree.Element, name: str) -> Iterator[_Row]:
    separator = table.get("fieldsTerminatedBy", ",").replace("\\t", "\t")
    quote = table.get("fieldsEnclosedBy", '"')
    line_end = re.sub(r"\\[rn]|\s", "", table.get("linesTerminatedBy", ""))
    csv.field_size_limit(max(LONGEST_CELL, csv.field_size_limit()))
    for location in table.iterfind("{*}files/{*}location"):
        # A location may be a web address. Nothing is fetched, but the archive may hold a copy.
        path = re.sub(r"^\w+://.*/", "", (location.text or "").strip())
        member = posixpath.normpath(posixpath.join(folder, path))
        try:
            text = archive.read(member).decode(table.get("encoding") or "utf-8").lstrip("\ufeff")
            text = text.replace(line_end, "\n") if line_end else text
            if _local(table.get("rowType", "")) not in _MEASUREMENTS:
                check_rows(text.count("\n") - 1, name)
            lines = csv.reader(
                io.StringIO(text, newline=""),
                delimiter=separator,
                quotechar=quote or None,
                quoting=csv.QUOTE_MINIMAL if quote else csv.QUOTE_NONE,
                strict=True,
            )
            yield from _terms(table, list(lines)[int(table.get("ignoreHeaderLines") or 0) :])
        except KeyError:
            raise DataError(
                f"{name} lacks {clean_text(member)}, which its meta.xml names. Download the archive again."
            ) from None
        except (ValueError, LookupError, TypeError, csv.Error):
            raise DataError(
                f"{name}: {clean_text(member)} is not written as its meta.xml says. "
                "Download the archive again, or unpack it and open that file."
            ) from None


def _terms(table: ElementTree.Element, lines: list[list[str]]) -> Iterator[_Row]:
    """A field with no index has its default in every row, and any other has it where its cell is blank."""
    fields = [
        (_local(field.get("term", "")), int(field.get("index") or -1), field.get("default", ""))
        for field in table.iterfind("{*}field")
    ]
    key = _key_column(table)
    for cells in filter(any, lines):
        values = (
            (term, (cells[index].strip()[:_MOST_KEPT] if 0 <= index < len(cells) else "") or default)
            for term, index, default in fields
        )
        yield _Row(
            "" if key is None else cells[key].strip(), {term: value for term, value in values if value}
        )


def _add_measurements(measurements: list[_Row], occurrences: list[_Row], core: list[_Row]) -> set[str]:
    """Make each type of measurement a column of the occurrence that it names, or else of its core row.

    Returns the headings of those columns.
    """
    by_id = {(row.key, row.terms.get("occurrenceID")): row for row in occurrences}
    by_key, headings = {row.key: row for row in core}, set[str]()
    for key, terms in measurements:
        named = "occurrenceID" in terms and core is not occurrences
        owner = by_id.get((key, terms["occurrenceID"])) if named else by_key.get(key)
        if owner is None or "measurementType" not in terms or "measurementValue" not in terms:
            continue
        unit = f" ({terms['measurementUnit']})" if "measurementUnit" in terms else ""
        if (heading := terms["measurementType"] + unit) in headings or len(headings) < _MOST_MEASUREMENTS:
            headings.add(heading)
            # Several values are all kept, so that none of them can pass for the only one.
            owner.terms[heading] = " | ".join(
                filter(None, (owner.terms.get(heading), terms["measurementValue"]))
            )
    return headings


def _add_quantities(occurrences: list[_Row], headings: set[str]) -> None:
    """Where the abundances are measurements, as OBIS has them, copy them to organismQuantity.

    The first of the occurrences' own counts, counts, densities, and cover or biomass is taken that is given
    at least half as often as any other.
    """
    often = Counter(term for row in occurrences for term in row.terms if term in headings)
    kinds = [["individualCount", "organismQuantity"]]
    kinds += [[term for term, _ in often.most_common() if pattern.match(term)] for pattern in _QUANTITIES]
    given = [sum(any(term in row.terms for term in kind) for row in occurrences) for kind in kinds]
    chosen = next(kind for kind, rows in zip(kinds, given, strict=True) if 2 * rows >= max(given))
    for _, terms in occurrences if chosen is not kinds[0] else ():
        if heading := next((term for term in chosen if term in terms), None):
            terms.update(organismQuantity=terms[heading], organismQuantityType=heading)


def _flattened(occurrences: list[_Row], core: list[_Row], events: list[_Row]) -> list[dict[str, str]]:
    """Each occurrence with the columns of its core row, such as a taxon, and of its event in an extension."""
    by_key = dict(core)
    event_of = {key: terms for key, terms in events if not core}
    by_id = {terms["eventID"]: terms for _, terms in events if "eventID" in terms}
    return [
        by_key.get(key, {}) | by_id.get(terms.get("eventID", ""), event_of.get(key, {})) | terms
        for key, terms in occurrences
    ]


def _joined(events: list[_Row], occurrences: list[_Row]) -> list[dict[str, str]]:
    """An event inherits what its parents say. One that is only a parent, such as a cruise, is no sample."""
    own = {key: {"eventID": key} | terms for key, terms in events}
    by_id = {terms["eventID"]: terms for terms in own.values()}
    found: dict[str, list[dict[str, str]]] = {key: [] for key in own}
    for key, terms in occurrences:
        found.setdefault(key, []).append(terms)
    parents, records = {terms.get("parentEventID") for terms in own.values()}, []
    for key, finds in found.items():
        event = above = own.get(key, {"eventID": key})
        met = {event["eventID"]}
        while (parent := above.get("parentEventID", "")) in by_id and parent not in met:
            above = by_id[parent]
            event = event | {term: value for term, value in above.items() if term not in event}
            met.add(parent)
        if finds or event["eventID"] not in parents:
            records += [event | terms | {"eventID": event["eventID"]} for terms in finds or [{}]]
    return records


def _as_text(records: list[dict[str, str]], name: str) -> bytes:
    headings = list(dict.fromkeys(term for record in records for term in record))
    check_size(len(records), len(headings), name)
    text = io.StringIO()
    rows = ([" ".join(record.get(term, "").split()) for term in headings] for record in records)
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows([headings, *rows])
    return text.getvalue().encode()
