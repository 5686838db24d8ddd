"""Studies where they are harder to run: without pickles, with few files, on threads."""

import contextlib
import json
import logging
import sqlite3
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import Bounds

import fuzzygsa as fg

SMALL = {"arms": ["gsa"], "runs": 4, "agents": 5, "iterations": 20}
NOISY = "import time, numpy as np\ndef cost(x):\n    time.sleep(1e-4)\n    return np.random.rand()"


def test_an_objective_with_a_connection_runs_in_this_process(tmp_path):
    table, state = sqlite3.connect(":memory:"), str(np.random.get_state())  # noqa: NPY002
    problem = fg.Problem(
        lambda x: table.execute("SELECT ? + 1", x.tolist()).fetchone()[0], [(0, 1)]
    )
    study = SMALL | {"problems": [problem]}
    with pytest.raises(fg.InputError, match="With jobs=1"):
        fg.run_study(study, tmp_path, jobs=2)
    assert fg.run_study(study, tmp_path, jobs=1, report=False).runs.best.between(1, 2).sum() == 4
    assert str(np.random.get_state()) == state  # noqa: NPY002
    table.close()


def test_a_store_gives_up_its_write_ahead_log_and_scipys_bounds_reach_a_worker(tmp_path):
    """SQLite rules that log out on a network file system. Bytes 18 and 19 are 2 while it is on."""
    path = tmp_path / "store.sqlite"
    with contextlib.closing(sqlite3.connect(path)) as connection:
        connection.execute("PRAGMA journal_mode = WAL")
    assert path.read_bytes()[18:20] == b"\2\2"
    study = SMALL | {"problems": [fg.Problem(np.sum, Bounds([1, 3], [2, 4]))]}
    assert fg.run_study(study, tmp_path, jobs=1, report=False).runs.best.between(4, 6).sum() == 4
    assert path.read_bytes()[18:20] == b"\1\1"


@pytest.mark.slow
def test_too_many_jobs_for_the_open_files_say_what_to_raise(tmp_path):
    command = f"ulimit -n 1024; {sys.executable} -m fuzzygsa run fgsa --jobs 160"
    ran = subprocess.run(["sh", "-c", command], cwd=tmp_path, capture_output=True, text=True)
    assert (ran.returncode, "ulimit -n 1700" in ran.stderr) == (2, True)


@pytest.mark.slow
def test_global_noise_follows_the_seed_everywhere_and_a_study_waits_for_workers(cli, caplog):
    from distributed import LocalCluster

    Path("own.py").write_text(NOISY)
    study = SMALL | {"problems": [{"name": "own", "objective": "own.py:cost", "bounds": [[0, 1]]}]}
    local = {"host": "127.0.0.1", "dashboard_address": None, "protocol": "tcp://"}
    with LocalCluster(n_workers=0, threads_per_worker=2, processes=False, **local) as cluster:

        class Relief(logging.Handler):
            def emit(self, record):
                threading.Thread(target=cluster.scale, args=[1]).start()

        logging.getLogger("fuzzygsa").addHandler(relief := Relief())
        runs = fg.run_study(study, scheduler=cluster.scheduler_address, report=False).runs
        logging.getLogger("fuzzygsa").removeHandler(relief)
    assert "has no workers; waiting" in caplog.text
    for run in runs.itertuples():
        words = (
            f"own.py:cost --bounds 0:1 --method gsa --agents 5 --iterations 20 --seed {run.seed}"
        )
        assert json.loads(cli("optimize", *words.split(), "--json").out)["fun"] == run.best


@pytest.mark.slow
def test_power_is_judged_for_each_test_and_errors_stand_beside_values(tmp_path):
    problems = [fg.Problem(np.sum, [(3, 4)], name=f"p{n}", optimum=3) for n in range(50)]
    study = {"problems": problems, "arms": {"gsa": {}, "mine": {}}, "agents": 2, "iterations": 1}
    results = fg.run_study(
        study | {"runs": 10, "tests": ["signed-rank"]}, tmp_path, jobs=1, report=False
    )
    # 50 times 2 / 2**10 is above 0.05, and 50 times 2 / 2**11 below it
    assert "for the signed-rank test" in results.conclusion[1]
    assert results.conclusion[1].endswith("Use at least 11.")
    assert results.summary.mean_error.tolist() == pytest.approx(results.summary["mean"] - 3)


@pytest.mark.slow
def test_a_dask_worker_lets_a_run_handle_signals_and_keeps_cec_years_apart(scratch):
    from distributed import LocalCluster

    Path("own.py").write_text(
        "import signal\ndef cost(x):\n"
        "    signal.signal(signal.SIGINT, signal.getsignal(signal.SIGINT))\n    return x[0]\n"
    )
    own = {"name": "own", "objective": "own.py:cost", "bounds": [[0, 1]]}
    study = SMALL | {"problems": [own, *({"name": f"cec{y}:6", "dim": 10} for y in (2014, 2022))]}
    local = {"host": "127.0.0.1", "dashboard_address": None, "protocol": "tcp://"}
    with LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **local) as cluster:
        results = fg.run_study(study, scheduler=cluster.scheduler_address, report=False)
    assert results.failures.empty
    for run in results.runs.query("problem != 'own'").itertuples():
        x = results.details(run.arm, run.problem)[run.run]["x"]
        assert run.best == fg.get_problem(run.problem, 10)(x)
