"""The report."""

from collections.abc import Sequence
from typing import ClassVar

from textual.binding import Binding, BindingType

from compahtui.analyses.run.run import Run
from compahtui.render.views import Document
from compahtui.screens.panes.background import BackgroundPane, Task
from compahtui.session.export_choices import ExportChoice, run_choices
from compahtui.session.jobs.runner import Progress, ShowPartial
from compahtui.session.jobs.worker_jobs import report_document


class ReportPane(BackgroundPane):
    NAME = "Report"
    HELP = "COMPAH's report, with the command that repeats the run and a sentence for a paper's methods."
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("y", "copy", "Copy methods", tooltip="Copy the methods paragraph and its references"),
    ]
    _report: Task | None = None

    def current_task(self) -> Task:
        async def work(progress: Progress, so_far: ShowPartial) -> Document:
            await self.after_simprof(progress)
            whole = await self.session.whole_run(progress)
            return await self.session.jobs.run(progress, report_document, whole)

        self.session.need_run()
        self._report = self.renewed(self._report, self.session.shown, work, quick=True)
        return self._report

    def notes(self) -> Sequence[str]:
        return ["This is the clustering alone. For a report of several analyses, press P on each."]

    def export_choices(self, run: Run | None) -> list[ExportChoice]:
        return run_choices(run) if run else []

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return self.session.run is not None if action == "copy" else super().check_action(action, parameters)

    def action_copy(self) -> None:
        async def copy() -> None:
            await self.bench.live.settled()
            run = await self.session.whole_run(self.flows.progress)
            self.bench.copy(run.result().methods.with_references(), "The methods paragraph")

        self.flows.start(copy)
