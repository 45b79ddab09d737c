"""The layers of an ordination's plot, as series: points, centroids, outlines and trajectories."""

from dataclasses import dataclass, replace

import numpy as np

from compahtui.analyses.ordinate.plots_marks import Levels, crossed
from compahtui.core.data.table import Labels, pick
from compahtui.core.models.model import cell_codes
from compahtui.core.notice import Fix, Notice
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.numerics.outlines import convex_hull, ellipse, outlying_points, rounded_hull
from compahtui.core.setting_refs import ref
from compahtui.core.stats.arrangements import group_members
from compahtui.core.words import listed
from compahtui.render.views import Mark, Series, SeriesKind

WARNINGS = {"outlier": "A few points of an ordination lie so far out that the rest are squeezed together."}

_GROUP_MARGIN = 0.025
"""How far the outline of a tree's group keeps from its points, as a share of the plot."""


@dataclass(frozen=True, eq=False)
class Layers:
    """Each method takes `xy`, the points' places in the plane."""

    labels: Labels
    texts: Labels = ()
    colours: Levels | None = None
    symbols: Levels | None = None
    shades: tuple[str, Floats] | None = None
    sizes: Floats | None = None
    times: Levels | None = None
    tracks: Levels | None = None
    """The factor with a trajectory for each level."""

    @property
    def _all_points(self) -> Ints:
        return np.arange(len(self.labels))

    @property
    def centroid_factors(self) -> list[Levels]:
        factors = (self.colours, self.symbols, self.tracks, self.times)
        return list({each.name: each for each in factors if each}.values())

    def marking(self, groups: Levels | None) -> list[str]:
        """For a caption, what the points' colours and symbols show."""
        coloured = self.shades[0] if self.shades else self.colours.name if self.colours else ""
        if self.colours and self.colours is groups:
            coloured = "the groups of the cluster analysis"
        if self.symbols:
            filled = f"filled by {coloured} and " if coloured else ""
            return [f"Points are {filled}shaped by {self.symbols.name}."]
        return [f"Points are marked by {coloured}."] if coloured else []

    def _marked(self, members: Ints, xy: Floats, labels: Labels) -> Series:
        colour, symbol = (each.shared_by(members) if each else None for each in (self.colours, self.symbols))
        name = self.shades[0] if self.shades else colour.level if colour else ""
        return Series(name, "points", xy[:, 0], xy[:, 1], labels=labels, colour=colour, symbol=symbol)

    def _by_marks(self) -> list[Ints]:
        return crossed([each for each in (self.colours, self.symbols) if each], self._all_points)

    def points(self, xy: Floats) -> list[Series]:
        """Return a series for each combination of colour and symbol."""
        return [
            replace(
                self._marked(members, xy[members], pick(self.labels, members)),
                shades=self.shades[1][members] if self.shades else None,
                sizes=None if self.sizes is None else self.sizes[members],
                texts=pick(self.texts, members) if self.texts else (),
            )
            for members in self._by_marks()
        ]

    def centroids(self, xy: Floats) -> list[Series]:
        """Return the mean place, shade and size of each combination of the levels in use."""
        factors = self.centroid_factors
        names = tuple(" ".join(each.marks[each.codes[k]].level for each in factors) for k in self._all_points)
        return self.merged(xy, cell_codes((each.codes for each in factors), len(xy)), names, "centroids")

    def merged(self, xy: Floats, codes: Ints, names: Labels, kind: SeriesKind) -> list[Series]:
        """Return one point for those that share a code and their marks, under the name of the first."""
        series, known = [], np.isfinite(xy.sum(axis=1))
        for members in (each[known[each]] for each in self._by_marks() if known[each].any()):
            cells = [members[each] for each in group_members(codes[members])]
            labels = tuple(names[cell[0]] for cell in cells)
            means = np.array([xy[cell].mean(axis=0) for cell in cells])
            texts = (
                tuple(", ".join(dict.fromkeys(pick(self.texts, cell))) for cell in cells)
                if self.texts
                else ()
            )
            series.append(
                replace(
                    self._marked(members, means, labels),
                    kind=kind,
                    shades=_means(self.shades[1], cells) if self.shades else None,
                    sizes=None if self.sizes is None else _means(self.sizes, cells),
                    texts=texts,
                )
            )
        return series

    def outlines(self, xy: Floats, kind: str, by: Levels) -> tuple[list[Series], list[str]]:
        """A hull or an ellipse for each level, and the levels with too few points for an ellipse."""
        series, too_few = [], []
        for members in crossed([by], by.known):
            mark, own = by.marks[by.codes[members[0]]], xy[members]
            edge = convex_hull(own) if kind == "hull" else ellipse(own, of_mean=kind == "confidence")
            if edge is None:
                too_few.append(mark.level)
            elif by is self.colours:
                series.append(Series(mark.level, "outline", edge[:, 0], edge[:, 1], colour=mark))
            else:
                series.append(Series("", "outline", edge[:, 0], edge[:, 1], labels=(mark.level,)))
        return series, too_few

    def group_outlines(self, xy: Floats, groups: Levels) -> list[Series]:
        """Return a rounded, lettered outline for each group of the tree."""
        margin, series = _GROUP_MARGIN * float(np.ptp(xy, axis=0).max()), []
        for members in crossed([groups], groups.known):
            edge, letter = rounded_hull(xy[members], margin), groups.marks[groups.codes[members[0]]].level
            series.append(Series("Tree's groups", "outline", edge[:, 0], edge[:, 1], labels=(letter,)))
        return series

    def trajectories(self, xy: Floats) -> list[Series]:
        """Each passes through the centroid of its points at each time."""
        assert self.times
        among = np.intersect1d(self.times.known, self.tracks.known) if self.tracks else self.times.known
        series = []
        for members in crossed([self.tracks] if self.tracks else [], among):
            steps = crossed([self.times], members)
            if len(steps) > 1:
                path = np.array([xy[step].mean(axis=0) for step in steps])
                series.append(Series("", "path", path[:, 0], path[:, 1], colour=self._path_colour(members)))
        return series

    def _path_colour(self, members: Ints) -> Mark:
        assert self.times
        shared = self.colours.shared_by(members) if self.colours else None
        return shared or Mark("", f"Through {self.times.name}", None)


def outlier_notices(xy: Floats, labels: Labels, species: bool) -> list[Notice]:
    """Return a warning if a few points lie so far out that the rest cannot be read."""
    far, share = outlying_points(xy)
    if not far:
        return []
    names, one = pick(labels, far), len(far) == 1
    setting = "leave_out" if species else "leave_out_sample"
    message = (
        f"{listed(names)} {'lies' if one else 'lie'} so far out that the rest fill only {share:.0%} "
        f"of the plot's length. Check {'its' if one else 'their'} data; to see the rest, use "
        f"{ref(setting, names[0] if one else names)}."
    )
    return [
        Notice("outlier", message, Fix(f"Leave out {listed(names)}", {setting: names[0] if one else names}))
    ]


def _means(values: Floats, cells: list[Ints]) -> Floats:
    known = [values[cell][np.isfinite(values[cell])] for cell in cells]
    return np.array([each.mean() if len(each) else np.nan for each in known])
