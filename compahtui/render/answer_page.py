"""The page that answers a question: its findings, over the tables and the chart that bear them out."""

import re
from collections.abc import Sequence
from itertools import chain, zip_longest

import numpy as np

from compahtui.core.finding import Finding
from compahtui.render.marks import keeps_aspect
from compahtui.render.taxon_names import fit_cell
from compahtui.render.terminal_plots.canvas import Run
from compahtui.render.terminal_plots.chart import plot
from compahtui.render.text.numbers import column_texts
from compahtui.render.text.widths import cell_width, leading, wrap
from compahtui.render.views import Chart, Listing

Line = list[Run]

_LONGEST_PROSE = 118
_FEW_FINDINGS, _FEWEST_ROWS = 3, 6
_SIGNS = {"shown": "✓", "not shown": "–", "cannot tell": "?"}
_VERDICTS = {"shown": "Significant", "not shown": "Not significant", "cannot tell": "Cannot tell"}
_LEAST_CHART = (26, 9)
"""Columns and rows."""
_ROOMY_MAP = 15
"""The rows in which an ordination is worth its axes."""
_NARROWEST_TEXT, _GAP = 16, 2
_DIVIDER: Run = (" │ ", "axis")


def _stacked(tables: Sequence[Listing], width: int, height: int) -> list[Line]:
    return [line for table in tables for line in (*_table(table, width, height), [])]


def answer_page(
    findings: Sequence[Finding],
    evidence: Sequence[Listing | Chart],
    further: Sequence[Listing],
    size: tuple[int, int],
    ascii: bool = False,
) -> list[Line]:
    """Lay out the page for a window of this width and height. It is longer only if the evidence needs that.

    The `further` tables fill any room that is left.
    """
    width, height = size
    tables = [view for view in evidence if isinstance(view, Listing)]
    chart = next((view for view in evidence if isinstance(view, Chart)), None)
    needed = max(sum(len(table.rows) + 2 for table in tables) - 1, _LEAST_CHART[1] if chart else 0)
    top, later = _findings(
        findings, min(width, _LONGEST_PROSE), min(max(height - needed - 1, height // 3), height // 2)
    )
    room = height - len(top)
    left = _room_for_tables(tables, further, width) if chart and tables else width
    body = _stacked(tables, left, room - 1)
    if chart is None or left < width:
        body = _filled(body, further, left, room)[:-1]
    if chart and left < width:
        body = _beside(body, left, chart, (width, max(room, _LEAST_CHART[1])), ascii)
    elif (
        chart
        and keeps_aspect(chart)
        and room - len(body) < _ROOMY_MAP <= min(height - len(body) + 7, width // 4)
    ):
        # The table needs the whole width, so a small ordination stands beside the findings.
        left, rows = width - len(_DIVIDER[0]) - _LEAST_CHART[0], min(height - len(body), _ROOMY_MAP - 1)
        top, later = _findings(findings, left, rows)
        top, body = [*_beside(top[:-1], left, chart, (width, rows), ascii), []], body[:-1]
    elif chart:
        body += plot(
            chart, width, room - len(body) if room - len(body) >= _LEAST_CHART[1] else height, ascii
        ).lines
    if later:
        # Out of sight, so that nothing is said twice on the first screen.
        later = [*[Line()] * max(height - len(top) - len(body), 1), [("In full", "heading")], *later[1:]]
    return [*top, *body, *later]


def _room_for_tables(tables: Sequence[Listing], further: Sequence[Listing], width: int) -> int:
    """Return the columns that the tables get beside a chart, or all of them if it has no room there."""

    def widest(listings: Sequence[Listing], room: int) -> int:
        return max(sum(_widths(table, room)) for table in listings) - _GAP

    spare = width - len(_DIVIDER[0]) - _LEAST_CHART[0]
    wanted = max(widest(tables, width), min(widest([*tables, *further], width), width // 2))
    return min(wanted, spare) if widest(tables, 0) <= spare else width


def _filled(lines: list[Line], further: Sequence[Listing], width: int, height: int) -> list[Line]:
    """Add each of the further tables that has room for all its columns and its first rows."""
    for table in further:
        if (
            len(lines) + min(len(table.rows), _FEWEST_ROWS) + 2 <= height
            and sum(_widths(table, 0)) - _GAP <= width
        ):
            lines = [
                *lines,
                [(leading(table.title, width), "title")],
                *_table(table, width, height - len(lines) - 2),
                [],
            ]
    return lines


def _beside(lines: list[Line], left: int, chart: Chart, size: tuple[int, int], ascii: bool) -> list[Line]:
    drawn = plot(chart, size[0] - left - len(_DIVIDER[0]), size[1], ascii).lines
    rows = zip_longest(lines, drawn, fillvalue=Line())
    return [[*_padded(line, left), _DIVIDER, *picture] for line, picture in rows]


def _findings(findings: Sequence[Finding], width: int, most: int) -> tuple[list[Line], list[Line]]:
    """Return the lines over the evidence, and those under it: the whole of any finding that was cut short.

    As room runs out, the later findings shrink to their headlines, and the last to a list of verdicts.
    """
    if not (main := [each for each in findings if not each.minor]):
        return [], []
    whole = [_paragraph(each, each.text, width, each is main[0]) for each in main]
    brief = [_paragraph(each, each.headline, width, each is main[0]) for each in main]
    if sum(len(lines) + 1 for lines in whole) <= most + 1:
        return [line for lines in whole for line in (*lines, [])], []
    others = brief[1:]
    if len(main) > _FEW_FINDINGS and sum(map(len, brief)) > most:
        kept = max(int(np.searchsorted(np.cumsum([*map(len, brief)]), most - 1, side="right")), 1)
        others = [*brief[1:kept], [_verdicts(main[kept:], width)]]
    shown = [whole[0] if sum(map(len, [whole[0], *others])) <= most else brief[0], *others]
    later = [line for full, short in zip_longest(whole, shown) if full != short for line in (Line(), *full)]
    return [*chain(*shown), []], later


def _paragraph(finding: Finding, text: str, width: int, bright: bool) -> list[Line]:
    """Wrap a finding's text beside the sign of its verdict. A statistic stays on one line with its value."""
    lines: list[Line] = []
    left, sign = len(finding.headline) * bright, _SIGNS[finding.verdict]
    for line in wrap(re.sub(" ([=<±]) ", "\xa0\\1\xa0", text), width - 2):
        line = line.replace("\xa0", " ")
        start: Run = ("  " if lines else f"{sign} ", "finding" if bright else "label")
        lines.append([start, (line[: max(left, 0)], "finding"), (line[max(left, 0) :], "label")])
        left -= len(line) + 1
    return lines


def _verdicts(findings: Sequence[Finding], width: int) -> Line:
    """List what was tested under each verdict, or count it if the names have no room."""
    # Measures that were all tested against one factor, as in "N: Zone" and "H: Zone", need not repeat it.
    factors = {each.key.partition(": ")[2] for each in findings}
    shared = f": {factors.pop()}" if len(factors) == 1 else ""
    parts: dict[str, list[str]] = {}
    for each in sorted(findings, key=lambda each: ([*_SIGNS].index(each.verdict), each.may_be_chance)):
        verdict = "Only before Holm" if each.may_be_chance else _VERDICTS[each.verdict]
        parts.setdefault(f"{_SIGNS[each.verdict]} {verdict}", []).append(each.key.removesuffix(shared))
    for named in range(len(parts), -1, -1):
        text = "  ".join(
            f"{verdict}: {', '.join(names) if place < named else len(names)}"
            for place, (verdict, names) in enumerate(parts.items())
        )
        if cell_width(text) <= width:
            break
    return [(leading(text, width), "label")]


def _padded(line: Line, width: int) -> Line:
    return [*line, (" " * (width - sum(cell_width(text) for text, _ in line)), "label")]


def _columns(table: Listing) -> list[tuple[list[str], bool]]:
    """Return each column's heading and cells as text, and whether it holds numbers."""
    columns = []
    for heading, cells in zip(table.headings, table.columns(), strict=True):
        numeric = any(not isinstance(cell, str | None) for cell in cells)
        if any(texts := column_texts(cells, brief=True)):
            columns.append(([heading, *texts], numeric))
    return columns


def _widths(table: Listing, width: int) -> list[int]:
    return _narrowed(_columns(table), width)


def _narrowed(columns: list[tuple[list[str], bool]], width: int) -> list[int]:
    """Return each column's width with its gap. Text after the first column is narrowed to fit."""
    needs = np.array([max(map(cell_width, texts)) + _GAP for texts, _ in columns], dtype=int)
    prose = np.array([place > 0 and not numeric for place, (_, numeric) in enumerate(columns)], dtype=bool)
    while needs.sum() - _GAP > width and needs[prose].max(initial=0) > _NARROWEST_TEXT + _GAP:
        needs[np.argmax(needs * prose)] -= 1
    return [int(need) for need in needs]


def _table(table: Listing, width: int, most_rows: int) -> list[Line]:
    """Return a table's first rows and columns, and a line that names its view if there are more."""
    widths = _widths(table, width)
    fitting = max(int(np.searchsorted(np.cumsum(widths) - _GAP, width, side="right")), 1)
    kept = _columns(table)[:fitting]
    columns = list(zip(kept, _narrowed(kept, width), strict=True))
    most_rows = max(most_rows, _FEWEST_ROWS)
    shown = len(table.rows) if len(table.rows) <= most_rows else most_rows - 1
    lines: list[Line] = []
    for row in range(shown + 1):
        cells = (
            fit_cell(texts[row], min(room - _GAP, width), "right" if numeric else "left")
            for (texts, numeric), room in columns
        )
        lines.append([((" " * _GAP).join(cells), "label" if row else "heading")])
    if shown < len(table.rows) or fitting < len(widths):
        lines.append([(leading(f"… more in {table.title}", width), "guide")])
    return lines
