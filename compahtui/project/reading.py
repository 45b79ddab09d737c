"""Reading a project file. Every mistake in it is reported at once, before any work."""

import re
import tomllib
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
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
from compahtui.formats.decoding import encoding_of
from compahtui.project import keys
from compahtui.project.folder import last_record
from compahtui.project.toml_text import beyond_limits

FORMAT_VERSION = 1
MOST_BYTES = 2 << 20
MOST_ENTRIES = 200
_MOST_MISTAKES = 12
_TOP_KEYS = ("format", "title", "note", "data", "options", "look", "labels", "report", "analysis")
_REPORT_KEYS = ("template", "checked", "why")
ENTRY_KEYS = ("name", "command", "note", "show", "other-setups")


class ProjectError(DataError):
    title = "A problem with the project"


@dataclass(frozen=True)
class TextEntry:
    """A section of the report that is the user's words alone, such as a Discussion."""

    name: str
    note: str
    """In Markdown."""

    @property
    def heading(self) -> str:
        return self.name[:1].upper() + self.name[1:] if self.name.islower() else self.name


@dataclass(frozen=True)
class Entry(TextEntry):
    """A section with an analysis."""

    request: Request
    portable: Request
    """The same with its paths as the file gives them, relative to the project."""
    show: tuple[str, ...] = ()
    """The views that go into the report; with none, the usual ones."""
    notices: tuple[Notice, ...] = ()
    other_setups: bool = False
    """Whether to say if its findings hold under the other usual set-ups."""


@dataclass(frozen=True)
class Project:
    path: Path
    title: str
    note: str
    sections: tuple[TextEntry, ...]
    """Every entry, with or without an analysis."""
    source: Source | None
    options: Options
    """These two are what [data] and [options] say."""
    labels: Mapping[str, str] = field(default_factory=dict)
    """The name to print for a factor, a level, a variable or a measure. A key may be "Factor=level"."""
    template: Path | None = None
    checked: tuple[str, ...] = ()
    """The codes of the warnings that stand only in the record."""
    why: str = ""
    """The reason for the set-up, in Markdown, which opens the Methods."""

    @property
    def entries(self) -> list[Entry]:
        return [each for each in self.sections if isinstance(each, Entry)]

    def inputs(self) -> list[Path]:
        data = (path for each in self.entries for path in each.request.inputs())
        return list(dict.fromkeys([self.path, *data, *filter(None, [self.template])]))

    @property
    def usual_folder(self) -> Path:
        """NAME-report beside the file; or the file's own folder, where it is a draft that was built there."""
        beside = self.path.with_name(f"{self.path.stem}-report")
        drafted = self.path.name in last_record(self.path.parent)["inputs"] and not beside.exists()
        return self.path.parent if drafted else beside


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
        return content.decode(encoding_of(content)).lstrip("\ufeff")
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
    places = {each: f'analysis "{entry.name}"' for each, entry in absent.items()}
    places |= {project.template: "[report]"} if project.template and not project.template.is_file() else {}
    advice = "Paths start from the project's folder."
    _refuse(path, [f"{place}: there is no file {each}. {advice}" for each, place in places.items()])
    return project


def parse_project(text: str, path: Path) -> Project:
    whole = parse_toml(text, path)
    mistakes, tables = list(_section_mistakes(whole)), whole.get("analysis", [])
    if not (isinstance(tables, list) and all(isinstance(each, dict) for each in tables)):
        _refuse(path, [*mistakes, "each analysis stands under its own [[analysis]], in double brackets."])
    if len(tables) > MOST_ENTRIES:
        _refuse(path, [f"it has {len(tables):,} analyses, and the limit is {MOST_ENTRIES}. Split it."])
    sound = () if mistakes else keys.SECTIONS
    shared = {key: value for each in sound for key, value in keys.normalized(whole.get(each, {})).items()}

    entries, names = [], entry_names(tables)
    for number, (name, table) in enumerate(zip(names, tables, strict=True), 1):
        found = list(_entry_mistakes(table))
        if name.casefold() in map(str.casefold, names[: number - 1]):
            found.append("an earlier analysis has this name. Give each its own.")
        if sound and not found:
            try:
                entries.append(_entry(name, table, shared, path.parent))
            except CompahError as error:
                found.append(error.template)
        mistakes += [f'analysis {number} ("{name}"): {each}' for each in found]
    _refuse(path, mistakes)
    return _project(path, whole, shared, entries)


def _project(
    path: Path, whole: Mapping[str, Any], shared: Mapping[str, Any], entries: list[TextEntry]
) -> Project:
    report, folder = whole.get("report", {}), path.parent
    try:
        return Project(
            path,
            clean_text(whole.get("title", "")) or clean_text(path.stem),
            whole.get("note", ""),
            tuple(entries),
            keys.shared_source(shared, folder),
            keys.options_from(shared, folder)[0],
            {key: clean_text(label) for key, label in _flat_labels(whole.get("labels", {})).items()},
            keys.located(folder, Path(report["template"])) if report.get("template") else None,
            tuple(keys.as_list(report.get("checked", []))),
            report.get("why", ""),
        )
    except CompahError as error:
        raise ProjectError(f"{path}: {worded(error.template, keys.as_line)}") from None


def _flat_labels(labels: Mapping[str, Any]) -> dict[str, Any]:
    """Return the labels with those under [labels.Zone] as "Zone=Inner"."""
    flat = {key: label for key, label in labels.items() if not isinstance(label, dict)}
    for factor, levels in labels.items():
        flat |= {f"{factor}={key}": label for key, label in levels.items()} if factor not in flat else {}
    return flat


def _not_texts(table: Mapping[str, Any], names: Iterable[str]) -> Iterator[str]:
    for key in names:
        if not isinstance(table.get(key, ""), str):
            yield f"{clean_text(key)[:60]} must be a text in quotes."


def _report_mistakes(table: Mapping[str, Any]) -> Iterator[str]:
    yield from (keys.unknown(key, _REPORT_KEYS) for key in table if key not in _REPORT_KEYS)
    yield from _not_texts(table, ["template", "why"])
    yield from filter(None, [keys.escaped_path("template", table.get("template"))])
    if not all(isinstance(each, str) for each in keys.as_list(table.get("checked", []))):
        yield 'checked takes the codes of warnings, as in checked = ["similar-names"].'


def _label_mistakes(table: Mapping[str, Any]) -> Iterator[str]:
    labels = _flat_labels(table)
    yield from _not_texts(labels, labels)
    for key, label in labels.items():
        if isinstance(label, str) and not clean_text(label):
            yield f"{clean_text(key)[:60]} has an empty label. Give it one, or remove the line."


def _section_mistakes(whole: Mapping[str, Any]) -> Iterator[str]:
    yield from (keys.unknown(key, _TOP_KEYS) for key in whole if key not in _TOP_KEYS)
    yield from _not_texts(whole, ("title", "note"))
    checks: dict[str, Callable[[Mapping[str, Any]], Iterable[str]]] = {
        **{section: partial(keys.mistakes, known=known) for section, known in keys.SECTIONS.items()},
        "labels": _label_mistakes,
        "report": _report_mistakes,
    }
    for section, check in checks.items():
        table = whole.get(section, {})
        found = check(table) if isinstance(table, dict) else [f"write it as a table, under [{section}]."]
        yield from (f"[{section}]: {each}" for each in found)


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


def parse_toml(text: str, path: Path) -> dict[str, Any]:
    if fault := beyond_limits(text):
        raise ProjectError(f"{path}, {fault}, which is the limit. Check that this TOML file is a project.")
    try:
        whole = tomllib.loads(text)
    except ValueError as error:
        escape = re.match("Unescaped '.' in|Invalid hex value|Escaped character", str(error))
        advice = keys.BACKSLASHES.capitalize() if escape else "Text needs quotes."
        raise ProjectError(f"{path} is not valid TOML: {clean_text(str(error))}. {advice}") from None
    version = whole.get("format")
    if isinstance(version, str) and re.fullmatch(r"\d{1,3}", version):
        raise ProjectError(f"{path}: format is a number. Take away the quotes: format = {version}")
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
    yield from _not_texts(table, ("name", "note"))
    if table.keys() == {"name", "note"}:
        return
    if not isinstance(table.get("other-setups", False), bool):
        yield "other-setups is true or false, without quotes."
    if not all(isinstance(each, str) for each in keys.as_list(table.get("show", []))):
        yield 'show takes the names of tables and figures, as in show = ["tree"].'
    command = table.get("command")
    if command is None:
        yield from (
            keys.unknown(key, ENTRY_KEYS)
            for key in table
            if key not in ENTRY_KEYS and keys.nearest(key, ["command"])
        )
        yield f"it has no command. Give it one of: {', '.join(ANALYSES)}. Text has only name and note."
    elif not isinstance(command, str) or command not in ANALYSES:
        yield keys.unknown(str(command), ANALYSES, "command")
    else:
        own = {key: value for key, value in table.items() if key not in ENTRY_KEYS}
        yield from keys.mistakes(own, keys.known_to(load_spec(command)), ENTRY_KEYS)


def _entry(name: str, table: Mapping[str, Any], shared: Mapping[str, Any], folder: Path) -> TextEntry:
    if "command" not in table:
        return TextEntry(name, table["note"])
    spec = load_spec(table["command"])
    own = keys.normalized({key: value for key, value in table.items() if key not in ENTRY_KEYS})
    request, notices = keys.request_from(spec, shared, own, folder)
    portable = replace(request, **keys.sources_from(spec, {**shared, **own}, request.options, Path()))
    show = tuple(keys.as_list(table.get("show", [])))
    return Entry(
        name, table.get("note", ""), request, portable, show, notices, table.get("other-setups", False)
    )


def _refuse(path: Path, mistakes: list[str]) -> None:
    mistakes = [worded(each, keys.as_line) for each in mistakes]
    if len(mistakes) == 1:
        raise ProjectError(f"{path}, {mistakes[0]}")
    if mistakes:
        lines = [f"  {each}" for each in mistakes[:_MOST_MISTAKES]] + ["  …"] * (
            len(mistakes) > _MOST_MISTAKES
        )
        raise ProjectError("\n".join([f"{path} has {counted(len(mistakes), 'mistake')}:", *lines]))
