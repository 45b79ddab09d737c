"""Permutation tests and NMDS against R's vegan where it is installed, else against its typical times."""

import shutil
import subprocess
import tracemalloc
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.measure import Row, in_turn
from benchmarks.tables import as_table, two_gradients
from compahtui.core.data.matrix import Matrix
from compahtui.core.models.anova import permanova_table
from compahtui.core.models.fitting import fit
from compahtui.core.models.formula import parse_formula
from compahtui.core.models.model import build_model
from compahtui.core.numerics.arrays import Floats
from compahtui.core.options import Options
from compahtui.core.ordination.nmds import nmds
from compahtui.core.pipeline import analyse
from compahtui.core.resemblance.distances import gower_centred
from compahtui.core.stats.anosim import anosim
from compahtui.core.stats.permanova import permanova
from compahtui.core.stats.permutations import PermutationScheme

SAMPLES, GROUPS, YEARS = 500, 4, 3
TWO_WAY = "PERMANOVA of two crossed factors"
# Seconds that vegan takes for this much work on two cores of a server, for machines without R.
TYPICAL = {"ANOSIM": 11.0, "PERMANOVA": 3.5, TWO_WAY: 7.0, "NMDS": 11.0}
LIMITS = {"ANOSIM": 1 / 5, "PERMANOVA": 1 / 5, TWO_WAY: 1 / 5, "NMDS": 1.0}
_IN_R = """
suppressMessages(library(vegan)); set.seed(1)
d <- vegdist(read.table(commandArgs(TRUE)[1])); g <- factor(seq_len(attr(d, "Size")) %% {groups})
timed <- function(work) cat(system.time(value <- work)[["elapsed"]], format(value, digits = 15), "\\n")
timed(anosim(d, g, 999)$statistic)
timed(adonis2(d ~ g, permutations = 999)$F[1])
y <- factor(seq_len(attr(d, "Size")) %% {years})
timed(adonis2(d ~ g * y, permutations = 999, by = "terms")$F[3])
timed(metaMDS(d, try = 20, trymax = 20, trace = 0)$stress)
"""


def in_vegan(counts: Floats) -> dict[str, list[float]]:
    """Each method's seconds and statistic; nothing if R or vegan is missing."""
    if not shutil.which("Rscript"):
        return {}
    with TemporaryDirectory() as folder:
        table, script = Path(folder, "counts.txt"), Path(folder, "peer.R")
        np.savetxt(table, counts, fmt="%d", encoding="utf-8")
        script.write_text(_IN_R.format(groups=GROUPS, years=YEARS), encoding="utf-8")
        done = subprocess.run(["Rscript", script, table], capture_output=True, encoding="utf-8", check=False)
    if done.returncode:
        return {}
    return {
        name: [float(word) for word in line.split()]
        for name, line in zip(TYPICAL, done.stdout.splitlines(), strict=True)
    }


def _bray_curtis(counts: Floats) -> Matrix:
    return analyse(as_table(counts), Options(simopt="percent-dissimilarity", prncl=0)).matrix


def _design_f(distances: Matrix, text: str, permutations: int, *random: str) -> float:
    """Test every term, in turn, and return the F of the last."""
    levels = {"Zone": GROUPS, "Station": 5 * GROUPS, "Year": YEARS}
    factors = {
        name: tuple(str(k % count) for k in range(len(distances.labels))) for name, count in levels.items()
    }
    model = build_model(parse_formula(text, factors), distances.labels, factors, random=random)[0]
    partition = fit(model, sequential=True)[0]
    return permanova_table(gower_centred(distances), partition, PermutationScheme(permutations)).terms[-1].f


def _against_vegan() -> Iterator[Row]:
    counts, codes = two_gradients(SAMPLES), np.arange(SAMPLES) % GROUPS
    distances = _bray_curtis(counts)
    works = {
        "ANOSIM": lambda: anosim(distances, codes, PermutationScheme()).r,
        "PERMANOVA": lambda: permanova(distances, codes, PermutationScheme()).f,
        TWO_WAY: lambda: _design_f(distances, "Zone * Year", 999),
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


def _design_memory(samples: int = 5000) -> Row:
    """A quasi-F needs the most, so Year is random too. More permutations take no more memory."""
    distances = _bray_curtis(two_gradients(samples))
    tracemalloc.start()
    (seconds,), _ = in_turn(
        lambda: _design_f(distances, "Zone/Station * Year", 19, "Station", "Year"), rounds=1
    )
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    title, square = f"Peak memory, {samples:,} samples, PERMANOVA of five terms", 8 * samples**2 / 1e6
    return Row(title, peak, square, "one square matrix", 4, unit="MB", note=f"{seconds:.0f} s")


def evidence() -> Iterator[Row]:
    yield from _against_vegan()
    yield _design_memory()
