"""Making ctrl+c end a command within a second, whatever it is doing."""

import os
import signal
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from compahtui.cli import console

CANCELLED, STATUS = "compahtui: cancelled.", 130
_GRACE = 0.6
"""Seconds in which the work may stop of itself, and clean up."""


@contextmanager
def stopping_promptly() -> Iterator[None]:
    """Raise KeyboardInterrupt at the first ctrl+c and ignore the rest; end the process if that goes unheard.

    Python hears a signal only between its own steps, and one call to LAPACK can take minutes.
    """
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not in_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    # The system writes each signal's number to a socket at once. On Windows a pipe would not do.
    listener, alarm = socket.socketpair()
    alarm.setblocking(False)
    ended = threading.Event()

    def watch() -> None:
        with listener:
            while heard := listener.recv(1):
                if heard[0] == signal.SIGINT and not ended.wait(_GRACE):
                    console.say(CANCELLED)
                    os._exit(STATUS)

    def interrupt(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        raise KeyboardInterrupt

    threading.Thread(target=watch, daemon=True).start()
    earlier_alarm = signal.set_wakeup_fd(alarm.fileno())
    try:
        signal.signal(signal.SIGINT, interrupt)
        yield
    finally:
        ended.set()
        signal.set_wakeup_fd(earlier_alarm)
        alarm.close()
        # After ctrl+c it stays ignored: the process is on its way out, and another would show a traceback.
        if signal.getsignal(signal.SIGINT) is interrupt:
            signal.signal(signal.SIGINT, signal.default_int_handler)
