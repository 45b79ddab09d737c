"""The numbers in a block of cells: its decimal mark, its zeros, and the texts among them."""

import math
from copy import copy
from dataclasses import dataclass, replace

import numpy as np

from compahtui.core.data.cover import SCALES, CoverScale
from compahtui.core.errors import DataError
from compahtui.core.numerics.arrays import Bools, Floats, Ints
from compahtui.core.setting_refs import ref
from compahtui.core.words import counted, exact_number, listed
from compahtui.formats.spreadsheet.cells import DASH, MARK, NOT_CALCULATED, NUMBER, TEXT, Cells, cell_text
from compahtui.formats.spreadsheet.grid import Codes, Grid, block
from compahtui.formats.spreadsheet.guess.names import is_taxon
from compahtui.formats.spreadsheet.guess.weights import DOUBT
from compahtui.formats.spreadsheet.layout import ANY_TEXT, Layout, split_treatment
from compahtui.formats.spreadsheet.plan import Plan, Rival, shortened

WARNINGS = {
    "decimal-assumed": (
        "A number such as 1,234 or 1.234 has two readings, and the other counts do not show which is meant."
    ),
}

_MOST_LISTED = 12


@dataclass(frozen=True)
class OddText:
    """A text among the counts."""

    text: str
    times: int
    place: str
    """Its first cell."""
    value: float | None
    """What the user said that it counts as."""


def _treated_cells(cells: Cells, layout: Layout) -> dict[int, float]:
    """The value of each treated cell. Another letter case will do unless it is named too."""
    exact = {cell_text(text): value for text, value in map(split_treatment, layout.treat)}
    loose = {text.casefold(): value for text, value in exact.items()}
    any_number = (Cells(["", *exact]).kinds == NUMBER).any()
    codes = np.flatnonzero((cells.kinds != NUMBER) | any_number).tolist() if exact else []
    texts = {code: cells.text(code) for code in codes}
    return {
        code: exact.get(text, loose[text.casefold()])
        for code, text in texts.items()
        if text.casefold() in loose
    }


def with_marks(grid: Grid, layout: Layout) -> Grid:
    """The grid with more texts known as marks: those treated, and the letters of a scale such as DAFOR.

    A text that is treated as 0 becomes a dash, so that it weighs as an absence when the layout is guessed.
    Any other stays a mark of presence, lest "+" as 0.1 make its species look like a measurement.
    """
    cells, treated = copy(grid.cells), _treated_cells(grid.cells, layout)
    marks = [code for code in treated if cells.kinds[code] == TEXT]
    zeros = [code for code, value in treated.items() if not value and cells.kinds[code] != NUMBER]
    if scale := SCALES.get(layout.cover_scale or ""):
        texts = np.flatnonzero(cells.kinds == TEXT).tolist()
        marks += [code for code in texts if not math.isnan(scale.percent(cells.text(code)))]
    filled = int(grid.filled.sum())
    if 2 * (grid.kinds == NUMBER).sum() < filled:
        letters = [
            code for code in np.flatnonzero(cells.kinds >= MARK).tolist() if len(cells.text(code)) == 1
        ]
        marks += letters if np.isin(grid.codes, letters).sum() > 0.4 * filled else []
    if not marks and not zeros:
        return grid
    cells.kinds = cells.kinds.copy()
    cells.kinds[marks], cells.kinds[zeros] = MARK, DASH
    cells.with_point, cells.with_comma = cells.with_point.copy(), cells.with_comma.copy()
    cells.with_point[zeros] = cells.with_comma[zeros] = 0
    return replace(grid, cells=cells)


class _Block:
    """The cells that should hold numbers."""

    def __init__(self, plan: Plan, rows: Ints, columns: Ints, layout: Layout, wanted: Bools | None) -> None:
        self.plan, self.rows, self.columns, self.cells = plan, rows, columns, plan.grid.cells
        self.codes: Codes = block(plan.grid.codes, rows, columns)
        if wanted is not None:
            self.codes = np.where(wanted, self.codes, 0)
        self.times = np.bincount(self.codes.ravel(), minlength=len(self.cells.kinds))
        self.treated = {
            code: value for code, value in _treated_cells(self.cells, layout).items() if self.times[code]
        }
        self.scale = SCALES.get(layout.cover_scale or "")
        used = np.flatnonzero((self.times > 0) & (self.cells.kinds > DASH)).tolist() if self.scale else []
        self.classes = {
            code: self.scale.percent(self.cells.text(code).replace(",", ".")) for code in used if self.scale
        }
        if (rest := dict(map(split_treatment, layout.treat)).get(ANY_TEXT)) is not None:
            texts = np.flatnonzero((self.times > 0) & (self.cells.kinds >= MARK)).tolist()
            texts = [code for code in texts if math.isnan(self.classes.get(code, math.nan))]
            self.treated = {**dict.fromkeys(texts, rest), **self.treated}
        self.present: Bools = self.times > 0
        self.present[list(self.treated)] = False
        point, comma = self.cells.with_point, self.cells.with_comma
        self.only_point, self.only_comma = (
            ~np.isnan(point) & np.isnan(comma),
            np.isnan(point) & ~np.isnan(comma),
        )
        self.either: Bools = self.present & ~np.isnan(point) & ~np.isnan(comma) & (point != comma)
        """Such as 1,234."""
        self.decimal = layout.decimal or self._evident_decimal(self.present)

    def _evident_decimal(self, among: Bools) -> str | None:
        points, commas = (
            self.times[among & only].clip(1).sum() for only in (self.only_point, self.only_comma)
        )
        return None if not points and not commas else "point" if points >= commas else "comma"

    def first_cell(self, code: int) -> str:
        row, column = np.unravel_index(np.argmax(self.codes == code), self.codes.shape)
        return self.plan.cell(self.rows[row], self.columns[column])

    def numbers(self) -> Floats:
        """The value of each distinct cell, or NaN."""
        numbers = (self.cells.with_comma if self.decimal == "comma" else self.cells.with_point).copy()
        numbers[self.cells.kinds <= DASH] = 0
        numbers[list(self.classes)] = list(self.classes.values())
        numbers[list(self.treated)] = list(self.treated.values())
        return numbers

    def odd_texts(self, most: int) -> list[OddText]:
        """The first `most` in the order of the file, the untreated ones first."""
        odd = self.present & np.isnan(self.numbers())
        odd[list(self.treated)] = True
        found: dict[str, OddText] = {}
        codes = np.flatnonzero(odd).tolist()
        for code in sorted(codes, key=self.treated.__contains__)[:most]:
            text, times = self.cells.text(code), int(self.times[code])
            first = found.get(text) or OddText(text, 0, self.first_cell(code), self.treated.get(code))
            found[text] = replace(first, times=first.times + times)
        return list(found.values())

    def offer_without_text(self) -> None:
        """If the text keeps to a few lines that are not named as taxa, they may not be counts at all."""
        odd = (self.present & np.isnan(self.numbers()))[self.codes]
        for side, lines, shares in (
            (self.plan.columns, self.columns, odd.mean(axis=0)),
            (self.plan.rows, self.rows, odd.mean(axis=1)),
        ):
            holding = lines[shares > 0].tolist()
            few = self.plan.shape == "table" and len(holding) <= min(6, len(lines) / 3)
            if (
                few
                and shares[shares > 0].min() >= 0.2
                and not any(is_taxon(side.headings[k]) for k in holding)
            ):
                changes = {side.setting("factor"): side.briefly(holding)}
                self.plan.rivals.insert(0, Rival(f"without counting {side.names(holding)}", changes))

    def offer_cover_scale(self, odd: list[OddText]) -> None:
        self.plan.rivals[:0] = [
            Rival(f"as classes of the {scale.title} scale", {"cover_scale": name})
            for name, scale in SCALES.items()
            if not self.scale and not any(math.isnan(scale.percent(each.text)) for each in odd)
        ]

    def refuse_other_decimal(self) -> None:
        """Where the layout gives the wrong decimal mark, its numbers must not be taken for text to treat."""
        if not self.scale and (evident := self._evident_decimal(self.present)) not in (None, self.decimal):
            code = int(np.argmax(self.present & (self.only_comma if evident == "comma" else self.only_point)))
            raise DataError(
                f'{self.plan.grid.name}, {self.first_cell(code)}: "{self.cells.text(code)}" has a decimal '
                f"{evident}, but the decimal mark is set to a {self.decimal}. Use {ref('decimal', evident)}."
            )

    def settle_decimal(self) -> None:
        """1,234 and 1.234 are read as the other counts show; failing that with a warning, or not at all."""
        if self.decimal or not self.either.any():
            return
        grid, texts = self.plan.grid, [self.cells.text(code) for code in np.flatnonzero(self.either).tolist()]
        code = int(np.argmax(self.either))
        if grid.separator == "," and not any("," in text for text in texts):
            self.decimal = "point"
            self.plan.sentences.append(
                f"The point in {texts[0]} is a decimal point, as commas separate the cells."
            )
            return
        point, comma = exact_number(self.cells.with_point[code]), exact_number(self.cells.with_comma[code])
        self.decimal = self._evident_decimal(np.ones_like(self.present)) or (
            "point" if grid.separator == "," else None
        )
        self.plan.rivals += [
            Rival(f"with {texts[0]} as {number}", {"decimal": mark}, DOUBT * bool(self.decimal))
            for mark, number in (("point", point), ("comma", comma))
            if mark != self.decimal
        ]
        if not self.decimal:
            raise DataError(
                f'{grid.name}, {self.first_cell(code)}: "{texts[0]}" could be {point} or {comma}. '
                f"Use {ref('decimal', 'point')} for {point}, or {ref('decimal', 'comma')} for {comma}."
            )
        taken, other, mark = (point, comma, "comma") if self.decimal == "point" else (comma, point, "point")
        self.plan.warn(
            "decimal-assumed",
            f'"{texts[0]}" in {self.first_cell(code)} is read as {taken}, and others like it likewise. '
            f"If it means {other}, use {ref('decimal', mark)}.",
        )


def odd_texts(
    plan: Plan, rows: Ints, columns: Ints, layout: Layout, wanted: Bools | None = None
) -> list[OddText]:
    """The texts among the counts, treated or not, as far as a person could go through them."""
    return _Block(plan, rows, columns, layout, wanted).odd_texts(60)


def read_counts(plan: Plan, rows: Ints, columns: Ints, layout: Layout, wanted: Bools | None = None) -> Floats:
    """The block's values, with zeros for blanks, dashes and the cells that are not `wanted`."""
    cells = _Block(plan, rows, columns, layout, wanted)
    if texts := int((cells.present & np.isnan(cells.numbers())).sum()):
        cells.refuse_other_decimal()
        odd = [each for each in cells.odd_texts(_MOST_LISTED) if each.value is None]
        cells.offer_without_text()
        cells.offer_cover_scale(odd)
        raise DataError(_refusal(plan, odd, cells.scale, texts - _MOST_LISTED))
    cells.settle_decimal()
    plan.decimal = cells.decimal
    if plan.decimal == "comma":
        plan.sentences.append("The decimal mark is a comma.")
    if cells.treated:
        said = {
            f"{shortened(cells.cells.text(code))} as {value:g}": None for code, value in cells.treated.items()
        }
        plan.sentences.append(f"Counted {listed(list(said), _MOST_LISTED)}.")
    return np.ascontiguousarray(cells.numbers()[cells.codes] + 0.0)


def _refusal(plan: Plan, odd: list[OddText], scale: CoverScale | None, more: int) -> str:
    expected = f"a class of the {scale.title} scale" if scale else "a number"

    def line(each: OddText) -> str:
        times = f" ({counted(each.times, 'cell')})" if each.times > 1 else ""
        return f'{each.place}: "{shortened(each.text)}" is not {expected}{times}.'

    example = ref("treat", shortened(odd[0].text) + "=0")
    notes = []
    if any(each.text == NOT_CALCULATED for each in odd):
        notes.append(
            f"{NOT_CALCULATED} is a formula saved without its result: open the workbook and save it again."
        )
    if len(odd) == 1:
        lines = [f"{plan.grid.name}, {line(odd[0])}", f"Say how to count it, for example {example}."]
        lines += [f"If its column describes the samples, name it with {ref('factor')}."] * (odd[0].times > 2)
    else:
        lines = [f"{plan.grid.name} has text among its counts:", *(f"  {line(each)}" for each in odd)]
        lines += [f"  ... and {counted(more, 'other text')}."] if more > 0 else []
        lines.append(f"Say how to count each, for example {example}, or all the rest: {ref('treat', '*=0')}.")
        lines.append(f"A whole column or row can be left out with {ref('ignore')} or {ref('ignore_row')}.")
    return "\n".join([*lines, *notes])
