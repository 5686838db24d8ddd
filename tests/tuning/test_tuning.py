import shutil
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from helpers import rule_bases
from hypothesis import given, settings

import fuzzygsa as fg
from fuzzygsa.fuzzy.analysis.checks import gaps
from fuzzygsa.fuzzy.inference.sampling import ordered_terms
from fuzzygsa.processes import pool
from fuzzygsa.study.controls import schedule
from fuzzygsa.study.plan.spec import load_study
from fuzzygsa.study.report.methods import methods_paragraph
from fuzzygsa.tuning.genes import Genes
from fuzzygsa.tuning.pruning import pruned
from fuzzygsa.tuning.search import Search

SETTINGS = {"train": ["f1"], "test": ["f2"], "dim": 4, "agents": 15, "iterations": 60, "runs": 12}


@pytest.mark.slow
def test_tuning_mends_a_poor_rule_base_and_resumes_without_a_run(tmp_path, monkeypatch):
    poor = fg.load_rules("fgsa").bind("alpha", "alpha", (0, 16))
    results = fg.tune(poor, tmp_path, generations=20, population=8, report=False, **SETTINGS)
    assert [*results.arms] == ["tuned", "constant", "schedule", "start"]
    assert results.comparison.set_index("arm").verdict["start"] == "worse"
    tuned = fg.load_rules(tmp_path / "tuned.toml")
    assert not [finding for finding in fg.check_rules(tuned) if finding.severity == "error"]
    assert "# Diversity (Eq. 18)" in (tmp_path / "tuned.toml").read_text()

    monkeypatch.setattr(pool, "_Worker", None)  # any run would now fail
    again = fg.tune(poor, tmp_path, generations=20, population=8, report=False, **SETTINGS)
    assert again.rules("tuned") == tuned


@pytest.mark.slow
def test_an_own_problem_gets_random_search_with_as_many_evaluations(tmp_path):
    bowl = fg.Problem(lambda x: x @ x, [(-1, 1)] * 2, name="bowl")
    settings = {"runs": 2, "agents": 6, "iterations": 7, "generations": 1, "population": 4}
    results = fg.tune("fgsa", tmp_path, problem=bowl, jobs=1, report=False, **settings)
    assert results.runs.query("arm == 'random search'").evaluations.tolist() == [6 * 7] * 2
    assert any("same problem with other seeds" in line for line in results.conclusion)


@pytest.mark.slow
def test_the_methods_say_how_the_rules_were_trained(tmp_path):
    fg.load_rules("fgsa").save(rules := tmp_path / "mine.toml")
    train = [
        {"name": "bbob:1", "instance": [1, 2, 3, 4]},
        {"name": "bbob:2", "instance": [1, 2, 3, 4]},
    ]
    settings = {"dim": 2, "runs": 2, "agents": 6, "iterations": 7, "seed": 8, "report": False}
    settings |= {"train": train, "test": [{"name": "bbob:2", "instance": 9}, "f1"], "jobs": 1}
    fg.tune(rules, tmp_path / "out", generations=1, population=4, **settings)
    results = fg.load_results(tmp_path / "out")
    assert results.name == "Tuning of mine.toml"
    assert results._verdict().startswith("The tuned rule base shows no detectable difference")
    for fact in (
        "for 1 generation of 4 candidates",
        "problems were bbob:1 and bbob:2 (each: box [-5, 5], 2 variables, instance 1 to 4)",
        "on each training problem, with 6 agents and 7 iterations",
        "base seed 8 and differed",
        "Some test problems (bbob:2) are new instances of the functions that were used in training",
    ):
        assert fact in methods_paragraph(results)


def test_test_problems_must_be_unseen(tmp_path):
    with pytest.raises(ValueError, match="must be unseen"):
        fg.tune("fgsa", tmp_path, train=["f1", "f2"], test=["f2"])
    with pytest.raises(ValueError, match="must be unseen"):
        fg.tune("fgsa", tmp_path, train=[{"name": "f1", "max_evals": 99}], test=["f1"])


@pytest.mark.parametrize("name", ["fgsa", "adaptive-start", "adaptive2-start"])
@pytest.mark.slow
def test_any_genes_keep_terms_ordered_numbers_short_and_the_space_covered(name):
    rules = fg.load_rules(name)
    coding = Genes(rules)
    assert coding.decode(np.zeros(coding.size)) == rules
    for genes in np.random.default_rng(0).normal(0, 4, (8, coding.size)):
        changed = coding.decode(genes)
        assert not list(gaps(changed))
        for (_, _, old), (_, _, new) in zip(rules.variables(), changed.variables(), strict=True):
            assert ordered_terms(new) == ordered_terms(old)
            assert all(len(repr(n)) < 9 for term in new.terms.values() for n in term.numbers)


@settings(max_examples=25)
@given(rule_bases())
def test_any_rule_base_has_genes(rules):
    coding = Genes(rules)
    assert [*coding.decode(np.full(coding.size, -2.0)).rules] == [*rules.rules]


def test_a_pruned_rules_ground_goes_to_its_neighbour():
    rules = pruned(fg.load_rules("fgsa"), ["R5", "R9"])
    assert len(rules.rules) == 10
    assert not list(gaps(rules))


def test_samples_give_each_training_problem_its_turn_on_its_own_budget():
    problems = [{"name": "f1", "dim": [2, 3], "max_evals": n} for n in (20, 30, 40)]
    jobs = []

    def answer(_, given, __):
        jobs.extend(own := [*given])
        return [(job, (1.0, 1.0, 1, 0.0)) for job in own]

    study = load_study({"problems": problems, "agents": 5, "arms": ["fgsa"]})
    store = SimpleNamespace(get=lambda _: None, put=lambda *_: None)
    search = Search(study, lambda _: study.arms["fgsa"], 4, SimpleNamespace(map=answer), store, 2)
    search.run(Genes(fg.load_rules("fgsa")), 3, lambda: None)
    assert len({job.problem_key for job in jobs}) == len(jobs) == 6
    assert sorted(job.max_evals for job in jobs) == [20, 20, 30, 30, 40, 40]


def test_a_schedule_keeps_its_values_and_its_times_and_may_turn_round():
    course = pd.DataFrame({"alpha": [28.91, 29.03]}, [0.25, 0.75])
    rules = schedule(fg.load_rules("fgsa"), course, "schedule")
    coding = Genes.of_baseline(rules)

    def values(*genes):
        decoded = coding.decode(np.pad(genes, (0, coding.size - len(genes))))
        assert decoded.inputs == rules.inputs
        controller = fg.FuzzyController(decoded)
        return [controller.evaluate({"time": t}).outputs["alpha"] for t in (0, 0.5, 1)]

    assert values(0.0) == pytest.approx([28.91, 28.97, 29.03])
    # A step is 3% of the range from 28 to 30.
    assert values(2.0, -2.0) == pytest.approx([29.03, 28.97, 28.91])


@pytest.fixture
def released(tmp_path):
    """A finished tuning of release 0.3.0, and the call that made it."""
    copy = shutil.copytree(Path(__file__).parents[1] / "releases/0.3.0", tmp_path / "copy")
    made = {"train": ["f1"], "test": ["f2"], "generations": 2, "population": 4, "runs": 2}
    made |= {"dim": 2, "agents": 6, "iterations": 4, "jobs": 1, "report": False}
    return copy / "tuning", lambda **new: fg.tune(copy / "mine.toml", copy / "tuning", **made | new)


@pytest.mark.slow
def test_a_released_tuning_keeps_its_rules_and_its_history_each_time(released, monkeypatch):
    folder, tune = released
    before = fg.load_results(folder).rules("tuned")
    (folder / "training.csv").write_text("generation,tuned\n")
    monkeypatch.setattr(Search, "run", None)
    assert tune().rules("tuned") == tune().rules("tuned") == before
    assert fg.load_rules(folder / "tuned.toml") == before
    assert (folder / "training.csv").read_text() == "generation,tuned\n"


@pytest.mark.slow
@pytest.mark.parametrize("change", [{"generations": 3}, {"train": ["f3"]}, {"seed": 2}])
def test_another_training_in_a_released_folder_starts_again_and_says_so(released, change, caplog):
    folder, tune = released
    assert not any("0.3.0" in note for note in tune(**change).notes)
    assert f"{folder}: an earlier release did not finish this tuning" in caplog.text


@pytest.mark.slow
def test_a_folder_that_began_with_the_split_by_instances_keeps_it(tmp_path, monkeypatch):
    tiny = {"dim": 2, "max_evals": 20, "agents": 5, "runs": 1, "jobs": 1, "report": False}
    tiny |= {"generations": 1, "population": 4, "sample": 1}
    first = fg.tune("fgsa", tmp_path, split="instances", **tiny)
    monkeypatch.setattr(pool, "_Worker", None)  # any run would now fail
    assert [*fg.tune("fgsa", tmp_path, **tiny).problems] == [*first.problems]
    assert [*first.problems] == [f"bbob:{n}" for n in range(1, 25)]
