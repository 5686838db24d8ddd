"""Stores in which an earlier release may have confused two years' CEC functions."""

import contextlib
import sqlite3
import sys
from pathlib import Path

import pytest

import fuzzygsa as fg
from fuzzygsa.problems import cec
from fuzzygsa.study.running.job import YEARS_APART

STUDY = {"arms": ["random", "de"], "runs": 2, "dim": 10, "agents": 6, "iterations": 2}
TWINS = ["cec2017:1", "cec2022:1"]

pytestmark = [pytest.mark.usefixtures("scratch"), pytest.mark.slow]


def run(problems):
    return fg.run_study(STUDY | {"problems": problems}, "out", jobs=1, report=False, quiet=True)


def as_released(change="best = best"):
    """Those releases wrote the same rows, but for the mark."""
    with contextlib.closing(sqlite3.connect("out/store.sqlite")) as store, store:
        store.execute("UPDATE runs SET details = replace(details, ?, 'old')", (YEARS_APART,))
        store.execute(f"UPDATE runs SET seconds = -1, {change}")


def kept(results):
    return {*results.runs.query("seconds < 0").problem}


def test_stale_runs_are_named_left_out_and_made_again(cli, caplog):
    others = ["cec2014:3", "f1", {"name": "cec2014:1", "dim": 30, "zero_optimum": True}]
    right = run(TWINS + others).runs.best.tolist()
    as_released()
    opened = fg.load_results("out")
    assert (opened.missing, kept(opened)) == (8, {"cec2014:3", "f1", "cec2014:1"})
    assert opened.details("de", "cec2022:1") == {}
    for text in cli("report", "out").out, Path("out/report.html").read_text():
        assert "8 stored runs may be wrong" in text
        assert "are on cec2017:1 and cec2022:1." in text
    again = run(TWINS + others)
    assert "are on cec2017:1 and cec2022:1." in caplog.text
    assert (again.runs.best.tolist(), kept(again), again.warnings) == (right, kept(opened), [])


def test_a_store_with_only_stale_runs_has_a_report_and_a_dry_run_counts_them(cli):
    Path("s.toml").write_text(
        f'problems = {TWINS}\narms = ["random"]\nruns = 2\niterations = 2\ndim = 10'
    )
    fg.run_study("s.toml", "out", jobs=1, report=False)
    as_released()
    assert "4 stored runs may be wrong" in cli("report", "out").out
    assert "In all, 4 runs" in cli("run", "s.toml", "--out", "out", "--dry-run").out


def test_a_wrong_value_is_found_although_the_other_year_was_in_another_study():
    right = run(TWINS[1:]).runs.best.tolist()
    as_released("best = 2 * best")
    assert fg.load_results("out").missing == 4
    assert run(TWINS[1:]).runs.best.tolist() == right


def test_runs_stay_stale_while_their_problem_is_out_of_the_study():
    run(TWINS)
    as_released()
    run(TWINS[:1])
    assert kept(run(TWINS)) == set()


def test_old_runs_stay_valid_when_another_year_joins_the_study():
    run(TWINS[:1])
    as_released()
    run(TWINS)
    assert kept(run(TWINS)) == {"cec2017:1"}


def test_stale_runs_are_found_without_minionpy(monkeypatch):
    run([*TWINS, "cec2014:3"])
    as_released()
    monkeypatch.setitem(sys.modules, "minionpy", None)
    cec.native.cache_clear()
    assert kept(fg.load_results("out")) == {"cec2014:3"}


def test_a_reused_worker_gives_each_year_the_runs_that_it_has_alone():
    names = ["cec2014:6", "cec2022:6", "cec2017:6"]
    for found in run(names).runs.itertuples():
        problem = fg.get_problem(found.problem, 10)
        alone = fg.minimize(problem, method=found.arm, agents=6, iterations=2, rng=found.seed)
        assert found.best == alone.fun
