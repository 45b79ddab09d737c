import threading
import time

import pytest

from compahtui.core.runtime import Runtime
from compahtui.core.runtime.batches import seeded_batches
from compahtui.core.runtime.threads import in_threads, stop_if_cancelled


def test_results_come_in_order_and_an_error_reaches_the_caller():
    assert list(in_threads(abs, range(-50, 0), 3)) == list(range(50, 0, -1))
    with pytest.raises(ZeroDivisionError):
        list(in_threads(lambda job: 1 / job, range(-20, 20), 3))


@pytest.mark.parametrize("nested", [False, True])
def test_ctrl_c_ends_the_jobs_that_are_running(nested):
    begun, outlasted, count = threading.Event(), [], iter(range(100))

    def long_job(_):
        begun.set()
        for _ in range(2000):
            stop_if_cancelled()
            time.sleep(0.005)
        outlasted.append(True)

    def work(_, random):
        if random.bit_generator.seed_seq.entropy[-1] == 0:
            return begun.wait()
        next(count)
        return list(in_threads(long_job, [1, 2], 2)) if nested else long_job(0)

    def interrupt(stage, fraction):
        if fraction:
            raise KeyboardInterrupt

    before = threading.active_count()
    with pytest.raises(KeyboardInterrupt):
        list(seeded_batches(work, 100, 1, [1], Runtime(interrupt, threads=2), "", items=100))
    assert (outlasted, threading.active_count()) == ([], before)
    assert next(count) <= 2
    stop_if_cancelled()
