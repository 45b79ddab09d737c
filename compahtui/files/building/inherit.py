"""What an added file takes from the first one's layout, and how messages speak of its own.

Positions mean nothing in another file, but headings do: a column that is a factor in the first is one in
the next, wherever it stands. What the added file's own layout says comes first.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from compahtui.core.errors import DataError
from compahtui.core.notice import Fix, Notice
from compahtui.core.setting_refs import Reference, as_flag, ref, worded
from compahtui.files.source import Source
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.formats.spreadsheet.plan import Plan, Side, ranges
from compahtui.formats.spreadsheet.reader import Attempt
from compahtui.formats.spreadsheet.sheets import Sheets

_OF_COLUMNS = ("label", "factor", "ignore", "counts", "fill_down")
_OF_ROWS = ("factor_row", "ignore_row", "counts_row", "fill_right")
_ROLES = {*_OF_COLUMNS, *_OF_ROWS, "long"}
_OF_VALUES = ("cover_scale", "hidden")


def inherited_values(first: Layout, own: Layout) -> Layout:
    """`own`, with what `first` says of the cells' values."""
    said = {name: value for name, value in first.differences().items() if name in _OF_VALUES}
    return own.changed(said | own.differences(), treat=tuple(dict.fromkeys((*first.treat, *own.treat))))


def inherited_roles(first: Layout, first_sheets: Sheets, own: Layout, sheets: Sheets) -> Layout:
    """`own`, with the first file's sheet and roles, as far as the same names are found."""
    if first.sheet and not own.sheet and own.guess and sheets is not first_sheets:
        with suppress(DataError):
            name = first_sheets.named(first.sheet, "")
            own = own.changed(sheet=name if name in sheets.names else None)
    if not first.differences().keys() & _ROLES or own.differences().keys() & {*_ROLES, "guess"}:
        return own
    try:
        ours = Attempt(first_sheets, first).make_plan()
        return own.changed(_same_roles(first, ours, Attempt(sheets, own).make_plan()))
    except DataError:
        return own


def _same_roles(first: Layout, ours: Plan, theirs: Plan) -> dict[str, object]:
    roles: dict[str, object] = {}
    for name in (*_OF_COLUMNS, *_OF_ROWS):
        side, other = (ours.columns, theirs.columns) if name in _OF_COLUMNS else (ours.rows, theirs.rows)
        wanted = getattr(first, name)
        if (name in _OF_ROWS) == (ours.samples_in == "rows"):
            # A sample that was picked out by its place is not the next survey's sample of that name.
            wanted = [each for each in wanted if each in side.headings]
        lines = _same_lines(wanted, side, other)
        if name != "label":
            roles[name] = ranges(line for line in lines if line is not None)
        elif None not in lines:
            roles[name] = [str(line + 1) for line in lines if line is not None]
    if first.long:
        parts = [_same_lines(part.split("+"), ours.columns, theirs.columns) for part in first.long.split(",")]
        if not any(None in lines for lines in parts):
            roles["long"] = ",".join("+".join(str((line or 0) + 1) for line in lines) for lines in parts)
    return roles


def _same_lines(wanted: Sequence[str], side: Side, other: Side) -> list[int | None]:
    """For each line that is named in `side`, the one of `other` that has its heading."""
    places = {
        heading.casefold(): line for line, heading in reversed(list(enumerate(other.headings))) if heading
    }
    return [places.get(side.headings[line].casefold()) for line in side.find_all(wanted, "")]


def notice_about_added(notice: Notice, part: Source) -> Notice:
    """A warning from reading an added file, with its advice and its fix aimed at that file."""
    fix = notice.fix
    if fix and (changes := Layout.own(fix.changes)):
        fix = Fix(fix.label, {"add": replace(part, layout=part.layout.changed(changes)).as_added()})
    return Notice(notice.code, about_added(notice.template, part), fix)


def about_added(template: str, part: Source) -> str:
    """A message whose advice is to be followed in an added file's own layout, and not in the first's."""
    found: list[Reference] = []

    def mark(reference: Reference) -> str:
        if reference.name not in Layout.declared():
            return ref(reference.name, reference.value)
        found.append(reference)
        return f"\x01{len(found) - 1}\x01"

    def word(run: re.Match[str]) -> str:
        """References with only a space between are to be given together."""
        layout, references = part.layout, [found[int(number)] for number in re.findall(r"\d+", run[0])]
        for each in references:
            if each.value is None and each.name in part.layout.differences():
                return ref(each.name)
            if each.value is None:
                return ref("add", f"{part.as_added()} {as_flag(each)} ...")
            repeats = Layout.declared()[each.name].repeats
            layout = layout.extended({each.name: [each.value] if repeats else each.value})
        return ref("add", replace(part, layout=layout).as_added())

    named = template if part.name in template else f"{part.name}: {template}"
    return re.sub(r"\x01\d+\x01(?: \x01\d+\x01)*", word, worded(named.replace("\x01", ""), mark))
