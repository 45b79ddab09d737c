"""The errors that users see. A message names the place, the cause and a way on."""

from compahtui.core.notice import Fix


class CompahError(Exception):
    """Base of every error that compahtui raises on purpose."""

    title = "Cannot go on"

    def __init__(self, message: str, fix: Fix | None = None) -> None:
        super().__init__(message)
        self.fix = fix


class DataError(CompahError):
    """A file cannot be read, or its numbers do not suit the method."""

    title = "A problem with the data"


class OptionError(CompahError):
    """A setting has a value that it cannot take."""

    title = "A problem with the options"


class OutputError(CompahError):
    """A file cannot be written."""

    title = "Cannot write"
