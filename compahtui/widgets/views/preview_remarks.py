"""What the import preview says below its grid. It speaks of its own keys, never of flags."""

from textual.content import Content

from compahtui.core.setting_refs import Reference, ref, worded
from compahtui.files.preview import Preview
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.formats.spreadsheet.plan import Plan, shortened
from compahtui.widgets.wording import in_app_words

_CHANGES = {
    "samples_in": "Swap samples and species",
    "sheet": "Another sheet",
    "shape": "Read as",
    "treat": "Texts among the counts",
    "header_row": "Header row",
    "long": "Sample, Species or Count column",
}
_ROLES = ("label", "factor", "counts", "ignore", "factor_row", "counts_row", "ignore_row")


def _as_key(reference: Reference) -> str:
    name, value = reference.name, reference.value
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
    if preview.warnings:
        return Content.styled(
            "\n".join(f"! {in_preview_words(each)}" for each in preview.warnings), "$text-warning"
        )
    sentences = preview.opened.reading if preview.opened and preview.grid else ()
    return Content.styled(" ".join(sentences), "$foreground-muted")


def alternative_lines(preview: Preview) -> Content:
    """The other readings, each under the key that chooses it. A list of records has its own reading first."""
    choices = [(str(number), each.size, each.what) for number, each in enumerate(preview.alternatives, 1)]
    heading = "A number chooses another reading:"
    if preview.to_confirm and preview.size and preview.plan:
        choices.insert(0, ("enter", preview.size, _record_columns(preview.plan)))
        heading = "Are these the sample, the species and the count?" + " A number chooses others." * (
            len(choices) > 1
        )
    elif preview.is_doubtful:
        heading = "This reading is in doubt. Enter keeps it; a number chooses another:"
    asking = preview.to_confirm or preview.is_doubtful or preview.refusal
    lines = [Content.styled(heading, "bold" if asking else "$foreground-muted")]
    keys, sizes = (
        max((len(str(text)) for text in texts), default=0)
        for texts in ([c[0] for c in choices], [c[1].brief for c in choices])
    )
    lines += [
        Content.assemble((f"{key:<{keys}}  ", "bold $text-primary"), f"{size.brief:<{sizes}}  {what}")
        for key, size, what in choices
    ]
    return Content("\n").join(lines)


def _record_columns(plan: Plan) -> str:
    parts = (plan.columns.labels, plan.species, [] if plan.count is None else [plan.count])
    return " · ".join("+".join(map(plan.columns.name, lines)) or "1 each" for lines in parts)
