import re

import pytest
from helpers import ROOT

import fuzzygsa as fg
from fuzzygsa import methods, observer
from fuzzygsa.problems.catalogue import REGISTERED
from fuzzygsa.study.plan.spec import load_study

PAGES = {path.name: path for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}


def blocks(name, language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGES[name].read_text(), re.S | re.M)


@pytest.mark.parametrize("name", [name for name in PAGES if blocks(name, "python")])
def test_python_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    registries = [(own, dict(own)) for own in (methods.METHODS, observer.SIGNALS, REGISTERED)]
    try:
        exec("".join(blocks(name, "python")), {"__name__": "__main__"})
    finally:
        for registry, before in registries:
            registry.clear()
            registry.update(before)


def test_the_example_files_load(tmp_path):
    (tmp_path / "mine.toml").write_text(blocks("rule-files.md", "toml")[0])
    (tmp_path / "study.toml").write_text(blocks("studies.md", "toml")[0])
    (tmp_path / "beam.py").write_text("cost = sum")
    assert not fg.check_rules(tmp_path / "mine.toml")
    (tmp_path / "kinds.toml").write_text(blocks("rule-files.md", "toml")[1])
    assert not fg.check_rules(tmp_path / "kinds.toml")
    assert len(fg.load_rules(tmp_path / "kinds.toml").kinds) == 3
    assert "fixed alpha=29" in load_study(tmp_path / "study.toml").arms


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    targets = re.findall(r"\]\(([^)#]+)", PAGES[name].read_text())
    assert [target for target in targets if not (PAGES[name].parent / target).exists()] == []


def test_every_method_and_option_is_documented():
    text = PAGES["methods.md"].read_text()
    options = {key for method, _ in methods.METHODS.values() for key in method.options()}
    assert [n for n in {*fg.list_methods(), *options} - {"count"} if f"`{n}`" not in text] == []


def test_the_readmes_test_command_is_the_one_that_ci_runs():
    (command,) = (
        line
        for block in blocks("README.md", "sh")
        for line in block.splitlines()
        if "pytest" in line
    )
    assert command in (ROOT / ".ci" / "run").read_text()
