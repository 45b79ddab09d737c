"""The design that was declared for a data file, kept so that its question is never asked twice."""

from contextlib import suppress
from pathlib import Path

from compahtui.core.design.declaration import Declaration
from compahtui.core.errors import CompahError
from compahtui.files.source import Source
from compahtui.session.storage import layouts
from compahtui.session.storage.state import keep_state, recall_state, state_folder

VERSION = 1


def record_path(path: Path) -> Path:
    return state_folder() / "designs" / layouts.record_path(path).name


def declared(source: Source) -> dict[str, object]:
    """Return those of the design's settings that are set."""
    return Declaration.own(source.selection.differences())


def remember(source: Source) -> None:
    content = {"path": str(source.path.resolve()), "design": declared(source)}
    keep_state(record_path(source.path), VERSION, content)


def recall(path: Path) -> dict[str, object]:
    with suppress(ValueError, CompahError):
        match recall_state(record_path(path), VERSION):
            case {"design": dict(settings)}:
                return Declaration().changed(settings).differences()
    return {}
