import datetime
import io
import struct
import zipfile

import pytest
import xlsxwriter

from compahtui.core.errors import DataError
from compahtui.formats.spreadsheet.workbooks.binary import scan_xls
from tests.files.test_opening import zipped
from tests.formats.spreadsheet.sheets import SPECIES, assert_is_the_survey, clean_rows, codes, read, xlsx


def test_the_sheet_with_the_table_is_found():
    reading = read(xlsx({"Read me": [["Counts per grab"]], "Counts": clean_rows(), "Spare": []}))
    assert_is_the_survey(reading)
    assert codes(reading) == []


def test_a_choice_among_tables_is_said():
    content = xlsx({"Sediment": [["Sample", "Mud"], ["A1", 3], ["A2", 4]], "Counts": clean_rows()})
    assert_is_the_survey(read(content))
    assert (codes(read(content)), read(content).in_doubt) == (["sheet-assumed"], True)
    assert read(content, sheet="sediment").data.species == ("Mud",)
    with pytest.raises(DataError, match="one of Sediment and Counts"):
        read(content, sheet="Biomass")


def test_merged_cells_dates_and_numbers_as_labels():
    may = datetime.datetime(2019, 5, 1)
    rows = [["Plot", "Soil", "Date", "Grazed", *SPECIES]]
    rows += [
        [1, "clay", may, True, 4, 0, 9],
        [2, None, may, False, 3, "12", 5],
        [3, "peat", may, True, 1, 6, None],
    ]
    reading = read(xlsx({"Data": rows}, lambda book: book.active.merge_cells("B2:B3")))
    assert_is_the_survey(reading, ("1", "2", "3"))
    assert reading.data.factors == {
        "Soil": ("clay", "clay", "peat"),
        "Date": ("2019-05-01",) * 3,
        "Grazed": ("TRUE", "FALSE", "TRUE"),
    }


def test_a_stored_number_is_never_ambiguous():
    rows = clean_rows()
    rows[1][1] = 1.234
    assert read(xlsx({"Data": rows})).data.values[0, 0] == 1.234


@pytest.mark.parametrize(("cell", "shown"), [("#DIV/0!", "#DIV/0!"), ("=1+2", "#UNCALCULATED")])
def test_an_error_or_a_bare_formula_is_not_a_zero(cell, shown):
    rows = clean_rows()
    rows[3][3] = cell
    with pytest.raises(DataError, match=rf'row 4 \(B1\), column D \(Spio filicornis\): "{shown}"'):
        read(xlsx({"Data": rows}))


def test_a_cell_far_away_is_refused_before_it_is_allocated():
    def stray(book):
        book["Vast"]["XFD1048576"] = 1

    content = xlsx({"Vast": clean_rows(), "Counts": clean_rows()}, stray)
    with pytest.raises(DataError, match="1,048,576 × 16,384 is too large"):
        read(content, sheet="Vast")
    assert_is_the_survey(reading := read(content))
    assert "sheet Vast: a table of 1,048,576 × 16,384 is too large" in reading.notices[0].message


def ods(rows):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Counts">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return stream.getvalue()


def ods_row(cells, times=1, across=1):
    def cell(value):
        kind = 'string"' if isinstance(value, str) else f'float" office:value="{value}"'
        repeat = f'table:number-columns-repeated="{across}"'
        typed = f'office:value-type="{kind}><text:p>{value}</text:p></table:table-cell>'
        return f"<table:table-cell {repeat}/>" if value is None else f"<table:table-cell {repeat} {typed}"

    return (
        f'<table:table-row table:number-rows-repeated="{times}">{"".join(map(cell, cells))}</table:table-row>'
    )


def test_ods_with_its_usual_empty_end():
    assert_is_the_survey(read(ods("".join(map(ods_row, clean_rows())) + ods_row([None], 1_048_000, 1024))))


def test_ods_repeats_are_refused_unexpanded():
    with pytest.raises(DataError, match="too large"):
        read(ods(ods_row([1], 10**9, 1000)))


def test_xls_records_give_the_extent_and_the_errors():
    def record(kind, body):
        return struct.pack("<2H", kind, len(body)) + body

    sheet = record(0x0809, struct.pack("<2H12x", 0x0600, 0x0010))
    sheet += record(0x0200, struct.pack("<2I2H2x", 0, 3, 0, 2))
    sheet += record(0x0205, struct.pack("<3H2B", 1, 1, 0, 0x2A, 1))
    sheet += record(0x0205, struct.pack("<3H2B", 2, 1, 0, 1, 0))
    sheet += record(0x0203, struct.pack("<3Hd", 9, 4, 0, 1.0)) + record(0x000A, b"")
    (scan,) = scan_xls(sheet + bytes(64))
    assert (scan.rows, scan.columns, scan.errors) == (10, 5, {(1, 1): "#N/A"})


@pytest.mark.parametrize(
    "content", [xlsx({"Data": clean_rows()})[:900], b"\xd0\xcf\x11\xe0" + bytes(600)], ids=["xlsx", "xls"]
)
def test_a_damaged_workbook(content):
    with pytest.raises(DataError, match="damaged"):
        read(content)


def hide(book):
    book.active.row_dimensions[3].hidden = book.active.row_dimensions[9].hidden = True
    book.active.column_dimensions["C"].hidden = True


def hidden_ods():
    rows = list(map(ods_row, clean_rows()))
    rows[2] = rows[2].replace("<table:table-row", '<table:table-row table:visibility="filter"')
    columns = '<table:table-column table:number-columns-repeated="2"/>'
    return ods(columns + '<table:table-column table:visibility="collapse"/>' + "".join(rows))


def xlsb(rows, hidden_row=None, hidden_column=None):
    """As [MS-XLSB] lays out its records."""

    def record(kind, body=b""):
        assert len(body) < 128
        return (
            (bytes([kind]) if kind < 128 else bytes([kind & 0x7F | 0x80, kind >> 7]))
            + bytes([len(body)])
            + body
        )

    def text(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    sheet = record(129) + record(148, struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1))
    if hidden_column is not None:
        sheet += (
            record(390) + record(60, struct.pack("<4IH", hidden_column, hidden_column, 0, 0, 1)) + record(391)
        )
    sheet += record(145)
    for row, cells in enumerate(rows):
        sheet += record(0, struct.pack("<2IH3BI", row, 0, 300, 0, 0x10 * (row == hidden_row), 0, 0))
        for column, cell in enumerate(cells):
            kind, value = (
                (3, b"\x07")
                if cell == "#DIV/0!"
                else (6, text(cell))
                if isinstance(cell, str)
                else (5, struct.pack("<d", cell))
            )
            sheet += record(kind, struct.pack("<2I", column, 0) + value)
    book = record(131) + record(143) + record(156, struct.pack("<2I", 0, 1) + text("rId1") + text("Counts"))
    link = 'Id="rId1" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet"'
    main = link.replace("worksheet", "officeDocument")
    return zipped(
        {
            "_rels/.rels": f'<Relationships><Relationship {main} Target="xl/workbook.bin"/></Relationships>',
            "xl/workbook.bin": book + record(144) + record(157, bytes(26)) + record(132),
            "xl/_rels/workbook.bin.rels": (
                f'<Relationships><Relationship {link} Target="worksheets/sheet1.bin"/></Relationships>'
            ),
            "xl/worksheets/sheet1.bin": sheet + record(146) + record(130),
        }
    )


@pytest.mark.parametrize(
    "content",
    [xlsx({"Counts": clean_rows()}, hide), hidden_ods(), xlsb(clean_rows(), 2, 2)],
    ids=["xlsx", "ods", "xlsb"],
)
def test_hidden_lines_are_read_with_a_warning_or_left_out(content):
    assert_is_the_survey(reading := read(content))
    (notice,) = reading.notices
    assert notice.code == "hidden-cells"
    assert "1 row (A2) and 1 column (Nucula nitidosa)" in notice.message
    assert codes(read(content, hidden="read")) == []
    skipped = read(content, **notice.fix.changes)
    assert (skipped.data.samples, skipped.data.values.tolist()) == (("A1", "B1"), [[4, 9], [1, 0]])


def test_an_error_in_xlsb_is_not_a_zero():
    rows = clean_rows()
    rows[3][3] = "#DIV/0!"
    with pytest.raises(DataError, match=r'column D .*"#DIV/0!"'):
        read(xlsb(rows))


def with_formulas(*results):
    """XlsxWriter calculates nothing: it stores 0, unless it is told the result."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate(clean_rows()):
            sheet.write_row(row, 0, cells)
        sheet.write_formula("B2", "=2+2", None, results[0])
        sheet.write_formula("C2", "=2-2", None, results[1])
    return stream.getvalue()


def test_formulas_that_were_never_calculated():
    with pytest.raises(DataError, match="#UNCALCULATED"):
        read(with_formulas(0, 0))
    assert_is_the_survey(reading := read(with_formulas(4, 0)))
    assert codes(reading) == ["formulas-uncalculated"]
    assert "first in C2" in reading.notices[0].message


@pytest.mark.parametrize(
    "content",
    [
        b"\xd0\xcf\x11\xe0" + bytes(600) + "EncryptedPackage".encode("utf-16-le"),
        b"\xd0\xcf\x11\xe0"
        + bytes(508)
        + struct.pack("<4H12x2H", 0x0809, 16, 0x0600, 5, 0x2F, 54)
        + bytes(99),
        zipped({"content.xml": b"\xff", "META-INF/manifest.xml": "<manifest:encryption-data/>"}),
    ],
    ids=["xlsx", "xls", "ods"],
)
def test_a_workbook_with_a_password(content):
    with pytest.raises(DataError, match="locked with a password"):
        read(content)
