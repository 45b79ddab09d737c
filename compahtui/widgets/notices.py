"""Warnings as they stand on a screen."""

from collections.abc import Sequence

from textual.binding import Binding
from textual.content import Content

from compahtui.core.notice import Fix, Notice, is_note
from compahtui.core.settings import Settings
from compahtui.render.text.widths import wrap
from compahtui.widgets.wording import in_app_words

FIX_KEYS = ("f5", "f6", "f7", "f8")
FIX_BINDINGS = [
    Binding(
        keys, f"fix({place})", f"Fix {place + 1}", show=False, tooltip="Apply the fix that a warning offers"
    )
    for place, keys in enumerate([f"{FIX_KEYS[0]},ctrl+f", *FIX_KEYS[1:]])
]


def fixes(notices: Sequence[Notice]) -> list[Fix]:
    """The distinct fixes on offer, in the order of their keys."""
    distinct: list[Fix] = []
    for notice in notices:
        if notice.fix and notice.fix not in distinct:
            distinct.append(notice.fix)
    return distinct[: len(FIX_KEYS)]


def notices_text(
    notices: Sequence[Notice], between: str = "\n", own: type[Settings] | None = None, *, keys: bool = True
) -> Content:
    """Each warning after the key of its fix, so that the key shows even where the text is cut short."""
    offered, lines = fixes(notices) if keys else [], []
    for notice in notices:
        note = is_note(notice)
        line = (
            Content.styled("i ", "bold $text-primary") if note else Content.styled("! ", "bold $text-warning")
        )
        if notice.fix and notice.fix in offered:
            key = FIX_KEYS[offered.index(notice.fix)].upper()
            look = "reverse $text-primary" if note else "reverse $text-warning"
            line += Content.assemble((f" {key} {notice.fix.label} ", look), " ")
        lines.append(line + Content.styled(in_app_words(notice.template, own), "$foreground-muted" * note))
    return Content(between).join(lines)


def within(paragraphs: Sequence[str], width: int, most: int) -> list[str]:
    """At most so many lines: the paragraphs apart, or else run together, or else cut short."""
    lines = [line for paragraph in paragraphs for line in wrap(paragraph, width)]
    if len(lines) > most:
        lines = wrap(" ".join(paragraphs), width)
    if len(lines) > most:
        lines[most - 1 :] = [wrap(lines[most - 1], max(width - 12, 10))[0] + " … (w: more)"]
    return lines


def warning_lines(
    notice: Notice, offered: Sequence[Fix], own: type[Settings] | None, width: int, most: int
) -> list[Content]:
    """One warning in a few lines, after the key of its fix."""
    fix = notice.fix
    key = f"[{FIX_KEYS[offered.index(fix)].upper()} {fix.label}] " if fix and fix in offered else ""
    lines = within([f"! {key}{in_app_words(notice.template, own)}"], width, most)
    first, *rest = (Content.styled(line, "$text-warning") for line in lines)
    return [first.stylize("reverse", 2, 1 + len(key)) if key else first, *rest]
