import contextlib
import os
import resource
import shutil
import signal
import sqlite3
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import pytest

import fuzzygsa as fg
from fuzzygsa.study.completion import count_missing
from fuzzygsa.study.plan.spec import load_study
from fuzzygsa.study.report import page
from fuzzygsa.study.report.tables import tables
from fuzzygsa.study.store import open_store

STUDY = """
runs = 60
iterations = 150
dim = 5
problems = ["f7", { name = "own", objective = "own.py:cost", bounds = [-1, 1], vectorized = true }]
[arms.gsa]
[arms.mine]
rules = "mine.toml"
"""
# With CALLS set, a process waits after that many calls until the file "go" is there. So a study
# stands at a known place when a test strikes, however fast or slow the machine is.
OWN = """
import itertools, os, pathlib, time
import part
calls = itertools.count()
def cost(x):
    if next(calls) == int(os.environ.get("CALLS", -1)):
        pathlib.Path(f"waiting-{os.getppid()}").touch()
        while not os.path.exists("go"):
            time.sleep(0.02)
    return part.SCALE * (x * x).sum(0)
"""
COMMAND = [sys.executable, "-m", "fuzzygsa", "run", "s.toml", "--out", "out"]


def write_study(folder):
    (folder / "s.toml").write_text(STUDY)
    (folder / "own.py").write_text(OWN)
    (folder / "part.py").write_text("SCALE = 2\n")
    fg.load_rules("fgsa").save(folder / "mine.toml")


def numbers(results):
    return results.runs.drop(columns="seconds")


@pytest.fixture
def here(tmp_path, monkeypatch):
    write_study(tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    write_study(folder := tmp_path_factory.mktemp("unbroken"))
    return fg.run_study(folder / "s.toml", folder / "out", jobs=1, report=False)


def wait_until(condition, process):
    deadline = time.monotonic() + 300  # only so that a fault cannot hang the tests
    while not condition():
        assert process.poll() is None, "the process ended too early"
        assert time.monotonic() < deadline
        time.sleep(0.05)


def stored():
    with contextlib.suppress(ValueError):
        return len(fg.load_results("out").runs)


@pytest.mark.slow
def test_a_stored_run_is_the_run_of_its_seed(unbroken):
    runs = unbroken.runs.set_index(["arm", "problem", "run"])
    row = runs.loc["mine", "f7", 3]
    assert fg.minimize(fg.get_problem("f7", 5), iterations=150, rng=int(row.seed)).fun == row.best
    assert runs.seed["gsa"].equals(runs.seed["mine"])
    assert runs.seed["gsa"].is_unique
    assert unbroken.rules("mine") == fg.load_rules("fgsa")
    assert unbroken.convergence("mine", "f7")[3].iloc[-1] == row.error
    assert unbroken.traces("mine", "f7")[3]["control", "t"].mean() == pytest.approx(
        1000 * 151 / 300
    )


def test_only_what_an_edit_touches_is_run_again(here, unbroken):
    def missing(file, old, new):
        (here / file).write_text((here / file).read_text().replace(old, new))
        return dict(count_missing(load_study("s.toml"), unbroken.folder))

    assert missing("mine.toml", "# Early", "# At first") == {}
    assert missing("own.py", "import part", "import part  # a comment") == {}
    assert missing("s.toml", "arms.mine", "arms.ours") == {}
    assert missing("mine.toml", "0.35, 0.43", "0.35, 0.44") == {"ours": 120}
    assert missing("part.py", "2", "3") == {"ours": 120, "gsa": 60}


@pytest.mark.slow
def test_kills_lose_nothing_and_a_second_process_is_turned_away(here, unbroken, cli):
    """The 120 runs on f7 come first. Then each of two workers does 10 runs of 150 calls a round."""
    for count, how, status in ((140, signal.SIGKILL, -9), (160, signal.SIGINT, 130)):
        with contextlib.ExitStack() as stack:
            process = subprocess.Popen(
                [*COMMAND, "--jobs", "2"],
                env=os.environ | {"CALLS": "1500"},
                start_new_session=True,
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
                stderr=subprocess.PIPE,
                text=True,
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            wait_until(lambda count=count: stored() == count, process)
            second = cli("run", "s.toml", "--out", "out")
            (os.kill if how == signal.SIGKILL else os.killpg)(process.pid, how)
            said = process.communicate()[1]  # ends only once the workers have gone too
        assert (process.returncode, second.status) == (status, 2)
        assert "another fuzzygsa is working" in second.err
        assert "Traceback" not in said
        (here / "copy").mkdir(exist_ok=True)
        shutil.copy("out/store.sqlite", "copy")
        assert len(finished := fg.load_results("copy").runs) == count
    assert fg.load_results("out").missing == 80
    resumed = fg.run_study("s.toml", "out", jobs=2, report=False)
    pd.testing.assert_frame_equal(numbers(resumed), numbers(unbroken))
    assert set(finished.seconds) <= set(resumed.runs.seconds)


@pytest.mark.slow
def test_a_dask_cluster_that_loses_a_worker_gives_the_same_results(here, unbroken):
    from distributed import Client

    dask, empty = [sys.executable, "-m", "dask"], here / "elsewhere"
    empty.mkdir()
    waiting = os.environ | {"CALLS": "0"}
    with contextlib.ExitStack() as stack:

        def start(*words):
            process = stack.enter_context(subprocess.Popen(words, cwd=empty, env=waiting))
            stack.callback(process.kill)
            return process

        def fell_in_a_run(worker):
            try:
                wait_until((empty / f"waiting-{worker.pid}").exists, worker)
                worker.kill()
            finally:
                (empty / "go").touch()

        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        local += ["--scheduler-file", "address.json"]
        start(*dask, "scheduler", "--port", "0", *local)
        workers = [
            start(*dask, "worker", "--no-nanny", "--nthreads", "1", *local) for _ in range(2)
        ]
        with Client(scheduler_file=str(empty / "address.json")) as client:
            client.wait_for_workers(2, timeout=60)
            address = client.scheduler.address
        study = load_study("s.toml")
        (here / "own.py").unlink()  # the workers need no shared disk
        with ThreadPoolExecutor(1) as thread:
            loss = thread.submit(fell_in_a_run, workers[0])
            fg.run_study(study, "out", scheduler=address, report=False)
            loss.result()
    pd.testing.assert_frame_equal(numbers(fg.load_results("out")), numbers(unbroken))


@pytest.mark.slow
def test_a_failing_run_fails_alone_and_is_retried(cli):
    Path("broken").touch()
    Path("own.py").write_text(
        "import os\ndef cost(x):\n    if os.path.exists('broken') and x[0] > 0.6:\n"
        "        os._exit(1) if x[0] > 0.8 else 1 / 0\n    return x[0]\n"
    )
    Path("s.toml").write_text(
        'runs = 8\nagents = 2\niterations = 1\narms = ["gsa"]\n'
        'problems = [{ name = "own", objective = "own.py:cost", bounds = [[0, 1]] }]'
    )
    assert cli("run", "s.toml", "--out", "out").status == 1
    results, page = fg.load_results("out"), Path("out/report.html").read_text()
    causes = {"its worker process died", "ZeroDivisionError: division by zero (own.py:4)"}
    assert set(results.failures.failure) == causes
    assert all(cause in page for cause in causes)
    assert 0 < results.summary.runs[0] == 8 - len(results.failures)
    Path("broken").unlink()
    assert (
        f"In all, {len(results.failures)} runs"
        in cli("run", "s.toml", "--out", "out", "--dry-run").out
    )
    assert cli("run", "s.toml", "--out", "out").status == 0
    assert len(pd.read_csv("out/runs.csv")) == 8
    assert not Path("out/failures.csv").exists()


@pytest.mark.slow
def test_a_full_disk_gets_a_message_and_keeps_the_finished_runs(here, unbroken):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000))

    ran = subprocess.run(COMMAND, preexec_fn=limit, capture_output=True, text=True)
    assert (ran.returncode, "Traceback" in ran.stderr) == (2, False)
    assert "the disk is full" in ran.stderr
    kept = numbers(fg.load_results("out"))
    assert 0 < len(kept) == len(kept.merge(numbers(unbroken)))


def test_a_newer_store_is_left_untouched(here, cli):
    (here / "out").mkdir()
    with open_store(here / "out", write=True):
        path = here / "out" / "store.sqlite"
    with contextlib.closing(sqlite3.connect(path)) as connection:
        connection.execute("PRAGMA user_version = 2")
    before = path.read_bytes()
    for ran in (cli("run", "s.toml", "--out", "out"), cli("report", "out")):
        assert ran.status == 2
        assert "a newer fuzzygsa" in ran.err
    assert path.read_bytes() == before


def test_jobs_and_a_scheduler_exclude_each_other(here, cli):
    ran = cli("run", "s.toml", "--scheduler", "127.0.0.1:1", "--jobs", 1)
    assert (ran.status, "not both" in ran.err) == (2, True)


@pytest.mark.slow
def test_suites_run_on_their_own_budgets_and_are_summed_up_apart(tmp_path):
    suites = [{"name": "scalable", "dim": 2, "max_evals": n} for n in (20, 60)]
    study = {"problems": [*suites, "f14"], "agents": 10, "iterations": 3, "runs": 1}
    results = fg.run_study(study | {"arms": ["gsa"]}, tmp_path, jobs=1, report=False)
    assert results.runs.evaluations.tolist() == [20] * 13 + [60] * 13 + [30]
    shares = results.targets.gsa.to_numpy()
    assert results.targets_by_setting.gsa.to_dict() == {
        "scalable, 2-D, 20 evaluations": pytest.approx(shares[:13].mean()),
        "scalable, 2-D, 60 evaluations": pytest.approx(shares[13:26].mean()),
    }
    page.write_report(results, [], [*tables(results, [])], [])
    assert "scalable, 2-D, 60 evaluations" in (tmp_path / "targets_by_setting.csv").read_text()
