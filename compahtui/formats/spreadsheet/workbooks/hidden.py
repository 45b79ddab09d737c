"""The rows and columns that a workbook hides, whether by hand or by a filter."""

from dataclasses import dataclass

from compahtui.core.notice import Fix, Notice
from compahtui.core.setting_refs import ref
from compahtui.core.words import counted
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.formats.spreadsheet.plan import Plan, Role, ranges

WARNINGS = {"hidden-cells": "Rows or columns that a workbook hides were read."}


@dataclass(frozen=True)
class HiddenLines:
    """Only those that hold something, counted from 0."""

    rows: tuple[int, ...] = ()
    columns: tuple[int, ...] = ()

    def applied(self, layout: Layout) -> Layout:
        """The layout with the hidden lines ignored, if it says to skip them."""
        if layout.hidden != "skip":
            return layout
        return layout.changed(
            ignore=tuple(dict.fromkeys((*layout.ignore, *ranges(self.columns)))),
            ignore_row=tuple(dict.fromkeys((*layout.ignore_row, *ranges(self.rows)))),
        )

    def warn(self, plan: Plan, layout: Layout) -> None:
        """Warn of the hidden lines that the plan counts, unless the layout says what to do with them."""
        if layout.hidden:
            return
        found = []
        for side, lines in ((plan.rows, self.rows), (plan.columns, self.columns)):
            if read := [line for line in lines if side.verdicts[line].role in (Role.COUNTS, Role.FACTOR)]:
                found.append(f"{counted(len(read), side.noun)} ({side.names(read)})")
        if found:
            message = (
                f"{plan.grid.name} hides {' and '.join(found)}. What is hidden was read with the rest. "
                f"Use {ref('hidden', 'skip')} to leave it out, or {ref('hidden', 'read')} to keep it."
            )
            plan.notices.append(Notice("hidden-cells", message, Fix("Leave them out", {"hidden": "skip"})))
