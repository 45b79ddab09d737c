"""What the import preview shows of a file, and the layouts that its keys lead to."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from compahtui.core.data.conditions import about
from compahtui.core.data.matrix import Matrix
from compahtui.core.errors import CompahError, DataError
from compahtui.core.notice import Notice
from compahtui.core.shell_words import quoted
from compahtui.core.words import counted, exact_number
from compahtui.files.opening import Opened, RecordFilter, fixed_reader, opened_from, read_bytes, read_fixed
from compahtui.files.source import Selection, Source
from compahtui.formats.archives import unpacked
from compahtui.formats.spreadsheet.alternatives import Alternative, Size
from compahtui.formats.spreadsheet.counts import OddText
from compahtui.formats.spreadsheet.grid import Grid
from compahtui.formats.spreadsheet.layout import ANY_TEXT, Layout, split_treatment
from compahtui.formats.spreadsheet.plan import BLANK_LINE, Plan, Role, Side, ranges
from compahtui.formats.spreadsheet.reader import Attempt, Reading
from compahtui.formats.spreadsheet.sheets import Sheets

WARNINGS = {
    "selection-dropped": "The selection does not suit the file as it is now read.",
}
_FIELDS = {
    "column": {Role.LABEL: "label", Role.FACTOR: "factor", Role.COUNTS: "counts", Role.IGNORED: "ignore"},
    "row": {Role.FACTOR: "factor_row", Role.COUNTS: "counts_row", Role.IGNORED: "ignore_row"},
}


@dataclass(frozen=True, eq=False)
class Preview:
    """A file under one layout: as much as could be settled, and either the data or the refusal."""

    layout: Layout
    opened: Opened | None = None
    refusal: str = ""
    grid: Grid | None = None
    plan: Plan | None = None
    sheet: str = ""
    sheets: tuple[str, ...] = ()
    odd_texts: tuple[OddText, ...] = ()
    summary: str = ""
    """For example "48 samples × 131 species, 12,904 individuals"."""
    alternatives: tuple[Alternative, ...] = ()
    where: tuple[str, ...] = ()
    """Conditions on the records that were chosen here."""
    size: Size | None = None
    """As read, before any selection."""

    @property
    def to_confirm(self) -> bool:
        """Whether the columns of a list of records were guessed."""
        return bool(self.opened and self.opened.parts[0].reading.record_choice)

    @property
    def flags(self) -> str:
        return " ".join(map(quoted, [*self.layout.flags(), *Selection(where=self.where).flags()]))

    @property
    def warnings(self) -> list[str]:
        """All but the one that lists the alternatives, which are shown as choices."""
        # There is room for a line or two, and what was assumed in reading matters most here.
        notices = sorted(
            self.opened.notices if self.opened else (), key=lambda each: "assumed" not in each.code
        )
        return [
            notice.template
            for notice in notices
            if not (self.alternatives and notice.code == "doubtful-reading")
            and notice.code != "long-form-assumed"
        ]

    @property
    def is_doubtful(self) -> bool:
        return bool(self.opened and any(each.code == "doubtful-reading" for each in self.opened.notices))

    @property
    def untreated(self) -> list[OddText]:
        """A "*" in a cell comes last, since treating it treats all the rest."""
        return sorted(
            (odd for odd in self.odd_texts if odd.value is None), key=lambda odd: odd.text == ANY_TEXT
        )

    def side(self, noun: str) -> Side | None:
        if self.plan is None:
            return None
        return self.plan.columns if noun == "column" else self.plan.rows

    def role(self, noun: str, line: int) -> Role | None:
        """None for a blank line, or one that a refusal came before."""
        side = self.side(noun)
        return None if not side or side.verdicts[line] is BLANK_LINE else side.verdicts[line].role

    def role_word(self, noun: str, role: Role | None) -> str:
        """What a row or column of this role is, in the user's words."""
        if role is None or self.plan is None:
            return ""
        long, of_samples = self.plan.shape == "long", (noun == "row") == (self.plan.samples_in == "rows")
        if role is Role.LABEL and noun == "row":
            return "header"
        if role is Role.LABEL and long:
            return "sample"
        if role is not Role.COUNTS:
            return str(role.value)
        if long:
            return "count" if noun == "column" else "record"
        return "sample" if of_samples or self.plan.shape == "matrix" else "species"

    def explain(self, noun: str, line: int) -> str:
        """For example "Column 3 (Zone): factor · text"."""
        side, word = self.side(noun), self.role_word(noun, self.role(noun, line))
        if not side or not word:
            return ""
        heading = f" ({side.name(line)})" if side.headings[line] else ""
        return f"{noun.capitalize()} {line + 1}{heading}: {word} · {side.verdicts[line].why}"

    def turned(self) -> Layout:
        by_rows = self.plan is None or (self.plan.samples_in == "rows" and self.plan.shape == "table")
        return replace(self.layout, samples_in="columns" if by_rows else "rows", long=None, shape=None)

    def with_shape(self, shape: str) -> Layout:
        return replace(self.layout, shape=shape, long=None, samples_in=None, label=(), counts=())

    def with_sheet(self, sheet: str) -> Layout:
        """Positions on one sheet mean nothing on another."""
        kept = self.layout
        return Layout(sheet=sheet, treat=kept.treat, decimal=kept.decimal, cover_scale=kept.cover_scale)

    def with_header(self, row: int) -> Layout:
        """Choosing the header row again says that there is none."""
        return replace(self.layout, header_row=0 if self.plan and self.plan.header == row else row + 1)

    def with_treatment(self, text: str, value: str) -> Layout:
        others = [each for each in self.layout.treat if split_treatment(each)[0] != text]
        return replace(self.layout, treat=(*others, f"{text}={value}"))

    def with_role(self, noun: str, lines: Sequence[int], role: Role) -> Layout:
        side = self.side(noun)
        if self.plan is None or side is None or self.plan.shape == "matrix":
            raise DataError("Only a table or a list of records has roles to choose.")
        if self.plan.shape == "long" and noun == "column":
            return self._with_record_role(side, lines, role)
        if role is Role.SPECIES:
            role = Role.COUNTS if self.plan.samples_in == "rows" else Role.LABEL
        return self._moved(side, lines, role)

    def _moved(self, side: Side, lines: Sequence[int], role: Role | None) -> Layout:
        """The layout with these lines under this role's flag, and under no other."""
        changes = {}
        for each, name in _FIELDS[side.noun].items():
            told: set[int] = set()
            for wanted in () if each is role is Role.LABEL else getattr(self.layout, name):
                with suppress(DataError):
                    told.update(side.find(wanted, name))
            changes[name] = ranges(told | set(lines) if each is role else told - set(lines))
        return self.layout.changed(changes)

    def _with_record_role(self, side: Side, lines: Sequence[int], role: Role) -> Layout:
        """Naming more columns as the sample adds to its name; a species or a count replaces the last."""
        parts = {
            each: set(side.having(each).tolist()) - set(lines)
            for each in (Role.LABEL, Role.SPECIES, Role.COUNTS)
        }
        if role in parts:
            parts[role] = set(lines) | (parts[role] if role is Role.LABEL else set())
        if not parts[Role.LABEL] or not parts[Role.SPECIES]:
            raise DataError("Records need a sample and a species. Give that role to another column first.")
        long = ",".join("+".join(ranges(part)) for part in parts.values() if part)
        return replace(self._moved(side, lines, None if role in parts else role), long=long, shape=None)


class Previewer:
    """Reads a file once, and then tries any number of layouts on it."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._stored = self._content = b""
        self._sheets: Sheets | None = None

    def under(self, layout: Layout, where: tuple[str, ...] = ()) -> Preview:
        """Whatever is wrong with the file or the layout comes back as the preview's refusal."""
        selection = self._source.selection.changed(where=(*self._source.selection.where, *where))
        source, attempt = replace(self._source, layout=layout, selection=selection), None
        try:
            self._stored = self._stored or read_bytes(source)
            self._content = self._content or unpacked(self._stored, source.name)
            if reader := fixed_reader(self._content, source):
                reading = read_fixed(reader, self._content, source)
            else:
                self._sheets = self._sheets or Sheets(self._content, source.name)
                attempt = Attempt(self._sheets, layout, choose := RecordFilter(selection), confirming=True)
                reading = attempt.read()
                reading = replace(reading, notices=(*reading.notices, *(choose.notices or ())))
            opened = self._opened(reading, source)
            preview = Preview(layout, opened, summary=_summary(opened))
        except CompahError as error:
            preview = Preview(layout, refusal=(attempt and attempt.refusal) or error.template)
        if attempt is None:
            return preview
        preview = replace(preview, grid=attempt.grid, plan=attempt.plan, odd_texts=tuple(attempt.odd_texts()))
        return replace(
            preview,
            sheet=attempt.sheet,
            sheets=attempt.sheets.names,
            alternatives=attempt.alternatives,
            where=where,
            size=attempt.size,
        )

    def _opened(self, reading: Reading, source: Source) -> Opened:
        """A selection made under one layout may not suit the next, and must not bar the way to it."""
        try:
            return opened_from(reading, source, self._stored)
        except DataError as error:
            notice = Notice("selection-dropped", f"The selection is dropped. {error.template}")
        # The records that it chose among are still missing from this reading, so their conditions stay.
        kept = Selection(where=tuple(about(source.selection.where, reading.record_columns)))
        reading = replace(reading, notices=(notice, *reading.notices))
        return opened_from(reading, replace(source, selection=kept), self._stored)


def _summary(opened: Opened) -> str:
    data = opened.data
    if isinstance(data, Matrix):
        return f"A distance or similarity matrix of {counted(len(data.labels), 'sample')}"
    with np.errstate(over="ignore", invalid="ignore"):
        total = float(data.values.sum())
    are_counts = total < 1e18 and bool(
        (data.values >= 0).all() and (data.values == np.round(data.values)).all()
    )
    amount = counted(int(total), "individual") if are_counts else f"total {total:,.8g}"
    factors = f", {counted(len(data.factors), 'factor')}" if data.factors else ""
    return (
        f"{counted(len(data.samples), 'sample')} × {counted(len(data.species), 'species')}, {amount}{factors}"
    )


def treatment_text(odd: OddText) -> str:
    """What an odd text counts as so far."""
    return "" if odd.value is None else exact_number(odd.value)
