"""Lines of text of any length."""

from collections.abc import Iterator, Sequence

from rich.segment import Segment
from textual.geometry import Size
from textual.strip import Strip

from compahtui.render.text.widths import cell_width
from compahtui.render.views import Document
from compahtui.widgets.views.lines import CURSOR, PLAIN, LineView, Piece, next_match


class Pager(LineView):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._found = document, -1
        self.virtual_size = Size(max(map(cell_width, document.lines), default=0) + 1, len(document.lines))

    def showing(self) -> Document:
        return self._document

    def pieces(self, y: int) -> Iterator[Piece]:
        left, row = self.scroll_offset.x, self.scroll_offset.y + y
        if row < len(self._document.lines):
            text = Strip([Segment(" " + self._document.lines[row])]).crop(left, left + self.size.width).text
            yield text, CURSOR if row == self._found else PLAIN

    def status(self) -> Sequence[str]:
        return (f"Line {self.position + 1:,} of {len(self._document.lines):,}",)

    def action_step(self, across: int, down: int) -> None:
        self.scroll_to(x=self.scroll_offset.x + 8 * across, animate=False)
        self.go_to(self.position + down)

    def action_page(self, direction: int) -> None:
        self.go_to(self.position + direction * self.window.height)

    def search(self, text: str) -> bool:
        found = next_match(self._document.lines, text, max(self._found, self.position - 1))
        if found is not None:
            self._found = found
            self.go_to(found - 2)
        return found is not None
