"""What the import preview says below its grid. It speaks of its own keys, never of flags."""

from textual.content import Content

from compahtui.core.setting_refs import Reference, ref, worded
from compahtui.files.preview import Preview
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.formats.spreadsheet.plan import shortened
from compahtui.widgets.wording import in_app_words

_KEYS = {
    "samples_in": "the key t",
    "sheet": "the key s",
    "shape": "the key a",
    "treat": "the key x",
    "header_row": "the key r on the row",
    "long": "the keys n (sample), p (species) and c (count)",
}
_ROLE_KEYS = {"label": "n", "factor": "f", "counts": "c", "ignore": "i"}
_ROLE_KEYS |= {"factor_row": "F", "counts_row": "C", "ignore_row": "I"}


def _as_key(reference: Reference) -> str:
    name, value = reference.name, reference.value
    if key := _ROLE_KEYS.get(name):
        return f"the key {key}" + (
            "" if value is None else f" on {'row' if key.isupper() else 'column'} {value}"
        )
    return _KEYS.get(name) or in_app_words(ref(name, value), Layout)


def in_preview_words(template: str) -> str:
    return worded(template, _as_key)


def remarks(preview: Preview, complaint: str) -> Content:
    """`complaint` is why the last key did nothing."""
    if complaint:
        return Content.styled(f"! {complaint}", "$text-error")
    if preview.refusal and (untreated := preview.untreated):
        lines = [f'! "{shortened(odd.text, 20)}" in {odd.place}' for odd in untreated[:3]]
        several = f"x to say how to count these {len(untreated)} texts, or X for all"
        ask = "x to say how to count it" if len(untreated) == 1 else several
        return Content.assemble(
            (f"Text among the counts. Press {ask}.\n", "bold"), ("\n".join(lines), "$text-error")
        )
    if preview.refusal:
        return Content.styled(f"! {in_preview_words(preview.refusal)}", "$text-error")
    if preview.warnings:
        return Content.styled(
            "\n".join(f"! {in_preview_words(each)}" for each in preview.warnings), "$text-warning"
        )
    sentences = preview.opened.reading if preview.opened and preview.grid else ()
    return Content.styled(" ".join(sentences), "$foreground-muted")


def alternative_lines(preview: Preview) -> Content:
    """The other readings, each under the key that chooses it."""
    if preview.is_doubtful:
        lines = [
            Content.styled("This reading is in doubt. Enter keeps it; a number chooses another:", "bold")
        ]
    else:
        lines = [
            Content.styled(
                "A number chooses another reading:", "bold" if preview.refusal else "$foreground-muted"
            )
        ]
    sizes = [each.size.brief for each in preview.alternatives]
    for number, (size, each) in enumerate(zip(sizes, preview.alternatives, strict=True), 1):
        lines.append(
            Content.assemble(
                (f"{number}  ", "bold $text-primary"), f"{size:<{max(map(len, sizes))}}  {each.what}"
            )
        )
    return Content("\n").join(lines)
