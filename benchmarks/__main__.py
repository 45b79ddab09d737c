"""Run the benchmarks, or those named, and print a Markdown table. The exit status is 1 if a target is missed.

A benchmark is a function that yields `Row`s, and a line in `BENCHMARKS`.
"""

import argparse
import compileall
import platform
from collections.abc import Callable, Iterable
from importlib.metadata import version
from pathlib import Path

import compahtui
from benchmarks import app, engine, environment, evidence, measure_levels, models, processes, project, waits
from benchmarks.measure import HEADINGS, Row
from compahtui.core.runtime import usable_cores

# Processes go first: on Linux a child's peak memory starts from that of its parent.
BENCHMARKS: dict[str, Callable[[], Iterable[Row]]] = {
    "startup": processes.startup,
    "whole": processes.whole,
    "biomass": processes.biomass,
    "simprof": waits.simprof,
    "caswell": waits.caswell,
    "consensus": waits.consensus,
    "nmds": waits.nmds,
    "silences": waits.silences,
    "scale": processes.scale,
    "headline": engine.headline,
    "indices": engine.indices,
    "strategies": engine.strategies,
    "awkward": engine.awkward,
    "sparse": engine.sparse,
    "reading": engine.reading,
    "keys": app.keys,
    "loop": app.loop,
    "evidence": evidence.evidence,
    "environment": environment.environment,
    "project": project.project,
    "models": models.models,
    "measure": measure_levels.speed,
}


def _print_cells(cells: Iterable[str]) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of: {', '.join(BENCHMARKS)}")
    names = parser.parse_args().names or list(BENCHMARKS)
    if unknown := set(names) - BENCHMARKS.keys():
        parser.error(f"no benchmark {', '.join(sorted(unknown))}; choose from {', '.join(BENCHMARKS)}")
    # An installed package has its bytecode, as the peers do; a checkout may not.
    compileall.compile_dir(Path(compahtui.__file__).parent, quiet=1)
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "fastcluster"))
    print(f"{usable_cores()} cores, {platform.machine()}, Python {platform.python_version()}, {libraries}\n")
    _print_cells(HEADINGS)
    _print_cells("---" for _ in HEADINGS)
    missed = False
    for name in names:
        for row in BENCHMARKS[name]():
            _print_cells(row.cells())
            missed |= not row.met
    return int(missed)


if __name__ == "__main__":
    raise SystemExit(main())
