"""The kinds of setting that name a file, alone or with its layout."""

import os
import re
import shlex
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from compahtui.core.settings import Kind, Switch
from compahtui.formats.spreadsheet.layout import Layout


class FilePath(Kind):
    """The kind of every setting that names a file."""

    def path(self, text: str) -> Path:
        return Path(text)

    def with_path(self, text: str, path: Path) -> str:
        return str(path)


class AddedFile(FilePath):
    """A file and its own layout: "2024.xlsx --sheet Counts", or {"file": "2024.xlsx", "sheet": "Counts"}."""

    def parse(self, value: Any) -> str:
        if isinstance(value, Mapping):
            layout = {str(name).replace("-", "_"): each for name, each in value.items()}
            if not isinstance(path := layout.pop("file", None), str | os.PathLike):
                raise ValueError('a file, or a table of its "file" and its layout')
            return added_text(Path(path), Layout().changed(layout))
        return added_text(*split_added(str(value)))

    def path(self, text: str) -> Path:
        return split_added(text)[0]

    def with_path(self, text: str, path: Path) -> str:
        return added_text(path, split_added(text)[1])


def added_text(path: Path, layout: Layout) -> str:
    """A file and its layout, as a value of `Selection.add`."""
    return f"{path} {' '.join(map(_quoted, layout.flags()))}".strip()


def split_added(text: str) -> tuple[Path, Layout]:
    """The inverse of `added_text`. A ValueError says what is expected."""
    by_flag = {each.flag: each for each in Layout.declared().values()}
    by_flag |= {each.flags(False)[0]: each for each in by_flag.values() if isinstance(each.kind, Switch)}
    start = re.search(rf"\s[\'\"]?({'|'.join(by_flag)})(?=[\s=]|$)", text)
    path, values = text[: start.start()] if start else text, dict[str, Any]()
    expected = ValueError("a file, and then any flags of its layout, such as '2024.xlsx --sheet Counts'")
    try:
        words = shlex.split(text[len(path) :])
        while words:
            flag, joined, value = words.pop(0).partition("=")
            if isinstance((each := by_flag[flag]).kind, Switch):
                value = str(flag == each.flag)
            elif not joined:
                value = words.pop(0)
            if each.name in values and not each.repeats:
                raise expected
            values[each.name] = [*values.get(each.name, ()), value] if each.repeats else value
    except (ValueError, LookupError):
        raise expected from None
    if not path.strip():
        raise expected
    return Path(path.strip()), Layout().changed(values)


def _quoted(word: str) -> str:
    """In double quotes where that will do, since a shell's command puts single ones round the whole."""
    quoted = shlex.quote(word)
    return quoted if quoted == word or re.search(r'["\\]', word) else f'"{word}"'
