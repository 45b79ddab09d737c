"""One verdict from the tests under all the plausible designs, or else the question that decides it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from compahtui.core.design.survey import SurveyDesign
from compahtui.core.finding import Verdict
from compahtui.core.stats.permutations import ALPHA


@dataclass(frozen=True, eq=False)
class Fork:
    """A point on which the designs differ, and on which their verdicts do too."""

    factor: str
    parent: str | None
    """The factor in whose levels its codes may start again. None if the point is whether it is random."""
    designs: dict[bool, SurveyDesign]
    """The design to declare if that is so, and if it is not. The likelier is the first."""


@dataclass(frozen=True, eq=False)
class Judgement:
    verdict: Verdict
    p: float | None
    """If shown, the largest under any design. If not shown, that of the `leading` one."""
    leading: int
    """The place of the likeliest design that has a valid test, whose statistics a sentence gives."""
    p_values: Sequence[float]
    """Under each design."""
    fork: Fork | None = None

    @property
    def family_p(self) -> float:
        """The p that enters Holm's correction: without a verdict, the largest."""
        return self.p or float(np.fmax.reduce(self.p_values))


def judge(designs: Sequence[SurveyDesign], p_values: Sequence[float]) -> Judgement:
    """Return the verdict on one term, given its p under each design, and NaN where it has no valid test."""
    valid = [place for place, p in enumerate(p_values) if not math.isnan(p)]
    shown = [p <= ALPHA for p in p_values]
    if not valid:
        return Judgement("cannot tell", None, 0, p_values)
    if all(shown):
        return Judgement("shown", float(max(p_values)), 0, p_values)
    if not any(shown):
        return Judgement("not shown", float(p_values[valid[0]]), valid[0], p_values)
    return Judgement("cannot tell", None, valid[0], p_values, _fork(designs, p_values))


def _holds(design: SurveyDesign, factor: str, parent: str | None) -> bool:
    if parent is None:
        return factor in design.random
    return factor in design.numbered and parent in design.numbered[factor][1]


def _fork(designs: Sequence[SurveyDesign], p_values: Sequence[float]) -> Fork:
    points: dict[tuple[str, str | None], None] = {}
    for design in designs:
        points |= {
            (name, parent): None for name, (_, parents) in design.numbered.items() for parent in parents
        }
    points |= {(name, None): None for design in designs for name in design.variables if name in design.random}

    def sides(point: tuple[str, str | None]) -> dict[bool, list[int]]:
        found: dict[bool, list[int]] = {}
        for place, design in enumerate(designs):
            found.setdefault(_holds(design, *point), []).append(place)
        return found

    def gap(point: tuple[str, str | None]) -> float:
        shares = [sum(p_values[k] <= ALPHA for k in side) / len(side) for side in sides(point).values()]
        return max(shares) - min(shares) if len(shares) > 1 else -1

    def cautious(side: list[int]) -> SurveyDesign:
        """The likeliest design, unless that would show what another with the same answer does not."""
        return designs[next((k for k in side if not p_values[k] <= ALPHA), side[0])]

    best = max(points, key=gap)
    return Fork(*best, {answer: cautious(side) for answer, side in sides(best).items()})
