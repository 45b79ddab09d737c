import pytest

from compahtui.core.errors import DataError
from compahtui.formats.recognise import reader_of

TABLE = (
    "#Compressed Format: groupIndex,abundance.\n#1,F1\t2,F2\t3,F3\t\n"
    "Representative_Sequence\ttotal\tF1\tF2\tF3\nseq1\t25\t2,20\t3,5\nseq2\t7\t1,7\n"
)


def read(text):
    return reader_of(text.encode()).read(text.encode(), "reads.count_table", None).data


def test_a_pair_is_a_group_and_its_count():
    table = read(TABLE)
    assert (table.samples, table.species) == (("F1", "F2", "F3"), ("seq1", "seq2"))
    assert table.values.tolist() == [[0, 7], [20, 0], [5, 0]]


@pytest.mark.parametrize(("pair", "message"), [("4,5", "not a group from 1 to 3"), ("3,4", "add up to 24")])
def test_a_line_that_cannot_be_right(pair, message):
    with pytest.raises(DataError, match=f"line 4: .*{message}"):
        read(TABLE.replace("3,5", pair))
