"""Timing, and the row that a benchmark reports."""

import math
import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Row:
    """Our figure against another's. The target is met when ours ÷ theirs is at most `limit`."""

    work: str
    ours: float
    theirs: float
    against: str
    limit: float
    unit: str = "s"
    note: str = ""

    @property
    def met(self) -> bool:
        return self.ours <= self.limit * self.theirs

    def cells(self) -> list[str]:
        ratio, faster = self.ours / self.theirs, self.limit < 1
        result = f"{1 / ratio:.1f}× as fast" if faster else f"{ratio:.2f}×"
        target = f"≥ {1 / self.limit:.3g}×" if faster else f"≤ {self.limit:.3g}×"
        ours, theirs = (
            f"{value:,.{0 if value >= 100 else 3}f} {self.unit}" for value in (self.ours, self.theirs)
        )
        verdict = "met" if self.met else "MISSED"
        return [self.work, ours, f"{theirs}, {self.against}", result, target, verdict, self.note]


HEADINGS = ["Work", "Ours", "Against", "Result", "Target", "", "Note"]


def in_turn(*works: Callable[[], Any], rounds: int = 3) -> tuple[list[float], list[Any]]:
    """The best time and the result of each piece of work. They alternate, so that noise falls on all."""
    times, results = [math.inf] * len(works), [None] * len(works)
    for turn in range(rounds):
        # On a virtual machine, memory that the last work freed is far quicker to take than fresh memory.
        for place, work in list(enumerate(works))[:: -1 if turn % 2 else 1]:
            results[place] = None
            start = time.perf_counter()
            results[place] = work()
            times[place] = min(times[place], time.perf_counter() - start)
    return times, results


@dataclass(frozen=True)
class Finished:
    output: str
    peak_mb: float


def python(arguments: Sequence[str], folder: Path | None = None) -> Finished:
    """Run Python as a process of its own. Its peak memory is known on POSIX systems only."""
    command = [sys.executable, *arguments]
    with subprocess.Popen(
        command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, encoding="utf-8"
    ) as child:
        assert child.stdout
        output, peak = child.stdout.read(), math.nan
        if hasattr(os, "wait4"):
            _, status, usage = os.wait4(child.pid, 0)
            child.returncode = os.waitstatus_to_exitcode(status)
            peak = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    if child.returncode:
        raise subprocess.CalledProcessError(child.returncode, command)
    return Finished(output, peak)
