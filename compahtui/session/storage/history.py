"""The saved runs: one file each, so that copies of the app never write over one another."""

import os
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from compahtui.analyses.run.run import Run
from compahtui.core.errors import CompahError, OutputError
from compahtui.session.storage.saved_run import FORMAT_VERSION, SavedRun, number_of
from compahtui.session.storage.state import NewerFormat, read_state, set_aside, state_folder, write_state

_PIN = ".baseline"
_CLAIMS_KEPT = 20


def _made(folder: Path) -> bool:
    try:
        folder.mkdir()
    except FileExistsError:
        return False
    return True


def _touch_or_delete(path: Path, *, touch: bool) -> None:
    try:
        path.touch() if touch else path.unlink(missing_ok=True)
    except OSError as error:
        raise OutputError(f"Cannot change {path}: {error.strerror}. Check its permissions.") from None


class History:
    def __init__(self) -> None:
        self._folder = state_folder() / "runs"
        self._read: dict[str, tuple[int, SavedRun]] = {}
        self._unsaved: dict[str, SavedRun] = {}

    def record(self, run: Run) -> SavedRun:
        """A run with the next number. It is not on disk until it is saved."""
        names = [*self._unsaved, *(path.stem for path in self._files())]
        number = self._claim(max(map(number_of, names), default=0) + 1)
        return SavedRun.of(run, f"{number:05d}-{os.urandom(4).hex()}", datetime.now().astimezone())

    def _claim(self, number: int) -> int:
        """The first number from this one that no copy of the app has taken. Making a folder is atomic."""
        claims = state_folder() / "run-numbers"
        with suppress(OSError):
            claims.mkdir(parents=True, exist_ok=True)
            taken = sorted(claims.iterdir(), key=lambda path: number_of(path.name))
            number = max(number, number_of(taken[-1].name) + 1) if taken else number
            while not _made(claims / str(number)):
                number += 1
            for old in taken[:-_CLAIMS_KEPT]:
                old.rmdir()
        return number

    def baseline(self, data: Path) -> SavedRun | None:
        """The run that is pinned for a data file. An empty file beside a run's own marks it."""
        pinned = {path.stem for path in self._files(_PIN)}
        if not pinned <= self._read.keys():
            self.runs()
        runs = (self._read[name][1] for name in pinned if name in self._read)
        return next((run for run in runs if run.is_of(data)), None)

    def pin(self, saved: SavedRun, pinned: bool = True) -> None:
        _touch_or_delete(self._path(saved).with_suffix(_PIN), touch=pinned)

    def save(self, saved: SavedRun) -> None:
        """A run that cannot be written is still listed until the app ends."""
        self._unsaved[saved.name] = saved
        write_state(self._path(saved), FORMAT_VERSION, saved.to_json())
        del self._unsaved[saved.name]
        self._read.pop(saved.name, None)

    def delete(self, saved: SavedRun) -> None:
        self._unsaved.pop(saved.name, None)
        self.pin(saved, False)
        _touch_or_delete(self._path(saved), touch=False)

    def runs(self) -> tuple[list[SavedRun], list[str]]:
        """Every run, the oldest first, and a sentence on each file that had to be left out."""
        read, problems = {}, []
        for path in self._files():
            try:
                changed, known = path.stat().st_mtime_ns, self._read.get(path.stem)
                if known is None or known[0] != changed:
                    known = changed, SavedRun.from_json(path.stem, read_state(path, FORMAT_VERSION))
                read[path.stem] = known
            except NewerFormat as error:
                problems.append(str(error))
            except OSError as error:
                problems.append(f"Cannot read {path}: {error.strerror}.")
            except (ValueError, TypeError, LookupError, OverflowError, CompahError):
                problems.append(set_aside(path))
        self._read = read
        found = {name: saved for name, (_, saved) in read.items()} | self._unsaved
        return sorted(found.values(), key=lambda saved: (saved.number, saved.made)), problems

    def _path(self, saved: SavedRun) -> Path:
        return self._folder / f"{saved.name}.json"

    def _files(self, suffix: str = ".json") -> list[Path]:
        try:
            return sorted(self._folder.glob(f"*{suffix}"))
        except OSError:
            return []
