"""What the app remembers about its user: the theme, and the files opened lately."""

from pathlib import Path
from typing import Any

from compahtui.session.storage.state import keep_state, recall_state, state_folder

FORMAT_VERSION = 1
_MOST_RECENT = 6


def _stored() -> dict[str, Any]:
    return recall_state(state_folder() / "preferences.json", FORMAT_VERSION)


def _store(key: str, value: object) -> None:
    keep_state(state_folder() / "preferences.json", FORMAT_VERSION, {**_stored(), key: value})


def theme() -> str:
    return str(_stored().get("theme") or "")


def remember_theme(name: str) -> None:
    if name != theme():
        _store("theme", name)


def recent_files() -> list[Path]:
    stored = _stored().get("recent")
    return [Path(str(path)) for path in stored] if isinstance(stored, list) else []


def remember_file(path: Path) -> None:
    paths = dict.fromkeys([path.absolute(), *recent_files()])
    _store("recent", [str(each) for each in paths][:_MOST_RECENT])
