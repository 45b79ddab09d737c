"""What is drawn on an ordination. None of it needs the ordination made again."""

from dataclasses import dataclass
from typing import Any, ClassVar, Self

from compahtui.analyses.run.grouping import Grouping
from compahtui.analyses.run.tree_groups import TreeGroups
from compahtui.core.settings import FactorName, Kind, Switch, Word, setting

_OUTLINES = {
    "none": "No outlines.",
    "hull": "The smallest convex shape that holds a level's points.",
    "ellipse": "Holds 95% of a level's samples, if they are normally distributed.",
    "confidence": "The 95% confidence ellipse of a level's centroid.",
}
_LABELS = {"auto": "If there are few enough to read.", "on": "All that find room.", "off": "None."}


class SpeciesOrVariable(Kind):
    """The name of a species, a numeric factor or a measure such as S."""


class AxisPair(Kind):
    def parse(self, value: Any) -> str:
        parts = map(str, value) if isinstance(value, list | tuple) else str(value).replace(",", " ").split()
        numbers = [int(part) if part.isdecimal() and len(part) < 7 else 0 for part in parts]
        if len(numbers) != 2 or 0 in numbers or numbers[0] == numbers[1]:
            raise ValueError("two different axes, such as 1,3")
        return f"{numbers[0]},{numbers[1]}"


def _factor(label: str, meaning: str) -> str | None:
    return setting(None, FactorName(), label, meaning, "FACTOR")


@dataclass(frozen=True, kw_only=True)
class PlotSettings(TreeGroups):
    mark_by: str | None = _factor(
        "Mark by", "Colour the points by this factor. The groups of a cut then become outlines."
    )
    shape_by: str | None = _factor("Shape by", "Give the points their symbols by this factor.")
    outline: str = setting(
        "none", Word(_OUTLINES), "Outline", "Draw a shape around each colour's points.", "KIND"
    )
    trajectory: str | None = _factor(
        "Trajectory", "Join the points in the order of this factor, such as Year."
    )
    trajectory_by: str | None = _factor(
        "One for each", "A trajectory for each level of this factor; else for each colour."
    )
    bubbles: str | None = setting(
        None, SpeciesOrVariable(), "Bubbles", "Size the points by this variable, species or measure.", "NAME"
    )
    centroids: bool = setting(
        False, Switch(), "Centroids only", "Show each level's centroid in place of its points."
    )
    labels: str = setting("auto", Word(_LABELS), "Labels", "Whether the points are labelled.")
    label_by: str | None = _factor("Label by", "Label the points with this factor's values.")
    plot_axes: str | None = setting(
        None, AxisPair(), "Plot axes", "The pair of axes to plot, such as 1,3.", "X,Y"
    )
    map: str | None = setting(
        None,
        Kind(),
        "Map",
        "Plot the stations by these two coordinates first; auto finds them by name.",
        "X,Y",
    )

    ALTERNATIVES: ClassVar[tuple[str, ...]] = ("cut", "simprof")
    MINOR = (*TreeGroups.MINOR, "trajectory_by", "centroids", "labels", "label_by", "plot_axes")

    def following(self, grouping: Grouping) -> Self:
        """Points are marked as the tree's leaves are, unless they have marks of their own."""
        if self.mark_by or self.takes_tree_groups:
            return self
        return self.with_groups_of(grouping).changed(mark_by=grouping.mark_by)
