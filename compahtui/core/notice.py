"""Warnings: things worth knowing that never stop a run."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from compahtui.core.setting_refs import Wording, as_flag, worded


@dataclass(frozen=True)
class Fix:
    """A remedy that takes one key: `changes` maps the names of settings to their new values."""

    label: str
    changes: Mapping[str, object]


@dataclass(frozen=True)
class Notice:
    """A warning with a stable code. Its message says what is wrong and what to do."""

    code: str
    template: str
    """The message, in which settings stand as references (see `ref`)."""
    fix: Fix | None = None

    @property
    def message(self) -> str:
        """The message as a command prints it."""
        return worded(self.template, as_flag)

    def worded(self, wording: Wording) -> "Notice":
        """Return the same warning in one front end's words."""
        return replace(self, template=worded(self.template, wording))
