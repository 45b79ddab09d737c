"""The empty Word document that a report fills: the user's template, or our own page and styles."""

import io
import zipfile
from pathlib import Path
from typing import cast

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.oxml.xmlchemy import BaseOxmlElement
from docx.shared import Mm, Pt, RGBColor
from docx.styles.style import ParagraphStyle
from docx.text.paragraph import Paragraph

from compahtui.project.reading import ProjectError

INK, _BLUE, _GREY, _BROWN = "1B252E", "0A4F78", "45525D", "7A4A00"
STYLES = {
    "Normal": (10.5, 0, 6, INK),
    "Title": (22, 0, 10, INK),
    "Heading 1": (14, 14, 4, _BLUE),
    "Heading 2": (11.5, 10, 3, _BLUE),
    "List Bullet": (10.5, 0, 4, INK),
    "List": (10.5, 0, 4, INK),
    "Caption": (9, 6, 4, INK),
    "Table Text": (8.5, 0, 1, INK),
    "Small Table Text": (7, 0, 1, INK),
    "Table Note": (8, 3, 8, _GREY),
    "Warning": (9, 0, 6, _BROWN),
    "Reference": (9, 0, 2, INK),
}
"""Each style's size, its space before and after, in points, and its colour."""
_LARGEST_TEMPLATE = 200 << 20


def element(tag: str, **attributes: str) -> BaseOxmlElement:
    named = {qn(f"w:{name}"): value for name, value in attributes.items()}
    return cast(BaseOxmlElement, OxmlElement(f"w:{tag}", named))


def add_field(paragraph: Paragraph, code: str, shown: str, *, bold: bool = False) -> None:
    """Add a number or a cross-reference that Word keeps up to date."""
    run, field = paragraph.add_run(shown), element("fldSimple", instr=code)
    run.bold = bold or None
    paragraph._p.append(field)
    field.append(run._r)


def _open_template(path: Path) -> Document:
    """A .dotx differs from a .docx only in the type that it declares."""
    copy = io.BytesIO()
    try:
        with zipfile.ZipFile(path) as original, zipfile.ZipFile(copy, "w") as changed:
            if sum(each.file_size for each in original.infolist()) > _LARGEST_TEMPLATE:
                raise ProjectError(
                    f"The template {path} expands to over {_LARGEST_TEMPLATE >> 20} MB, the limit."
                )
            for name in original.namelist():
                content = original.read(name)
                if name == "[Content_Types].xml":
                    content = content.replace(b".template.main+xml", b".document.main+xml")
                changed.writestr(name, content)
        document = docx.Document(copy)
        document.sections[-1], document.styles["Normal"]
    except ProjectError:
        raise
    except Exception as error:  # The libraries raise many kinds for a damaged file.
        raise ProjectError(
            f"The template {path} cannot be read as a Word file. Save it from Word as .docx or .dotx."
        ) from error
    return document


def _set_style(document: Document, name: str) -> None:
    if name not in document.styles:
        builtin = name.startswith(("Title", "Heading", "Caption"))
        document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, builtin).base_style = document.styles[
            "Normal"
        ]
    style, (size, before, after, colour) = cast(ParagraphStyle, document.styles[name]), STYLES[name]
    style.font.size, style.font.color.rgb = Pt(size), RGBColor.from_string(colour)
    style.font.bold, layout = name.startswith("Heading"), style.paragraph_format
    layout.space_before, layout.space_after, layout.line_spacing = Pt(before), Pt(after), 1.0
    layout.keep_with_next = name.startswith("Heading")
    for spacing in style.element.xpath(".//w:contextualSpacing"):
        spacing.getparent().remove(spacing)
    if name == "Reference":
        layout.left_indent, layout.first_line_indent = Mm(8), Mm(-8)


def empty_document(template: Path | None) -> Document:
    """Return a document with every style of a report. A template keeps its styles, header and footer."""
    document = _open_template(template) if template else docx.Document()
    body, page = document.element.body, document.sections[-1]
    for each in body.xpath("./w:p/w:pPr/w:sectPr/*[self::w:headerReference or self::w:footerReference]")[
        ::-1
    ]:
        # The last section, which alone stays, inherits what it does not set.
        if all(own.get(qn("w:type")) != each.get(qn("w:type")) for own in page._sectPr.findall(each.tag)):
            page._sectPr.insert(0, each)
    body.clear_content()
    for name in STYLES:
        if not template or (name not in document.styles and name != "List Bullet"):
            _set_style(document, name)
    if not (template and page.page_width and page.left_margin is not None and page.right_margin is not None):
        page.page_width, page.page_height = Mm(210), Mm(297)
        page.left_margin = page.right_margin = Mm(18)
        page.top_margin = page.bottom_margin = Mm(20)
    if not template:
        cast(ParagraphStyle, document.styles["Normal"]).font.name = "Calibri"
        page.footer.paragraphs[0].alignment = WD_ALIGN_PARAGRAPH.CENTER
        add_field(page.footer.paragraphs[0], "PAGE", "1")
    # Under 15, Word opens the file in compatibility mode.
    for setting in document.settings.element.xpath("w:compat/w:compatSetting[@w:name='compatibilityMode']"):
        setting.set(qn("w:val"), "15")
    return document
