"""The settings of `ordinate`: the method, what is fitted or modelled, and the plot."""

from collections.abc import Sequence
from dataclasses import dataclass

from compahtui.analyses.common import permutations_setting, strata_setting
from compahtui.analyses.ordinate.compute import METHODS, OrdinationSettings
from compahtui.analyses.ordinate.plots_settings import PlotSettings
from compahtui.core.settings import FactorName, Integer, Kind, Repeated, Switch, Word, setting

CONSTRAINED = {
    "dbrda": "Distance-based redundancy analysis (DistLM): the part of the distances that a model explains.",
    "cca": "Canonical correspondence analysis: the part of the table that a model explains.",
}


@dataclass(frozen=True, kw_only=True)
class EnvironmentSettings(OrdinationSettings):
    method: str = setting(
        "auto", Word(METHODS | CONSTRAINED), "Method", "The ordination; auto suits it to the index."
    )
    model: str | None = setting(
        None,
        Kind(),
        "Model",
        "The variables of a dbRDA or CCA, such as Depth + Mud + Zone; else all the numbers.",
        "TEXT",
    )
    fit: Sequence[str] = setting(
        (), Repeated(FactorName()), "Fit", "Fit this variable, or species, onto the axes.", "NAME"
    )
    fit_all: bool = setting(False, Switch(), "Fit all", "Fit every variable, and draw those with p ≤ 0.05.")
    fit_species: bool = setting(
        False, Switch(), "Fit species", "Fit every species, and draw the leading ones."
    )
    arrows: int = setting(8, Integer(1), "Arrows", "How many leading species a plot shows.", "N")
    permutations: int = permutations_setting()
    strata: str | None = strata_setting()

    @property
    def constrained(self) -> bool:
        """A model without a method means dbRDA."""
        return self.method in CONSTRAINED or (self.method == "auto" and bool(self.model))


@dataclass(frozen=True, kw_only=True)
class OrdinateSettings(PlotSettings, EnvironmentSettings):
    MINOR = (*PlotSettings.MINOR, "starts", "arrows")
