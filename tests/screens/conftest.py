import shutil

import pytest


@pytest.fixture(autouse=True)
def samples_at_hand(own_folders, samples, monkeypatch):
    shutil.copytree(samples, ".", dirs_exist_ok=True)
    monkeypatch.delenv("NO_COLOR", raising=False)
    # The pauses spare a person's passing keys from starting work. The driver waits for the work anyway.
    for module in ("background", "live"):
        monkeypatch.setattr(f"compahtui.screens.{module}._PAUSE", 0.02)
