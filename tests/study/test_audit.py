from dataclasses import replace

import pytest
from scipy.stats import mannwhitneyu

import fuzzygsa as fg
from fuzzygsa.fuzzy.rulebase import read_toml
from fuzzygsa.study.plan.spec import load_study

STUDY = {
    "problems": [{"name": "bbob:1", "dim": 3, "zero_optimum": True}],
    "arms": {"shi": {"rules": "shi-eberhart", "audit": True}, "pso": {}},
    "agents": 6,
    "iterations": 10,
    "runs": 4,
}


@pytest.mark.slow
def test_a_controller_is_tested_against_three_baselines_of_its_own(tmp_path):
    fg.run_study(STUDY, tmp_path, jobs=1, quiet=True)
    results = fg.load_results(tmp_path)
    ends = {arm: runs.best.tolist() for arm, runs in results.runs.groupby("arm")}
    assert [*results.arms] == ["shi", "shi plain", "shi constant", "shi replay", "pso"]
    assert ends["shi plain"] == ends["pso"] != ends["shi"]
    assert results.runs.error.equals(results.runs.best)
    expected = [mannwhitneyu(ends["shi"], ends[f"shi {k}"]).pvalue for k in results.audit.baseline]
    assert results.audit.p.tolist() == pytest.approx(expected)
    assert len(expected) == 3
    assert (tmp_path / "figures" / "audit.png").exists()
    assert fg.load_rules(tmp_path / "rules" / "shi_replay.toml").method == "pso"


@pytest.mark.parametrize(
    "changes, words",
    [
        ({"arms": {"gsa": {"audit": True}}}, "needs fuzzy rules"),
        ({"arms": {"fgsa": {"audit": True}, "fgsa plain": {"method": "gsa"}}}, "is needed for"),
        ({"problems": [{"name": "f1", "bounds": [1, 2], "zero_optimum": True}]}, "known optimum"),
    ],
)
def test_what_cannot_be_audited_is_refused(changes, words):
    with pytest.raises(fg.InputError, match=words):
        load_study(STUDY | changes)


def timed_rules(parameter, early, late, reads=""):
    """One value until progress 0.6, and then another. `reads` adds an input that has no effect."""
    return read_toml(
        f"""method = "classic-de"
        [inputs.t]
        signal = "progress"
        range = [0, 1]
        terms.early = {{ rectangle = [0, 0.6] }}
        terms.late = {{ rectangle = [0.6, 1] }}
        [inputs.any]
        signal = "diversity"
        range = [0, 1]
        terms.all = {{ rectangle = [0, 1] }}
        [outputs.y]
        parameter = "{parameter}"
        range = [0, 1]
        terms.early = {{ singleton = {early} }}
        terms.late = {{ singleton = {late} }}
        [rules]
        R1 = "if t is early {reads} then y is early"
        R2 = "if t is late {reads} then y is late"
        """,
        "timed.toml",
    )


def audit_of(rules, folder, problems=1, **settings):
    """Each problem has a name, and so seeds, of its own."""
    bowl = fg.get_problem("f1", 5)
    study = {
        "problems": [replace(bowl, name=f"bowl {n}") for n in range(problems)],
        "arms": {"rules": {"rules": rules, "audit": True}},
        **{"agents": 20, "max_evals": 500, "runs": 8} | settings,
    }
    return fg.run_study(study, folder, 1, report=False, quiet=True)


@pytest.mark.parametrize("parameter, early, late", [("swarm_size", 1, 0.2), ("restart", 0, 1)])
@pytest.mark.parametrize("reads", ["", "and any is all"])
@pytest.mark.slow
def test_rules_of_time_alone_beat_their_replay_no_more_often_than_the_level(
    parameter, early, late, reads, tmp_path
):
    results = audit_of(timed_rules(parameter, early, late, reads), tmp_path, 20 if reads else 1)
    rows = results.audit[results.audit.baseline == "replay"]
    assert ((rows.p < 0.05) & (rows.a12 > 0.5)).sum() <= 2  # of 20 tests, each at 2.5%
    assert "better" not in {*rows.verdict}
    replay = fg.FuzzyController(results.rules("rules replay"))
    [time] = [name for name in replay.rules.inputs if name != "any"]
    found = replay.evaluate_many({time: [0.3, 0.55, 0.65, 0.9]})[0]["y"]
    assert found.tolist() == pytest.approx([early, early, late, late])


def test_one_very_short_run_does_not_flatten_the_replay(tmp_path):
    problems = [{"name": "f1", "max_evals": budget} for budget in (5, 200)]
    study = {"problems": problems, "arms": {"fade": {"rules": "fade", "audit": True}}}
    study |= {"dim": 2, "agents": 5, "runs": 1}
    results = fg.run_study(study, tmp_path, 1, report=False, quiet=True)
    assert len(results.rules("fade replay").rules) == 25


def test_a_fresh_study_has_a_fresh_pilot(tmp_path):
    (data := tmp_path / "centre").write_text("0")

    def audit(folder, fresh=False):
        problem = fg.Problem(lambda x: abs(x - float(data.read_text())).sum(), [(-9, 9)] * 2)
        study = {"problems": [problem], "arms": {"fade": {"rules": "fade", "audit": True}}}
        study |= {"agents": 5, "iterations": 6, "runs": 2}
        return fg.run_study(study, tmp_path / folder, 1, report=False, quiet=True, fresh=fresh)

    before = audit("old").rules("fade constant")
    data.write_text("7")
    again, new = audit("old", fresh=True), audit("new")
    assert again.rules("fade constant") == new.rules("fade constant") != before
    assert again.runs.best.equals(new.runs.best)
