"""The report for Word, in its own styles, so that a house template restyles it."""

import io
from collections.abc import Iterable
from datetime import UTC, datetime
from pathlib import Path
from typing import cast

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.oxml.xmlchemy import BaseOxmlElement
from docx.shared import Length, Mm, Pt, RGBColor
from docx.styles.style import ParagraphStyle
from docx.text.paragraph import Paragraph

from compahtui.project.report import FigureBlock, Report, Section, TableBlock

_TEXT_WIDTH, _TALLEST_FIGURE = Mm(174), Mm(205)
_INK, _HEADING, _CAUTION = RGBColor(0x1B, 0x25, 0x2E), RGBColor(0x0A, 0x4F, 0x78), RGBColor(0x7A, 0x4A, 0x00)
_TABLE_STYLES, _CELL_MARGIN = {"Table Text": 8.5, "Small Table Text": 7.0}, 1.2
_KEPT_WHOLE = 20
"""A table of up to this many rows is not broken across pages."""


def write_word(report: Report, path: Path) -> None:
    document = _blank_document(report)
    document.add_paragraph(report.title, "Title")
    for text in report.paragraphs:
        document.add_paragraph(text)
    for text in report.failures:
        document.add_paragraph(text, "Warning")
    for number, section in enumerate(report.sections, 1):
        _add_section(document, number, section)
    document.add_heading("References", 1)
    for text in report.references:
        document.add_paragraph(text, "Reference")
    document.add_heading("How this report was made", 1)
    document.add_paragraph(f"It was built by compahtui {report.version}.")
    _add_pairs(document, "Files and their SHA-256 checksums", report.checksums)
    _add_pairs(document, "Commands that repeat each analysis, in the project's folder", report.commands)
    document.save(str(path))


def _element(tag: str, **attributes: str) -> BaseOxmlElement:
    return cast(
        BaseOxmlElement,
        OxmlElement(f"w:{tag}", {qn(f"w:{name}"): value for name, value in attributes.items()}),
    )


def _style(
    document: Document, name: str, size: float, after: float, colour: RGBColor = _INK
) -> ParagraphStyle:
    styles = document.styles
    if name not in styles:
        styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
    style = cast(ParagraphStyle, styles[name])
    style.font.size, style.font.color.rgb, style.paragraph_format.space_after = Pt(size), colour, Pt(after)
    return style


def _blank_document(report: Report) -> Document:
    document = docx.Document()
    about, page = document.core_properties, document.sections[0]
    about.title, about.author, about.comments = report.title[:255], "", f"Built by compahtui {report.version}"
    about.created = about.modified = datetime.now(UTC)
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = Mm(18)
    page.top_margin = page.bottom_margin = Mm(20)
    _style(document, "Normal", 10.5, 7).font.name = "Calibri"
    _style(document, "Title", 22, 10)
    _style(document, "Heading 1", 14, 6, _HEADING)
    _style(document, "Heading 2", 10.5, 3)
    _style(document, "Caption", 9.5, 4).font.bold = False
    for name, points in _TABLE_STYLES.items():
        _style(document, name, points, 1).paragraph_format.line_spacing = 1.0
    _style(document, "Table Note", 8.5, 12).paragraph_format.space_before = Pt(3)
    _style(document, "Warning", 9.5, 6, _CAUTION).paragraph_format.left_indent = Mm(4)
    _style(document, "Command", 8, 5).font.name = "Consolas"
    hanging = _style(document, "Reference", 10, 3).paragraph_format
    hanging.left_indent, hanging.first_line_indent = Mm(8), Mm(-8)
    footer = page.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
    _add_field(footer, "PAGE", "1")
    return document


def _add_field(paragraph: Paragraph, code: str, shown: str, *, bold: bool = False) -> None:
    """A number that Word keeps up to date, and that a cross-reference can point to."""
    run, field = paragraph.add_run(shown), _element("fldSimple", instr=code)
    run.bold = bold or None
    paragraph._p.append(field)
    field.append(run._r)


def _add_caption(document: Document, kind: str, number: int, text: str) -> Paragraph:
    caption = document.add_paragraph(style="Caption")
    caption.add_run(f"{kind} ").bold = True
    _add_field(caption, f"SEQ {kind} \\* ARABIC", str(number), bold=True)
    caption.add_run(". ").bold = True
    caption.add_run(text)
    return caption


def _add_warning(document: Document, lead: str, text: str) -> None:
    paragraph = document.add_paragraph(style="Warning")
    paragraph.add_run(f"{lead} ").bold = True
    paragraph.add_run(text)


def _add_section(document: Document, number: int, section: Section) -> None:
    document.add_heading(f"{number}. {section.heading}", 1)
    for text in section.paragraphs:
        document.add_paragraph(text).paragraph_format.keep_with_next = bool(section.figures) or None
    if section.failure:
        _add_warning(document, "This analysis failed.", section.failure)
    for figure in section.figures:
        _add_figure(document, figure)
    for table in section.tables:
        _add_table(document, table)
    for text in section.warnings:
        _add_warning(document, "Warning.", text)


def _add_figure(document: Document, block: FigureBlock) -> None:
    holder = document.add_paragraph()
    holder.alignment, holder.paragraph_format.keep_with_next = WD_ALIGN_PARAGRAPH.CENTER, True
    picture = holder.add_run().add_picture(io.BytesIO(block.figure.png))
    scale = min(1.0, _TEXT_WIDTH / picture.width, _TALLEST_FIGURE / picture.height)
    picture.width, picture.height = (
        Length(round(picture.width * scale)),
        Length(round(picture.height * scale)),
    )
    _add_caption(document, "Figure", block.number, block.figure.caption).paragraph_format.space_after = Pt(12)


def _column_widths(block: TableBlock, points: float) -> list[float]:
    """In millimetres: what each column's longest cell needs, even if a wide font stands in for Calibri."""
    return [
        2 * _CELL_MARGIN
        + 0.6
        + 0.228
        * points
        * max(2, *(len(row[place]) for row in block.rows), *(1.12 * len(word) for word in heading.split()))
        for place, heading in enumerate(block.headings)
    ]


def _fitted(block: TableBlock) -> tuple[str, list[Length]]:
    """The style and the widths with which a table fits the page. Long texts wrap before the type shrinks."""
    for style, points in _TABLE_STYLES.items():  # noqa: B007 - the last is used if none fits
        needs = _column_widths(block, points)
        while sum(needs) > _TEXT_WIDTH.mm and (wordy := [k for k, need in enumerate(needs) if need > 42]):
            needs[max(wordy, key=needs.__getitem__)] *= 0.97
        if sum(needs) <= _TEXT_WIDTH.mm:
            break
    return style, [Mm(need * min(1, _TEXT_WIDTH.mm / sum(needs))) for need in needs]


def _rules(*sides: str, tag: str) -> BaseOxmlElement:
    borders = _element(tag)
    borders.extend(_element(side, val="single", sz="6", color=str(_INK)) for side in sides)
    return borders


def _add_table(document: Document, block: TableBlock) -> None:
    _add_caption(document, "Table", block.number, f"{block.title}.").paragraph_format.keep_with_next = True
    table, (style, widths) = document.add_table(0, len(block.headings)), _fitted(block)
    text_style, margins = document.styles[style].style_id, _element("tblCellMar")
    margins.extend(_element(side, w=str(Mm(_CELL_MARGIN).twips), type="dxa") for side in ("left", "right"))
    table.autofit = False
    # Word insists on the order of a table's properties: borders, layout, margins.
    layout = table._tbl.tblPr.find(qn("w:tblLayout"))
    layout.addprevious(_rules("top", "bottom", tag="tblBorders"))
    layout.addnext(margins)
    for column, width in zip(table.columns, widths, strict=True):
        column.width = width
    for place, texts in enumerate((block.headings, *block.rows)):
        row = table.add_row()
        row._tr.get_or_add_trPr().extend([_element("cantSplit"), *([] if place else [_element("tblHeader")])])
        for cell, text, numeric in zip(row.cells, texts, block.numeric, strict=True):
            paragraph = cell.paragraphs[0]
            # Setting a style by its name searches all the styles, for each cell.
            paragraph._p.style = text_style
            paragraph.add_run(text).bold = None if place else True
            if numeric:
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
            if len(block.rows) <= _KEPT_WHOLE or place in (0, len(block.rows)):
                paragraph.paragraph_format.keep_with_next = True
            if not place:
                cell._tc.get_or_add_tcPr().append(_rules("bottom", tag="tcBorders"))
    document.add_paragraph(block.note, "Table Note")


def _add_pairs(document: Document, heading: str, pairs: Iterable[tuple[str, str]]) -> None:
    document.add_heading(heading, 2)
    for name, text in pairs:
        document.add_paragraph(name, "Table Text").paragraph_format.keep_with_next = True
        document.add_paragraph(text, "Command")
