"""Findings: what a test says of one term or variable, as data and as sentences."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from compahtui.core.stats.permutations import ALPHA

Verdict = Literal["shown", "not shown", "cannot tell"]


@dataclass(frozen=True)
class Answer:
    """One answer to a question about the survey's design."""

    label: str
    detail: str
    """What follows from it, such as "10 mice, each sampled 4 times"."""
    changes: Mapping[str, object]
    """The values of the data's settings `design`, `random` and `time` that declare it."""


@dataclass(frozen=True)
class DesignQuestion:
    """The question whose answer decides a finding. The likeliest answer is the first."""

    text: str
    answers: tuple[Answer, ...]


@dataclass(frozen=True)
class PairFinding:
    """Whether two levels of a factor are shown to differ."""

    levels: tuple[str, str]
    p: float | None
    """Corrected for the number of pairs. None where the pair cannot be tested."""
    shown: bool


@dataclass(frozen=True)
class Finding:
    key: str
    """What was tested, such as "Zone", "Zone:Year" or "S: Zone"."""
    verdict: Verdict
    p: float | None
    """The p to go by. None with "cannot tell"."""
    text: str
    """Sentences that could stand in a paper's Results. They name no setting."""
    pairs: tuple[PairFinding, ...] = ()
    question: DesignQuestion | None = None
    view: str = ""
    """The title of the table or figure that backs it."""
    minor: bool = field(default=False, kw_only=True)
    """Whether a summary leaves it out, as it does the variation among stations."""
    holm_p: float | None = field(default=None, kw_only=True)
    """Its p corrected for the other variables or measures that were tested with it, if there were any."""

    @property
    def may_be_chance(self) -> bool:
        """Whether it is shown, but not once its p is corrected for the others that were tested with it."""
        return self.verdict == "shown" and (self.holm_p or 0) > ALPHA

    @property
    def headline(self) -> str:
        """The first sentence."""
        return first_sentence(self.text)


def first_sentence(text: str) -> str:
    """Return a text up to the first full stop that is no part of a name."""
    return re.split(r"(?<!\bspp)(?<!\bsp)(?<!\b[A-Z])\.\s+(?=[^a-z])", text)[0].rstrip(".") + "."
