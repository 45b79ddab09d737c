"""Reading a project file. Every mistake in it is reported at once, before any work."""

import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from compahtui.analyses import ANALYSES, load_spec
from compahtui.analyses.request import Request
from compahtui.core.errors import CompahError, DataError
from compahtui.core.notice import Notice
from compahtui.core.options import Options
from compahtui.core.setting_refs import worded
from compahtui.core.words import clean_text, counted
from compahtui.files.source import Source
from compahtui.project import keys

FORMAT_VERSION = 1
MOST_BYTES = 2 << 20
MOST_ENTRIES = 200
_MOST_MISTAKES = 12
_TOP_KEYS = ("format", "title", "note", "data", "options", "look", "analysis")
ENTRY_KEYS = ("name", "command", "note", "show")


class ProjectError(DataError):
    title = "A problem with the project"


@dataclass(frozen=True)
class Entry:
    name: str
    request: Request
    portable: Request
    """The same with its paths as the file gives them, relative to the project."""
    note: str = ""
    show: tuple[str, ...] = ()
    """The views that go into the report; with none, the usual ones."""
    notices: tuple[Notice, ...] = ()

    @property
    def heading(self) -> str:
        return self.name[:1].upper() + self.name[1:] if self.name.islower() else self.name


@dataclass(frozen=True)
class Project:
    path: Path
    title: str
    note: str
    entries: tuple[Entry, ...]
    source: Source | None
    options: Options
    """These two are what the sections say."""

    def inputs(self) -> list[Path]:
        return list(
            dict.fromkeys([self.path, *(path for each in self.entries for path in each.request.inputs())])
        )

    @property
    def usual_folder(self) -> Path:
        return self.path.with_name(f"{self.path.stem}-report")


def is_project(path: Path) -> bool:
    return path.suffix.lower() == ".toml"


def project_text(path: Path) -> str:
    try:
        if path.exists() and not path.is_file():
            raise ProjectError(f"{path} is not a file. Name a project, such as harbour.toml.")
        with path.open("rb") as stream:
            content = stream.read(MOST_BYTES + 1)
        if len(content) > MOST_BYTES:
            raise ProjectError(
                f"{path} is over {MOST_BYTES >> 20} MB, too large for a project. Check that it is one."
            )
        return content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except OSError as error:
        raise ProjectError(f"Cannot read {path}: {error.strerror}. Check its name and folder.") from None
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise ProjectError(
            f"{path}, line {line}: this is not UTF-8 text. If it is a project, save it as UTF-8."
        ) from None


def read_project(path: Path) -> Project:
    """The project, all of whose files are there to be read."""
    project = parse_project(project_text(path), path)
    if not project.entries:
        raise ProjectError(f"{path} has no [[analysis]] yet. Add one, or press P on a result in the app.")
    absent = {
        each: entry
        for entry in reversed(project.entries)
        for each in entry.request.inputs()
        if not each.is_file()
    }
    _refuse(
        path,
        [
            f'analysis "{entry.name}": there is no file {each}. Paths start from the project\'s folder.'
            for each, entry in absent.items()
        ],
    )
    return project


def parse_project(text: str, path: Path) -> Project:
    whole = _parsed(text, path)
    mistakes = [keys.unknown(key, _TOP_KEYS) for key in whole if key not in _TOP_KEYS]
    mistakes += [
        f"{key} must be a text in quotes."
        for key in ("title", "note")
        if not isinstance(whole.get(key, ""), str)
    ]
    shared: dict[str, Any] = {}
    for section, known in keys.SECTIONS.items():
        table = whole.get(section, {})
        found = (
            list(keys.mistakes(table, known))
            if isinstance(table, dict)
            else [f"write it as a table, under [{section}]."]
        )
        mistakes += [f"[{section}]: {each}" for each in found]
        shared |= {} if found else keys.normalized(table)
    tables = whole.get("analysis", [])
    if not (isinstance(tables, list) and all(isinstance(each, dict) for each in tables)):
        _refuse(path, [*mistakes, "each analysis stands under its own [[analysis]], in double brackets."])
    if len(tables) > MOST_ENTRIES:
        _refuse(path, [f"it has {len(tables):,} analyses, and the limit is {MOST_ENTRIES}. Split it."])

    entries, shared_are_sound, names = [], not mistakes, entry_names(tables)
    for number, (name, table) in enumerate(zip(names, tables, strict=True), 1):
        found = list(_entry_mistakes(table))
        if name.casefold() in map(str.casefold, names[: number - 1]):
            found.append("an earlier analysis has this name. Give each its own.")
        if not found and shared_are_sound:
            try:
                entries.append(_entry(name, table, shared, path.parent))
            except CompahError as error:
                found.append(error.template)
        mistakes += [f'analysis {number} ("{name}"): {each}' for each in found]
    _refuse(path, mistakes)
    try:
        source, options = keys.shared_source(shared, path.parent), keys.options_from(shared, path.parent)[0]
    except CompahError as error:
        raise ProjectError(f"{path}: {worded(error.template, keys.as_key)}") from None
    return Project(
        path,
        clean_text(whole.get("title", "")) or clean_text(path.stem),
        whole.get("note", ""),
        tuple(entries),
        source,
        options,
    )


def entry_names(tables: list[dict[str, Any]]) -> list[str]:
    """An entry without a name goes by its command, numbered where that repeats."""
    names = [clean_text(str(table.get("name", ""))) for table in tables]
    for place, table in enumerate(tables):
        names[place] = names[place] or unused_name(clean_text(str(table.get("command", "analysis"))), names)
    return names


def unused_name(wanted: str, taken: list[str]) -> str:
    name, copy = wanted, 1
    while name.casefold() in map(str.casefold, taken):
        copy += 1
        name = f"{wanted} {copy}"
    return name


def _parsed(text: str, path: Path) -> dict[str, Any]:
    try:
        whole = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        cause = "it is nested too deeply" if isinstance(error, RecursionError) else clean_text(str(error))
        raise ProjectError(
            f"{path} is not valid TOML: {cause}. Text needs quotes, and a path forward slashes."
        ) from None
    version = whole.get("format")
    if type(version) is not int or version < 1:
        raise ProjectError(
            f"{path} does not say its format. If it is a project, start it with the line: format = "
            f"{FORMAT_VERSION}"
        )
    if version > FORMAT_VERSION:
        raise ProjectError(
            f"{path} has format {version}, from a newer compahtui; this one reads up to "
            f"{FORMAT_VERSION}. Upgrade to open it."
        )
    return whole


def _entry_mistakes(table: Mapping[str, Any]) -> Iterator[str]:
    for key in ("name", "note"):
        if not isinstance(table.get(key, ""), str):
            yield f"{key} must be a text in quotes."
    if not all(isinstance(each, str) for each in keys.as_list(table.get("show", []))):
        yield 'show takes the names of tables and figures, as in show = ["tree"].'
    command = table.get("command")
    if command is None:
        yield from (
            keys.unknown(key, ENTRY_KEYS)
            for key in table
            if key not in ENTRY_KEYS and keys.nearest(key, ["command"])
        )
        yield f"it has no command. Give it one of: {', '.join(ANALYSES)}."
    elif not isinstance(command, str) or command not in ANALYSES:
        yield keys.unknown(str(command), ANALYSES, "command")
    else:
        own = {key: value for key, value in table.items() if key not in ENTRY_KEYS}
        yield from keys.mistakes(own, keys.known_to(load_spec(command)), ENTRY_KEYS)


def _entry(name: str, table: Mapping[str, Any], shared: Mapping[str, Any], folder: Path) -> Entry:
    spec = load_spec(table["command"])
    own = keys.normalized({key: value for key, value in table.items() if key not in ENTRY_KEYS})
    request, notices = keys.request_from(spec, shared, own, folder)
    portable = replace(request, **keys.sources_from(spec, {**shared, **own}, request.options, Path()))
    return Entry(
        name, request, portable, table.get("note", ""), tuple(keys.as_list(table.get("show", []))), notices
    )


def _refuse(path: Path, mistakes: list[str]) -> None:
    mistakes = [worded(each, keys.as_key) for each in mistakes]
    if len(mistakes) == 1:
        raise ProjectError(f"{path}, {mistakes[0]}")
    if mistakes:
        lines = [f"  {each}" for each in mistakes[:_MOST_MISTAKES]] + ["  …"] * (
            len(mistakes) > _MOST_MISTAKES
        )
        raise ProjectError("\n".join([f"{path} has {counted(len(mistakes), 'mistake')}:", *lines]))
