"""Keeping the history up with the run on show: saving, pinning and forgetting."""

from compahtui.session.shown import OnShow
from compahtui.session.storage.history import History
from compahtui.session.storage.saved_run import SavedRun


class SavedRuns:
    def __init__(self) -> None:
        self.history = History()
        self._written: SavedRun | None = None

    def is_unsaved(self, shown: SavedRun | None) -> bool:
        return shown is not None and shown.kept and shown is not self._written

    def save(self, shown: SavedRun | None) -> None:
        if shown and self.is_unsaved(shown):
            self._written = shown
            self.history.save(shown)

    def pin(self, saved: SavedRun, on_show: OnShow) -> bool:
        """Make a run its file's baseline, or no longer so. Return whether it is now."""
        self.save(on_show.saved)
        if was := self.history.baseline(saved.source.path):
            self.history.pin(was, False)
        if pinned := not (was and was.name == saved.name):
            self.history.pin(saved)
        if on_show.saved and saved.is_of(on_show.saved.source.path):
            on_show.baseline = saved if pinned else None
        return pinned

    def forget(self, saved: SavedRun, on_show: OnShow) -> None:
        self.history.delete(saved)
        if on_show.saved and on_show.saved.name == saved.name:
            on_show.turn_to(None, None)
        on_show.earlier = [each for each in on_show.earlier if each.name != saved.name]
        if on_show.baseline and on_show.baseline.name == saved.name:
            on_show.baseline = None
