"""Which options hold: a flag beats a named COMM.DAT, which beats the folder's, which beats the defaults."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from compahtui.core.errors import DataError
from compahtui.core.notice import Notice
from compahtui.core.options import Options
from compahtui.core.setting_refs import ref
from compahtui.formats.compah import commdat

WARNINGS = {
    "comm-used": "The options came from a COMM.DAT in the current folder.",
}
_LARGEST_COMM = 1 << 20


class ResolvedOptions(NamedTuple):
    options: Options
    notices: tuple[Notice, ...]
    files: tuple[Path, ...]
    """The COMM.DAT that they came from, if any."""


def read_comm(path: Path) -> Options:
    try:
        with path.open("rb") as stream:
            content = stream.read(_LARGEST_COMM)
    except OSError as error:
        raise DataError(f"{path}: {error.strerror}. Check the name of the options file.") from None
    return commdat.read(content, str(path))


def files_here() -> list[Path]:
    """The files of the current folder, or none if it cannot be listed."""
    try:
        return sorted(path for path in Path().iterdir() if path.is_file())
    except OSError:
        return []


def resolve_options(flags: Mapping[str, object], comm: Path | None, use_folder: bool) -> ResolvedOptions:
    if comm is not None:
        return ResolvedOptions(read_comm(comm).changed(flags), (), (comm,))
    found = [path for path in files_here() if path.name.upper() == "COMM.DAT"] if use_folder else []
    if not found:
        return ResolvedOptions(Options().changed(flags), (), ())
    try:
        options = read_comm(found[0])
    except DataError as error:
        raise DataError(f"{error.template} To ignore this file, use {ref('no_comm', True)}.") from None
    said = Notice(
        "comm-used", f"Options come from {found[0]} in this folder. To ignore it, use {ref('no_comm', True)}."
    )
    return ResolvedOptions(options.changed(flags), (said,), (found[0],))
