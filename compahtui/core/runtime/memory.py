"""Refusing at once a job that cannot fit, rather than being killed in the middle of it."""

import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from compahtui.core.errors import CompahError, OptionError

OVERRIDE = "COMPAHTUI_MEMORY_GB"
SMALL_JOB = 64 * 2**20
"""Bytes that are taken for granted, so that a small run does not pay for looking."""


class NotEnoughMemory(CompahError):
    title = "Not enough memory"


def require_memory(size: int, what: str, advice: str) -> None:
    """Raise `NotEnoughMemory` unless `size` more bytes can be had.

    `what` starts a sentence, and `advice` is one.
    """
    if size > SMALL_JOB and size > (available := available_memory()):
        if _stated_memory() is None:
            limit = f"only {size_text(available)} is available"
            override = (
                f"To try anyway, set the environment variable {OVERRIDE} to {math.ceil(size / 1e9)} or more."
            )
        else:
            limit, override = f"{OVERRIDE} allows {size_text(available)}", "Or raise that limit."
        raise NotEnoughMemory(f"{what} needs {size_text(size)} of memory; {limit}. {advice} {override}")


def size_text(size: float) -> str:
    """Return a number of bytes as text, such as "1.5 GB" or "80 MB"."""
    return f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{size / 1e6:.0f} MB"


def available_memory() -> int:
    """Return the bytes that this process can take: the least that the machine, cgroups and ulimit leave.

    The environment variable `OVERRIDE` has the last word, since a system that compresses or swaps memory
    can give more than it reports.
    """
    if (stated := _stated_memory()) is not None:
        return stated
    import psutil

    return max(0, min([psutil.virtual_memory().available, *cgroup_room(), *_ulimit_room()]))


def _stated_memory() -> int | None:
    if not (text := os.environ.get(OVERRIDE, "").strip()):
        return None
    with suppress(ValueError):
        if (gigabytes := float(text)) > 0:
            return int(min(gigabytes * 1e9, sys.maxsize))
    raise OptionError(f'{OVERRIDE} is "{text}". Set it to a number of gigabytes, such as 16, or unset it.')


def _ulimit_room() -> Iterator[int]:
    # Other systems have no such limits, or do not enforce them.
    if sys.platform == "linux":
        import resource

        import psutil

        used = psutil.Process().memory_info()
        for kind, taken in ((resource.RLIMIT_AS, used.vms), (resource.RLIMIT_DATA, used.data)):
            limit = resource.getrlimit(kind)[0]
            if limit != resource.RLIM_INFINITY:
                yield limit - taken


def cgroup_room(
    membership: Path = Path("/proc/self/cgroup"), root: Path = Path("/sys/fs/cgroup")
) -> Iterator[int]:
    """Yield the bytes left under the limit of our control group, and of each above it (version 1 or 2)."""
    for line in _text(membership).splitlines():
        controllers, _, group = line.partition(":")[2].partition(":")
        if not controllers:
            top, files, prefix = root, ("memory.max", "memory.current"), ""
        elif "memory" in controllers.split(","):
            top, files, prefix = root / "memory", ("memory.limit_in_bytes", "memory.usage_in_bytes"), "total_"
        else:
            continue
        inner = Path(group.lstrip("/"))
        for folder in (top / part for part in (inner, *inner.parents)):
            limit, used = (_text(folder / name).strip() for name in files)
            if limit.isdigit() and used.isdigit():
                yield int(limit) - int(used) + _file_cache(folder, prefix)


def _file_cache(folder: Path, prefix: str) -> int:
    """Cached files count as used, but the kernel gives them up on demand."""
    rows = (line.partition(" ") for line in _text(folder / "memory.stat").splitlines())
    names = (prefix + "active_file", prefix + "inactive_file")
    return sum(int(size) for name, _, size in rows if name in names)


def _text(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8", errors="replace")
    except OSError:
        return ""
