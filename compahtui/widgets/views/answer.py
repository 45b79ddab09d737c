"""The page of an answer: a result's findings over its evidence."""

from collections.abc import Iterator, Sequence

from textual.geometry import Size

from compahtui.analyses.result import AnalysisResult
from compahtui.render.answer_page import Line, answer_page
from compahtui.render.views import Chart, Listing, View
from compahtui.widgets.views.lines import PLAIN, LineView, Piece


class Answer(LineView):
    HELP = "The findings, over the evidence for them. The other views have the full tables."
    notes, has_cursor = (), False

    def __init__(self, result: AnalysisResult, *, ascii_only: bool) -> None:
        super().__init__()
        self._result, self._ascii_only = result, ascii_only
        views = {view.title: view for view in result.views if isinstance(view, Listing | Chart)}
        self._evidence = [views.pop(title) for title in result.evidence or list(views)[:1]]
        backing = {finding.view for finding in result.findings}
        tables = (
            view for view in views.values() if isinstance(view, Listing) and view.rows and not view.sections
        )
        self._further = [table for table in tables if table.role == "summary" or table.title in backing]
        self.definitions = [note for view in self._evidence for note in view.notes]
        self._lines: list[Line] = []

    def on_resize(self) -> None:
        size = max(self.outer_size.width - 2, 10), self.outer_size.height
        self._lines = answer_page(
            self._result.findings, self._evidence, self._further, size, self._ascii_only
        )
        self.virtual_size = Size(0, len(self._lines))

    def pieces(self, y: int) -> Iterator[Piece]:
        yield " ", PLAIN
        for line in self._lines[y + self.scroll_offset.y :][:1]:
            yield from ((text, self.role_style(role)) for text, role in line)

    def showing(self) -> View:
        return self.in_sight()[0]

    def in_sight(self) -> Sequence[View]:
        return self._evidence or self._result.views[:1]
