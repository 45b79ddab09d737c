"""Looking at what an earlier run wrote, before adding to it."""

from pathlib import Path

from compahtui.formats.writing.atomic import cannot_write, is_stream


def earlier_content(path: Path) -> bytes:
    """Nothing, if the file has gone since or is a pipe."""
    try:
        return path.read_bytes() if path.is_file() and not is_stream(path) else b""
    except OSError as error:
        raise cannot_write(path, error) from error
