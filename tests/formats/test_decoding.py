import pytest

from compahtui.core.data.table import Table
from compahtui.files.opening import open_source
from compahtui.files.source import Source
from compahtui.formats.compah import writer
from compahtui.formats.decoding import decode
from compahtui.formats.spreadsheet.layout import Layout
from tests.core.stats.surveys import table_of
from tests.files.test_opening import saved

WORDS = ["Cañada", "Île", "Müller", "Bahía", "Sørensen", "O’Brien", "µm", "Öland"]


@pytest.mark.parametrize("word", WORDS)
@pytest.mark.parametrize("encoding", ["cp1252", "utf-8", "utf-16", "utf-16-be"])
def test_a_short_sheet_reads_as_it_was_written(word, encoding):
    text = f"Sample,Abra alba\r\n{word},4\r\n"
    decoded = decode(text.encode(encoding), "f")
    assert (decoded.text, decoded.notices) == (text, ())


@pytest.mark.parametrize(
    "text",
    ["BMWP,a\n1,2\n", "MZB Müritz,a\n1,2\n", "a,b\n1,2\n\x1a", "a,b\n" + "1,2\n" * 100_000 + "Île,3\n"],
    ids=["like a bitmap", "like a program", "Ctrl-Z", "a late accent"],
)
@pytest.mark.parametrize("encoding", ["cp1252", "utf-8"])
def test_what_misleads_a_detector(text, encoding):
    assert decode(text.encode(encoding), "f").text == text


def test_an_old_mac_file_is_doubted_and_the_advice_reads_it():
    content = "Sample,a\rÎle,4\r".encode("mac-roman")
    assert "mac-roman" in decode(content, "f").notices[0].template
    assert "Île" in decode(content, "f", given="mac-roman").text


def deck(labels):
    values = table_of([[1, 2], [3, 4]]).values
    path = saved("deck.dat", "")
    writer.write(path, Table(values, labels, ("a", "b")), "Survey")
    return path


@pytest.mark.parametrize("word", WORDS)
def test_a_compah_file_that_we_write_reads_back(word):
    assert open_source(Source(deck((word, "B")))).data.samples == (word, "B")


def test_a_given_encoding_overrules_in_a_compah_file():
    path = deck(("XXXXX", "B"))
    path.write_bytes(path.read_bytes().replace(b"XXXXX", "Залив".encode("cp866")))
    opened = open_source(Source(path, Layout(encoding="cp866")))
    assert (opened.data.samples[0], opened.notices) == ("Залив", ())
