"""An XlsxWriter workbook that leaves nothing on disk, however the process ends.

The library either holds every cell in memory, at some 150 bytes each, or spools rows to named temporary
files, which a killed process leaves behind with the user's data in them. Here rows go to files that have no
name. That takes the library's private hooks for spooling; tests/formats/test_xlsx_out.py guards them.
"""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet


class _SpooledSheet(Worksheet):  # type: ignore[misc]
    def _initialize(self, init_data: dict[str, Any]) -> None:
        super()._initialize({**init_data, "constant_memory": False})
        self.constant_memory = True
        self.fh = self.row_data_fh = tempfile.TemporaryFile("w+", encoding="utf-8")  # noqa: SIM115

    def _opt_close(self) -> None:
        """A file without a name could not be opened again."""

    def _write_optimized_sheet_data(self) -> None:
        self._xml_start_tag("sheetData")
        self.row_data_fh.seek(0)
        shutil.copyfileobj(self.row_data_fh, self.fh)
        self._xml_end_tag("sheetData")


@contextmanager
def spooling_workbook(stream: BinaryIO) -> Iterator[Workbook]:
    """Rows must be written in order. Call `close` on the workbook to have it written to the stream."""
    book = Workbook(stream, {"in_memory": True, "use_zip64": True})
    book.worksheet_class = _SpooledSheet
    try:
        yield book
    finally:
        for sheet in book.worksheets():
            sheet.row_data_fh.close()
