"""The app's state as a whole: the user's choices, and the run and the requests that follow from them."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from compahtui.analyses.request import Request, SecondRun
from compahtui.analyses.result import AnalysisResult
from compahtui.analyses.run.grouping import Grouping, scale_of
from compahtui.analyses.run.run import Run
from compahtui.analyses.spec import SPECIES
from compahtui.core.data.matrix import Data, Matrix, samples_of
from compahtui.core.data.table import Factors
from compahtui.core.errors import CompahError, DataError, NotReadyError, OptionError
from compahtui.core.notice import Fix
from compahtui.core.options import Options
from compahtui.core.output_choices import STOP
from compahtui.core.settings import Settings
from compahtui.core.stats.simprof import Simprof
from compahtui.files.opening import Opened, opened_in_memory
from compahtui.files.source import IN_MEMORY, Source
from compahtui.formats.typed_counts import parse_counts
from compahtui.render.views import TreeView
from compahtui.session.analysis_state import AnalysisStates, Method, tree_method
from compahtui.session.cache import identity
from compahtui.session.choices import Choices, Timeline, same_file
from compahtui.session.file_watch import FileWatch
from compahtui.session.jobs.runner import JobRunner, Progress, ShowPartial
from compahtui.session.kept_cut import with_cut_as_factor
from compahtui.session.run_files import RunFiles
from compahtui.session.saved_runs import SavedRuns
from compahtui.session.shown import OnShow
from compahtui.session.storage.saved_run import SavedRun
from compahtui.session.work import Work


class Session:
    """The choices change only through `choose` and `travel`, which bring the other parts into line."""

    def __init__(self, jobs: JobRunner, options: Options, option_files: tuple[Path, ...] = ()) -> None:
        self.jobs, self.work, self.timeline = jobs, Work(jobs), Timeline(Choices(options))
        self.on_show, self.saved_runs, self.run_files = OnShow(), SavedRuns(), RunFiles()
        self.file_watch = FileWatch()
        self.on_change: Callable[[Choices], object] = lambda _: None
        self.carried_over = False
        """Whether the options were set for another file, and have not been touched or run since."""
        self._option_files = option_files
        self._refusal: tuple[object, CompahError] | None = None

    # The choices

    @property
    def choices(self) -> Choices:
        return self.timeline.present

    @property
    def options(self) -> Options:
        return self.choices.options

    @property
    def opened(self) -> Opened | None:
        return self.choices.opened

    def choose(self, choices: Choices | None = None, /, *, undoable: bool = True, **changes: Any) -> None:
        """Take these choices, or the present ones with some of their fields changed."""
        before, after = self.choices, replace(choices or self.choices, **changes)
        if undoable:
            self.timeline.record(after)
        self.timeline.present = after
        self._follow(before)

    def travel(self, *, back: bool) -> bool:
        """Undo or redo, and return whether there was anything to."""
        before, found = self.choices, self.timeline.travel(back=back)
        self._follow(before)
        return found

    def _follow(self, before: Choices) -> None:
        now = self.choices
        other_data = now.opened is not before.opened and not (
            now.opened and before.opened and identity(now.opened) == identity(before.opened)
        )
        if now.options != before.options:
            self.carried_over = False
        if other_data and not same_file(before.opened, now.opened):
            self.on_show, self.carried_over = OnShow(), before.opened is not None
            self.on_show.baseline = self.saved_runs.history.baseline(self.need_opened().source.path)
        moved_on = now.opened and (now.opened, now.options) != (before.opened, before.options)
        if other_data or (self.on_show.why_no_data and moved_on):
            self.on_show.turn_to(None, None)
            self.run_files = RunFiles()
        if now.scale != before.scale:
            self.on_show.rescale(scale_of(now.run_options))
        self.on_show.regroup(now.grouping)
        self.on_change(now)
        if now.report:
            now.report.follow(before.report)

    def use(self, opened: Opened) -> None:
        self.choose(self.choices.with_data(opened))

    def change_options(self, changes: Mapping[str, object], *, hold_cut: bool = False) -> None:
        """A cut at a level becomes its number of groups, since the next tree has other levels.

        With `hold_cut` so does an automatic one, so that the trees can be compared.
        """
        if self.choices.grouping.cut_level is not None or (
            hold_cut and changes and self._groups_shown() and self.choices.grouping.cut == "auto"
        ):
            self.regroup(cut=self._groups_shown(), cut_level=None)
        self.choose(self.choices.with_options(changes))

    def set_options(self, options: Options) -> None:
        self.change_options(options.differences(self.options))

    def set_settings(self, method: Method, settings: Settings) -> None:
        self.choose(self.choices.with_settings(method, settings))

    def regroup(self, **changes: object) -> None:
        self.set_settings(tree_method(), self.choices.grouping.changed(changes))

    def _groups_shown(self) -> int | None:
        return int(self.shown.groups.max()) if self.shown and self.shown.groups is not None else None

    # The data

    def need_opened(self) -> Opened:
        if self.opened is None:
            raise NotReadyError("No file is open. Press ctrl+o to choose one.")
        return self.opened

    def need_data(self) -> Data:
        """Return the data that the results are about."""
        if self.on_show.why_no_data:
            raise DataError(self.on_show.why_no_data)
        return self.need_opened().data

    def need_factors(self, method: Method, before: str = "", after: str = "") -> Factors:
        """Return the factors that a page can go by, or say why it has none, between these sentences."""
        if factors := self.choices.factors_for(method):
            return factors
        if self.opened and self.opened.data.factors and method.spec.takes_options and self.options.r_mode:
            why = "R mode compares the species, and the factors of these data describe the samples."
            raise NotReadyError(before + why + after, Fix("Use Q mode", {"mode": "q"}))
        raise NotReadyError(
            f"{before}These data have no factor, such as a zone or a year. In ctrl+p, Select adds a file of "
            f"factors, and Import marks a column as one.{after}"
        )

    def inputs(self, *, options_too: bool = True) -> list[Path]:
        """Return every file that what is on show came from, and the project: no output may replace them."""
        sources = [each.source for each in (self.opened, self.shown, *self.choices.analyses.others()) if each]
        return [
            *(path for source in sources for path in source.inputs()),
            *(self._option_files if options_too else ()),
            *(each.path for each in [self.choices.report] if each and each.saved),
        ]

    @property
    def file_changed(self) -> bool:
        return bool(self.opened and not self.on_show.why_no_data and self.file_watch.has_changed(self.opened))

    # The run on show

    @property
    def shown(self) -> SavedRun | None:
        return self.on_show.saved

    @property
    def run(self) -> Run | None:
        """The run on show with its data and matrix, where those can be had."""
        return self.on_show.run

    def need_run(self) -> Run:
        if self.run is None:
            self.need_data()
            raise self.refusal or NotReadyError("There is no tree yet. Press ctrl+r to make one.")
        return self.run

    def need_tree(self) -> TreeView:
        if (view := self.on_show.tree_view()) is None:
            self.need_run()
            fix = Fix("Use PrSmM 2 and PrnCl 1", {"prsmm": 2, "prncl": 1})
            raise OptionError("These options make no tree.", fix)
        return view

    @property
    def stale(self) -> bool:
        """Whether the form has options that the run on show was not made with."""
        if self.opened is None or self.on_show.why_no_data or len(samples_of(self.opened.data)) == 1:
            return False
        return not self.run or self.run.options != self.choices.run_options

    @property
    def refusal(self) -> CompahError | None:
        """Why the form's options give no preview."""
        return self._refusal[1] if self._refusal and self._refusal[0] == (self.opened, self.options) else None

    def refuse_stop(self) -> None:
        if self.options.runs == STOP:
            fix = Fix("Use #Runs 1", {"runs": 1})
            raise OptionError("#Runs is 0, which means stop: nothing is run.", fix)

    async def preview(self, progress: Progress) -> None:
        """Show the result of the form's options without keeping it, unless they change meanwhile."""
        asked = opened, options = self.need_opened(), self.options
        try:
            self.refuse_stop()
            if not self.work.at_hand(opened, options):
                await self.work.pipeline(opened, options, progress)
            if self.stale and asked == (self.opened, self.options):
                await self.make_run(progress, keep=False)
        except CompahError as error:
            self._refusal = asked, error

    async def make_run(self, progress: Progress, *, keep: bool = True) -> None:
        """Run the form's options, and show the result."""
        opened, options = self.need_opened(), self.choices.run_options
        pipeline, before, left = await self.work.pipeline(opened, options, progress), self.run, self.shown
        grouping = self.on_show.fitted(self.choices.grouping, pipeline.tree, pipeline)
        run = Run(opened, options, pipeline, grouping.within(pipeline.factors))
        if before and simprof_key(before) == simprof_key(run):
            run = replace(run, simprof=before.simprof)
        self.save()
        made = self.saved_runs.history.record(run) if keep else self.on_show.preview_of(run)
        if left and left.options == options:
            made = replace(made, analyses=left.analyses)
        self.on_show.turn_to(replace(made, grouping=grouping), run)
        self._refusal, self.carried_over = None, self.carried_over and not keep

    async def test_splits(self, progress: Progress, redraw: Callable[[], object] | None = None) -> None:
        """Run SIMPROF on the tree on show. `redraw` is called whenever it has found another split."""
        run, on_show = self.need_run(), self.on_show

        def so_far(result: object) -> None:
            if redraw and isinstance(result, Simprof) and simprof_key(on_show.run) == simprof_key(run):
                on_show.splits_so_far = result.supported
                redraw()

        tested = await self.work.simprof(run.opened, run.options, run.grouping, progress, so_far)
        if simprof_key(on_show.run) == simprof_key(run):
            on_show.take_simprof(tested)

    async def whole_run(self, progress: Progress) -> Run:
        """Return the run on show with SIMPROF's table, which a saved run does not hold."""
        while (run := self.need_run()).grouping.simprof and run.simprof is None:
            await self.test_splits(progress)
        return run

    def keep_cut(self, name: str) -> None:
        """Make the groups on show a factor, and that the current one."""
        opened, run = self.need_opened(), self.need_run()
        again = with_cut_as_factor(opened, self.on_show.tree_view(), name)
        self.work.cache.keep(again, self.work.cache.known(opened, run.options))
        self.choose(self.choices.with_data(again).with_factor(name))

    def save(self) -> None:
        """Bring the history up to date with the run on show."""
        self.saved_runs.save(self.shown)

    async def reopen(self, saved: SavedRun, progress: Progress) -> None:
        """Show a saved run, and take over its options and settings. Without its data, the tree is shown."""
        self.save()
        states, run, why = AnalysisStates().changed(tree_method(), settings=saved.grouping), None, ""
        choices = replace(self.choices, scale=None)
        try:
            opened = await self.work.data_of(saved, self.opened, progress)
            pipeline = await self.work.pipeline(opened, saved.options, progress)
            if pipeline.labels != saved.labels:
                raise DataError(f"{saved.source.name} is now read differently.")
        except DataError as error:
            why = f"{error.template} Only the tree and its fusions were kept with the run."
            choices = replace(choices, factor="")
        else:
            run = Run(opened, saved.options, pipeline, saved.grouping.within(pipeline.factors))
            choices = replace(choices.with_data(opened), options=saved.options)
            choices = replace(choices, factor=saved.grouping.mark_by or choices.factor)
            compared = any(each.against for each in saved.analyses)
            states.restore(saved.analyses, self.saved_runs.history.runs()[0] if compared else ())
        self.on_show.turn_to(None, None)
        self.choose(choices, analyses=states)
        self.on_show.turn_to(saved, run)
        self.on_show.earlier, self.on_show.why_no_data, self.carried_over = [], why, False

    # The analyses

    def request(self, method: Method) -> Request:
        """Return what an analysis would now compute."""
        spec, choices, source = method.spec, self.choices, None
        if spec.needs == "table" and choices.typed_counts:
            source = Source(IN_MEMORY[0])
        elif spec.needs != "nothing":
            if isinstance(self.need_data(), Matrix) and method.entry.question == SPECIES:
                raise NotReadyError("A distance matrix has no species. Open its table of counts with ctrl+o.")
            source = self.need_opened().source
        settings, other = choices.settings_of(method), choices.analyses.of(method).other
        if spec.follow_tree:
            grouping = choices.grouping.within(choices.factors_for(method))
            if grouping.cut == "auto" or grouping.cut_level is not None:
                grouping = grouping.changed(cut=self._groups_shown(), cut_level=None)
            settings = spec.follow_tree(settings, grouping)
        if "by" in settings.ALTERNATIVES and settings.differences().keys().isdisjoint(settings.ALTERNATIVES):
            lead, cut = "There are no groups to compare yet. ", " Or press [ to cut the tree."
            self.need_factors(method, lead, cut)
            raise NotReadyError(f"{lead}Press f to choose a factor.{cut}")
        versus = SecondRun(other.source, other.options) if other else None
        if versus and source and versus.source.to_json() == source.to_json():
            versus = replace(versus, source=source)
        return Request(spec.name, source, self.options, settings, versus, self._option_files)

    def result_key(self, request: Request) -> Hashable:
        """Return what a result holds for."""
        typed = request.source and request.source.path in IN_MEMORY
        return request, self.choices.typed_counts if typed else self.opened and self.opened.checksum

    async def result(
        self,
        request: Request,
        progress: Progress,
        other: SavedRun | None = None,
        own: SavedRun | None = None,
        so_far: ShowPartial | None = None,
    ) -> AnalysisResult:
        """Carry a request out in a worker, on the open data or on those of the saved run `own`.

        `other` is the saved run that the request's second run stands for.
        """
        sides = []
        if request.source and request.source.path in IN_MEMORY:
            sides.append((opened_in_memory(parse_counts(self.choices.typed_counts)), request.options))
        elif request.source:
            # Other data may have been chosen since the request was made.
            opened = await (
                self.work.data_of(own, self.opened, progress)
                if own
                else self.work.open(request.source, self.opened, progress)
            )
            sides.append((replace(opened, source=request.source), request.options))
        if request.versus and other:
            theirs = await self.work.data_of(other, self.opened, progress)
            sides.append((replace(theirs, source=request.versus.source), other.options))
        return await self.work.result(request, self.work.store(*sides), progress, so_far)

    async def second_run(self, versus: SecondRun, progress: Progress) -> SavedRun:
        """Return a preview of a request's second run, for an analysis to be set against."""
        opened = await self.work.open(versus.source, self.opened, progress)
        pipeline = await self.work.pipeline(opened, versus.options, progress)
        return self.on_show.preview_of(Run(opened, versus.options, pipeline, Grouping()))


def simprof_key(run: Run | None) -> object:
    """Return what a run's SIMPROF depends on; None if it has none."""
    if run is None or not run.grouping.simprof:
        return None
    return run.pipeline.tree, run.options.seed, run.grouping.permutations, run.grouping.alpha
