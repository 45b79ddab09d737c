import subprocess
import sys

import numpy as np
import pytest

from compahtui.core.cluster.compare import matrix_correlation
from compahtui.core.errors import OptionError
from compahtui.core.options import Options
from compahtui.core.pipeline import analyse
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


def test_the_override_that_a_refusal_names_lets_the_job_through(monkeypatch):
    with pytest.raises(NotEnoughMemory, match="COMPAHTUI_MEMORY_GB to 1000001 or more"):
        require_memory(10**15 + 1, "This", "")
    monkeypatch.setenv("COMPAHTUI_MEMORY_GB", "1000001")
    require_memory(10**15 + 1, "This", "")
    monkeypatch.setenv("COMPAHTUI_MEMORY_GB", "0.1")
    with pytest.raises(NotEnoughMemory, match="COMPAHTUI_MEMORY_GB allows 100 MB"):
        require_memory(2 * 10**8, "This", "")


@pytest.mark.parametrize("text", ["lots", "-1", "nan", "0"])
def test_an_override_that_is_no_size_is_refused(monkeypatch, text):
    monkeypatch.setenv("COMPAHTUI_MEMORY_GB", text)
    with pytest.raises(OptionError, match="number of gigabytes"):
        require_memory(10**9, "This", "")


def test_two_runs_too_large_to_rank_are_refused(monkeypatch):
    pipeline = analyse(table_of(np.arange(2100)[:, None]), Options(simopt=7, prncl=0))
    monkeypatch.setenv("COMPAHTUI_MEMORY_GB", "0.1")
    with pytest.raises(NotEnoughMemory, match="two 2,100"):
        matrix_correlation(pipeline, pipeline)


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
