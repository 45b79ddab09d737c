"""How often SIMPROF splits the root of a simulated survey: the tables of docs/simprof.md.

`level` and `power` are under CNESS, beside Clarke's shuffle. `totals` is under Bray-Curtis, and so is
`quick`, which sets the test with a quick look beside the whole one.
"""

import argparse
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.null_surveys import Regime
from compahtui.core.numerics.arrays import Floats
from compahtui.core.options import Options
from compahtui.core.runtime import Runtime
from compahtui.core.stats.simprof import profile_test
from compahtui.core.stats.simprof.clarke_null import AnyIndexNull
from compahtui.core.stats.simprof.splits import pi_and_p

SAMPLES, PERMUTATIONS, ALPHA = (10, 20, 40), 99, 0.05
_ALONE = Runtime(threads=1)
Test = Callable[[Floats, int], float]

_USUAL = {
    f"{effort_name}, {community}": replace(regime, effort=effort)
    for effort, effort_name in (
        ("equal", "Equal effort"),
        ("unequal", "Unequal effort"),
        ("fixed", "Fixed count"),
    )
    for community, regime in (
        ("not patchy", Regime(patchiness=0)),
        ("patchy", Regime()),
        ("very patchy, with a dominant", Regime(patchiness=1, dominant=0.7)),
    )
}
LEVEL = _USUAL | {
    "Fixed count, only the dominant patchy": Regime("fixed", 0.05, 0.7, dominant_patchiness=2),
    "Fixed count, lognormal patches (φ = 3)": Regime("fixed", 3, patches="lognormal"),
    "Efforts 150-fold apart, φ = 3": Regime("wild", 3),
    "Two gears, each species absent from half": Regime("two-gears", 1, patches="all-or-none"),
    "Unequal effort, φ differing by species": Regime("unequal", dominant=0.5, patches="mixed"),
    "One very poor sample, extra zeros": Regime("one-poor", patches="gappy"),
    "Unequal effort, 8 species": Regime("unequal", 1, species=8),
    "Unequal effort, 30 individuals": Regime("unequal", individuals=30),
    "Unequal effort, 20,000 individuals": Regime("unequal", 0.2, individuals=20_000),
    "Unequal effort, densities": Regime("unequal", values="densities"),
    "Unequal effort, biomass": Regime("unequal", values="biomass"),
    "Cover classes": Regime(patchiness=1, species=30, individuals=100, values="classes"),
}
POWER = {
    "Equal effort, not patchy, weak groups": Regime(patchiness=0, effect=0.4),
    "Equal effort, patchy, weak groups": Regime(effect=0.9),
    "Equal effort, patchy, clear groups": Regime(effect=1.3),
    "Equal effort, very patchy, with a dominant": Regime(patchiness=1, dominant=0.7, effect=2),
    "Equal effort, patchy, one odd sample": Regime(effect=2, one_odd=True),
    "Unequal effort, patchy, clear groups": Regime("unequal", effect=1.3),
    "Fixed count, patchy, clear groups": Regime("fixed", effect=1.3),
}
TOTALS = {name: regime for name, regime in _USUAL.items() if name.endswith(", patchy")}


def by_cness(values: Floats, seed: int) -> float:
    return profile_test(
        values, Options(simopt="cness-fractional", seed=seed), PERMUTATIONS, 0, _ALONE, ALPHA
    )[1]


def by_plain_shuffle(values: Floats, seed: int) -> float:
    null = AnyIndexNull(values, Options(simopt="cness-fractional"))
    return pi_and_p(null, 50, 39, ALPHA, [seed], _ALONE)[1]


def by_bray_curtis(prepare: Callable[[Floats], Floats], values: Floats, seed: int) -> float:
    return profile_test(prepare(values), Options(simopt=6, seed=seed), PERMUTATIONS, 0, _ALONE, ALPHA)[1]


def with_quick_look(quick: bool, values: Floats, seed: int) -> float:
    return profile_test(values, Options(simopt=6, seed=seed), 999, 0, _ALONE, ALPHA, quick=quick).p


def _proportions(values: Floats) -> Floats:
    return np.asarray(values / values.sum(axis=1, keepdims=True))


_UNDER_CNESS: dict[str, Test] = {"This test": by_cness, "Clarke's shuffle": by_plain_shuffle}
_UNDER_BRAY_CURTIS: dict[str, Test] = {
    "Fourth root": partial(by_bray_curtis, lambda values: values**0.25),
    "Fourth root, then Stand 8": partial(by_bray_curtis, lambda values: _proportions(values**0.25)),
    "Stand 8, then fourth root": partial(by_bray_curtis, lambda values: _proportions(values) ** 0.25),
}
_QUICK: dict[str, Test] = {
    "With a quick look": partial(with_quick_look, True),
    "The whole test": partial(with_quick_look, False),
}
TABLES = {
    "quick": ({"One community": Regime(), "Weak groups": Regime(effect=0.9)}, _QUICK),
    "level": (LEVEL, _UNDER_CNESS),
    "power": (POWER, _UNDER_CNESS),
    "totals": (TOTALS, _UNDER_BRAY_CURTIS),
}


def split_rate(regime: Regime, test: Test, surveys: int) -> float:
    """Return the share of seeded surveys, of each size in turn, whose root is split."""
    drawn = (
        regime.survey(SAMPLES[seed % len(SAMPLES)], np.random.default_rng(seed)) for seed in range(surveys)
    )
    return float(
        np.mean([test(values, seed) <= ALPHA for seed, values in enumerate(drawn) if len(values) > 2])
    )


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.simprof_rates", description=__doc__)
    parser.add_argument("table", choices=TABLES)
    parser.add_argument("--surveys", type=int, default=300, help="for each row")
    parser.add_argument("--rows", type=int, nargs="+", metavar="N", help="only these, from 1")
    chosen = parser.parse_args()
    regimes, tests = TABLES[chosen.table]
    print("| Survey | " + " | ".join(tests) + " |\n" + "|---" * (1 + len(tests)) + "|")
    for row, (name, regime) in enumerate(regimes.items(), 1):
        if not chosen.rows or row in chosen.rows:
            rates = (f"{split_rate(regime, test, chosen.surveys):.0%}" for test in tests.values())
            print(f"| {name} | " + " | ".join(rates) + " |", flush=True)


if __name__ == "__main__":
    main()
