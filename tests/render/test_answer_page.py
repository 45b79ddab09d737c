"""The layout of findings over their evidence."""

from hypothesis import given, settings
from hypothesis import strategies as st
from rich.cells import cell_len

from compahtui.core.finding import Finding
from compahtui.render.answer_page import answer_page
from compahtui.render.views import Listing
from tests.render.sample_views import biplot, listing

ZONES = Finding(
    "Zone", "shown", 0.001, "The zones differed (p = 0.001). " + "Inner had the most worms. " * 19
)
SPREAD = Finding("spread", "not shown", 0.4, "Spread was not shown to differ. It was much alike.")
PAIRS = Listing(
    "Pairs",
    ("Pair", "F", "p (Holm)", "Most typical"),
    [(f"In v Out {k}", 13.2134 / k, 0.0004 * k, "Capitella capitata (Fabricius, 1780)") for k in range(1, 7)],
)


def texts(findings, evidence, size, further=()):
    return ["".join(text for text, _ in line) for line in answer_page(findings, evidence, further, size)]


def test_a_small_window_shows_each_headline_and_the_table_beside_the_chart():
    lines = texts([ZONES, SPREAD], [PAIRS, biplot()], (78, 14))
    assert lines[:2] == ["✓ The zones differed (p = 0.001).", "– Spread was not shown to differ."]
    assert lines[4].startswith("In v Out 1  13.21    0.0004  Capitella cap")
    assert all(" │ " in line for line in lines[3:14])
    assert " ".join(" ".join(lines[14:]).split()).count("Inner had the most worms.") == 19


def test_only_the_first_headline_is_bright():
    page = answer_page([ZONES, SPREAD], [PAIRS], (), (24, 60))
    bright = " ".join(text for line in page for text, role in line[1:] if role == "finding" and text)
    assert bright == "The zones differed (p = 0.001)."


def test_many_findings_are_listed_by_their_verdicts():
    verdicts = {"Mud": "shown", "Depth": "not shown", "Salt": "shown", "Heat": "cannot tell"}
    findings = [Finding(key, verdict, None, SPREAD.text) for key, verdict in verdicts.items()]
    lines = texts([SPREAD, *findings], [PAIRS, biplot()], (78, 12))
    assert lines[1] == "✓ " + SPREAD.headline
    assert lines[3] == "✓ Significant: Salt  ? Cannot tell: Heat"


def test_further_tables_take_only_room_that_is_spare():
    def shown(height):
        return any("Caswell's V" in line for line in texts([SPREAD], [PAIRS], (150, height), [listing()]))

    assert (shown(12), shown(40)) == (False, True)


def test_a_table_that_is_cut_short_names_its_view():
    assert "… more in Pairs" in texts([], [PAIRS], (30, 20))


@settings(max_examples=40, deadline=None)
@given(st.integers(12, 170), st.integers(0, 50), st.integers(0, 14))
def test_no_line_is_too_wide_and_no_finding_is_lost(width, height, count):
    findings = [Finding("", "shown", 0.01, f"Taxon{k}x rose. It rose{k}x far.") for k in range(count)]
    lines = texts(findings, [listing(), PAIRS, biplot()], (width, height))
    assert max(map(cell_len, lines)) <= width
    assert all(f"rose{k}x" in " ".join(lines) for k in range(count))


def test_a_verdict_that_holms_correction_undoes_is_listed_apart():
    holm = {"Mud": 0.004, "Depth": 0.004, "Carbon": 0.07, "Salt": 0.01}
    findings = [Finding(key, "shown", 0.02, SPREAD.text, holm_p=p) for key, p in holm.items()]
    lines = texts([SPREAD, *findings], [PAIRS, biplot()], (78, 12))
    assert lines[3] == "✓ Significant: Salt  ✓ Only before Holm: Carbon"
