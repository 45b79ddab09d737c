"""What a key costs in the app, on a large survey against a small one."""

import asyncio
import os
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from unittest.mock import patch

from benchmarks.measure import Row
from benchmarks.tables import survey_file
from scripts.driving import Driver, driving

KEYS = {
    "tree, ↓": ("1", ["down"]),
    "tree, page down and up": ("1", ["pagedown", "pageup"]),
    "tree, → and ←": ("1", ["right", "left"]),
    "tree, moving the cut": ("1", ["[", "]"]),
    "matrix, ↓": ("3", ["down"]),
    "matrix, →": ("3", ["right"]),
}
_PRESSES = 30
_TIME_TO_DRAW = 0.15
"""Seconds. Waiting takes no processor time."""


async def _milliseconds(app: Driver, keys: list[str]) -> float:
    times = []
    for key in keys * (_PRESSES // len(keys)):
        start = time.process_time()
        app.type_ahead(key)
        await asyncio.sleep(_TIME_TO_DRAW)
        times.append(time.process_time() - start)
    return 1000 * median(times)


async def _costs(path: Path) -> dict[str, float]:
    """Processor time from a key to its frame."""
    costs = {}
    async with driving(path, "--no-comm") as app:
        await app.press("ctrl+r", "[", "[")
        for name, (pane, keys) in KEYS.items():
            await app.press(pane, "home")
            costs[name] = await _milliseconds(app, keys)
    return costs


def keys() -> Iterator[Row]:
    costs = []
    for samples in (10_000, 50):
        with survey_file(samples) as path, patch.dict(os.environ, COMPAHTUI_STATE=str(path.parent)):
            costs.append(asyncio.run(_costs(path)))
    for name in KEYS:
        yield Row(f"A key at 10,000 leaves: {name}", costs[0][name], costs[1][name], "at 50", 2, unit="ms")
