"""Run a command of compahtui, and print the longest time for which its progress stood still, as JSON."""

import io
import json
import sys
import time
from contextlib import redirect_stdout

from compahtui.cli import console
from compahtui.cli.main import main


def longest_silence(arguments: list[str]) -> tuple[float, str]:
    """Return the seconds, and the stage that was showing. A change of under 0.1% cannot be seen."""
    shown, since, longest = ("starting", 0), time.perf_counter(), (0.0, "")

    def note(stage: str, fraction: float) -> None:
        nonlocal shown, since, longest
        if (stage, round(1000 * fraction)) != shown:
            longest = max(longest, (time.perf_counter() - since, shown[0]))
            shown, since = (stage, round(1000 * fraction)), time.perf_counter()

    console.show_progress = note
    with redirect_stdout(io.StringIO()):
        if status := main(arguments):
            raise SystemExit(status)
    note("done", 1)
    return longest


if __name__ == "__main__":
    print(json.dumps(longest_silence(sys.argv[1:])))
