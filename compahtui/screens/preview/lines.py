"""The lines of text around the import preview's grid, and its whole account."""

from textual.content import Content

from compahtui.core.words import counted
from compahtui.files.preview import Preview
from compahtui.formats.spreadsheet.plan import Role, shortened
from compahtui.render.text.widths import shorten_middle
from compahtui.widgets.views.preview_grid import PreviewGrid
from compahtui.widgets.views.preview_remarks import in_preview_words

SHAPE_NAMES = {"table": "Table", "long": "List of records", "matrix": "Distance matrix"}


def title(preview: Preview, file_name: str, width: int) -> Content:
    details = []
    if preview.sheet:
        place = preview.sheets.index(preview.sheet) + 1
        details.append(f"sheet {shortened(preview.sheet, 16)} ({place} of {len(preview.sheets)})")
    if plan := preview.plan:
        details.append(
            f"samples in {plan.samples_in}" if plan.shape == "table" else SHAPE_NAMES[plan.shape].lower()
        )
    about = "".join(f" · {fact}" for fact in details)
    name = shorten_middle(file_name, max(width - len(about) - 11, 12))
    return Content.assemble((" Import  ", "bold $text-primary"), (name, "bold"), (about, "$foreground-muted"))


def cursor(preview: Preview, grid: PreviewGrid) -> Content:
    """Why the cursor's column has its role; or its row, where that is the unusual one."""
    if preview.grid is None:
        return Content()
    rows, columns = grid.chosen("row"), grid.chosen("column")
    if len(rows) * len(columns) > 1:
        return Content(f"{counted(len(columns), 'column')} and {counted(len(rows), 'row')} marked")
    unusual = preview.role("row", rows[0]) in (Role.FACTOR, Role.IGNORED)
    return Content(preview.explain(*(("row", rows[0]) if unusual else ("column", columns[0]))))


def summary(preview: Preview, reading: bool) -> Content:
    if reading or not (preview.opened or preview.refusal):
        return Content.styled(" Reading…", "bold")
    if preview.refusal:
        return Content.styled(" Cannot be opened as it stands", "bold $text-error")
    warnings = f"  {counted(len(preview.warnings), 'warning')}" if preview.warnings else ""
    return Content.assemble((f" {preview.summary}", "bold"), (warnings, "$text-warning"))


def flags(preview: Preview) -> Content:
    return Content.assemble(
        ("Flags  ", "$foreground-muted"), preview.flags or ("none needed", "$foreground-muted")
    )


def account(preview: Preview) -> str:
    """Every guess, warning, alternative and flag."""
    sentences = preview.opened.reading if preview.opened else preview.plan.sentences if preview.plan else ()
    parts = [
        in_preview_words(preview.refusal),
        "\n".join(sentences),
        *(f"! {in_preview_words(warning)}" for warning in preview.warnings),
    ]
    parts.append(
        "\n".join(f"Key {k}: {each.size}, {each.what}." for k, each in enumerate(preview.alternatives, 1))
    )
    parts.append(f"Flags: {preview.flags or 'none needed'}")
    return "\n\n".join(filter(None, parts))
