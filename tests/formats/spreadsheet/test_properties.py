"""Whatever the bytes, the reader gives data or its own error; and a table survives any way of saving it."""

import csv
import gzip
import io
from contextlib import suppress

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from compahtui.core.data.table import Table
from compahtui.core.errors import CompahError
from compahtui.formats.archives import unpacked
from compahtui.formats.spreadsheet.factor_sheet import read_factors
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.formats.spreadsheet.reader import Attempt
from compahtui.formats.spreadsheet.sheets import Sheets
from tests.formats.spreadsheet.sheets import CLEAN, SAMPLES, clean_rows, read, xlsx

FILES = [
    CLEAN.encode(),
    CLEAN.encode("utf-16"),
    gzip.compress(CLEAN.encode(), mtime=0),
    xlsx({"Counts": clean_rows()}),
    b"Title;;\n;Site;A;;B\nFamily;Taxon;1;2;1\nX;Abra alba;1,5;;3\n;Spio sp.;1.234;2;-\n"
    b";Total;3;2;3\n\nBlk;;1;1;2\n",
    b'"a" "b"\n"S 1" 1 2\n"S 2" 3 4\n',
    b"Station,Rep,Taxon,Count\n1,a,Abra alba,2\n1,b,Abra alba,3\n2,a,Spio sp.,1\n",
    b",A,B,C\nA,0,1,2\nB,1,0,3\nC,2,3,0\n",
    b"0\n1\t0\n2\t3\t0\n",
]
PIECES = [
    b"",
    b",",
    b";",
    b"\t",
    b" ",
    b'"',
    b"\n",
    b"\n\n",
    b"\r",
    b"\0",
    b"\xff",
    b"#",
    b"-",
    b"9e307",
    b"Total",
]
CELLS = ["", "", "0", "1", "2", "1.5", "1,234", "1e308", "-", "+", "NA", "A", "B", "Abra alba", "# c", "007"]
CELLS += ["Sample", "Species", "Count", "Total", "Depth", "Site", "Date", "Genus", "ID", "occurrenceID"]
LAYOUTS = st.fixed_dictionaries(
    {},
    optional={
        "samples_in": st.sampled_from(["rows", "columns"]),
        "header_row": st.integers(0, 4),
        "shape": st.sampled_from(["table", "long", "matrix"]),
        "long": st.sampled_from(["1,2,3", "1,2", "2+3,1,4"]),
        "treat": st.just(("+=1", "NA=0", "A=2")),
        **dict.fromkeys(
            ("label", "factor", "ignore", "counts", "factor_row", "ignore_row", "counts_row"),
            st.sampled_from(["1", "2", "2-3"]),
        ),
    },
).flatmap(
    lambda flags: st.sets(st.sampled_from([*flags, "sheet"]), max_size=2).map(
        lambda kept: {name: flags.get(name) for name in kept}
    )
)


def check_data_or_our_error(content, layout):
    with suppress(CompahError):
        read_factors(unpacked(content, "f"), "f", None, (*SAMPLES, "A"), {"Sample": ("A1", "A1", "x", "y")})
    attempt = None
    try:
        attempt = Attempt(Sheets(unpacked(content, "f"), "f"), layout)
        data = attempt.read().data
    except CompahError as error:
        assert "\x1b" not in str(error)
        assert attempt is None or all(odd.times for odd in attempt.odd_texts())
        return
    if isinstance(data, Table):
        assert data.values.shape == (len(set(data.samples)), len(set(data.species)))
        assert data.values.size
        assert np.isfinite(data.values).all()
        assert all(len(values) == len(data.samples) for values in data.factors.values())
        assert all(len(values) == len(data.species) for values in data.taxonomy.values())
    else:
        assert len(data.lower) == len(data.labels) * (len(data.labels) - 1) // 2
        assert np.isfinite(data.lower).all()


@settings(max_examples=250)
@given(
    st.sampled_from(FILES),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 6), st.sampled_from(PIECES)), max_size=4),
    st.just(1.0) | st.floats(0, 1),
)
def test_mutated_and_truncated_files(content, edits, kept):
    for where, length, piece in edits:
        place = int(where * len(content))
        content = content[:place] + piece + content[place + length :]
    check_data_or_our_error(content[: int(kept * len(content))], Layout())


@settings(max_examples=200)
@given(st.lists(st.lists(st.sampled_from(CELLS), max_size=5), max_size=6), LAYOUTS)
def test_any_cells_under_any_layout(rows, flags):
    check_data_or_our_error("\n".join(map("\t".join, rows)).encode(), Layout(**flags))


@given(
    st.integers(0, 2**32),
    st.tuples(st.integers(1, 9), st.integers(2, 9)),
    st.sampled_from(",;\t"),
    st.fixed_dictionaries(
        dict.fromkeys(["turned", "title", "totals", "blanks", "commas", "factor"], st.booleans())
    ),
)
def test_a_table_survives_its_layout(seed, shape, separator, style):
    values = np.random.default_rng(seed).integers(0, 6, shape) / 4
    values[0], values[:, 0] = values[0] + 1, values[:, 0] + 1
    samples, species = [f"St {k}" for k in range(shape[0])], [f"Spio sp. {k}" for k in range(shape[1])]
    shown = np.column_stack([values, values.sum(axis=1)]) if style["totals"] else values

    def spelt(value):
        return "" if style["blanks"] and not value else f"{value:g}".replace(".", ".,"[style["commas"]])

    rows = [["Species" if style["turned"] else "Sample", *species, *["Total"] * style["totals"]]]
    rows += [[sample, *map(spelt, row)] for sample, row in zip(samples, shown, strict=True)]
    if style["factor"]:
        rows = [[row[0], "Depth" if place == 0 else "12", *row[1:]] for place, row in enumerate(rows)]
    stream = io.StringIO("Harbour survey\n\n" * style["title"])
    stream.seek(0, io.SEEK_END)
    csv.writer(stream, delimiter=separator).writerows(zip(*rows, strict=True) if style["turned"] else rows)
    table = read(stream.getvalue().encode()).data
    assert (list(table.samples), list(table.species)) == (samples, species)
    assert table.values.tolist() == values.tolist()
