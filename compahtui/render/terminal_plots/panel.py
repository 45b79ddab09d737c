"""The legend of a plot in the terminal, in a row or in a panel, with the point under the cursor."""

from collections.abc import Sequence

from compahtui.render.terminal_plots.canvas import Canvas
from compahtui.render.terminal_plots.glyphs import LegendLine
from compahtui.render.text.widths import cell_width, shorten_middle

KEY_GAP = 2
_LEAST_DETAILS = 4


def key_width(key: LegendLine) -> int:
    return len(key.sample) + 1 + cell_width(key.text)


def draw_key_row(page: Canvas, keys: Sequence[LegendLine], column: int, row: int) -> None:
    for done, key in enumerate(keys):
        later = len(keys) - done - 1
        if done and column + key_width(key) + (len(f" +{later}") if later else 0) > page.width:
            page.write(column - 1, row, f"+{_entries(keys[done:])}", "guide")
            return
        _draw_key(page, key if key.sample else key._replace(text=f"{key.text}:"), column, row)
        column += key_width(key) + KEY_GAP


def draw_panel(
    keys: Sequence[LegendLine],
    width: int,
    height: int,
    label: str = "",
    details: Sequence[tuple[str, str]] = (),
) -> Canvas:
    """The legend, and under it a point's label with its details. The legend stays put as the cursor moves."""
    panel = Canvas(width, height)
    room = height - (2 + min(_LEAST_DETAILS, height // 4) if label else 0)
    rows = [[key] for key in keys]
    if len(rows) > (height // 3 if label else room):
        rows = packed(keys, width)
    if len(rows) > room:
        rest = _entries([key for row in rows[room - 1 :] for key in row])
        rows = [*rows[: room - 1], [LegendLine("…", "guide", f"{rest:,} more")]]
    for number, row in enumerate(rows):
        column = 0
        for key in row:
            _draw_key(panel, key, column, number)
            column += key_width(key) + KEY_GAP - (not key.sample)
    if label:
        _draw_details(panel, len(rows) + bool(rows), label, details)
    return panel


def _entries(keys: Sequence[LegendLine]) -> int:
    return sum(bool(key.sample) for key in keys)


def packed(keys: Sequence[LegendLine], width: int) -> list[list[LegendLine]]:
    """As many keys to a row as fit. Each title starts a row."""
    rows: list[list[LegendLine]] = []
    used = width
    for key in keys:
        if not key.sample or used + key_width(key) > width:
            rows.append([])
            used = 0
        rows[-1].append(key)
        used += key_width(key) + KEY_GAP - (not key.sample)
    return rows


def _draw_key(page: Canvas, key: LegendLine, column: int, row: int) -> None:
    page.write(column, row, key.sample, key.role)
    column += len(key.sample) + bool(key.sample)
    page.write(column, row, shorten_middle(key.text, page.width - column), "label" if key.sample else "title")


def _draw_details(panel: Canvas, top: int, label: str, details: Sequence[tuple[str, str]]) -> None:
    """Two to a row where they are short, and a value is cut only after its name has been."""
    panel.write(0, top, shorten_middle(label, panel.width), "title")
    column, row = panel.width, top
    for name, value in details:
        value = shorten_middle(value, max(panel.width - cell_width(name) - 1, panel.width // 2))
        name = shorten_middle(name, panel.width - cell_width(value) - 1)
        width = cell_width(name) + 1 + cell_width(value)
        if column + width > panel.width:
            column, row = 0, row + 1
        panel.write(column, row, name, "guide")
        panel.write(column + cell_width(name) + 1, row, value, "label")
        column = panel.width // 2 if column + width + KEY_GAP <= panel.width // 2 else panel.width
