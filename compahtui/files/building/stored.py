"""A file's bytes as they are stored, and their checksum."""

import hashlib
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

from compahtui.core.errors import DataError
from compahtui.files.source import STANDARD_INPUT, Source, file_stamp
from compahtui.formats.archives import CHUNK
from compahtui.formats.limits import check_bytes


@dataclass(eq=False)
class StoredFiles:
    """Reads each file once, and notes what it was then."""

    checksums: dict[Path, str] = field(default_factory=dict)
    stamps: dict[Path, object] = field(default_factory=dict)
    _held: dict[Path, bytes] = field(default_factory=dict)

    def read(self, path: Path) -> bytes:
        if path not in self._held:
            # Taken first, so that a change during the reading shows as one.
            stamp = file_stamp(path)
            self.hold(path, read_bytes(Source(path)), stamp)
        return self._held[path]

    def hold(self, path: Path, stored: bytes, stamp: object) -> None:
        self._held[path] = stored
        self.checksums.setdefault(path, digest(stored))
        self.stamps.setdefault(path, stamp)


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def read_bytes(source: Source) -> bytes:
    """The file as it is stored."""
    try:
        if source.path == STANDARD_INPUT:
            if sys.stdin is None or sys.stdin.isatty():
                raise DataError('"-" reads standard input, but nothing is piped in. Name a file instead.')
            return _whole_stream(sys.stdin.buffer, source.name)
        if source.path.is_dir():
            raise DataError(f"{source.path} is a folder. Name a data file in it.")
        check_bytes(source.path.stat().st_size, source.name)
        with source.path.open("rb") as stream:
            return _whole_stream(stream, source.name)
    except FileNotFoundError:
        raise DataError(f"{source.path}: no such file. {_near_files(source.path)}") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise DataError(f"Cannot read {source.path}: {cause}. Check its name and permissions.") from None


def _whole_stream(stream: IO[bytes], name: str) -> bytes:
    """A pipe or a device may never end, so the limit is checked on the way."""
    chunks, size = [], 0
    while chunk := stream.read(CHUNK):
        size += len(chunk)
        check_bytes(size, name)
        chunks.append(chunk)
    return b"".join(chunks)


def _near_files(path: Path) -> str:
    from difflib import get_close_matches

    try:
        names = {other.name.casefold(): other.name for other in path.parent.iterdir()}
    except OSError:
        names = {}
    near = get_close_matches(path.name.casefold(), names, 1, 0.8)
    return f"Did you mean {names[near[0]]}?" if near else "Check its name and folder."
