"""What came of one entry, and which of its views go into the report."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from compahtui.analyses.result import AnalysisResult
from compahtui.core.notice import Notice
from compahtui.files.exports import picked_view, slug
from compahtui.files.opening import Opened
from compahtui.project.figures import Figure
from compahtui.project.reading import Entry
from compahtui.render.views import Chart, Listing, TreeView, View

_FEW_SAMPLES = 12
"""A table with a row for each sample is worth its space up to this length, unless a figure leads."""


@dataclass(frozen=True, eq=False)
class Outcome:
    entry: Entry
    opened: Opened | None = None
    result: AnalysisResult | None = None
    failure: str = ""
    """Why there is no result."""
    shown: Sequence[View] = ()
    figures: Sequence[Figure] = ()
    drawing_notices: tuple[Notice, ...] = ()

    @property
    def notices(self) -> tuple[Notice, ...]:
        return (*self.entry.notices, *(self.result.notices if self.result else ()), *self.drawing_notices)

    def shows(self, titles: Collection[str]) -> bool:
        """Whether the report has any of these views. No titles at all stand for the whole analysis."""
        return not titles or any(view.title in titles for view in self.shown)

    @property
    def tables(self) -> list[Listing]:
        return [view for view in self.shown if isinstance(view, Listing) and view.rows]


def views_to_show(entry: Entry, result: AnalysisResult, opened: Opened | None) -> list[View]:
    """Those named; or else the leading figure, and the tables that do not merely list every sample."""
    if entry.show:
        return [
            result.on_request[name]() if name in result.on_request else picked_view(result.views, name)
            for name in map(slug, entry.show)
        ]
    views = list(result.views)
    views = list(result.views)
    longest = _FEW_SAMPLES if isinstance(views[0], Listing) else 0
    tables = [
        view
        for view in views
        if isinstance(view, Listing)
        and (view is views[0] or view.role != "per-sample" or len(view.rows) <= longest)
    ]
    return [*[view for view in views if isinstance(view, Chart | TreeView)][:1], *tables]
