import subprocess
import sys

import numpy as np
import pytest

from compahtui.core.options import Options
from compahtui.core.prepare.steps import prepare
from compahtui.core.resemblance.compute import resemblance
from compahtui.core.runtime import Runtime, memory
from compahtui.core.runtime.memory import NotEnoughMemory, cgroup_room, require_memory
from tests.core.literal import table_of


def room(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return list(cgroup_room(folder / "membership", folder))


def test_cgroup_2_heeds_a_parents_limit_and_counts_cached_files_as_free(tmp_path):
    files = {
        "membership": "0::/jobs/ours\n",
        "jobs/ours/memory.max": "max\n",
        "jobs/ours/memory.current": "100\n",
        "jobs/memory.max": "1000\n",
        "jobs/memory.current": "700\n",
        "jobs/memory.stat": "anon 500\nactive_file 50\ninactive_file 150\n",
    }
    assert room(tmp_path, files) == [500]


def test_cgroup_1_in_a_container_that_hides_its_path(tmp_path):
    files = {
        "membership": "5:cpu:/x\n4:memory:/docker/abc\n",
        "memory/memory.limit_in_bytes": "1000\n",
        "memory/memory.usage_in_bytes": "400\n",
        "memory/memory.stat": "inactive_file 7\ntotal_inactive_file 100\n",
    }
    assert room(tmp_path, files) == [700]


def test_no_cgroups_no_limit(tmp_path):
    assert room(tmp_path, {}) == []


def test_the_square_is_counted_before_the_triangle_is_made(monkeypatch):
    # The triangle of 10,000 samples is 400 MB, and their square 800 MB.
    monkeypatch.setattr(memory, "available_memory", lambda: 900 * 10**6)
    options = Options(simopt=7)
    prepared = prepare(table_of(np.arange(10_000)[:, None]), options)
    with pytest.raises(NotEnoughMemory, match=r"10,000 samples needs 1.2 GB.*900 MB.*pool_by"):
        resemblance(prepared, options, Runtime(allocate=lambda size: pytest.fail("allocated")))


def test_a_small_job_does_not_look(monkeypatch):
    monkeypatch.setattr(memory, "available_memory", lambda: pytest.fail("looked"))
    require_memory(10**6, "This", "")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces ulimit -v")
def test_ulimit_is_heeded():
    script = (
        "import resource, psutil; from compahtui.core.runtime.memory import available_memory;"
        "limit = psutil.Process().memory_info().vms + 10**8;"
        "resource.setrlimit(resource.RLIMIT_AS, (limit, limit)); print(available_memory())"
    )
    assert 0 < int(subprocess.check_output([sys.executable, "-c", script])) <= 10**8
