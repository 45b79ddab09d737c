"""A request as the keys of a TOML table, and back. The keys are the flags' names."""

import json
import os
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from compahtui.analyses import ANALYSES, load_spec
from compahtui.analyses.request import Request, SecondRun, options_read, unread_options
from compahtui.analyses.spec import AnalysisSpec
from compahtui.core.errors import CompahError, DataError
from compahtui.core.notice import Notice
from compahtui.core.options import Options
from compahtui.core.setting_refs import Reference, worded
from compahtui.core.settings import Coded, Kind, Repeated, Setting, Settings, Switch, Word
from compahtui.core.words import clean_text, listed
from compahtui.files.option_sources import read_comm
from compahtui.files.source import IN_MEMORY, STANDARD_INPUT, FilePath, Selection, Source
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.render.look import Look

Known = Mapping[str, Setting]


def _own(name: str, kind: Kind) -> dict[str, Setting]:
    return {name: Setting(name, None, kind, name, "")}


SECTIONS: dict[str, Known] = {
    "data": {
        **_own("file", FilePath()),
        **Layout.declared(),
        **Selection.declared(),
        **_own("sheet", Repeated(Kind())),
    },
    "options": {**_own("comm", FilePath()), **Options.declared()},
    "look": Look.declared(),
}
_SECOND_RUN = {**_own("versus", Repeated(Kind())), **_own("versus_data", FilePath())}
BACKSLASHES = (
    "between double quotes a backslash starts a code, as \\n is a new line. A path takes forward slashes."
)
_WRITING = ("out", "export", "force")


def spelled(name: str) -> str:
    return name.replace("_", "-")


def normalized(table: Mapping[str, Any]) -> dict[str, Any]:
    """By the settings' own names. TOML has no null, so an empty text unsets what a section set."""
    return {key.replace("-", "_"): None if value == "" else value for key, value in table.items()}


def as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def as_line(reference: Reference) -> str:
    """Return a reference to a setting as a line of a project, or as its key if it has no value."""
    if reference.name == "force":
        return "--force"
    key = spelled(reference.name)
    return key if reference.value is None else f"{key} = {json.dumps(reference.value, ensure_ascii=False)}"


def as_key(reference: Reference) -> str:
    """Return a reference to a setting with its place in a project: `sheet = "Data" under [data]`."""
    if reference.name == "force":
        return as_line(reference)
    section = next((f"under [{name}]" for name, known in SECTIONS.items() if reference.name in known), "")
    return f"{'the key ' * (reference.value is None)}{as_line(reference)} {section or 'in its [[analysis]]'}"


def in_keys(template: str) -> str:
    """Return a message in a project's words. Settings that stand side by side share their place."""
    return re.sub(r" (under \[\w+\]|in its \[\[analysis\]\])(?= [\w-]+ = )", ",", worded(template, as_key))


def known_to(spec: AnalysisSpec[Any]) -> Known:
    shared = {name: each for known in SECTIONS.values() for name, each in known.items()}
    return {**spec.settings.declared(), **(_SECOND_RUN if spec.needs == "other run" else {}), **shared}


def nearest(word: str, known: Collection[str]) -> str:
    return "".join(get_close_matches(spelled(word).lower(), [spelled(each) for each in known], 1))


def unknown(word: str, known: Collection[str], what: str = "key") -> str:
    near = nearest(word, known)
    advice = (
        f'Did you mean "{near}"?' if near else f"There are {listed([spelled(each) for each in known], 20)}."
    )
    return f'there is no {what} "{clean_text(word)[:60]}". {advice}'


def mistakes(table: Mapping[str, Any], known: Known, also: Collection[str] = ()) -> Iterator[str]:
    """What is wrong with each key or its value. `also` are valid keys that someone else checks."""
    for (name, value), key in zip(normalized(table).items(), table, strict=False):
        if name in known:
            yield from _wrong_value(known[name], value)
        elif name in _WRITING:
            yield f'there is no key "{key}": a build writes only its own files, in its own folder. Remove it.'
        elif homes := _where_key_belongs(name):
            near = (
                f' Did you mean "{nearest(key, [*known, *also])}"?' if nearest(key, [*known, *also]) else ""
            )
            yield f'the key "{key}" belongs {" or ".join(homes[:3])}, not here.{near}'
        else:
            yield unknown(key, [*also, *known])


def _where_key_belongs(name: str) -> list[str]:
    sections = [f"under [{section}]" for section, known in SECTIONS.items() if name in known]
    return sections or [
        f'to command "{each}"' for each in ANALYSES if name in load_spec(each).settings.declared()
    ]


def escaped_path(key: str, value: Any) -> str:
    """Return the mistake in a Windows path whose backslashes TOML took for escapes; nothing in any other."""
    path = value.get("file") if isinstance(value, dict) else value
    if not (isinstance(path, str) and re.search(r"[\b\t\n\f\r]", path)):
        return ""
    typed = clean_text(json.dumps(path, ensure_ascii=False))[:200]
    return f"{key} = {typed}: {BACKSLASHES} Write " + re.sub(r"\\+", "/", typed) + "."


def _wrong_value(setting: Setting, value: Any) -> Iterator[str]:
    key, kind = spelled(setting.name), setting.single
    takes_any_text = type(kind).parse is Kind.parse
    for one in as_list(value) if setting.repeats else [value]:
        if isinstance(kind, FilePath) and (fault := escaped_path(key, one)):
            yield fault
            return
        if (takes_any_text and isinstance(one, list | dict)) or (
            isinstance(one, bool) and not isinstance(kind, Switch)
        ):
            yield (
                f"{key} cannot be {json.dumps(one, default=str)[:60]}. It takes "
                f"{'texts' if setting.repeats else 'one text'} in quotes."
            )
            return
    try:
        if value is not None or not (setting.default is None or setting.repeats):
            setting.kind.parse(value)
    except CompahError as error:
        yield f"{key}: {error.template}"
    except (ValueError, TypeError) as expected:
        names = (
            [each.name for each in kind.choices]
            if isinstance(kind, Coded)
            else list(kind.meanings)
            if isinstance(kind, Word)
            else []
        )
        near = nearest(str(value), names)
        advice = f'Did you mean "{near}"?' if near else f"It takes {expected}."
        yield f'{key} cannot be "{clean_text(str(value or ""))[:60]}". {advice}'


def located(folder: Path, path: Path) -> Path:
    """A path typed on Windows serves on any system. A look at a network share would contact its host."""
    text = str(path).replace("\\", "/")
    if text.startswith("//") or "\0" in text:
        raise DataError(
            f"a project cannot read {clean_text(str(path))}. Put the file in or near the project's folder."
        )
    return folder / text


def relative(path: Path, folder: Path) -> str:
    """With forward slashes, which every system takes."""
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # On another drive.
        return path.absolute().as_posix()


def moved_paths(table: Mapping[str, Any], old: Path, new: Path) -> dict[str, Any]:
    """Return the keys of a table that name files, as a project in the folder `new` must write them."""

    def moved(kind: FilePath, value: Any) -> Any:
        if isinstance(value, list):
            return [moved(kind, each) for each in value]
        if isinstance(value, dict):
            return {**value, "file": moved(FilePath(), value["file"])}
        path = relative(located(old, kind.path(str(value))), new)
        return kind.with_path(str(value), Path(path)).replace(str(Path(path)), path, 1)

    kinds = {name: each.single for known in (*SECTIONS.values(), _SECOND_RUN) for name, each in known.items()}
    return {
        key: moved(kind, value)
        for key, value in table.items()
        if value and old != new and isinstance(kind := kinds.get(key.replace("-", "_")), FilePath)
    }


def _given(kind: type[Settings], values: Mapping[str, Any]) -> dict[str, Any]:
    own = kind.own(values)
    return {
        name: () if value is None and kind.declared()[name].repeats else value for name, value in own.items()
    }


def _source(values: Mapping[str, Any]) -> Source:
    if values.get("file") in (None, str(STANDARD_INPUT)):
        raise DataError('it needs data. Name a file under [data], as in file = "survey.xlsx".')
    return Source.given(Path(str(values["file"])), {**_given(Layout, values), **_given(Selection, values)})


def sources_from(
    spec: AnalysisSpec[Any], values: Mapping[str, Any], options: Options, folder: Path
) -> dict[str, Any]:
    """A request's `source` and `versus`."""
    if spec.needs == "nothing":
        return {"source": None, "versus": None}
    source, versus = _source(values), None
    changes, second = as_list(values.get("versus") or []), values.get("versus_data")
    if changes or second:
        versus = SecondRun.described(
            SecondRun(source, options), list(map(str, changes)), Path(str(second)) if second else None
        )
        versus = replace(versus, source=versus.source.moved(lambda path: located(folder, path)))
    return {"source": source.moved(lambda path: located(folder, path)), "versus": versus}


def options_from(values: Mapping[str, Any], folder: Path) -> tuple[Options, tuple[Path, ...]]:
    files = (located(folder, Path(str(values["comm"]))),) if values.get("comm") else ()
    if files and not files[0].is_file():
        raise DataError(f"there is no file {files[0]}. Paths start from the project's folder.")
    return (read_comm(files[0]) if files else Options()).changed(_given(Options, values)), files


def request_from(
    spec: AnalysisSpec[Any], shared: Mapping[str, Any], own: Mapping[str, Any], folder: Path
) -> tuple[Request, tuple[Notice, ...]]:
    """An entry's own keys beat those of the sections."""
    values = {**shared, **own}
    options, option_files = options_from(values, folder)
    request = Request(
        spec.name,
        options=options,
        settings=spec.settings().changed(_given(spec.settings, own)),
        option_files=option_files,
        look=Look().changed(_given(Look, values)),
        **sources_from(spec, values, options, folder),
    )
    return request, unread_options(spec, Options.own(own))


def _written(setting: Setting, value: Any) -> Any:
    def one(each: Any) -> Any:
        if isinstance(setting.single, Coded):
            return setting.single.find(each).name if setting.single.by_name else each
        return each if isinstance(each, str | int | float) else setting.single.text(each)

    return "" if value is None else [one(each) for each in value] if setting.repeats else one(value)


def _differences(ours: Settings, theirs: Settings | None = None) -> dict[str, Any]:
    return {name: _written(ours.declared()[name], value) for name, value in ours.differences(theirs).items()}


def _portable(source: Source, folder: Path) -> Source:
    if source.path in (STANDARD_INPUT, *IN_MEMORY):
        raise DataError(
            "These data are in no file, so a project cannot hold them. Export them, and open that file."
        )
    return source.moved(lambda path: Path(relative(path, folder)))


def _data_table(source: Source, base: Source | None) -> dict[str, Any]:
    """What makes `source` of `base`, or of nothing."""
    table: dict[str, Any] = {} if base and base.path == source.path else {"file": source.path.as_posix()}
    table |= _differences(source.layout, base.layout if base else None) | _differences(
        source.selection, base.selection if base else None
    )
    for name, value in table.items():
        if name == "add":
            added = (
                {"file": part.path.as_posix(), **_differences(part.layout)} for part in source.parts()[1:]
            )
            table[name] = [part if len(part) > 1 else part["file"] for part in added]
        elif value and isinstance(SECTIONS["data"][name].kind, FilePath):
            table[name] = Path(value).as_posix()
    return table


def shared_tables(request: Request, folder: Path) -> dict[str, dict[str, Any]]:
    """The sections of a project that starts with this request. The seed is spelled out, for all to see."""
    data = _data_table(_portable(request.source, folder), None) if request.source else {}
    return {"data": data, "options": {**_differences(request.options), "seed": request.options.seed}}


def shared_source(shared: Mapping[str, Any], folder: Path) -> Source | None:
    return _source(shared).moved(lambda path: located(folder, path)) if shared.get("file") else None


def entry_table(request: Request, shared: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    """The keys that make this request in a project with these sections."""
    table, source = _differences(request.settings), request.source and _portable(request.source, folder)
    if source and request.versus:
        second = SecondRun(_portable(request.versus.source, folder), request.versus.options)
        changes, path = second.changes_from(SecondRun(source, request.options))
        table |= ({"versus_data": path.as_posix()} if path else {}) | ({"versus": changes} if changes else {})
    options = _differences(request.options, options_from(shared, folder)[0])
    table |= {name: value for name, value in options.items() if name in options_read(request.spec)}
    if source:
        base = shared_source(shared, folder)
        data = _data_table(source, base and _portable(base, folder))
        if data and isinstance(shared.get("sheet"), list):
            # The section's further sheets would be added again.
            data |= {"sheet": source.layout.sheet or "", "add": _data_table(source, None).get("add", [])}
        table |= data
    return table | _differences(request.look, Look().changed(_given(Look, shared)))
