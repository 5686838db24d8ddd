"""What a release wrote opens whole, and its finished work is not done again."""

import json
import pickle
import shutil
import sqlite3
from contextlib import closing, suppress
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from packaging.version import Version
from stored import (
    ABLATION,
    DISCOVERY,
    HERE,
    RELEASES,
    ROWS,
    SETTINGS,
    STOP,
    TUNING,
    Counted,
    call,
    cost,
)

import fuzzygsa as fg
from fuzzygsa.problems import catalogue
from fuzzygsa.problems.moved import moved

# That of the study's f21, as the release computed it.
ROTATION = [
    [0.358183470157001, -0.8213033197954752, 0.4385191457588456, -0.06975971188409673],
    [-0.2962130240682256, 0.2837402499182611, 0.6759736217057379, -0.612216446779003],
    [0.7892023964215764, 0.4940682599092179, 0.3110337372959873, 0.1905627096165703],
    [-0.4014000791742404, 0.029135579958731367, 0.5040026148986245, 0.7642057697994245],
]

AGAIN = {
    "study": lambda: fg.run_study("study.toml", "study", jobs=1, report=False),
    "ablation": lambda: fg.ablate("mine.toml", "ablation", **ABLATION),
    "tuning": lambda: fg.tune("mine.toml", "tuning", **TUNING),
}


def written_with(library, least):
    reason = f"the release wrote this with {library} {least}, and an older one cannot go on from it"
    return pytest.mark.skipif(Version(version(library)) < Version(least), reason=reason)


def each(listing):
    """Every release that has this file, with each entry of it."""
    return [
        (release, name, seen)
        for release in RELEASES
        if (path := HERE / release / listing).exists()
        for name, seen in json.loads(path.read_text()).items()
        if name != "result"
    ]


def for_each(listing):
    cases = each(listing)
    ids = [f"{release}-{name}" for release, name, _ in cases]
    return pytest.mark.parametrize("release, name, seen", cases, ids=ids, indirect=["release"])


@pytest.fixture(autouse=True, params=RELEASES)
def release(request, tmp_path, monkeypatch):
    """Each test works in a copy of each release's folder."""
    monkeypatch.chdir(shutil.copytree(HERE / request.param, tmp_path / "copy"))
    return request.param


@pytest.fixture
def released_rotation(monkeypatch):
    """A rotation enters its runs' keys, and its last bits depend on the processor and on LAPACK."""

    def rounded_as_released(*args, **settings):
        problem = moved(*args, **settings)
        if (rotation := problem.function.rotation) is not None:
            np.testing.assert_allclose(rotation, ROTATION, rtol=0, atol=1e-13)
            rotation[:] = ROTATION
        return problem

    monkeypatch.setattr(catalogue, "moved", rounded_as_released)


def unpickled(name):
    return pickle.loads(Path(f"{name}.pickle").read_bytes())


def stored(folder):
    """Each run with the time that it took, and the tuner's generations."""
    with closing(sqlite3.connect(f"{folder}/store.sqlite")) as store:
        runs = store.execute("SELECT arm, problem, seed, seconds FROM runs").fetchall()
        return {*runs, *store.execute("SELECT name FROM documents")}


def is_stale(release, runs):
    """The runs that the changelog calls stale."""
    unsteered = "pso clpso random de cmaes lshade jso lsrtde arrde rdex bipop-cmaes".split()
    is_reranked = (runs.problem == "limited") & ~runs.arm.isin(unsteered)
    stale = {"0.1.0": runs.arm == "psogsa", "0.2.0": is_reranked, "0.3.0": runs.arm == "slsqp"}
    return stale.get(release, runs.run < 0)


def test_the_rule_file_and_its_pickle_are_one_rule_base():
    rules = fg.load_rules("mine.toml")
    assert (len(rules.rules), rules.rules["R1"].weight) == (10, 0.5)
    assert rules.inputs["t"].terms["low"].shape == "z"
    assert unpickled("rules") == rules
    unpickled("rules").without("R2").save("less.toml")
    assert "# Diversity (Eq. 18)" in Path("less.toml").read_text()


@pytest.mark.parametrize("folder", AGAIN)
def test_a_store_opens_whole(folder):
    results, runs = fg.load_results(folder), pd.read_csv(f"{folder}/runs.csv")
    pd.testing.assert_frame_equal(results.runs[runs.columns], runs, check_dtype=False)
    arm, problem = results.analysis.reference, runs.problem[0]
    assert results.convergence(arm, problem).index.tolist() == [6, 12, 18, 24]
    assert results.traces(arm, problem)[1]["control", "t"].tolist() == [250, 500, 750, 1000]
    assert len(results.details(arm, problem)[1]["x"]) == 2
    assert [*results.rules(arm).outputs] == ["alpha", "Kbest"]
    assert results.conclusion[0].startswith("Too few runs")


@pytest.mark.slow
def test_a_stored_ablation_is_read_and_reported_as_one():
    for results in (fg.Results(Path("ablation")), fg.report("ablation")):
        assert results.is_ablation
        assert results.ablation.set_index("arm").kind["without R2"] == "rule"
    assert Path("ablation/tables/ablation.md").exists()
    assert not fg.load_results("study").is_ablation
    with pytest.raises(fg.InputError, match="not an ablation"):
        _ = fg.load_results("study").ablation


@pytest.mark.parametrize(
    "folder", ["study", "ablation", pytest.param("tuning", marks=written_with("cma", "4.6"))]
)
@pytest.mark.slow
def test_the_same_command_repeats_no_finished_run(release, folder, released_rotation):
    before = stored(folder)
    results = AGAIN[folder]()
    assert not results.missing
    assert stored(folder) >= before
    seconds = {row[-1] for row in stored(folder) - before}
    runs = fg.load_results(folder).runs
    repeated = {*runs[runs.seconds.isin(seconds)][["arm", "problem"]].itertuples(False, None)}
    assert repeated == {*runs[is_stale(release, runs)][["arm", "problem"]].itertuples(False, None)}
    assert len(seconds) <= is_stale(release, runs).sum()


@written_with("pandas", "3")
def test_a_result_unpickles():
    result = unpickled("result")
    assert isinstance(result, fg.Result)
    seen = json.loads(Path("pickled.json").read_text())["result"]
    assert {"fun": result.fun, "alpha": result.control.alpha.tolist()} == seen


@written_with("cma", "4.6")
@for_each("pickled.json")
def test_an_optimizer_goes_on_from_where_it_was_pickled(name, seen):
    optimizer, function = unpickled("optimizers")[name], call(name)["func"]
    assert optimizer.result().history.best.tolist() == seen["best"]
    asked = np.array(seen["asked"])
    optimizer.tell([function(x) for x in asked])  # it had been asked already
    again = unpickled("optimizers")[name].ask()
    pd.testing.assert_frame_equal(pd.DataFrame(again), pd.DataFrame(seen["asked"]), rtol=1e-12)
    result = pickle.loads(pickle.dumps(optimizer)).run(function)
    check_whole(result, function, seen["best"])


def check_whole(result, function, best_so_far):
    assert result.nit == SETTINGS["iterations"]
    assert result.success == (result.maxcv <= 1e-4)
    assert result.history.best.tolist()[: len(best_so_far)] == best_so_far
    assert result.fun == function(result.params if function is cost else result.x)
    assert result.control.notna().all(axis=None)
    if "t" in result.control:
        assert result.control.t.tolist() == pytest.approx(range(50, 1001, 50))


@written_with("cma", "4.6")
@for_each("checkpoints/histories.json")
def test_a_checkpoint_goes_on_from_where_it_was_interrupted(name, seen):
    settings = call(name)
    counted = Counted(settings["func"])
    try:
        path = f"checkpoints/{name}.checkpoint"
        result = fg.minimize(**settings | {"func": counted}, checkpoint=path)
    except fg.InputError as error:
        if name.startswith(("bipop-cmaes", "slsqp")) and "does not retrace" in str(error):
            pytest.skip("this library's linear algebra differs on another processor")
        raise
    check_whole(result, settings["func"], seen)
    assert 0 <= counted.calls - (result.nfev - STOP) <= 3  # a few points show that it is the same


@pytest.mark.parametrize("release", ["0.3.0"], indirect=True)
def test_a_checkpoint_of_slsqp_says_that_it_goes_on_without_rescaling(caplog):
    path = "checkpoints/slsqp.checkpoint"
    with pytest.raises(fg.InputError, match="other method settings"):
        fg.minimize(**call("slsqp"), options={"ftol": 0.1}, checkpoint=path)
    with suppress(fg.InputError):  # another processor may not retrace its steps
        fg.minimize(**call("slsqp"), checkpoint=path)
    assert "goes on with the earlier form of slsqp" in caplog.text


@pytest.mark.parametrize("release", ["0.3.0"], indirect=True)
def test_auto_keeps_the_method_with_which_a_checkpoint_or_a_store_began(caplog):
    path = "checkpoints/auto.checkpoint"
    with pytest.raises(fg.InputError, match="other method settings"):
        fg.minimize(**call("auto"), options={"g0": 0.5}, checkpoint=path)
    assert fg.minimize(**call("auto"), checkpoint=path).method == "adaptive3"
    assert "auto still stands for that" in caplog.text
    study = {"problems": ["f1"], "dim": 2, "arms": ["auto"], "runs": 1, "iterations": 3}
    for fresh, method in ((False, "adaptive3"), (False, "adaptive3"), (True, "adaptive4")):
        results = fg.run_study(study, "study", jobs=1, report=False, fresh=fresh)
        assert results.rules("auto") == fg.load_rules(method)


def releases_with(name):
    having = [release for release in RELEASES if (HERE / release / name).exists()]
    return pytest.mark.parametrize("release", having, indirect=True)


@written_with("cma", "4.6")
@releases_with("discovery")
@pytest.mark.slow
def test_a_discovery_of_a_users_algorithm_opens_and_repeats_no_run():
    before, runs = stored("discovery"), pd.read_csv("discovery/runs.csv")
    assert fg.load_results("discovery").ladder.arm.tolist()[-2:] == ["discovered", "replay"]
    found = fg.discover("cloud.py:Cloud", "discovery", **DISCOVERY)
    assert found.rules("discovered").rules == fg.load_rules("discovery/discovered.toml").rules
    pd.testing.assert_frame_equal(found.runs[runs.columns], runs, check_dtype=False)
    assert {row for row in stored("discovery") if len(row) > 1} <= before


@releases_with("fitted.toml")
def test_a_fitted_rule_file_has_the_error_that_it_had():
    outputs, _ = fg.FuzzyController("fitted.toml").evaluate_many({"x": ROWS["x"]})
    error = np.sqrt(np.mean((outputs["y"] - ROWS["y"]) ** 2))
    assert error == pytest.approx(json.loads(Path("fitted.json").read_text())["train_error"])


@for_each("rule_files/outputs.json")
def test_a_rule_file_gives_the_outputs_that_it_gave(name, seen):
    inputs, outputs = seen
    sources = [f"rule_files/{name}"]
    if name.endswith(".toml"):
        sources.append(unpickled(f"rule_files/{Path(name).stem}"))
    for source in sources:
        found, _ = fg.FuzzyController(source).evaluate_many(inputs)
        assert found.keys() == outputs.keys()
        for output, values in outputs.items():
            np.testing.assert_allclose(found[output], values, rtol=1e-12, atol=1e-12)


@pytest.mark.parametrize("release", ["0.1.0"], indirect=True)
def test_the_smallest_store_keeps_its_runs_too():
    before = stored("first-study")
    results = fg.run_study("first-study/study.toml", "first-study", jobs=1, report=False)
    assert results.runs.best.tolist() == pytest.approx(pd.read_csv("first-study/runs.csv").best)
    assert stored("first-study") == before
