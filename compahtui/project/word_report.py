"""The report for Word, in its own styles, so that a house template restyles it."""

import io
from datetime import UTC, datetime
from pathlib import Path

from docx.document import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml.ns import qn
from docx.oxml.xmlchemy import BaseOxmlElement
from docx.shared import Length, Mm, Pt
from docx.text.paragraph import Paragraph

from compahtui.project.figures import Figure
from compahtui.project.markup import Run, note_paragraphs
from compahtui.project.page_tables import PageTable, TablePart
from compahtui.project.report import Block, Report
from compahtui.project.word_styles import INK, STYLES, add_field, element, empty_document
from compahtui.version import __version__

_TALLEST_FIGURE, _INDENT, _CELL_MARGIN = Mm(205), 6.35, 1.6
_STYLE_OF_BLOCK = {
    "warning": "Warning",
    "failure": "Warning",
    "reference": "Reference",
    "aside": "Table Note",
}
_HEADINGS_IN_A_LINE = 100
"""In characters. A heading within its share of them is not wrapped."""
_KEPT_WHOLE = 20
"""A table of up to this many rows is not broken across pages."""


def write_word(report: Report, path: Path) -> None:
    document = empty_document(report.template)
    about, writer = document.core_properties, _Writer(document, report)
    about.title, about.author, about.comments = report.title[:255], "", f"Built by compahtui {__version__}"
    about.created = about.modified = datetime.now(UTC)
    document.add_paragraph(report.title, "Title")
    for section in report.sections:
        if section.heading:
            document.add_heading(section.heading, section.level)
        for block in section.blocks:
            writer.add_block(block)
        for number, figure in section.figures:
            writer.add_figure(number, figure)
        for table in section.tables:
            writer.add_table(table)
    document.save(str(path))


def _add_runs(paragraph: Paragraph, runs: list[Run]) -> Paragraph:
    for each in runs:
        run = paragraph.add_run(each.text)
        if each.italic or each.bold:
            run.italic, run.bold = each.italic or None, each.bold or None
    return paragraph


class _Writer:
    def __init__(self, document: Document, report: Report) -> None:
        self.document, self.runs, page = document, report.italics.runs, document.sections[-1]
        self.width = Length((page.page_width or 0) - (page.left_margin or 0) - (page.right_margin or 0))

    def _list_item(self, depth: int, marker: str) -> Paragraph:
        """Word's own numbering would run on from one list to the next, so a number is typed."""
        if marker == "•" and depth == 1 and "List Bullet" in self.document.styles:
            return self.document.add_paragraph(style="List Bullet")
        paragraph = self.document.add_paragraph(f"{marker}\t" * bool(marker), "List")
        layout = paragraph.paragraph_format
        layout.left_indent, layout.first_line_indent = Mm(_INDENT * depth), Mm(-_INDENT * bool(marker))
        return paragraph

    def add_block(self, block: Block) -> None:
        if block.kind == "note":
            for each in note_paragraphs(block.text):
                _add_runs(
                    self._list_item(each.depth, each.marker) if each.depth else self.document.add_paragraph(),
                    each.runs,
                )
            return
        style, (before, after) = _STYLE_OF_BLOCK.get(block.kind), block.around_pointers
        paragraph = (
            self._list_item(1, "•") if block.kind == "point" else self.document.add_paragraph(style=style)
        )
        _add_runs(paragraph, [Run(f"{block.lead} ", bold=True)] * bool(block.lead) + self.runs(before))
        for place, (kind, number) in enumerate(block.see):
            paragraph.add_run(", " * bool(place))
            add_field(paragraph, f"REF _Ref{kind}{number} \\h \\* MERGEFORMAT", f"{kind} {number}")
        _add_runs(paragraph, self.runs(after))
        if block.aside:
            paragraph.add_run(f"\n{block.aside}").font.size = Pt(9)

    def _caption(self, kind: str, number: int, text: str) -> Paragraph:
        caption, mark = self.document.add_paragraph(style="Caption"), str(2 * number + (kind == "Table"))
        caption._p.append(element("bookmarkStart", id=mark, name=f"_Ref{kind}{number}"))
        caption.add_run(f"{kind} ").bold = True
        add_field(caption, f"SEQ {kind} \\* ARABIC", str(number), bold=True)
        caption._p.append(element("bookmarkEnd", id=mark))
        return _add_runs(caption, [Run(". ", bold=True), *self.runs(text)])

    def add_figure(self, number: int, figure: Figure) -> None:
        holder = self.document.add_paragraph()
        holder.alignment, holder.paragraph_format.keep_with_next = WD_ALIGN_PARAGRAPH.CENTER, True
        picture = holder.add_run().add_picture(io.BytesIO(figure.png))
        scale = min(1.0, self.width / picture.width, _TALLEST_FIGURE / picture.height)
        picture.width, picture.height = (
            Length(round(each * scale)) for each in (picture.width, picture.height)
        )
        picture._inline.docPr.set("descr", figure.caption)
        self._caption("Figure", number, figure.caption).paragraph_format.space_after = Pt(10)

    def add_table(self, table: PageTable) -> None:
        self._caption("Table", table.number, table.caption).paragraph_format.keep_with_next = True
        for place, part in enumerate(table.parts):
            # Word joins two tables that have no paragraph between them.
            if place or part.lead:
                lead = _add_runs(self.document.add_paragraph(style="Table Text"), self.runs(part.lead))
                lead.paragraph_format.keep_with_next, lead.paragraph_format.space_before = True, Pt(5)
            self._add_part(part)
        _add_runs(self.document.add_paragraph(style="Table Note"), self.runs(table.note))

    def _add_part(self, part: TablePart) -> None:
        table, (style, widths) = self.document.add_table(0, len(part.headings)), _fitted(part, self.width.mm)
        text_style, margins = self.document.styles[style].style_id, element("tblCellMar")
        margins.extend(element(side, w=str(Mm(_CELL_MARGIN).twips), type="dxa") for side in ("left", "right"))
        table.autofit = False
        # Word insists on the order of a table's properties: borders, layout, margins.
        layout = table._tbl.tblPr.find(qn("w:tblLayout"))
        layout.addprevious(_rules("top", "bottom", tag="tblBorders"))
        layout.addnext(margins)
        for column, width in zip(table.columns, widths, strict=True):
            column.width = width
        for place, texts in enumerate((part.headings, *part.rows)):
            row = table.add_row()
            row._tr.get_or_add_trPr().extend(
                [element("cantSplit"), *([] if place else [element("tblHeader")])]
            )
            for cell, text, numeric in zip(row.cells, texts, part.numeric, strict=True):
                paragraph = cell.paragraphs[0]
                # Setting a style by its name searches all the styles, for each cell.
                paragraph._p.style = text_style
                _add_runs(paragraph, [each._replace(bold=not place) for each in self.runs(text)])
                if numeric:
                    paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
                if len(part.rows) <= _KEPT_WHOLE or place in (0, len(part.rows)):
                    paragraph.paragraph_format.keep_with_next = True
                if not place:
                    cell._tc.get_or_add_tcPr().append(_rules("bottom", tag="tcBorders"))


def _unbroken(heading: str, columns: int) -> list[str]:
    return [heading] if len(heading) * columns <= _HEADINGS_IN_A_LINE else heading.split()


def _column_widths(part: TablePart, points: float) -> list[float]:
    """In millimetres: what each column's longest cell needs, even if a wide font stands in for Calibri."""
    return [
        2 * _CELL_MARGIN
        + 0.6
        + 0.228
        * points
        * max(
            2,
            *(len(row[place]) for row in part.rows),
            *(1.12 * len(word) for word in _unbroken(heading, len(part.headings))),
        )
        for place, heading in enumerate(part.headings)
    ]


def _fitted(part: TablePart, width: float) -> tuple[str, list[Length]]:
    """The style and the widths with which a table fits the page. Long texts wrap before the type shrinks."""
    for style in ("Table Text", "Small Table Text"):
        needs = _column_widths(part, STYLES[style][0])
        while sum(needs) > width and (wordy := [k for k, need in enumerate(needs) if need > 42]):
            needs[max(wordy, key=needs.__getitem__)] *= 0.97
        if sum(needs) <= width:
            break
    return style, [Mm(need * min(1, width / sum(needs))) for need in needs]


def _rules(*sides: str, tag: str) -> BaseOxmlElement:
    borders = element(tag)
    borders.extend(element(side, val="single", sz="6", color=INK) for side in sides)
    return borders
