"""Everything that a run can show or export."""

from collections.abc import Iterator
from pathlib import Path

from compahtui.analyses.run.run import Run
from compahtui.analyses.run.two_way import TwoWaySettings, two_way
from compahtui.core.data.table import Table
from compahtui.core.errors import OptionError
from compahtui.core.notice import Notice
from compahtui.core.setting_refs import ref
from compahtui.render.tables import (
    dropped_listing,
    fusions_listing,
    matrix_grid,
    membership_listing,
    table_grid,
)
from compahtui.render.views import Listing, View


def data_stages(run: Run) -> dict[str, Table]:
    """The table as it was read, and after each step that changed it."""
    data, prepared, options = run.pipeline.data, run.pipeline.prepared, run.options
    if prepared is None or not isinstance(data, Table):
        return {}
    stages = {"Raw": data}
    if options.trans:
        stages["Transformed"] = prepared.transformed
    if options.stand:
        stages["Standardized"] = prepared.standardized
    return stages


def run_views(run: Run) -> Iterator[View]:
    """The views of a run, in the order of a workbook's sheets."""
    pipeline, view = run.pipeline, run.tree_view()
    if view:
        yield view
        yield fusions_listing(view.tree, view.index)
        if view.groups is not None:
            yield membership_listing(view)
        yield from run.extra_listings()
    if pipeline.matrix:
        yield matrix_grid(pipeline.matrix, run.options.index, "Matrix")
    yield from (table_grid(table, title) for title, table in data_stages(run).items())
    yield dropped_listing(pipeline.dropped)
    yield Listing("Warnings", ("Code", "Message"), [(notice.code, notice.message) for notice in run.notices])
    yield _about(run)


def export_run(run: Run, path: Path, pick: str | None, shading: TwoWaySettings) -> tuple[Notice, ...]:
    """Write the view named by `pick`, or else what suits the file's extension."""
    from compahtui.files.exports import export_views

    views, view = list(run_views(run)), run.tree_view()
    if pick in ("membership", "groups") and (view is None or view.groups is None):
        raise OptionError(
            f"{path} needs groups. Add {ref('cut')}, {ref('cut_level')} or {ref('simprof', True)}."
        )
    if pick == "two-way" and view:
        views.append(two_way(run.pipeline, view, shading.top))
    return export_views(views, path, pick)


def _about(run: Run) -> Listing:
    options, clustering = run.pipeline.options, run.pipeline.clustering
    rows: list[tuple[str, str | float | None]] = [
        ("Data", str(run.opened.source.path)),
        ("SHA-256", run.opened.checksum),
        ("Command", run.command_line()),
        ("Cophenetic r", clustering.cophenetic_r if clustering else None),
    ]
    rows += [(each.label, each.text(getattr(options, name))) for name, each in options.declared().items()]
    return Listing("Run", ("What", "Value"), rows)
