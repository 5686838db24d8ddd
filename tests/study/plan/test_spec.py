from dataclasses import InitVar, dataclass
from pathlib import Path

import pytest

import fuzzygsa as fg
from fuzzygsa.files.locating import shipped
from fuzzygsa.files.userfile import FileFunction
from fuzzygsa.optimize.fingerprint import fingerprint
from fuzzygsa.study.plan.spec import load_study


@pytest.mark.parametrize("name", shipped("experiments"))
def test_shipped_studies_load(name):
    study = load_study(name)
    assert study.analysis.reference in study.arms
    assert {row["problem"] for row in study.published} <= set(study.problems)


def test_suites_dimensions_shifts_and_grids_expand():
    problems = [
        {"name": "f1", "dim": (2, 5), "shift": [0, 0.4]},
        "f14",
        {"name": "bbob", "instance": range(1, 3)},
    ]
    arms = {"g": {"method": "gsa", "grid": {"alpha": [10, 20], "agents": [9]}}, "pso": {}}
    study = load_study({"problems": problems, "dim": 3, "arms": arms})
    assert [*study.problems][:6] == [
        "f1 2-D",
        "f1 2-D shift 0.4",
        "f1 5-D",
        "f1 5-D shift 0.4",
        "f14",
        "bbob:1",
    ]
    assert [p.dim for p in study.problems["bbob:24"].instances] == [3, 3]
    assert [*study.arms] == ["g alpha=10 agents=9", "g alpha=20 agents=9", "pso"]
    assert study.arms["g alpha=10 agents=9"].setup.method.gravity.alpha == 10


def test_every_mistake_is_reported_before_a_run(cli):
    Path("s.toml").write_text(
        'rusn = 5\nreference = "fgas"\nproblems = [\n"f1",\n"clasical",\n{ name = "f9", shfit = 1 }'
        "]\n[arms.fgsa]\n"
        '[arms.b]\nmethod = "gas"\n[arms.c]\nmethod = "gsa"\noptions = { alpah = 1 }\n'
        '[arms.d]\nrules = "none.toml"\n'
    )
    ran = cli("run", "s.toml", "--out", "out")
    hints = {
        1: "'runs'?",
        2: "'fgsa'?",
        5: "'classical'?",
        6: "'shift'?",
        9: "'gsa'?",
        12: "'alpha'?",
        14: "file",
    }
    for said, (line, hint) in zip(ran.err.splitlines(), hints.items(), strict=True):
        assert said.startswith(f"s.toml:{line}: ")
        assert said.endswith(hint)
    assert ran.status == 2
    assert not Path("out").exists()


def test_a_study_file_from_windows_reads_the_same(tmp_path):
    text = shipped("experiments")["quickstart"].read_text()
    (tmp_path / "s.toml").write_text(text.replace("runs =", "Runs\t="), "utf-16", newline="\r\n")
    assert load_study(tmp_path / "s.toml").manifest() == load_study("quickstart").manifest()


def test_an_arm_names_the_code_page_of_its_rules(tmp_path):
    rules = fg.load_rules("fgsa").with_term("SD", "mały", triangle=[0, 0.1, 0.2])
    rules.save(path := tmp_path / "mine.toml")
    path.write_text(path.read_text("utf-8"), "cp1250", "replace")

    def load(keys):
        (tmp_path / "s.toml").write_text(f'problems = ["f1"]\n[arms.mine]\n{keys}')
        return load_study(tmp_path / "s.toml").arms["mine"].setup.rules

    assert load('rules = "mine.toml"\nencoding = "cp1250"') == rules
    assert "ma³y" in load('rules = "mine.toml"\nencoding = "cp1252"').inputs["SD"].terms
    with pytest.raises(fg.InputError, match=r"s\.toml:\d: .*cp9999"):
        load('rules = "mine.toml"\nencoding = "cp9999"')
    with pytest.raises(fg.InputError, match=r"s\.toml:\d: .*encoding needs a rule file"):
        load('encoding = "cp1250"')


def test_a_python_functions_fingerprint_follows_what_it_computes():
    def scaled(factor):
        return lambda x: factor * x

    assert fingerprint(scaled(2)) == fingerprint(scaled(2)) != fingerprint(scaled(3))
    assert fingerprint(lambda x: x + 1) != fingerprint(lambda x: x + 2)
    rules = fg.load_rules("fgsa")
    assert (
        fingerprint(rules)
        != fingerprint(rules.with_options(g0=3))
        != fingerprint(rules.without("R1"))
    )


def test_an_arm_named_after_a_method_runs_it():
    arms = {"PSO": {"agents": 9}, "ekrgsa": {"rules": "fgsa"}, "mine": {"rules": "fgsa"}}
    study = load_study({"problems": ["f1"], "arms": arms})
    assert [arm.about.split(",")[0] for arm in study.arms.values()] == ["pso", "ekrgsa", "fgsa"]


def test_a_fingerprint_follows_imports_and_hidden_state(tmp_path, monkeypatch):
    @dataclass
    class Offset:
        amount: InitVar[float]

        def __post_init__(self, amount):
            self.kept = amount

    def imports_inside(x):
        import fingerprinted

        return fingerprinted.cost(x)

    def prints(constant):
        (tmp_path / "deep" / "consts.py").write_text(f"K = {constant}")
        file = FileFunction.read("fingerprinted.py:cost", tmp_path)
        return {fingerprint(thing) for thing in (file, imports_inside, Offset(constant))}

    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "deep").mkdir()
    (tmp_path / "fingerprinted.py").write_text("from deep.consts import K\ncost = lambda x: K")
    assert prints(1) == prints(1)
    assert not prints(1) & prints(100)


def test_a_problems_own_budget_tells_it_apart_and_brooks_no_other(caplog):
    problems = [{"name": "f1", "max_evals": n} for n in (300, 1e3)]
    study = load_study({"problems": [*problems, "f2"], "arms": ["gsa"]}, iterations=7)
    assert [*study.problems] == ["f1 300 evaluations", "f1 1,000 evaluations", "f2"]
    assert "keep their own max_evals: f1 300 evaluations and" in caplog.text
    assert study.described(study.arms["gsa"]).endswith("unless a problem has its own number")
    with pytest.raises(ValueError, match="its own iterations, but f1 300 evaluations has"):
        load_study({"problems": problems, "arms": {"gsa": {"iterations": 5}}})
    with pytest.raises(ValueError, match="max_evals"):
        load_study({"problems": [{"name": "f1", "max_evals": 2.5}], "arms": ["gsa"]})
