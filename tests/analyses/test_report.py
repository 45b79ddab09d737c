import hashlib
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import compahtui
from compahtui.analyses.methods.references import REFERENCES
from compahtui.analyses.run.grouping import Grouping
from compahtui.analyses.run.report import report_lines
from compahtui.core.cluster.strategies import STRATEGIES
from compahtui.core.data.matrix import Matrix
from compahtui.core.options import Options
from compahtui.core.prepare.standardizations import STANDARDIZATIONS
from compahtui.core.prepare.transformations import TRANSFORMATIONS
from compahtui.core.resemblance import INDICES
from compahtui.core.shell_words import unescaped
from compahtui.files.opening import open_source
from compahtui.files.source import Source
from compahtui.render.text.command_lines import command_lines
from compahtui.render.text.triangle import triangle_lines
from compahtui.render.text.widths import cell_width
from tests.analyses.calling import make_run

needs_bash = pytest.mark.skipif(not shutil.which("bash") or sys.platform == "win32", reason="needs bash")


def run_of(path, grouping=None, **options):
    return make_run(open_source(Source(Path(path))), Options(**options), grouping or Grouping())


def sections(text):
    parts = re.split(r"\n\n([A-Z][A-Z ]+)\n\n", text)
    return dict(zip(parts[1::2], parts[2::2], strict=True))


def report(run):
    return sections("\n".join(report_lines(run)))


def test_a_report_says_what_was_read_and_how_it_was_analysed(samples):
    parts = report(run_of(samples / "dune.csv", nessm=16, clusm=6))
    assert hashlib.sha256((samples / "dune.csv").read_bytes()).hexdigest() in parts["DATA"]
    assert [line[:12].strip() for line in parts["OPTIONS"].splitlines()] == [
        each.label for each in Options.declared().values()
    ]
    assert re.search(r"SIMOPT +15 +CNESS", parts["OPTIONS"])
    assert re.search(r"As read +20 +30 +685\nAnalysed +19 +30 +670", parts["TOTALS"])
    assert "Meadow 17" in parts["DROPPED"]
    assert re.findall(r"\[(.*)\]", parts["WARNINGS"])[:2] == ["incompatible-strategy", "samples-dropped"]
    assert "Cophenetic correlation: 0." in parts["FUSIONS"]
    assert "Class limits" in parts["TREE"]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, ["FUSIONS", "TREE"]),
        (
            {"predd": 1, "prtrd": 2, "prstd": 3, "prsmm": 3},
            ["EDITED DATA", "TRANSFORMED DATA", "STANDARDIZED DATA"],
        ),
        ({"prstd": 4, "prsmm": 5, "ptree": 0}, ["FUSIONS"]),
        ({"prsmm": 4, "prncl": 0}, ["MATRIX"]),
    ],
)
def test_the_options_decide_what_is_printed(samples, options, expected):
    titles = list(report(run_of(samples / "RANGE.DAT", simopt=7, **options)))
    assert titles[titles.index("DROPPED") + 1 : -2] == expected


def test_the_manuals_numbers_are_printed(samples):
    parts = report(run_of(samples / "LT.DAT", prsmm=1, predd=1))
    assert re.findall(r"(?m)^ +\d +(\d\.\d+)", parts["FUSIONS"])[:5] == [
        "0.5790",
        "0.6570",
        "0.8465",
        "0.9060",
        "0.9674",
    ]
    assert parts["MATRIX"].splitlines()[5].split() == ["T4", "1.030", "0.964", "1.390"]
    assert "not used on a distance matrix" in parts["OPTIONS"]
    canberra = report(run_of(samples / "CANBERRA.DAT", simopt=5, canberra_replace_zeros=True))
    assert re.search(r"CMZERO used +0\.2 ", canberra["OPTIONS"])


@pytest.mark.parametrize("mode", ["q", "r"])
def test_no_line_is_wider_than_132_columns(mode):
    long, path = "底生 long " * 25, Path("n" * 135 + ".csv")
    rows = [f"{long}{row},{row + 1},{row * row}e12,1e-9,{7 - row}" for row in range(6)]
    path.write_text(
        "\n".join([f"Sample,{','.join(long + each for each in 'ABCD')}", *rows]), encoding="utf-8"
    )
    run = run_of(
        path, Grouping(cut=2), simopt=7, mode=mode, predd=1, prstd=1, stand=(1, 8, 5), prsmm=1, classes=35
    )
    # The shells of Windows have no way to continue a line in common, so there the command is whole.
    lines = [line for line in report_lines(run) if not (os.name == "nt" and "compahtui run" in line)]
    assert max(map(cell_width, lines)) <= 132


@needs_bash
def test_the_printed_command_makes_the_same_report(samples):
    shutil.copy(samples / "dune.csv", "O'Brien's $dune.csv")
    shutil.copy(samples / "COMM-R.DAT", "COMM.DAT")
    options = {"trans": 4, "stand": (1, 8), "simopt": 17, "clusm": 6, "beta": -0.5, "dummy": 0.5, "prsmm": 1}
    run = run_of("O'Brien's $dune.csv", Grouping(cut=3, label_by="Management"), **options)
    text = "".join(line + "\n" for line in report_lines(run))
    command = sections(text)["TO REPEAT THIS RUN"]
    assert "\\\n" in command
    script = f'compahtui() {{ {shlex.quote(sys.executable)} -m compahtui "$@"; }}\n{command} --out again.txt'
    subprocess.run(["bash", "-c", script], check=True, capture_output=True)
    assert Path("again.txt").read_bytes() == text.encode()


@needs_bash
@settings(max_examples=25)
@pytest.mark.skipif(os.name == "nt", reason="needs a POSIX shell")
@given(
    st.lists(
        st.text("-a '\\$\n\x1b底{u+}1", max_size=8) | st.just("--flag") | st.just("it's 底 " * 30),
        max_size=12,
    )
)
def test_a_shell_takes_back_the_words_of_a_wrapped_command(words):
    lines = list(command_lines(["printf", "%s\\0", "start", *words], 40, 132))
    assert all(cell_width(line) <= 132 and line.isprintable() for line in lines)
    printed = subprocess.run(
        ["bash"], input="\n".join(lines).encode(), check=True, capture_output=True
    ).stdout
    assert unescaped(printed.decode().split("\0")[1:-1]) == words


@pytest.mark.parametrize("stem", ["S", "A rather long label "])
def test_the_blocks_of_a_triangle_hold_every_pair_in_its_place(stem):
    rows, columns = np.tril_indices(30, -1)
    matrix = Matrix((rows + 1) * 100.0 + columns + 1, tuple(f"{stem}{item}" for item in range(1, 31)))
    found = []
    for block in "\n".join(triangle_lines(matrix, 80)).split("\n\n"):
        heading, *lines = block.split("\n")
        for line in lines:
            row = int(re.search(r"\d+", line)[0])
            for cell in re.finditer(r"\d{3,}", line):
                assert int(cell[0]) == 100 * row + int(re.search(r"\d+$", heading[: cell.end()])[0])
                found.append(int(cell[0]))
    assert sorted(found) == matrix.lower.tolist()


def test_every_source_has_its_reference():
    sources = {each.source for each in (*TRANSFORMATIONS, *STANDARDIZATIONS, *INDICES, *STRATEGIES)} - {""}
    assert sources <= REFERENCES.keys()
    for source, reference in REFERENCES.items():
        assert all(word in reference for word in source.replace(" et al.", "").split())


def test_the_methods_paragraph(samples):
    run = run_of(samples / "dune.csv", Grouping(cut=4), ndrop=1, trans=4, stand=8, simopt=6, clusm=6, dummy=1)
    paragraph = run.result().methods.text
    for phrase in (
        "30 species in 20 samples",
        "fewer than 2 samples",
        "fourth-root transformed, then divided by each sample's total",
        "Bray-Curtis similarity (Bray and Curtis 1957)",
        "flexible linkage (β = −0.25; Lance and Williams 1967)",
        "cut into 4 groups",
    ):
        assert phrase in paragraph
    assert [each.split(",")[0] for each in run.result().methods.references] == [
        "Bray",
        "Clarke",
        "Gallagher",
        "Lance",
        "Sokal",
    ]


def test_the_methods_paragraph_gives_the_m_that_was_used(samples):
    run = run_of(samples / "dune.csv", nessm="auto")
    assert f"CNESS (m = {run.pipeline.consensus.m};" in run.result().methods.text


def _run_of_families(**settings):
    values = [[9, 1, 0, 0], [8, 0, 0, 0], [0, 0, 7, 0], [0, 0, 6, 50]]
    families = ["Spionidae", "Capitellidae", "Nuculidae", "Oligochaeta"]
    factors = {"Depth": ["a", "b", "a", "b"], "Zone": ["in", "in", "out", "out"]}
    table = compahtui.make_table(values, species=families, factors=factors)
    return compahtui.run(table, simopt=6, cut=2, **settings)


def test_families_are_called_taxa():
    assert "4 taxa in 4 samples" in _run_of_families().methods


def test_a_taxon_in_one_sample_is_not_characteristic():
    assert [row[1] for row in _run_of_families().tables["species"].rows] == ["Spionidae", "Nuculidae"]


def test_a_marked_tree_is_tabulated_against_its_marks():
    assert _run_of_families(mark_by="Zone").tables["cross-table"].headings[0] == "Zone"
