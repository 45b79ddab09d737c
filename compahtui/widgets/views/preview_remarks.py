"""What the import preview says below its grid. It speaks of its own keys, never of flags."""

from textual.content import Content

from compahtui.core.setting_refs import Reference, ref, worded
from compahtui.files.preview import Preview
from compahtui.formats.spreadsheet.account import record_columns_in_words
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.formats.spreadsheet.plan import shortened
from compahtui.widgets.wording import in_app_words

_CHANGES = {
    "samples_in": "Swap samples and species",
    "sheet": "Another sheet",
    "shape": "Read as",
    "treat": "Texts among the counts",
    "header_row": "Header row",
}
_ROLES = ("label", "factor", "counts", "ignore", "factor_row", "counts_row", "ignore_row")


def _as_key(reference: Reference) -> str:
    name, value = reference.name, reference.value
    if name == "long":
        return "the columns' roles (space)"
    if name in _ROLES:
        noun = "row" if name.endswith("_row") else "column"
        key = {"factor": "f", "ignore": "del"}.get(name, "space")
        return f"the key {key} on " + (f"its {noun}" if value is None else f"{noun} {value}")
    return f"space ({_CHANGES[name]})" if name in _CHANGES else in_app_words(ref(name, value), Layout)


def in_preview_words(template: str) -> str:
    return worded(template, _as_key)


def remarks(preview: Preview, complaint: str) -> Content:
    """`complaint` is why the last key did nothing."""
    if complaint:
        return Content.styled(f"! {complaint}", "$text-error")
    if preview.refusal and (untreated := preview.untreated):
        lines = [f'! "{shortened(odd.text, 20)}" in {odd.place}' for odd in untreated[:3]]
        ask = "enter to say how to count " + (
            "it" if len(untreated) == 1 else f"these {len(untreated)} texts"
        )
        return Content.assemble(
            (f"Text among the counts. Press {ask}.\n", "bold"), ("\n".join(lines), "$text-error")
        )
    if preview.refusal:
        return Content.styled(f"! {in_preview_words(preview.refusal)}", "$text-error")
    if preview.to_confirm and preview.plan:
        return Content.styled(f"Please check: {record_columns_in_words(preview.plan)}.", "$text-warning")
    if preview.warnings:
        return Content.styled(
            "\n".join(f"! {in_preview_words(each)}" for each in preview.warnings), "$text-warning"
        )
    sentences = preview.opened.reading if preview.opened and preview.grid else ()
    return Content.styled(" ".join(sentences), "$foreground-muted")


def alternative_lines(preview: Preview) -> Content:
    """The other readings, each under the key that chooses it. A list of records has its own reading first."""
    rows = [(str(number), each.size, each.what) for number, each in enumerate(preview.alternatives, 1)]
    if preview.to_confirm and preview.size:
        rows = [
            ("enter", preview.size, "as above"),
            *((*row[:2], row[2].removeprefix("with ")) for row in rows),
        ]
        heading, width = "Key    Samples  Records each      Total", 5
        each = [f"{size.records / size.samples:,.1f}" if size.records else "" for _, size, _ in rows]
        sizes = [
            f"{row[1].samples:7,}  {n:>12}  {row[1].total or 0:9,.7g}"
            for row, n in zip(rows, each, strict=True)
        ]
    else:
        heading, width, sizes = "A number chooses another reading:", 1, [size.brief for _, size, _ in rows]
        if preview.is_doubtful:
            heading = "This reading is in doubt. Enter keeps it; a number chooses another:"
    asking = preview.to_confirm or preview.is_doubtful or preview.refusal
    lines = [Content.styled(heading, "bold" if asking else "$foreground-muted")]
    for (key, _, what), size in zip(rows, sizes, strict=True):
        lines.append(
            Content.assemble(
                (f"{key:<{width}}  ", "bold $text-primary"), f"{size:<{max(map(len, sizes))}}  {what}"
            )
        )
    return Content("\n").join(lines)
