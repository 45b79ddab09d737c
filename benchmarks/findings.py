"""How often the obvious call shows an effect that is not there, and how often it finds one that is.

    python -m benchmarks.findings [SURVEYS] [LAYOUT ...]

prints the table in docs/designs.md. Every survey is simulated. The tests run a few of each layout.
"""

import sys
import warnings
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import product

import numpy as np

import compahtui
from compahtui.core.numerics.arrays import Floats, Ints

SPECIES, PERMUTATIONS, EFFECT = 20, 199, 0.6


@dataclass(frozen=True)
class Layout:
    words: str
    levels: str
    """Such as "Zone=In,Out Station=4", where a number stands for the labels 1, 2, 3 and 4."""
    tested: str
    varies: Mapping[str, float] = field(default_factory=dict)
    """By cells, such as "Zone:Station", the SD of the log abundances that their samples share."""
    design: str = "none"
    """The true design, and after a bar its random factors."""
    call: Mapping[str, object] | None = None
    """The settings of `permanova`. Without them the call is `groups`, by the tested factor."""
    named: tuple[str, ...] = ()
    """Cells whose last factor has a label for each, in place of codes that start again."""
    unrecorded: tuple[str, ...] = ("Row",)
    lost: Mapping[str, float] = field(default_factory=dict)
    """By cells, the share that were never sampled."""
    kept: Mapping[str, int] = field(default_factory=dict)
    """For the first level of the tested factor: how many levels of this other factor it has."""
    erratic: float = 1
    """How many times as much the units of the tested factor's first level vary."""
    drift: tuple[str, ...] = ()
    """A place and a time: each place wanders through the times."""

    def survey(self, random: np.random.Generator, effect: float) -> compahtui.Table:
        """Return a simulated table, in which the tested term has an effect of this size."""
        rows = self._rows(random)
        first = rows[self.tested.split(":")[0]] == rows[self.tested.split(":")[0]][0]

        def shared(term: str, sd: float) -> Floats:
            cells = _cells(rows, term)
            return random.normal(0, sd, (cells.max() + 1, SPECIES))[cells]

        noise = sum(shared(term, sd) for term, sd in self.varies.items()) + random.normal(
            0, 0.4, (len(first), SPECIES)
        )
        log = random.normal(2, 0.8, SPECIES) + noise * np.where(first, self.erratic, 1)[:, None]
        if self.drift:
            place, time = (_cells(rows, each) for each in self.drift)
            log += random.normal(0, 0.25, (place.max() + 1, time.max() + 1, SPECIES)).cumsum(axis=1)[
                place, time
            ]
        if trend := [
            name for name in self.tested.split(":") if name in (self.call or {}).get("covariate", ())
        ]:
            years = rows[trend[0]].astype(float)
            sides = np.where(first, 1, -1) if ":" in self.tested else 1
            log += np.outer(sides * (years - years.mean()) / years.std(), random.normal(0, effect, SPECIES))
        else:
            log += shared(self.tested, effect)
        for term in self.named:
            rows[term.split(":")[-1]] = np.char.add("U", (101 + _cells(rows, term)).astype(str))
        factors = {name: values.tolist() for name, values in rows.items() if name not in self.unrecorded}
        # Counts that vary more have a higher mean too, which would be a real effect.
        return compahtui.make_table(
            log + 20 if self.erratic != 1 else random.poisson(np.exp(log)), factors=factors
        )

    def _rows(self, random: np.random.Generator) -> dict[str, np.ndarray]:
        levels = dict(each.split("=") for each in self.levels.split())
        labels = [
            text.split(",") if "," in text else [str(k + 1) for k in range(int(text))]
            for text in levels.values()
        ]
        rows = dict(zip(levels, np.array(list(product(*labels))).T, strict=True))
        kept, groups = np.ones(len(rows[next(iter(rows))]), dtype=bool), rows[self.tested.split(":")[0]]
        for term, share in self.lost.items():
            cells = _cells(rows, term)
            kept &= (random.permutation(cells.max() + 1) >= share * (cells.max() + 1))[cells]
        for name, count in self.kept.items():
            kept &= (groups != groups[0]) | (_cells(rows, name) < count)
        return {name: values[kept] for name, values in rows.items()}

    def verdict(self, table: compahtui.Table, seed: int, declared: bool) -> str:
        """Return the verdict on the tested term, with the true design declared or not."""
        model, _, random = self.design.partition("|")
        settings = {"simopt": 7} if self.erratic != 1 else {"trans": 2, "simopt": 6}
        settings |= {"by": self.tested} if self.call is None else dict(self.call)
        settings |= {"design": model, "random": random.split()} if declared else {}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", compahtui.CompahWarning)
            command = "groups" if self.call is None else "permanova"
            found = compahtui.study(command, table, permutations=PERMUTATIONS, seed=seed, **settings)[
                "findings"
            ]
        (verdict,) = (
            each["verdict"]
            for key, each in found.items()
            if set(key.split(":")) == set(self.tested.split(":"))
        )
        return str(verdict)


def _cells(rows: Mapping[str, np.ndarray], term: str) -> Ints:
    seen: dict[tuple[str, ...], int] = {}
    return np.array(
        [
            seen.setdefault(key, len(seen))
            for key in zip(*(rows[name] for name in term.split(":")), strict=True)
        ]
    )


_ZONES, _YEARS = "Zone=Inner,Middle,Outer", "Year=" + ",".join(map(str, range(2011, 2021)))
_MONITORING = {"Zone:Station": 0.5, "Zone:Station:Year": 0.35}
_BACI = "Treatment=Impact,Control Site={} Period=Before,After Year=4 Grab=a,b"
_TREND = {"model": "Station * Year", "random": ["Station"], "covariate": ["Year"]}
LAYOUTS = {
    "one-way": Layout("3 groups of 6 samples", f"{_ZONES} Replicate=6", "Zone"),
    "factorial": Layout(
        "2 × 2 treatments, 5 samples each", "Burn=Yes,No Grazing=Open,Fenced Row=5", "Burn", {"Grazing": 0.5},
        "Burn * Grazing", {},
    ),
    "stations": Layout(
        "Zones, of stations visited in 2 years", f"{_ZONES} Station=4 Year=2019,2024 Grab=a,b,c", "Zone",
        _MONITORING, "Zone/Station * Year|Station", named=("Zone:Station",),
    ),
    "years": Layout(
        "Years, at the same stations", f"{_ZONES} Station=4 Year=2019,2024 Grab=a,b,c", "Year",
        _MONITORING, "Zone/Station * Year|Station",
    ),
    "missed-visits": Layout(
        "Years, with 40% of the visits missed", "Station=10 Year=2019,2020,2021 Grab=a,b,c", "Year",
        {"Station": 0.5, "Station:Year": 0.35}, "Station * Year|Station", lost={"Station:Year": 0.4},
    ),
    "lost-grabs": Layout(
        "Zone × year, 25% of the grabs lost", f"{_ZONES} Station=4 Year=2019,2024 Grab=a,b,c", "Zone:Year",
        _MONITORING, "Zone/Station * Year|Station", {}, lost={"Zone:Station:Year:Grab": 0.25},
    ),
    "tanks": Layout(
        "Tanks 1 to 4 in each dose, sampled weekly", "Dose=0,1,10 Tank=4 Week=4", "Dose", {"Dose:Tank": 0.5},
        "Dose/Tank * Week|Tank", {},
    ),
    "tanks-in-a-model": Layout(
        "The same, with the model Dose * Week", "Dose=0,1,10 Tank=4 Week=4", "Dose", {"Dose:Tank": 0.5},
        "Dose/Tank * Week|Tank", {"model": "Dose * Week"},
    ),
    "unknown-headings": Layout(
        "The same, all under unknown headings", "Q=Low,Mid,Top V=4 W=4", "Q", {"Q:W": 0.5}, "Q/W * V|W",
    ),
    "three-levels": Layout(
        "Quadrats in plots in sites, all numbered afresh", "Treatment=Cut,Uncut Site=3 Plot=3 Quadrat=2",
        "Treatment", {"Treatment:Site": 0.4, "Treatment:Site:Plot": 0.4}, "Treatment/Site/Plot|Site Plot",
    ),
    "blocks": Layout(
        "Quadrats in the plots of 5 blocks", "Block=5 Treatment=Bare,Low,High Quadrat=3", "Treatment",
        {"Block": 0.5, "Block:Treatment": 0.4}, "Block * Treatment|Block",
    ),
    "named-plots": Layout(
        "The same, with the plots named and the blocks under an unknown heading",
        "K=Ash,Elm,Oak,Yew Treatment=Bare,Low,High Plot=1 Quadrat=3", "Treatment",
        {"K": 0.5, "K:Treatment": 0.4}, "K * Treatment|K", named=("K:Treatment:Plot",),
    ),
    "split-plot": Layout(
        "Split plots, with the whole plots headed Rep", "Burn=Yes,No Rep=5 Seed=Sown,Hay,Bare", "Burn",
        {"Burn:Rep": 0.5}, "Burn/Rep * Seed|Rep", {},
    ),
    "lakes": Layout(
        "2 habitats in each of 6 lakes", "Lake=Ash,Elm,Oak,Yew,Fir,Bay Habitat=Reeds,Stones Row=4", "Habitat",
        {"Lake": 0.5, "Lake:Habitat": 0.35}, "Lake * Habitat|Lake", {},
    ),
    "unequal-spread": Layout(
        "5 samples against 25, the few twice as variable", "Habitat=Reef,Sand Row=25", "Habitat",
        kept={"Row": 5}, erratic=2,
    ),
    "unequal-stations": Layout(
        "3 stations against 9, the few twice as variable", "Zone=Inner,Outer Station=9 Grab=a,b", "Zone",
        {"Zone:Station": 0.3}, "Zone/Station|Station", {}, kept={"Station": 3}, erratic=2,
    ),
    "trend": Layout(
        "A trend through 10 good and bad years", f"Station=5 {_YEARS}", "Year", {"Station": 0.5, "Year": 0.4},
        "Station * Year|Station", _TREND,
    ),
    "baci": Layout(
        "BACI with 1 impact site and 4 controls", _BACI.format(4), "Treatment:Period",
        {"Treatment:Site": 0.4, "Period:Year": 0.3, "Treatment:Site:Period:Year": 0.2},
        "Treatment/Site * (Period/Year)|Site Year", {}, ("Treatment:Site", "Period:Year"), kept={"Site": 1},
    ),
    "one-control": Layout(
        "BACI with one control, both drifting", _BACI.format(1), "Treatment:Period", {},
        "Treatment * (Period/Year)|Year", {}, ("Period:Year",), ("Site",), drift=("Treatment", "Period:Year"),
    ),
    "one-tank": Layout(
        "One tank for each dose", "Dose=0,1,10 Tank=1 Row=6", "Dose", {"Dose": 0.4}, "Dose/Tank|Tank",
        named=("Dose:Tank",),
    ),
    "unrecorded-unit": Layout(
        "Stations that were not recorded", f"{_ZONES} Station=3 Row=3", "Zone", {"Zone:Station": 0.5},
        unrecorded=("Station", "Row"),
    ),
    "drifting-trend": Layout(
        "A trend, where all stations wander together", f"Sea=1 Station=5 {_YEARS}", "Year", {"Station": 0.5},
        "Station * Year|Station", _TREND, unrecorded=("Sea",), drift=("Sea", "Year"),
    ),
}  # fmt: skip
BEYOND_A_TABLE = ("unrecorded-unit", "drifting-trend")
"""The layouts in which no test of the table holds its level."""


def verdicts(layout: Layout, surveys: int, effect: float, declared: bool) -> Counter[str]:
    """Return how many of these simulated surveys get each verdict."""
    random = np.random.default_rng([1, declared, effect > 0])
    return Counter(layout.verdict(layout.survey(random, effect), seed, declared) for seed in range(surveys))


def main(surveys: str = "200", *names: str) -> None:
    count = int(surveys)
    print(
        "| Layout | False | Cannot tell | False, declared | Found | "
        "Found, declared |\n|---|---|---|---|---|---|"
    )
    for name in names or LAYOUTS:
        null, null_declared = (verdicts(LAYOUTS[name], count, 0, each) for each in (False, True))
        real, real_declared = (verdicts(LAYOUTS[name], count // 4, EFFECT, each) for each in (False, True))
        shares = [
            (null, "shown"),
            (null, "cannot tell"),
            (null_declared, "shown"),
            (real, "shown"),
            (real_declared, "shown"),
        ]
        cells = [f"{100 * found[verdict] / found.total():.0f}" for found, verdict in shares]
        print(f"| {LAYOUTS[name].words} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
