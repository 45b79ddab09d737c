"""One steady progress bar over nested pieces of work."""

from dataclasses import replace

from compahtui.core.runtime import Runtime


def part(runtime: Runtime, start: float, stop: float) -> Runtime:
    """Return a runtime for a piece of work that fills the bar from `start` to `stop`."""
    return replace(
        runtime, progress=lambda stage, done: runtime.progress(stage, start + done * (stop - start))
    )
