"""A first report, from a data file alone."""

import json
import re
import tomllib
from pathlib import Path

import numpy as np
import pytest

import compahtui
from compahtui.cli.main import main
from compahtui.core.finding import Finding
from compahtui.core.runtime import Runtime
from compahtui.files.opening import open_source
from compahtui.files.source import Source
from compahtui.project.draft import draft_project, draft_text
from compahtui.project.reading import read_project
from compahtui.project.statements import summary_text

pytestmark = pytest.mark.filterwarnings("ignore::compahtui.CompahWarning")
TAXA = "Abra alba,Mya arenaria,Nucula nitidosa,Spio filicornis"


@pytest.fixture(autouse=True)
def no_drawing(own_folders, monkeypatch):
    monkeypatch.setattr("compahtui.project.outcome.draw_figures", lambda *given: ([], ()))


def survey(headings, rows, means):
    """Write simulated counts, with these means for each row."""
    counts = np.random.default_rng(1).poisson(means) + 1
    lines = [
        f"Q{k}x,{row}{','.join(map(str, each))}"
        for k, (row, each) in enumerate(zip(rows, counts, strict=True))
    ]
    Path("s.csv").write_text("\n".join([f"Sample,{headings}{TAXA}", *lines]), "utf-8")


def page():
    return re.sub("<[^>]*>", "", Path("s-draft/report.html").read_text("utf-8")).replace("&#39;", "'")


def test_a_draft_tests_the_design_and_the_variables_and_is_built_again_where_it_is(capsys):
    rows = [f"{'Inner' if k < 6 else 'Outer'},{3.1 + 7 * k % 12}," for k in range(12)]
    survey("Zone,Depth,", rows, [[90, 9, 9, 9]] * 6 + [[9, 90, 9, 9]] * 6)
    assert main(["draft", "s.csv"]) == 0
    project = read_project(Path("s-draft/s.toml"))
    assert [each.request.analysis for each in project.entries] == [
        "run",
        "ordinate",
        "groups",
        "measure",
        "ordinate",
    ]
    assert "which look like whole counts" in page()
    assert "Inner had more Abra alba" in page()
    assert "makes 5 tests" in page()
    assert re.search("under (the other usual set-ups: )?fourth roots and raw values", page())

    before = project.path.read_bytes()
    assert main(["draft", "s.csv"]) == 1
    assert "replaces no project" in capsys.readouterr().err
    assert project.path.read_bytes() == before
    Path("s.csv").write_text(Path("s.csv").read_text("utf-8") + "0", "utf-8")
    assert any(
        line.startswith("Counts changed in 1 sample: Q11x")
        for line in compahtui.build(project.path)["changes"]
    )
    assert "fourth roots and raw values" in page()


def test_a_finding_that_presence_alone_does_not_show_is_said_to_depend_on_the_set_up():
    rows = [
        f"Q{k}x,{'Inner' if k < 6 else 'Outer'},{90 if k < 6 else 9},{20 + k},{k % 2},{k % 3}"
        for k in range(12)
    ]
    Path("s.csv").write_text("\n".join([f"Sample,Zone,{TAXA}", *rows]), "utf-8")
    compahtui.draft("s.csv")
    assert re.search(
        r"depends on the set-up\. It is shown under .*; not shown under presence/absence \(p = ", page()
    )


def test_without_factors_a_draft_has_the_tree_and_the_ordination():
    survey("", [""] * 8, [[20, 9, 9, 9]] * 8)
    made = compahtui.draft("s.csv")
    assert list(made["analyses"]) == ["Groups of similar samples", "Ordination"]
    assert made["analyses"] == json.loads(Path("s-draft/results.json").read_bytes())["analyses"]


def test_a_design_in_doubt_is_asked_first_and_the_answer_settles_it():
    rows = [f"{diet},{mouse}," for diet in ("plain", "fatty") for mouse in (1, 2, 3) for _ in range(4)]
    effects = np.repeat([[60, 9, 9, 9], [9, 60, 9, 9], [9, 9, 60, 9]] * 2, 4, axis=0)
    survey("Diet,Mouse,", rows, effects + np.repeat([[0, 0, 0, 0], [0, 0, 0, 12]], 12, axis=0))
    path = Path(compahtui.draft("s.csv", factor=["Mouse"])["project"])
    opening = page().partition("Summary")[0].replace("&#34;", '"')
    assert "The design is in doubt. Is Mouse 1" in opening
    keys = re.search(r"put (.*?) under \[data\] \(as flags: --design", opening)[1]
    keys = re.sub(r", (?=[a-z]+ = )", "\n", keys)
    path.write_text(path.read_text("utf-8").replace("[data]\n", f"[data]\n{keys}\n"), "utf-8")
    compahtui.build(path)
    assert "in doubt" not in page()


def test_a_reading_in_doubt_is_said_first_at_every_build():
    Path("s.csv").write_text("x,a,b,c\nd,19,1,10\ne,8,2,12\nf,1,9,20\ng,2,19,3\n", "utf-8")
    compahtui.build(compahtui.draft("s.csv")["project"])
    assert re.search(
        r"Check how the data were read.*samples-in = &#34;columns&#34; under \[data\]",
        page().partition("Summary")[0],
    )


def test_a_draft_that_fails_leaves_no_project():
    survey("", [""] * 8, [[20, 9, 9, 9]] * 8)
    with pytest.raises(compahtui.CompahError, match='no factor "Zone"'):
        compahtui.draft("s.csv", by="Zone")
    assert not Path("s-draft").exists()


def test_the_summary_says_when_a_finding_does_not_outlast_holms_correction():
    finding = Finding("Mud", "shown", 0.03, "It changed. More.", holm_p=0.09)
    assert (
        summary_text(finding)
        == "It changed. Given the number of tests, this may be chance (Holm's p = 0.090)."
    )


def drafted():
    path = Path("s.toml")
    return tomllib.loads(draft_text(open_source(Source(Path("s.csv"))), path))["analysis"]


def compared():
    return [each["by"] for each in drafted() if each["command"] == "groups"]


def test_a_numbered_treatment_in_incomplete_blocks_is_tested():
    survey("Block,Treatment,", [f"{k // 2 + 1},{t}," for k, t in enumerate("122334411324")], [[9] * 4] * 12)
    assert compared() == ["Treatment"]


def test_what_varies_within_blocks_is_tested_before_what_groups_them():
    rows = [f"{'low' if k < 6 else 'high'},{k // 2 + 1},{'ab'[k % 2]}," for k in range(12)]
    survey("Tide,Block,Shade,", rows, [[9] * 4] * 12)
    assert compared() == ["Shade"]


def test_another_name_for_the_treatments_is_not_fitted_as_environment():
    survey("Treatment,Gap,Cut,", [f"{a}{b},{a},{b}," for a in "pq" for b in "rs"] * 3, [[9] * 4] * 12)
    assert [each["fit"] for each in drafted() if "fit" in each] == []


def test_notes_and_who_counted_are_no_variables_of_the_environment():
    rows = [f"{'ab'[k // 6]},{'Ann' if k % 2 else 'Bo'},{3.1 + 7 * k % 12}," for k in range(12)]
    survey("Zone,Fish_Surveyor,Depth,", rows, [[9] * 4] * 12)
    assert [each["fit"] for each in drafted() if "fit" in each] == [["Depth"]]


def test_a_heading_is_printed_without_its_underscores():
    survey("Bottom_type,", ["mud,"] * 4 + ["sand,"] * 4, [[9] * 4] * 8)
    compahtui.draft("s.csv")
    assert "for each level of Bottom type." in page()
    assert "Bottom_type" not in page()


def test_a_sample_too_small_for_cness_is_named_in_plain_words_and_the_advice_keeps_it():
    survey("", [""] * 11, [[20, 9, 9, 9]] * 11)
    Path("s.csv").write_text(Path("s.csv").read_text("utf-8") + "\nSmall,3,2,1,1", "utf-8")
    made = compahtui.draft("s.csv")
    assert "leave out Small (has a total of 7, where 10 individuals are drawn from each sample)." in page()
    assert not re.search("NESSm|No sample is", page())

    advice = next(each["message"] for each in made["warnings"] if each["code"] == "samples-dropped")
    line, section = re.search(r"\((nessm = 7) under (\[\w+\])\)", advice).groups()
    path = Path(made["project"])
    path.write_text(path.read_text("utf-8").replace(section, f"{section}\n{line}"), "utf-8")
    assert "Small" in compahtui.build(path)["analyses"]["Ordination"]["labels"]


def test_a_cut_that_only_takes_off_an_outlier_is_not_said_to_contradict_the_factor():
    means = [[60, 30, 2, 2]] * 6 + [[30, 60, 2, 2]] * 5 + [[2, 2, 90, 90]]
    survey("Zone,", ["Inner,"] * 6 + ["Outer,"] * 6, means)
    compahtui.draft("s.csv")
    assert "only sets Q11x apart from the other 11 samples" in page()
    assert "closely follow" not in page()


def test_groups_that_follow_the_sites_and_not_the_treatment_are_said_to():
    rows = [f"{site},{shade},{k}," for site in ("Ayr", "Bute", "Coll") for shade in "ab" for k in (3, 1, 2)]
    survey("Site,Treatment,Gaps,", rows, np.repeat([[90, 2, 2, 2], [2, 90, 2, 2], [2, 2, 2, 90]], 6, axis=0))
    Path("s.csv").write_text(Path("s.csv").read_text("utf-8").replace("filicornis", "sp."), "utf-8")
    compahtui.draft("s.csv", by="Treatment", factor="Gaps")
    assert "3 distinct groups, which largely follow Site, and not Treatment" in page()
    assert "characterized by Spio sp.\n" in page()
    assert "1 (6), 2 (6), 3 (6)" in page()


def test_each_stage_of_a_build_fills_the_bar_itself_so_that_its_time_left_is_its_own():
    survey("Zone,", ["Inner,"] * 6 + ["Outer,"] * 6, [[20, 9, 9, 9]] * 12)
    told = []
    draft_project(Source(Path("s.csv")), None, None, {}, Runtime(lambda *given: told.append(given)))
    starts = [done for stage, done in told if stage == "Ordination (2 of 4): NMDS from random starts"]
    assert starts == sorted(starts)
    assert starts[0] < 0.5 < starts[-1]


def test_the_answer_to_a_question_names_the_factors_as_the_file_does():
    rows = [f"{diet},{mouse}," for diet in ("plain", "fatty") for mouse in (1, 2, 3) for _ in range(4)]
    effects = np.repeat([[60, 9, 9, 9], [9, 60, 9, 9], [9, 9, 60, 9]] * 2, 4, axis=0)
    survey("Diet_type,Mouse_no,", rows, effects + np.repeat([[0, 0, 0, 0], [0, 0, 0, 12]], 12, axis=0))
    compahtui.draft("s.csv", factor=["Mouse_no"])
    assert "Is Mouse no 1 in" in page()
    assert "--design Diet_type/Mouse_no --random Mouse_no" in page()


def test_the_methods_keep_to_what_was_done_when_the_options_change():
    survey(
        "Zone,",
        [f"{'Inner' if k < 6 else 'Outer'}," for k in range(12)],
        [[60, 9, 9, 0]] * 8 + [[1, 0, 0, 0]] * 4,
    )
    path = Path(compahtui.draft("s.csv")["project"])
    assert "A root keeps" in page()
    assert "CNESS. The repeats" not in page()
    path.write_text(path.read_text("utf-8").replace('trans = "sqrt"', 'trans = "none"'), "utf-8")
    assert "why-outdated" in [each["code"] for each in compahtui.build(path)["warnings"]]
    assert "A root keeps" not in page()
