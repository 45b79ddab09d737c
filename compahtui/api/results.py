"""What the analyses' functions return."""

from html import escape
from os import PathLike
from pathlib import Path
from typing import Any, TypeGuard

from compahtui.analyses.result import AnalysisResult
from compahtui.api.reporting import warn
from compahtui.files.exports import view_names
from compahtui.files.targets import check_targets
from compahtui.render.html import figure_html, table_html
from compahtui.render.look import Look
from compahtui.render.rows import view_rows
from compahtui.render.text.lines import view_lines
from compahtui.render.views import Cell, Chart, Listing, NumberGrid, TreeView, View

_MOST_LEAVES_SHOWN = 200


class ResultTable:
    """One table of a result, with every digit. `print` lays it out, and a notebook shows it."""

    def __init__(self, view: Listing | NumberGrid) -> None:
        self._view = view

    @property
    def headings(self) -> tuple[str, ...]:
        return tuple(map(str, next(view_rows(self._view))))

    @property
    def rows(self) -> list[tuple[Cell, ...]]:
        return [tuple(row) for row in view_rows(self._view)][1:]

    def to_pandas(self) -> Any:
        """The table as a DataFrame. This alone needs pandas."""
        from importlib import import_module

        return import_module("pandas").DataFrame(self.rows, columns=self.headings)

    def __repr__(self) -> str:
        return f"<ResultTable: {self._view.title}>"

    def __str__(self) -> str:
        return "\n".join(view_lines(self._view, 100))

    def _repr_html_(self) -> str:
        return table_html(self._view)


class Analysis:
    """The result of any analysis: its tables, its figures, its numbers and its methods."""

    def __init__(self, result: AnalysisResult) -> None:
        self._result = result

    def __repr__(self) -> str:
        return f"<Analysis: {self._result.request.analysis}, with {', '.join(self.views)}>"

    @property
    def views(self) -> list[str]:
        """The names of the tables and figures that `export` can write."""
        return view_names(self._result.views)

    @property
    def tables(self) -> dict[str, ResultTable]:
        named = zip(self.views, self._result.views, strict=True)
        return {name: ResultTable(view) for name, view in named if isinstance(view, Listing | NumberGrid)}

    @property
    def methods(self) -> str:
        """What was done, as a paragraph for a paper."""
        return self._result.methods.text

    @property
    def references(self) -> list[str]:
        """The papers that `methods` cites."""
        return self._result.methods.references

    @property
    def command(self) -> str:
        """The command that gives the same result. Data that were not read from a file stand as <data>."""
        return self._result.request.command_line()

    def export(
        self, path: str | PathLike[str], view: str | None = None, *, overwrite: bool = False, **look: Any
    ) -> None:
        """Write one of the `views`; or else all as a workbook, or the first that suits the extension.

        `look` takes the settings of figures, such as width=85, greyscale=True or dpi=600.
        """
        check_targets([Path(path)], self._result.request.inputs(), overwrite)
        warn(self._result.export(Path(path), view, Look().changed(look)))

    def to_dict(self) -> dict[str, Any]:
        """What the command prints under `--json`."""
        return self._result.to_dict()

    def _is_result_table(self, view: View) -> TypeGuard[Listing | NumberGrid]:
        """A matrix or a table of data only where it is the result itself."""
        return (
            bool(view.rows)
            if isinstance(view, Listing)
            else isinstance(view, NumberGrid) and view is self._result.views[0]
        )

    def _repr_html_(self) -> str:
        """The leading figure, the tables, the warnings and the methods."""
        views = self._result.views
        figures = [
            view
            for view in views
            if isinstance(view, Chart)
            or (isinstance(view, TreeView) and len(view.labels) <= _MOST_LEAVES_SHOWN)
        ]
        return "".join(
            [
                *map(figure_html, figures[:1]),
                *(table_html(view) for view in views if self._is_result_table(view)),
                *(f"<p><b>Warning:</b> {escape(notice.message)}</p>" for notice in self._result.notices),
                f"<h4>Methods</h4><p>{escape(self.methods)}</p>",
            ]
        )
