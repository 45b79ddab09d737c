"""Permutation tests and NMDS against R's vegan where it is installed, else against its typical times."""

import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.measure import Row, in_turn
from benchmarks.tables import as_table
from compahtui.core.numerics.arrays import Floats
from compahtui.core.options import Options
from compahtui.core.ordination.nmds import nmds
from compahtui.core.pipeline import analyse
from compahtui.core.stats.anosim import anosim
from compahtui.core.stats.permanova import permanova
from compahtui.core.stats.permutations import PermutationScheme
from compahtui.core.stats.simprof import simprof

SAMPLES, GROUPS = 500, 4
# Seconds that vegan takes for this much work on two cores of a server, for machines without R.
TYPICAL = {"ANOSIM": 11.0, "PERMANOVA": 3.5, "NMDS": 11.0}
LIMITS = {"ANOSIM": 1 / 5, "PERMANOVA": 1 / 5, "NMDS": 1.0}
_IN_R = """
suppressMessages(library(vegan)); set.seed(1)
d <- vegdist(read.table(commandArgs(TRUE)[1])); g <- factor(seq_len(attr(d, "Size")) %% {groups})
timed <- function(work) cat(system.time(value <- work)[["elapsed"]], format(value, digits = 15), "\\n")
timed(anosim(d, g, 999)$statistic)
timed(adonis2(d ~ g, permutations = 999)$F[1])
timed(metaMDS(d, try = 20, trymax = 20, trace = 0)$stress)
"""


def two_gradients(samples: int, species: int = 200) -> Floats:
    """Simulated counts of species with bell-shaped responses. SIMPROF finds many splits in them."""
    random = np.random.default_rng(0)
    places, optima = random.random((samples, 1, 2)), random.random((species, 2))
    means = random.lognormal(1, 1.3, species) * np.exp(-((places - optima) ** 2).sum(axis=2) / 0.1)
    return random.poisson(means * random.gamma(2, 0.5, means.shape)).astype(np.float64)


def in_vegan(counts: Floats) -> dict[str, list[float]]:
    """Each method's seconds and statistic; nothing if R or vegan is missing."""
    if not shutil.which("Rscript"):
        return {}
    with TemporaryDirectory() as folder:
        table, script = Path(folder, "counts.txt"), Path(folder, "peer.R")
        np.savetxt(table, counts, fmt="%d", encoding="utf-8")
        script.write_text(_IN_R.format(groups=GROUPS), encoding="utf-8")
        done = subprocess.run(["Rscript", script, table], capture_output=True, encoding="utf-8", check=False)
    if done.returncode:
        return {}
    return {
        name: [float(word) for word in line.split()]
        for name, line in zip(TYPICAL, done.stdout.splitlines(), strict=True)
    }


def _against_vegan() -> Iterator[Row]:
    counts, codes = two_gradients(SAMPLES), np.arange(SAMPLES) % GROUPS
    distances = analyse(as_table(counts), Options(simopt="percent-dissimilarity", prncl=0)).matrix
    works = {
        "ANOSIM": lambda: anosim(distances, codes, PermutationScheme()).r,
        "PERMANOVA": lambda: permanova(distances, codes, PermutationScheme()).f,
        "NMDS": lambda: nmds(distances).stress,
    }
    peer = in_vegan(counts)
    for name, work in works.items():
        (seconds,), (value,) = in_turn(work, rounds=2)
        title = f"{SAMPLES} samples, {name}, " + ("20 starts" if name == "NMDS" else "999 permutations")
        if name in peer:
            np.testing.assert_allclose(value, peer[name][1], atol=1e-4 if name == "NMDS" else 1e-9)
            yield Row(title, seconds, peer[name][0], "vegan", LIMITS[name], note="statistics agree")
        else:
            yield Row(
                title, seconds, TYPICAL[name], "vegan's typical time", LIMITS[name], note="vegan not run"
            )


def _simprof(index: str) -> Row:
    run = analyse(as_table(two_gradients(100)), Options(simopt=index))
    (seconds,), (result,) = in_turn(lambda: simprof(run.prepared, run.options, run.tree), rounds=1)
    note = f"{result.tested.sum()} nodes tested"
    return Row(f"100 samples, SIMPROF, {index}, 999 permutations", seconds, 20, "the aim", 1, note=note)


def evidence() -> Iterator[Row]:
    yield from _against_vegan()
    yield from map(_simprof, ("bray-curtis", "cness"))
