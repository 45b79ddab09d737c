"""Warnings as Python's own, in Python's words."""

import warnings
from collections.abc import Iterable

from compahtui.core.notice import Notice
from compahtui.core.setting_refs import as_keyword


class CompahWarning(UserWarning):
    """What a command would print as a warning. `code` is its stable name."""

    code = ""


def in_python_words(notices: Iterable[Notice]) -> tuple[Notice, ...]:
    return tuple(notice.worded(as_keyword) for notice in notices)


def warn(notices: Iterable[Notice]) -> None:
    """Call it straight from a public function, so that the warning points at the user's line."""
    for notice in in_python_words(notices):
        warning = CompahWarning(f"{notice.code}: {notice.message}")
        warning.code = notice.code
        warnings.warn(warning, stacklevel=3)
