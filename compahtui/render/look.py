"""How figures look on the page. None of it changes a result, or what a figure shows."""

from dataclasses import dataclass
from typing import Any

from compahtui.core.settings import Integer, Kind, Real, Settings, Switch, Word, setting
from compahtui.core.words import clean_text

COLUMNS = {"one-column": 85.0, "two-columns": 170.0}
"""Widths in millimetres that most journals take."""
PAGE_HEIGHT = 230.0
ITALICS = {
    "auto": "Genus and species; a lone word only if another name shows it to be a genus.",
    "genera": "A lone word too, unless it is a family or a higher taxon.",
    "none": "No italics, as for common names and codes.",
}
_MILLIMETRES = Real(40, 2000)


class Width(Kind):
    def parse(self, value: Any) -> float | str:
        text = str(value).strip().lower()
        for name in COLUMNS:
            if text in (name, name[:3], name.removesuffix("s")):
                return name
        try:
            return _MILLIMETRES.parse(text.removesuffix("mm"))
        except ValueError:
            raise ValueError("millimetres from 40 to 2000, one-column or two-columns") from None

    def text(self, value: Any) -> str:
        return value if isinstance(value, str) else _MILLIMETRES.text(value)


class Title(Kind):
    def parse(self, value: Any) -> str:
        return clean_text(" ".join(str(value).split()))


@dataclass(frozen=True, kw_only=True)
class Look(Settings):
    width: float | str | None = setting(
        None, Width(), "Width", "In millimetres, or one-column (85) or two-columns (170).", "MM"
    )
    height: float | None = setting(
        None, _MILLIMETRES, "Most height", "In millimetres; a page of 230 if only the width is given.", "MM"
    )
    type_size: float = setting(8.0, Real(5, 24), "Type size", "The size of the lettering, in points.", "PT")
    greyscale: bool = setting(False, Switch(), "Greyscale", "Greys, symbols and dashes in place of colours.")
    dpi: int = setting(300, Integer(50, 2400), "Resolution", "The dots per inch of a PNG.", "N")
    figure_title: str | None = setting(None, Title(), "Title", "A title above the figure.", "TEXT")
    upright: bool = setting(False, Switch(), "Upright tree", "Stand a tree on its leaves.")
    italics: str = setting("auto", Word(ITALICS), "Italics", "Which names of species are set in italics.")

    MINOR = ("height", "type_size", "greyscale", "dpi", "figure_title", "upright", "italics")

    @property
    def millimetres(self) -> tuple[float | None, float | None]:
        """The width and the greatest height, or None where the figure takes what it needs."""
        width = COLUMNS[self.width] if isinstance(self.width, str) else self.width
        return width, self.height or (PAGE_HEIGHT if width else None)

    def summary(self) -> str:
        width = self.millimetres[0]
        size = f"{width:g} mm wide" if width else "At its own size"
        return f"{size}, {self.type_size:g}-point type, {'grey' if self.greyscale else 'colour'}"


USUAL_LOOK = Look()
