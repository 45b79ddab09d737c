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
    about: tuple[str, ...] = ()
    """The titles of the views that it bears on, if not all. A report without them leaves it out."""

    @property
    def message(self) -> str:
        """The message as a command prints it."""
        return worded(self.template, as_flag)

    def worded(self, wording: Wording) -> "Notice":
        """Return the same warning in one front end's words."""
        return replace(self, template=worded(self.template, wording))


JSON_ONLY = "JSON"
"""Stands in `Notice.about` for the keys of `--json`, where no view is concerned."""
ROUTINE = {"set-aside", "repeats-summed", "blank-counts", "short-rows", "encoding-assumed", "comm-used"}
"""The codes of notes on reading that nearly every real sheet gets."""


def is_note(notice: Notice) -> bool:
    """Return whether it tells what was done, and not that something may be wrong."""
    return notice.code in ROUTINE or notice.code.endswith("-assumed") or notice.code == "no-effect"
