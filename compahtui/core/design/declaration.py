"""The settings that declare a survey's design."""

from collections.abc import Sequence
from dataclasses import dataclass

from compahtui.core.data.table import Factors
from compahtui.core.data.variables import variable
from compahtui.core.errors import CompahError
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

    def with_parents(self, names: Sequence[str], factors: Factors) -> tuple[str, ...]:
        """Return these factors, after any declared parent in whose levels their codes start again.

        Under Diet/Mouse, Mouse 1 is another mouse on each diet, so a pool of one mouse goes by both.
        """
        if not (names and self.design) or self.independent:
            return tuple(names)
        from compahtui.core.models.formula import parse_formula
        from compahtui.core.models.model import cell_codes, lies_within

        try:
            formula = parse_formula(self.design, factors, "design")
        except CompahError:
            return tuple(names)  # The design is refused where it is used.
        own = [variable(factors, name) for name in names]
        parents = {p for each in own if each.name in formula.variables for p in formula.parents(each.name)}
        pools = cell_codes((each.codes + 1 for each in own), len(own[0].texts))
        mixed = (name for name in formula.variables if name in parents)
        return *(name for name in mixed if not lies_within(pools, variable(factors, name).codes)), *names
