"""How often a variable is found to matter in simulated surveys: when it does not, and when it does.

    python -m benchmarks.variable_findings [TRIALS [LAYOUT...]]

prints the table of docs/environment.md. No design is declared, as by a user in a hurry.
"""

import itertools
import sys
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

import compahtui
from compahtui.core.data.table import Table
from compahtui.core.numerics.arrays import Floats

_SPECIES, _EFFECT = 20, 0.7


@dataclass(frozen=True)
class Layout:
    levels: Mapping[str, Sequence[object]]
    """Every combination is sampled once."""
    shared: Sequence[str]
    """Cells, such as "Station:Year", whose samples have something in common that no variable explains."""
    measured_by: str
    """The cells among which the tested variable varies. It has a little noise in each sample too."""
    beside: str = ""
    """The same for a second variable, which does act on the fauna."""
    lost: float = 0
    """The share of the samples that is lost at random."""
    category: bool = False
    trend: bool = False
    """Whether the variable rises from year to year."""
    drift: bool = False
    """Whether the fauna wanders from year to year."""
    unlisted: Sequence[str] = field(default=("Row",))


def _named(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{number + 1}" for number in range(count)]


_GRABS = {"Station": _named("St", 12), "Grab": "abcd"}
_YEARS = {"Station": _named("St", 8), "Year": range(2010, 2018), "Grab": "ab"}
_VISITS = ("Station", "Year", "Station:Year")
_PLOTS = {"Site": _named("Site ", 8), "Plot": range(1, 4), "Core": "ab"}
LAYOUTS = {
    "Independent samples": Layout({"Row": range(24)}, (), "Row"),
    "Stations × grabs": Layout(_GRABS, ["Station"], "Station"),
    "The same, 40% lost": Layout(_GRABS, ["Station"], "Station", lost=0.4),
    "The same, unknown headings": Layout({"A": _named("x", 12), "B": "abcd"}, ["A"], "A"),
    "Varies among grabs": Layout(_GRABS, ["Station"], "Station:Grab"),
    "Stations × years, by station": Layout(_YEARS, _VISITS, "Station", beside="Year"),
    "Stations × years, by year": Layout(_YEARS, _VISITS, "Year", beside="Station"),
    "Stations × years, by visit": Layout(_YEARS, _VISITS, "Station:Year"),
    "By year, 40% lost": Layout(_YEARS, _VISITS, "Year", lost=0.4),
    "By visit, 40% lost": Layout(_YEARS, _VISITS, "Station:Year", lost=0.4),
    "Plots 1–3 in each site, by plot": Layout(_PLOTS, ["Site", "Site:Plot"], "Site:Plot"),
    "Plots 1–3 in each site, by site": Layout(_PLOTS, ["Site", "Site:Plot"], "Site"),
    "Blocks × treatments, by plot": Layout(
        {"Block": range(1, 7), "Treatment": ["Low", "Mid", "High"], "Quadrat": range(1, 4)},
        ["Block", "Block:Treatment"],
        "Block:Treatment",
    ),
    "A category of stations": Layout(_GRABS, ["Station"], "Station", category=True),
    "A category of visits": Layout(_YEARS, _VISITS, "Station:Year", category=True),
    "Rises with the years": Layout(_YEARS, _VISITS, "Year", trend=True),
    "Rises, and the fauna drifts": Layout(_YEARS, _VISITS, "Year", trend=True, drift=True),
    "Stations not recorded": Layout(_GRABS, ["Station"], "Station", unlisted=("Station", "Grab")),
}
METHODS = ("dbRDA", "CCA", "Fitted", "Mantel", "BEST")


def simulated(layout: Layout, seed: int, effect: float) -> Table:
    """A survey with the variable X, which acts on the logarithms of the counts by `effect`."""
    random, rows = np.random.default_rng(seed), list(itertools.product(*layout.levels.values()))
    factors = {name: np.array([str(row[k]) for row in rows]) for k, name in enumerate(layout.levels)}

    def cells(term: str) -> np.ndarray:
        keys = np.column_stack([factors[name] for name in term.split(":")])
        return np.unique(keys, axis=0, return_inverse=True)[1].ravel()

    def by_cell(term: str, width: int = 1) -> Floats:
        return np.asarray(random.normal(size=(cells(term).max() + 1, width))[cells(term)])

    def measured(term: str) -> Floats:
        return by_cell(term) + random.normal(0, 0.15, (len(rows), 1))

    logs = random.normal(2, 0.8, _SPECIES) + random.normal(0, 0.4, (len(rows), _SPECIES))
    logs += sum(0.45 * by_cell(term, _SPECIES) for term in layout.shared)
    x = measured(layout.measured_by)
    if layout.trend:
        x = 0.3 * x + (cells("Year")[:, None] - cells("Year").mean()) / cells("Year").std()
    if layout.drift:
        logs += np.cumsum(random.normal(0, 0.25, (cells("Year").max() + 1, _SPECIES)), axis=0)[cells("Year")]
    factors["X"] = np.char.mod("%.2f", 30 + 8 * x[:, 0])
    if layout.category:
        codes = cells(layout.measured_by)
        x = np.where(random.permutation(codes.max() + 1)[codes] % 3, 0.7, -1.4)[:, None]
        factors["X"] = np.where(x[:, 0] > 0, "Fine", "Coarse")
    logs += x * random.normal(0, effect, _SPECIES)
    if layout.beside:
        other = measured(layout.beside)
        logs += other * random.normal(0, 0.5, _SPECIES)
        factors["Other"] = np.char.mod("%.2f", 30 + 8 * other[:, 0])
    kept = random.random(len(rows)) >= layout.lost
    listed = {name: values[kept].tolist() for name, values in factors.items() if name not in layout.unlisted}
    return compahtui.make_table(random.poisson(np.exp(logs))[kept], factors=listed)


def verdict(layout: Layout, method: str, seed: int, effect: float) -> str:
    model = "X + Other" if layout.beside else "X"
    calls: dict[str, tuple[str, dict[str, Any]]] = {
        "dbRDA": ("ordinate", {"model": model}),
        "CCA": ("ordinate", {"model": model, "method": "cca"}),
        "Fitted": ("ordinate", {"fit": "X", "method": "pcoa"}),
        "Mantel": ("mantel", {"against": "X"}),
        "BEST": ("best", {"against": "X"}),
    }
    command, settings = calls[method]
    with warnings.catch_warnings(action="ignore", category=compahtui.CompahWarning):
        table = simulated(layout, seed, effect)
        found = compahtui.study(command, table, trans=2, simopt=6, permutations=39, seed=seed, **settings)
    return str(found["findings"]["best" if command == "best" else "X"]["verdict"])


def percent_shown(layout: Layout, method: str, trials: int, effect: float = 0) -> float:
    return 100 * sum(verdict(layout, method, seed, effect) == "shown" for seed in range(trials)) / trials


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 100
    print("| Layout | " + " | ".join(METHODS) + " |\n|---|" + "---|" * len(METHODS))
    for name in sys.argv[2:] or LAYOUTS:
        each = LAYOUTS[name]
        rates = []
        for method in METHODS[: 3 if each.category else None]:
            false, found = (
                percent_shown(each, method, count),
                percent_shown(each, method, count // 10, _EFFECT),
            )
            rates.append(f"{false:.1f} ({found:.0f})")
        print(f"| {name} | {' | '.join(rates)} |{' |' * 2 * each.category}", flush=True)
