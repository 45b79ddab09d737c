"""The lines that export a table are run, where their programs are installed."""

import gzip
import shutil
import subprocess
import tracemalloc
from pathlib import Path

import pytest

from compahtui.core.errors import DataError
from compahtui.files.opening import open_source
from compahtui.files.source import Source
from compahtui.formats.archives import unpacked
from tests.files.test_opening import saved, zipped

COUNTS = [[4, 0, 7], [1, 2, 0]]


def needs(*programs):
    return pytest.mark.skipif(not all(map(shutil.which, programs)), reason=f"needs {programs}")


def advice(name):
    with pytest.raises(DataError) as refusal:
        open_source(Source(Path(name)))
    return refusal.value.template.partition("\n")[2]


def values(name):
    return open_source(Source(Path(name))).data.values.tolist()


@needs("Rscript")
def test_rs_files_are_exported_by_the_line_given():
    make = """x <- matrix(c(4, 1, 0, 2, 7, 0), 2, dimnames = list(c("S1", "S2"), c("Abra", "Mya", "Spio")))
        y <- x; saveRDS(x, "my x.rds"); saveRDS(x, "z.rds", compress = "xz")
        save(x, file = "a.RData"); save(y, file = "b.rda", compress = "bzip2")"""
    subprocess.run(["Rscript", str(saved("make.R", make))], check=True)
    lines = "\n".join(map(advice, ("my x.rds", "z.rds", "a.RData", "b.rda")))
    subprocess.run(["Rscript", str(saved("export.R", lines))], check=True)
    assert [values(f"{stem}-table.csv") for stem in ("my x", "z", "x", "y")] == [COUNTS] * 4


@needs("biom", "unzip", "sh")
@pytest.mark.parametrize("name", ["my t.biom", "my t.qza"])
def test_hdf5_biom_is_converted_by_the_lines_given(name):
    saved("t.tsv", "#OTU ID\tS1\tS2\na\t4\t1\nb\t0\t2\nc\t7\t0\n")
    subprocess.run(["biom", "convert", "-i", "t.tsv", "-o", "my t.biom", "--to-hdf5"], check=True)
    members = {"7a/VERSION": "QIIME 2", "7a/data/feature-table.biom": Path("my t.biom").read_bytes()}
    saved("my t.qza", zipped(members))
    subprocess.run(["sh", "-ec", advice(name)], check=True)
    assert values("my t-json.biom") == COUNTS


@pytest.mark.parametrize(
    ("content", "line"),
    [
        (gzip.compress(b"X\n\0\0\0\3"), "write.csv(readRDS("),
        (b"\x89HDF\r\n", "biom convert"),
        (zipped({"7a/VERSION": "", "7a/data/feature-table.biom": b"\x89HDF"}), "unzip -j"),
    ],
    ids=["rds", "hdf5", "qza"],
)
def test_the_line_is_given(content, line):
    assert advice(saved("f", content)).startswith(line)


def test_too_many_gzipped_rows_are_refused_before_they_are_unpacked():
    stored = gzip.compress(b"S1,Abra alba,1\n" * 1_000_000, 1) * 30
    tracemalloc.start()
    with pytest.raises(DataError, match="1,000,000 rows"):
        unpacked(stored, "f")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100e6


def test_empty_rows_at_the_end_are_not_too_many():
    content = b"Sample,a\nS1,1\n" + b",\r\n" * 1_048_576
    assert unpacked(gzip.compress(content, 1), "f") == content
