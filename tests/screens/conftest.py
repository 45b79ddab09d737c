import shutil

import pytest


@pytest.fixture(autouse=True)
def samples_at_hand(own_folders, samples, monkeypatch):
    shutil.copytree(samples, ".", dirs_exist_ok=True)
    monkeypatch.delenv("NO_COLOR", raising=False)
