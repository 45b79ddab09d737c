"""Changing a project's text. Only the table that changes is written anew, so comments stay where they are."""

from collections.abc import Iterator, Mapping, MutableMapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import AoT, InlineTable

from compahtui.analyses.request import Request
from compahtui.core.words import clean_text
from compahtui.files.opening import Opened
from compahtui.files.source import Source
from compahtui.formats.writing.atomic import replacing
from compahtui.project import keys
from compahtui.project.reading import (
    FORMAT_VERSION,
    MOST_BYTES,
    ProjectError,
    entry_names,
    parse_project,
    parse_toml,
    project_text,
    unused_name,
)
from compahtui.project.toml_text import Block, split_blocks

_ONE_LINE = 90


def _fill(table: MutableMapping[str, Any], values: Mapping[str, Any]) -> None:
    """Set these keys. None removes one."""
    for name, value in values.items():
        item: Any = tomlkit.string(value, multiline="\n" in value) if isinstance(value, str) else value
        if isinstance(value, list):
            item = tomlkit.array()
            for each in value:
                if isinstance(each, dict):
                    _fill(inline := tomlkit.inline_table(), each)
                item.append(inline if isinstance(each, dict) else each)
            item.multiline(len(item.as_string()) > _ONE_LINE and not isinstance(table, InlineTable))
        if value is None:
            table.pop(name, None)
        else:
            table[name] = item


def _spelled(values: Mapping[str, Any]) -> dict[str, Any]:
    """Return settings under their keys, and so too the layouts of added files."""
    return {
        keys.spelled(name): [_spelled(each) if isinstance(each, dict) else each for each in value]
        if isinstance(value, list)
        else value
        for name, value in values.items()
    }


@dataclass
class ProjectText:
    """A project that is being edited. Its paths start from the folder of `path`, which need not exist."""

    path: Path
    blocks: list[Block]
    newline: str = "\n"

    @classmethod
    def of(cls, text: str, path: Path) -> "ProjectText":
        """Start from this text, or with none from a title alone. A text with a mistake is refused."""
        title = tomlkit.item(clean_text(path.stem)).as_string()
        text = text or f"format = {FORMAT_VERSION}\ntitle = {title}\n"
        parse_project(text, path)
        blocks = split_blocks(text.replace("\r\n", "\n").rstrip("\n") + "\n")
        return cls(path, blocks, "\r\n" if "\r\n" in text else "\n")

    def text(self) -> str:
        """Return the whole text. A change that has made a mistake is refused here."""
        text = self._joined().replace("\n", self.newline)
        try:
            if len(text.encode("utf-8")) > MOST_BYTES:
                raise ProjectError(
                    f"{self.path} would grow beyond {MOST_BYTES >> 20} MB. Start another project."
                )
        except UnicodeEncodeError:
            raise ProjectError(
                f"{self.path} cannot hold a file name that is not UTF-8. Rename that file."
            ) from None
        parse_project(text, self.path)
        return text

    def _joined(self) -> str:
        return "".join(block.text for block in self.blocks).rstrip("\n") + "\n"

    def _whole(self) -> dict[str, Any]:
        return parse_toml(self._joined(), self.path)

    def _entries(self) -> dict[str, Block]:
        names = entry_names(self._whole().get("analysis", []))
        blocks = [block for block in self.blocks if block.name == "analysis"]
        if len(names) != len(blocks):
            raise ProjectError(
                f"{self.path} lists its analyses in one array. To edit it here, put each under [[analysis]]."
            )
        return dict(zip(names, blocks, strict=True))

    def _entry(self, name: str) -> Block:
        if name not in (entries := self._entries()):
            raise ProjectError(f'{self.path} no longer has the entry "{name}": another program changed it.')
        return entries[name]

    @staticmethod
    def _change(block: Block, section: str | None, values: Mapping[str, Any]) -> None:
        document = tomlkit.parse(block.text)
        table: Any = document[section] if section else document
        _fill(table[0] if isinstance(table, AoT) else table, values)
        block.text = tomlkit.dumps(document)

    def set_keys(self, entry: str | None, values: Mapping[str, Any]) -> None:
        """Set keys of an entry, or with no entry those at the top. None removes a key."""
        block = self.blocks[0] if entry is None else self._entry(entry)
        self._change(block, None if entry is None else "analysis", values)

    def set_section(self, section: str, values: Mapping[str, Any]) -> None:
        """Set keys of a section such as [labels]. A new section stands before the first entry."""
        block = next((each for each in self.blocks if each.name == section), None)
        if block is None and section in self._whole():
            block = self.blocks[0]  # It is written as dotted keys, or in braces.
        elif block is None:
            place = next(k for k, each in enumerate(self.blocks) if each.name in ("analysis", "end"))
            self.blocks.insert(place, block := Block(section, f"\n[{section}]\n"))
        self._change(block, section, values)

    def set_label(self, key: str, label: str | None) -> None:
        """Set or remove a label. Those under [labels.Zone] are first written as "Zone=Inner"."""
        factor = key.partition("=")[0]
        if isinstance(levels := self._whole().get("labels", {}).get(factor), dict):
            self.set_section(
                "labels", {factor: None} | {f"{factor}={each}": text for each, text in levels.items()}
            )
        self.set_section("labels", {key: label})

    def add_text(self, wanted_name: str, values: Mapping[str, Any]) -> str:
        """Add an entry with these keys, and return its name."""
        name = unused_name(wanted_name, list(self._entries()))
        self.blocks.insert(-1, block := Block("analysis", "\n[[analysis]]\n"))
        self._change(block, "analysis", {"name": name, **values})
        return name

    def add(self, wanted_name: str, request: Request, show: Sequence[str] = (), **more: Any) -> str:
        """Add a request, and return its entry's name. The first one's data and options become shared."""
        folder, whole = self.path.parent, self._whole()
        # A new section would change the entries that were written without it.
        if not any("command" in each for each in whole.get("analysis", [])):
            for section, values in keys.shared_tables(request, folder).items():
                if values and section not in whole:
                    self.set_section(section, _spelled(values))
        whole = self._whole()
        shared = {
            k: v for section in keys.SECTIONS for k, v in keys.normalized(whole.get(section, {})).items()
        }
        own = {**keys.entry_table(request, shared, folder), "show": list(show) or None, **more}
        return self.add_text(wanted_name, {"command": request.analysis, **_spelled(own)})

    def move(self, name: str, step: int) -> None:
        """Swap an entry, with its comments, with the one so many steps on."""
        block, blocks = self._entry(name), list(self._entries().values())
        place = next(k for k, each in enumerate(blocks) if each is block) + step
        other = blocks[min(max(place, 0), len(blocks) - 1)]
        block.text, other.text = ("\n" + each.text.lstrip("\n") for each in (other, block))

    def remove(self, name: str) -> None:
        block = self._entry(name)
        self.blocks = [each for each in self.blocks if each is not block]

    def relocate(self, path: Path) -> None:
        """Make it the text of a file in another folder, whose paths lead to the same files."""
        for block in self.blocks:
            if block.name in (*keys.SECTIONS, "analysis"):
                table = keys.as_list(tomlkit.parse(block.text).unwrap()[block.name])[0]
                self._change(block, block.name, keys.moved_paths(table, self.path.parent, path.parent))
        self.path = path


def settled_source(source: Source, opened: Opened, declared: Source | None = None) -> Source:
    """Return the source with every guess at a layout spelled out, so that a later release reads the same.

    The files that the project has `declared` stay as they are, or one added there would not reach this entry.
    """
    theirs = [part.to_json() for part in declared.parts()] if declared else []
    # The source may name more parts than were read: a later mention of an added file replaces an earlier.
    parts = [
        read.given if read.given.to_json() in theirs else Source(read.given.path, read.settled)
        for read in opened.parts
    ]
    source, joined = source.with_parts(parts), opened.added_factors
    if joined and not (declared and (declared.selection.factors_file or declared.selection.factors_sheet)):
        source = replace(source, selection=source.selection.changed(joined.settled))
    return source


def write_project(path: Path, text: str) -> None:
    with replacing(path) as stream:
        stream.write(text.encode("utf-8"))


@contextmanager
def editing(path: Path) -> Iterator[ProjectText]:
    """Change a file, starting from what it now holds, so that no edit by another program is lost."""
    before = project_text(path) if path.exists() else ""
    yield (project := ProjectText.of(before, path))
    text = project.text()
    if before != (project_text(path) if path.exists() else ""):
        raise ProjectError(
            f"{path} was changed by another program just now, and is left as that made it. Try again."
        )
    write_project(path, text)
