import os
import pickle
from pathlib import Path

import pytest

from compahtui.core.errors import OutputError
from compahtui.files.targets import WouldOverwrite, check_targets

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")
DATA = Path("data.csv")


@pytest.fixture(autouse=True)
def data(own_folders):
    DATA.touch()


def test_an_existing_file_needs_consent():
    paths = [Path("new.txt"), DATA]
    check_targets(paths, [], overwrite=True)
    with pytest.raises(WouldOverwrite, match="overwrite=True") as refusal:
        check_targets(paths, [], overwrite=False)
    assert pickle.loads(pickle.dumps(refusal.value)).paths == (DATA,)
    assert not paths[0].exists()


@posix
@pytest.mark.parametrize("name", ["data.csv", "soft.csv", "hard.csv", "here/data.csv"])
def test_the_input_is_never_a_target(name):
    Path("soft.csv").symlink_to(DATA)
    Path("hard.csv").hardlink_to(DATA)
    Path("here").symlink_to(".")
    with pytest.raises(OutputError, match="it is the input"):
        check_targets([Path(name)], [DATA], overwrite=True)


@pytest.mark.parametrize(
    ("names", "words"),
    [
        (["a.txt", "sub/../a.txt"], "Two outputs"),
        (["missing/a.txt"], "missing does not exist"),
        (["sub"], "is a folder"),
        (["data.csv/a.txt"], "is a file, not a folder"),
        pytest.param(["x" * 300], "too long", marks=posix),
    ],
)
def test_what_consent_cannot_cure_is_said_first(names, words):
    Path("sub").mkdir()
    with pytest.raises(OutputError, match=words):
        check_targets([DATA, *map(Path, names)], [], overwrite=False)


def test_a_read_only_folder_or_file_is_refused(monkeypatch):
    # Permissions do not bind root, who may be running the tests.
    Path("locked").mkdir()
    monkeypatch.setattr(os, "access", lambda path, _: path.name not in ("locked", "data.csv"))
    with pytest.raises(OutputError, match="folder locked is read-only"):
        check_targets([Path("locked/a.txt")], [], overwrite=True)
    with pytest.raises(OutputError, match="file is read-only"):
        check_targets([DATA], [], overwrite=True)


@posix
def test_a_device_needs_no_consent():
    with pytest.raises(WouldOverwrite) as refusal:
        check_targets([Path("/dev/null"), Path("/dev/stdout"), DATA], [], overwrite=False)
    assert refusal.value.paths == (DATA,)
