"""One-line parts of a screen: rows of tabs, and progress."""

from collections.abc import Callable, Sequence

from textual.content import Content
from textual.style import Style
from textual.widget import Widget
from textual.widgets import Static

from compahtui.render.text.widths import cell_width, shorten_middle

CHOSEN, KEY, QUIET = "bold reverse $text-primary", "bold $text-accent", "$foreground-muted"


def tabs(names: Sequence[str], chosen: int, width: int, *, gap: int = 1, action: str = "") -> Content:
    """As many tabs as fit around the chosen one. A click calls `action` with the tab's place."""
    first, last = 0, len(names)
    while sum(cell_width(name) + 1 + gap for name in names[first:last]) + 1 > width and last - first > 1:
        first, last = (first + 1, last) if chosen - first > last - 1 - chosen else (first, last - 1)
    parts = [Content.styled("‹" if first else "", "$foreground-muted")]
    for place in range(first, last):
        name = f" {names[place]}" + " " * (gap or place == chosen)
        tab = Content.styled(name, CHOSEN if place == chosen else QUIET)
        if action:
            tab = tab.stylize(Style.from_meta({"@click": f"{action}({place})"}))
        # Without gaps, the chosen tab's right edge takes the blank before the next one.
        parts.append(tab[1:] if not gap and place == chosen + 1 else tab)
    return Content("").join([*parts, Content.styled("›" if last < len(names) else "", "$foreground-muted")])


def spread(left: Content, right: Sequence[Content], width: int, extras: Sequence[Content] = ()) -> Content:
    """A line with text at both ends. `left` gives way to `right`, and `extras` come in where they fit."""
    parts = [part for part in right if part]
    room = width - sum(part.cell_length + 2 for part in parts)
    for extra in extras:
        if left.cell_length + extra.cell_length + 2 <= room:
            parts.insert(len(parts) - sum(map(bool, right)), extra)
            room -= extra.cell_length + 2
    ending = Content("").join(Content(" ") + part + Content(" ") for part in parts)
    return left.truncate(max(room, 1), ellipsis=True, pad=True) + ending


class Words(Static):
    """Text that is laid out again only when it has changed. Unless it has a height, none takes no room."""

    _said = Content()

    def say(self, text: Content, *, layout: bool = True) -> None:
        if layout:
            self.display = bool(text)
        if not text.is_same(self._said):
            self._said = text
            self.update(text, layout=layout)


class Line(Widget):
    """One line that is made again for each width."""

    DEFAULT_CSS = "Line { height: 1; text-wrap: nowrap; text-overflow: ellipsis; }"
    ALLOW_SELECT = False

    def __init__(self, make: Callable[[int], Content], *, id: str | None = None) -> None:
        super().__init__(id=id)
        self._make, self._drawn = make, Content()
        self.auto_links = False

    def update(self) -> None:
        if self.display and not self._make(self.size.width).is_same(self._drawn):
            self.refresh()

    def render(self) -> Content:
        self._drawn = self._make(self.size.width)
        return self._drawn


def progress_text(stage: str, fraction: float, width: int) -> Content:
    length = max(min(width // 4, 30), 4)
    done = round(length * min(max(fraction, 0.0), 1.0))
    return Content.assemble(
        (f" {shorten_middle(stage, max(width - length - 22, 8))} ", "bold"),
        ("━" * done, "$text-primary"),
        ("┄" * (length - done), "$foreground-muted"),
        f" {fraction:4.0%}  ",
        ("esc", "bold $text-accent"),
        " Cancel",
    )
