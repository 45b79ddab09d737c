"""The output folder. A build replaces the last one whole or not at all, and touches no other file."""

import hashlib
import json
import os
import re
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from itertools import chain, count
from pathlib import Path
from typing import Any

from compahtui.core.errors import OutputError
from compahtui.files.targets import WouldOverwrite, check_targets
from compahtui.formats.writing.atomic import cannot_write, write_lines

RECORD, RECORD_VERSION = ".compahtui-build.json", 1
"""The file in which a build lists what it wrote, and from what."""
FIXED_FILES = ("report.html", "record.html", "tables.xlsx", "results.json")
WORD_FILE = "report.docx"
_LOCK = ".compahtui-build.lock"
_DRAFT = ".compahtui-draft-"
_OTHER_FILES = re.compile(r"figures/[\w-]+\.(svg|png|pdf)|report(-new(-\d+)?)?\.docx")


def digest(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def read_json(path: Path) -> dict[str, Any]:
    """Nothing, if the file is not there or is damaged."""
    with suppress(OSError, ValueError, RecursionError):
        if path.is_file() and isinstance(content := json.loads(path.read_bytes()), dict):
            return content
    return {}


def last_record(folder: Path) -> dict[str, Any]:
    """The folder may come from a stranger, so its record can name only what a build could have written."""
    record = read_json(folder / RECORD)
    if isinstance(version := record.get("version"), int) and version > RECORD_VERSION:
        raise OutputError(f"{folder} was built by a newer compahtui. Upgrade, or choose another folder.")
    parts = {
        key: value if isinstance(value := record.get(key), dict) else {}
        for key in ("files", "inputs", "entries", "samples")
    }
    parts["files"] = {
        name: digests
        for name, digests in parts["files"].items()
        if _is_output(name) and isinstance(digests, list)
    }
    return parts


def _is_output(name: str) -> bool:
    return name in FIXED_FILES or bool(_OTHER_FILES.fullmatch(name))


def _is_ours(folder: Path, name: str, written: Mapping[str, list[str]]) -> bool:
    """Whether a build wrote this file, and nobody has edited it since."""
    path = folder / name
    return path.is_file() and not path.is_symlink() and digest(path) in written.get(name, ())


def word_name(folder: Path, inputs: Sequence[Path], overwrite: bool) -> str:
    """Return the name for the Word file: report.docx, unless that has been edited or is the template."""
    written, read = last_record(folder)["files"], {path.resolve() for path in inputs}

    def is_free(name: str) -> bool:
        if (folder / name).resolve() in read:
            return False
        return overwrite or not os.path.lexists(folder / name) or _is_ours(folder, name, written)

    names = chain((WORD_FILE, "report-new.docx"), (f"report-new-{number}.docx" for number in count(2)))
    return next(filter(is_free, names))


class FolderInUse(OutputError):
    title = "Another build is running"


@contextmanager
def holding(folder: Path) -> Iterator[None]:
    """Keep other builds out of the folder, and clear away what a killed one left.

    The system drops the lock when its holder ends, however that happens.
    """
    from filelock import FileLock, Timeout

    check_folder(folder, [], [], overwrite=True)
    existed, lock = folder.exists(), FileLock(folder / _LOCK, blocking=False)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise FolderInUse(
            f"Another build is writing in {folder}. Wait for it to end, and build again."
        ) from None
    except OSError as error:
        raise cannot_write(folder, error) from error
    try:
        _undo_drafts(folder)
        yield
    finally:
        _undo_drafts(folder)
        empty = not existed and {path.name for path in folder.glob("*")} <= {_LOCK}
        lock.release()
        if empty:
            with suppress(OSError):
                (folder / _LOCK).unlink(missing_ok=True)
                folder.rmdir()


def remove_drafts(folder: Path) -> None:
    """Remove what a killed build left, unless another is running."""
    if any(folder.glob(f"{_DRAFT}*")):
        with suppress(OutputError), holding(folder):
            pass


def check_folder(folder: Path, names: Sequence[str], inputs: Sequence[Path], overwrite: bool) -> None:
    """Refuse unless these files can be written without costing anyone anything."""
    try:
        if folder.exists() and not folder.is_dir():
            raise OutputError(f"Cannot build in {folder}: it is a file. Name a folder.")
        for name in (RECORD, _LOCK, "figures", *names):
            if (folder / name).is_symlink():
                raise OutputError(
                    f"Cannot build: {folder / name} is a link, which may lead out of the folder. Remove it."
                )
        if (folder / "figures").is_file():
            raise OutputError(
                f"Cannot build: {folder / 'figures'} is a file, where a folder must go. Move it."
            )
        there, written = (
            [name for name in dict.fromkeys(names) if (folder / name).exists()],
            last_record(folder)["files"],
        )
        check_targets([folder / name for name in there], inputs, overwrite=True)
        if not overwrite and (
            foreign := [folder / name for name in there if not _is_ours(folder, name, written)]
        ):
            raise WouldOverwrite(foreign, "No build wrote that, or it has been edited since.")
    except OSError as error:
        raise cannot_write(folder, error) from error


def _undo_drafts(folder: Path) -> None:
    """Remove what a killed build left, after putting back any of the last build that it had moved away."""
    for draft in folder.glob(f"{_DRAFT}*"):
        with suppress(OSError):
            _put_back(folder, draft)
            shutil.rmtree(draft)


def _put_back(folder: Path, draft: Path) -> None:
    """The folder may come from a stranger: no link is followed, and only a build's files are replaced."""
    old, written = draft / "old", last_record(folder)["files"]
    if any(each.is_symlink() for each in (draft, old, old / "figures", folder / "figures")):
        return
    for path in (*old.glob("*"), *old.glob("figures/*")):
        name = path.relative_to(old).as_posix()
        free = not os.path.lexists(folder / name) or _is_ours(folder, name, written)
        if _is_output(name) and free and not path.is_symlink():
            path.replace(folder / name)


@contextmanager
def drafting(
    folder: Path, record: Mapping[str, Any], inputs: Sequence[Path], overwrite: bool
) -> Iterator[Path]:
    """Give a folder to write in, whose files replace the last build's unless the block fails."""
    draft = folder / f"{_DRAFT}{os.urandom(4).hex()}"
    try:
        (draft / "new" / "figures").mkdir(parents=True)
        yield draft / "new"
        names = sorted(
            path.relative_to(draft / "new").as_posix()
            for path in (draft / "new").rglob("*")
            if path.is_file()
        )
        check_folder(folder, names, inputs, overwrite)
        _swap(folder, draft, names, record, inputs)
    except OSError as error:
        raise cannot_write(Path(error.filename or folder), error) from error


def _swap(
    folder: Path, draft: Path, names: list[str], record: Mapping[str, Any], inputs: Sequence[Path]
) -> None:
    last, new = last_record(folder), {name: [digest(draft / "new" / name)] for name in names}
    old, read = last["files"], {path.resolve() for path in inputs}
    stale = [
        name
        for name in old.keys() - new.keys()
        if _is_ours(folder, name, old) and (folder / name).resolve() not in read
    ]

    def keep_record(content: Mapping[str, Any], files: Mapping[str, list[str]]) -> None:
        write_lines(
            folder / RECORD, [json.dumps({**content, "version": RECORD_VERSION, "files": files}, indent=1)]
        )

    # Should the power fail midway, the next build must know the files of both builds for its own.
    keep_record(last, {name: old.get(name, []) + new.get(name, []) for name in {*old, *new}})
    (draft / "old" / "figures").mkdir(parents=True)
    (folder / "figures").mkdir(exist_ok=True)
    moves = [(folder / name, draft / "old" / name) for name in (*names, *stale) if (folder / name).exists()]
    moves += [(draft / "new" / name, folder / name) for name in names]
    done = []
    try:
        for origin, target in moves:
            origin.replace(target)
            done.append((origin, target))
        # Until this step, `_undo_drafts` takes the swap for unfinished, and undoes it.
        (draft / "old").rename(draft / "replaced")
    except BaseException:
        # Word, for one, will not let go of a file that it has open.
        for origin, target in reversed(done if (draft / "old").exists() else []):
            target.replace(origin)
        raise
    keep_record(record, new)
