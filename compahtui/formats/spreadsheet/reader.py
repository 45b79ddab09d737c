"""Reading a sheet: build the likeliest plan, and try its rivals so that they can be offered."""

from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from compahtui.core.data.matrix import Data
from compahtui.core.data.table import Factors, factor_levels
from compahtui.core.errors import CompahError, DataError
from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Bools
from compahtui.core.setting_refs import ref
from compahtui.formats.spreadsheet.account import describe_plan, record_columns_in_words
from compahtui.formats.spreadsheet.alternatives import (
    MOST_ALTERNATIVES,
    Alternative,
    Size,
    doubtful_reading,
    offer,
)
from compahtui.formats.spreadsheet.building import build_table
from compahtui.formats.spreadsheet.counts import OddText, odd_texts
from compahtui.formats.spreadsheet.explicit_layout import settled_layout, skip_unnamed
from compahtui.formats.spreadsheet.grid import Grid
from compahtui.formats.spreadsheet.guess.drafts import Draft, likeliest_draft
from compahtui.formats.spreadsheet.guess.header import title_above
from compahtui.formats.spreadsheet.guess.weights import DOUBT, OFFER
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.formats.spreadsheet.plan import Plan, Rival, Role
from compahtui.formats.spreadsheet.records import ChooseRecords, build_from_records, record_columns
from compahtui.formats.spreadsheet.sheets import Sheets
from compahtui.formats.spreadsheet.square import build_matrix, wanted_cells

_MOST_RIVALS_TRIED = 6


@dataclass(frozen=True, eq=False)
class Reading:
    data: Data
    sentences: tuple[str, ...]
    """How the file was read."""
    notices: tuple[Notice, ...] = ()
    in_doubt: bool = False
    sheets: tuple[str, ...] = ()
    """The names of all a workbook's sheets."""
    settled: Layout | None = None
    """A layout that gives these data and leaves nothing to guess. None if the format has no layout."""
    alternatives: tuple[Alternative, ...] = ()
    """Other plausible readings, the likeliest first."""
    record_columns: Factors = field(default_factory=dict)
    """In a list of records, the columns by which records can be chosen, each with its distinct values."""
    record_choice: str = ""
    """A line that says which columns were guessed to be a list's sample, species and count."""


def read_spreadsheet(
    content: bytes, name: str, layout: Layout, choose: ChooseRecords | None = None
) -> Reading:
    return Attempt(Sheets(content, name), layout, choose).read()


class Attempt:
    """One reading of a file under one layout. If it is refused, what was decided by then remains."""

    def __init__(
        self, sheets: Sheets, layout: Layout, choose: ChooseRecords | None = None, *, confirming: bool = False
    ) -> None:
        """When `confirming` a list of records, even distant rivals are tried, for a person to compare."""
        self.sheets, self.layout, self._choose, self._confirming = sheets, layout, choose, confirming
        self.size: Size | None = None
        self.alternatives: tuple[Alternative, ...] = ()
        self.refusal = ""
        """Why the reading failed, without the alternatives that its error goes on to list."""
        self._draft = Draft(layout.sheet or "")
        self._record_columns: Factors = {}

    @property
    def sheet(self) -> str:
        return self._draft.sheet if self._draft.grid else ""

    @property
    def grid(self) -> Grid | None:
        return self._draft.grid

    @property
    def plan(self) -> Plan | None:
        return self._draft.plan

    def make_plan(self) -> Plan:
        self._draft = likeliest_draft(self.sheets, self.layout)
        skip_unnamed(plan := self._draft.checked(), self.layout)
        return plan

    def read(self) -> Reading:
        try:
            plan, data = self._build()
            self.size = _size(plan, data)
        except DataError as error:
            self.refusal = error.template
            if self.plan is None or not self._try_rivals(self.plan, None):
                raise
            raise DataError(f"{error.template}\n{offer(self.alternatives)}") from None
        damage = plan.damage if self.layout.guess and not self.layout.long else []
        close = self._try_rivals(plan, data) or bool(damage)
        notices = (
            *[doubtful_reading(data, self.alternatives, damage)] * close,
            *plan.grid.notices,
            *plan.notices,
        )
        choice = self._record_choice(plan) if plan.shape == "long" and not self.layout.long else ""
        doubted = close or plan.in_doubt or bool(plan.grid.notices or choice)
        return Reading(
            data,
            (*plan.grid.sentences, *plan.sentences),
            notices,
            doubted if self.layout.guess else any(each.code == "new-line-counted" for each in notices),
            tuple(self.sheets.names),
            settled_layout(plan, self.layout, self.sheet),
            self.alternatives,
            {name: factor_levels(values)[0] for name, values in self._record_columns.items()},
            choice,
        )

    def _record_choice(self, plan: Plan) -> str:
        assert self.size
        choice, others = record_columns_in_words(plan), ref("long", "SAMPLE,SPECIES,COUNT")
        return f"In {plan.grid.name}, {choice} ({self.size.brief}). To change that, use {others}."

    def odd_texts(self) -> list[OddText]:
        """The texts among the counts, once `read` has been tried."""
        if (plan := self.plan) is None:
            return []
        rows, columns = plan.rows.having(Role.COUNTS), plan.columns.having(Role.COUNTS)
        wanted = wanted_cells(plan.grid, self._draft.square) if self._draft.square else None
        return odd_texts(plan, rows, columns, self.layout, wanted)

    def _build(self, where: tuple[str, ...] = ()) -> tuple[Plan, Data]:
        plan = self.make_plan()
        plan.title = title_above(plan.grid, int(plan.rows.having(Role.LABEL, Role.COUNTS)[0]))
        describe_plan(plan)
        self.sheets.hidden_lines(self.sheet).warn(plan, self.layout)
        if any(notice.code == "hidden-cells" for notice in plan.notices):
            plan.rivals.append(Rival("without what is hidden", {"hidden": "skip"}, DOUBT))
            plan.in_doubt = True
        if self._draft.square:
            return plan, build_matrix(plan, self._draft.square, self.layout)
        if plan.shape == "table":
            return plan, build_table(plan, self.layout)
        self._record_columns = record_columns(plan)
        return plan, build_from_records(plan, self.layout, self._kept(where))

    def _kept(self, where: tuple[str, ...]) -> Bools | None:
        kept = self._choose(self._record_columns) if self._choose else None
        for name, _, value in (condition.partition("=") for condition in where):
            meeting = np.array(self._record_columns[name]) == value
            kept = meeting if kept is None else kept & meeting
        return kept

    def _try_rivals(self, plan: Plan, data: Data | None) -> bool:
        """Keep the rivals that give another table, and say whether any of those was close."""
        most = OFFER if not data or plan.in_doubt or plan.damage else DOUBT
        most = 3 * OFFER if data and self._confirming and plan.shape == "long" else most
        rivals = sorted((each for each in plan.rivals if each.margin < most), key=lambda each: each.margin)
        seen, found, close = {_outline(data)} if data else set(), list[Alternative](), False
        for rival in rivals[:_MOST_RIVALS_TRIED]:
            if (
                len(found) < MOST_ALTERNATIVES
                and (tried := self._tried(rival))
                and _outline(tried[1]) not in seen
            ):
                seen.add(_outline(tried[1]))
                found.append(tried[0])
                close |= bool(rival.margin < DOUBT) and not self._is_summary(tried[0], rival)
        self.alternatives = tuple(found)
        return close

    def _is_summary(self, other: Alternative, rival: Rival) -> bool:
        """Whether another sheet only pools this one's samples, and so is no reason for doubt."""
        ours, theirs = self.size, other.size
        return bool(
            ours and "sheet" in rival.changes and theirs.total == ours.total and theirs.samples < ours.samples
        )

    def _tried(self, rival: Rival) -> tuple[Alternative, Data] | None:
        # Settings for one sheet's columns must not be tried on another.
        pinned = {"sheet": self.sheet} if len(self.sheets.names) > 1 and not self.layout.sheet else {}
        changes = {**pinned, **rival.changes}
        with suppress(CompahError):
            plan, data = Attempt(self.sheets, self.layout.extended(changes), self._choose)._build(rival.where)
            return Alternative(rival.what, _size(plan, data), changes, rival.where), data
        return None


def _size(plan: Plan, data: Data) -> Size:
    return Size.of(data, len(plan.rows.having(Role.COUNTS)) if plan.shape == "long" else 0)


def _outline(data: Data) -> tuple[object, ...]:
    """What is the same for two readings of one survey, however each is laid out."""
    size = Size.of(data)
    square = getattr(data, "samples", ()) if size.samples == size.species else ()
    return size.samples, size.species, f"{size.total or 0:.9g}", frozenset(square)
