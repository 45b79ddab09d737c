"""What a reader of one file format gives back."""

from dataclasses import dataclass

from compahtui.core.data.matrix import Data
from compahtui.core.notice import Notice


@dataclass(frozen=True, eq=False)
class Parsed:
    data: Data
    description: str
    """A sentence on how the file was read."""
    notices: tuple[Notice, ...] = ()
