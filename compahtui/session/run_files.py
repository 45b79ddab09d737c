"""The files that a kept run writes. Under #Runs 2 the next run adds to them."""

from pathlib import Path

from compahtui.analyses.run.outputs import planned_files
from compahtui.analyses.run.run import Run
from compahtui.core.output_choices import ANOTHER_RUN
from compahtui.session.choices import Choices
from compahtui.session.jobs.runner import JobRunner, Progress
from compahtui.session.jobs.worker_jobs import save_outputs


class RunFiles:
    def __init__(self) -> None:
        self._series: list[Path] = []

    def planned(self, choices: Choices) -> list[Path]:
        """Return the files that a run would create or replace."""
        assert choices.opened
        return planned_files(choices.opened.source.path, choices.options, choices.destinations, self._series)

    def are_due(self, choices: Choices) -> bool:
        return bool(self._series or self.planned(choices))

    async def write(self, run: Run, choices: Choices, jobs: JobRunner, progress: Progress) -> list[Path]:
        files = await jobs.run(progress, save_outputs, run, choices.destinations, self._series)
        self._series = [*self._series, *files] if run.options.runs == ANOTHER_RUN else []
        return files
