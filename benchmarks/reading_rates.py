"""How often sheets are read rightly, and whether the reader asks when it should.

    python -m benchmarks.reading_rates                 2,000 simulated sheets
    python -m benchmarks.reading_rates --real FOLDER   the public files of real_files.tsv

Those files are not ours to store. FOLDER holds a clone of each repository, named `owner+name`. Their true
sizes are model-labelled.
"""

import argparse
import csv
import math
import subprocess
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from benchmarks.untidy_sheets import untidy_sheet
from compahtui.core.errors import CompahError
from compahtui.formats.spreadsheet.alternatives import Size
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.formats.spreadsheet.reader import read_spreadsheet

RIGHT, DOUBTED, ASKED, REFUSED, SILENT = (
    "right",
    "right, but doubted",
    "wrong, with a question",
    "refused",
    "wrong, without a question",
)


def outcome(content: bytes, true: Size, treat: tuple[str, ...] = ()) -> str:
    """Return how the reading of a file compares with its true size."""
    try:
        reading = read_spreadsheet(content, "survey", Layout(treat=treat))
    except CompahError:
        return REFUSED
    size, asked = Size.of(reading.data), any(each.code == "doubtful-reading" for each in reading.notices)
    same = (size.samples, size.species) == (true.samples, true.species)
    if same and math.isclose(size.total or 0, true.total or 0, rel_tol=1e-4):
        return DOUBTED if asked else RIGHT
    return ASKED if asked else SILENT


def simulated(seeds: range) -> Iterator[tuple[str, str]]:
    """Yield each simulated sheet's seed and habits, and its outcome."""
    for seed in seeds:
        sheet = untidy_sheet(seed)
        true = Size(*sheet.values.shape, float(sheet.values.sum()))
        yield f"{seed}: {', '.join(sheet.habits)}", outcome(sheet.content, true)


def real(clones: Path) -> Iterator[tuple[str, str]]:
    """Yield each public file's name and its outcome."""
    with Path(__file__).with_name("real_files.tsv").open(encoding="utf-8") as listing:
        for row in csv.DictReader(listing, delimiter="\t"):
            shown = subprocess.run(
                [
                    "git",
                    "-C",
                    clones / row["repo"].replace("/", "+"),
                    "show",
                    f"{row['commit']}:{row['path']}",
                ],
                capture_output=True,
            )
            true = Size(int(row["samples"]), int(row["species"]), float(row["total"]))
            treat = tuple(row["flags"].split()[1::2])
            yield row["name"], "missing" if shown.returncode else outcome(shown.stdout, true, treat)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--real", type=Path, metavar="FOLDER")
    parser.add_argument("--seeds", type=int, nargs=2, default=(0, 2000), metavar=("FIRST", "END"))
    arguments, tally = parser.parse_args(), Counter[str]()
    for name, found in real(arguments.real) if arguments.real else simulated(range(*arguments.seeds)):
        tally[found] += 1
        if found != RIGHT:
            print(f"{found}: {name}")
    for found, times in tally.most_common():
        print(f"{times:6} {times / tally.total():6.1%}  {found}")


if __name__ == "__main__":
    main()
