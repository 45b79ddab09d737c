"""SIMPROF and NMDS as whole processes, against the baseline commit."""

import json
from collections.abc import Iterator
from functools import partial
from typing import Any

from benchmarks.baseline import CHECKOUT, COMMIT, baseline, compahtui_in
from benchmarks.measure import Row, in_turn
from benchmarks.tables import csv_file, two_gradients
from compahtui.core.ordination.nmds import SAME_STRESS


def _both(samples: int, command: str, *flags: str) -> tuple[list[float], list[Any]]:
    """Our time and the baseline's, and the JSON of each."""
    with baseline() as earlier, csv_file(two_gradients(samples)) as path:
        runs = [partial(compahtui_in, side, command, path, "--json", *flags) for side in (CHECKOUT, earlier)]
        times, ends = in_turn(*runs, rounds=2 if samples in (100, 500) else 1)
    return times, [json.loads(end.output) for end in ends]


def simprof() -> Iterator[Row]:
    # Under CNESS the baseline made a simpler test, which did not hold its level.
    for index, limit in (("bray-curtis", 1 / 3), ("cness", 1)):
        for samples in (100, 300):
            times, results = _both(samples, "run", "--simopt", index, "--simprof")
            ours, theirs = (max(result["membership"]) for result in results)
            note = f"{ours} groups against {theirs}"
            yield Row(f"SIMPROF, {samples} samples, {index}", *times, COMMIT, limit, note=note)


def nmds() -> Iterator[Row]:
    for samples in (500, 1000):
        times, (ours, theirs) = _both(samples, "ordinate", "--simopt", "bray-curtis", "--method", "nmds")
        note = f"stress {ours['stress']:.6f} against {theirs['stress']:.6f}"
        if ours["stress"] > theirs["stress"] + SAME_STRESS:
            raise AssertionError(f"NMDS ended higher than the baseline: {note}.")
        yield Row(f"NMDS, {samples:,} samples, 20 starts", *times, COMMIT, 1 / 3, note=note)
