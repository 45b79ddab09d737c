"""An earlier compahtui, taken from git's history, to be timed beside this one in the same run."""

import compileall
import io
import subprocess
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measure import Finished, python

COMMIT = "c57001f"
CHECKOUT = Path(__file__).parent.parent


@contextmanager
def baseline() -> Iterator[Path]:
    """Give a temporary folder that holds the package as it was at `COMMIT`."""
    command = ["git", "-C", str(CHECKOUT), "archive", "--format=zip", COMMIT, "compahtui"]
    try:
        archive = subprocess.run(command, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError) as error:
        raise SystemExit(f"This benchmark needs git, and a clone whose history has {COMMIT}.") from error
    with TemporaryDirectory() as folder:
        zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
        compileall.compile_dir(folder, quiet=1)
        yield Path(folder)


def compahtui_in(folder: Path, command: str, data: Path, *flags: str) -> Finished:
    """Run a command of the package in `folder`, which Python prefers to an installed one."""
    return python(
        ["-m", "compahtui", command, str(data), *["--no-comm"] * (command == "run"), *flags], folder
    )
