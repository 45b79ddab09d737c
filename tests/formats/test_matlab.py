import io
import struct
import zlib

import numpy as np
import pytest
from hypothesis import given, settings
from scipy.io import savemat
from scipy.sparse import csc_matrix
from scipy.spatial.distance import pdist, squareform

from compahtui.core.errors import DataError
from compahtui.formats.matlab import reader as matlab
from tests.formats.decks import assert_sound_or_refused, codes, damaged

BY_SPECIES = np.array([[1, 0], [0, 4], [2, 5]])
LEVELS = {"4": {"format": "4"}, "5": {}, "7": {"do_compression": True}}


def saved(level="5", **variables):
    stream = io.BytesIO()
    savemat(stream, variables, **LEVELS[level])
    # The text at the start of a level 5 file holds the time.
    return stream.getvalue() if level == "4" else b"MATLAB 5.0 MAT-file".ljust(116) + stream.getvalue()[116:]


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("kind", ["f8", "f4", "i2", "u2", "u1", "i4", "sparse"])
def test_a_matrix_has_species_as_rows(level, kind):
    content = saved(
        level, Counts=csc_matrix(BY_SPECIES * 1.0) if kind == "sparse" else BY_SPECIES.astype(kind)
    )
    assert matlab.recognises(content)
    table = matlab.read(content, "m.mat").data
    assert table.values.tolist() == [[1, 0, 2], [0, 4, 5]]
    assert (table.title, table.samples) == ("Counts", ("1", "2"))


def test_big_endian_level_4():
    content = struct.pack(">5i", 1000, 2, 2, 0, 2) + b"A\0" + struct.pack(">4d", 1, 2, 3, 4)
    assert matlab.read(content, "m.mat").data.values.tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("shape", [(1, 6), (6, 1)])
def test_a_vector_is_the_triangle_row_by_row(level, shape):
    content = saved(level, V=np.arange(1.0, 7).reshape(shape), V_labels=np.array(["a", "bé", "c", "d"]))
    matrix = matlab.read(content, "m.mat").data
    assert matrix.square()[3].tolist() == [4, 5, 6, 0]
    assert matrix.labels == ("a", "bé", "c", "d")


def test_among_several_the_first_table_opens_and_sheet_chooses():
    content = saved(m=10, V=[1.0, 2, 3], notes={"a": 1}, A=BY_SPECIES, B=2 * BY_SPECIES)
    parsed = matlab.read(content, "m.mat")
    assert (parsed.data.title, codes(parsed)) == ("A", ["several-matrices"])
    assert "B (3 × 2)" in parsed.notices[0].message
    chosen = matlab.read(content, "m.mat", "b")
    assert (chosen.data.values.sum(), chosen.notices) == (24, ())
    with pytest.raises(DataError, match=r'no matrix "C".*V \(1 × 3\)'):
        matlab.read(content, "m.mat", "C")


def test_a_symmetric_square_is_a_table_with_a_warning():
    assert codes(matlab.read(saved(D=1 - np.eye(3)), "m.mat")) == ["symmetric-table"]


def _bomb():
    """A 2 × 2 matrix whose compressed element goes on for 20 MB."""
    plain = saved(A=np.eye(2))
    packed = zlib.compress(plain[128:] + bytes(20_000_000), 1)
    return plain[:128] + struct.pack("<2I", 15, len(packed)) + packed


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: saved(A=[[1, np.nan], [3, 4]]), r"A\(1, 2\) is nan"),
        (lambda: saved(V=np.ones(5)), "no triangle has 5 values"),
        (
            lambda: saved(Z=np.eye(2) * 1j, C=np.ones((2, 2, 2)), T="text"),
            "no matrix of real numbers, only Z, C",
        ),
        (lambda: saved(A=BY_SPECIES, A_species=np.array(["a", "b"])), "3 rows, one for each label"),
        (lambda: saved("4", S=csc_matrix((99999, 99999))), "too large"),
        (lambda: saved("7", S=csc_matrix((99999, 99999))), "too large"),
        (lambda: struct.pack("<5i", 0, 99999, 99999, 0, 2) + b"A\0", "ends short"),
        (lambda: saved(A=BY_SPECIES)[:-9], "ends within"),
        (lambda: b"MATLAB 7.3".ljust(124) + b"\x00\x02IM", "save -v7"),
        (_bomb, "expands to more"),
    ],
)
def test_what_cannot_be_used_is_refused(make, cause):
    with pytest.raises(DataError, match=cause):
        matlab.read(make(), "m.mat")


def test_text_is_left_alone():
    assert not any(
        matlab.recognises("Sample,A\n1,2\n".encode(each) * 20) for each in ("ascii", "utf-16", "utf-32-le")
    )


_ORIGINALS = [
    saved(level, **variables)
    for level in LEVELS
    for variables in (
        {"A": BY_SPECIES * 1.0, "A_samples": np.array(["a", "b"])},
        {"S": csc_matrix(BY_SPECIES * 1.0)},
    )
]


@settings(max_examples=400)
@given(damaged(_ORIGINALS))
def test_a_damaged_file_gives_a_table_or_our_error(content):
    assert_sound_or_refused(matlab, content)


def test_a_sparse_logical_matrix_as_matlab_writes_it():
    present = np.array([[1, 0, 1], [0, 1, 1], [1, 1, 0]], dtype=bool)
    content = saved(Seen=csc_matrix(present))
    # MATLAB stores a byte for each value, but tags them as doubles.
    as_bytes, as_doubles = (struct.pack("<2I", code, present.sum()) + b"\x01" for code in (2, 9))
    assert content.count(as_bytes) == 1
    table = matlab.read(content.replace(as_bytes, as_doubles), "seen.mat").data
    assert table.values.tolist() == present.T.tolist()


@pytest.mark.parametrize("level", ["4", "5"])
def test_a_vector_from_pdist(level):
    distances = pdist(np.random.default_rng(1).random((9, 2)))
    content = saved(level, D=distances)
    (notice,) = matlab.read(content, "d.mat").notices
    assert notice.code == "triangle-order"
    assert "fit that better" in notice.message
    parsed = matlab.read(content, "d.mat", order=notice.fix.changes["triangle_order"])
    assert (parsed.data.square().tolist(), parsed.notices) == (squareform(distances).tolist(), ())
    assert len(matlab.read(saved(level, D=parsed.data.lower), "d.mat").notices) == (level == "5")
