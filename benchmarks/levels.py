"""How often PERMANOVA rejects a term that has no effect, in simulated surveys of several designs.

    python -m benchmarks.levels [SURVEYS] [DESIGN ...]

prints the rates that docs/designs.md sums up. The tests run a few hundred surveys of some of these designs.
"""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial.distance import pdist, squareform

from compahtui.core.data.table import numbered
from compahtui.core.models.fitting import fit
from compahtui.core.models.formula import Term, parse_formula, term_name
from compahtui.core.models.model import build_model
from compahtui.core.models.partition import Partition
from compahtui.core.models.significance import significance
from compahtui.core.models.units import unit_cells, units_of
from compahtui.core.numerics.arrays import Floats
from compahtui.core.runtime import QUIET
from compahtui.core.runtime.threads import single_threaded_blas
from compahtui.core.stats.permutations import ALPHA, PermutationScheme

SPECIES, PERMUTATIONS = 20, 99


@dataclass(frozen=True)
class Survey:
    """Stations within zones, all visited in the same years within periods."""

    model: str
    random: Sequence[str]
    stations: Sequence[int]
    """How many each zone has."""
    years: Sequence[int] = (2,)
    """How many each period has."""
    grabs: Sequence[int] = (3,)
    """How many a visit has: one number, or one for each zone."""
    lost: float = 0
    """The chance of losing each grab but a visit's first."""
    missed: int = 0
    """How many stations were not visited in the last year."""
    sequential: bool = False

    @cached_property
    def partition(self) -> Partition:
        random = np.random.default_rng(1)
        stations = [zone for zone, count in enumerate(self.stations) for _ in range(count)]
        years = [period for period, count in enumerate(self.years) for _ in range(count)]
        rows = [
            (zone, station, period, year, station % 3 + random.normal())
            for station, zone in enumerate(stations)
            for year, period in enumerate(
                years[: len(years) - (station % 4 == 0 and station < 4 * self.missed)]
            )
            for grab in range(self.grabs[zone % len(self.grabs)])
            if not grab or random.random() >= self.lost
        ]
        names = ("Zone", "Station", "Period", "Year", "Mud")
        factors = {name: tuple(str(row[place]) for row in rows) for place, name in enumerate(names)}
        formula = parse_formula(self.model, factors)
        model = build_model(formula, numbered(len(rows)), factors, covariates=["Mud"], random=self.random)[0]
        return fit(model, self.sequential)[0]


_MONITORING = "Zone/Station * Year"
DESIGNS = {
    "balanced": Survey(_MONITORING, ["Station"], (4, 4, 4)),
    "unbalanced": Survey(_MONITORING, ["Station"], (2, 4, 6), lost=0.4),
    "uneven-effort": Survey(_MONITORING, ["Station"], (3, 5, 5), grabs=[1, 4, 4]),
    "small": Survey(_MONITORING, ["Station"], (3, 3), grabs=[2]),
    "missed-visits": Survey(_MONITORING, ["Station"], (4, 4, 4), (3,), grabs=[2], missed=2, sequential=True),
    "repeated-measures": Survey(_MONITORING, ["Station"], (4, 4, 4), (4,), grabs=[1]),
    "random-years": Survey(_MONITORING, ["Station", "Year"], (4, 4, 4), (3,), grabs=[2]),
    "covariate": Survey(f"Mud + {_MONITORING}", ["Station"], (4, 4, 4), lost=0.3),
    "two-way": Survey("Zone * Year", [], (1, 1, 1), grabs=[6], lost=0.4),
    "baci": Survey("Zone/Station * Period", ["Station"], (1, 4), (1, 1)),
    "baci-years": Survey("Zone/Station * (Period/Year)", ["Station", "Year"], (1, 4), (3, 3), grabs=[2]),
}


def _effects(partition: Partition, terms: Sequence[Term], size: int, random: np.random.Generator) -> Floats:
    """Samples × `size`. A random interaction sums to 0 over its fixed factors, as the model has it."""
    effects = np.zeros((len(partition.model.labels), size))
    for term in terms:
        marks = partition.model.columns(term, uncentred=partition.model.random)
        effects += marks @ random.normal(size=(marks.shape[1], size))
    return effects


def one_variable(partition: Partition, null: Term, random: np.random.Generator) -> Floats:
    """Euclidean distances of a normal variable, on which every other term has an effect."""
    model = partition.model
    # Under Type I, a later fixed effect is part of an earlier term's hypothesis.
    others = [t for t in model.terms if t != null and (model.is_random(t) or not partition.sequential)]
    effects = _effects(partition, others, 1, random)
    return pdist(effects + random.normal(size=effects.shape))


def patchy_counts(partition: Partition, null: Term, random: np.random.Generator) -> Floats:
    """Bray-Curtis of the roots of patchy counts, on which the other random terms have an effect.

    Fixed effects are left out, since two that multiply abundances do interact in Bray-Curtis.
    """
    model = partition.model
    effects = _effects(
        partition, [t for t in model.terms if t != null and model.is_random(t)], SPECIES, random
    )
    means = np.geomspace(60, 0.5, SPECIES) * np.exp(0.3 * effects)
    return pdist(np.sqrt(random.poisson(means * random.gamma(3, 1 / 3, means.shape))), "braycurtis")


Data = Callable[[Partition, Term, np.random.Generator], Floats]


def rejections(partition: Partition, term: Term, data: Data, surveys: int) -> float:
    """The share of surveys in which the term, which has no effect, gets p ≤ 0.05."""
    units, rejected = units_of(partition, unit_cells(partition.model, term)), 0
    random = np.random.default_rng([0, partition.model.terms.index(term)])
    centring = np.eye(len(partition.model.labels)) - 1 / len(partition.model.labels)
    with single_threaded_blas():
        for seed in range(surveys):
            squares = centring @ squareform(data(partition, term, random) ** 2) @ centring / -2
            products = units.products(squares, partition.sums_of_squares(squares)[-1] / partition.df[-1])
            found = significance(
                products, units.partition, term, PermutationScheme(PERMUTATIONS, seed), QUIET
            )
            rejected += found.p <= ALPHA
    return rejected / surveys


def main(surveys: str = "1000", *names: str) -> None:
    print("| Design | Term | One variable | Counts |\n|---|---|---|---|")
    for name in names or DESIGNS:
        partition = DESIGNS[name].partition
        for term in partition.model.terms:
            rates = (
                rejections(partition, term, data, int(surveys)) for data in (one_variable, patchy_counts)
            )
            print(
                f"| {name} | {term_name(term)} | {' | '.join(f'{rate:.1%}' for rate in rates)} |", flush=True
            )


if __name__ == "__main__":
    main(*sys.argv[1:])
