"""The work that users wait for, as whole processes: against the baseline commit, and on large surveys."""

import json
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from benchmarks.baseline import CHECKOUT, COMMIT, baseline, compahtui_in
from benchmarks.measure import Row, in_turn, python
from benchmarks.tables import csv_file, two_gradients, write_monitoring
from compahtui.core.ordination.nmds import SAME_STRESS

LARGE_SURVEYS = {"500 × 200": (50, 200), "100 × 2,000": (10, 2000)}
"""Samples × species, with the stations and species that give them."""
COMMANDS = (
    "groups --by Zone",
    "permanova",
    "measure --by Zone",
    "diversity --coverage 0.95",
    "ordinate --method dbrda --select",
    "draft",
)


def _both(samples: int, command: str, *flags: str) -> tuple[list[float], list[Any]]:
    """Our time and the baseline's, and the JSON of each."""
    with baseline() as earlier, csv_file(two_gradients(samples)) as path:
        runs = [partial(compahtui_in, side, command, path, "--json", *flags) for side in (CHECKOUT, earlier)]
        times, ends = in_turn(*runs, rounds=3 if samples == 100 else 1)
    return times, [json.loads(end.output) for end in ends]


def simprof() -> Iterator[Row]:
    for index, samples, limit in (("bray-curtis", 500, 1 / 3), ("cness", 300, 0.9)):
        times, (ours, theirs) = _both(samples, "run", "--simopt", index, "--simprof")
        np.testing.assert_array_equal(ours["membership"], theirs["membership"])
        note = f"the same {max(ours['membership'])} groups"
        yield Row(f"SIMPROF, {samples} samples, {index}", *times, COMMIT, limit, note=note)


def caswell() -> Iterator[Row]:
    for samples in (100, 1000):
        times, (ours, theirs) = _both(samples, "caswell")
        note = f"{sum(map(str.__ne__, ours['reading'], theirs['reading']))} readings differ"
        yield Row(f"Caswell's exact p, {samples:,} samples", *times, COMMIT, 1 / 5, note=note)


def consensus() -> Iterator[Row]:
    for command, key in (("consensus", "tau_with_one"), ("sweep", "rank_correlation")):
        times, (ours, theirs) = _both(1000, command)
        np.testing.assert_allclose(ours[key], theirs[key], rtol=1e-10)
        note = f"{len(ours[key])} values of m; they agree"
        yield Row(f"{command}, 1,000 samples", *times, COMMIT, 1 / 3, note=note)


def nmds() -> Iterator[Row]:
    for samples in (500, 1000):
        times, (ours, theirs) = _both(samples, "ordinate", "--simopt", "bray-curtis", "--method", "nmds")
        note = f"stress {ours['stress']:.6f} against {theirs['stress']:.6f}"
        if ours["stress"] > theirs["stress"] + SAME_STRESS:
            raise AssertionError(f"NMDS ended higher than the baseline: {note}.")
        yield Row(f"NMDS, {samples:,} samples, 20 starts", *times, COMMIT, 1.2, note=note)


def silences() -> Iterator[Row]:
    for size, shape in LARGE_SURVEYS.items():
        with TemporaryDirectory() as folder:
            write_monitoring(*shape, path := Path(folder, "survey.csv"))
            for command in COMMANDS:
                run = partial(python, ["-m", "benchmarks.silence", *command.split(), str(path)], CHECKOUT)
                (seconds,), (end,) = in_turn(run, rounds=1)
                longest, stage = json.loads(end.output)
                note = f"at {stage}; {seconds:.1f} s in all"
                yield Row(f"Longest silence of {command}, {size}", longest, 3, "the aim", 1, note=note)
