"""The settings of `ordinate`: the method, what is fitted or modelled, and the plot."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from compahtui.analyses.common import permutations_setting, strata_setting
from compahtui.analyses.ordinate.plots_settings import PlotSettings
from compahtui.core.settings import FactorName, Integer, Kind, Repeated, Settings, Switch, Word, setting

METHODS = {
    "auto": "PCA-H for CNESS; else NMDS for a semimetric index on 10 to 500 samples; else PCoA.",
    "pcah": "Principal components of hypergeometric probabilities: CNESS, with each species' part in it.",
    "pcoa": "Principal coordinates: keeps the distances as well as a few axes can.",
    "nmds": "Non-metric multidimensional scaling: keeps the rank order of the distances.",
    "pca": "Principal components of the table itself, with each species' loadings. It uses no index.",
    "ca": "Correspondence analysis of the table itself, with species as points. It uses no index.",
}
CONSTRAINED = {
    "dbrda": "Distance-based redundancy analysis (DistLM): the part of the distances that a model explains.",
    "cca": "Canonical correspondence analysis: the part of the table that a model explains.",
}


@dataclass(frozen=True, kw_only=True)
class OrdinationSettings(Settings):
    method: str = setting("auto", Word(METHODS), "Method", "The ordination; auto suits it to the index.")
    axes: int = setting(2, Integer(1), "Axes", "The number of axes.", "N")
    starts: int = setting(
        20, Integer(0, 10_000), "Starts", "Random starts of NMDS, besides that from PCoA.", "N"
    )

    def unread(self) -> Collection[str]:
        return () if self.method in ("auto", "nmds") else ("starts",)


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
    condition: Sequence[str] = setting(
        (),
        Repeated(FactorName()),
        "Condition",
        "Take this variable out first, and partition the variation.",
        "NAME",
    )
    select: bool = setting(False, Switch(), "Select", "Keep only the terms that forward selection chooses.")
    fit: Sequence[str] = setting(
        (), Repeated(FactorName()), "Fit", "Fit this variable, species or measure onto the axes.", "NAME"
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
        return self.method in CONSTRAINED or (self.method == "auto" and self.has_model)

    @property
    def has_model(self) -> bool:
        return bool(self.model or self.condition or self.select)

    @property
    def fits_anything(self) -> bool:
        return bool(self.fit or self.fit_all or self.fit_species)

    def unread(self) -> Collection[str]:
        tests = self.constrained or self.fits_anything
        may_model = self.method == "auto" or self.constrained or self.has_model
        return (
            *super().unread(),
            *(() if tests else ("permutations", "strata")),
            *(() if may_model else ("model", "condition", "select")),
        )


@dataclass(frozen=True, kw_only=True)
class OrdinateSettings(PlotSettings, EnvironmentSettings):
    MINOR = (*PlotSettings.MINOR, "starts", "arrows")
