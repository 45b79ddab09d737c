"""Pinning, forgetting and reopening the runs of the history."""

from compahtui.analyses.run.run import Run
from compahtui.core.errors import DataError
from compahtui.files.opening import Opened, open_source
from compahtui.session.current_run import CurrentRun
from compahtui.session.jobs.runner import Progress
from compahtui.session.storage.saved_run import SavedRun


class KeptRuns(CurrentRun):
    """A base of `Session`."""

    @property
    def baseline(self) -> SavedRun | None:
        """The run that the user has pinned for the open file."""
        return self._on_show.baseline

    def pin(self, saved: SavedRun) -> bool:
        """Make a run its file's baseline, or no longer so. Returns whether it is now."""
        self.save()
        if was := self.history.baseline(saved.source.path):
            self.history.pin(was, False)
        if pinned := not (was and was.name == saved.name):
            self.history.pin(saved)
        if self.opened and saved.is_of(self.opened.source.path):
            self._on_show.baseline = saved if pinned else None
        return pinned

    def forget(self, saved: SavedRun) -> None:
        self.history.delete(saved)
        on_show = self._on_show
        if self.shown and self.shown.name == saved.name:
            on_show.turn_to(None, None)
        on_show.earlier = [each for each in on_show.earlier if each.name != saved.name]
        on_show.baseline = None if self.baseline and self.baseline.name == saved.name else self.baseline

    async def data_of(self, saved: SavedRun, progress: Progress) -> Opened:
        """The data that a run was made from, if they are still the same."""
        opened = self.opened
        if not (
            opened and opened.checksum == saved.checksum and opened.source.to_json() == saved.source.to_json()
        ):
            opened = await self.jobs.run(progress, open_source, saved.source)
        if opened.checksum != saved.checksum:
            raise DataError(f"{saved.source.path} has changed since {saved.title.lower()} was made.")
        return opened

    def show_saved(self, saved: SavedRun) -> None:
        """Show a run's tree at once. `revive` then fetches the rest."""
        self.save()
        self._on_show.turn_to(saved, None)
        self._on_show.earlier, self._saved, self._follows_form = [], saved, False
        self._why_no_data = "This run's data were not loaded. Open it again from Runs (F4)."

    async def revive(self, progress: Progress) -> None:
        """The form takes the run's options, and each analysis the settings that it had on the run."""
        assert self.shown
        saved = self.shown
        try:
            opened = await self.data_of(saved, progress)
        except DataError as error:
            self._why_no_data = f"{error.template} Only the tree and its fusions were kept with the run."
            return
        pipeline = await self.work.pipeline(opened, saved.options, progress)
        if pipeline.labels != saved.labels:
            self._why_no_data = (
                f"{saved.source.name} is now read differently. Run it again for more than the tree."
            )
            return
        self.use(opened)
        self._options, self._carried = saved.options, None
        self._on_show.turn_to(
            saved, Run(opened, saved.options, pipeline, saved.grouping.within(pipeline.factors))
        )
        compared = any(each.against for each in saved.analyses)
        self.analyses.restore(saved.analyses, self.history.runs()[0] if compared else ())
