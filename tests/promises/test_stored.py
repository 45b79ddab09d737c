"""Files as releases stored them. They are never rewritten: a new version gets a new file."""

import json
import os
import shutil
from pathlib import Path

import pytest

import compahtui
from compahtui.formats.spreadsheet.layout import Layout
from compahtui.session.analysis_state import AnalysisStates, method_named
from compahtui.session.storage import designs, layouts, preferences
from compahtui.session.storage.history import History

STORED = Path(__file__).with_name("stored")


def install(name, target):
    target = Path(os.environ["COMPAHTUI_STATE"], target)
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copy(STORED / name, target)


def test_run_version_1():
    install("run-1.json", "runs/00007-0a1b2c3d.json")
    (run,), problems = History().runs()
    assert (problems, run.number, run.made.year, run.nessm) == ([], 7, 2026, 10)
    assert run.options == compahtui.Options(trans=2, stand=(1, 8), simopt=6, clusm=6, beta=-0.1)
    assert (run.source.layout.treat, run.source.selection.leave_out) == (("frag=0",), ("Spio sp.",))
    assert run.labels == ("A", "B", "Île C", "D") and run.tree.pairs.tolist() == [[0, 1], [2, 3], [0, 2]]
    assert run.tree.levels.tolist() == [0.9, 0.7, 0.125] and run.cophenetic_r == 0.95
    assert run.tree_view({}).groups.tolist() == [1, 1, 2, 2] and run.supported.tolist() == [
        False,
        False,
        True,
    ]
    assert [each.label for each in run.dropped] == ["E"] and run.notices[0].code == "samples-dropped"


def test_run_version_1_has_no_analyses_and_is_saved_again_as_version_2():
    install("run-1.json", "runs/00007-0a1b2c3d.json")
    history = History()
    history.save(history.runs()[0][0])
    (run,), _ = History().runs()
    (path,) = Path(os.environ["COMPAHTUI_STATE"], "runs").iterdir()
    assert json.loads(path.read_bytes())["version"] == 2
    assert (
        run.analyses == () and run.options.stand == (1, 8) and run.tree.levels.tolist() == [0.9, 0.7, 0.125]
    )


def test_run_version_2():
    install("run-1.json", "runs/00007-0a1b2c3d.json")
    install("run-2.json", "runs/00008-1b2c3d4e.json")
    Path(os.environ["COMPAHTUI_STATE"], "runs", "00008-1b2c3d4e.baseline").touch()
    (earlier, run), problems = History().runs()
    assert not problems and run.options.stand_first and run.tree.levels.tolist() == [0.9, 0.7, 0.125]
    assert History().baseline(run.source.path).number == 8
    states = AnalysisStates()
    states.restore(run.analyses, [earlier, run])
    assert states.of(method_named("SIMPER")).settings.differences() == {"by": "Zone", "permutations": 199}
    assert states.of(method_named("NMDS")).settings.axes == 3
    assert states.of(method_named("Procrustes")).other is earlier


def test_preferences_version_1():
    install("preferences-1.json", "preferences.json")
    assert (preferences.theme(), preferences.recent_files()) == ("harbour-day", [Path("/data/survey.csv")])


def test_layout_version_1():
    shutil.copy(STORED / "layout-1.csv", "survey.csv")
    install("layout-1.json", layouts.record_path(Path("survey.csv")))
    assert layouts.recall(Path("survey.csv")) == Layout(samples_in="rows", factor=("2",), treat=("frag=0",))


def test_comm_dat_version_1():
    expected = compahtui.Options(stand=(1, 8), nessm="auto", dummy=0.5, classes=30, beta=-0.123456789)
    assert compahtui.read_options(STORED / "comm-1.DAT") == expected


def test_comm_dat_version_2():
    expected = compahtui.Options(stand=8, trans=2, simopt=7, stand_first=True)
    assert compahtui.read_options(STORED / "comm-2.DAT") == expected


@pytest.mark.filterwarnings("ignore::compahtui.CompahWarning")
def test_project_and_build_record_version_1():
    for path in STORED.glob("project-1*"):
        shutil.copy(path, path.name)
    Path("out").mkdir()
    shutil.copy(STORED / "build-1.json", "out/.compahtui-build.json")
    shutil.copy(STORED / "results-1.json", "out/results.json")
    built = compahtui.build("project-1.toml", "out")
    tree = built["analyses"]["Tree"]
    assert (tree["labels"], tree["membership"]) == (["A 1", "A 2", "B 1", "B 2", "B 3"], [1, 1, 2, 2, 2])
    # B 1 and B 2 are 0 4 and 1 3 after the root, so Bray-Curtis is 2 × 3 / 8.
    assert tree["fusions"][0]["level"] == pytest.approx(0.75)
    assert built["analyses"]["Zones"]["total"]["df"] == 3
    assert built["changes"] == ["The numbers are the same as in the last build."]


def test_design_version_1():
    install("design-1.json", designs.record_path(Path("survey.csv")))
    expected = {"design": "Zone/Station * Year", "random": ("Station",), "time": "Year"}
    assert designs.recall(Path("survey.csv")) == expected


def test_project_with_labels_and_build_record_with_samples():
    shutil.copy(STORED / "project-1-report.toml", "project-1-report.toml")
    corrected = (STORED / "project-1-report.csv").read_text("utf-8").replace("A2,A,17", "A2,A,10")
    Path("project-1-report.csv").write_text(corrected, "utf-8")
    Path("out").mkdir()
    shutil.copy(STORED / "build-1-samples.json", "out/.compahtui-build.json")
    shutil.copy(STORED / "results-1.json", "out/results.json")
    built = compahtui.build("project-1-report.toml", "out", overwrite=True)
    assert "Counts changed in 1 sample: A2 (total 19 → 12)." in built["changes"]
    page = Path("out/report.html").read_text("utf-8")
    assert all(text in page for text in ("Farm", "<em>before</em>", "Text alone.", "other usual set-ups"))
