"""The import preview's keys, its help, and the list of changes that space offers."""

from collections.abc import Iterator
from functools import partial

from textual.binding import Binding, BindingType

from compahtui.files.preview import Preview
from compahtui.formats.spreadsheet.plan import Role
from compahtui.widgets.chooser import Entry

HELP = """
The file as it stands, with the role of each column above it and of each row beside it. A **label** names
the rows, a **factor** describes them, and only **samples** and **species** are counted.

Move to a cell and press **space** to say what its column or row is, to swap samples and species, or to
choose another sheet. A text among the counts has `!` before it until you say how to count it.

Where the file could be read in another way, that is listed with its size: press its number.

What you choose is remembered for this file. The flags at the bottom do the same in a script."""

BINDINGS: list[BindingType] = [
    Binding("enter", "accept", "Open it", tooltip="Open the file as it is shown"),
    Binding(
        "space", "change", "Change", tooltip="Say what this column or row is, or read the sheet otherwise"
    ),
    Binding("f", "factor", "Factor", tooltip="This column describes the rows"),
    Binding("delete", "role('column', 'ignored')", "Leave out", tooltip="Leave this column out"),
    Binding("w", "why", "Why", tooltip="Read the whole account: every guess, warning and flag"),
    Binding(
        "o", "settings", "Settings", tooltip="Set the separator, decimal mark, encoding, cover scale and more"
    ),
    Binding("ctrl+z", "undo(True)", "Undo", show=False, tooltip="Take back the last change"),
    Binding("ctrl+y", "undo(False)", "Redo", show=False, tooltip="Make that change again"),
    Binding(
        "escape", "leave", "Cancel", show=False, tooltip="Drop the range, or leave without opening the file"
    ),
]

_MEANINGS = {
    Role.LABEL: "It names the {others}; in a list of records, it is part of the sample's name.",
    Role.SPECIES: "It names the species of each record.",
    Role.COUNTS: "It holds abundances, whatever it looks like.",
    Role.FACTOR: "It describes the {others}, and is not counted.",
    Role.IGNORED: "It is left out.",
}


def changes(preview: Preview, columns: range, rows: range) -> Iterator[Entry]:
    """Yield what can be changed from the cursor. Each entry's value is an action of the screen."""
    if preview.plan and preview.plan.shape != "matrix":
        yield from _roles(preview, "column", columns)
        yield from _roles(preview, "row", rows)
    entry = partial(Entry, group="The sheet")
    if preview.grid:
        yield entry("header", "Header row", "The cursor's row names the columns; chosen again, no row does.")
        yield entry(
            "mark", "Mark a range", "Move with the arrows, and then press space to give them all a role."
        )
        yield entry("turn", "Swap samples and species", "Read the table the other way round.")
    if preview.odd_texts:
        yield entry("texts", "Texts among the counts", "Say how to count each of them.")
        yield entry("all_texts", "All other text", "Say how to count all the remaining texts at once.")
    if len(preview.sheets) > 1:
        yield entry("sheet", "Another sheet", "Choose among the workbook's sheets.")
    yield entry("shape", "Read as", "A table, a list of records or a distance matrix.")
    yield entry("reset", "Guess again", "Drop every choice but the sheet.")


def _roles(preview: Preview, noun: str, lines: range) -> Iterator[Entry]:
    side, long = preview.side(noun), preview.plan and preview.plan.shape == "long"
    assert side
    group = side.place(lines[0]) if len(lines) == 1 else f"{noun}s {lines[0] + 1} to {lines[-1] + 1}"
    for role, meaning in _MEANINGS.items():
        if (
            role in (Role.COUNTS, Role.IGNORED)
            or (noun == "column" and (long or role is not Role.SPECIES))
            or (role is Role.FACTOR and not long)
        ):
            word = "leave out" if role is Role.IGNORED else preview.role_word(noun, role)
            yield Entry(
                f"role('{noun}', '{role.value}')",
                f"{word.capitalize()} {noun}",
                meaning.format(others="rows" if noun == "column" else "columns"),
                "now" * (preview.role(noun, lines[0]) is role),
                group=group[0].upper() + group[1:],
            )
