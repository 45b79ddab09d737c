"""The installed command in a real pseudo-terminal."""

import os
import shlex
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pyte
import pytest

from tests.screens.surveys import write_large

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
COMMAND = shutil.which("compahtui", path=Path(sys.executable).parent)
RUN, QUIT, ESCAPE, DOWN = "\x12", "\x11", "\x1b", "\x1b[B"
ENDLESS_SIMPROF = f"o{DOWN}{DOWN} {DOWN}999999\r"


class Terminal:
    def __init__(self, *words, program=COMMAND, **environment):
        import pexpect

        environment = {**os.environ, "TERM": "xterm-256color", "LC_ALL": "C.UTF-8", **environment}
        self.child = pexpect.spawn(program, [*map(str, words)], dimensions=(24, 80), env=environment)
        self.screen, self.received, self._quiet = pyte.Screen(80, 24), b"", (pexpect.TIMEOUT, pexpect.EOF)
        self._stream = pyte.ByteStream(self.screen)

    def read(self, seconds):
        with suppress(*self._quiet):
            data = self.child.read_nonblocking(1 << 16, seconds)
            self.received += data
            self._stream.feed(data)
            return data
        return b""

    def until(self, text, keys=""):
        self.child.send(keys)
        deadline = time.monotonic() + 60
        while text not in (shown := "\n".join(self.screen.display)):
            assert time.monotonic() < deadline and self.child.isalive(), shown
            self.read(0.1)
        return shown

    def children(self):
        return psutil.Process(self.child.pid).children(recursive=True)

    def start_endless_work(self):
        """Start a SIMPROF that never ends, and wait until a worker has spent some time on it."""

        def spent():
            return sum(each.cpu_times().user for each in self.children())

        self.until("%  esc Cancel", ENDLESS_SIMPROF)
        enough, deadline = spent() + 0.3, time.monotonic() + 60
        while spent() < enough:
            assert time.monotonic() < deadline
            self.read(0.05)

    def status(self):
        deadline = time.monotonic() + 60
        while self.child.isalive():
            assert time.monotonic() < deadline
            self.read(0.1)
        return self.child.exitstatus


@pytest.fixture
def start():
    started = []

    def start(*words, **environment):
        started.append(Terminal(*words, **environment))
        started[-1].until(" samples ")
        return started[-1]

    yield start
    for terminal in started:
        terminal.child.close(force=True)


def still_running(processes):
    def running(process):
        with suppress(psutil.NoSuchProcess):
            return process.status() != psutil.STATUS_ZOMBIE

    deadline = time.monotonic() + 20
    while any(map(running, processes)) and time.monotonic() < deadline:
        time.sleep(0.05)
    return list(filter(running, processes))


def test_a_run_a_resize_silence_and_a_clean_exit(start, samples):
    terminal = start(samples / "dune.csv")
    terminal.until("Meadow 17 ·", f"6{RUN}/17\r")
    terminal.screen.resize(40, 130)
    terminal.child.setwinsize(40, 130)
    terminal.until("SIMOPT")
    assert "Meadow 17 ·" in terminal.until("F1 Help")
    assert terminal.screen.display[-1].strip()
    while terminal.read(0.5):
        pass
    assert terminal.read(1.5) == b""
    children = terminal.children()
    terminal.child.send(QUIT)
    assert terminal.status() == 0
    assert not still_running(children)


def test_escape_cancels_and_a_killed_worker_gives_a_message(start):
    terminal = start(write_large(300))
    terminal.until("%  esc Cancel", RUN + ENDLESS_SIMPROF)
    terminal.until("Cancelled", ESCAPE)
    terminal.start_endless_work()
    for child in terminal.children():
        if "spawn_main" in " ".join(child.cmdline()):
            child.kill()
    terminal.until("ended from outside")


@pytest.mark.parametrize("ending", ["hang up", "SIGTERM", "SIGKILL"])
def test_an_end_in_mid_work_leaves_the_run_and_nothing_else(start, ending):
    terminal = start(write_large(300))
    terminal.until("Run 1", RUN)
    terminal.start_endless_work()
    processes = [psutil.Process(terminal.child.pid), *terminal.children()]
    if ending == "hang up":
        terminal.child.ptyproc.fileobj.close()
    else:
        terminal.child.kill(getattr(signal, ending))
        terminal.status()
    assert len(processes) > 1
    assert not still_running(processes)
    assert [path.suffix for path in Path(os.environ["COMPAHTUI_STATE"], "runs").iterdir()] == [".json"]


def test_esc_and_the_next_key_may_arrive_together(start, samples):
    terminal = start(samples / "dune.csv")
    terminal.until("Figure size", f"6{RUN}e")
    terminal.until("Members", ESCAPE + "\t")
    terminal.until("Export", "e")
    terminal.until("Questions ─", ESCAPE + "\r" + ESCAPE + "0")
    assert not list(Path().glob("dune*"))


def test_a_locale_without_utf8_gets_ascii(start, samples):
    terminal = start(samples / "dune.csv", LC_ALL="C", LANG="C")
    terminal.until("Run 1", f"6{RUN}")
    assert terminal.received.isascii()


def test_without_a_terminal_it_points_to_run(samples):
    done = subprocess.run([COMMAND, samples / "dune.csv"], stdin=subprocess.DEVNULL, capture_output=True)
    assert done.returncode == 1
    assert b"compahtui run" in done.stderr
    assert not done.stdout


@pytest.mark.skipif(not shutil.which("bash"), reason="needs a shell with job control")
def test_suspend_goes_to_the_shell_and_fg_comes_back(samples):
    terminal = Terminal("--norc", "-i", program=shutil.which("bash"), HISTFILE="")
    try:
        terminal.until("20 samples", shlex.join([COMMAND, str(samples / "dune.csv")]) + "\r")
        terminal.until("Stopped", "\x10suspend\r")
        terminal.screen.reset()
        terminal.until("SIMOPT", "fg\r")
        terminal.until("Run 1", f"6{RUN}")
        terminal.child.send(QUIT)
    finally:
        terminal.child.close(force=True)
