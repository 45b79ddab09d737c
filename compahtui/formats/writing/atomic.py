"""Writing a file whole or not at all.

The new content goes to a draft in the same folder, which takes the file's name only when it is complete.
On Linux the draft has no name until then, so that even a killed process leaves nothing behind.
"""

import errno
import io
import os
import re
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from compahtui.core.errors import OutputError

_OWN_DESCRIPTOR = re.compile(r"/dev/std(out|err)|/(?:dev|proc/self)/fd/(\d+)")
_DESCRIPTORS = Path("/proc/self/fd")
_NO_ROOM = "Free some space, or choose a folder on another disk."
_NO_PERMISSION = "permission was refused. If another program has it open, close it; or choose another folder."
_CAUSES = {
    errno.ENOSPC: f"the disk is full. {_NO_ROOM}",
    errno.EDQUOT: f"your disk quota is used up. {_NO_ROOM}",
    errno.EFBIG: "it would be larger than this system allows. Write less, or choose another disk.",
    errno.EROFS: "the disk is read-only. Choose another folder.",
    errno.EACCES: _NO_PERMISSION,
    errno.EPERM: _NO_PERMISSION,
    errno.ENOENT: "its folder does not exist. Make the folder, or choose another.",
    errno.ENOTDIR: "part of its path is a file, not a folder. Choose another folder.",
    errno.EISDIR: "it is a folder. Add a file name.",
    errno.ENAMETOOLONG: "the name is too long. Choose a shorter one.",
}


def cannot_write(path: Path, error: OSError) -> OutputError:
    """The system's refusal in plain words, with what to do."""
    other = f"{str(error.strerror or error).lower()}. Choose another name or folder."
    return OutputError(f"Cannot write {path}: {_CAUSES.get(error.errno or 0, other)}")


def is_stream(path: Path) -> bool:
    """Whether this is a pipe or a device, such as /dev/stdout, which is written to and never replaced."""
    return _own_descriptor(path) is not None or path.is_fifo() or path.is_char_device()


@contextmanager
def replacing(path: Path, append: bool = False) -> Iterator[BinaryIO]:
    """A stream whose content becomes the file, or is added to its end, if the block ends without an error.

    A link is followed, and an existing file keeps its permissions. A reader that has left a pipe raises
    `BrokenPipeError`, which a command ends on quietly; any other failure is an `OutputError`.
    """
    try:
        with _opened_stream(path) if is_stream(path) else _temporary_file(path, append) as stream:
            yield stream
    except BrokenPipeError:
        raise
    except OSError as error:
        raise cannot_write(path, error) from error


def write_lines(
    path: Path, lines: Iterable[str], append: bool = False, encoding: str = "utf-8", newline: str = "\n"
) -> None:
    """Write lines one at a time, each followed by `newline`."""
    with replacing(path, append) as stream:
        # A file name that is not UTF-8 reaches a report as surrogates, and leaves as the bytes it was.
        text = io.TextIOWrapper(stream, encoding=encoding, errors="surrogateescape", newline="")
        try:
            text.writelines(line + newline for line in lines)
        except UnicodeEncodeError as error:
            raise OutputError(
                f"Cannot write {path}: {error.object[error.start : error.end]!r} has no place in the "
                f"{encoding} encoding. Change that label, or choose another kind of file."
            ) from error
        text.detach()


def _own_descriptor(path: Path) -> int | None:
    if not (found := _OWN_DESCRIPTOR.fullmatch(path.as_posix())):
        return None
    return int(found[2]) if found[2] else {"out": 1, "err": 2}[found[1]]


def _opened_stream(path: Path) -> BinaryIO:
    if (descriptor := _own_descriptor(path)) is None:
        return path.open("wb")
    # Opening it again by name would empty a file that the shell has sent it to.
    sys.stdout.flush()
    return os.fdopen(os.dup(descriptor), "wb")


@contextmanager
def _temporary_file(path: Path, append: bool) -> Iterator[BinaryIO]:
    target = Path(os.path.realpath(path))
    existed = target.exists()
    if existed and target.is_dir():
        raise IsADirectoryError(errno.EISDIR, "")
    if existed and not os.access(target, os.W_OK):
        raise OutputError(f"Cannot write {path}: the file is read-only. Choose another name.")
    draft = target.with_name(f".compahtui-{os.urandom(6).hex()}.part")
    try:
        nameless = _open_nameless(target.parent)
        with nameless or draft.open("xb") as stream:
            if existed:
                _copy_permissions(target, stream)
            if existed and append:
                with target.open("rb") as earlier:
                    shutil.copyfileobj(earlier, stream)
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
            if nameless and not existed and _link(stream, target):
                return
            if nameless and not _link(stream, draft):
                _copy_draft(stream, draft)
        draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()


def _open_nameless(folder: Path) -> BinaryIO | None:
    """A file that vanishes with the process, where the system and the disk have such a thing."""
    if not hasattr(os, "O_TMPFILE") or not _DESCRIPTORS.is_dir():
        return None
    try:
        return os.fdopen(os.open(folder, os.O_TMPFILE | os.O_RDWR, 0o666), "w+b")
    except OSError:
        return None


def _link(nameless: BinaryIO, name: Path) -> bool:
    """Give a nameless file a name, if the disk allows it and the name is free."""
    descriptors = os.open(_DESCRIPTORS, os.O_RDONLY)
    try:
        # Only with `src_dir_fd` does Python follow the descriptor's link.
        os.link(str(nameless.fileno()), name, src_dir_fd=descriptors)
    except OSError:
        return False
    finally:
        os.close(descriptors)
    return True


def _copy_draft(nameless: BinaryIO, draft: Path) -> None:
    nameless.seek(0)
    with draft.open("xb") as stream:
        _copy_permissions(_DESCRIPTORS / str(nameless.fileno()), stream)
        shutil.copyfileobj(nameless, stream)
        stream.flush()
        os.fsync(stream.fileno())


def _copy_permissions(source: Path, stream: BinaryIO) -> None:
    if sys.platform == "win32":
        return
    status = source.stat()
    # Only root may give a file away, and some disks keep no owners or modes at all.
    for owner in (-1, status.st_uid):
        with suppress(OSError):
            os.fchown(stream.fileno(), owner, status.st_gid)
    with suppress(OSError):
        os.fchmod(stream.fileno(), status.st_mode & 0o777)
