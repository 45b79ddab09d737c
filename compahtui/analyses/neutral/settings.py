"""The settings of the neutral fit."""

from dataclasses import dataclass
from typing import Any, Literal

from compahtui.analyses.counts import CountSettings
from compahtui.core.settings import Integer, Kind, Real, SampleName, Switch, setting
from compahtui.core.words import exact_number


class ThetaAndM(Kind):
    """A pair of parameters, written "48,0.1"."""

    def parse(self, value: Any) -> tuple[float, float]:
        try:
            theta, m = value.replace(",", " ").split() if isinstance(value, str) else value
            return Real(above=0).parse(theta), Real(above=0, high=1).parse(m)
        except (TypeError, ValueError):
            raise ValueError("θ above 0, a comma, and m above 0 up to 1, such as 48,0.1") from None

    def text(self, value: Any) -> str:
        return ",".join(map(exact_number, value))


@dataclass(frozen=True, kw_only=True)
class NeutralSettings(CountSettings):
    at: tuple[float, float] | None = setting(
        None, ThetaAndM(), "At θ,m", "Also give the log-likelihood at this θ and m.", "THETA,M"
    )
    test: bool = setting(
        False,
        Switch(),
        "Test the fit",
        "Give each sample a goodness-of-fit p, by simulation. It takes a while.",
    )
    dispersal: float | None = setting(
        None,
        Real(low=1e-9),
        "Dispersal",
        "The mean dispersal distance in metres, for an independent estimate of m.",
        "METRES",
    )
    area: float | None = setting(
        None,
        Real(low=1e-12),
        "Plot area",
        "The square metres that a sample covers, for that estimate.",
        "SQUARE_METRES",
    )
    sample: str | None = setting(
        None,
        SampleName(),
        "Charts of",
        "The sample to chart, by label or position. Unset, it is the first that could be fitted.",
        "SAMPLE",
    )
    simulations: int = setting(
        200,
        Integer(40, 10_000),
        "Simulations",
        "How many samples are drawn for the charts, and for each test.",
        "N",
    )
    first: int | Literal["all"] = setting(
        "all", Integer(1, word="all"), "Fit the first", "Fit only so many samples of a long table.", "N|all"
    )
