"""What a factor's heading says that it is. The words themselves are in `formats/vocabulary.toml`."""

from typing import Literal, Self

Meaning = Literal[
    "region",
    "site",
    "block",
    "station",
    "plot",
    "subplot",
    "replicate",
    "subsample",
    "time",
    "period",
    "treatment",
    "measurement",
    "latitude",
    "longitude",
    "easting",
    "northing",
    "id",
]
"""A period is a named stretch of time, such as before and after. A treatment is chosen, and never random."""

PLACES: tuple[Meaning, ...] = (
    *("region", "site", "block", "station"),
    *("plot", "subplot", "replicate", "subsample"),
)
"""From the largest to the smallest."""


class FactorHeading(str):
    """A factor's name that knows its meaning.

    It is a kind of text, so the meaning stays with the name through selecting, pooling and pickling.
    """

    meaning: Meaning | None
    key: str
    """The name in the file, by which settings still find a factor that is printed under a label."""

    def __new__(cls, name: str, meaning: Meaning | None = None, key: str = "") -> Self:
        heading = super().__new__(cls, name)
        heading.meaning, heading.key = meaning, key or name
        return heading


def key_of(name: str) -> str:
    """Return the name that settings use: the file's own, where a project prints a label."""
    return name.key if isinstance(name, FactorHeading) else name


def meaning_of(name: str) -> Meaning | None:
    """Return the meaning that a factor's name was given when its table was made, if any."""
    return name.meaning if isinstance(name, FactorHeading) else None
