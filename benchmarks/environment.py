"""BEST against vegan's bioenv where R is installed, else against its typical time."""

import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.measure import Row, in_turn
from benchmarks.tables import as_table
from compahtui.core.environment.best import best
from compahtui.core.numerics.arrays import Floats
from compahtui.core.options import Options
from compahtui.core.pipeline import analyse
from compahtui.core.stats.permutations import PermutationScheme

SAMPLES, VARIABLES, SPECIES = 200, 10, 100
TYPICAL = 8.0
"""Seconds that bioenv takes for this much work on a server, for machines without R."""
_IN_R = """
suppressMessages(library(vegan)); files <- commandArgs(TRUE)
d <- vegdist(read.table(files[1])); env <- read.table(files[2])
seconds <- system.time(found <- suppressMessages(bioenv(d, env)))[["elapsed"]]
cat("\\n", seconds, format(sapply(found$models, function(model) model$est), digits = 15))
"""


def _survey() -> tuple[Floats, Floats]:
    """Simulated counts, and variables of which the first three shape them."""
    random = np.random.default_rng(0)
    numbers = random.normal(size=(SAMPLES, VARIABLES))
    squares = ((numbers[:, None, :3] - random.normal(size=(SPECIES, 3))) ** 2).sum(axis=2)
    return random.poisson(0.2 + 30 * np.exp(-squares / 3)).astype(np.float64), numbers


def _in_vegan(*tables: Floats) -> list[float]:
    """The seconds, then the best ρ of each size; nothing if R or vegan is missing."""
    if not shutil.which("Rscript"):
        return []
    with TemporaryDirectory() as folder:
        paths = [Path(folder, f"{place}.txt") for place in range(len(tables))]
        for path, table in zip(paths, tables, strict=True):
            np.savetxt(path, table, encoding="utf-8")
        (script := Path(folder, "peer.R")).write_text(_IN_R, encoding="utf-8")
        done = subprocess.run(["Rscript", script, *paths], capture_output=True, encoding="utf-8", check=False)
    return [] if done.returncode else [float(word) for word in done.stdout.splitlines()[-1].split()]


def environment() -> Iterator[Row]:
    counts, numbers = _survey()
    lower = analyse(as_table(counts), Options(simopt="percent-dissimilarity", prncl=0)).matrix.lower
    seconds, (found, _) = in_turn(
        lambda: best(lower, numbers, None), lambda: best(lower, numbers, PermutationScheme()), rounds=2
    )
    theirs, against, note = TYPICAL, "bioenv's typical time", "vegan not run"
    if peer := _in_vegan(counts, numbers):
        np.testing.assert_allclose([match.rho for match in found.by_size], peer[1:], atol=1e-5)
        theirs, against, note = peer[0], "vegan's bioenv", "every size's ρ agrees"
    title = f"{SAMPLES} samples, BEST of {VARIABLES} variables"
    yield Row(title, seconds[0], theirs, against, 1 / 5, note=note)
    yield Row(f"{title}, 999 permutations", seconds[1], theirs, against, 1, note="bioenv makes no test")
