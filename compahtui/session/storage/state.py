"""The user's state folder, and the versioned JSON files that are kept there."""

import json
import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from compahtui.core.errors import DataError, OutputError
from compahtui.formats.writing.atomic import write_lines


class NewerFormat(DataError):
    """A later release wrote the file."""


def state_folder() -> Path:
    """Where runs and preferences are kept. COMPAHTUI_STATE names another folder."""
    if chosen := os.environ.get("COMPAHTUI_STATE"):
        return Path(chosen)
    from platformdirs import user_state_path

    return user_state_path("compahtui", appauthor=False)


def write_state(path: Path, version: int, content: Mapping[str, Any]) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise OutputError(
            f"{path.parent} cannot be made: {error.strerror}. "
            "Set COMPAHTUI_STATE to a folder that you can write to."
        ) from None
    write_lines(path, [json.dumps({"version": version, **content}, allow_nan=False)])


def keep_state(path: Path, version: int, content: Mapping[str, Any]) -> None:
    """Write what is not worth a message if it cannot be kept. A newer release's file is left alone."""
    with suppress(NewerFormat, OutputError):
        with suppress(OSError, ValueError):
            read_state(path, version)
        write_state(path, version, content)


def recall_state(path: Path, version: int) -> dict[str, Any]:
    """Return the file's content, or nothing if it is missing, damaged or of a newer release."""
    with suppress(OSError, ValueError, NewerFormat):
        return read_state(path, version)
    return {}


def read_state(path: Path, version: int) -> dict[str, Any]:
    """The file's content. Raises OSError if it cannot be read, and ValueError if it is damaged."""
    try:
        content = json.loads(path.read_text(encoding="utf-8"))
    except RecursionError:
        raise ValueError("nested too deeply") from None
    if not isinstance(content, dict) or not isinstance(content.get("version"), int):
        raise ValueError("no format version")
    if content["version"] > version:
        raise NewerFormat(
            f"{path} was written by a newer compahtui, and is left for that one. Upgrade to open it."
        )
    return content


def set_aside(path: Path) -> str:
    """Move a damaged file out of the way, and say so."""
    aside = path.with_name(path.name + ".damaged")
    try:
        path.replace(aside)
    except OSError:
        return f"{path} is damaged and was passed over."
    return f"A damaged file was set aside as {aside}."
