"""The conditions that choose among a list's records, before those are summed into a table."""

from dataclasses import dataclass

from compahtui.core.data.conditions import about, meeting_records
from compahtui.core.data.table import Factors
from compahtui.core.data.variables import declare_levels, merge_levels
from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Bools
from compahtui.files.source import Selection


@dataclass(eq=False)
class RecordFilter:
    """Given the records' own columns, it says which records stay; None for all."""

    selection: Selection
    notices: list[Notice] | None = None
    """Those of the first call, which is for the reading that is taken; later ones try others."""

    def __call__(self, columns: Factors) -> Bools | None:
        selection = self.selection
        kept, notices = None, list[Notice]()
        if about(selection.where, columns):
            columns = merge_levels(declare_levels(columns, (), selection.real_level), selection.merge_levels)
            kept, notices = meeting_records(selection.where, columns)
        self.notices = notices if self.notices is None else self.notices
        return kept
