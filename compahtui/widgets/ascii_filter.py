"""Everything on the screen as ASCII, for terminals that cannot show more."""

from rich.segment import Segment
from textual.color import Color
from textual.filter import LineFilter

from compahtui.render.text.ascii import to_ascii


class AsciiFilter(LineFilter):
    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [segment._replace(text=to_ascii(segment.text)) for segment in segments]
