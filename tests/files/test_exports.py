import csv
import errno
import io
import subprocess
import sys
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from Bio import Phylo

from compahtui.core.errors import OutputError
from compahtui.files.exports import check_extension, export_view, export_views, extensions, view_names
from compahtui.files.targets import WouldOverwrite, check_targets
from compahtui.formats.writing import atomic
from compahtui.render.tables import fusions_listing
from compahtui.render.views import Document
from tests.render import sample_views as samples
from tests.render.sample_views import DRAWN, LEVELS, ODD, tree_view

NEWICK = Path("tree.nwk")


def as_csv(view):
    export_view(view, Path("out.csv"))
    return read_csv()


def read_csv():
    with Path("out.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


@pytest.mark.parametrize(("index", "levels"), [("cness", LEVELS), ("bray-curtis", 1 - np.array(LEVELS))])
def test_newick_gives_the_labels_and_the_distance_of_each_fusion(index, levels):
    assert export_view(tree_view(index=index, levels=levels), NEWICK) == ()
    with NEWICK.open(encoding="utf-8") as file:
        tree = Phylo.read(file, "newick")
    leaves = {leaf.name: leaf for leaf in tree.get_terminals()}
    assert tuple(leaves) == DRAWN
    joins = {(0, 2): 0.1, (3, 4): 0.2, (0, 1): 0.3, (1, 2): 0.3, (3, 5): 0.5, (4, 5): 0.5}
    for first, second in combinations(range(6), 2):
        path = tree.distance(leaves[ODD[first]], leaves[ODD[second]])
        assert path == pytest.approx(2 * joins.get((first, second), 0.9))


@pytest.mark.parametrize(
    "label", ["A_1", "=1+1", "St 1", "O'Brien (a):b", 'a"b', "{x}", "a\\b", "Île-2.5", "底生"]
)
def test_dendropy_and_biopython_read_a_newick_label_as_it_was(label):
    import dendropy

    export_view(tree_view((label, "b"), [(0, 1)], [1]), NEWICK)
    text = NEWICK.read_text(encoding="utf-8")
    assert dendropy.Tree.get(data=text, schema="newick").taxon_namespace.labels() == [label, "b"]
    assert [leaf.name for leaf in Phylo.read(io.StringIO(text), "newick").get_terminals()] == [label, "b"]


def test_a_plain_newick_label_stays_bare():
    export_view(tree_view(("Île-2.5", "b"), [(0, 1)], [1]), NEWICK)
    assert NEWICK.read_text(encoding="utf-8") == "(Île-2.5:1,b:1);\n"


def test_our_own_caption_does_not_block_a_second_export_but_an_edited_one_does():
    figure, caption = Path("t.svg"), Path("t.svg.caption.txt")
    export_view(tree_view(), figure)
    figure.rename("first.svg")
    check_targets([figure], [], overwrite=False)
    caption.write_text("Figure 1. My own words.", encoding="utf-8")
    with pytest.raises(WouldOverwrite, match="caption"):
        check_targets([figure], [], overwrite=False)


def test_a_reversal_is_a_negative_branch_but_rounding_is_not():
    (notice,) = export_view(tree_view("abc", [(0, 1), (0, 2)], [1, 0.75]), NEWICK)
    assert notice.code == "negative-branches"
    assert NEWICK.read_text(encoding="utf-8") == "((a:1,b:1):-0.25,c:0.75);\n"
    assert export_view(tree_view("abc", [(0, 1), (0, 2)], [0.1 + 0.2, 0.3]), NEWICK) == ()


def test_a_long_chain_needs_no_recursion():
    export_view(samples.chain_view(5000), NEWICK)
    assert NEWICK.read_text(encoding="utf-8").startswith("(" * 4999 + "S0:0.1,S1:0.1)")


def test_a_fusion_at_no_finite_distance_is_refused():
    with pytest.raises(OutputError, match="no finite distance"):
        export_view(tree_view("abc", [(0, 1), (0, 2)], [1, -0.5], "inverse-euclidean"), NEWICK)


def test_a_tree_as_csv_is_its_fusions():
    headings, *rows = as_csv(tree_view())
    assert tuple(float(row[headings.index("Level")]) for row in rows) == LEVELS


def test_a_chart_as_csv_is_its_points():
    assert as_csv(samples.biplot())[:2] == [
        ["Series", "Label", "Across", "Upward"],
        ["_inner", "'=1+1", "0", "1"],
    ]
    headings, *rows = as_csv(samples.every_kind())
    assert headings == ["Series", "Across", "Upward", "Upper edge", "Depth", "ln P"]
    assert len(rows) == 3 * 4 + 2 * 4
    assert rows[1] == ["envelope", "10", "1", "6", "", ""]
    assert rows[11] == ["Depth", "1000", "4", "", "30", ""]
    assert rows[13] == ["ln P", "10", "1", "", "", "2"]


def test_a_two_way_table_is_in_the_order_of_its_trees():
    headings, *rows = as_csv(samples.two_way())
    assert headings[2:] == list(DRAWN[1:])
    assert rows[1] == ["Nucula", "2", "8", "5", "11", "14", "17"]


def test_a_workbook_has_a_sheet_for_each_view_and_the_fusions_once():
    tree, values = tree_view(), np.random.default_rng(1).random((6, 6))
    views = [tree, fusions_listing(tree.tree, tree.index), samples.grid(values, ODD, ODD), samples.listing()]
    export_views(iter(views), Path("all.xlsx"))
    book = openpyxl.load_workbook("all.xlsx")
    assert book.sheetnames == ["Fusions", "Matrix", "Caswell's V"]
    rows = [(label, *row) for label, row in zip(ODD, values.tolist(), strict=True)]
    assert list(book["Matrix"].values) == [("Sample", *ODD), *rows]
    assert list(book["Caswell's V"].values)[-1][0] == "A note."


def test_the_first_view_that_suits_is_taken_unless_one_is_picked():
    views = [
        Document("Report", ["text"]),
        samples.listing(),
        samples.grid(np.ones((1, 1))),
        samples.listing(),
    ]
    assert view_names(views) == ["report", "caswells-v", "matrix", "caswells-v-2"]
    for pick, heading in [(None, "V"), ("Matrix", "C0"), ("mat", "C0"), ("caswells-v", "V")]:
        export_views(views, Path("out.csv"), pick)
        assert read_csv()[0][1] == heading
    with pytest.raises(OutputError, match="Choose from: report, caswells-v, matrix"):
        export_views(views, Path("out.csv"), "cas")
    with pytest.raises(OutputError, match=r'"Report" as out.csv.* \.txt'):
        export_views(views, Path("out.csv"), "report")
    with pytest.raises(OutputError, match=r"Nothing .* \.txt \.csv"):
        export_views(views, NEWICK)


@pytest.mark.parametrize("name", ["tree.doc", "tree"])
def test_an_unknown_extension_lists_the_known(name):
    check_extension(Path("TREE.SVG"))
    with pytest.raises(OutputError, match=r"\.svg \.pdf"):
        check_extension(Path(name))


@pytest.mark.parametrize(
    "view",
    [
        tree_view(),
        samples.biplot(),
        samples.two_way(),
        samples.listing(),
        samples.grid(np.eye(2)),
        Document("Report", ["=text"]),
    ],
    ids=lambda view: view.title,
)
def test_every_extension_that_is_offered_works(view):
    starts = {
        ".svg": b"<?xml",
        ".pdf": b"%PDF",
        ".png": b"\x89PNG",
        ".xlsx": b"PK",
        ".nwk": b"(",
        ".tre": b"(",
    }
    for extension in extensions(view):
        export_view(replace(view, title="É <1>"), path := Path("out" + extension.upper()))
        content = path.read_bytes()
        assert content
        assert content.startswith(starts.get(extension, b""))


def test_the_heavy_libraries_wait_until_they_are_needed():
    script = "import sys, compahtui.files.exports; print({'matplotlib', 'xlsxwriter'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


@pytest.mark.parametrize("extension", [".pdf", ".png", ".svg", ".csv", ".txt", ".xlsx"])
def test_a_disk_that_fills_midway_gives_a_message(extension, monkeypatch):
    class Full(io.FileIO):
        def write(self, content):
            if self.tell() + len(content) > 1000:
                raise OSError(errno.ENOSPC, "")
            return super().write(content)

    monkeypatch.setattr(atomic, "_open_nameless", lambda _: Full("draft", "w+"))
    with pytest.raises(OutputError, match="the disk is full"):
        export_view(samples.grid(np.random.default_rng(1).random((12, 12))), Path("out" + extension))
    assert not Path("out" + extension).exists()
