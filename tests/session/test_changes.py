"""Stepping, what moved, options without effect, and the clipboard."""

import sys
from itertools import permutations
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import spearmanr

from compahtui.core.cluster.compare import groups_agreement
from compahtui.core.data.table import Table, numbered
from compahtui.core.no_effect import why_no_effect
from compahtui.core.options import Options
from compahtui.core.pipeline import analyse
from compahtui.session.clipboard import to_system_clipboard
from compahtui.session.form.stepping import ranks_alike, stepped
from compahtui.widgets.escape_key import spell_out_escapes


@given(st.lists(st.tuples(st.integers(1, 4), st.integers(1, 4)), min_size=2, max_size=14))
def test_the_samples_that_moved_are_the_fewest_under_any_pairing_of_groups(pairs):
    first, second = np.array(pairs).T
    labels = numbered(len(pairs))
    fewest = min(sum(pairing[a - 1] != b for a, b in pairs) for pairing in permutations(range(1, 5)))
    assert len(groups_agreement(labels, first, labels[::-1], second[::-1]).moved) == fewest


@pytest.mark.parametrize("name", Options.declared())
def test_steps_give_valid_values_and_can_be_taken_back(name):
    setting, options, seen = Options.declared()[name], Options(), []
    for step in [1] * 35 + [-1] * 70:
        options = options.changed({name: stepped(setting, getattr(options, name), step)})
        seen.append(getattr(options, name))
    assert (
        seen[0] != setting.default == getattr(Options().changed({name: stepped(setting, seen[0], -1)}), name)
    )
    assert len(set(seen)) >= len(getattr(setting.single, "choices", "12"))


@pytest.mark.parametrize("presences", [False, True])
def test_a_transformation_that_is_said_to_have_no_effect_has_none(presences):
    values = np.random.default_rng(0).poisson(1.5, (6, 12)) * 0.7
    table = Table(np.sign(values) if presences else values, numbered(6), numbered(12))
    said = 0
    for simopt in (1, 2, 3, 6, 7, 14):
        for trans in range(1, 7):
            if why_no_effect("trans", options := Options(simopt=simopt, trans=trans), table):
                said += 1
                assert np.array_equal(
                    analyse(table, options).matrix.lower, analyse(table, Options(simopt=simopt)).matrix.lower
                )
    assert said == 20 + 8 * presences


@pytest.mark.skipif(sys.platform != "linux", reason="stands in for xclip")
def test_copying_claims_success_only_if_a_program_took_the_text(monkeypatch):
    for name in ("SSH_CONNECTION", "SSH_TTY", "SSH_CLIENT", "WAYLAND_DISPLAY", "WSL_DISTRO_NAME"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("PATH", str(Path.cwd()))
    monkeypatch.setenv("DISPLAY", "none")
    assert not to_system_clipboard("Süd")
    for script, worked in (("exit 1", False), ("/bin/cat > copied", True)):
        Path("xclip").write_text(f"#!/bin/sh\n{script}\n", encoding="utf-8")
        Path("xclip").chmod(0o700)
        assert to_system_clipboard("Süd") == worked
    monkeypatch.setenv("SSH_TTY", "1")
    assert not to_system_clipboard("other")
    assert Path("copied").read_text(encoding="utf-8") == "Süd"


def test_an_escape_before_a_key_is_spelt_out_and_sequences_are_left():
    assert spell_out_escapes(b"\x1b\r\x1b[A\x1bOP\x1b\x1b") == b"\x1b[27u\r\x1b[A\x1bOP\x1b[27u\x1b[27u"


def test_indices_that_are_said_to_rank_alike_do_and_stepping_meets_others_first():
    table = Table(
        np.random.default_rng(0).poisson(3 * np.random.default_rng(1).random((9, 14))) * 1.0,
        numbered(9),
        numbered(14),
    )
    values = {
        code: analyse(table, Options(simopt=code, nessm=3)).matrix.lower.round(12) for code in range(1, 32)
    }
    twins = [(a, b) for a, b in permutations(values, 2) if ranks_alike(Options(simopt=a), Options(simopt=b))]
    assert len(twins) == 44
    assert all(abs(spearmanr(values[a], values[b]).statistic) > 1 - 1e-9 for a, b in twins)
    assert all(
        (code, stepped(Options.declared()["simopt"], code, 1)) not in twins for code in (1, 6, 7, 11, 15)
    )


@pytest.mark.skipif(sys.platform != "linux", reason="the clipboard program is a shell script")
def test_clip_exe_is_sent_a_byte_order_mark(monkeypatch):
    for name in ("SSH_CONNECTION", "SSH_TTY", "SSH_CLIENT"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("PATH", str(Path.cwd()))
    monkeypatch.setenv("WSL_DISTRO_NAME", "Debian")
    Path("clip.exe").write_text("#!/bin/sh\n/bin/cat > copied\n", encoding="utf-8")
    Path("clip.exe").chmod(0o700)
    to_system_clipboard("Süd")
    assert Path("copied").read_bytes() == b"\xff\xfeS\0\xfc\0d\0"
