"""The job runner, the stage cache and the saved runs."""

import asyncio
import json
import os
import shutil
import signal
from pathlib import Path

import numpy as np
import pytest

from compahtui.analyses.execute import execute
from compahtui.analyses.request import Request
from compahtui.analyses.run.grouping import Grouping
from compahtui.core.errors import CompahError
from compahtui.core.options import Options
from compahtui.core.pipeline import analyse
from compahtui.core.runtime import QUIET
from compahtui.files.opening import open_source
from compahtui.files.source import Source
from compahtui.files.targets import check_targets
from compahtui.project.editing import ProjectText, settled_source
from compahtui.project.reading import parse_project
from compahtui.session.analysis_state import method_named
from compahtui.session.cache import StageCache
from compahtui.session.jobs.runner import JobRunner
from compahtui.session.project import OpenProject
from compahtui.session.session import Session
from compahtui.session.storage.history import History
from compahtui.session.storage.state import state_folder
from compahtui.session.work import Work
from tests.analyses.calling import make_run
from tests.session import worker_jobs

quiet = QUIET.progress
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals")


@pytest.fixture
def jobs():
    with JobRunner(1) as runner:
        yield runner


@pytest.fixture
def dune(samples):
    return open_source(Source(samples / "dune.csv"))


async def test_a_matrix_crosses_to_a_worker_and_back_without_a_copy(jobs):
    matrix = await jobs.run(quiet, worker_jobs.filled, 1 << 20)
    await jobs.run(quiet, worker_jobs.overwrite_first, matrix)
    assert matrix[0] == -1
    assert matrix[1:].sum() == (1 << 20) - 1


@posix
async def test_cancelling_ends_the_worker_and_the_next_job_runs(jobs):
    started = asyncio.get_running_loop().create_future()
    job = asyncio.create_task(
        jobs.run(lambda stage, _: started.set_result(int(stage)), worker_jobs.wait_forever)
    )
    worker = await started
    job.cancel()
    await asyncio.wait([job])
    with pytest.raises(ProcessLookupError):
        os.kill(worker, 0)
    assert len(await jobs.run(quiet, worker_jobs.filled, 3)) == 3


@posix
async def test_a_worker_that_is_killed_or_fails_gives_a_message(jobs):
    with pytest.raises(CompahError, match="ended from outside"):
        await jobs.run(lambda stage, _: os.kill(int(stage), signal.SIGKILL), worker_jobs.wait_forever)
    with pytest.raises(CompahError, match="fault of its own"):
        await jobs.run(quiet, worker_jobs.filled, "not a number")


async def test_a_run_redoes_only_the_stages_whose_options_changed(jobs, dune):
    work, options = Work(jobs), Options(nessm="auto")
    first = await work.pipeline(dune, options, quiet)
    strategy = await work.pipeline(dune, options.changed(clusm=3), quiet)
    assert strategy.matrix is first.matrix
    assert strategy.tree is not first.tree
    restyled = await work.pipeline(dune, options.changed(ptree=21, beta=0.1), quiet)
    assert restyled.tree is first.tree


@pytest.mark.parametrize("name", Options.declared())
def test_no_option_gets_a_stale_stage(dune, name):
    other = {
        "stand": 14,
        "mode": "r",
        "simopt": 6,
        "clusm": 3,
        "beta": 0.3,
        "nessm": 4,
        "save_order": "transposed",
    }
    base = Options(simopt=5, clusm=6, stand=10, nessm=2)
    changed = base.changed({name: other.get(name, 2 if name in ("classes", "min_contribution") else 1)})
    reused, fresh = (
        analyse(dune.data, changed, known=analyse(dune.data, base).stages),
        analyse(dune.data, changed),
    )
    assert np.array_equal(reused.matrix.lower, fresh.matrix.lower)
    assert np.array_equal(reused.tree.levels, fresh.tree.levels)


def test_the_cache_stays_within_its_bytes_over_a_hundred_runs(dune):
    cache = StageCache(most_bytes=60_000)
    for run in range(100):
        options = Options(simopt=6, dummy=run + 1)
        cache.keep(dune, analyse(dune.data, options).stages)
        assert 0 < cache.size <= 60_000
        assert len(cache.known(dune, options)) == 3
    assert not cache.known(dune, Options(simopt=6, dummy=1))


def test_two_copies_of_the_app_lose_no_run(dune):
    one, two = History(), History()
    run = make_run(dune, Options(), Grouping(cut=3))
    records = one.record(run), two.record(run)
    one.save(records[0])
    two.save(records[1])
    found, problems = History().runs()
    assert [each.number for each in found] == [1, 2]
    assert not problems
    assert np.array_equal(found[0].tree.levels, run.pipeline.tree.levels)
    assert found[0].grouping.cut == 3


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: text[: len(text) // 2],
        lambda text: "[" * 100_000,
        lambda text: text.replace('"groups": [', '"groups": [9'),
        lambda text: text.replace('"simopt": 15', '"simopt": 77'),
        lambda text: text.replace('"labels": [', '"labels": [3, '),
        lambda text: text.replace('"analyses": []', '"analyses": [3]'),
        lambda text: text.replace('"cut": null', '"cut": 500'),
    ],
)
def test_a_damaged_run_is_set_aside_with_a_message(dune, damage):
    history = History()
    history.save(history.record(make_run(dune, Options(), Grouping())))
    (path,) = (state_folder() / "runs").iterdir()
    path.write_text(damaged := damage(path.read_text("utf-8")), "utf-8")
    found, (problem,) = History().runs()
    assert not found
    assert "set aside" in problem
    assert Path(f"{path}.damaged").read_text("utf-8") == damaged


def test_a_newer_run_is_left_for_the_release_that_wrote_it():
    (state_folder() / "runs").mkdir(parents=True)
    (path := state_folder() / "runs" / "00001-ab.json").write_text(json.dumps({"version": 99}), "utf-8")
    found, (problem,) = History().runs()
    assert not found
    assert "newer" in problem
    assert path.exists()


async def test_a_run_whose_file_has_changed_keeps_its_tree_and_says_why(jobs, samples):
    path = Path(shutil.copy(samples / "dune.csv", "dune.csv"))
    session = Session(jobs, Options())
    session.use(open_source(Source(path)))
    await session.make_run(quiet)
    session.save()
    path.write_text(path.read_text("utf-8").replace(",7,", ",8,"), "utf-8")

    later = Session(jobs, Options())
    await later.reopen(later.saved_runs.history.runs()[0][0], quiet)
    assert np.array_equal(later.need_tree().tree.levels, session.need_tree().tree.levels)
    with pytest.raises(CompahError, match="has changed since run 1"):
        later.need_run()


async def test_a_model_of_a_cut_follows_when_another_cut_is_kept_under_that_name(jobs, dune):
    session, method = Session(jobs, Options(simopt="bray-curtis")), method_named("dbRDA")
    session.use(dune)
    session.set_settings(method, session.choices.settings_of(method).changed(model="Cut", permutations=19))
    for groups in (3, 5):
        session.regroup(cut=groups)
        await session.make_run(quiet)
        session.keep_cut("Cut")
        request = session.request(method)
        assert (await session.result(request, quiet)).to_dict() == execute(request).to_dict()


def test_a_file_that_was_added_twice_enters_a_project_once_and_no_output_may_replace_that(jobs):
    Path("a.csv").write_text("Sample,Abra alba,Mya arenaria\nA,4,9\nB,3,5\n", "utf-8")
    Path("b.csv").write_text("Sample,Abra alba,Mya arenaria\nC,1,2\nD,7,0\n", "utf-8")
    opened = open_source(Source.given(Path("a.csv"), {"add": ["b.csv", "b.csv --samples-in rows"]}))
    session = Session(jobs, Options())
    session.use(opened)
    project = ProjectText.of("", Path("p.toml"))
    project.add("Tree", Request("run", settled_source(opened.source, opened), Options(), Grouping()))
    session.choose(report=OpenProject(project.path, project.text(), saved=True))
    assert open_source(parse_project(project.text(), project.path).source).data.samples == tuple("ABCD")
    with pytest.raises(CompahError, match="never overwritten"):
        check_targets([Path("p.toml")], session.inputs(options_too=False), overwrite=True)
