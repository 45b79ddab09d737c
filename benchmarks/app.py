"""What a key costs in the app, on a large survey against a small one, and a new run against a cursor move."""

import asyncio
import os
import select
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from unittest.mock import patch

from benchmarks.measure import Row
from benchmarks.tables import survey_file
from scripts.driving import Driver, driving

KEYS = {
    "tree, ↓": ("Tree", ["down"]),
    "tree, page down and up": ("Tree", ["pagedown", "pageup"]),
    "tree, → and ←": ("Tree", ["right", "left"]),
    "tree, moving the cut": ("Tree", ["[", "]"]),
    "matrix, ↓": ("Matrix", ["down"]),
    "matrix, →": ("Matrix", ["right"]),
}
LOOP = {
    "cursor": ("j", "j", 11),
    "the next index": (">", ">", 15),
    "the next linkage": ("\x10wpgma\r", ">", 5),
}
"""The keys that lead up to each key that is timed, the key, and how often it is pressed."""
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
            await app.show(pane)
            await app.press("home")
            costs[name] = await _milliseconds(app, keys)
    return costs


def keys() -> Iterator[Row]:
    costs = []
    for samples in (10_000, 50):
        with survey_file(samples) as path, patch.dict(os.environ, COMPAHTUI_STATE=str(path.parent)):
            costs.append(asyncio.run(_costs(path)))
    for name in KEYS:
        yield Row(f"A key at 10,000 leaves: {name}", costs[0][name], costs[1][name], "at 50", 2, unit="ms")


def _frame(terminal: int, keys: str, quiet: float) -> tuple[float, int]:
    """Milliseconds from sending keys to the last byte that they bring, and how many bytes that was."""
    start = last = time.perf_counter()
    os.write(terminal, keys.encode())
    size = 0
    while select.select([terminal], [], [], quiet if size else 30)[0]:
        size, last = size + len(os.read(terminal, 1 << 16)), time.perf_counter()
    return 1000 * (last - start), size


def _in_terminal(path: Path, size: tuple[int, int], quiet: float) -> dict[str, tuple[float, float]]:
    """The median time and bytes of each key, with the real app in a pseudo-terminal."""
    import pexpect

    environment = {**os.environ, "TERM": "xterm-256color", "COMPAHTUI_STATE": str(path.parent)}
    words = ["-m", "compahtui", str(path), "--no-comm"]
    app = pexpect.spawn(sys.executable, words, dimensions=size[::-1], env=environment)
    try:
        app.expect("Whole counts")
        _frame(app.child_fd, "\x12[[[", 3.0)
        costs = {}
        for name, (before, key, presses) in LOOP.items():
            _frame(app.child_fd, before, 2.0)
            times, sizes = zip(*(_frame(app.child_fd, key, quiet) for _ in range(presses)), strict=True)
            costs[name] = median(times), median(sizes)
        return costs
    finally:
        app.close(force=True)


def loop() -> Iterator[Row]:
    """From a key to the redrawn tree. No value comes twice, so that the cache holds none of the results."""
    if os.name != "posix":
        return
    for samples, size, limit in ((100, (80, 24), 3), (100, (160, 45), 3), (1_000, (80, 24), 30)):
        with survey_file(samples) as path:
            costs = _in_terminal(path, size, 0.3 if samples < 500 else 1.0)
        cursor, cursor_bytes = costs.pop("cursor")
        for name, (taken, sent) in costs.items():
            work = f"Key to tree, {samples:,} samples, {size[0]}×{size[1]}: {name}"
            note = f"{sent:,.0f} bytes; ↓ sends {cursor_bytes:,.0f}"
            yield Row(work, taken, cursor, "↓", limit, unit="ms", note=note)
