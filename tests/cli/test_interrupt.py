import signal
import subprocess
import sys

import pytest

from compahtui.cli.interrupt import stopping_promptly

SCRIPT = """
import hashlib, signal, sys, time
from compahtui.cli.interrupt import stopping_promptly
signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job starts with it ignored.
try:
    with stopping_promptly():
        print("begun", flush=True)
        {work}
except KeyboardInterrupt:
    print("heard", flush=True)
    sys.stdin.readline()
    sys.exit(130)
"""


def started(work):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    child = subprocess.Popen([sys.executable, "-c", SCRIPT.format(work=work)], encoding="utf-8", **pipes)
    assert child.stdout.readline() == "begun\n"
    return child


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send ctrl+c to one process")
def test_work_that_cannot_hear_ctrl_c_is_ended():
    # Like LAPACK, this is one long call that never looks for signals.
    with started("hashlib.pbkdf2_hmac('sha256', b'a', b'b', 2 * 10**9)") as child:
        try:
            with pytest.raises(subprocess.TimeoutExpired):
                child.wait(0.3)
            child.send_signal(signal.SIGINT)
            errors = child.communicate(timeout=30)[1]
        finally:
            child.kill()
    assert (child.returncode, "Traceback" in errors) == (130, False)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send ctrl+c to one process")
def test_a_second_ctrl_c_gives_no_traceback():
    with started("time.sleep(60)") as child:
        child.send_signal(signal.SIGINT)
        assert child.stdout.readline() == "heard\n"
        child.send_signal(signal.SIGINT)
        assert (child.communicate("\n")[1], child.returncode) == ("", 130)


def test_without_ctrl_c_all_is_left_as_it_was():
    before = signal.getsignal(signal.SIGINT)
    with stopping_promptly():
        pass
    assert (signal.getsignal(signal.SIGINT), signal.set_wakeup_fd(-1)) == (before, -1)
