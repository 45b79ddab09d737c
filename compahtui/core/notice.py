"""Warnings: things worth knowing that never stop a run."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Fix:
    """A way on that takes one key: `changes` maps the names of settings to their new values."""

    label: str
    changes: Mapping[str, object]


@dataclass(frozen=True)
class Notice:
    """A warning with a stable code. The message says what is wrong and the way on."""

    code: str
    message: str
    fix: Fix | None = None
