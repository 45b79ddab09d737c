"""The settings that declare a survey's design, and what they say of a table's factors.

Every command loads this, so the parser of models is imported only where a design is declared.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

from compahtui.core.data.table import Factors, find_name
from compahtui.core.data.variables import variable
from compahtui.core.errors import CompahError
from compahtui.core.settings import FactorName, Kind, Repeated, Settings, setting

if TYPE_CHECKING:
    from compahtui.core.models.formula import Formula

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

    def formula(self, factors: Factors) -> "Formula | None":
        """Return the declared model, if there is one."""
        if not self.design or self.independent:
            return None
        from compahtui.core.models.formula import parse_formula

        return parse_formula(self.design, factors, "design")

    def with_parents(self, names: Sequence[str], factors: Factors) -> tuple[str, ...]:
        """Return these factors, after any declared parent in whose levels their codes start again.

        Under Diet/Mouse, Mouse 1 is another mouse on each diet, so a pool of one mouse goes by both.
        """
        formula = None
        with suppress(CompahError):  # A faulty design is refused where it is used.
            formula = self.formula(factors) if names else None
        if formula is None:
            return tuple(names)
        from compahtui.core.models.model import cell_codes, lies_within

        own = [variable(factors, name) for name in names]
        parents = {p for each in own if each.name in formula.variables for p in formula.parents(each.name)}
        pools = cell_codes((each.codes + 1 for each in own), len(own[0].texts))
        mixed = (name for name in formula.variables if name in parents)
        return *(name for name in mixed if not lies_within(pools, variable(factors, name).codes)), *names


@dataclass(frozen=True)
class Known:
    """What the user has said of the design, with every factor under its own spelling."""

    formula: "Formula | None" = None
    """The whole design, if it was declared."""
    independent: bool = False
    random: tuple[str, ...] = ()
    time: str | None = None
    by_model: bool = False
    """Whether `formula` is only the model of one test, which may have left out the stations."""
    noun: str = "sample"

    @property
    def is_whole(self) -> bool:
        """Whether nothing is left to assume."""
        return bool(self.formula or self.independent)

    @classmethod
    def declared(cls, declaration: Declaration, factors: Factors) -> "Known":
        """Check the settings against the data's factors, as they were before selecting and pooling."""
        return cls(
            declaration.formula(factors),
            declaration.independent,
            tuple(find_name(factors, name) for name in declaration.random),
            find_name(factors, declaration.time) if declaration.time else None,
        )
