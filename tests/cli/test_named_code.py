"""A user's algorithm and signal, named by their files in commands, studies and the workbench."""

import base64
import io
import json
import shutil
import sys
import zipfile
from pathlib import Path

import pytest

import fuzzygsa as fg
from fuzzygsa.cli import main
from fuzzygsa.methods import METHODS
from fuzzygsa.observer import SIGNALS
from fuzzygsa.study.plan.spec import load_study
from fuzzygsa.study.running.job import job_for, perform
from fuzzygsa.workbench.api import Api
from fuzzygsa.workbench.document import Document

CLOUD = '''\
import fuzzygsa as fg
open("ran", "w").close()

class Cloud(fg.Algorithm):
    """Draw every agent anew around the best point."""

    parameters = {"sigma": fg.Parameter("the cloud's width", 0, 1, 0.25, span=(0.01, 0.5))}

    def move(self, swarm, parameters):
        noise = swarm.rng.standard_normal(swarm.positions.shape)
        return swarm.best_position + parameters["sigma"] * swarm.box.width * noise
'''
SIGNAL = 'open("ran", "w").close()\ndef late(swarm):\n    return 0.75\n'
RULES = """\
format = 1
method = "cloud.py:Cloud"
[inputs.T]
signal = "signals.py:late"
range = [0, 1]
terms.any = { trapezoid = [0, 0, 1, 1] }
[outputs.S]
parameter = "sigma"
range = [0, 1]
terms.small = { triangle = [0, 0.1, 0.2] }
[rules]
R1 = "if T is any then S is small"
"""
NAMED = "--method lab/cloud.py:Cloud --signal lab/signals.py:late"
SHORT = "--dim 2 --iterations 4 --agents 5"
TINY = {"problems": ["f1"], "dim": 2, "iterations": 4, "agents": 5, "runs": 2}
ARM = {"method": "lab/cloud.py:Cloud", "rules": "lab/mine.toml"}


@pytest.fixture(autouse=True)
def lab(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (folder := tmp_path / "lab").mkdir()
    for name, text in {"cloud.py": CLOUD, "signals.py": SIGNAL, "mine.toml": RULES}.items():
        (folder / name).write_text(text)
    before = dict(METHODS), dict(SIGNALS)
    yield folder
    for registry, entries in zip((METHODS, SIGNALS), before, strict=True):
        registry.clear()
        registry.update(entries)


@pytest.fixture
def command(monkeypatch, capsys):
    def run(words):
        monkeypatch.setattr(sys, "argv", ["fuzzygsa", *words.split()])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code or 0, "".join(capsys.readouterr())

    return run


@pytest.mark.parametrize(
    "words",
    [
        "optimize f1 --rules lab/mine.toml",
        "animate f1 --rules lab/mine.toml",
        "rules check lab/mine.toml --problem f1",
        "rules plot lab/mine.toml --problem f1",
        "ablate lab/mine.toml --problems f1",
        "tune lab/mine.toml --problem f1",
    ],
)
def test_a_run_refuses_code_that_only_the_rule_file_names(command, words):
    pytest.importorskip("cma") if words.startswith("tune") else None
    status, said = command(words)
    assert status == 2
    assert "cloud.py:Cloud" in said
    assert not Path("ran").exists()


def test_a_study_refuses_code_that_only_the_rule_file_names():
    with pytest.raises(fg.InputError, match=r"cloud\.py:Cloud"):
        load_study(TINY | {"arms": {"mine": {"rules": "lab/mine.toml"}}})
    assert not Path("ran").exists()


def test_checking_converting_and_opening_run_no_code(command):
    status, said = command("rules check lab/mine.toml")
    assert (status, "were not checked" in said) == (0, True)
    for extension in ("fis", "fll", "fcl"):
        fg.load_rules("lab/mine.toml").save(f"copy.{extension}")
        copy = fg.load_rules(f"copy.{extension}")
        assert (copy.method, copy.inputs["T"].binding) == ("cloud.py:Cloud", "signals.py:late")
    api = Api(Document("lab/mine.toml"))
    opened = api.open()
    state, trial, code = opened["state"], opened["trial"], "lab/cloud.py:Cloud"
    api.review(state), api.review(state, trial["method"])
    for call in (
        lambda: api.review(state, code),
        lambda: api.offers(code),
        lambda: api.options(state, code),
        lambda: api.begin(state, trial | {"method": code}),
        lambda: api.begin(state, trial),
    ):
        with pytest.raises(fg.InputError):
            call()
    assert not Path("ran").exists()


def test_a_signal_is_allowed_by_its_flag(command):
    words = f"optimize f1 --rules lab/mine.toml {SHORT} --json"
    status, said = command(f"{words} --method lab/cloud.py:Cloud")
    assert (status, "--signal" in said) == (2, True)
    status, said = command(f"{words} {NAMED}")
    assert (status, json.loads(said)["nfev"]) == (0, 20)


def test_a_bound_signal_is_found_from_the_file_that_binds_it():
    Path("signals.py").write_text(SIGNAL.replace("0.75", "0.5"))
    arm = ARM | {"bind": {"T": "signals.py:late"}, "signals": ["lab/signals.py:late"]}
    setup = load_study(TINY | {"arms": {"a": arm}}).arms["a"].setup
    run = fg.minimize(fg.get_problem("f1", 2), method=setup, iterations=3)
    assert set(run.control["T"]) == {0.5}


@pytest.mark.parametrize(
    ("old", "new", "place", "cause"),
    [
        ("class Cloud(", "class Cloud((", "cloud.py:", ""),
        ('open("ran", "w").close()', "1 / 0", "cloud.py:2", "ZeroDivisionError"),
        ("swarm.rng.", "swarm.rgn.", "cloud.py:10", "rgn"),
    ],
)
@pytest.mark.parametrize("words", [f"optimize f1 {SHORT}", "animate f1"])
def test_a_mistake_is_shown_with_its_line(command, lab, words, old, new, place, cause):
    (lab / "cloud.py").write_text(CLOUD.replace(old, new))
    status, said = command(f"{words} --method lab/cloud.py:Cloud")
    assert status
    assert place in said
    assert cause in said
    assert "on-error" not in said


@pytest.mark.parametrize(
    ("file", "old", "new"), [("cloud.py", "* noise", "* noise / 2"), ("signals.py", "75", "5")]
)
def test_editing_the_code_changes_the_key(lab, file, old, new):
    study = TINY | {"signals": ["lab/signals.py:late"], "arms": {"a": ARM}}
    key = load_study(study).arms["a"].key
    assert load_study(study).arms["a"].key == key
    (lab / file).write_text((lab / file).read_text().replace(old, new))
    assert load_study(study).arms["a"].key != key


def test_a_worker_needs_none_of_the_files(lab):
    plan = load_study(TINY | {"arms": {"a": ARM | {"signals": ["lab/signals.py:late"]}}})
    job = job_for(plan.arms["a"], plan.problems["f1"], 0, "key", 1)
    shutil.rmtree(lab)
    fg.files.userfile._load.cache_clear()
    outcome = perform(job)
    assert (outcome.failure, outcome.evaluations) == (None, 20)


def test_a_list_of_arms_takes_files_and_classes(lab):
    class Still(fg.Algorithm):
        def move(self, swarm, parameters):
            return swarm.positions

    (lab / "s.toml").write_text('format = 1\nproblems = ["f1"]\narms = ["cloud.py:Cloud", "GSA"]')
    assert [arm.about for arm in load_study(lab / "s.toml").arms.values()] == ["Cloud", "gsa"]
    assert [*load_study(TINY | {"arms": [Still, "pso"]}).arms] == ["Still", "pso"]
    with pytest.raises(fg.InputError, match="two arms are called Still"):
        load_study(TINY | {"arms": [Still, Still()]})


@pytest.mark.slow
def test_an_audit_is_described_in_the_authors_words_without_the_file(lab):
    arms = {"a": ARM | {"audit": True, "signals": ["lab/signals.py:late"]}}
    fg.run_study(TINY | {"arms": arms}, "out", jobs=1, report=False, quiet=True)
    shutil.rmtree(lab)
    fg.report("out")
    text = Path("out/tables/methods.md").read_text("utf-8").replace("\\", "")
    assert "“a plain” is the user-defined algorithm Cloud, with sigma = 0.25" in text
    assert text.count("Draw every agent anew around the best point") == 1
    assert text.count("sigma (the cloud's width)") == 1


@pytest.mark.slow
def test_an_ablation_has_the_plain_algorithm_and_writes_rules_that_run(command):
    status, said = command(f"ablate lab/mine.toml --problems f1 {NAMED} {SHORT} --runs 2 --jobs 1")
    assert status == 0, said
    assert "plain Cloud" in Path("ablation/report.html").read_text("utf-8")
    assert command(f"optimize f1 --rules ablation/rules/full.toml {NAMED} {SHORT}")[0] == 0


@pytest.mark.slow
def test_tuned_rules_run(command):
    pytest.importorskip("cma")
    effort = "--generations 1 --population 4 --runs 2 --jobs 1"
    status, said = command(f"tune lab/mine.toml --problem f1 {NAMED} {SHORT} {effort}")
    assert status == 0, said
    assert command(f"optimize f1 --rules tuning/tuned.toml {NAMED} {SHORT}")[0] == 0


@pytest.mark.slow
def test_the_workbench_compares_and_hands_over_a_users_algorithm():
    code = {"method": "lab/cloud.py:Cloud", "signals": ["lab/signals.py:late"]}
    api = Api(Document("lab/mine.toml"), fg.get_problem("f9", 2), table={"name": "f9"}, **code)
    opened = api.open()
    offers = api.offers(opened["trial"]["method"])
    assert offers["outputs"][0] == ("sigma", "the cloud's width", (0.01, 0.5))
    assert "signals.py:late" in [name for name, _, _ in offers["inputs"]]
    try:
        archive = api.study(opened["state"], opened["trial"] | {"runs": 2, "iterations": 4})
    finally:
        api.comparer.close()
    zipfile.ZipFile(io.BytesIO(base64.b64decode(archive["content"]))).extractall()
    assert {"edited", "Cloud", "constant"} <= load_study("mine-study.toml").arms.keys()
