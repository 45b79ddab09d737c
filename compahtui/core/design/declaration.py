"""The settings that declare a survey's design."""

from dataclasses import dataclass

from compahtui.core.settings import FactorName, Kind, Repeated, Settings, setting

INDEPENDENT = "none"
"""The value of `design` that says that every sample is a replicate."""


@dataclass(frozen=True, kw_only=True)
class Declaration(Settings):
    design: str | None = setting(
        None,
        Kind(),
        "Design",
        "The survey's design, such as Zone/Station * Year (/ nests, * crosses); none "
        "for independent samples.",
        "TEXT|none",
    )
    random: tuple[str, ...] = setting(
        (),
        Repeated(FactorName()),
        "Random",
        "A factor whose levels stand for many, as stations do.",
        "FACTOR",
    )
    time: str | None = setting(None, FactorName(), "Time", "The factor that is time, such as Year.", "FACTOR")

    @property
    def independent(self) -> bool:
        return (self.design or "").strip().casefold() == INDEPENDENT
