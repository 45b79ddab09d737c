"""Small jobs for the tests of the job runner. A worker must be able to import them."""

import os
import threading


def filled(count, runtime):
    values = runtime.allocate(count)
    values[:] = 1
    return values


def overwrite_first(values, runtime):
    values[0] = -1


def wait_forever(runtime):
    runtime.progress(str(os.getpid()), 0.0)
    threading.Event().wait()
