"""The import preview's keys, and its help."""

from textual.binding import Binding, BindingType

HELP = """
The file as it stands, with the role of each column above it and of each row beside it. A **label** names
the rows, a **factor** describes them, and only **samples** and **species** are counted.

Move to a column, or mark a range with `v` or shift and the arrows, and press a role's key; capitals do the
same for rows. A text among the counts has `!` before it until you say how to count it.

Where the file could be read in another way, that is listed with its size: press its number.

What you choose is remembered for this file. The flags at the bottom do the same in a script."""


def _hidden(key: str, action: str, description: str, tooltip: str) -> Binding:
    return Binding(key, action, description, show=False, tooltip=tooltip)


BINDINGS: list[BindingType] = [
    Binding("enter", "accept", "Open", key_display="enter", tooltip="Open the file as it is shown"),
    Binding("t", "turn", "Turn", tooltip="Swap samples and species"),
    Binding("x", "texts", "Texts", tooltip="Say how to count each text among the counts"),
    _hidden("X", "all_texts", "All texts", "Say how to count all the remaining texts at once"),
    *(
        _hidden(
            key,
            f"alternative({key})",
            f"Reading {key}",
            "Read the file in the way listed under this number",
        )
        for key in "123"
    ),
    Binding("s", "sheet", "Sheet", tooltip="Choose another sheet"),
    Binding("w", "why", "Why", tooltip="Read the whole account: every guess, warning and flag"),
    _hidden(
        "n",
        "role('column', 'label')",
        "Label column",
        "These columns name the rows, or a record's sample",
    ),
    _hidden("p", "role('column', 'species')", "Species column", "These columns are, or name, the species"),
    _hidden("f", "role('column', 'factor')", "Factor column", "These columns describe the rows"),
    _hidden("c", "role('column', 'counts')", "Count column", "These columns hold abundances"),
    _hidden("i", "role('column', 'ignored')", "Ignore column", "Leave these columns out"),
    _hidden("r", "header", "Header row", "This row names the columns; pressed again, no row does"),
    _hidden("F", "role('row', 'factor')", "Factor row", "These rows describe the columns"),
    _hidden("C", "role('row', 'counts')", "Count row", "These rows hold abundances"),
    _hidden("I", "role('row', 'ignored')", "Ignore row", "Leave these rows out"),
    _hidden("a", "shape", "Read as", "Read the sheet as a table, a list of records or a distance matrix"),
    _hidden(
        "o",
        "settings",
        "Other settings",
        "Set the separator, decimal mark, encoding, cover scale and more",
    ),
    _hidden("u", "undo", "Undo", "Take back the last change"),
    _hidden("U", "reset", "Guess again", "Drop every choice but the sheet"),
    _hidden("escape", "leave", "Cancel", "Drop the range, or leave without opening the file"),
]
