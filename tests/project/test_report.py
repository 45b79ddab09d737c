"""What the report says, and how: its order, notes, labels, tables and the Word file."""

import json
import re
import zipfile
from dataclasses import replace
from pathlib import Path

import docx
import numpy as np
import openpyxl
import pytest
from docx.shared import Mm, Pt

from compahtui.core.data.table import Table
from compahtui.core.options import Options
from compahtui.core.pipeline import analyse
from compahtui.core.runtime import QUIET
from compahtui.project.markup import Run, TaxonItalics, note_html, note_paragraphs
from compahtui.project.overview import odd_samples
from compahtui.project.page_tables import page_table
from compahtui.render.views import Listing
from tests.project.conftest import HEAD

DESIGN = '\n[[analysis]]\nname = "use"\ncommand = "permanova"\nmodel = "Management"\npermutations = 99\n'
TREE = '\n[[analysis]]\nname = "tree"\ncommand = "run"\ncut = 3\nmark-by = "Management"\n'


def read(name="report.html"):
    return Path("out", name).read_text("utf-8")


def test_the_report_is_in_the_order_of_a_paper_and_its_summary_points_to_its_tables(project, build):
    text = '\n[[analysis]]\nname = "{}"\nnote = "Words."\n'
    project(
        text.format("Introduction") + DESIGN + DESIGN.replace('"use"', '"again"') + text.format("Discussion")
    )
    build()
    order = ["Summary", "Introduction", "Survey and design", "Results", "Discussion", "Methods", "References"]
    assert re.findall("<h2>(.*)</h2>", read()) == order
    assert re.search(r'<li>.*community differed .*; <a href="#table-2">', read())
    assert 'id="table-2"' in read()
    assert read().count("PERMANOVA (Anderson 2001)") == 1
    assert "commas" not in read()
    assert "commas" in read("record.html")


def test_labels_reach_text_tables_and_figures_but_not_the_results(project, build):
    project(TREE + DESIGN)
    plain = build("--json")
    labels = (
        '[labels]\nManagement = "Farming (kg/ha)"\nBF = "Organic"\n"Management=SF" = "Standard"\nUze = "x"\n'
    )
    project(TREE + DESIGN + labels)
    results = build("--json")
    assert results["analyses"] == plain["analyses"]
    assert [each["message"] for each in results["warnings"] if each["code"] == "labels-unused"] == [
        "[labels]: no factor, level, species or measure is called Uze. Check the spelling."
    ]
    figures = [each.read_text("utf-8") for each in Path("out/figures").glob("*.svg")]
    assert "(kg/ha) (<a" in read()
    cells = str([list(sheet.values) for sheet in openpyxl.load_workbook("out/tables.xlsx").worksheets[1:-2]])
    for text in (re.sub('base64,[^"]*', "", read()), *figures, cells):
        assert not re.search(r"\b(Management|BF|SF)\b", text)
        assert all(name in text for name in ("Farming (kg/ha)", "Organic", "Standard"))


def test_a_label_that_would_merge_two_levels_is_not_used(project, build):
    project(DESIGN + '[labels]\nBF = "HF"\n')
    assert "would be printed under one name" in build()
    assert "BF" in read()


def test_a_checked_warning_stands_only_in_the_record(project, build):
    project(DESIGN.replace("99", "9"))
    assert "With 9 permutations" in build()
    (code,) = {
        each["code"] for each in json.loads(read("results.json"))["warnings"] if "9 perm" in each["message"]
    }
    project(DESIGN.replace("99", "9") + f'[report]\nchecked = ["{code}"]\n')
    assert "With 9 permutations" not in build()
    assert "With 9 permutations" not in read()
    assert "With 9 permutations" in read("record.html")


def test_a_note_takes_emphasis_and_lists_and_nothing_else():
    note = "*Capitella* <b>x</b> ![a](b.png) [c](d) &amp;\n\n- one\n  - **two**\n\n3. three"
    assert note_html(note).startswith(
        "<p><em>Capitella</em> &lt;b&gt;x&lt;/b&gt; ![a](b.png) [c](d) &amp;amp;</p>"
    )
    paragraphs = list(note_paragraphs(note))
    assert [(each.depth, each.marker) for each in paragraphs] == [(0, ""), (1, "•"), (2, "•"), (1, "3.")]
    assert paragraphs[0].runs[0] == Run("Capitella", italic=True)
    assert paragraphs[2].runs == [Run("two", bold=True)]


def test_only_genus_and_species_are_in_italics():
    runs = TaxonItalics(["Abra alba", "Spionidae", "Nephtys sp."]).runs(
        "Abra alba, Spionidae and Nephtys sp. (Abra)"
    )
    assert [run.text for run in runs if run.italic] == ["Abra alba", "Nephtys"]


def test_a_table_has_few_digits_and_means_with_their_sd():
    rows = [("S", "A", 38.6667, 3.0551, 0.0002), ("S", "B", 2.09, 0.3, 0.0501), ("N", "A", 1234.5, None, 0.5)]
    (part,) = page_table(1, Listing("T", ("Measure", "Zone", "Mean", "SD", "p (Holm)"), rows)).parts
    assert part.rows == [
        ["S", "A", "38.7 ± 3.1", "< 0.001"],
        ["", "B", "2.09 ± 0.30", "0.0501"],
        ["N", "A", "1234", "0.500"],
    ]


def test_a_table_is_cut_only_between_groups_of_rows_and_keeps_every_column():
    rows = [(f"Group {row // 20}", *range(15)) for row in range(60)]
    table = page_table(1, Listing("T", ("Group", *"abcdefghijklmno"), rows))
    assert [len(part.rows) for part in table.parts] == [40, 40]
    assert "".join(name for part in table.parts for name in part.headings[1:]) == "abcdefghijklmno"
    assert "tables.xlsx" in table.note


def test_empty_thin_and_outlying_samples_are_named():
    places = np.array([0, 1, 2.1, 3.3, 4.4, 5.4, 6.6, 7.7, 30])
    table = Table(np.column_stack([[0.0, 4, *[50] * 7]]), tuple("ABCDEFGHI"), ("x",))
    apart = analyse(replace(table, values=1 + places[:, None]), Options(simopt="euclidean"), QUIET)
    assert re.findall(r"(\w+) sample.*?: (\w)\.", odd_samples(table, apart)) == [
        ("Empty", "A"),
        ("Thin", "B"),
        ("Outlying", "I"),
    ]


@pytest.mark.parametrize("kind", ["document", "template"])
def test_a_template_gives_its_styles_header_and_page_but_not_its_text(project, build, kind):
    house = docx.Document()
    house.add_paragraph("Last year's report")
    house.sections[0].header.paragraphs[0].text = "Acme Marine"
    house.add_section().left_margin = Mm(40)
    house.styles["Heading 1"].font.size = Pt(30)
    for name in ("Caption", "List Bullet", "Heading 2"):
        house.styles[name].delete()
    house.save("plain.docx")
    with zipfile.ZipFile("plain.docx") as plain, zipfile.ZipFile("house.docx", "w") as copy:
        for name in plain.namelist():
            copy.writestr(name, plain.read(name).replace(b"document.main+", f"{kind}.main+".encode()))
    project(DESIGN + '[report]\ntemplate = "house.docx"\n')
    build()
    made = docx.Document("out/report.docx")
    assert made.sections[0].header.paragraphs[0].text == "Acme Marine"
    assert round(made.sections[0].left_margin.mm) == 40
    assert made.styles["Heading 1"].font.size == Pt(30)
    assert "Last year" not in made.element.xml


def test_a_template_that_is_no_word_file_is_refused_before_any_work(project, build):
    project(DESIGN.replace("Management", "None") + '[report]\ntemplate = "dune.csv"\n')
    assert "cannot be read as a Word file" in build(status=1)


def test_an_edited_word_file_is_kept_and_the_new_one_is_written_beside_it(project, build):
    project(TREE, HEAD)
    build()
    made = docx.Document("out/report.docx")
    assert made.inline_shapes[0]._inline.docPr.get("descr").startswith("Dendrogram of 20 samples")
    assert made.settings.element.xpath("//*[@w:name='compatibilityMode']/@w:val") == ["15"]
    Path("out/report.docx").write_text("edited", "utf-8")
    project(DESIGN)
    for _ in range(2):
        assert "report-new.docx" in build()
    assert read("report.docx") == "edited"
    Path("out/report-new.docx").write_text("edited too", "utf-8")
    assert "report-new-2.docx" in build()


def test_labels_do_not_change_which_variables_are_drawn(samples, project, build):
    data = (samples / "estuary.csv").as_posix()
    head = f'format = 1\n[data]\nfile = "{data}"\n[labels]\nDepth = "Water depth"\n'
    project(
        '[[analysis]]\nname = "fit"\ncommand = "ordinate"\nfit = ["Depth", "Mud"]\npermutations = 9\n', head
    )
    build()
    assert ">Water depth<" in next(Path("out/figures").glob("*.svg")).read_text("utf-8")
