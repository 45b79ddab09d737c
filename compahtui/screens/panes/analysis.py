"""The page of any analysis. Its settings, its fixes and its exports all come from its declaration."""

from collections.abc import Sequence
from functools import partial
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.content import Content

from compahtui.analyses.request import Request
from compahtui.analyses.result import AnalysisResult
from compahtui.core.data.matrix import samples_of
from compahtui.core.errors import CompahError
from compahtui.core.notice import Notice
from compahtui.files.source import IN_MEMORY
from compahtui.render.summaries import changes_text, method_text, settings_text
from compahtui.render.views import Chart
from compahtui.screens.flows import as_flow
from compahtui.screens.panes.pane import Pane, Tab
from compahtui.session.analysis_state import Method, as_saved, method_at, reset, tree_method
from compahtui.session.choices import FACTOR_SETTINGS
from compahtui.session.export_choices import ExportChoice, result_choices
from compahtui.session.form.recipes import contributing_species
from compahtui.session.jobs.runner import Progress, ShowPartial
from compahtui.widgets.bars import QUIET, spread
from compahtui.widgets.keys import Command

_MOST_UNASKED = 2_000
"""With more samples than this, the work waits for enter."""


class AnalysisPane(Pane):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "adopt", "Use this value", tooltip="Put this value in the form", priority=True),
        Binding("enter", "wait(False)", show=False),
        Binding("space", "transform", "Root or log", tooltip="Take this variable's root, then its log"),
    ]
    ACTIONS = (
        Command("Cluster these species", "cluster_species", "Cluster, in R mode, those that contribute most"),
    )
    _request: Request | None = None

    @property
    def method(self) -> Method:
        return self.bench.visit.method

    def tabs(self) -> Sequence[Tab]:
        session, method, self._request = self.session, self.method, None
        self.own_settings = method.spec.settings
        self._request = request = session.request(method)
        other = session.choices.analyses.of(method).other

        async def work(progress: Progress, so_far: ShowPartial) -> AnalysisResult:
            if getattr(request.settings, "simprof", False):
                await self.bench.live.settled(progress)  # The cache then has the tree's own test.
            return await session.result(request, progress, other, so_far=so_far)

        large = (
            bool(request.source and session.opened) and len(samples_of(session.need_data())) > _MOST_UNASKED
        )
        self.job = self.bench.background.job(session.result_key(request), work, waits=large)
        if isinstance(self.job.outcome, CompahError):
            raise self.job.outcome
        if self.result is None:
            return [self.tab_of(self.job.so_far)] if self.job.so_far else []
        if request.source and request.source.path not in IN_MEMORY and not session.stale:
            session.on_show.note(method, as_saved(method, session.choices.settings_of(method), other))
        from compahtui.widgets.views.answer import Answer

        answer = Tab("Answer", partial(Answer, self.result, ascii_only=self.bench.ascii_only), self.result)
        return [
            *[answer] * bool(self.result.findings or self.result.evidence),
            *map(self.tab_of, self.result.views),
        ]

    def heading(self, width: int) -> Content:
        method, choices = method_at(self.method, self.view_title), self.session.choices
        settings = choices.settings_of(method)
        parts = changes_text(reset(settings, FACTOR_SETTINGS), method.usual_settings())
        if other := choices.analyses.of(method).other:
            parts.insert(0, f"against {other.title.lower() if other.kept else method_text(other.options)}")
        if choices.typed_counts and method.spec.needs == "table":
            parts.insert(0, "of the counts that you typed")
        named = getattr(settings, method.entry.factor) if method.entry.factor in FACTOR_SETTINGS else ()
        by = f" by {named if isinstance(named, str) else ' and '.join(named)}" if named else ""
        question = f"{method.entry.question}  " * bool(self.view_title == "Answer" or self.lead())
        name = f"{method.entry.title}{by}  ", "" if question else "bold"
        title = Content.assemble((f" {question}", "bold"), name, (" · ".join(parts), QUIET))
        return spread(title, [], width)

    def lead(self) -> str:
        """A table's answer stands only as firmly as the test beside it."""
        lead, findings = super().lead(), self.result.findings if self.result else ()
        doubtful = lead and findings and findings[0].verdict != "shown"
        return lead + " But no difference was shown, so this may be chance." * bool(doubtful)

    def picture_title(self) -> str:
        result = self.result
        charts = [view.title for view in result.views if isinstance(view, Chart)] if result else []
        return min(charts, key=lambda title: not (result and title in result.evidence), default="")

    def request(self) -> Request | None:
        return self._request

    def notices(self) -> Sequence[Notice]:
        return self.result.notices if self.result else ()

    def further_notes(self) -> Sequence[str]:
        if self.result is None:
            return [self.method.meaning]
        request = self.result.request
        seed = [f"seed {request.options.seed}"] if hasattr(request.settings, "permutations") else []
        settings = " · ".join([*settings_text(request.settings), *seed])
        notes = [*getattr(self.widget, "definitions", ()), *[f"Settings (o): {settings}."] * bool(settings)]
        return [*notes, f"For a paper: {self.result.methods.text}"]

    async def export_choices(self) -> list[ExportChoice]:
        return await super().export_choices() + (result_choices(self.result) if self.result else [])

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        name = self.method.name if self.result else ""
        if action == "adopt":
            return name == "consensus" or (name == "sweep" and self.row is not None)
        if action == "transform":
            return name == "variables" and self.view_title == "Variables" and self.row is not None
        if action == "cluster_species":
            return bool(self.result and self.result.json.get("method") == "pcah")
        return super().check_action(action, parameters)

    async def _cluster_with(self, changes: dict[str, object]) -> None:
        self.session.change_options(changes)
        await self.bench.show(tree_method())

    def action_adopt(self) -> None:
        assert self.result
        json = self.result.json
        swept = self.method.name == "sweep"
        changes = {json["option"]: json["values"][self.row]} if swept else {"nessm": json["nessm"]}
        self.flows.start(self._cluster_with, changes)

    def action_cluster_species(self) -> None:
        self.flows.start(self._cluster_with, contributing_species(self.session.options))

    @as_flow
    async def action_transform(self) -> None:
        from compahtui.analyses.variables.transforming import next_rules

        assert self.result
        opened = self.session.need_opened()
        rules, words = next_rules(opened, list(self.result.json["variables"])[self.row or 0])
        await self.bench.select(opened.source.selection.changed(derive=rules))
        self.flows.say(words)
