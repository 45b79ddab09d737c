"""Small old-style files for tests, and ways to damage them."""

import numpy as np
from hypothesis import strategies as st

from compahtui.core.data.matrix import Matrix
from compahtui.core.errors import CompahError
from compahtui.core.words import clean_text


def header(species, samples, code, title="Test"):
    return f"{species:5}{samples:5}{title:58}{code:>4}"


def deck(*lines, end="\r\n"):
    return "".join(line + end for line in lines).encode("cp437")


def codes(parsed):
    return [notice.code for notice in parsed.notices]


@st.composite
def damaged(draw, originals):
    """One of the files, cut short or with a few bytes changed, added or lost."""
    content = bytearray(draw(st.sampled_from(originals)))
    for _ in range(draw(st.integers(1, 3))):
        place = draw(st.integers(0, max(len(content) - 1, 0)))
        likely = [
            b"9",
            b"99999",
            b" ",
            b"\n",
            b"*",
            b"/",
            b"(",
            b")",
            b",",
            b"-",
            b"E",
            b"\xff\xff\xff\x7f",
            b"",
        ]
        piece = draw(st.sampled_from(likely) | st.binary(max_size=2))
        content[place : place + draw(st.sampled_from([0, 1, len(piece), len(piece), 10**6]))] = piece
    return bytes(content)


def assert_sound_or_refused(reader, content):
    reader.recognises(content)
    try:
        data = reader.read(content, "damaged.dat").data
    except CompahError as error:
        assert "damaged.dat" in str(error)
        assert clean_text(str(error)) == str(error)
        return
    if isinstance(data, Matrix):
        values, labels = data.lower, [data.labels]
        assert len(values) == len(data.labels) * (len(data.labels) - 1) // 2 > 0
    else:
        values, labels = data.values, [data.samples, data.species]
        assert values.shape == tuple(map(len, labels))
        assert values.size
    assert values.dtype == np.float64
    assert np.isfinite(values).all()
    assert all(len(set(each)) == len(each) and all(each) for each in labels)
