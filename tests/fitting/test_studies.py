import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import fuzzygsa as fg
from fuzzygsa.study.plan.spec import load_study
from fuzzygsa.study.report.methods import methods_paragraph
from fuzzygsa.study.report.solutions import best_solutions

PLANT = """
def output(controller):
    return controller.evaluate({"x": 0.5}).outputs["y"]

def cost(controller):
    return (output(controller) - 0.8) ** 2

def limit(controller):
    return output(controller) - 0.6
"""
ON_COST = 'rules = "mine.toml"\ncost = "plant.py:cost"\n'
ON_ROWS = 'rules = "mine.toml"\ndata = "train.csv"\n'


def grid(terms=2, consequents="constant"):
    return fg.grid_rules({"x": (0, 1)}, {"y": (0, 1)}, terms, consequents=consequents)


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    """They lie beside the study file, which is not in the working folder."""
    monkeypatch.chdir(tmp_path)
    Path("in").mkdir()
    grid().save("in/mine.toml")
    Path("in/plant.py").write_text(PLANT)
    Path("in/train.csv").write_text("x,y\n" + "".join(f"{n / 20},{n / 40}\n" for n in range(21)))


def study(*problems):
    tables = "".join(f'[[problems]]\nname = "p{n}"\n{keys}\n' for n, keys in enumerate(problems))
    text = f'runs = 2\nagents = 10\nmax_evals = 300\narms = ["de"]\n{tables}'
    Path("in/study.toml").write_text(text)
    return "in/study.toml"


def keys(*problems):
    return [case.keys for case in load_study(study(*problems)).problems.values()]


def edit(name, old, new):
    Path(name).write_text(Path(name).read_text().replace(old, new))


def in_a_new_process(code):
    code = f"import fuzzygsa as fg\n{code}"
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)


@pytest.mark.slow
def test_workers_tune_the_rules_and_a_new_process_repeats_no_run():
    path = study(ON_COST, ON_COST + 'constraints = "plant.py:limit"', ON_ROWS)
    results = fg.run_study(path, "out", jobs=2, report=False, quiet=True)
    assert results.failures.failure.tolist() == []
    best = results.runs.groupby("problem").best.min()
    assert best.tolist() == pytest.approx([0, (0.6 - 0.8) ** 2, 0], abs=0.01)
    controller = fg.RuleSpace("in/mine.toml").controller(results.solutions.x[0])
    assert controller.evaluate({"x": 0.5}).outputs["y"] == pytest.approx(0.8, abs=0.05)
    said = methods_paragraph(results)
    assert "consequents of mine.toml on the cost plant.py:cost" in said
    assert "21 rows of train.csv, with the consequents solved by least squares" in said

    again = in_a_new_process(f"fg.run_study({path!r}, 'out', jobs=1, report=False)")
    assert again.returncode == 0, again.stderr
    assert fg.load_results("out").runs.seconds.tolist() == results.runs.seconds.tolist()


@pytest.mark.slow
def test_dozens_of_numbers_are_named_and_cut_short_in_the_best_solutions():
    grid(30).save("in/mine.toml")
    path = study(ON_COST + 'fit = ["weights"]')
    results = fg.run_study(path, "out", jobs=1, report=False, quiet=True)
    text = best_solutions(results).rows[0][-1].text
    assert text.startswith("R1.weight = ")
    assert text.endswith(f"and {30 - text.count('=')} more")
    assert len(text) < 170


def test_the_identity_follows_the_rules_the_code_and_the_rows():
    def changed():
        before = seen[:]
        seen[:] = keys(ON_COST, ON_ROWS)
        return [a != b for a, b in zip(before, seen, strict=True)]

    seen = keys(ON_COST, ON_ROWS)
    edit("in/plant.py", "def cost", "# A comment.\ndef cost")
    edit("in/mine.toml", "[rules]", "# A comment.\n[rules]")
    assert changed() == [False, False]
    edit("in/plant.py", "0.8", "0.7")
    assert changed() == [True, False]
    edit("in/train.csv", "1.0,0.5", "1.0,0.6")
    assert changed() == [False, True]
    rules = grid()
    rules = rules.with_rule("R1", replace(rules.rules["R1"], weight=0.5))
    rules.save("in/mine.toml")
    assert changed() == [True, True]


def test_the_identity_follows_the_order_of_the_rules_and_the_files_that_a_cost_reads():
    rules, table = grid(), {"name": "p", "cost": "in/plant.py:cost", "fit": "weights"}
    table |= {"data": "in/train.csv"}

    def key(rules):
        plan = load_study({"problems": [table | {"rules": rules}], "arms": ["de"]})
        return plan.problems["p"].keys

    first = key(rules)
    assert first == key(grid()) != key(replace(rules, rules=dict([*rules.rules.items()][::-1])))
    edit("in/train.csv", "1.0,0.5", "1.0,0.6")
    assert key(rules) != first


def test_fit_and_fixed_choose_the_variables():
    grid(5).save("in/mine.toml")
    case = load_study(study(ON_COST + 'fit = ["weights"]\nfixed = ["R2"]')).problems["p0"]
    assert case.instances[0].dim == 5 - 1
    assert "rule weights of mine.toml on the cost plant.py:cost, with R2 held fixed" in case.about


@pytest.mark.parametrize(
    "table, cause",
    [
        ('cost = "plant.py:cost"', "need the rules to tune"),
        ('rules = "mine.toml"', "rules need a cost"),
        ('rules = "mine.toml"\ndata = ["a.csv", "b.csv"]', "one file of rows"),
        ('rules = "yours.toml"\ncost = "plant.py:cost"', "yours.toml: no such rule file"),
        ('rules = "mine.toml"\ncost = "plant.py:cots"', "unknown function 'cots'"),
        ('rules = "mine.toml"\ndata = "none.csv"', "none.csv"),
        (ON_COST + "bounds = [0, 1]", "takes no bounds"),
        (ON_COST + 'fit = ["term"]', "unknown part to fit 'term'"),
        (ON_COST + 'fixed = ["z"]', "unknown variable, term or rule 'z'"),
        (ON_ROWS + 'constraints = "plant.py:limit"', "constraints is for rules with a cost"),
    ],
)
def test_a_fault_is_named_with_its_file_and_line(table, cause):
    with pytest.raises(ValueError, match=rf"study\.toml:[5-9]: .*{cause}"):
        load_study(study(table))


@pytest.mark.slow
def test_a_new_process_knows_its_checkpoint_and_refuses_that_of_other_rules():
    code = f"""{PLANT}
problem = fg.RuleSpace("in/mine.toml", "consequents").problem(cost)
def stop(intermediate_result):
    print(intermediate_result.nit, end=" ")
    if intermediate_result.nit == 2:
        raise StopIteration
fg.minimize(problem, method="de", iterations=4, rng=1, checkpoint="run.ckpt", callback=stop)
"""
    assert [in_a_new_process(code).stdout for _ in range(2)] == ["1 2 ", "3 4 "]
    rules = grid()
    rules.with_rule("R1", replace(rules.rules["R1"], weight=0.5)).save("in/mine.toml")
    assert "another problem" in in_a_new_process(code).stderr
