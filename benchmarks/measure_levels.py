"""How often `measure` finds an effect on one species' counts that are skewed and hold many zeros.

    python -m benchmarks.measure_levels [SURVEYS] [LAYOUT ...]

prints the rates that docs/measures.md gives. No design is declared, so each survey is the obvious call.
"""

import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

import compahtui
from benchmarks.measure import Row, in_turn
from compahtui.analyses.execute import Store, inputs_of
from compahtui.analyses.measure.comparing import Grouping, compare
from compahtui.analyses.measure.settings import MeasureSettings
from compahtui.analyses.measure.spread import unequal_spread
from compahtui.analyses.measure.trends import trend
from compahtui.analyses.request import Request
from compahtui.core.data.table import Table, numbered
from compahtui.core.measures.values import measure
from compahtui.core.options import Options
from compahtui.core.runtime import QUIET
from compahtui.core.stats.permutations import PermutationScheme
from compahtui.files.opening import opened_in_memory


@dataclass(frozen=True)
class Layout:
    stations: tuple[int, ...]
    """How many each zone has."""
    grabs: int = 1
    years: int = 1
    against: bool = False
    """Whether the test is of a line against mud, which varies among the stations."""
    clumping: tuple[float, ...] = (0.5,)
    """The negative binomial's k: one for all, or one for each zone. A smaller k is patchier."""
    mean: float = 2


LAYOUTS = {
    "equal": Layout((8, 8, 8)),
    "unequal": Layout((5, 25)),
    "three-unequal": Layout((4, 8, 20)),
    "nested": Layout((4, 4, 4), grabs=4),
    "nested-unequal": Layout((3, 5, 9), grabs=3),
    "nested-years": Layout((4, 4, 4), grabs=2, years=3),
    "line": Layout((24,), against=True),
    "nested-line": Layout((12,), grabs=4, against=True),
    "few-patchier": Layout((5, 25), clumping=(0.2, 2)),
    "few-patchier-abundant": Layout((5, 25), clumping=(0.2, 2), mean=20),
    "few-more-even": Layout((5, 25), clumping=(2, 0.2)),
}


def survey(layout: Layout, random: np.random.Generator, effect: float = 1) -> Table:
    """Counts, whose mean `effect` multiplies in the first zone or the muddiest third."""
    zones = np.repeat(np.arange(len(layout.stations)), layout.stations)
    station, year, _ = np.indices((len(zones), layout.years, layout.grabs)).reshape(3, -1)
    mud, repeated = random.uniform(10, 90, len(zones)), len(station) > len(zones)
    means = layout.mean * np.where(mud > 63 if layout.against else zones == 0, effect, 1)
    means = (means * random.lognormal(-0.5 * repeated, repeated, len(zones)))[station]
    k = np.resize(layout.clumping, len(layout.stations))[zones[station]]
    counts = random.poisson(random.gamma(k, means / k))
    columns = {"Zone": np.array(["Inner", "Middle", "Outer"])[zones[station]]}
    columns |= {"Station": np.char.add("St", station.astype(str)), "Year": 2020 + year} if repeated else {}
    columns |= {"Mud": (mud[station] + random.normal(0, 2, len(station))).round(2)} if layout.against else {}
    factors = {name: tuple(map(str, values)) for name, values in columns.items()}
    return Table(counts[:, None].astype(float), numbered(len(counts)), ("Abra",), factors)


def outcome(table: Table, against: bool, seed: int) -> tuple[bool, bool]:
    """Whether the finding shows an effect, and whether it is warned of. The tables and plots are not made."""
    store, scheme, abra = Store(), PermutationScheme(99, seed), measure(table, "Abra")
    store.add(opened := opened_in_memory(table))
    inputs = inputs_of(Request("measure", opened.source, Options(), MeasureSettings()), store=store)
    if against:
        line = trend(abra, measure(table, "Mud"), Grouping.by(inputs, (), ["Mud"]), None, scheme, QUIET)
        return line.judgement.verdict == "shown", False
    found = compare(abra, Grouping.by(inputs, ["Zone"]), None, scheme, QUIET, every_term=False)
    return found.asked[0].judgement.verdict == "shown", bool(unequal_spread([found]))


def rates(layout: Layout, surveys: int, effect: float = 1) -> tuple[float, float, float]:
    """The percent of surveys with a finding, and with one that has no warning; and that of zeros."""
    random, outcomes = np.random.default_rng(1), list[tuple[bool, bool, float]]()
    while len(outcomes) < surveys:
        if (table := survey(layout, random, effect)).values.any():
            shown, warned = outcome(table, layout.against, len(outcomes))
            outcomes.append((shown, shown and not warned, float((table.values == 0).mean())))
    found, unwarned, zeros = (100 * np.mean(outcomes, axis=0)).tolist()
    return found, unwarned, zeros


def speed() -> Iterator[Row]:
    """S, N, H and J by zone, at ten times the usual samples and species."""

    def work(stations: int, species: int) -> Callable[[], object]:
        random = np.random.default_rng(0)
        table = survey(Layout((stations,) * 3, grabs=3, years=2), random)
        counts = random.poisson(random.lognormal(-1, 1.5, species), (len(table.samples), species))
        table = replace(table, values=counts.astype(float), species=numbered(species))
        return lambda: compahtui.measure(table, by="Zone")

    (large, usual), _ = in_turn(work(40, 900), work(4, 90), rounds=2)
    yield Row("720 samples × 900 species, four measures", large, usual, "72 × 90", 10)


def main(arguments: list[str]) -> None:
    surveys = int(arguments[0]) if arguments else 400
    print("| Layout | Zeros | False findings | Without a warning | Tenfold rise found | Tenfold fall found |")
    for name in arguments[1:] or LAYOUTS:
        shown, unwarned, zeros = rates(LAYOUTS[name], surveys)
        found = " | ".join(f"{rates(LAYOUTS[name], surveys // 8, each)[0]:.0f}%" for each in (10, 0.1))
        print(f"| {name} | {zeros:.0f}% | {shown:.1f}% | {unwarned:.1f}% | {found} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
