"""The first screen: the data, the options and their warnings, over a page of results."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.content import Content
from textual.events import Click, Resize
from textual.timer import Timer
from textual.widget import Widget

from compahtui.analyses.request import options_read
from compahtui.analyses.result import AnalysisResult
from compahtui.core.data.matrix import Matrix
from compahtui.core.finding import DesignQuestion
from compahtui.core.no_effect import why_no_effect
from compahtui.core.notice import ROUTINE, Fix, Notice, is_note
from compahtui.core.options import PLAIN_NAMES
from compahtui.core.output_choices import ANOTHER_RUN
from compahtui.files.source import IN_MEMORY
from compahtui.render.summaries import method_text
from compahtui.screens.base import CUT_BINDINGS, MainScreen
from compahtui.screens.flows import as_flow
from compahtui.screens.header import data_line, design_text
from compahtui.screens.options import MAIN, OptionsForm
from compahtui.screens.panes import choosing, measures
from compahtui.screens.panes.analysis import AnalysisPane
from compahtui.screens.panes.pane import Pane
from compahtui.screens.panes.run import RunPane
from compahtui.screens.runs import pin
from compahtui.screens.workbench import Visit, Workbench
from compahtui.session.analysis_state import method_named, tree_method
from compahtui.session.changes import finding_held
from compahtui.session.form.notices import form_notices
from compahtui.session.form.stepping import stepped
from compahtui.widgets.bars import KEY, QUIET, Line, Words, spread
from compahtui.widgets.dialog import Prompt
from compahtui.widgets.keys import Command
from compahtui.widgets.notices import Warnings, in_order

_TALL = 36
"""From this many lines, the form stays in sight over the results."""
_SAVE_AFTER = 1.0
"""Seconds of quiet before a moved cut is saved with its run."""


class WorkScreen(MainScreen):
    AUTO_FOCUS: ClassVar[str | None] = ""
    DEFAULT_CSS = """
    WorkScreen > Pane { height: 1fr; }
    WorkScreen > #header, WorkScreen > Warnings, WorkScreen > Words { background: $surface; }
    WorkScreen > RunPane.-stale { opacity: 55%; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("P", "add_to_report", "To report", tooltip="Add what is showing to the report"),
        Binding("f", "factor", "Factor", tooltip="Choose the factor, or this page's variables"),
        Binding("space", "measures", "Measure", tooltip="Choose an index, a species, a variable or a score"),
        Binding("o", "settings", "Settings", tooltip="Change this page's settings"),
        *CUT_BINDINGS,
        Binding("greater_than_sign", "step(1)", "Next value", show=False, tooltip="Step the last option on"),
        Binding("less_than_sign", "step(-1)", "Previous value", show=False, tooltip="Step it back"),
        Binding("enter", "next_run", "Next run", tooltip="Back to the form, for the next run of the series"),
        Binding("f5", "fix", "Fix", show=False, tooltip="Apply the fix that is on offer"),
        Binding("escape", "back", show=False),
    ]
    ACTIONS = (
        Command("Choose variables", "variables", "Tick the variables to fit, to model or to test against"),
        Command("Against another run", "second_run", "Choose the run to set this one against"),
        Command(
            "Type counts", "type_counts", "Type or paste one sample's counts, for diversity or neutrality"
        ),
        Command("Keep the cut as a factor", "keep_cut", "Label, select or pool later runs by these groups"),
        Command("Baseline", "baseline", "Pin this run, so that later ones are set against it", ("pin",)),
        Command("Copy the command", "copy(False)", "Copy the command line that repeats what is showing"),
        Command("Copy the methods", "copy(True)", "Copy a paper's methods paragraph, with its references"),
    )
    pane: Pane

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self.form, self._warnings = OptionsForm(bench), Warnings()
        self._run_pane, self._analysis_pane = RunPane(bench), AnalysisPane(bench)
        self.pane, self._window = self._run_pane, bench.app.size
        self._visit: Visit | None = None
        self._first_result: AnalysisResult | None = None
        self._asked: set[str] = set()
        self._held = Words()
        self._saving: Timer | None = None

    def body(self) -> Iterable[Widget]:
        yield from (
            Line(self._header, id="header"),
            self.form,
            self._warnings,
            self._held,
            self._run_pane,
            self._analysis_pane,
        )

    @property
    def in_form(self) -> bool:
        return self.bench.place == "options"

    def subject(self) -> tuple[str, str]:
        if (shown := self.session.shown) and self.session.on_show.why_no_data:
            return shown.source.title, "the saved tree only"
        return super().subject()

    def _options_read(self) -> list[str]:
        """Return the options that the page on show reads. Only a tree reads the linkage."""
        method = self.bench.visit.method
        settings = self.session.choices.settings_of(method)
        takes_cut = method.spec.follow_tree and not (
            getattr(settings, "by", None) or getattr(settings, "mark_by", None)
        )
        unread = () if method.is_run or takes_cut else ("clusm", "beta")
        return [name for name in options_read(method.spec) if name not in unread]

    def _stepped(self) -> str:
        name = self.session.choices.stepped
        return name if name in self._options_read() else "simopt"

    def _header(self, width: int) -> Content:
        """Where the form is out of sight, this line says what it holds."""
        session, choices, read = self.session, self.session.choices, self._options_read()
        data, name, step = session.opened.data if session.opened else None, self._stepped(), []
        if data and name in read and not self.in_form:
            label = PLAIN_NAMES.get(name, choices.options.declared()[name].label)
            idle = ": no effect" if why_no_effect(name, choices.options, data) else ""
            step = [Content.assemble(("< > ", KEY), label, idle)]
        if self.form.display:
            unseen = Content.styled(", ".join(self.form.unseen_changes()), "$text-accent")
            return spread(
                data_line(choices, width - unseen.cell_length - 2 * bool(unseen)), [unseen], width, step
            )
        shown = None if session.stale else session.shown
        options, m = (shown.options, shown.nessm) if shown else (choices.options, None)
        parts = method_text(options, m, from_matrix=isinstance(data, Matrix)).split(" · ")
        parts = [] if "simopt" not in read else parts if "clusm" in read else parts[:-1]
        left = Content.styled(" " + " · ".join(parts), QUIET)
        used = self.pane.result.design if self.pane.result else None
        method = self.bench.visit.method
        if method.entry.factor and not method.is_run and (design := design_text(choices, used)):
            left += Content.styled(" · " * bool(parts), QUIET) + design
        return spread(left, [], width, step)

    def notices(self) -> Sequence[Notice]:
        session, bench, error = self.session, self.bench, self.pane.error
        notices = [Notice("not-run", error.template, error.fix)] if error and error.fix else []
        if (refusal := session.refusal) and self.pane is self._run_pane and refusal is not error:
            notices.append(Notice("not-run", f"Not run: {refusal.template}", refusal.fix))
        if question := self._open_question():
            notices.append(Notice("open-design", question.text, Fix("Answer", {"question": question})))
        notices += [each for each in self.pane.notices() if self._bears_on_view(each)]
        if self.pane is self._run_pane and not session.on_show.why_no_data:
            own = form_notices(session.options, session.opened, session.carried_over)
            # The run may give the same warning as the form, in a command's words and with no fix.
            fixable = {each.code for each in own if each.fix}
            notices = [*(each for each in notices if each.fix or each.code not in fixable), *own]
        return in_order([*notices, *(bench.first_notices if session.options == bench.first_options else ())])

    async def update(self) -> None:
        session, bench, (width, height) = self.session, self.bench, self._window
        if self.in_form and not set(MAIN) & set(self._options_read()):
            bench.visit = Visit(tree_method())
        self.form.shows_all &= self.in_form
        await bench.live.catch_up()
        self.pane = self._run_pane if bench.visit.method.is_run else self._analysis_pane
        if self._visit is not bench.visit:
            self._visit, self.pane.view_title = bench.visit, bench.visit.view
        read = self._options_read()
        with self.app.batch_update():
            for pane in (self._run_pane, self._analysis_pane):
                pane.display = pane is self.pane and not (self.form.shows_all and height < _TALL)
            self._run_pane.set_class(
                bool(session.run) and session.stale and not bench.live.previewing, "-stale"
            )
            await self.pane.sync(focus=not self.in_form)
            self.form.display = self.in_form or (height >= _TALL and "simopt" in read)
            if self.form.display:
                await self.form.sync(read, width, focus=self.in_form)
            self._warnings.show(self._in_sight(), max(height // 12, 1), self.pane.own_settings)
            self._tell_held()
            self.query_one("#header").display = bool(self._header(width).plain.strip()) or self.in_form
        self.app.call_later(self._ask_once)
        if self._saving:
            self._saving.stop()
        unsaved = session.saved_runs.is_unsaved(session.shown)
        self._saving = self.set_timer(_SAVE_AFTER, bench.save_run) if unsaved else None

    def _bears_on_view(self, notice: Notice) -> bool:
        """A page's answer, which is none of its result's views, stands for those that are its evidence."""
        result, title = self.pane.result, self.pane.view_title
        if result is None or not notice.about:
            return True
        is_view = any(view.title == title for view in result.views)
        return not set(notice.about).isdisjoint([title] if is_view else result.evidence)

    def _open_question(self) -> DesignQuestion | None:
        findings = self.pane.result.findings if self.pane.result else ()
        return next((each.question for each in findings if each.question and not each.minor), None)

    def _ask_once(self) -> None:
        """A question that is put off stays on the page as a warning."""
        question, free = self._open_question(), self.is_current and not (self.flows.busy or self.in_form)
        if question and free and question.text not in self._asked:
            self._asked.add(question.text)
            self.flows.start(self.bench.settle, question)

    def _tell_held(self) -> None:
        """Set the findings against the first that this page gave, where only the options have changed."""
        result, first, held = self.pane.result, self._first_result, None
        if result and first and replace(result.request, options=first.request.options) == first.request:
            held = finding_held(first, result) if result.request != first.request else None
        elif result:
            self._first_result = result
        self._held.say(
            Content.styled(f" {held[1]}", "$text-success" if held[0] else KEY) if held else Content()
        )

    def _in_sight(self) -> list[Notice]:
        """Return the warnings; in the form also the notes, of which routine ones go after the first run."""
        on_show, error = self.session.on_show, self.pane.error
        has_run = any(each and each.kept for each in (on_show.saved, *on_show.earlier))
        return [
            each
            for each in self.notices()
            if not is_note(each) or (self.in_form and not (has_run and each.code in ROUTINE))
            if not (error and self.pane.display and (error.fix or error.template == each.template))
        ]

    def on_resize(self, event: Resize) -> None:
        if event.size != self._window:
            self._window = event.size
            self.app.call_later(self.sync)

    def on_click(self, event: Click) -> None:
        """The part that the mouse gave the focus to takes the keys."""
        if self.focused and (self.form in self.focused.ancestors) != self.in_form:
            self.bench.place = "results" if self.in_form else "options"
            self.app.call_later(self.sync)

    def on_screen_suspend(self) -> None:
        self.form.finish_typing()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        method, shown = self.bench.visit.method, self.session.shown
        has_tree = shown is not None and shown.tree is not None
        declared = method.spec.settings.declared()
        allowed = {
            "move_cut": has_tree and "clusm" in self._options_read(),
            "fix": self._fix_in_sight() is not None,
            "keep_cut": has_tree,
            "baseline": has_tree,
            "step": self.session.opened is not None and method.spec.takes_options,
            "next_run": shown is not None and shown.options.runs == ANOTHER_RUN and not self.in_form,
            "settings": bool(declared),
            "factor": self.session.opened is not None,
            "variables": "fit" in declared or "against" in declared,
            "measures": method.name in ("measure", "diversity"),
            "second_run": method.spec.needs == "other run",
            "copy": self.pane.request() is not None,
        }
        return allowed.get(action, True)

    def _fix_in_sight(self) -> Fix | None:
        error = self.pane.error if self.pane.display else None
        return error.fix if error and error.fix else self._warnings.fix

    def action_fix(self) -> None:
        if fix := self._fix_in_sight():
            self.flows.start(self.bench.fix, fix)

    def action_back(self) -> None:
        """From any page to the tree, and from there to the form."""
        bench = self.bench
        if bench.live.testing:
            self.flows.start(bench.live.cancel)
        elif self.form.shows_all:
            self.flows.start(self.form.turn)
        elif not self.in_form and not bench.visit.method.is_run:
            self.flows.start(bench.show, tree_method())
        elif not self.in_form:
            self.action_next_run()

    def action_next_run(self) -> None:
        self.flows.start(self.bench.go, "options")

    def action_step(self, step: int) -> None:
        choices, name = self.session.choices, self._stepped()
        value = stepped(choices.options.declared()[name], getattr(choices.options, name), step)
        self.flows.start(self.bench.change, {name: value})

    def action_move_cut(self, step: int) -> None:
        view = self.session.need_tree()
        groups = 2 if view.groups is None else min(int(view.groups.max()) + step, len(view.labels))
        self.session.regroup(cut=groups if groups > 1 else None, cut_level=None)

    def action_factor(self) -> None:
        method = self.bench.visit.method
        if method.name == "measure":
            self.flows.start(measures.ask_groups_or_line, self.bench)
        elif method.takes_variables:
            self.action_variables()
        elif method.spec.needs == "other run" and not method.entry.preset:
            self.action_second_run()
        else:
            self.flows.start(choosing.ask_factor, self.bench)

    def action_measures(self) -> None:
        self.flows.start(measures.ask_measures, self.bench)

    def action_variables(self) -> None:
        self.flows.start(
            choosing.ask_variables, self.bench, self.pane.result.json if self.pane.result else {}
        )

    def action_settings(self) -> None:
        self.flows.start(choosing.ask_settings, self.bench)

    def action_second_run(self) -> None:
        self.flows.start(choosing.ask_second_run, self.bench)

    def action_add_to_report(self) -> None:
        from compahtui.screens.project.adding import add_showing

        self.flows.start(add_showing, self.bench)

    @as_flow
    async def action_type_counts(self) -> None:
        if (
            text := await self.flows.ask(choosing.CountsDialog(self.session.choices.typed_counts))
        ) is not None:
            self.session.choose(typed_counts=text)
            method = self.bench.visit.method
            await self.bench.show(method if method.spec.needs == "table" else method_named("diversity"))

    @as_flow
    async def action_keep_cut(self) -> None:
        await self.bench.live.settled(self.flows.progress)
        why = "Later runs can be labelled, marked, crossed, selected and pooled by it."
        if name := await self.flows.ask(Prompt("Keep the cut as a factor", why, "Groups")):
            self.session.keep_cut(name)
            self.flows.say(f'"{name}" is now a factor.')

    @as_flow
    async def action_baseline(self) -> None:
        if self.session.shown and not self.session.shown.kept:
            await self.session.make_run(self.flows.progress)
        assert self.session.shown
        await pin(self.bench, self.session.shown)

    @as_flow
    async def action_copy(self, methods: bool) -> None:
        if not (await self.pane.ready() and (request := self.pane.request())):
            return
        if methods:
            result = self.pane.result or (await self.session.whole_run(self.flows.progress)).result()
            self.bench.copy(result.methods.with_references(), "The methods paragraph")
        elif request.source and request.source.path in IN_MEMORY:
            self.flows.say("Typed counts are in no file, so no command can repeat this.")
        else:
            self.bench.copy(
                replace(request, look=self.session.choices.look).command_line(), "The command line"
            )
