"""The errors that users see. A message names the place, the cause and what to do."""

from compahtui.core.notice import Fix
from compahtui.core.setting_refs import as_keyword, worded


class CompahError(Exception):
    """Base of every error that compahtui raises on purpose."""

    title = "Cannot go on"

    def __init__(self, template: str, fix: Fix | None = None) -> None:
        """`template` is the message, in which settings stand as references (see `ref`).

        `str(error)` words them as Python's keywords. The other front ends word the template themselves.
        """
        super().__init__(worded(template, as_keyword))
        self.template, self.fix = template, fix


class DataError(CompahError):
    """A file cannot be read, or its numbers do not suit the method."""

    title = "A problem with the data"


class NotReadyError(DataError):
    """A step has to come first, such as opening a file or making a run."""

    title = "First, one more step"


class OptionError(CompahError):
    """A setting has a value that it cannot take."""

    title = "A problem with the options"


class OutputError(CompahError):
    """A file cannot be written."""

    title = "Cannot write"
