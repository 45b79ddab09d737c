"""A Darwin Core archive as one list of records, after the Darwin Core Text Guide (TDWG).

meta.xml says which files hold the events and the occurrences, how they are written, and each column's term.
"""

import csv
import io
import posixpath
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple
from xml.etree import ElementTree

from compahtui.core.errors import DataError
from compahtui.core.words import clean_text
from compahtui.formats.limits import check_size

if TYPE_CHECKING:
    from zipfile import ZipFile

_MEASUREMENTS = ("MeasurementOrFact", "ExtendedMeasurementOrFact")
_MOST_MEASUREMENTS = 50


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
    tables: dict[str, ElementTree.Element] = {}
    for table in (*root.iterfind("{*}core"), *root.iterfind("{*}extension")):
        tables.setdefault(_local(table.get("rowType", "")), table)
    if "Occurrence" not in tables:
        raise DataError(
            f"{name} is a Darwin Core archive with no occurrences, so it holds no samples. "
            "Open an archive of occurrences, or of sampling events."
        )

    def rows(kind: str) -> list[_Row]:
        return list(_rows(archive, posixpath.dirname(meta), tables[kind], name)) if kind in tables else []

    by_event = next(iter(tables)) == "Event"
    occurrences, events = rows("Occurrence"), rows("Event") if by_event else []
    _add_measurements([row for kind in _MEASUREMENTS for row in rows(kind)], occurrences, events)
    return _as_text(_joined(events, occurrences) if by_event else [row.terms for row in occurrences], name)


def _local(term: str) -> str:
    return re.split("[/#:]", term)[-1]


def _rows(archive: "ZipFile", folder: str, table: ElementTree.Element, name: str) -> Iterator[_Row]:
    separator = table.get("fieldsTerminatedBy", ",").replace("\\t", "\t")
    quote = table.get("fieldsEnclosedBy", '"')
    for location in table.iterfind("{*}files/{*}location"):
        member = posixpath.normpath(posixpath.join(folder, (location.text or "").strip()))
        try:
            text = archive.read(member).decode(table.get("encoding") or "utf-8").lstrip("\ufeff")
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
    keys = [int(key.get("index") or 0) for key in (*table.iterfind("{*}id"), *table.iterfind("{*}coreid"))]
    for cells in filter(any, lines):
        values = (
            (term, (cells[index].strip() if 0 <= index < len(cells) else "") or default)
            for term, index, default in fields
        )
        yield _Row(cells[keys[0]].strip() if keys else "", {term: value for term, value in values if value})


def _add_measurements(measurements: list[_Row], occurrences: list[_Row], events: list[_Row]) -> None:
    """Each type of measurement becomes a column of the occurrence that it names, or else of its core row."""
    by_id = {(row.key, row.terms.get("occurrenceID")): row for row in occurrences}
    core, headings = {row.key: row for row in events or occurrences}, set[str]()
    for key, terms in measurements:
        owner = by_id.get((key, terms["occurrenceID"])) if "occurrenceID" in terms else core.get(key)
        if owner is None or "measurementType" not in terms or "measurementValue" not in terms:
            continue
        unit = f" ({terms['measurementUnit']})" if "measurementUnit" in terms else ""
        if (heading := terms["measurementType"] + unit) in headings or len(headings) < _MOST_MEASUREMENTS:
            headings.add(heading)
            # Several values are all kept, so that none of them can pass for the only one.
            owner.terms[heading] = " | ".join(
                filter(None, (owner.terms.get(heading), terms["measurementValue"]))
            )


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
