from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick",
    max_examples=40,
    deadline=None,
    derandomize=True,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def samples():
    """The folder of bundled samples."""
    return Path(__file__).parent.parent / "sample_data"


@pytest.fixture(autouse=True)
def own_folders(tmp_path, monkeypatch):
    """Every test starts in an empty folder, and none sees the user's saved runs."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COMPAHTUI_STATE", str(tmp_path / ".state"))
