import json
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from compahtui.cli.main import COMMANDS, main


@pytest.fixture(autouse=True)
def data_here(samples, own_folders):
    for name in ("dune.csv", "harbour.csv", "COMM-Q.DAT", "COMM-R.DAT"):
        shutil.copy(samples / name, name)


@pytest.fixture
def call(capsys):
    def call(line, status=0):
        try:
            returned = main(shlex.split(line))
        except SystemExit as stop:
            returned = stop.code
        out, err = capsys.readouterr()
        assert returned == status, err
        return json.loads(out) if "--json" in line and not status else err if status else out

    return call


@pytest.mark.parametrize("name", ["", *COMMANDS])
def test_every_command_has_help(call, name):
    assert call(f"{name} --help").startswith("usage: compahtui")


def test_a_flag_beats_comm_which_beats_the_folder_which_beats_the_defaults(call):
    Path("comm.dat").write_bytes(Path("COMM-R.DAT").read_bytes())
    folder = call("run dune.csv --json")
    assert folder["labels"][0] == "Achimill"
    assert folder["warnings"][0]["code"] == "comm-used"
    for flags in ("--no-comm", "--comm COMM-Q.DAT", "--comm COMM-R.DAT --mode q"):
        assert call(f"run dune.csv {flags} --json")["labels"][0] == "Meadow 1"


def test_repeated_comm_makes_successive_runs_in_one_report(call):
    result = call("run dune.csv --comm COMM-Q.DAT --comm COMM-R.DAT --out r.txt --export t.nwk --json")
    assert [run["labels"][0] for run in result["runs"]] == ["Meadow 1", "Achimill"]
    assert Path("r.txt").read_text("utf-8").count("compahtui run dune.csv") == 2
    assert "Meadow" in Path("t.nwk").read_text("utf-8")
    assert "Achimill" in Path("t-2.nwk").read_text("utf-8")


def test_runs_0_and_skipped_stages_give_nulls(call):
    assert call("run dune.csv --runs 0 --json")["fusions"] is None
    unclustered = call("run dune.csv --prncl 0 --prsmm 1 --json")
    assert unclustered["fusions"] is None
    assert len(unclustered["lower_triangle"]) == 190
    assert "Groups need a tree" in call("run dune.csv --prsmm 3 --cut 2", 2)


def test_the_command_in_a_report_gives_that_report(call):
    report = call(
        "run harbour.csv --where 'Zone!=Outer shelf' --pool-by Station --trans 4 --simopt 6 "
        "--clusm 6 --beta -.1 "
        "--cut 3 --label-by Zone --ptree 14 --prsmm 1".replace(
            "Outer shelf", call("inspect harbour.csv --json")["factors"]["Zone"][-1]
        )
    )
    command = report[report.index("compahtui run") :].replace("\\\n", "").splitlines()[0]
    Path("COMM.DAT").write_bytes(Path("COMM-R.DAT").read_bytes())
    assert call(command.removeprefix("compahtui ")) == report


def test_paths_are_checked_before_the_data_are_read_and_nothing_is_overwritten_unasked(call):
    Path("r.txt").write_text("mine", "utf-8")
    assert "--force" in call("run absent.csv --out r.txt", 1)
    assert "does not exist" in call("run absent.csv --export nowhere/t.svg", 1)
    assert "is the input" in call("run dune.csv --export dune.csv --force", 1)
    assert Path("r.txt").read_text("utf-8") == "mine"
    call("run dune.csv --out r.txt --force")
    assert "Meadow 1" in Path("r.txt").read_text("utf-8")


def test_exports_are_picked_by_view(call):
    call(
        "run dune.csv --cut 3 --export matrix=m.csv --export membership=g.csv --export two-way=w.csv --top 5"
    )
    assert call("run m.csv --json")["fusions"] == call("run dune.csv --json")["fusions"]
    rows = [line.split(",")[:3] for line in Path("g.csv").read_text("utf-8").splitlines()[:2]]
    assert rows == [["Sample", "Group", "Number"], ["Meadow 1", "A", "1"]]
    assert sorted(map(len, (rows := Path("w.csv").read_text("utf-8").splitlines(), rows[0].split(",")))) == [
        6,
        21,
    ]


def test_wrong_calls_exit_with_2(call):
    assert "--simopt" in call("run dune.csv --simopt 44", 2)
    assert "--help" in call("run dune.csv --simop 6", 2)
    assert "not both" in call("run dune.csv --cut 2 --cut-level 1", 2)


def test_without_a_terminal_the_app_points_to_run(call):
    assert "compahtui run dune.csv" in call("dune.csv", 1)
    assert "compahtui diversity" in call("diversty", 1)


def test_a_sweep_agrees_with_single_runs(call):
    swept = call("sweep dune.csv --vary nessm --json")
    assert swept["values"] == list(range(1, 16))
    assert swept["adjusted_rand"][9] == 1
    assert swept["cophenetic_r"][2] == call("run dune.csv --nessm 3 --json")["cophenetic_r"]
    compared = call("compare dune.csv --versus nessm=3 --json")
    assert swept["rank_correlation"][2] == compared["rank_correlation"] < 1
    assert len(call("sweep dune.csv --vary clusm --json")["values"]) == 8


def test_a_value_that_cannot_be_run_does_not_stop_a_sweep(call):
    swept = call("sweep dune.csv --values 5,999,6-7 --json")
    assert swept["items"] == [20, None, 20, 20]
    assert "NESSm" in swept["error"][1]


def test_ascii_output_is_ascii(call):
    assert call("run dune.csv --ascii").isascii()
    assert not call("run dune.csv").isascii()


def test_the_samples_are_copied_with_their_credits(call):
    call("samples copies")
    assert Path("copies/bci.csv").exists()
    assert "Condit" in Path("copies/SAMPLES.md").read_text("utf-8")


@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
def test_bash_completes_commands_and_index_names(call):
    Path("complete.sh").write_text(call("completion bash"), "utf-8")

    def completions(*words):
        script = (
            f"source complete.sh; COMP_WORDS=(compahtui {' '.join(words)}); COMP_CWORD={len(words)}; "
            '_shtab_compahtui; echo "${COMPREPLY[@]}"'
        )
        return subprocess.run(["bash", "-c", script], capture_output=True, text=True).stdout.split()

    assert completions("ord") == ["ordinate"]
    assert completions("run", "--simopt", "bray") == ["bray-curtis"]


def test_piping_to_head_ends_quietly_and_a_small_run_loads_nothing_heavy():
    command = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "compahtui",
        "run",
        "harbour.csv",
        "--prsmm",
        "1",
        "--predd",
        "1",
    ]
    with (
        Path("err").open("wb") as errors,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=errors) as child,
    ):
        child.stdout.readline()
        child.stdout.close()
    said = Path("err").read_text("utf-8")
    assert child.returncode == 0
    assert all(line.startswith(("import time", "Warning (")) for line in said.splitlines())
    assert not any(f" {heavy}\n" in said for heavy in ("scipy", "textual", "matplotlib"))
