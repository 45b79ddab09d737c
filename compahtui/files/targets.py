"""Checking where files are to go, before the work that fills them."""

import os
import zlib
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from compahtui.core.errors import OutputError
from compahtui.core.setting_refs import ref
from compahtui.core.words import listed
from compahtui.formats.writing.atomic import cannot_write, is_stream, write_lines


class WouldOverwrite(OutputError):
    """The only obstacle is that these files exist, so that a yes would do."""

    title = "Overwrite?"

    def __init__(self, paths: Sequence[Path], why: str = "") -> None:
        self.paths, self._why = tuple(paths), why
        exist, them = ("exists", "it") if len(paths) == 1 else ("exist", "them")
        self.question = f"{listed([str(path) for path in paths])} already {exist}. {why}".strip()
        super().__init__(
            f"{self.question} Choose another name, or overwrite {them} with {ref('force', True)}."
        )

    def __reduce__(self) -> tuple[type["WouldOverwrite"], tuple[tuple[Path, ...], str]]:
        return WouldOverwrite, (self.paths, self._why)


def caption_path(path: Path) -> Path | None:
    """Where the caption of a figure at this path goes; None for any other kind of file, and for a pipe."""
    if path.suffix.lower() not in (".svg", ".pdf", ".png") or is_stream(path):
        return None
    return path.with_name(f"{path.name}.caption.txt")


def write_caption(path: Path, text: str) -> None:
    """Write a caption, with its checksum as the microseconds of its modification time.

    That tells our own caption from one that somebody wrote or edited, without adding to its text.
    """
    write_lines(path, [text])
    with suppress(OSError):
        stamp = path.stat().st_mtime_ns // 10**9 * 10**9 + _stamp(path)
        os.utime(path, ns=(stamp, stamp))


def _stamp(caption: Path) -> int:
    return (1 + zlib.crc32(caption.read_bytes()) % 999_999) * 1000


def _is_our_caption(path: Path) -> bool:
    return path.name.endswith(".caption.txt") and path.stat().st_mtime_ns % 10**9 == _stamp(path)


def with_captions(paths: Iterable[Path]) -> list[Path]:
    return [each for path in paths for each in (path, caption_path(path)) if each]


def check_targets(paths: Iterable[Path], inputs: Iterable[Path], overwrite: bool) -> None:
    """Raise `OutputError` unless every path can be written, and `WouldOverwrite` if one exists unasked.

    An input is never a target, under any name, whatever `overwrite` says. A caption that is still as we
    wrote it is replaced with its figure, unasked.
    """
    sources = {_identity(source): source for source in inputs}
    taken: set[object] = set()
    existing = []
    for path in with_captions(paths):
        try:
            if str(path) == "-":
                raise OutputError('"-" cannot name an output. Give a file name.')
            if is_stream(path):
                continue
            identity = _identity(path)
            if identity in sources:
                same = "" if sources[identity] == path else f" ({sources[identity]})"
                raise OutputError(
                    f"Cannot write {path}: it is the input{same}, which is never overwritten. "
                    "Choose another name."
                )
            if identity in taken:
                raise OutputError(f"Two outputs would both go to {path}. Give each its own name.")
            taken.add(identity)
            _check_place(path)
            if path.exists() and not _is_our_caption(path):
                existing.append(path)
        except OSError as error:
            raise cannot_write(path, error) from error
    if existing and not overwrite:
        raise WouldOverwrite(existing)


def leave_deleted_folder() -> Path | None:
    """Move to the home folder if the current one is gone, since no relative path works there."""
    try:
        Path.cwd()
    except OSError:
        home = Path.home()
        os.chdir(home if home.is_dir() else home.anchor)
        return Path.cwd()
    return None


def _identity(path: Path) -> object:
    """What two names of one file share, through symbolic and hard links alike."""
    with suppress(OSError):
        # Some network drives give every file the number 0.
        if (status := path.stat()).st_ino:
            return status.st_dev, status.st_ino
    return os.path.normcase(os.path.realpath(path))


def _check_place(path: Path) -> None:
    target = Path(os.path.realpath(path))
    folder = target.parent if path.is_symlink() or path.parent == Path() else path.parent
    if target.is_dir():
        problem = f"it is a folder. Add a file name, as in {path / 'result.txt'}."
    elif target.is_symlink():
        problem = "it is a link that leads back to itself. Choose another name."
    elif not folder.exists():
        problem = f"the folder {folder} does not exist. Make it, or choose another."
    elif not folder.is_dir():
        problem = f"{folder} is a file, not a folder. Choose another folder."
    elif not os.access(folder, os.W_OK | os.X_OK):
        problem = f"the folder {folder} is read-only. Choose another folder."
    elif target.exists() and not os.access(target, os.W_OK):
        problem = "the file is read-only. Choose another name."
    else:
        return
    raise OutputError(f"Cannot write {path}: {problem}")
