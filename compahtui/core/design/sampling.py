"""What the replicates of a variable are, when it was measured in every sample of a survey.

Mud varies mostly among stations, and a year's temperature among years. The grabs of a station, or the
stations of a year, then say the same thing several times (Hurlbert 1984). So a variable is tested in the
part of the design that holds most of its variance.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from itertools import starmap
from typing import Literal

import numpy as np

from compahtui.core.design.cells import Cells, distances_between
from compahtui.core.design.survey import SurveyDesign
from compahtui.core.models.linear import LinearModel
from compahtui.core.models.model import cell_codes, lies_within
from compahtui.core.numerics.arrays import Floats, Ints

Kind = Literal["units", "times", "visits", "levels", "values", "samples"]
_ROUNDING = 1e-9
_MANY_LEVELS = 5
"""An undeclared factor with so many levels may be a set of places, whatever its heading."""


@dataclass(frozen=True, eq=False)
class Replicates:
    """The cells on whose centroids a variable is tested, and what is taken out first."""

    kind: Kind
    """Visits are units × times or treatments, levels a category's in each unit, and values distinct ones."""
    cells: Cells
    taken_out: tuple[Cells, ...]

    @property
    def count(self) -> int:
        return self.cells.count

    @property
    def are_samples(self) -> bool:
        """Whether they are simply the samples, with nothing taken out."""
        return self.kind == "samples" and not self.taken_out

    @property
    def key(self) -> tuple[bytes, ...]:
        """Equal for replicates that give the same tests."""
        return tuple(each.codes.tobytes() for each in (self.cells, *self.taken_out))

    @property
    def df(self) -> int:
        """The degrees of freedom among the replicates, once their mean and `taken_out` are fitted."""
        return self.count - int(self.basis.shape[1])

    def centroids(self, values: Floats) -> Floats:
        """Return replicates × columns, from samples × columns.

        A station that missed a good year would look poor. So what is crossed with the cells is estimated
        within them and subtracted, which changes nothing where the crossing is balanced.
        """
        estimate, imbalance, _ = self._adjustment
        return np.asarray(self.cells.means(values) - imbalance @ (estimate @ values))

    @cached_property
    def basis(self) -> Floats:
        """The orthonormal basis of the mean and of what must still be taken out of the centroids."""
        return LinearModel([self._adjustment[2]]).full

    def residuals(self, values: Floats) -> Floats:
        """Return the centroids of samples × columns, less their mean and all that is taken out."""
        centroids = self.centroids(values)
        left: Floats = centroids - self.basis @ (self.basis.T @ centroids)
        return np.where(np.abs(left).max(axis=0) > _ROUNDING * np.abs(values).max(axis=0), left, 0.0)

    def distances(self, products: Floats) -> Floats:
        """Return the lower triangle of distances between the `residuals`, from the Gower-centred matrix."""
        return distances_between(self.residuals(self.residuals(products).T)).lower

    @cached_property
    def strata(self) -> Ints | None:
        """Replicates change places only within the smallest cells that were taken out and that hold them."""
        outer = [each for each in self.taken_out if each.holds(self.cells)]
        return max(outer, key=lambda each: each.count).codes[self.cells.first] if outer else None

    def share(self, values: Floats) -> float:
        """Return the share of the variance of samples × columns that lies among these replicates alone."""
        gained = _unexplained(values, self.taken_out) - _unexplained(values, (*self.taken_out, self.cells))
        return max(0.0, gained) / (_unexplained(values, ()) or 1)

    @cached_property
    def _adjustment(self) -> tuple[Floats, Floats, Floats]:
        """Split what is taken out into effects that can be estimated within the cells, and the rest.

        Returns the matrix that estimates the former from the samples, how unevenly each cell meets them,
        and the columns of the latter.
        """
        marks = _indicators(self.taken_out, len(self.cells.codes))
        means, within = self.cells.means(marks), self.cells.deviations(marks)
        crossed = within.any(axis=0)
        left, sizes, right = np.linalg.svd(within[:, crossed], full_matrices=False)
        kept = sizes > _ROUNDING
        uneven = (means - means.mean(axis=0))[:, crossed] @ right.T
        inestimable = uneven[:, ~kept & (np.abs(uneven).max(axis=0) > _ROUNDING)]
        rest = np.hstack([means[:, ~crossed], inestimable])
        return left[:, kept].T, uneven[:, kept] / sizes[kept], rest


@dataclass(frozen=True, eq=False)
class Sampling:
    """Which of some samples share a unit or a time. Each mapping gives a factor's code for every sample."""

    samples: int
    units: Mapping[str, Ints] = field(default_factory=dict)
    """The random factors. Codes that start again in each group must have been told apart."""
    times: Mapping[str, Ints] = field(default_factory=dict)
    strata: Mapping[str, Ints] = field(default_factory=dict)
    """What the user wants taken out of every test."""
    independent: bool = False
    """Whether even the samples that share a value are known to be independent."""
    treatments: Mapping[str, Ints] = field(default_factory=dict)
    """The other fixed factors. Crossed with the units they make plots, as a block's treatments do."""

    @classmethod
    def of(cls, design: SurveyDesign, strata: Mapping[str, Ints]) -> "Sampling":
        """Return the units and times of a design."""
        factors = {name: design.cells([name]) for name in design.variables if not design.is_time(name)}
        units = design.units | {
            name: codes
            for name, codes in factors.items()
            if not design.declared
            and codes.max() + 1 >= _MANY_LEVELS
            and design.variables[name].meaning != "treatment"
        }
        times = {
            each.name: design.cells([each.name]) if each.name in design.variables else each.codes
            for each in design.times
            if not design.independent
        }
        fixed = {name: codes for name, codes in factors.items() if name not in units}
        return cls(len(design.labels), units, times, strata, design.independent, fixed)

    def replicates(self, columns: Floats, *, category: bool = False, name: str = "") -> Replicates:
        """Return the replicates of a variable, given as samples × columns.

        Numbers whose values repeat are tested among their distinct values. A `category` that varies within
        the units counts once in each. If it is itself a factor of the design, give its `name`.
        """
        scaled = (columns - columns.mean(axis=0)) / (np.ptp(columns, axis=0).max() or 1)
        design = self._without(name) if category else self
        if name in self.times and not category:
            # A trend through the years is among the years, though most of it lies between two periods.
            design = replace(self, times={name: self.times[name]})
        found = max(design._parts, key=lambda part: round(part.share(scaled), 9))
        values = np.unique(np.round(scaled, 9) + 0.0, axis=0, return_inverse=True)[1].ravel()
        if self.independent or not lies_within(found.cells.codes, values):
            return found
        if (category or values.max() == 1) and (
            within := design._once_in_each_unit(found, Cells((name,), values))
        ):
            return within
        return found if category or values.max() == 1 else _among_values(found, values)

    def _without(self, name: str) -> "Sampling":
        factors = {"units": self.units, "times": self.times, "treatments": self.treatments}
        if not any(name in each for each in factors.values()):
            return self
        units, times, treatments = ({k: v for k, v in each.items() if k != name} for each in factors.values())
        return replace(self, units=units, times=times, treatments=treatments)

    def _cells(self, factors: Mapping[str, Ints]) -> list[Cells]:
        every = (Cells((name,), cell_codes([codes], self.samples)) for name, codes in factors.items())
        return [each for each in every if 1 < each.count < self.samples]

    @cached_property
    def _parts(self) -> list[Replicates]:
        """Each way in which a variable can vary. The samples, last, have all the others taken out."""
        units, times, strata = map(self._cells, (self.units, self.times, self.strata))
        times += [reduce(_crossed, times)] if len(times) > 1 else []
        crossed = [*times, *self._cells(self.treatments), *units]
        visits = [_crossed(unit, each) for unit in units for each in crossed]
        visits += [reduce(_crossed, [*units, *crossed])] if units else []
        kinds: dict[Kind, list[Cells]] = {"units": units, "times": times, "visits": visits}
        divisions: dict[Cells, Kind] = {}
        for kind, found in kinds.items():
            for cells in found:
                if cells.count < self.samples and not any(map(cells.equals, divisions)):
                    divisions[cells] = kind
        main = [cells for cells, kind in divisions.items() if kind != "visits"]

        def part(cells: Cells, kind: Kind) -> Replicates:
            # A main effect is not taken after its own interactions.
            others = (each for each in (main if cells in main else divisions) if not cells.holds(each))
            return Replicates(kind, cells, _finest([*strata, *others]))

        return [*starmap(part, divisions.items()), part(Cells((), np.arange(self.samples)), "samples")]

    def _once_in_each_unit(self, found: Replicates, levels: Cells) -> Replicates | None:
        """Reeds and stones differ in each lake in a way of its own, so a lake gives one of each."""
        units = [each for each in self._cells(self.units) if not levels.holds(each)]
        if not units or found.kind == "times":
            return None
        unit = max(units, key=lambda each: each.count)
        cells = _crossed(unit, levels)
        if cells.count == found.count:
            return None
        crossed = [each for each in self._cells({**self.times, **self.strata}) if not cells.holds(each)]
        return Replicates("levels", cells, _finest([unit, *crossed]))


def _among_values(found: Replicates, values: Ints) -> Replicates:
    """The distinct values, if they are at most half as many as the replicates. A few ties are chance."""
    cells = Cells((), values)
    if 2 * cells.count > found.count:
        # Plots that were not recorded may share a value within a lake, and tie with another lake's by chance.
        outer = [each.codes for each in found.taken_out if each.holds(found.cells)]
        cells = Cells((), cell_codes([values, *outer], len(values)))
    return Replicates("values", cells, found.taken_out) if 2 * cells.count <= found.count else found


def _crossed(first: Cells, second: Cells) -> Cells:
    if first.holds(second) or second.holds(first):
        return first if second.holds(first) else second
    return Cells(first.names + second.names, cell_codes([first.codes, second.codes], len(first.codes)))


def _finest(divisions: Collection[Cells]) -> tuple[Cells, ...]:
    """The divisions, smallest cells first, without those that another implies."""
    kept: list[Cells] = []
    for each in sorted(divisions, key=lambda each: -each.count):
        if not any(each.holds(finer) for finer in kept):
            kept.append(each)
    return tuple(kept)


def _indicators(divisions: Collection[Cells], samples: int) -> Floats:
    return np.hstack([np.empty((samples, 0)), *(np.eye(each.count)[each.codes] for each in divisions)])


def _unexplained(values: Floats, divisions: Collection[Cells]) -> float:
    """The residual sum of squares, after the means of all these cells."""
    first, *rest = _finest([*divisions, Cells((), np.zeros(len(values), dtype=np.intp))])
    left, marks = first.deviations(values), first.deviations(_indicators(rest, len(values)))
    return float(((left - marks @ np.linalg.lstsq(marks, left, rcond=_ROUNDING)[0]) ** 2).sum())
