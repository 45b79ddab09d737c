"""Changing a project file. Each change starts from the file as it now stands, so no other edit is lost."""

from collections.abc import Iterator, Mapping, MutableMapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import AoT, Comment, Item, Table, Whitespace

from compahtui.analyses.request import Request
from compahtui.core.words import clean_text
from compahtui.formats.writing.atomic import replacing
from compahtui.project import keys
from compahtui.project.reading import (
    FORMAT_VERSION,
    MOST_BYTES,
    ProjectError,
    entry_names,
    parse_project,
    project_text,
    unused_name,
)

_ONE_LINE = 90


@contextmanager
def _editing(path: Path) -> Iterator[tomlkit.TOMLDocument]:
    """A file with a mistake in it is refused and left alone, and so is a change that would make one."""
    before = project_text(path) if path.exists() else None
    if before is not None:
        parse_project(before, path)
    start = f"format = {FORMAT_VERSION}\ntitle = {tomlkit.item(clean_text(path.stem)).as_string()}\n"
    document = tomlkit.parse((start if before is None else before).replace("\r\n", "\n").rstrip("\n") + "\n")
    yield document
    text = tomlkit.dumps(document).rstrip("\n") + "\n"
    parse_project(text, path)
    try:
        content = text.replace("\n", "\r\n" if "\r\n" in (before or "") else "\n").encode("utf-8")
    except UnicodeEncodeError:
        raise ProjectError(f"{path} cannot hold a file name that is not UTF-8. Rename that file.") from None
    if len(content) > MOST_BYTES:
        raise ProjectError(f"{path} would grow beyond {MOST_BYTES >> 20} MB. Start another project.")
    if before != (project_text(path) if path.exists() else None):
        raise ProjectError(
            f"{path} was changed by another program just now, and is left as that made it. Try again."
        )
    with replacing(path) as stream:
        stream.write(content)


def _fill(table: MutableMapping[str, Any], values: Mapping[str, Any]) -> None:
    for name, value in values.items():
        item: Any = value
        if isinstance(value, list):
            item = tomlkit.array()
            for each in value:
                if isinstance(each, dict):
                    _fill(inline := tomlkit.inline_table(), each)
                item.append(inline if isinstance(each, dict) else each)
            item.multiline(len(item.as_string()) > _ONE_LINE and isinstance(table, Table))
        table[keys.spelled(name)] = item


def _tables(document: tomlkit.TOMLDocument) -> list[Any]:
    return list(document.get("analysis", []))


def _place(document: tomlkit.TOMLDocument, name: str, path: Path) -> int:
    names = entry_names([each.unwrap() for each in _tables(document)])
    if name not in names:
        raise ProjectError(f'{path} no longer has the entry "{name}": it was changed by another program.')
    return names.index(name)


def add_entry(path: Path, wanted_name: str, request: Request, show: Sequence[str] = ()) -> str:
    """Add a request, and give the entry's name. The first one's data and options become the project's."""
    with _editing(path) as document:
        name = unused_name(wanted_name, entry_names([each.unwrap() for each in _tables(document)]))
        for section, values in keys.shared_tables(request, path.parent).items():
            # Entries that are there already were written without this section, and it would change them.
            if values and section not in document and not _tables(document):
                _fill(table := tomlkit.table(), values)
                document[section] = table
        whole = document.unwrap()
        shared = {
            key: value
            for section in keys.SECTIONS
            for key, value in keys.normalized(whole.get(section, {})).items()
        }
        own = keys.entry_table(request, shared, path.parent)
        _fill(
            table := tomlkit.table(),
            {"name": name, "command": request.analysis, **own, **({"show": list(show)} if show else {})},
        )
        table.trivia.indent = "\n"
        _entries(document, path).append(table)
    return name


def _entries(document: tomlkit.TOMLDocument, path: Path) -> AoT:
    if "analysis" not in document:
        document["analysis"] = tomlkit.aot()
    if not isinstance(entries := document["analysis"], AoT):
        raise ProjectError(
            f"{path} lists its analyses in one array. To edit it here, put each under [[analysis]]."
        )
    return entries


def set_text(path: Path, name: str | None, key: str, text: str) -> None:
    """Set the name or the note of an entry; or with no entry, the title or the note of the project."""
    with _editing(path) as document:
        table = document if name is None else _tables(document)[_place(document, name, path)]
        if not text:
            table.pop(key, None)
        elif key in table or not isinstance(table, Table):
            table[key] = tomlkit.string(text, multiline="\n" in text)
        else:
            # The comments at a table's end belong to the next one, so they stay last.
            trailing = _take_trailing(table)
            table[key] = tomlkit.string(text, multiline="\n" in text)
            _put_trailing(table, trailing)


def _take_trailing(table: Table) -> list[Item]:
    body, taken = table.value.body, list[Item]()
    while body and isinstance(body[-1][1], Comment | Whitespace):
        taken.insert(0, body.pop()[1])
    return taken


def _put_trailing(table: Table, items: list[Item]) -> None:
    table.value.body.extend((None, item) for item in items)


def _rearrange(document: tomlkit.TOMLDocument, path: Path, order: list[int]) -> None:
    """Put the entries in this order, each with the comments that stand above it. Those left out go."""
    entries = _entries(document, path)
    tables = list(entries.body)
    before = [item for _, item in document.body[: [item for _, item in document.body].index(entries)]]
    holders = [each for each in before[-1:] if isinstance(each, Table)]
    above = [_take_trailing(holders[0]) if holders else [], *map(_take_trailing, tables)]
    for holder, place in zip(
        [holders[0] if holders else None, *(tables[k] for k in order)], [*order, len(tables)], strict=True
    ):
        comments = [each for each in above[place] if isinstance(each, Comment)]
        if place < len(tables):
            tables[place].trivia.indent = "\n" + "".join(each.as_string() for each in comments)
        elif holder is not None:
            _put_trailing(holder, above[place])
    entries.body[:] = [tables[place] for place in order]


def move_entry(path: Path, name: str, step: int) -> None:
    with _editing(path) as document:
        place, order = _place(document, name, path), list(range(len(_tables(document))))
        order.insert(min(max(place + step, 0), len(order) - 1), order.pop(place))
        _rearrange(document, path, order)


def remove_entry(path: Path, name: str) -> None:
    with _editing(path) as document:
        place = _place(document, name, path)
        _rearrange(document, path, [each for each in range(len(_tables(document))) if each != place])
