import pickle

from compahtui.render.html import table_html
from compahtui.render.rows import view_rows
from compahtui.render.text.lines import view_lines
from compahtui.render.views import Heading, Listing

PAIRS = Listing("Pairs", ("Pair", Heading("p (Holm)", exported="Holm")), [("A, B", 0.5)])


def test_files_keep_the_exported_heading():
    assert next(view_rows(PAIRS)) == ["Pair", "Holm"]


def test_text_shows_the_better_heading():
    assert "p (Holm)" in "".join(view_lines(PAIRS))


def test_the_report_shows_the_better_heading():
    assert ">p (Holm)</th>" in table_html(PAIRS)


def test_both_headings_come_back_from_a_worker():
    heading = pickle.loads(pickle.dumps(PAIRS)).headings[1]
    assert (heading, heading.exported) == ("p (Holm)", "Holm")
