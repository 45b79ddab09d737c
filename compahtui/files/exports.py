"""Exporting views, with the kind of file told by its extension."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path

import numpy as np

from compahtui.core.errors import OutputError
from compahtui.core.notice import Notice
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.setting_refs import ref
from compahtui.core.words import counted
from compahtui.files.tally import Tally
from compahtui.files.targets import caption_path, write_caption
from compahtui.formats.writing.atomic import replacing, write_lines
from compahtui.formats.writing.csv_out import Row, write_rows
from compahtui.formats.writing.newick import branch_lengths, newick
from compahtui.formats.writing.xlsx_out import beyond_excel, write_sheets
from compahtui.render.captions import figure_caption
from compahtui.render.look import USUAL_LOOK, Look
from compahtui.render.rows import view_rows
from compahtui.render.text.dendrogram import tree_lines
from compahtui.render.text.lines import view_lines
from compahtui.render.views import Chart, Document, Listing, NumberGrid, TreeView, TwoWay, View

WARNINGS = {
    "beyond-excel": "A workbook is without a table that Excel cannot hold.",
    "negative-branches": "A Newick tree has branches of negative length, from reversals.",
}
FIGURES = {".svg": "figure with editable text", ".pdf": "figure for print", ".png": "figure as a picture"}
_NEWICK = (".nwk", ".tre")
_TABLES = (".csv", ".tsv", ".xlsx")
EXTENSIONS = (*FIGURES, *_NEWICK, ".txt", *_TABLES)


def extensions(view: View) -> dict[str, str]:
    """The kinds of file that suit a view, the most useful first, each with a few words."""

    def tables(what: str) -> dict[str, str]:
        return {".csv": f"{what} as CSV", ".xlsx": f"{what} for Excel", ".tsv": f"{what} with tabs"}

    if isinstance(view, TreeView):
        trees = {".nwk": "Newick tree", ".tre": "Newick tree", ".txt": "tree as text"}
        return FIGURES | trees | tables("fusions")
    if isinstance(view, Chart):
        return FIGURES | tables("points") | {".txt": "plot as text"}
    if isinstance(view, TwoWay):
        return FIGURES | tables("table")
    if isinstance(view, Document):
        return {".txt": "text"}
    heat_maps = {extension: words.replace("figure", "heat map") for extension, words in FIGURES.items()}
    return tables("table") | {".txt": "table as text"} | (heat_maps if isinstance(view, NumberGrid) else {})


def check_extension(path: Path) -> None:
    """Refuse a name that no view can be exported under, so that a long run is not made in vain."""
    if path.suffix.lower() not in EXTENSIONS:
        raise OutputError(
            f"Cannot tell what kind of file {path} is to be. End its name in one of: {' '.join(EXTENSIONS)}"
        )


def export_view(
    view: View, path: Path, look: Look = USUAL_LOOK, runtime: Runtime = QUIET
) -> tuple[Notice, ...]:
    """Write one view, and a figure's caption, over any files of those names: ask `check_targets` first."""
    extension = path.suffix.lower()
    if extension not in extensions(view):
        raise OutputError(
            f'Cannot write "{view.title}" as {path}. End the name in one of: {" ".join(extensions(view))}'
        )
    if extension in FIGURES:
        from compahtui.render.figures.save import save_figure

        assert not isinstance(view, Listing | Document)
        with replacing(path) as stream:
            notices = save_figure(view, stream, extension[1:], look)
        if caption := caption_path(path):
            write_caption(caption, figure_caption(view))
        return notices
    if extension in _NEWICK:
        assert isinstance(view, TreeView)
        return _write_newick(view, path)
    if extension == ".txt":
        assert not isinstance(view, TwoWay)
        write_lines(path, _text_lines(view))
    elif extension == ".xlsx":
        export_workbook([view], path, runtime)
    else:
        write_rows(path, Tally(runtime, f"Writing {path.name}", math.prod(_size(view))).of(view_rows(view)))
    return ()


def _size(view: View) -> tuple[int, int]:
    """The rows and columns that a view fills, or about that."""
    if isinstance(view, NumberGrid):
        return len(view.row_labels) + 1, len(view.column_labels) + 1
    if isinstance(view, TwoWay):
        return view.values.shape[1] + 1, view.values.shape[0] + 1
    return (len(view.rows) + 1, len(view.headings)) if isinstance(view, Listing) else (1, 1)


def excel_limit(view: View) -> str:
    """The limit of Excel's that a view passes, if any."""
    texts = (
        (cell for row in view.rows for cell in row if isinstance(cell, str))
        if isinstance(view, Listing)
        else ()
    )
    return beyond_excel(*_size(view), max(map(len, texts), default=0))


def export_workbook(views: Iterable[View], path: Path, runtime: Runtime = QUIET) -> tuple[Notice, ...]:
    """A sheet for each view. A tree's sheet is its fusions, unless those are among the views already.

    A view that Excel cannot hold is left out, with a warning, if there are others.
    """
    views, notices = list(views), []
    if any(isinstance(view, Listing) and view.title == "Fusions" for view in views):
        views = [view for view in views if not isinstance(view, TreeView)]
    for place, (view, name) in enumerate(zip(views, view_names(views), strict=True)):
        if len(views) > 1 and (limit := excel_limit(view)):
            message = (
                f'"{view.title}" is beyond Excel\'s limit of {limit}, so {path.name} is without it. '
                f"Export that view as CSV ({ref('export', f'{name}={name}.csv')})."
            )
            notices.append(Notice("beyond-excel", message))
            views[place] = Listing(view.title, ("Left out",), [(notices[-1].message,)])
    tally = Tally(runtime, f"Writing {path.name}", sum(rows * columns for rows, columns in map(_size, views)))
    write_sheets(path, ((view.title, tally.of(sheet_rows(view))) for view in views))
    return tuple(notices)


def export_views(
    views: Iterable[View],
    path: Path,
    pick: str | None = None,
    look: Look = USUAL_LOOK,
    runtime: Runtime = QUIET,
) -> tuple[Notice, ...]:
    """Write the view named `pick`; else all of them as a workbook, or the first that suits the file."""
    check_extension(path)
    views, extension = list(views), path.suffix.lower()
    if pick is not None:
        return export_view(picked_view(views, pick), path, look, runtime)
    if extension == ".xlsx":
        return export_workbook(views, path, runtime)
    for view in views:
        if extension in extensions(view):
            return export_view(view, path, look, runtime)
    possible = dict.fromkeys(chain(*map(extensions, views), [".xlsx"]))
    raise OutputError(
        f"Nothing in this result can be written as {path}. End the name in one of: {' '.join(possible)}"
    )


def view_names(views: Sequence[View]) -> list[str]:
    """What each view is called on the command line: its title as a slug, numbered if it repeats."""
    names: list[str] = []
    for view in views:
        name = stem = slug(view.title) or "view"
        copy = 1
        while name in names:
            copy += 1
            name = f"{stem}-{copy}"
        names.append(name)
    return names


def slug(title: str) -> str:
    return re.sub(r"[\W_]+", "-", re.sub(r"['’′]", "", title).casefold()).strip("-")


def picked_view(views: Sequence[View], pick: str) -> View:
    """The view of this name, or the only one whose name starts with it."""
    named, wanted = dict(zip(view_names(views), views, strict=True)), slug(pick)
    matches = [wanted] if wanted in named else [name for name in named if wanted and name.startswith(wanted)]
    if len(matches) != 1:
        raise OutputError(f'This result has no view named "{pick}". Choose from: {", ".join(named)}.')
    return named[matches[0]]


def _text_lines(view: Listing | NumberGrid | Chart | TreeView | Document) -> Iterator[str]:
    return tree_lines(view, width=100) if isinstance(view, TreeView) else view_lines(view)


def sheet_rows(view: View) -> Iterator[Row]:
    yield from view_rows(view)
    # Under a grid, a note would be read back as one more sample.
    if isinstance(view, Listing | Chart) and view.notes:
        yield ()
        yield from ((note,) for note in view.notes)


def _write_newick(view: TreeView, path: Path) -> tuple[Notice, ...]:
    tree = view.tree
    distances = view.index.distance(tree.levels)
    if not np.isfinite(distances).all():
        raise OutputError(
            f"Cannot write {path}: a fusion at {tree.levels[~np.isfinite(distances)][0]:.4g} is no finite "
            f"distance under {view.index.title}, so its branch has no length. "
            "Use UPGMA, or export as CSV."
        )
    lengths = branch_lengths(tree, distances)
    write_lines(path, [newick(tree, view.labels, lengths)])
    if not (negative := int((lengths < 0).sum())):
        return ()
    message = (
        f"{path} has {counted(negative, 'branch', 'branches')} of negative length, where a fusion is closer "
        "than one inside it. Some programs draw those badly; UPGMA makes none."
    )
    return (Notice("negative-branches", message),)
