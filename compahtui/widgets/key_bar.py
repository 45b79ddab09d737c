"""The bottom line of a screen: as many of its keys as fit, and always the one for help."""

from textual.content import Content
from textual.style import Style
from textual.widget import Widget

_SMALLEST_USEFUL = (50, 14)
_LEAST_NEEDED = ("Commands", "Quit", "Find", "Cut", "Sort", "Pane")
"""These make room first, in this order. Help and the palette still list them."""


class KeyBar(Widget):
    DEFAULT_CSS = "KeyBar { dock: bottom; height: 1; background: $panel; text-wrap: nowrap; }"
    ALLOW_SELECT = False

    def on_mount(self) -> None:
        self.auto_links = False
        self.screen.bindings_updated_signal.subscribe(self, lambda _: self.refresh())

    def render(self) -> Content:
        if any(have < least for have, least in zip(self.screen.size, _SMALLEST_USEFUL, strict=True)):
            return Content.styled(" Small window: use 80×24", "$text-warning")
        hints: dict[str, Content] = {}
        for _, binding, enabled, _ in self.screen.active_bindings.values():
            if binding.show and enabled and binding.description not in hints:
                key = (f" {self.app.get_key_display(binding)}", "bold $text-accent")
                click = Style.from_meta({"@click": f"app.simulate_key({binding.key!r})"})
                hints[binding.description] = Content.assemble(key, f" {binding.description} ").stylize(click)
        last = hints.pop("Help", Content())
        room = self.size.width - last.cell_length
        for name in (*_LEAST_NEEDED, *reversed(hints)):
            if sum(hint.cell_length for hint in hints.values()) > room:
                hints.pop(name, None)
        return Content("").join(hints.values()).truncate(max(room, 1), pad=True) + last
