"""Whole processes: from a CSV file to a tree, peak memory, growth with size, and start-up."""

import json
import sys
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks import peer
from benchmarks.baseline import CHECKOUT, COMMIT, baseline, compahtui_in
from benchmarks.engine import HEADLINE_INDICES, LARGE, check_levels
from benchmarks.measure import Finished, Row, in_turn, python
from benchmarks.tables import csv_file, survey, survey_file, weighed
from compahtui.core.data.matrix import triangle_size
from compahtui.core.numerics.arrays import Floats
from compahtui.core.options import Options

SMALL = CHECKOUT / "sample_data" / "bci.csv"


def _run(path: Path, *flags: str) -> Finished:
    return compahtui_in(CHECKOUT, "run", path, *flags)


def _whole(values: Floats, kind: str, indices: tuple[str, ...]) -> Iterator[Row]:
    with baseline() as earlier, csv_file(values) as path:
        for index in indices:
            (seconds, before, by_peer), (ours, _, theirs) = in_turn(
                partial(_run, path, "--simopt", index, "--json"),
                partial(compahtui_in, earlier, "run", path, "--simopt", index, "--json"),
                partial(python, [peer.__file__, str(path), index.removesuffix("-fractional")]),
                rounds=4,
            )
            our, their = json.loads(ours.output), json.loads(theirs.output)
            levels = Options(simopt=index).index.distance(
                np.array([each["level"] for each in our["fusions"]])
            )
            note = check_levels(levels, np.array(their["levels"]))
            np.testing.assert_allclose(our["cophenetic_r"], their["cophenetic_r"], atol=0.01)
            note += f"; peak {ours.peak_mb:,.0f} MB against {theirs.peak_mb:,.0f} MB"
            note += f"; {COMMIT} took {before:.2f} s"
            work = f"CSV of {LARGE:,} samples to tree and cophenetic r, {kind}, {index}"
            yield Row(work, seconds, by_peer, "a SciPy script", 1 / 4, note=note)


def whole() -> Iterator[Row]:
    return _whole(survey(LARGE), "counts", HEADLINE_INDICES)


def biomass() -> Iterator[Row]:
    return _whole(weighed(survey(LARGE)).round(3), "biomass", ("bray-curtis", "cness-fractional"))


def scale() -> Iterator[Row]:
    seconds, peaks = {}, {}
    for samples in (10_000, 20_000, 30_000):
        with survey_file(samples) as path:
            (seconds[samples],), (finished,) = in_turn(partial(_run, path, "--json"), rounds=1)
        peaks[samples] = finished.peak_mb
    allowed = 3.5 * 8 * triangle_size(20_000) / 1e6 + 300
    yield Row("Peak memory, 20,000 samples", peaks[20_000], allowed, "3.5 triangles + 300 MB", 1, unit="MB")
    # Three times the samples is 9 times the time if it grows as n², and 27 times if as n³.
    note = f"20,000 take {seconds[20_000]:.1f} s; peak {peaks[30_000]:,.0f} MB"
    yield Row(
        "30,000 samples", seconds[30_000], 9 * seconds[10_000], "9 × our time for 10,000", 1.3, note=note
    )


def _first_frame(folder: Path) -> float:
    """Seconds from starting the app in a pseudo-terminal until its form is on the screen."""
    import pexpect

    start = time.perf_counter()
    app = pexpect.spawn(
        sys.executable, ["-m", "compahtui", str(SMALL), "--no-comm"], dimensions=(24, 80), cwd=folder
    )
    try:
        app.expect("CNESS")
        return time.perf_counter() - start
    finally:
        app.close(force=True)


def startup() -> Iterator[Row]:
    with baseline() as earlier:
        sides = CHECKOUT, earlier
        for work, run in (
            ("--help", partial(python, ["-m", "compahtui", "--help"])),
            ("A small run (50 × 225)", partial(compahtui_in, command="run", data=SMALL)),
        ):
            yield Row(work, *in_turn(*(partial(run, side) for side in sides), rounds=9)[0], COMMIT, 1.05)
        if sys.platform != "win32":
            times = np.min([[_first_frame(side) for side in sides] for _ in range(7)], axis=0)
            yield Row("First frame of the app", *times, COMMIT, 1.05)
