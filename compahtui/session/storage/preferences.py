"""What the app remembers about its user: the theme, and the files opened lately."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from compahtui.core.errors import OutputError
from compahtui.session.storage.state import NewerFormat, read_state, state_folder, write_state

FORMAT_VERSION = 1
_MOST_RECENT = 6


def _stored() -> dict[str, Any]:
    try:
        return read_state(state_folder() / "preferences.json", FORMAT_VERSION)
    except (OSError, ValueError):
        return {}


def _recall(key: str) -> object:
    with suppress(NewerFormat):
        return _stored().get(key)
    return None


def _store(key: str, value: object) -> None:
    """A preference is not worth a message if it cannot be kept."""
    with suppress(NewerFormat, OutputError):
        write_state(state_folder() / "preferences.json", FORMAT_VERSION, {**_stored(), key: value})


def theme() -> str:
    return str(_recall("theme") or "")


def remember_theme(name: str) -> None:
    if name != theme():
        _store("theme", name)


def recent_files() -> list[Path]:
    stored = _recall("recent")
    return [Path(str(path)) for path in stored] if isinstance(stored, list) else []


def remember_file(path: Path) -> None:
    paths = dict.fromkeys([path.absolute(), *recent_files()])
    _store("recent", [str(each) for each in paths][:_MOST_RECENT])
