"""Standard output and standard error."""

import errno
import io
import json
import os
import shutil
import sys
import textwrap
import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from compahtui.core.notice import Notice
from compahtui.core.setting_refs import as_flag, worded
from compahtui.core.words import clean_text

if TYPE_CHECKING:
    from compahtui.core.runtime.progress import TimeLeft
    from compahtui.files.opening import Opened

_PATIENCE = 0.5
"""Seconds of work before progress is shown."""


@dataclass
class _Terminal:
    ascii_only: bool = False
    progress_width: int = 0
    """Progress is rubbed out with blanks, since Windows' classic console prints escape codes as they are."""
    next_progress: float = 0.0
    time_left: "TimeLeft | None" = None


_terminal = _Terminal()


def set_up() -> None:
    """A file or a pipe gets UTF-8, whatever the system's code page. A terminal keeps its own encoding."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            own = stream.isatty() or "PYTHONIOENCODING" in os.environ
            stream.reconfigure(encoding=stream.encoding if own else "utf-8", errors="replace")
    _terminal.next_progress = time.monotonic() + _PATIENCE


def reader_has_gone(error: OSError) -> bool:
    """Windows reports a closed pipe as an invalid argument."""
    return isinstance(error, BrokenPipeError) or (os.name == "nt" and error.errno == errno.EINVAL)


def choose_ascii(wanted: bool | None) -> None:
    _terminal.ascii_only = not _shows_unicode() if wanted is None else wanted


def ascii_only() -> bool:
    return _terminal.ascii_only


def _shows_unicode() -> bool:
    if "utf" not in (sys.stdout.encoding or "utf-8").lower():
        return False
    # In the C locale Python turns to UTF-8 unasked, which suits a pipe but says nothing of a terminal.
    turned = sys.flags.utf8_mode and "PYTHONUTF8" not in os.environ and sys.version_info < (3, 15)
    return not (turned and sys.stdout.isatty() and "utf" not in os.environ.get("LANG", "").lower())


def _shown(text: str) -> str:
    if not _terminal.ascii_only:
        return text
    from compahtui.render.text.ascii import to_ascii

    return to_ascii(text)


def width() -> int:
    return shutil.get_terminal_size().columns if sys.stdout.isatty() else 132


def show_progress(stage: str, fraction: float) -> None:
    if (now := time.monotonic()) >= _terminal.next_progress:
        _terminal.next_progress = now + 0.1
        if sys.stderr.isatty() and os.environ.get("TERM") != "dumb":
            # NumPy must not load before its threads are limited.
            from compahtui.core.runtime.progress import TimeLeft

            _terminal.time_left = _terminal.time_left or TimeLeft()
            text = _shown(f"{fraction:.1%} {_terminal.time_left.named(clean_text(stage)[:50], fraction)}")
            sys.stderr.write("\r" + text.ljust(_terminal.progress_width))
            _terminal.progress_width = max(_terminal.progress_width, len(text))
            sys.stderr.flush()


def end_progress() -> None:
    if width := _terminal.progress_width:
        _terminal.progress_width = 0
        sys.stderr.write(f"\r{' ' * width}\r")
        sys.stderr.flush()


def say(message: str) -> None:
    """A message for the person, on standard error."""
    end_progress()
    for line in message.splitlines():
        line = " " * (len(line) - len(line.lstrip(" "))) + clean_text(line)
        if sys.stderr.isatty():
            columns = shutil.get_terminal_size().columns - 1
            line = textwrap.fill(
                line, columns, subsequent_indent="  ", break_on_hyphens=False, break_long_words=False
            )
        try:
            print(_shown(line), file=sys.stderr)
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())


def warn(notices: Iterable[Notice]) -> None:
    for notice in notices:
        say(f"Warning ({notice.code}): {notice.message}")


def say_record_choices(sources: Iterable["Opened"]) -> None:
    """Say which columns of a list were taken as its sample, species and count, unless a warning does."""
    for reading in dict.fromkeys(part.reading for opened in sources for part in opened.parts):
        if reading.record_choice and all(each.code != "long-form-assumed" for each in reading.notices):
            say(worded(reading.record_choice, as_flag))


def wrote(paths: Iterable[Path]) -> None:
    for path in paths:
        say(f"Wrote {path}")


def print_lines(lines: Iterable[str]) -> None:
    """A reader that has gone, as `head` does, ends the printing but not the work: files are still written."""
    end_progress()
    try:
        for line in lines:
            sys.stdout.write(_shown(line) + "\n")
        sys.stdout.flush()
    except OSError as error:
        if not reader_has_gone(error):
            raise
        discard_output()


def discard_output() -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def print_json(details: Mapping[str, object], notices: Iterable[Notice]) -> None:
    from compahtui.analyses.json_output import json_object

    print_lines([json.dumps(json_object(details, notices), allow_nan=False)])
