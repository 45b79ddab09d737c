"""Carrying out one entry, and choosing what the report shows of it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

from compahtui.analyses.execute import Store, execute
from compahtui.analyses.request import Request
from compahtui.analyses.result import AnalysisResult
from compahtui.core.errors import CompahError
from compahtui.core.finding import Finding
from compahtui.core.notice import Notice
from compahtui.core.runtime import Runtime
from compahtui.core.words import clean_text
from compahtui.files.exports import picked_view, slug, view_names
from compahtui.files.opening import Opened
from compahtui.project.figures import Figure, draw_figures
from compahtui.project.keys import in_keys, nearest, unknown
from compahtui.project.labels import labelled_result
from compahtui.project.reading import Entry, ProjectError
from compahtui.project.setups import Checks, under_other_setups, with_at_most
from compahtui.render.views import Chart, Listing, TreeView, View

_MOST_TABLES, _FEW_SAMPLES = 2, 12


class Work(Store):
    """A store that keeps whole results too, so that no request of a build is carried out twice."""

    def __init__(self) -> None:
        super().__init__()
        self._results: dict[Request, AnalysisResult] = {}

    def result(self, request: Request, runtime: Runtime) -> AnalysisResult:
        if request not in self._results:
            self._results[request] = execute(request, runtime, self)
        return replace(self._results[request], request=request)


@dataclass(frozen=True, eq=False)
class Outcome:
    entry: Entry
    opened: Opened | None = None
    result: AnalysisResult | None = None
    failure: str = ""
    """Why there is no result."""
    printed: AnalysisResult | None = None
    """The result under the project's labels."""
    shown: Sequence[View] = ()
    figures: Sequence[Figure] = ()
    own_notices: tuple[Notice, ...] = ()
    """Those of labelling and drawing."""
    other_setups: Mapping[str, str] = field(default_factory=dict)
    """By the key of a printed finding, a line on whether it holds under other set-ups."""
    tried_setups: Collection[str] = ()

    @property
    def notices(self) -> tuple[Notice, ...]:
        return (*self.entry.notices, *(self.result.notices if self.result else ()), *self.own_notices)

    def shows(self, titles: Collection[str]) -> bool:
        """Whether the report has any of these views. No titles at all stand for the whole analysis."""
        return not titles or any(view.title in titles for view in self.shown)

    @property
    def tables(self) -> list[Listing]:
        return [view for view in self.shown if isinstance(view, Listing) and view.rows]

    @property
    def findings(self) -> list[Finding]:
        """Those that the report states: all, unless `show` leaves out the views that back them."""
        if self.printed is None:
            return []
        whole = not self.entry.show or any(view.title in self.printed.evidence for view in self.shown)
        return [
            each for each in self.printed.findings if whole or self.shows([each.view] if each.view else ())
        ]


def views_to_show(entry: Entry, result: AnalysisResult, printed: AnalysisResult) -> list[View]:
    """Return the views that the entry names; or else one figure, and the two tables that lead."""
    views = list(printed.views)
    if entry.show:
        return [
            printed.on_request[name]()
            if name in result.on_request
            else views[result.views.index(picked_view(result.views, name))]
            for name in map(slug, entry.show)
        ]
    return _leading_views(views, printed.evidence)


def _leading_views(views: Sequence[View], evidence_titles: Sequence[str]) -> list[View]:
    listings = [view for view in views if isinstance(view, Listing) and view.rows]
    evidence = [view for title in evidence_titles for view in views if view.title == title]
    tables = [view for view in evidence if view in listings] or [v for v in listings if v.role == "summary"]
    figures = [view for view in (*evidence, *views) if isinstance(view, Chart | TreeView)]
    if not tables and isinstance(views[0], Listing) and (not figures or len(views[0].rows) <= _FEW_SAMPLES):
        tables = listings[:1]
    return [*figures[:1], *tables[:_MOST_TABLES]]


class NoSuchView(ProjectError):
    entry = ""


def check_show(entry: Entry, store: Work, runtime: Runtime) -> None:
    """Refuse a `show` that names no view, after a trial with few permutations.

    Which views there are depends on the data, so only a run can tell. The trial's matrix serves the real one.
    """
    for request in dict.fromkeys([with_at_most(entry.request, permutations=19, starts=0), entry.request]):
        try:
            result = store.result(request, runtime)
        except (CompahError, MemoryError):
            return  # The build reports it, and makes the other entries.
        names = [*view_names(result.views), *result.on_request]
        wrong = [each for each in entry.show if not any(name.startswith(slug(each)) for name in names)]
        if not wrong:
            return
        if nearest(wrong[0], names):
            break
    error = NoSuchView(
        f'Analysis "{entry.name}", show: {unknown(wrong[0], names, "view")} Nothing was written.'
    )
    error.entry = entry.name
    raise error


@dataclass(frozen=True)
class Reporting:
    labels: Mapping[str, str]
    store: Store
    """Holds the labelled data."""
    section: int
    """Starts the names of the entry's figures."""


def carry_out(entry: Entry, store: Work, runtime: Runtime, report: Reporting | None) -> Outcome:
    """Make an entry's analysis, and with `report` all that the report shows of it. A failure is returned."""
    try:
        opened = store.open(entry.request.source, runtime)[0] if entry.request.source else None
        outcome = Outcome(entry, opened, result := store.result(entry.request, runtime))
        if report is None:
            return outcome
        printed, notices = labelled_result(result, report.labels, (store, report.store), runtime)
        shown = views_to_show(entry, result, printed)
        figures, more = draw_figures(shown, entry, report.section, runtime)
        lines, tried = under_other_setups(result, store, runtime) if entry.other_setups else Checks({}, ())
        keys = {ours.key: theirs.key for ours, theirs in zip(result.findings, printed.findings, strict=False)}
        lines = {keys.get(key, key): line for key, line in lines.items()}
        return replace(
            outcome,
            printed=printed,
            shown=shown,
            figures=figures,
            own_notices=(*notices, *more),
            other_setups=lines,
            tried_setups=tried,
        )
    except CompahError as error:
        return Outcome(entry, failure=clean_text(in_keys(error.template)))
    except MemoryError:
        return Outcome(
            entry, failure="There is not enough memory. Select or pool samples, or use a larger machine."
        )
