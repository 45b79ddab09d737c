"""Progress while rows are written."""

from collections.abc import Iterable, Iterator

from compahtui.core.runtime import Runtime
from compahtui.formats.writing.csv_out import Row

_CELLS_BETWEEN_REPORTS = 20_000


class Tally:
    """Counts the cells that pass, of any number of sheets, against those expected in all."""

    def __init__(self, runtime: Runtime, stage: str, cells: int) -> None:
        self._runtime, self._stage, self._cells = runtime, stage, max(cells, 1)
        self._done = self._due = 0

    def of(self, rows: Iterable[Row]) -> Iterator[Row]:
        for row in rows:
            yield row
            self._done += len(row)
            if self._done >= self._due:
                self._due = self._done + _CELLS_BETWEEN_REPORTS
                # Packing the file comes last.
                self._runtime.progress(self._stage, min(self._done / self._cells, 1) * 0.95)
